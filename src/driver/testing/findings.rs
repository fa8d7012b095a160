//! What `test` finds.

use std::fmt;

use crate::base::diagnostic::{Report, Span};
use crate::driver::{Grounds, Run};
use crate::verify::{Inputs, Proof};

/// The results of a design's tests and properties.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Tested {
    /// In the order of the source.
    pub findings: Vec<Finding>,
    /// What they rest on.
    pub grounds: Grounds,
}

/// The result of one `test`, `assert` or `cover`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// What was checked, such as `test adder` or `assert count < 10`.
    pub subject: String,
    /// The line of the source on which it stands, or for a callee's assertion that of the call. It is 0 in a
    /// file without lines.
    pub line: usize,
    /// How it came out.
    pub outcome: Outcome,
    /// The user's name, with the calls and the loops that lead to it: `lane[i=2].full`. Without one it is
    /// called after its line.
    pub name: String,
    /// What it is.
    pub kind: Check,
    /// Where it is written, and for a callee's assertion the call that leads to it.
    pub(in crate::driver) places: (Span, Option<Span>),
    pub(super) trail: Option<Trail>,
}

impl Finding {
    /// Whether this is its name, with or without the calls and the loops.
    pub fn is_called(&self, name: &str) -> bool {
        is_called(&self.name, name)
    }
}

pub(super) fn is_called(full_name: &str, name: &str) -> bool {
    let own = full_name.rsplit('.').next().unwrap_or(full_name);
    full_name == name || own == name || own.split('[').next() == Some(name)
}

/// The kinds of things that are checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Check {
    /// A `test`.
    Test,
    /// An `assert`.
    Assertion,
    /// An `assert often`.
    Recurrence,
    /// A `cover`.
    Cover,
}

/// The bits of a finding's run.
#[derive(Clone, Debug)]
pub(super) struct Trail {
    /// After those of the ports come the first values of the latches that have none.
    pub(super) inputs: Inputs,
    /// Which of the design's checks of its kind it is.
    pub(super) place: usize,
}

/// How a check came out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// The test's run gave the expected outputs.
    Passed,
    /// The assertion holds for every admissible input.
    Proved(Proof),
    /// The test up to its first wrong output, or a run that breaks the assertion. That is a shortest one,
    /// unless it says otherwise.
    Failed(Run),
    /// A limit was reached first.
    Undecided(Report),
    /// Nothing was checked: the assumptions admit no run that gets far enough for the assertion.
    Vacuous,
    /// The cover comes true at the last tick of this run.
    Reached(Run),
    /// No admissible input makes the cover true.
    Unreachable(Proof),
}

impl Outcome {
    /// The run that shows it, if there is one.
    pub fn run(&self) -> Option<&Run> {
        match self {
            Self::Failed(run) | Self::Reached(run) => Some(run),
            _ => None,
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Passed => out.write_str("passed"),
            Self::Proved(proof) => write!(out, "proved {proof}"),
            Self::Failed(Run { loops_from: Some(first), ticks, .. }) if first == ticks => {
                write!(out, "FAILED on a run that repeats tick {first} for ever")
            }
            Self::Failed(Run { loops_from: Some(first), ticks, .. }) => {
                write!(out, "FAILED on a run that repeats ticks {first} to {ticks} for ever")
            }
            Self::Failed(Run { ticks: 0, .. }) => out.write_str("FAILED"),
            Self::Failed(run) => write!(out, "FAILED at tick {}", run.ticks),
            Self::Undecided(_) => out.write_str("undecided"),
            Self::Vacuous => out.write_str("NOT checked"),
            Self::Reached(run) => write!(out, "reached at tick {}", run.ticks),
            Self::Unreachable(proof) => write!(out, "UNREACHABLE, as is proved {proof}"),
        }?;
        match self.run() {
            Some(run) if run.may_be_shorter => out.write_str("; a shorter run may exist"),
            _ => Ok(()),
        }
    }
}
