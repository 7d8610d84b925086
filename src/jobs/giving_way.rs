//! In a rush of entries, jobs leave most of the database to them. A job's own threads give way
//! already, but PostgreSQL works as hard for it as for anyone.

use std::time::{Duration, Instant};

use crate::store::{Pool, audit};

/// Changes a second. People never make so many, but a program that sends its backlog does.
const RUSH: f64 = 50.0;
const FEWEST_IN_A_RUSH: i64 = 5;
/// How many times as long as it worked a job then rests.
const REST: u32 = 9;
const LONGEST_REST: Duration = Duration::from_secs(2);

/// Runs `job`, and then keeps its place empty for a while if it ran beside a rush.
pub async fn giving_way<T>(pool: &Pool, job: impl Future<Output = T>) -> T {
    let last_change = async || audit::last_id(&mut *pool.acquire().await.ok()?).await.ok();
    let (before, start) = (last_change().await, Instant::now());
    let outcome = job.await;
    let changes = last_change()
        .await
        .zip(before)
        .map_or(0, |(now, then)| now - then);
    tokio::time::sleep(rest_after(start.elapsed(), changes)).await;
    outcome
}

fn rest_after(worked: Duration, changes: i64) -> Duration {
    match changes >= FEWEST_IN_A_RUSH && changes as f64 > RUSH * worked.as_secs_f64() {
        true => LONGEST_REST.min(REST * worked),
        false => Duration::ZERO,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_rests_only_after_a_rush_and_never_for_long() {
        let rest =
            |(worked, changes)| rest_after(Duration::from_millis(worked), changes).as_millis();
        assert_eq!(
            [(10, 2), (1000, 30), (100, 30), (1000, 300)].map(rest),
            [0, 0, 900, 2000]
        );
    }
}
