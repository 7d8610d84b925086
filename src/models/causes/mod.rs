//! Sorting free-text removal causes into categories.
//!
//! A [`Categoriser`] suggests categories from their terms and from what people have confirmed.
//! [`propose_clusters`] finds new categories among the texts that fit none, and [`rising_causes`]
//! tells a real rise from chance.

mod categoriser;
mod clusters;
mod features;
mod learner;
mod lexicon;
mod meaning;
mod names;
mod queue;
mod rising;
mod spelling;
mod subject;
mod taxonomy;
mod terms;
mod words;

pub use categoriser::{Categoriser, Example, REVIEW_THRESHOLD, Source, Suggestion};
pub use clusters::{Cluster, ClusterError, propose_clusters};
pub(crate) use meaning::{FEWEST_TRIAL_TEXTS, MeaningTrial, MeaningUse};
pub use names::{Spellings, name_key};
pub(crate) use queue::most_informative_first;
pub use rising::{CauseCounts, Rise, Share, rising_causes};
pub(crate) use subject::{group_named_in, group_of_chapter, group_of_text};
pub use taxonomy::{Category, Group, shipped_taxonomy};
pub(crate) use taxonomy::{GENERAL, LATEST_EDITION, editions};
pub(crate) use words::{gist, plain_words};
