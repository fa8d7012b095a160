//! Decision diagrams: binary ones for conditions, multi-terminal ones for transitions.
//!
//! Both kinds test variables by *level*, the lowest level first. What a level stands for is the
//! owner's business; [`interleaved_order`] picks a good assignment.

mod bdd;
mod forest;
mod order;
mod refine;

pub(crate) use bdd::{Bdd, Bdds};
pub(crate) use forest::{Branch, Edge, Forest, Reduced, Renumbering};
pub(crate) use order::interleaved_order;
pub(crate) use refine::{Parents, quotient, refinement_rounds};

/// The place of a variable in the order of a diagram.
pub(crate) type Level = u32;

/// The level of a leaf, below every variable.
pub(crate) const BOTTOM: Level = Level::MAX;
