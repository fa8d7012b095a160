//! A second implementation of the logic, which shares nothing with the compiler: its own formulas,
//! a generator of them, and an evaluator that follows the definition of each construct. Only `routes`
//! calls the compiler.

mod evaluate;
mod formula;
mod generate;
mod routes;

pub use evaluate::outputs;
pub use generate::{Flavour, design};
pub use routes::check;
