//! Single sign-on, against a certified OpenID provider.

use serde_json::{Value, json};

use super::peers::Peer;
use super::{assert_kept_secret, logged_server};
use crate::support::{Client, Page, Server, Site};

/// Nothing is ever sent there. The test takes the browser's part.
const PUBLIC_URL: &str = "http://onwing.invalid";
const CLIENT_SECRET: &str = "secret-of-the-client";

struct Company {
    server: Server,
    provider: Peer,
    site: Site,
}

impl Company {
    fn new(secret: &str) -> Self {
        let site = Site::new();
        site.add_user("admin");
        let callback = format!("{PUBLIC_URL}/sign-in/sso/callback");
        let provider = Peer::start(
            "provider.js",
            &[&site.file("claims", ""), &callback, CLIENT_SECRET],
        );
        let mut command = logged_server(&site, &["--no-worker", "--public-url", PUBLIC_URL]);
        command.envs([
            ("ONWING_OIDC_ISSUER", provider.url().as_str()),
            ("ONWING_OIDC_CLIENT_ID", "onwing"),
            ("ONWING_OIDC_CLIENT_SECRET", secret),
            ("ONWING_OIDC_ROLE_CLAIM", "groups"),
            ("ONWING_OIDC_ROLES", "mechanic=Hangar;planner=Stores"),
        ]);
        Self {
            server: Server::start(command),
            provider,
            site,
        }
    }

    /// A browser that has been to the provider as this person, and where it is being sent back to.
    fn return_from_provider(&self, claims: Value) -> (Client, String) {
        self.site.file("claims", claims.to_string());
        let (mut browser, mut at_provider) =
            (self.server.stranger(), Client::new(&self.provider.url()));
        let start = browser
            .page("/sign-in?next=/spares")
            .attribute("a.primary", "href");
        let mut answer = browser.get(&start);
        browser.cookie = cookies(&answer);
        while let Some(path) = answer
            .header("location")
            .strip_prefix(&at_provider.url)
            .or(Some(answer.header("location")).filter(|it| it.starts_with('/')))
        {
            answer = at_provider.get(path);
            at_provider.cookie = format!("{}; {}", cookies(&answer), at_provider.cookie);
        }
        (
            browser,
            answer
                .header("location")
                .strip_prefix(PUBLIC_URL)
                .unwrap_or_else(|| panic!("{answer:?}"))
                .to_owned(),
        )
    }

    fn sign_in(&self, subject: &str, name: &str, groups: &[&str]) -> (Client, Page) {
        let claims = json!({ "sub": subject, "preferred_username": name, "groups": groups, "email": "someone@airline.example" });
        let (mut browser, callback) = self.return_from_provider(claims);
        let answer = browser.get(&callback);
        browser.cookie = cookies(&answer);
        (browser, answer)
    }
}

fn cookies(answer: &Page) -> String {
    let set = answer.headers.get_all("set-cookie").into_iter();
    Vec::from_iter(set.map(|it| it.to_str().unwrap().split(';').next().unwrap())).join("; ")
}

#[test]
fn the_role_follows_the_claim_at_each_sign_in() {
    let company = Company::new(CLIENT_SECRET);
    let who = |browser: &Client| browser.page("/").texts(".who").concat();
    let (first, answer) = company.sign_in("u1", "stores desk", &["Hangar", "Stores", "admin"]);
    assert_eq!(
        [answer.header("location"), &who(&first)],
        ["/spares", "stores desk, planner"]
    );
    first.page("/password").says(&["no password here"]);
    company
        .site
        .run(&["user", "link", "stores desk"])
        .refused(&["identity provider"]);

    let (second, _) = company.sign_in("u1", "renamed", &["Hangar"]);
    assert_eq!([who(&first), who(&second)], ["stores desk, mechanic"; 2]);
    let (_, answer) = company.sign_in("u1", "stores desk", &["Canteen"]);
    assert_eq!(
        [answer.says(&["has no role"]).status, second.get("/").status],
        [403, 303]
    );

    company.site.ok(&["user", "disable", "stores desk"]);
    company
        .sign_in("u1", "stores desk", &["Stores"])
        .1
        .says(&["is disabled"]);
    // The same name is not the same person.
    assert_eq!(
        who(&company.sign_in("u2", "admin", &["Hangar"]).0),
        "admin (2), mechanic"
    );
    assert_kept_secret(&company.site, &company.server, &[CLIENT_SECRET]);
}

#[test]
fn a_code_works_once_and_only_in_the_browser_that_asked_for_it() {
    let company = Company::new(CLIENT_SECRET);
    let claims = json!({ "sub": "u1", "groups": ["Stores"] });
    let ((browser, callback), (other, own_callback)) = (
        company.return_from_provider(claims.clone()),
        company.return_from_provider(claims),
    );
    let code = |url: &str| {
        url.split(['?', '&'])
            .find(|it| it.starts_with("code="))
            .unwrap()
            .to_owned()
    };
    let with_stolen_code = own_callback.replace(&code(&own_callback), &code(&callback));
    assert_eq!(
        [
            company.server.stranger().get(&callback),
            other.get(&callback),
            other.get(&with_stolen_code)
        ]
        .map(|it| it.status),
        [400, 400, 502]
    );
    assert_eq!(
        [browser.get(&callback), browser.get(&callback)].map(|it| it.status),
        [303, 502]
    );

    let (browser, callback) = company.return_from_provider(json!({}));
    browser.get(&callback).says(&["did not let you in"]);
}

#[test]
fn a_local_administrator_gets_in_whatever_is_wrong_with_the_provider() {
    let company = Company::new("a wrong secret");
    company
        .sign_in("u1", "stores desk", &["Stores"])
        .1
        .says(&["did not work"]);
    let Company {
        server,
        provider,
        site: _site,
    } = company;
    drop(provider);
    let page = server.stranger().get("/sign-in/sso?next=/accounts");
    assert_eq!(
        page.says(&["did not work"])
            .attribute("main form", "action"),
        "/sign-in?next=%2Faccounts"
    );
    server
        .sign_in("admin")
        .page("/accounts")
        .omits(&["stores desk"]);
}
