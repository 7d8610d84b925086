//! What a form says of itself: whether it has been sent before, and what its page could see.

use std::str::FromStr;

/// Either is missing in a request that no page of ours made.
#[derive(Debug, Clone, Default)]
pub struct SentForm {
    /// The same each time that one form is sent with the same values.
    pub digest: Option<Vec<u8>>,
    /// Of a program's request, whose digest is of its idempotency key alone.
    pub request_hash: Option<Vec<u8>>,
    pub seen: Option<Seen>,
}

/// The transactions that had ended when a page was made. Dates would not do, since a change can be
/// made before a page and committed after it.
#[derive(Debug, Clone, PartialEq)]
pub struct Seen {
    /// None from this one on had ended.
    pub next: i64,
    /// Nor had these earlier ones.
    pub running: Vec<i64>,
}

impl FromStr for Seen {
    type Err = std::num::ParseIntError;

    /// Reads a snapshot as PostgreSQL writes it, such as `10:20:10,14`.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut parts = text.split(':').skip(1);
        let next = parts.next().unwrap_or_default().parse()?;
        let running = parts.flat_map(|list| list.split_terminator(','));
        Ok(Self {
            next,
            running: running.map(str::parse).collect::<Result<_, _>>()?,
        })
    }
}
