//! Importing alert levels and investigations.

use super::Import;
use crate::actions::reliability::{write_investigation, write_level};
use crate::actions::{Gaps, Result};
use crate::files::Kind;

impl Import<'_> {
    pub(super) async fn levels(&mut self) -> Result<()> {
        for (origin, entry) in self.entries(Kind::Levels) {
            let fate = write_level(self.change.db(), &mut self.catalogue, &entry).await;
            self.count_or_refuse(origin, fate)?;
        }
        Ok(())
    }

    pub(super) async fn investigations(&mut self) -> Result<()> {
        for (origin, entry) in self.entries(Kind::Investigations) {
            let written = write_investigation(
                self.change.db(),
                &mut self.catalogue,
                None,
                entry,
                Gaps::AreKept,
            )
            .await;
            self.count_or_refuse(origin, written.map(|it| it.0))?;
        }
        Ok(())
    }
}
