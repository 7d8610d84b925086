//! Component types: the list, and one type's tabs.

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

const LIMITS: &str = "/limits";
const ISSUES: &str = "/issues";
const PARTS: &str = "/parts";
/// Each tab's path under the component's, and its label.
const TABS: &[(&str, &str)] = &[
    ("", "Life"),
    ("/analysis", "Analysis"),
    ("/spares", "Spares"),
    (ISSUES, "Issue history"),
    ("/ledger", "Ledger"),
    (PARTS, "Part numbers"),
    ("/replacement", "Replacement"),
    (LIMITS, "Limits"),
];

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

    /// Each tab's address and label, and whether it is this page.
    fn tabs(&self) -> impl Iterator<Item = (String, &'static str, bool)> {
        TABS.iter().filter_map(|(suffix, label)| {
            let path = format!("/components/{}{suffix}", self.component.id);
            let is_under = !suffix.is_empty() && self.path.starts_with(&path);
            let is_current = is_under || path == self.path;
            let is_used = match *suffix {
                LIMITS => self.has_limits,
                ISSUES => self.is_consumable,
                "/analysis" | "/replacement" => !self.is_consumable,
                PARTS => self.describes_parts,
                _ => true,
            };
            (is_used || is_current).then_some((path, *label, is_current))
        })
    }
}
