//! Names on record that may be one thing. A person decides, so this is looser than the keys.

use std::collections::HashMap;

use super::as_seen;
use crate::domain::catalogue::ListedKind;

/// Pairs of places in `names`: one that may be another spelling, and the one to keep. That is the
/// earliest, unless it has characters that cannot be typed.
pub fn likely_twins(kind: ListedKind, names: &[&str]) -> Vec<(usize, usize)> {
    let mut order = Vec::from_iter(0..names.len());
    order.sort_by_cached_key(|&at| as_seen(names[at]) != names[at]);
    let (mut earlier, mut twins) = (HashMap::<_, Vec<(usize, String)>>::new(), Vec::new());
    for at in order {
        let key = kind.key(names[at]);
        let alike = earlier.entry(outline(kind, &key)).or_default();
        // 112 may be 1-12, but 11-2 is not.
        let may_be = |other: &str| {
            kind != ListedKind::Aircraft || !(key.contains('-') && other.contains('-'))
        };
        let same = alike.iter().find(|(_, other)| *other == key);
        let twin = same.or_else(|| alike.iter().find(|(_, other)| may_be(other)));
        twins.extend(twin.map(|(kept, _)| (at, *kept)));
        alike.push((at, key));
    }
    twins
}

fn outline(kind: ListedKind, key: &str) -> String {
    let word = match kind {
        ListedKind::Position => return key.to_owned(),
        ListedKind::Component => key.strip_suffix('s').unwrap_or(key).replace("tyre", "tire"),
        _ => key.to_owned(),
    };
    match word.replace(|it: char| !it.is_alphanumeric(), "") {
        outline if outline.is_empty() => key.to_owned(),
        outline => outline,
    }
}
