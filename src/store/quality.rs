//! Records that look wrong.
