//! Life-data analysis of any slice of a component type's records.
