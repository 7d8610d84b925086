//! Life distributions, and fitting them to censored and truncated lives.
