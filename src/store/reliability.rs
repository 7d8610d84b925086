//! The counts behind the reliability report.
