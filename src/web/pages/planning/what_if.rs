//! The fields of a what-if question.

use askama::Template;
use askama::filters::HtmlSafe;

use crate::actions::{Result, planning};
use crate::domain::ComponentId;
use crate::domain::fields::Problem;
use crate::files::Sheet;
use crate::planning::demand::Scenario;
use crate::planning::purchases::StockLine;
use crate::web::http::{Form, RequestContext};
use crate::web::pages::type_names;
use crate::wording::InWords;

/// More would keep the page waiting too long.
const MOST_COMPONENTS: usize = 150;

#[derive(Template)]
#[template(path = "planning/what_if.html")]
pub struct WhatIf {
    pub filters: Form,
    /// Set where the page shows this scenario, and not the plan.
    pub shown: Option<String>,
    types: Vec<String>,
}

impl HtmlSafe for WhatIf {}

impl WhatIf {
    /// With these component types' plans under the URL's scenario, if it holds a sound one.
    pub async fn ask(
        request: &RequestContext,
        components: &[ComponentId],
    ) -> Result<(Self, Option<Vec<StockLine>>)> {
        let mut filters = request.filters();
        let scenario = filters.entry::<Scenario>();
        let described = scenario.as_ref().ok().map(InWords::in_words);
        let answer = answer(request, scenario, components).await;
        let lines = filters.unless_refused(answer)?.flatten();
        let what_if = Self {
            filters,
            shown: described.filter(|_| lines.is_some()),
            types: type_names(&mut *request.db().await?).await?,
        };
        Ok((what_if, lines))
    }

    /// For a file's name, so that a scenario is not taken for the plan.
    pub fn mark(&self) -> &'static str {
        if self.shown.is_some() { "what if" } else { "" }
    }

    /// A file is soon renamed, so each of its rows says so too.
    pub fn marked(&self, sheet: Sheet) -> Sheet {
        match &self.shown {
            Some(scenario) => sheet.with_column("what_if", scenario),
            None => sheet,
        }
    }
}

async fn answer(
    request: &RequestContext,
    scenario: Result<Scenario>,
    components: &[ComponentId],
) -> Result<Option<Vec<StockLine>>> {
    let scenario = scenario?;
    if scenario.is_the_plan() {
        return Ok(None);
    }
    if components.len() > MOST_COMPONENTS {
        let why = format!(
            "this page can try at most {MOST_COMPONENTS} component types; filter them by name, or run onwing spares"
        );
        return Err(Problem::invalid("component", why).into());
    }
    planning::what_if(request.pool(), components, scenario, request.today)
        .await
        .map(Some)
}
