//! Reading what refits and reviews have stored.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, LazyLock};

use chrono::{DateTime, Utc};
use tokio::sync::Mutex;

use crate::actions::Result;
use crate::domain::fleet::Component;
use crate::domain::{ComponentId, Date};
use crate::planning::backtest::Backtest;
use crate::planning::demand::FleetPriors;
use crate::planning::plan::Forecast;
use crate::planning::purchases::{StockLine, by_urgency};
use crate::store::{self, Connection, plans, server};

pub(super) const PRIORS: &str = "fleet lessons";
pub(super) const BACKTEST: &str = "backtest";

pub async fn priors(db: &mut Connection) -> Result<FleetPriors> {
    Ok(server::setting(db, PRIORS).await?.unwrap_or_default())
}

/// A name for the records as they stand today. What was worked out under the same name need not be again.
pub async fn edition(db: &mut Connection, today: Date) -> Result<String> {
    let (last, count) = store::audit::latest(db).await?;
    Ok(format!(
        "{} {today} {last} {count}",
        env!("CARGO_PKG_VERSION")
    ))
}

pub async fn backtest(db: &mut Connection) -> Result<Option<Backtest>> {
    Ok(server::setting(db, BACKTEST).await?)
}

/// The price of each component type that has one in the home currency, and that currency.
pub async fn prices(
    db: &mut Connection,
    today: Date,
) -> Result<(BTreeMap<String, f64>, Option<String>)> {
    let rates = store::money::rates(db, today).await?;
    let parts = store::parts::all(db).await?;
    let priced = parts
        .iter()
        .filter(|it| it.unit_cost.is_some() && it.replaced_by.is_none());
    let parts = HashMap::<_, _>::from_iter(priced.map(|it| (&it.component, it)));
    let price = |it: Component| {
        let price = rates.at_home(&it.details.price_of(parts.get(&it.details.name).copied())?)?;
        Some((it.details.name, price.try_into().ok()?))
    };
    let prices = store::fleet::components(db)
        .await?
        .into_iter()
        .filter_map(price)
        .collect();
    Ok((prices, rates.home))
}

/// In order of urgency. A thousand forecasts are slow to unpack, so each is cached until its plan is
/// replaced.
pub async fn stock_lines(db: &mut Connection, today: Date) -> Result<Vec<StockLine>> {
    type ForecastCache = HashMap<ComponentId, (DateTime<Utc>, Arc<Forecast>)>;
    static CACHE: LazyLock<Mutex<ForecastCache>> = LazyLock::new(Mutex::default);
    let components = store::fleet::components(db).await?;
    let stamps = plans::stamps(db).await?.into_iter();
    let stamps: HashMap<_, _> = stamps.map(|it| (it.component_id, it.freshness)).collect();
    let rates = Arc::new(store::money::rates(db, today).await?);
    let mut cache = CACHE.lock().await;
    let is_missing = |id: &ComponentId| cache.get(id).is_none_or(|it| it.0 != stamps[id].read_at);
    let missing = Vec::from_iter(stamps.keys().copied().filter(is_missing));
    for (id, read_at, forecast) in plans::forecasts(db, &missing).await? {
        cache.insert(id, (read_at, Arc::new(forecast.0)));
    }
    let line = |component: Component| {
        let (freshness, (_, forecast)) = stamps.get(&component.id).zip(cache.get(&component.id))?;
        Some(StockLine {
            is_outdated: freshness.is_outdated && freshness.error.is_none(),
            forecast: Arc::clone(forecast),
            rates: Arc::clone(&rates),
            component,
        })
    };
    Ok(by_urgency(
        components.into_iter().filter_map(line).collect(),
    ))
}
