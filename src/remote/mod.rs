//! Talking to other servers: a mail server, the receivers of webhooks, an identity provider, and a
//! hub of models.

mod http;
pub mod hub;
pub mod identity;
pub mod mail;
pub mod webhook;

/// Why a message did not arrive. Its words hold no secret.
#[derive(Debug)]
pub enum SendFailure {
    /// The same would happen to the other messages for that server.
    NoAnswer(String),
    Refused(String),
    /// Trying this message again would not help.
    RefusedForGood(String),
}

impl SendFailure {
    pub fn cause(&self) -> &str {
        let (Self::NoAnswer(cause) | Self::Refused(cause) | Self::RefusedForGood(cause)) = self;
        cause
    }
}
