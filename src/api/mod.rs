//! The library's public face. Everything else is private, and free to change.

mod analysis;
mod basis;
mod build;
mod design;
mod emit;
mod function;
mod machine;
mod network;
mod notebook;
mod objective;
mod picture;
mod program;
mod report;
mod run;
mod simplify;
mod simulate;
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
pub use notebook::{Highlight, Notebook, format_source};
pub use objective::{Objective, Optimum};
pub use program::{Options, Program};
pub use run::Run;
pub use simplify::{AllForms, Simplified, SimplifyOptions};
pub use simulate::{SimulateOptions, Simulated, Stimulus, Violation};
pub use simulator::Simulator;
pub use verdicts::{Comparison, Finding, Outcome};
