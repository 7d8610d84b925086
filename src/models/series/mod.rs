//! One-step-ahead forecasts of a series.
