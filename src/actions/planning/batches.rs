//! Working through many component types: one batch is read while another is worked on, and a third is used.

use std::sync::Arc;

use tokio::sync::mpsc;

use crate::actions::Result;
use crate::actions::workers::{Started, Workers};
use crate::domain::ComponentId;
use crate::planning::records::{AgedRecords, ComponentRecords, FleetUsage};
use crate::store::{self, Connection};

/// A batch has so many fitments that its queries are few, and so few that it takes little memory.
const FITMENTS_IN_A_BATCH: i64 = 12_000;
const MOST_IN_A_BATCH: usize = 200;

pub type Batches<T> = mpsc::Receiver<Started<T>>;

/// The result of `work` on each, in order.
pub async fn for_each_component<T: Send + 'static>(
    db: &mut Connection,
    fleet: &Arc<FleetUsage>,
    components: &[ComponentId],
    work: impl Fn(&AgedRecords) -> T + Send + Sync + 'static,
) -> Result<Vec<T>> {
    let (reading, mut batches) = in_batches(db, fleet, components, work);
    let collect = async move {
        let mut results = Vec::new();
        while let Some(batch) = batches.recv().await {
            results.extend(batch.finish().await?);
        }
        Ok(results)
    };
    Ok(tokio::try_join!(reading, collect)?.1)
}

/// The reading must be awaited beside whatever takes the batches. It never gets far ahead of that.
pub fn in_batches<'a, T: Send + 'static>(
    db: &'a mut Connection,
    fleet: &Arc<FleetUsage>,
    components: &'a [ComponentId],
    work: impl Fn(&AgedRecords) -> T + Send + Sync + 'static,
) -> (impl Future<Output = Result<()>> + Send + 'a, Batches<T>) {
    let ((sender, batches), fleet) = (mpsc::channel(1), Arc::clone(fleet));
    let work =
        Arc::new(move |stored| work(&ComponentRecords::on_day_of(&fleet, stored).measure(&fleet)));
    let reading = async move {
        let workers = Workers::new(components.len())?;
        for batch in split(db, components).await? {
            let stored = store::records::of_each(db, batch, None).await?;
            if sender
                .send(workers.start_each(stored, &work))
                .await
                .is_err()
            {
                break;
            }
        }
        Ok(())
    };
    (reading, batches)
}

async fn split<'a>(
    db: &mut Connection,
    components: &'a [ComponentId],
) -> Result<Vec<&'a [ComponentId]>> {
    if components.len() <= 1 {
        return Ok(components.chunks(1).collect());
    }
    let sizes = store::records::sizes(db, components).await?;
    let size = |id| sizes.get(id).copied().unwrap_or(0);
    let (mut batches, mut rest) = (Vec::new(), components);
    while !rest.is_empty() {
        let mut total = 0;
        let fitting = rest.iter().take(MOST_IN_A_BATCH).take_while(|&id| {
            total += size(id);
            total <= FITMENTS_IN_A_BATCH
        });
        let batch;
        (batch, rest) = rest.split_at(fitting.count().max(1));
        batches.push(batch);
    }
    Ok(batches)
}
