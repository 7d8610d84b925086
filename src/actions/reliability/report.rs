//! Loading what a month's report is made from.

use std::sync::Arc;

use crate::actions::planning::{for_each_component, load_usage};
use crate::actions::{Result, compute};
use crate::domain::Date;
use crate::domain::fleet::Component;
use crate::domain::horizon::AsOf;
use crate::planning::life_model::LifeModel;
use crate::planning::records::FleetUsage;
use crate::planning::reliability::{
    Programme, ReliabilityReport, ReportRecords, history, usual_month,
};
use crate::store::{self, Connection};

/// Where each component type's history is taken from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Tallies {
    OfLastRefit,
    /// Slower, but needs no refit, and misses nothing that was entered since one.
    Afresh,
}

#[derive(Debug, Clone, Copy)]
pub struct ReportRequest {
    /// With none, the last whole month on record.
    pub month: Option<Date>,
    pub today: Date,
    pub tallies: Tallies,
    pub sigmas: Option<f64>,
    /// Follow up every investigation, and not only those of its month.
    pub follows_all: bool,
}

/// All but the programme, so that a change can read that under its own lock.
pub(super) struct ReportSources {
    records: ReportRecords,
    fleet: Arc<FleetUsage>,
}

impl ReportRequest {
    pub fn new(month: Option<Date>, today: Date) -> Self {
        Self {
            month,
            today,
            tallies: Tallies::OfLastRefit,
            sigmas: None,
            follows_all: false,
        }
    }

    /// Its month, and the programme as that month's report has it.
    pub async fn programme(&self, db: &mut Connection) -> Result<(Date, Programme)> {
        let month = match self.month {
            Some(month) => month,
            None => usual_month(&*load_usage(db, AsOf::Today(self.today)).await?),
        };
        let all = Programme {
            levels: store::programme::levels(db).await?,
            investigations: store::programme::investigations(db).await?,
            sigmas: self.sigmas,
        };
        Ok((
            month,
            if self.follows_all {
                all
            } else {
                all.for_report_of(month)
            },
        ))
    }
}

/// The report as the records now stand.
pub async fn draft(db: &mut Connection, request: &ReportRequest) -> Result<ReliabilityReport> {
    let (month, programme) = request.programme(db).await?;
    let sources = ReportSources::of_rates(db, request, month, &programme).await?;
    let sources = sources.with_causes(db).await?;
    compute(move || sources.report(&programme)).await
}

/// The same without causes, delays or investigations, for the check of alerts.
pub async fn rates(db: &mut Connection, month: Date, today: Date) -> Result<ReliabilityReport> {
    let programme = Programme {
        levels: store::programme::levels(db).await?,
        ..Programme::default()
    };
    let sources = ReportSources::of_rates(
        db,
        &ReportRequest::new(Some(month), today),
        month,
        &programme,
    )
    .await?;
    compute(move || sources.report(&programme)).await
}

impl ReportSources {
    pub(super) async fn of_rates(
        db: &mut Connection,
        request: &ReportRequest,
        month: Date,
        programme: &Programme,
    ) -> Result<Self> {
        let fleet = load_usage(db, AsOf::Today(request.today)).await?;
        let components = store::fleet::components(db).await?;
        let (mut histories, to_tally) = match request.tallies {
            Tallies::Afresh => (
                Default::default(),
                components.iter().map(|it| it.id).collect(),
            ),
            Tallies::OfLastRefit => (
                store::reliability::histories(db, programme.first_month_needed(month), month)
                    .await?,
                store::reliability::without_history(db).await?,
            ),
        };
        let tallied = for_each_component(db, &fleet, &to_tally, |it| {
            (it.raw.component.id, history(it, &LifeModel::split_of(it)))
        });
        histories.extend(tallied.await?);
        let with_history = |it: Component| histories.remove(&it.id).map(|history| (it, history));
        let types = store::fleet::types(db).await?.into_iter();
        let records = ReportRecords {
            month,
            types: types.map(|it| (it.id, it.name)).collect(),
            components: components.into_iter().filter_map(with_history).collect(),
            ..ReportRecords::default()
        };
        Ok(Self { records, fleet })
    }

    pub(super) async fn with_causes(mut self, db: &mut Connection) -> Result<Self> {
        self.records.causes = store::reliability::top_causes(db, self.records.month).await?;
        self.records.delays = store::reliability::delays(db, self.records.month).await?;
        Ok(self)
    }

    pub(super) fn report(&self, programme: &Programme) -> ReliabilityReport {
        ReliabilityReport::new(&self.records, &self.fleet, programme)
    }
}
