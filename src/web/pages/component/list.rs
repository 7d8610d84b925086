//! Every component type, and how it fails.

use std::collections::HashMap;

use askama::Template;

use super::overview::{bounded, bounded_age};
use crate::domain::fleet::Component;
use crate::planning::life_model::Fit;
use crate::store;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html};
use crate::web::widgets::{FreshnessBanner, Grid, Item};
use crate::wording::{fit, left, right};

#[derive(Template)]
#[template(path = "component/list.html")]
struct ComponentsPage {
    shell: PageShell,
    freshness: FreshnessBanner,
    filters: Form,
    grid: Grid,
}

pub async fn list(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let fits = store::plans::latest_fits::<Vec<Fit>>(db).await?.into_iter();
    let fits: HashMap<_, _> = fits
        .filter_map(|it| Some((it.component_id, it.result.into_iter().next()?)))
        .collect();
    let row = |component: Component| {
        let page = format!("/components/{}", component.id);
        let fit = fits.get(&component.id);
        let weibull = fit.and_then(|fit| fit.weibull);
        let thin = fit
            .filter(|fit| fit.is_thin())
            .map(|_| "few removals so far".to_owned());
        vec![
            Item::text(&component.details.name)
                .link(page.clone())
                .note(component.details.ata.map(|ata| format!("ATA {ata}"))),
            Item::maybe(fit.map(|it| fit::pattern(it, it))).note(thin),
            fit.map_or_else(Item::none, |fit| {
                Item::count(fit.failures as i64).link(page)
            }),
            weibull.map_or_else(Item::none, |it| bounded(it.beta, 2)),
            weibull.map_or_else(Item::none, |it| bounded_age(it.b10)),
            weibull.map_or_else(Item::none, |it| bounded_age(it.median)),
            Item::maybe(fit.map(|fit| fit.clock)),
        ]
    };
    let columns = [
        left("Component").key("name"),
        left("How it fails").exported_as("Pattern").key("pattern"),
        right("Failures").key("failures"),
        right("Shape β").key("beta"),
        right("B10 life").key("b10"),
        right("Median life").key("median"),
        left("Life is in").exported_as("In").key("clock"),
    ];
    let wanted = request.query.text("q").trim().to_lowercase();
    let mut components = store::fleet::components(db).await?;
    components.retain(|it| {
        it.details.name.to_lowercase().contains(&wanted) || it.details.ata.as_ref() == Some(&wanted)
    });
    components.sort_by_key(|it| std::cmp::Reverse(fits.get(&it.id).map(|fit| fit.failures)));
    let grid = Grid::new(&columns, components.into_iter().map(row)).sorted(&request);
    if request.wants_file() {
        return request.download("components", &grid.sheet());
    }
    html(&ComponentsPage {
        shell: request.shell(),
        freshness: FreshnessBanner::of_fleet(db, request.today).await?,
        filters: request.filters(),
        grid: grid
            .when_empty("No component type matches. Add one, or import a file that names some."),
    })
}
