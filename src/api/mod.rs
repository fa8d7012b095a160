//! The library's public face. Everything else is private, and free to change.

mod analysis;
mod basis;
mod build;
mod design;
mod emit;
mod function;
mod machine;
mod network;
mod objective;
mod program;
mod run;
mod simplify;
mod simulator;
mod verdicts;
mod wires;

pub use analysis::{Analysis, NetFacts};
pub use basis::Basis;
pub use build::BuildOptions;
pub use design::Design;
pub use emit::{Emitted, Format};
pub use function::{Completeness, FunctionFacts, Witness};
pub use machine::{Machine, MinimizeOptions, Uniqueness};
pub use network::Network;
pub use objective::{Objective, Optimum};
pub use program::{Options, Program};
pub use run::Run;
pub use simplify::{AllForms, Simplified, SimplifyOptions};
pub use simulator::Simulator;
pub use verdicts::{Comparison, Finding, Outcome};
