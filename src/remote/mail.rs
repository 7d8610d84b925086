//! Sending a mail by SMTP.

use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use lettre::message::header::{ContentType, HeaderName, HeaderValue};
use lettre::message::{Mailbox, Message};
use lettre::{Address, AsyncSmtpTransport, AsyncTransport, Tokio1Executor};

use super::SendFailure;

pub const LONGEST_WAIT: Duration = Duration::from_secs(30);

#[derive(Clone)]
pub struct Mailer {
    transport: AsyncSmtpTransport<Tokio1Executor>,
    from: Mailbox,
}

pub fn is_address(text: &str) -> bool {
    text.parse::<Address>().is_ok()
}

impl Mailer {
    pub fn new(url: &str, from: &str) -> Result<Self> {
        // The crate's own error may quote a part of the address, and that holds the password.
        let transport = AsyncSmtpTransport::<Tokio1Executor>::from_url(url).map_err(|_| {
            anyhow!("ONWING_SMTP_URL is not an address such as smtps://name:password@host or smtp://name:password@host?tls=required")
        })?;
        let from = from
            .parse()
            .ok()
            .context("ONWING_MAIL_FROM is not a mail address")?;
        Ok(Self {
            transport: transport.build(),
            from,
        })
    }

    /// The same `id` gives the same Message-ID.
    pub async fn send(
        &self,
        id: &str,
        to: &str,
        subject: &str,
        body: &str,
    ) -> Result<(), SendFailure> {
        let message = self
            .message(id, to, subject, body)
            .map_err(|it| SendFailure::RefusedForGood(it.to_string()))?;
        let sent = tokio::time::timeout(LONGEST_WAIT, self.transport.send(message)).await;
        let sent = sent.map_err(|_| {
            SendFailure::NoAnswer(format!(
                "no answer within {} seconds",
                LONGEST_WAIT.as_secs()
            ))
        })?;
        sent.map(drop).map_err(|error| {
            let cause = error.to_string().replace(char::is_control, " ");
            match error.status().map(u16::from) {
                // Of the recipient or of the message. A wrong password can be put right, so it is tried again.
                Some(550..=553) => SendFailure::RefusedForGood(cause),
                Some(450..=452 | 554) => SendFailure::Refused(cause),
                _ => SendFailure::NoAnswer(cause),
            }
        })
    }

    fn message(&self, id: &str, to: &str, subject: &str, body: &str) -> Result<Message> {
        // A mail program would decode =?...?= in a user's text.
        let subject = subject.replace(char::is_control, " ").replace("=?", "= ?");
        let message = Message::builder()
            .message_id(Some(format!("<{id}@{}>", self.from.email.domain())))
            .from(self.from.clone())
            .to(Mailbox::new(None, to.parse()?))
            .subject(subject)
            // So that no out-of-office reply comes back (RFC 3834).
            .raw_header(HeaderValue::new(
                HeaderName::new_from_ascii_str("Auto-Submitted"),
                "auto-generated".into(),
            ))
            .header(ContentType::TEXT_PLAIN);
        Ok(message.body(body.to_owned())?)
    }
}
