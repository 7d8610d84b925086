//! A lock that a test holds, so that other work stops at a known point.

use std::thread::JoinHandle;

use super::{Site, eventually, query};

/// Released when dropped.
pub struct HeldLock<'a> {
    site: &'a Site,
    holder: Option<JoinHandle<()>>,
}

const HOLDER: &str =
    "from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'";

impl Site {
    pub fn hold(&self, statement: &str) -> HeldLock<'_> {
        let address = self.postgres.address().database(&self.name);
        let sql = format!("begin; {statement}; select pg_sleep(600)");
        let holder = std::thread::spawn(move || drop(query(&address, &sql)));
        eventually("the lock is held", || {
            self.value(&format!("select count(*) {HOLDER}")) == "1"
        });
        HeldLock {
            site: self,
            holder: Some(holder),
        }
    }
}

impl HeldLock<'_> {
    pub fn is_waited_for(&self) {
        let waiting = "select count(*) from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'";
        eventually("something waits for the lock", || {
            self.site.value(waiting) != "0"
        });
    }
}

impl Drop for HeldLock<'_> {
    fn drop(&mut self) {
        let _ = self
            .site
            .sql(&format!("select pg_terminate_backend(pid)::text {HOLDER}"));
        let _ = self.holder.take().map(JoinHandle::join);
    }
}
