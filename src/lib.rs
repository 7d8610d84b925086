//! The library behind the `onwing` binary. It exists for the tests and benchmarks, and is no
//! stable API.

pub mod models;
