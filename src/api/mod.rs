//! The library's public face. Everything else is private, and free to change.

mod analysis;
mod design;
mod emit;
mod machine;
mod program;
mod run;
mod simulator;
mod verdicts;

pub use analysis::{Analysis, NetFacts};
pub use design::{Design, Network};
pub use emit::{Emitted, Format};
pub use machine::{Machine, MinimizeOptions, Uniqueness};
pub use program::{Options, Program};
pub use run::Run;
pub use simulator::Simulator;
pub use verdicts::{Comparison, Finding, Outcome};
