//! Life-data analysis as its users meet it: `fit`, `series`, the Analysis tab and split plans.

#[path = "../support/mod.rs"]
mod support;

mod fit;
mod pages;
mod series;
mod split;
