//! SROIQ(D) with keys and DL-safe rules, for minerva-rs. `docs/calculus.md` states the calculus.
//!
//! Each stage uses only those before it:
//!
//! ```text
//! Ontology ─► normal ─► saturation ─► tableau ─► classify
//! ```
//!
//! This crate is a part of minerva-rs, and not a stable interface.

pub mod budget;
pub mod classify;
pub mod ids;
pub mod normal;
pub mod order;
pub mod saturation;
pub mod tableau;
