//! The work that needs a folder of this machine, and so cannot be left to any worker.

use std::time::Duration;

use super::history::{recorded, recorded_if_odd};
use crate::actions::backups::BackupPlan;
use crate::actions::calendar::Calendar;
use crate::actions::folder::WatchedFolder;
use crate::store::Pool;
use crate::store::queue::{BACK_UP, WATCH_FOLDER};

const LOOK_EVERY: Duration = Duration::from_secs(1);
const PAUSE_AFTER_A_FAILED_IMPORT: Duration = Duration::from_secs(300);
const PAUSE_AFTER_A_FAILED_BACKUP: Duration = Duration::from_secs(3600);

/// It never ends.
pub async fn watch(pool: &Pool, calendar: Calendar, mut folder: WatchedFolder) {
    let mut may_have_failed = true;
    loop {
        let outcome = match folder.ready() {
            Ok(files) if !files.is_empty() => {
                recorded(
                    pool,
                    WATCH_FOLDER,
                    None,
                    folder.take(pool, files, calendar.today()),
                )
                .await
            }
            Ok(_) if !may_have_failed => Ok(()),
            looked => recorded_if_odd(pool, WATCH_FOLDER, async { looked.map(drop) }).await,
        };
        may_have_failed = outcome.is_err();
        tokio::time::sleep(if may_have_failed {
            PAUSE_AFTER_A_FAILED_IMPORT
        } else {
            LOOK_EVERY
        })
        .await;
    }
}

/// It never ends.
pub async fn back_up(pool: &Pool, plan: BackupPlan) {
    loop {
        let has_failed =
            plan.is_due() && recorded(pool, BACK_UP, None, plan.run(pool)).await.is_err();
        tokio::time::sleep(if has_failed {
            PAUSE_AFTER_A_FAILED_BACKUP
        } else {
            10 * LOOK_EVERY
        })
        .await;
    }
}
