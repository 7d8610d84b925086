//! What every page has around it, and turning a page into a response.

use askama::Template;
use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Redirect, Response};

use super::menu::{MENU, MenuPage, home_of};
use super::{App, Form, Reply, RequestContext, terms};
use crate::domain::account::Role;
use crate::store::in_use::FeaturesInUse;

pub struct PageShell {
    pub user: Option<(String, Role)>,
    pub csrf: String,
    pub is_demo: bool,
    /// In milliseconds. A phone compares it with others of the server's, and never with its own clock.
    pub made_at: i64,
    /// What the form before this page did.
    pub done: Option<&'static str>,
    pub uses: FeaturesInUse,
    path: String,
}

/// One job of the menu, with the pages of it that this person may open and uses.
pub struct MenuSection {
    pub label: &'static str,
    /// Each with whether it is this page. There is at least one.
    pub pages: Vec<(&'static MenuPage, bool)>,
}

impl MenuSection {
    pub fn is_current(&self) -> bool {
        self.pages.iter().any(|it| it.1)
    }
}

impl RequestContext {
    pub fn shell(&self) -> PageShell {
        // Only fixed sentences, so that a link cannot put words in the product's mouth.
        let done = self.query.get("done").and_then(|key| match key {
            "saved" => Some("Saved. The forecasts will be updated in a few seconds."),
            "ordered" => Some("Saved. The order has not been sent to a supplier. To print, change or cancel it, open Orders under Stock."),
            "repeat" => Some("This was already saved, and has not been recorded twice."),
            "voided" => Some("Voided. The entry stays in the audit trail."),
            "queued" => Some("The update is in the queue. It starts as soon as a worker is free."),
            "changed" => Some("Saved."),
            _ => None,
        });
        PageShell {
            user: self.principal.as_ref().map(|it| (it.name.clone(), it.role)),
            csrf: self.csrf_token(),
            done,
            uses: self.uses,
            path: self.uri.path().to_owned(),
            ..PageShell::for_stranger(&self.app)
        }
    }
}

impl PageShell {
    pub fn for_stranger(app: &App) -> Self {
        Self {
            user: None,
            csrf: String::new(),
            is_demo: app.is_demo,
            made_at: chrono::Utc::now().timestamp_millis(),
            done: None,
            uses: FeaturesInUse::default(),
            path: String::new(),
        }
    }

    pub fn may_log(&self) -> bool {
        self.may(Role::Mechanic)
    }

    pub fn may_plan(&self) -> bool {
        self.may(Role::Planner)
    }

    pub fn may_administer(&self) -> bool {
        self.may(Role::Admin)
    }

    /// Goes by the page of the menu that the address is under.
    pub fn may_open(&self, url: &str) -> bool {
        MenuPage::holding(url).is_none_or(|it| self.may(it.least))
    }

    pub fn menu(&self) -> Vec<MenuSection> {
        let current = MenuPage::holding(&self.path).map(|it| it.path);
        let shown = |page: &'static MenuPage| {
            let is_current = current == Some(page.path);
            let is_shown = self.may(page.least) && (is_current || page.is_in_use(self.uses));
            is_shown.then_some((page, is_current))
        };
        let section = |&(label, pages): &(_, &'static [MenuPage])| MenuSection {
            label,
            pages: pages.iter().filter_map(shown).collect(),
        };
        MENU.iter().map(section).collect()
    }

    pub fn home(&self) -> &'static str {
        self.user.as_ref().map_or("/", |it| home_of(it.1))
    }

    /// The part of the manual that explains this page.
    pub fn help_url(&self) -> String {
        let help = match self.path.split('/').nth(3) {
            Some("analysis") => Some("guide-engineer#analyse-a-selection-of-the-records"),
            Some("spares") => Some("guide-planner#see-how-many-spares-you-will-need"),
            Some("replacement") => Some("guide-planner#replace-before-failure"),
            Some("limits") => Some("limits"),
            Some("issues") => Some("consumables"),
            Some("ledger" | "parts") => Some("supply"),
            _ => MenuPage::holding(&self.path).map(|it| it.help),
        };
        help.map_or("/manual".into(), |it| format!("/manual/{it}"))
    }

    pub fn asset(&self, file: &str) -> String {
        super::assets::url(file)
    }

    pub fn problem_page(self, status: StatusCode, message: &str) -> Response {
        self.notice_page(
            status,
            status.canonical_reason().unwrap_or("Error"),
            message,
        )
    }

    pub fn notice_page(self, status: StatusCode, title: &str, message: &str) -> Response {
        #[derive(Template)]
        #[template(path = "problem.html")]
        struct ProblemPage<'a> {
            shell: PageShell,
            title: &'a str,
            message: &'a str,
        }
        let page = ProblemPage {
            shell: self,
            title,
            message,
        };
        (status, Html(page.render().unwrap_or_default())).into_response()
    }

    fn may(&self, least: Role) -> bool {
        self.user.as_ref().is_some_and(|(_, role)| *role >= least)
    }
}

pub fn html(page: &impl Template) -> Reply {
    let page = page.render().and_then(terms::explained);
    Ok(Html(page.map_err(anyhow::Error::from)?).into_response())
}

/// With no list of its terms.
pub fn html_as_it_is(page: &impl Template) -> Reply {
    Ok(Html(page.render().map_err(anyhow::Error::from)?).into_response())
}

/// A page whose status says whether its form was refused.
pub fn html_with(form: &Form, page: &impl Template) -> Reply {
    Ok((form.status(), html(page)?).into_response())
}

/// As [`html_with`], for a page that has filters too. A refusal of the form comes first.
pub fn html_with_both(form: &Form, filters: &Form, page: &impl Template) -> Reply {
    let is_refused = !form.problems.is_empty();
    html_with(if is_refused { form } else { filters }, page)
}

pub fn see(path: impl AsRef<str>) -> Reply {
    Ok(Redirect::to(path.as_ref()).into_response())
}

/// Has the browser load the page again while a job works, with no script.
pub fn reloading_if(is_busy: bool, page: Reply) -> Reply {
    let mut response = page?;
    if is_busy {
        response
            .headers_mut()
            .insert("refresh", axum::http::HeaderValue::from_static("2"));
    }
    Ok(response)
}
