//! Which method runs when, and on what budget: all that lies between the public face and the
//! algorithms. Types that are plain data are defined here, and `api` exports them as they are.

mod acceptor;
mod analysis;
mod basis;
mod board;
mod build;
mod contacts;
mod derived;
mod design;
#[cfg(feature = "cli")]
pub(crate) mod editor;
mod elements;
mod emit;
mod flatten;
mod format;
mod function;
mod grounds;
mod hazards;
mod minimize;
mod moore;
mod notebook;
mod objective;
mod picture;
mod program;
mod recover;
mod report;
mod rtl;
mod run;
mod simplify;
mod simulate;
mod solve;
mod studies;
mod table;
mod testing;
#[cfg(test)]
mod tests;
mod threshold;
mod used;
mod verdicts;
mod wires;
mod words;

pub use acceptor::Satisfiability;
pub use analysis::{Analysis, NetFacts};
pub use basis::Basis;
pub use build::{Bound, BuildOptions, Race};
pub use elements::{OperatorCompleteness, Steering};
pub use format::{Emitted, Format};
pub use function::{Completeness, FunctionFacts, Witness};
pub use grounds::{Assumption, Breach, DeadEnd, Grounds, Omission};
pub use hazards::{Hazard, Hazards};
pub use minimize::{MinimizeOptions, Uniqueness};
pub use notebook::Highlight;
pub use objective::{Objective, Optimum};
pub use program::Options;
pub use recover::RecoverOptions;
pub use rtl::Rtl;
pub use run::Run;
pub use simplify::{AllForms, SimplifyOptions};
pub use simulate::{Covered, Event, SimulateOptions, Simulated, Stimulus, Violation};
pub use solve::{Defeat, Requirement, SolveOptions, Sought};
pub use studies::{CoefficientForm, Expansion, StripTable};
pub use table::{Table, TableOptions};
pub use testing::{Check, Finding, Outcome, Tested};
pub use threshold::Threshold;
pub use verdicts::Comparison;
pub use words::{Difference, Languages, Reading};

pub(crate) use acceptor::Dfa;
pub(crate) use build::Built;
pub(crate) use contacts::RelayCircuit;
pub(crate) use design::Design;
pub(crate) use minimize::Minimized;
pub(crate) use notebook::{Notebook, format_source};
pub(crate) use program::Loaded;
pub(crate) use simplify::TwoLevel;
pub(crate) use solve::Solved;
