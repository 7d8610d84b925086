//! Life-data analysis as its users meet it: `fit`, `series`, the Analysis tab and split plans.

mod causes;
mod contest;
mod fit;
mod networks;
mod pages;
mod series;
mod split;
