//! Names that differ only in case or a final full stop, and so name one thing.

use std::cmp::Reverse;
use std::collections::HashMap;

/// What all the spellings of a name have in common.
pub fn name_key(name: &str) -> String {
    name.trim().trim_end_matches(['.', ' ']).to_lowercase()
}

/// The commonest spelling of each name.
pub struct Spellings(HashMap<String, String>);

impl Spellings {
    /// From names, each with the number of uses that it stands for. Their order does not matter.
    pub fn new<'a>(names: impl IntoIterator<Item = (&'a str, u32)>) -> Self {
        let mut uses = HashMap::<&str, u64>::new();
        for (name, count) in names {
            *uses.entry(name).or_default() += u64::from(count);
        }
        // A tie goes to the spelling with no full stop, and then to lower case.
        let mut rarest_first = Vec::from_iter(uses);
        rarest_first.sort_unstable_by_key(|&(name, uses)| (uses, Reverse(name.len()), name));
        let keyed = rarest_first.into_iter();
        Self(
            keyed
                .map(|(name, _)| (name_key(name), name.to_owned()))
                .collect(),
        )
    }

    pub fn commonest<'a>(&'a self, name: &'a str) -> &'a str {
        self.0.get(&name_key(name)).map_or(name, String::as_str)
    }

    /// Rewrites each name in its commonest spelling.
    pub fn unify<'a>(names: impl IntoIterator<Item = (&'a mut String, u32)>) {
        let names = Vec::from_iter(names);
        let spellings = Self::new(names.iter().map(|(name, count)| (name.as_str(), *count)));
        for (name, _) in names {
            *name = spellings.commonest(name).to_owned();
        }
    }
}
