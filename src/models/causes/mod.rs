//! Sorting free-text removal causes into categories.
