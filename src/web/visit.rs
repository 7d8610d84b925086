//! An admitted request, with all that a handler needs of it.

use std::collections::BTreeMap;
use std::str::FromStr;

use axum::body::Bytes;
use axum::http::header::{
    AsHeaderName, {self},
};
use axum::http::{HeaderMap, Uri};
use axum::response::IntoResponse;
use sqlx::pool::PoolConnection;

use super::format::url;
use super::frame::Frame;
use super::widgets::Form;
use super::{App, Reply};
use crate::actions::accounts::Secret;
use crate::actions::{Error, Result};
use crate::domain::Date;
use crate::domain::account::{Actor, Channel, Role};
use crate::domain::fields::{Problem, Source};
use crate::files::{Format, Sheet};
use crate::store::Pool;

pub struct Visit {
    pub app: App,
    pub today: Date,
    /// Missing only on the routes that anyone may use.
    pub sender: Option<Sender>,
    /// The path's one variable part, if it has one.
    pub parameter: Option<String>,
    pub address: String,
    pub uri: Uri,
    pub headers: HeaderMap,
    pub query: Typed,
    pub posted: Typed,
    pub body: Bytes,
    /// The name and content of each file of an upload.
    pub files: Vec<(String, Bytes)>,
}

pub struct Sender {
    pub name: String,
    pub role: Role,
    pub secret: Secret,
}

impl Sender {
    /// Only a page served to this session can know it.
    pub fn csrf_token(&self) -> String {
        hex::encode(Secret(format!("csrf {}", self.secret.0)).hash())
    }
}

impl Visit {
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
        let parsed = self
            .parameter
            .as_ref()
            .map(|text| text.parse().or(Err(Error::NotFound)));
        parsed.transpose()
    }

    pub fn actor(&self) -> Actor {
        let is_api = self.uri.path().starts_with("/api/");
        Actor {
            name: self
                .sender
                .as_ref()
                .map(|it| it.name.clone())
                .unwrap_or_default(),
            channel: if is_api { Channel::Api } else { Channel::Form },
            today: self.today,
        }
    }

    pub fn frame(&self) -> Frame {
        Frame::of(self)
    }

    /// The form as it was posted; on a GET, an empty one.
    pub fn form(&self) -> Form {
        Form::new(self.posted.clone(), self.frame().csrf, self.today)
    }

    /// The filters in the URL, as a form.
    pub fn filters(&self) -> Form {
        Form::new(self.query.clone(), String::new(), self.today)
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
        let headers = self.headers.get_all(header::COOKIE).into_iter();
        let mut cookies = headers
            .filter_map(|it| it.to_str().ok())
            .flat_map(|it| it.split(';'));
        cookies.find_map(|cookie| {
            cookie
                .trim()
                .strip_prefix(self.cookie_name())?
                .strip_prefix('=')
        })
    }

    /// The address at which people reach this server.
    pub fn origin(&self) -> String {
        let scheme = if self.header("x-forwarded-proto") == Some("https") {
            "https"
        } else {
            "http"
        };
        let own = || {
            format!(
                "{scheme}://{}",
                self.header(header::HOST).unwrap_or("localhost")
            )
        };
        self.app
            .public_url
            .as_deref()
            .map_or_else(own, str::to_owned)
    }

    /// This page's address, with these changes to its query. An empty value drops the field.
    pub fn url_with(&self, changes: &[(&str, String)]) -> String {
        let mut query = self.query.clone();
        query.0.remove("done");
        for (name, value) in changes {
            query.set(name, value);
        }
        let fields = query.0.iter();
        url(
            self.uri.path(),
            fields.map(|(name, value)| (name.as_str(), value.clone())),
        )
    }

    /// Whether the page's table is wanted as a file.
    pub fn wants_file(&self) -> bool {
        self.query.get("format").is_some()
    }

    /// The format that the URL asks for.
    pub fn format(&self) -> Result<Format> {
        let format = self.query.get("format").map_or(Ok(Format::Csv), str::parse);
        Ok(format.map_err(|why| Problem::invalid("format", why))?)
    }

    /// `name` is ours, never a user's, so that it is safe in a header.
    pub fn download(&self, name: &'static str, sheet: &Sheet) -> Reply {
        attachment(self.today, name, self.format()?, [(name, sheet)])
    }

    /// The table that the URL names, or else as many as the format holds: CSV takes the first.
    pub fn download_tables(&self, name: &'static str, tables: &[(&str, Sheet)]) -> Reply {
        let (format, wanted) = (self.format()?, self.query.get("table"));
        if wanted.is_some_and(|wanted| tables.iter().all(|it| it.0 != wanted)) {
            return Err(Error::NotFound);
        }
        let most = if format == Format::Csv {
            1
        } else {
            tables.len()
        };
        let chosen = tables
            .iter()
            .filter(|it| wanted.is_none_or(|wanted| it.0 == wanted));
        attachment(
            self.today,
            name,
            format,
            chosen.take(most).map(|it| (it.0, &it.1)),
        )
    }
}

pub fn attachment<'a>(
    today: Date,
    name: &'static str,
    format: Format,
    sheets: impl IntoIterator<Item = (&'a str, &'a Sheet)>,
) -> Reply {
    let bytes = format
        .write(sheets)
        .map_err(|why| Problem::invalid("format", why.to_string()))?;
    let disposition = format!("attachment; filename=\"{name}-{}.{format}\"", today);
    let headers = [
        (header::CONTENT_TYPE, format.media_type().to_owned()),
        (header::CONTENT_DISPOSITION, disposition),
    ];
    Ok((headers, bytes).into_response())
}

/// The fields of a query or a posted form.
#[derive(Debug, Clone, Default)]
pub struct Typed(pub BTreeMap<String, String>);

impl Typed {
    pub fn parse(encoded: &[u8]) -> Self {
        Self(serde_urlencoded::from_bytes(encoded).unwrap_or_default())
    }

    /// As typed, or empty.
    pub fn text(&self, name: &str) -> &str {
        self.0.get(name).map_or("", String::as_str)
    }

    /// Trimmed, if that leaves anything.
    pub fn get(&self, name: &str) -> Option<&str> {
        Some(self.text(name).trim()).filter(|text| !text.is_empty())
    }

    pub fn parsed<T: FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.parse().ok()
    }

    pub fn set(&mut self, name: &str, value: impl ToString) {
        self.0.insert(name.to_owned(), value.to_string());
    }
}

impl Source for Typed {
    fn value(&self, field: &str) -> Option<&str> {
        self.0.value(field)
    }
}
