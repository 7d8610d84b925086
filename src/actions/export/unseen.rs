//! Names that an earlier release stored with characters that an import now drops.

use crate::actions::Result;
use crate::actions::named_columns::{SPELT_KINDS, column, refers_to};
use crate::domain::identity::visible_spellings;
use crate::files::{Cell, Kind, Sheet};
use crate::store::{Connection, names};

/// Writes each as it is seen. One that would then be another record's name, or none, gets a full
/// stop, so that an import keeps the two apart and Data quality still finds them.
pub async fn tell_apart(
    db: &mut Connection,
    kinds: &[Kind],
    sheets: &mut [(String, Sheet)],
) -> Result<()> {
    for listed in SPELT_KINDS {
        let stored = names::all(db, listed).await?;
        let visible = visible_spellings(stored.iter().map(|(_, name)| name.as_str()));
        for (&kind, (_, sheet)) in kinds.iter().zip(&mut *sheets) {
            let at = sheet.columns.iter().position(|it| it == column(listed));
            let Some(at) = at.filter(|_| refers_to(kind, listed) && !visible.is_empty()) else {
                continue;
            };
            for row in &mut sheet.rows {
                if let Cell::Text(name) = &mut row[at]
                    && let Some(spelling) = visible.get(name.as_str())
                {
                    name.clone_from(spelling);
                }
            }
        }
    }
    Ok(())
}
