//! An admitted request, with all that a handler needs of it.

use super::form::FormTokens;
use crate::domain::sent_form::SentForm;
use std::str::FromStr;

use axum::body::Bytes;
use axum::http::header::{self, AsHeaderName};
use axum::http::{HeaderMap, Uri};
use sqlx::pool::PoolConnection;
use tokio::sync::OwnedSemaphorePermit;

use super::{App, Form, FormValues};
use crate::actions::accounts::Secret;
use crate::actions::{Error, Result, display};
use crate::domain::Date;
use crate::domain::account::{Actor, Channel, Role};
use crate::store::in_use::{self, FeaturesInUse};
use crate::store::{Pool, sent_forms};

pub struct RequestContext {
    pub app: App,
    pub today: Date,
    /// Missing only on the routes that anyone may use.
    pub principal: Option<Principal>,
    /// The path's one variable part, if it has one.
    pub parameter: Option<String>,
    pub address: String,
    pub uri: Uri,
    pub headers: HeaderMap,
    pub query: FormValues,
    pub posted: FormValues,
    pub body: Bytes,
    /// The name and content of each file of an upload.
    pub files: Vec<(String, Bytes)>,
    /// Of the posted form, or of a program's idempotency key.
    pub digest: Option<Vec<u8>>,
    /// Of the request that has that key.
    pub request_hash: Option<Vec<u8>>,
    /// Its place among the few requests that may write at once.
    pub turn: Option<OwnedSemaphorePermit>,
    /// What was committed before the handler read anything.
    pub(super) seen_now: String,
    pub uses: FeaturesInUse,
}

pub struct Principal {
    pub name: String,
    pub role: Role,
    pub secret: Secret,
}

impl Principal {
    /// Only a page served to this session can know it. Each page gets another, or the length of
    /// compressed pages could give it away (BREACH).
    pub fn csrf_token(&self) -> String {
        self.csrf_token_with(&Secret::new().0[..16])
    }

    pub fn owns_csrf_token(&self, token: &str) -> bool {
        let expected = self.csrf_token_with(token.get(64..).unwrap_or_default());
        // Comparing hashes gives away nothing by its timing.
        Secret(expected).hash() == Secret(token.to_owned()).hash()
    }

    fn csrf_token_with(&self, salt: &str) -> String {
        hex::encode(Secret(format!("csrf {}{salt}", self.secret.0)).hash()) + salt
    }
}

impl RequestContext {
    pub fn pool(&self) -> &Pool {
        &self.app.pool
    }

    pub async fn db(&self) -> Result<PoolConnection<sqlx::Postgres>> {
        Ok(self.app.pool.acquire().await?)
    }

    pub fn id<T: FromStr>(&self) -> Result<T> {
        self.id_if_any()?.ok_or(Error::NotFound)
    }

    /// For a handler that serves both `/new` and `/{id}`.
    pub fn id_if_any<T: FromStr>(&self) -> Result<Option<T>> {
        let parsed = self.parameter.as_deref().map(str::parse);
        parsed.transpose().or(Err(Error::NotFound))
    }

    pub(super) async fn look(&mut self) -> Result<()> {
        let db = &mut *self.db().await?;
        self.seen_now = sent_forms::seen_now(db).await?;
        self.uses = in_use::features(db).await?;
        display::follow_formats(db).await
    }

    pub fn actor(&self) -> Actor {
        let is_api = self.uri.path().starts_with("/api/");
        let name = self.principal.as_ref().map(|it| it.name.clone());
        Actor {
            name: name.unwrap_or_default(),
            channel: if is_api { Channel::Api } else { Channel::Form },
            today: self.today,
            form: SentForm {
                digest: self.digest.clone(),
                request_hash: self.request_hash.clone(),
                seen: self.posted.parsed("seen"),
            },
        }
    }

    pub fn csrf_token(&self) -> String {
        let token = self.principal.as_ref().map(Principal::csrf_token);
        token.unwrap_or_default()
    }

    /// The form as it was posted; on a GET, an empty one.
    pub fn form(&self) -> Form {
        let tokens = FormTokens {
            csrf: self.csrf_token(),
            key: Secret::new().0,
            seen: self.posted.get("seen").unwrap_or(&self.seen_now).to_owned(),
            seen_now: self.seen_now.clone(),
        };
        Form::new(self.posted.clone(), tokens, self.today)
    }

    /// A form that a link has filled in.
    pub fn offered_form(&self) -> Form {
        let mut form = self.form();
        form.values = self.query.clone();
        form.values.remove(&["warned", "shown"]);
        form
    }

    /// An empty form, for the page that answers one that was saved.
    pub async fn next_form(&mut self) -> Result<Form> {
        self.posted = FormValues::default();
        self.look().await?;
        Ok(self.form())
    }

    /// The filters in the URL, as a form.
    pub fn filters(&self) -> Form {
        Form::new(self.query.clone(), FormTokens::default(), self.today)
    }

    pub fn header(&self, name: impl AsHeaderName) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    /// Browsers share cookies between ports, so the demo's has a name of its own.
    pub fn cookie_name(&self) -> &'static str {
        if self.app.is_demo {
            "onwing_demo_session"
        } else {
            "onwing_session"
        }
    }

    pub fn session_cookie(&self) -> Option<&str> {
        self.cookie(self.cookie_name())
    }

    pub fn cookie(&self, name: &str) -> Option<&str> {
        let headers = self.headers.get_all(header::COOKIE).into_iter();
        let mut cookies = headers
            .filter_map(|it| it.to_str().ok())
            .flat_map(|it| it.split(';'));
        cookies.find_map(|cookie| cookie.trim().strip_prefix(name)?.strip_prefix('='))
    }

    /// The address at which people reach this server.
    pub fn origin(&self) -> String {
        if let Some(url) = &self.app.public_url {
            return url.to_string();
        }
        let is_secure = self.header("x-forwarded-proto") == Some("https");
        let scheme = if is_secure { "https" } else { "http" };
        let host = self.header(header::HOST).unwrap_or("localhost");
        format!("{scheme}://{host}")
    }

    /// This page's address, with these changes to its query. An empty value drops the field.
    pub fn url_with(&self, changes: &[(&str, String)]) -> String {
        let mut query = self.query.clone();
        query.0.remove("done");
        for (name, value) in changes {
            query.set(name, value);
        }
        query.url(self.uri.path())
    }
}
