//! Loading all that can raise an alert, and putting what is found into words.

use std::collections::HashMap;

use chrono::{Days, Months};

use crate::actions::planning::stored;
use crate::actions::{Result, reliability, whereabouts};
use crate::domain::Date;
use crate::domain::alert::{AlertText, Strength};
use crate::domain::horizon::month_of;
use crate::planning::alerts::{self, Concern, FailingJob, STILL_SOON_DAYS, Signal};
use crate::planning::shortages::ShortageBoard;
use crate::store::listing::Window;
use crate::store::queue::{BACK_UP, WATCH_FOLDER};
use crate::store::schedule::ScheduleFilter;
use crate::store::whereabouts::UnitChoice;
use crate::store::{self, Connection};
use crate::wording::{self, InWords};

pub async fn all(db: &mut Connection, today: Date) -> Result<Vec<(AlertText, Strength)>> {
    let near_a_limit = ScheduleFilter {
        at_a_limit_by: Some(today + Days::new(STILL_SOON_DAYS as u64)),
        ..ScheduleFilter::default()
    };
    let units = store::schedule::list(db, &near_a_limit, &Window::default())
        .await?
        .rows;
    let unchecked = store::schedule::unchecked(db).await?;
    let (lines, decisions) = (
        stored::stock_lines(db, today).await?,
        store::decisions::in_force(db, today).await?,
    );
    let board = ShortageBoard::new(&lines, &decisions);
    let away = match store::in_use::features(db).await?.repairs {
        true => whereabouts::of_some(db, UnitChoice::MayBeAway, today).await?,
        false => Vec::new(),
    };
    let last_month = reliability::rates(db, month_of(today) - Months::new(1), today).await?;
    let (feeds, jobs) = (store::feeds::all(db).await?, failing_jobs(db).await?);
    let undelivered = store::messages::undelivered(db).await?;

    let mut signals = alerts::of_units(&units, today);
    signals.extend(
        unchecked
            .iter()
            .map(|(id, name, count)| Signal::opening(id, Concern::Unchecked(*id, name, *count))),
    );
    signals.extend(alerts::of_shortages(&board));
    signals.extend(alerts::of_repairs(&away, today));
    signals.extend(
        lines
            .iter()
            .flat_map(|it| alerts::of_orders(it, today).chain(alerts::of_shelf(it, today))),
    );
    signals.extend(alerts::of_rates(&last_month));
    signals.extend(feeds.iter().flat_map(|it| alerts::of_feed(it, today)));
    signals.extend(jobs.iter().map(|(job, strength)| {
        Signal {
            subject: job
                .component
                .iter()
                .fold(job.task.clone(), |task, (id, _)| format!("{task}:{id}")),
            concern: Concern::JobFailed(job),
            strength: *strength,
        }
    }));
    signals.extend(undelivered.iter().map(|(webhook, host, count)| {
        let subject = webhook.map_or("mail".into(), |id| format!("webhook:{id}"));
        Signal::opening(
            subject,
            Concern::Undelivered(webhook.map(|id| (id, host.as_str())), *count),
        )
    }));

    let fleet = store::fleet::all_aircraft(db).await?.into_iter();
    let bases = HashMap::<_, _>::from_iter(
        fleet.filter_map(|it| Some((it.id, it.details.base?.to_uppercase()))),
    );
    let in_words = |signal: &Signal| {
        let it = &signal.concern;
        let base = it.unit().and_then(|unit| bases.get(&unit.aircraft_id));
        let doubt = wording::alerts::limit_doubt(it, &lines);
        let said = AlertText {
            key: signal.key(),
            kind: it.kind(),
            component: it.component().map(str::to_owned),
            stations: base.map_or_else(|| it.stations_to_act(), |base| vec![base.clone()]),
            text: doubt
                .iter()
                .fold(it.in_words(), |text, doubt| format!("{text} {doubt}")),
            path: wording::alerts::path(it),
            is_urgent: it.is_urgent(),
        };
        (said, signal.strength)
    };
    let (mut found, mut keys) = (
        Vec::from_iter(signals.iter().map(in_words)),
        std::collections::HashSet::new(),
    );
    found.retain(|it| keys.insert(it.0.key.clone()));
    Ok(found)
}

/// A queued job is tried again within seconds, so its first failure opens no alert.
async fn failing_jobs(db: &mut Connection) -> Result<Vec<(FailingJob, Strength)>> {
    let jobs =
        store::operations::failing(db)
            .await?
            .into_iter()
            .map(|(task, id, name, failed_before)| {
                let opens = failed_before || [BACK_UP, WATCH_FOLDER].contains(&task.as_str());
                let job = FailingJob {
                    is_backup: task == BACK_UP,
                    component: id.zip(name),
                    task,
                };
                (
                    job,
                    if opens {
                        Strength::Opens
                    } else {
                        Strength::KeepsOpen
                    },
                )
            });
    Ok(jobs.collect())
}
