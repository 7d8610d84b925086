//! Limits the guessing of passwords, without letting the guesser lock other people out.

use chrono::TimeDelta;
use sha2::{Digest, Sha256};

use crate::store::{Connection, Result, accounts, server};

const WINDOW: TimeDelta = TimeDelta::minutes(15);
const TRIES: i32 = 5;
/// Behind a proxy everyone has one address, so it is never locked. Past this many failures, it gets
/// a single try at each name.
const FAILURES_OF_A_SUSPECT_ADDRESS: i32 = 50;

/// The counts of failures that apply to one sign-in.
pub struct Throttle {
    by_name: String,
    by_address: Option<String>,
}

impl Throttle {
    /// Browsers in which the user has signed in before have a count that no other can add to.
    pub fn new(name: &str, address: &str, is_known_browser: bool) -> Self {
        Self {
            by_name: subject(name, is_known_browser),
            by_address: (!is_known_browser).then(|| format!("address {address}")),
        }
    }

    pub async fn is_locked(&self, db: &mut Connection) -> Result<bool> {
        let failures = accounts::failures(db, &self.by_name, WINDOW).await?;
        Ok(match &self.by_address {
            Some(address) if (1..TRIES).contains(&failures) => {
                accounts::failures(db, address, WINDOW).await? >= FAILURES_OF_A_SUSPECT_ADDRESS
            }
            _ => failures >= TRIES,
        })
    }

    /// Waits for the other sign-ins with this name, and holds off more until the transaction ends.
    pub async fn take_turn(&self, db: &mut Connection) -> Result<()> {
        server::lock(db, &self.by_name).await
    }

    pub async fn note_failure(&self, db: &mut Connection) -> Result<()> {
        for subject in std::iter::once(&self.by_name).chain(&self.by_address) {
            accounts::count_failure(db, subject, WINDOW).await?;
        }
        Ok(())
    }

    pub async fn note_success(&self, db: &mut Connection) -> Result<()> {
        accounts::forget_failures(db, &self.by_name).await
    }
}

pub async fn unlock(db: &mut Connection, name: &str) -> Result<()> {
    for is_known_browser in [false, true] {
        accounts::forget_failures(db, &subject(name, is_known_browser)).await?;
    }
    Ok(())
}

/// Hashed, since people type their password into the wrong field.
fn subject(name: &str, is_known_browser: bool) -> String {
    let kind = if is_known_browser { "browser" } else { "name" };
    let hash = Sha256::digest(name.trim().to_lowercase());
    format!("{kind} {}", hex::encode(hash))
}
