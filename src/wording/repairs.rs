//! Repair orders and vendors.

use super::InWords;
use crate::domain::quantity::{grouped, percent};
use crate::domain::words::counted;
use crate::planning::repairs::{RepairBoard, VendorRecord};

impl InWords for RepairBoard<'_> {
    fn in_words(&self) -> String {
        let open = match (self.open.len(), self.late().len()) {
            (0, _) => "No repair order is open.".into(),
            (open, 0) => format!("{} open, and none late.", counted(open, "repair order")),
            (open, late) => format!("{} open, {late} late.", counted(open, "repair order")),
        };
        match self.waiting.len() {
            0 => open,
            waiting => format!("{open} {} waiting to be sent.", counted(waiting, "unit")),
        }
    }
}

/// What is wrong with a vendor, beyond chance.
pub fn findings(vendor: &VendorRecord) -> Vec<String> {
    let (name, figures) = (vendor.name, &vendor.figures);
    let pace = figures.against_promise.filter(|_| vendor.is_slow());
    let slow = pace.map(|it| {
        format!(
            "{name} is slow: its repairs take {} times as long as promised, and {} are back on time.",
            grouped(it.mean_multiple(), 1),
            percent(figures.on_time.unwrap_or(0.0)),
        )
    });
    let early = vendor.early().filter_map(|(component, it)| {
        let shown = |life: f64| it.clock.show(life.round());
        Some(format!(
            "Units of {} from {name} come off early: half are off after {}, against {} from other vendors.",
            component.details.name,
            shown(it.median?),
            shown(it.others_median?),
        ))
    });
    slow.into_iter().chain(early).collect()
}

/// "Half of its repairs take up to 1.1 times as long as promised, and nine in ten up to 1.6 times."
pub fn spread(vendor: &VendorRecord) -> Option<String> {
    let pace = vendor.figures.against_promise?;
    let [median, slowest] = [0.5, 0.9].map(|it| grouped(pace.multiple_at(it), 1));
    Some(format!(
        "Half of its repairs take up to {median} times as long as promised, and nine in ten up to {slowest} times."
    ))
}
