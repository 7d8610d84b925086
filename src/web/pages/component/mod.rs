//! Component types: the list, and one type's tabs.

mod answers;
mod list;
mod overview;

use askama::Template;
use askama::filters::HtmlSafe;
pub use list::list;
pub use overview::{overview, pin};

use crate::actions::Result;
use crate::domain::fleet::Component;
use crate::planning::plan::Plan;
use crate::store::plans::StoredResult;
use crate::store::{self, Connection};
use crate::web::http::{Form, RequestContext};
use crate::web::widgets::FreshnessBanner;

/// The posted form, about the component type in the path.
pub async fn own_form(request: &RequestContext) -> Result<Form> {
    let component = store::fleet::component(&mut *request.db().await?, request.id()?).await?;
    Ok(request.form().with("component", component.details.name))
}

/// The top of every tab.
#[derive(Template)]
#[template(path = "component/header.html")]
pub struct Header {
    pub component: Component,
    freshness: FreshnessBanner,
    path: String,
    may_edit: bool,
    has_limits: bool,
    is_consumable: bool,
    describes_parts: bool,
}

impl HtmlSafe for Header {}

impl Header {
    /// With the component's stored plan, if it has been refitted.
    pub async fn load(
        request: &RequestContext,
        db: &mut Connection,
    ) -> Result<(Self, Option<Plan>)> {
        let component = store::fleet::component(db, request.id()?).await?;
        let stored = store::plans::of_component(db, component.id).await?;
        let freshness = stored.as_ref().map(|it| &it.freshness);
        let parts = store::parts::of_component(db, component.id).await?;
        let header = Self {
            describes_parts: parts
                .iter()
                .any(|it| it.has_terms() || it.replaced_by.is_some()),
            has_limits: component.details.hard_limit.is_some()
                || store::limits::are_used(db, component.id).await?,
            is_consumable: stored
                .as_ref()
                .is_some_and(|it: &StoredResult<Plan>| it.result.forecast.is_of_consumable()),
            component,
            freshness: FreshnessBanner::of_one(freshness, request.today),
            path: request.uri.path().to_owned(),
            may_edit: request.shell().may_plan(),
        };
        Ok((header, stored.map(|it| it.result)))
    }

    /// Each tab's address and label, and whether it is this page. The research pages come last.
    fn tabs(&self) -> impl Iterator<Item = (String, &'static str, bool)> {
        let (id, is_fitted) = (self.component.id, !self.is_consumable);
        let own = |suffix| format!("/components/{id}{suffix}");
        let filtered = |path| format!("{path}?component={id}");
        let tabs = [
            (own(""), "Overview", true),
            (own("/spares"), "Spares", true),
            (own("/ledger"), "Stock movements", true),
            (own("/issues"), "Issue history", self.is_consumable),
            (own("/parts"), "Part numbers", self.describes_parts),
            (filtered("/schedule"), "Schedule", is_fitted),
            (own("/limits"), "Limits", self.has_limits),
            (
                filtered("/wear"),
                "Wear",
                self.component.details.wear.limit.is_some(),
            ),
            (own("/replacement"), "Replacement", is_fitted),
            (filtered("/causes"), "Causes", is_fitted),
            (own("/analysis"), "Analysis", is_fitted),
        ];
        let overview = own("");
        tabs.into_iter().filter_map(move |(path, label, is_used)| {
            let is_current =
                path == self.path || (path != overview && self.path.starts_with(&path));
            (is_used || is_current).then_some((path, label, is_current))
        })
    }
}
