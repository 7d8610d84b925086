//! The one HTTP client. It follows no redirect by itself, and trusts the system's certificates.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use ureq::http::Uri;
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, Error, Proxy};

pub const LONGEST_WAIT: Duration = Duration::from_secs(10);

#[expect(
    deprecated,
    reason = "the database client uses ring too, and one library for TLS is enough"
)]
pub fn agent(url: &Uri) -> Agent {
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::PlatformVerifier)
        .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()));
    let config = Agent::config_builder()
        .tls_config(tls.build())
        .proxy(Proxy::try_from_env().filter(|_| !is_loopback(url)))
        .max_redirects(0)
        .http_status_as_error(false)
        .timeout_global(Some(LONGEST_WAIT))
        .user_agent(concat!("onwing/", env!("CARGO_PKG_VERSION")));
    config.build().into()
}

pub fn is_loopback(url: &Uri) -> bool {
    let host = url.host().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost" || host.parse().is_ok_and(|it: IpAddr| it.is_loopback())
}

/// Some errors quote the address, which may hold a secret.
pub fn cause(error: &Error) -> String {
    match error {
        Error::Timeout(_) => format!("no answer within {} seconds", LONGEST_WAIT.as_secs()),
        Error::HostNotFound => "the host was not found".into(),
        Error::Io(error) => format!("the connection failed: {error}"),
        Error::Rustls(error) => format!("the secure connection failed: {error}"),
        _ => "the connection failed, or the answer was not HTTP".into(),
    }
}
