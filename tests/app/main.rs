//! The product as its users meet it: the binary, a real PostgreSQL, and HTTP.

#[path = "../support/mod.rs"]
mod support;

mod demo;
