//! Uploads, and the history of imports.
