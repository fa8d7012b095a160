//! The library's public face. Everything else is private, and free to change.

mod design;
mod emit;
mod program;
mod run;
mod simulator;
mod verdicts;

pub use design::{Design, Machine, Network};
pub use emit::{Emitted, Format};
pub use program::{Options, Program};
pub use run::Run;
pub use simulator::Simulator;
pub use verdicts::{Comparison, Finding, Outcome};
