//! From source text to canonical equations.
//!
//! ```text
//! text ─ syntax ─ resolve ─ types ─▶ typed tree ─ blast ─▶ logic ─ lower ─▶ equations
//! ```
//!
//! `check` runs the passes from `resolve` to `blast`. `index` gathers what they found out about each name.

mod blast;
pub(crate) mod check;
#[cfg(feature = "cli")]
pub(crate) mod index;
pub(crate) mod lower;
pub(crate) mod ltl;
mod reported;
mod resolve;
pub(crate) mod syntax;
mod types;
