//! The stations, what each holds against its level, and what to send where.

use askama::Template;

use crate::actions::planning::stored;
use crate::actions::{Result, stations};
use crate::domain::station::Station;
use crate::planning::purchases::StockLine;
use crate::planning::supply::{STATION_DAYS, StationOutlook};
use crate::store::{self, Connection};
use crate::web::format::url;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::widgets::{Grid, Item, Tone};
use crate::wording::{Heading, estimated_percent, left, right, supply};

#[derive(Template)]
#[template(path = "supply/stations.html")]
struct StationsPage<'a> {
    shell: PageShell,
    form: &'a Form,
    /// The one whose whole stock is shown, in place of the transfers.
    chosen: Option<&'a str>,
    stations: Grid,
    stock: Grid,
}

/// The main store first. None for an operator with one store.
pub async fn choices(db: &mut Connection) -> Result<Vec<(String, String)>> {
    let stations = store::stations::all(db).await?;
    Ok(Vec::from_iter(
        stations
            .all()
            .iter()
            .map(|it| (it.name.clone(), it.name.clone())),
    ))
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, request.form()).await
}

pub async fn save(request: RequestContext) -> Reply {
    let (mut form, pool, actor) = (request.form(), request.pool(), request.actor());
    let (gaps, acceptance, is_deleting) = (
        form.gaps(),
        form.acceptance(),
        form.holds("action", "delete"),
    );
    let save = async |station: Station| match is_deleting {
        true => stations::delete(pool, &actor, &station.name, &acceptance).await,
        false => stations::enter(pool, &actor, station, gaps).await.map(drop),
    };
    match form.submit(save).await? {
        Some(()) => see("/stations?done=saved"),
        None => page(&request, form).await,
    }
}

async fn page(request: &RequestContext, mut form: Form) -> Reply {
    let db = &mut *request.db().await?;
    let (stations, lines) = (
        store::stations::all(db).await?,
        stored::stock_lines(db, request.today).await?,
    );
    let chosen = stations
        .all()
        .iter()
        .find(|it| Some(it.name.as_str()) == request.query.get("station"));
    if let Some(station) = chosen {
        form.edit(station);
    }
    let all = Vec::from_iter(
        lines
            .iter()
            .flat_map(|line| line.stations().iter().map(move |it| (line, it))),
    );
    let mut shown = all.clone();
    shown.retain(|(_, it)| chosen.map_or(it.to_send != 0, |chosen| chosen.name == it.name));
    shown.sort_by(|a, b| b.1.chance_short.total_cmp(&a.1.chance_short));
    let rows = shown.iter().map(|(line, it)| {
        let name =
            Item::text(line.name()).link(format!("/components/{}/spares", line.component.id));
        [vec![name], row(line, it)].concat()
    });
    let headings = [vec![left("Component").key("component")], headings()].concat();
    let stock = Grid::new(&headings, rows).sorted(request);
    if request.wants_file() {
        return request.download("stations", &stock.sheet());
    }
    let summary = |(at, station): (usize, &Station)| {
        let own = all.iter().filter(|it| it.1.name == station.name);
        let below = own
            .clone()
            .filter(|it| !it.1.is_main && it.1.cover() < it.1.level as i32);
        vec![
            link(&station.name).note((at == 0).then(|| "main store".to_owned())),
            Item::count(
                stations.transit_days(None, stations.outstation(Some(&station.name)).as_deref()),
            ),
            Item::count(own.map(|it| it.1.on_hand).sum::<i32>()),
            if at == 0 {
                Item::none()
            } else {
                Item::count(below.count() as i64)
            },
        ]
    };
    let headings = [
        left("Station"),
        right("Days from the main store"),
        right("Spares on hand"),
        right("Types below their level"),
    ];
    let page = StationsPage {
        shell: request.shell(),
        form: &form,
        chosen: chosen.map(|it| it.name.as_str()),
        stations: Grid::new(&headings, stations.all().iter().enumerate().map(summary))
            .when_empty("All stock is in one store. To keep stock at several places, add the main store first, and then each other station."),
        stock: stock.when_empty(chosen.map_or("Nothing needs to be moved.", |_| "No stock has been counted.")),
    };
    html_with(&form, &page)
}

/// One component type at each station.
pub fn grid(line: &StockLine) -> Grid {
    Grid::new(&headings(), line.stations().iter().map(|it| row(line, it)))
}

fn headings() -> Vec<Heading> {
    vec![
        left("Station").key("station"),
        left("Transfer"),
        right("On hand").key("on_hand"),
        right("Level to hold").key("level"),
        right("Removals in 12 months").key("removals"),
        right(format!("Runs out in {STATION_DAYS} days")).key("chance"),
    ]
}

fn link(station: &str) -> Item {
    Item::text(station).link(url("/stations", [("station", station.to_owned())]))
}

fn row(line: &StockLine, it: &StationOutlook) -> Vec<Item> {
    let main = &line.stations()[0].name;
    let booking = it.transfer(main).map(|it| {
        let fields = [
            ("movement", "transfer".to_owned()),
            ("quantity", it.quantity.to_string()),
            ("part", it.part.unwrap_or_default()),
            ("station", it.from),
            ("to_station", it.to),
        ];
        url(&format!("/components/{}/ledger", line.component.id), fields) + "#book"
    });
    let lacks = !it.is_main && it.cover() + it.to_send < it.level as i32;
    let others = [
        (it.outdated, "of an older standard"),
        (it.in_transit, "more in transit"),
    ];
    let others = others
        .iter()
        .filter(|it| it.0 > 0)
        .map(|(count, what)| format!("{count} {what}"));
    vec![
        link(&it.name),
        Item::maybe(supply::transfer(it, main))
            .link(booking)
            .note(lacks.then(|| format!("{main} has too few to send"))),
        Item::count(it.on_hand)
            .tone((it.on_hand < 0).then_some(Tone::Bad))
            .note(Vec::from_iter(others).join(", ")),
        Item::count(it.level as i64).note(
            it.is_main
                .then(|| "including units in repair and on order".to_owned()),
        ),
        Item::spread(it.removals),
        Item::shown(
            estimated_percent(it.chance_short),
            (it.chance_short * 1e4).round() / 1e4,
        ),
    ]
}
