//! The life-curve networks, and the contest between them and the distributions.

mod contest;
mod curves;
mod forecast;
mod papers;
mod support;
