//! Importing part numbers, stations, exchange rates and repair orders.

use std::collections::BTreeMap;

use super::{Import, Origin};
use crate::actions::{Gaps, Result, advice, currencies, parts, stations};
use crate::domain::ComponentId;
use crate::domain::catalogue::ListedKind::Component;
use crate::domain::decision::PlannerDecision;
use crate::domain::fields::Problem;
use crate::domain::money::ExchangeRate;
use crate::domain::part::Part;
use crate::domain::repair::RepairRow;
use crate::domain::station::Station;
use crate::files::Kind;
use crate::store;
use crate::wording::{demand, money};

impl<'a> Import<'a> {
    pub(super) async fn parts(&mut self) -> Result<()> {
        let entries = self.entries::<Part>(Kind::Parts);
        let key = |it: &Part| (it.component.to_lowercase(), it.number.clone());
        let agree = |a: &Part, b: &Part| a.clone().or(b).or(a) == b.clone().or(a);
        let entries = self.consistent(entries, "part", key, agree);
        for (component, rows) in self.by_component(entries, |it| &it.component).await? {
            let mut known = store::parts::of_component(self.change.db(), component).await?;
            for (origin, part) in rows {
                let fate =
                    parts::write(self.change.db(), component, &mut known, part, Gaps::AreKept)
                        .await;
                self.count_or_refuse(origin, fate)?;
            }
        }
        Ok(())
    }

    pub(super) async fn stations(&mut self) -> Result<()> {
        let entries = self.entries::<Station>(Kind::Stations);
        let agree = |a: &Station, b: &Station| a.clone().or(b) == b.clone().or(a);
        let mut mains = BTreeMap::new();
        for (origin, station) in self.consistent(entries, "station", |it| it.name.clone(), agree) {
            if station.is_main == Some(true) {
                let main = mains.entry(origin.file).or_insert(station.name.clone());
                if *main != station.name {
                    let why = format!("is yes for {main} too, and there is only one main store");
                    self.refuse(origin, vec![Problem::conflict("main", why)]);
                    continue;
                }
            }
            let fate = stations::write(self.change.db(), station, Gaps::AreKept).await?;
            self.count(origin, fate);
        }
        Ok(())
    }

    pub(super) async fn currencies(&mut self) -> Result<()> {
        let entries = self.entries::<ExchangeRate>(Kind::Currencies);
        let key = |it: &ExchangeRate| (it.currency.clone(), it.date);
        for (origin, rate) in self.consistent(entries, "rate", key, PartialEq::eq) {
            let fate = currencies::write(self.change.db(), &rate).await?;
            self.count(origin, fate);
        }
        Ok(())
    }

    pub(super) async fn repairs(&mut self) -> Result<()> {
        let entries = self.entries::<RepairRow>(Kind::Repairs);
        let entries = self
            .respelt(entries, Component, |it| &mut it.component)
            .await?;
        let key = |it: &RepairRow| {
            (
                it.component.to_lowercase(),
                it.repair.serial.clone(),
                it.repair.sent_on,
            )
        };
        let agree = |a: &RepairRow, b: &RepairRow| {
            // Rows with source ids are told apart by those.
            a.repair
                .source_id
                .as_ref()
                .and(b.repair.source_id.as_ref())
                .is_some()
                || a.repair.clone().or(&b.repair) == b.repair.clone().or(&a.repair)
        };
        let entries = self.consistent(entries, "sent_on", key, agree);
        for (component, rows) in self.by_component(entries, |it| &it.component).await? {
            self.repairs_of(component, rows).await?;
        }
        Ok(())
    }

    pub(super) async fn note_missing_rates(&mut self) -> Result<()> {
        if self.tables.iter().any(|it| it.kind.knows("currency")) {
            let missing = currencies::without_rate(self.change.db(), self.today).await?;
            self.report.notes.extend(money::missing_rates(&missing));
        }
        Ok(())
    }

    pub(super) async fn decisions(&mut self) -> Result<()> {
        for (origin, decision) in self.entries::<PlannerDecision>(Kind::Decisions) {
            let component = self.component_named(&decision.component).await?;
            let fate = advice::write_decision(self.change.db(), component, &decision).await?;
            self.count(origin, fate);
        }
        Ok(())
    }

    pub(super) async fn note_unequipped(&mut self) -> Result<()> {
        if self
            .tables
            .iter()
            .any(|it| matches!(it.kind, Kind::Aircraft | Kind::Flying))
        {
            let aircraft = store::fleet::unequipped(self.change.db()).await?;
            self.report.notes.extend(demand::unequipped(aircraft));
        }
        Ok(())
    }

    pub(super) async fn by_component<T>(
        &mut self,
        entries: Vec<(Origin<'a>, T)>,
        name: fn(&T) -> &String,
    ) -> Result<BTreeMap<ComponentId, Vec<(Origin<'a>, T)>>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for entry in entries {
            groups
                .entry(self.component_named(name(&entry.1)).await?)
                .or_default()
                .push(entry);
        }
        Ok(groups)
    }
}
