//! The table of results.

#[derive(Default)]
pub struct Report(Vec<String>);

impl Report {
    pub fn add(&mut self, work: &str, target: &str, result: &str, is_met: bool) {
        let verdict = if is_met { "met" } else { "**missed**" };
        self.push(format!("| {work} | {target} | {result} | {verdict} |"));
    }

    pub fn add_seconds(&mut self, work: &str, target: f64, seconds: f64) {
        self.add(
            work,
            &format!("{target} s"),
            &format!("{seconds:.2} s"),
            seconds <= target,
        );
    }

    /// A figure that has no target.
    pub fn note(&mut self, work: &str, result: &str) {
        self.push(format!("| {work} | | {result} | |"));
    }

    pub fn print(&self) {
        println!("\n| work | target | result | |\n| --- | --- | --- | --- |");
        self.0.iter().for_each(|row| println!("{row}"));
    }

    /// A whole run takes a quarter of an hour, so each row is also shown as it comes.
    fn push(&mut self, row: String) {
        eprintln!("{row}");
        self.0.push(row);
    }
}
