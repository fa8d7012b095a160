//! From logic to circuits: a compiler and interpreter for finite automata.
//!
//! Load a [`Program`], pick a [`Design`], and then minimize, build, simulate or compare it.
//! The library does no input or output of its own; every error is a [`Report`].
//!
//! ```
//! use aut::{Format, Options, Program};
//!
//! let source = "operator since(hold, start) -> (z) {
//!     z(t) = exists s <= t: start(s) & forall s < r <= t: hold(r);
//! }";
//! let design = Program::parse(source, &Options::default())?.top()?;
//! assert_eq!(design.minimize()?.states(), 2);
//!
//! let network = design.build()?;
//! assert_eq!((network.gates(), network.flip_flops()), (2, 1));
//! assert!(network.emit(Format::Verilog)?.text.starts_with("module since"));
//!
//! let mut simulator = design.simulator()?;
//! assert_eq!(simulator.step(&["0", "1"])?, ["1"]);
//! assert_eq!(simulator.step(&["0", "0"])?, ["0"]);
//! # Ok::<(), aut::Report>(())
//! ```

#![warn(missing_docs, unreachable_pub)]
// The front end keeps some things only for the language server.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// From the bottom up: a module imports only those above it here. `tests/suite/layers.rs` checks that.
mod base;

mod engines;

mod ir;

mod front;

mod automata;

mod sim;

mod verify;

mod synth;

mod games;

mod draw;

mod formats;

mod driver;

mod api;

/// The way from the `aut` command to its language server. It is no part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod lsp;

pub use api::Recovered;
pub use api::{
    Acceptor, AllForms, Analysis, Assumption, Basis, Breach, BuildOptions, Check, Comparison,
    Completeness, ContactCircuit, Covered, DeadEnd, Defeat, Design, Difference, Emitted, Event,
    Finding, Format, FunctionFacts, Grounds, Highlight, Languages, Machine, MinimizeOptions,
    NetFacts, Network, Notebook, Objective, Omission, Optimum, Options, Outcome, Program, Race,
    Reading, Requirement, Rtl, Run, Satisfiability, Seekable, SignalMap, Simplified,
    SimplifyOptions, SimulateOptions, Simulated, Simulator, Solution, SolveOptions, Sought,
    Stimulus, Tested, Threshold, Uniqueness, Violation, Witness, format_source,
};
pub use api::{Hazard, Hazards, Table, TableOptions};
pub use base::diagnostic::{MessageFormat, Report};
pub use base::limit::{Effort, Limits};
pub use base::ports::Port;
pub use base::working::{Markup, Working};
pub use driver::Bound;
pub use driver::{CoefficientForm, Expansion, StripTable};
pub use driver::{OperatorCompleteness, RecoverOptions, Steering};
pub use engines::boolean::PostClass;
pub use formats::{EmitOptions, Next, Properties, ResetKind};
pub use ir::network::FlipFlopKind;
pub use synth::classical::Method;
pub use synth::classical::contacts::hanko::Triple;
pub use synth::{Aim, Encoding, Trial};
pub use verify::Proof;
