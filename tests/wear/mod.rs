//! Readings of wear: how they come in, and what they do to dates and forecasts.

mod accuracy;
mod entering;
mod regional;

const TODAY: &str = "2026-12-24";
