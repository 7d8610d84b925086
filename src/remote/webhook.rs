//! Signing and sending a webhook's request, as Standard Webhooks has it.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;
use ureq::http::Uri;

use super::{SendFailure, http};
pub use http::LONGEST_WAIT;

const SECRET_PREFIX: &str = "whsec_";

pub fn new_secret() -> String {
    let mut key = [0; 32];
    getrandom::fill(&mut key).expect("the system has a source of randomness");
    format!("{SECRET_PREFIX}{}", STANDARD.encode(key))
}

/// With its port. The rest of an address is often a secret, and is never shown.
pub fn host(url: &str) -> Option<String> {
    let url: Uri = url.parse().ok()?;
    let is_web = matches!(url.scheme_str()?, "http" | "https");
    let host_and_port = url.authority()?.as_str().rsplit('@').next()?;
    let has_bad_port = url.port_u16().is_none() && Some(host_and_port) != url.host();
    (is_web && !has_bad_port && !url.host()?.is_empty()).then(|| host_and_port.to_owned())
}

/// It blocks for up to [`LONGEST_WAIT`].
pub fn send(url: &str, secret: &str, id: &str, body: &str) -> Result<(), SendFailure> {
    let url: Uri = url.parse().or(Err(SendFailure::RefusedForGood(
        "the address is not valid".into(),
    )))?;
    let now = chrono::Utc::now().timestamp();
    let request = http::agent(&url)
        .post(&url)
        .content_type("application/json")
        .header("webhook-id", id)
        .header("webhook-timestamp", now)
        .header("webhook-signature", signature(secret, id, now, body));
    let answer = request
        .send(body)
        .map_err(|it| SendFailure::NoAnswer(http::cause(&it)))?;
    match answer.status().as_u16() {
        200..300 => Ok(()),
        status @ 300..400 => Err(SendFailure::Refused(format!(
            "it answered {status}, and redirects are not followed"
        ))),
        status @ (429 | 502..=504) => Err(SendFailure::NoAnswer(format!("it answered {status}"))),
        status => Err(SendFailure::Refused(format!("it answered {status}"))),
    }
}

/// HMAC-SHA256 of `id.timestamp.body`.
fn signature(secret: &str, id: &str, timestamp: i64, body: &str) -> String {
    let key = STANDARD
        .decode(secret.trim_start_matches(SECRET_PREFIX))
        .unwrap_or_default();
    let mut mac = Hmac::<Sha256>::new_from_slice(&key).expect("a key may have any length");
    mac.update(format!("{id}.{timestamp}.{body}").as_bytes());
    format!("v1,{}", STANDARD.encode(mac.finalize().into_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_host_of_a_web_address_is_shown() {
        assert_eq!(
            host("https://me:secret@chat.example:8443/T0/secret?key=secret").unwrap(),
            "chat.example:8443"
        );
        for url in [
            "chat.example/x",
            "ftp://chat.example",
            "file:///etc/hosts",
            "http://",
            "http://a b",
            "http://a:99999/",
        ] {
            assert_eq!(host(url), None, "{url}");
        }
    }
}
