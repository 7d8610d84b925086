//! Repair orders and vendors.

use super::{InWords, money};
use crate::domain::quantity::{grouped, percent};
use crate::domain::words::counted;
use crate::planning::repairs::{RepairBoard, RepairFigures, VendorRecord};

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
            "{name} is slow: its repairs take {} times as long as promised, and {} of them come back on time.",
            grouped(it.mean_multiple(), 1),
            percent(figures.on_time.unwrap_or(0.0)),
        )
    });
    let early = vendor.early().filter_map(|(component, it)| {
        let shown = |life: f64| it.clock.show(life.round());
        Some(format!(
            "Units of {} from {name} are removed early: half are removed within {} of being fitted, compared with {} for units that other vendors repair.",
            component.details.name,
            shown(it.median?),
            shown(it.others_median?),
        ))
    });
    slow.into_iter().chain(early).collect()
}

impl InWords for RepairFigures {
    fn in_words(&self) -> String {
        let promise = self
            .promised_days
            .map(|it| format!(", compared with {} promised", grouped(it, 0)))
            .unwrap_or_default();
        let sentences = [
            self.turnaround_days
                .map(|it| format!("Repair turnaround (TAT): {} days{promise}.", grouped(it, 0))),
            self.against_promise.map(|it| {
                let slowest = grouped(it.multiple_at(0.9), 1);
                format!("One repair in ten takes over {slowest} times as long as promised.")
            }),
            self.no_fault_found
                .map(|it| format!("No fault found: {}.", percent(it))),
            self.mean_cost.map(|_| {
                let cost = money::amount(self.cost.amount.round(), &self.cost.currency);
                format!("Cost of {}: {cost}.", counted(self.orders, "order"))
            }),
        ];
        Vec::from_iter(sentences.into_iter().flatten()).join(" ")
    }
}
