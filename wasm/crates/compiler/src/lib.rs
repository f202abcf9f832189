//! The driver: one request in, every target and the metadata out.
