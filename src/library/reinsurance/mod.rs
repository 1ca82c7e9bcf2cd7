//! Layers, programmes and the claims that pass through them.

pub mod sizes;
