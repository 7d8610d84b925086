//! Every test that is not a unit test, in one binary, so that the crate is linked once.

mod advice;
mod analysis;
mod app;
mod assemblies;
mod browser;
mod causes;
mod causes_model;
mod fleets;
mod imports;
mod layers;
mod life;
mod limits;
mod neural;
mod operations;
mod planning;
mod product;
mod reliability;
mod series;
mod snapshots;
mod supply;
mod support;
mod unattended;
mod wear;
