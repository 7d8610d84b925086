//! The counts at the top of Today. Each leads to its rows.

use crate::actions::{Result, orders};
use crate::domain::due::Status;
use crate::planning::purchases::StockLine;
use crate::planning::shortages::ShortageBoard;
use crate::store::{self, Connection};
use crate::web::format::url;
use crate::web::http::RequestContext;
use crate::web::pages::recent_removals::RecentRemovals;
use crate::web::widgets::Tone::{self, Bad, Quiet, Warn};

pub struct Tile {
    pub count: i64,
    pub label: &'static str,
    pub url: String,
    pub tone: Tone,
}

pub struct FleetCounts<'a> {
    pub board: &'a ShortageBoard<'a>,
    pub lines: &'a [StockLine],
    pub unchecked: i64,
    pub late_repairs: usize,
    pub removals: &'a RecentRemovals,
}

impl FleetCounts<'_> {
    pub async fn tiles(&self, db: &mut Connection, request: &RequestContext) -> Result<Vec<Tile>> {
        let (today, uses) = (request.today, request.uses);
        let statuses = store::schedule::counts(db).await?;
        let with = |status| {
            statuses
                .iter()
                .filter(|it| it.1 == status)
                .map(|it| it.2)
                .sum()
        };
        let (alerts, is_alert_urgent) = store::alerts::count(db, today).await?;
        let worn = store::schedule::badly_worn(db).await?;
        let short = (self.board.now.len() + self.board.awaited) as i64;
        let is_urgent = self.board.now.iter().any(|it| it.line.is_urgent());
        let stations = self.lines.iter().flat_map(|it| it.stations());
        let transfers = stations.filter(|it| it.to_send != 0).count() as i64;
        let loans = orders::loans(db, today).await?;
        let loans = loans.iter().filter(|it| it.1.is_overdue(today)).count() as i64;
        let recent = url(
            "/removals",
            [("from", self.removals.recent_from.to_string())],
        );
        let red_if = |is_so| if is_so { Bad } else { Warn };
        let by_count = |count, one, many| if count == 1 { one } else { many };
        // The last of each says whether a count of none is worth showing.
        #[rustfmt::skip]
        let tiles = [
            (with(Status::Overdue), "past a hard limit", "/schedule?status=overdue", Bad, uses.limits),
            (self.unchecked, "with a limit that cannot be checked", "/schedule/unchecked", Bad, false),
            (short, by_count(short, "spare running short", "spares running short"), "/shortages", red_if(is_urgent), uses.stock),
            (self.late_repairs as i64, "late from repair", "/repairs", Warn, uses.repairs),
            (with(Status::DueSoon), "due within 30 days", "/schedule?status=due+soon", Warn, true),
            (worn, "worn out or wearing fast", "/wear", Warn, false),
            (transfers, by_count(transfers, "transfer to make", "transfers to make"), "/stations", Warn, false),
            (loans, "overdue on loan or exchange", "/loans", Warn, false),
            (alerts, by_count(alerts, "alert to answer", "alerts to answer"), "/alerts", red_if(is_alert_urgent), false),
            (self.removals.recent, "removed in the last 30 days", &recent, Quiet, true),
        ];
        let shown = tiles.into_iter().filter(|it| it.0 > 0 || it.4);
        let tile = |(count, label, url, tone, _): (_, _, &str, _, _)| Tile {
            count,
            label,
            url: url.to_owned(),
            tone: if count > 0 { tone } else { Quiet },
        };
        Ok(shown.map(tile).collect())
    }
}
