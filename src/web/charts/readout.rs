//! A chart's values in words, which a script shows one at a time.

use super::Axis;

/// Of one series on a continuous axis.
const MOST_POINTS: usize = 25;

#[derive(Default)]
pub struct Readouts(Vec<Readout>);

pub struct Readout {
    /// In percent of the plot. One for a whole category has no height.
    pub across: f64,
    pub down: Option<f64>,
    pub text: String,
}

impl Readouts {
    /// Each of `ranges` is an x with a low and a high y, which are equal for a point.
    pub fn add(
        &mut self,
        label: &str,
        [x, y]: [&Axis; 2],
        ranges: impl IntoIterator<Item = (f64, f64, f64)>,
    ) {
        let is_shown = |it: &(f64, f64, f64)| {
            !label.is_empty()
                && (0.0..=100.0).contains(&x.percent(it.0))
                && (it.1 + it.2).is_finite()
        };
        let ranges = Vec::from_iter(ranges.into_iter().filter(is_shown));
        let every = match x.has_categories() {
            true => 1,
            false => ranges.len().div_ceil(MOST_POINTS).max(1),
        };
        for (at, low, high) in ranges.into_iter().step_by(every) {
            let value = match low == high {
                true => y.say(low),
                false => format!("{} to {}", y.say(low.min(high)), y.say(low.max(high))),
            };
            let across = tenths(x.percent(at));
            if !x.has_categories() {
                let down = Some(tenths(100.0 - y.percent(high).clamp(0.0, 100.0)));
                let text = format!("{label}. {}: {}. {}: {value}.", x.label, x.say(at), y.label);
                self.0.push(Readout { across, down, text });
            } else if let Some(known) = self.0.iter_mut().find(|it| it.across == across) {
                known.text += &format!(" {label}: {value}.");
            } else {
                let (down, text) = (None, format!("{}. {label}: {value}.", x.say(at)));
                self.0.push(Readout { across, down, text });
            }
        }
    }

    pub fn in_order(&self) -> Vec<&Readout> {
        let mut all = Vec::from_iter(&self.0);
        all.sort_by(|a, b| a.across.total_cmp(&b.across));
        all
    }
}

fn tenths(percent: f64) -> f64 {
    (10.0 * percent).round() / 10.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_month_says_all_its_series_and_a_point_says_both_its_axes() {
        let months = [("Dec", "2026"), ("Jan", "2027"), ("Feb", "")];
        let x = Axis::categories(months.map(|(month, year)| (month.into(), year.into())));
        let y = Axis::counts("Removals", [20.0]);
        let mut readouts = Readouts::default();
        readouts.add("Expected", [&x, &y], [(2.0, 11.26, 11.26)]);
        readouts.add("Range", [&x, &y], [(2.0, 7.0, 15.0)]);
        readouts.add(
            "Failures",
            [&y, &Axis::share("Failed")],
            [(5.0, 0.25, 0.25)],
        );
        let texts = Vec::from_iter(readouts.in_order().iter().map(|it| &it.text));
        assert_eq!(
            texts,
            [
                "Failures. Removals: 5. Failed: 25%.",
                "Feb 2027. Expected: 11.3. Range: 7 to 15."
            ]
        );
    }
}
