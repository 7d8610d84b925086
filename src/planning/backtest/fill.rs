//! The fair test of stock, since more always holds more often: how much each method needs to fill the same
//! share of the units demanded.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::models::demand::Pmf;

/// In percent.
pub const FILLS: [u8; 3] = [80, 90, 95];
pub const HEADLINE_FILL: u8 = 90;

/// By component type, the stock of all its cases together.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct StockForFill(pub BTreeMap<String, usize>);

/// Raises one service level for all `cases`, each a component type, a forecast and the actual count, until
/// each fill is reached. One that no level reaches is left out.
pub fn stock_for_fills(cases: &[(&str, Pmf, usize)]) -> BTreeMap<u8, StockForFill> {
    let mut units = Vec::new();
    for (name, forecast, actual) in cases {
        let each = forecast.above().take_while(|&it| it > 0.0).enumerate();
        units.extend(each.map(|(held, chance_of_need)| (chance_of_need, *name, held < *actual)));
    }
    units.sort_by(|a, b| b.0.total_cmp(&a.0));
    let demanded: usize = cases.iter().map(|it| it.2).sum();
    let (mut stock, mut filled, mut found) = (BTreeMap::<&str, usize>::new(), 0, BTreeMap::new());
    // A level takes all the units that are equally likely to be needed, or none of them.
    for level in units.chunk_by(|a, b| a.0 == b.0).filter(|_| demanded > 0) {
        for &(_, name, is_used) in level {
            *stock.entry(name).or_default() += 1;
            filled += usize::from(is_used);
        }
        for fill in FILLS
            .into_iter()
            .filter(|&it| 100 * filled >= usize::from(it) * demanded)
        {
            found.entry(fill).or_insert_with(|| {
                StockForFill(
                    stock
                        .iter()
                        .map(|(name, units)| (name.to_string(), *units))
                        .collect(),
                )
            });
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stock_rises_with_the_level_until_the_share_is_filled() {
        // In order of the chance of need: a, b, a, b, a. The second of b is not used.
        let cases = [
            ("a", Pmf(vec![0.1, 0.4, 0.4, 0.1]), 3),
            ("b", Pmf(vec![0.3, 0.4, 0.3]), 1),
            ("c", Pmf(vec![1.0]), 1),
        ];
        let found = stock_for_fills(&cases);
        assert_eq!(Vec::from_iter(found.keys()), [&80]);
        assert_eq!(Vec::from_iter(found[&80].0.values()), [&3, &2]);
    }
}
