//! Runs, and the objects of `sim`, `test` and `equiv`.

use serde::Serialize;
use serde_json::Value;

use super::Named;

/// For each port, its value at each tick.
pub(crate) type Rows = Named<Vec<Value>>;

pub(crate) fn rows(ports: &[(String, Vec<String>)]) -> Rows {
    let row = |(name, values): &(String, Vec<String>)| {
        (name.clone(), values.iter().map(|text| super::value(text)).collect())
    };
    Named(ports.iter().map(row).collect())
}

/// What follows `failures`, `design`, `ticks`, `outputs` and `inputs`, which `listing` prints.
#[derive(Serialize)]
pub(crate) struct Simulated<'a> {
    pub(crate) unspecified_from: Option<u64>,
    pub(crate) failure: Option<Failure<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) covers: Vec<Cover<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) checksum: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) output: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) stopped_runs: Option<u64>,
}

#[derive(Serialize)]
pub(crate) struct Failure<'a> {
    run: u64,
    tick: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    time: Option<&'a str>,
    message: &'a str,
    name: &'a str,
    kind: &'static str,
}

impl<'a> From<&'a aut::Violation> for Failure<'a> {
    fn from(own: &'a aut::Violation) -> Self {
        let (run, tick, time) = (own.run, own.tick, own.time.as_deref());
        let kind = if own.is_output { "output" } else { "assert" };
        Self { run, tick, time, message: &own.message, name: &own.name, kind }
    }
}

#[derive(Serialize)]
pub(crate) struct Cover<'a> {
    name: &'a str,
    reached: bool,
    run: Option<u64>,
    tick: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    time: Option<&'a str>,
}

impl<'a> From<&'a aut::Covered> for Cover<'a> {
    fn from(own: &'a aut::Covered) -> Self {
        let (run, tick, time) = (own.run, own.tick, own.time.as_deref());
        Self { name: &own.name, reached: tick.is_some(), run, tick, time }
    }
}

#[derive(Default, Serialize)]
pub(crate) struct Tested {
    pub(crate) ok: bool,
    pub(crate) passed: usize,
    pub(crate) failed: usize,
    pub(crate) undecided: usize,
    pub(crate) vacuous: usize,
    pub(crate) results: Vec<Finding>,
    pub(crate) properties: Vec<Property>,
}

#[derive(Serialize)]
pub(crate) struct Property {
    pub(crate) name: String,
    pub(crate) design: String,
    pub(crate) kind: &'static str,
    pub(crate) status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) tick: Option<usize>,
}

#[derive(Serialize)]
pub(crate) struct Finding {
    pub(crate) design: String,
    pub(crate) subject: String,
    pub(crate) line: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) run: Option<Run>,
    pub(crate) result: &'static str,
}

#[derive(Serialize)]
pub(crate) struct Equivalence {
    pub(crate) equivalent: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) proof: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) counterexample: Option<Run>,
}

/// Two acceptors that differ.
#[derive(Serialize)]
pub(crate) struct Difference {
    #[serde(flatten)]
    pub(crate) verdict: Equivalence,
    pub(crate) word: String,
    pub(crate) accepted_by: &'static str,
}

#[derive(Serialize)]
pub(crate) struct Words<'a> {
    pub(crate) design: &'a str,
    pub(crate) words: Vec<Word>,
}

#[derive(Serialize)]
pub(crate) struct Word {
    pub(crate) word: String,
    pub(crate) accepted: bool,
}

#[derive(Serialize)]
pub(crate) struct Run {
    pub(crate) ticks: usize,
    pub(crate) inputs: Rows,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) expected: Option<Rows>,
    pub(crate) outputs: Rows,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) may_be_shorter: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) loops_from: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) set_at_start: Vec<String>,
}

impl Run {
    /// With two sets of outputs.
    pub(crate) fn compared(run: &aut::Run) -> Self {
        Self { expected: Some(rows(&run.expected)), ..Self::alone(run) }
    }

    pub(crate) fn alone(run: &aut::Run) -> Self {
        Self {
            ticks: run.ticks,
            inputs: rows(&run.inputs),
            expected: None,
            outputs: rows(&run.outputs),
            may_be_shorter: run.may_be_shorter,
            loops_from: run.loops_from,
            set_at_start: run.set_at_start.clone(),
        }
    }
}
