//! A design with one output bit, taken as a set of words.

use std::sync::Arc;

use super::run::rows;
use super::{Built, Design, Emitted, Format, Minimized, Run};
use crate::automata::analyze::Traces;
use crate::automata::explain::{
    MOST_ROWS, MOST_STATES, StateTable, dfa_table, subset_construction,
};
use crate::base::diagnostic::{Code, Diagnostic, Report};
use crate::base::limit::{Bounded, Limits};
use crate::base::ports::{Type, specified};
use crate::base::support::counted;
use crate::base::working::Working;
use crate::draw::{self, Diagram, DiagramState};
use crate::engines::diagram::Bdd;
use crate::formats::{aut, dot, hoa};
use crate::ir::logic::{self, Body};
use crate::ir::machine;
use crate::ir::machine::nfa::{Letter, Nfa, State};
use crate::ir::network::Wire;

/// The most letters, and the most states as written, of an acceptor whose working is shown.
const MOST_COLUMNS: usize = 64;
const MOST_WRITTEN: usize = 512;

/// The least complete DFA of a design, beside its least machine.
#[derive(Clone, Debug)]
pub(crate) struct Dfa {
    /// The machine that `acceptor` speaks of, unless it is the least one.
    completed: Option<Arc<machine::Machine>>,
    pub(crate) acceptor: machine::Acceptor,
    pub(crate) is_partial: bool,
}

/// On which traces the one output of a design is 1 at the last tick. A trace is never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Satisfiability {
    /// Whether the design specifies a 1 on some trace.
    pub can_hold: bool,
    /// Whether it specifies a 0 on some trace.
    pub can_fail: bool,
    /// Whether it leaves anything unspecified.
    pub is_partial: bool,
}

impl Design {
    /// If it is an acceptor: that as it is written, and its deterministic form.
    pub(crate) fn as_acceptor(&self) -> Option<(&Nfa, &machine::Machine)> {
        match self.checked() {
            logic::Design { acceptor: Some(nfa), body: Body::Table(table), .. } => {
                Some((&**nfa, table))
            }
            _ => None,
        }
    }

    pub(crate) fn takes_empty_word(&self) -> bool {
        self.as_acceptor().is_some_and(|(nfa, _)| nfa.takes_empty_word())
    }

    /// For an acceptor: the steps to its DFA, and those from there to the least one.
    pub(crate) fn explain_acceptor(&self) -> Option<[Working; 2]> {
        let (nfa, _) = self.as_acceptor()?;
        let small = self.limits().at_most(MOST_STATES, usize::MAX);
        let subsets = (nfa.states.len() <= MOST_WRITTEN).then(|| nfa.determinized(&small).ok());
        let mut refusal = Working::default();
        match (columns(nfa), subsets.flatten()) {
            (Some(letters), Some(subsets)) => return Some(subset_construction(nfa, &subsets, &letters)),
            _ => refusal.line(format!(
                "The steps are shown for at most {MOST_COLUMNS} letters, {MOST_WRITTEN} states and {MOST_STATES} subsets, and this has more."
            )),
        };
        Some([refusal, Working::default()])
    }

    /// For an acceptor of a few letters and subsets: its DFA, entry by entry and as a textbook lays it out.
    pub(super) fn dfa_table(&self) -> Option<(StateTable, Working)> {
        let (nfa, _) = self.as_acceptor()?;
        let letters = columns(nfa)?;
        let subsets = nfa.determinized(&self.limits().at_most(MOST_ROWS, usize::MAX)).ok()?;
        let table = StateTable::of(&subsets.machine, true)?.accepting(&subsets.accept);
        Some((table, dfa_table(nfa, &subsets, &letters)))
    }

    pub(super) fn acceptor_diagram(&self, nfa: &Nfa) -> Result<String, Report> {
        self.drawn((nfa.states.len() <= draw::MOST_PIECES / 20).then(String::new))?;
        let arcs = aut::labelled_arcs(nfa, self.limits());
        let arcs = arcs.map_err(|limit| self.over_limit("drawing", limit))?;
        let states = nfa.states.iter().zip(arcs).map(|(state, arcs)| DiagramState {
            name: state.name.clone(),
            output: None,
            accepts: state.accepts,
            is_initial: state.is_initial,
            arcs,
        });
        self.drawn(Diagram { title: self.name().to_owned(), states: states.collect() }.svg())
    }

    fn has_one_output_bit(&self) -> bool {
        matches!(self.outputs(), [port] if matches!(port.kind, Type::Bit | Type::Word(1)))
    }

    pub(crate) fn acceptor(&self) -> Result<(Minimized, Dfa), Report> {
        if !self.has_one_output_bit() {
            let found = match self.outputs() {
                [port] => format!("its output `{}` is a `{}`", port.name, port.kind),
                ports => format!("it has {}", counted(ports.len(), "output")),
            };
            return Err(Report::usage(
                format!("an acceptor of `{}` needs one output bit, but {found}", self.name()),
                Some(
                    "pick a single bit with `--wires NAME`, or with an operator that calls the design",
                ),
            ));
        }
        let (least, limits) = (self.minimize()?, self.limits());
        let stopped = |limit| self.over_limit("the acceptor of", limit);
        let given = least.as_specified();
        let is_total = least.least.working.is_none()
            && given.rows().all(|row| row.cares == [Bdd::TRUE] && row.continues == Bdd::TRUE);
        let completed = (!is_total).then(|| given.rejecting_where_open(limits));
        let completed = completed.transpose().map_err(stopped)?.map(Arc::new);
        let acceptor = machine::Acceptor::of(
            completed.as_deref().unwrap_or(given),
            self.takes_empty_word(),
            limits,
        )
        .map_err(stopped)?;
        let is_partial = given.is_partial(limits).map_err(stopped)?;
        Ok((least, Dfa { completed, acceptor, is_partial }))
    }
}

impl Dfa {
    pub(crate) const FORMATS: &[Format] = &[Format::Aut, Format::Dot, Format::Hoa, Format::Svg];

    pub(crate) fn emit(&self, least: &Minimized, format: Format) -> Result<Emitted, Report> {
        let (design, dfa, limits) = (&least.design, &self.acceptor, least.design.limits());
        let machine = self.completed.as_deref().unwrap_or(least.as_specified());
        let stopped = |limit| design.over_limit("writing the acceptor of", limit);
        let source = design.as_acceptor().filter(|(nfa, _)| nfa.letters().is_some());
        let listed = || Nfa::least(machine, dfa, source, design.checked().span, limits);
        let text = match format {
            Format::Aut if source.is_some() => {
                listed().map(|it| aut::write_dfa(&it, &it.letters().unwrap_or_default()))
            }
            Format::Aut => aut::write_acceptor(machine, dfa, limits),
            Format::Dot => match source.map(|_| listed()).transpose().map_err(stopped)? {
                Some(listed) if dot::reads_back(&listed) => dot::write_nfa(&listed, limits),
                _ => dot::write_acceptor(machine, dfa, limits),
            },
            Format::Hoa => hoa::write(machine, dfa, limits),
            Format::Svg => Ok(design.acceptor_diagram(&listed().map_err(stopped)?)?),
            _ => return Err(format.refused("an acceptor", Self::FORMATS)),
        };
        let mut emitted = Emitted::of(text.map_err(stopped)?);
        if format == Format::Aut && source.is_none() && design.takes_empty_word() {
            let message = "a `machine` cannot say that the empty word is accepted";
            let warning = Diagnostic::new(Code::Skipped, message);
            emitted.warnings = warning.hint("DOT and HOA keep it").into();
        }
        Ok(emitted)
    }
}

/// Makes an acceptor of a `machine` that stands for a DFA, given whether each of its states accepts.
pub(super) fn mark_accepting(
    design: &mut logic::Design,
    accepting: &[bool],
    limits: &Limits,
) -> Bounded<()> {
    let Body::Table(table) = &design.body else { return Ok(()) };
    let has_one_bit = design.interface.outputs.width() == 1;
    if has_one_bit && table.states() == accepting.len() {
        let state = |(number, &accepts)| State {
            accepts,
            ..State::plain(table.state_name(number), design.span)
        };
        let states = accepting.iter().enumerate().map(state).collect();
        let dfa = Nfa::over(table, states, limits, |state, bdds| {
            Ok(table.arcs(state, bdds)?.into_iter().map(|(next, guard)| (guard, next)).collect())
        });
        design.acceptor = Some(Arc::new(dfa?));
    }
    Ok(())
}

/// The columns of an acceptor's tables: its letters, or all the values of a few inputs.
fn columns(nfa: &Nfa) -> Option<Vec<Letter>> {
    let (inputs, width) = (&nfa.interface.inputs, nfa.interface.inputs.width());
    let letter = |value: usize| {
        let bits = Vec::from_iter((0..width).rev().map(|bit| value >> bit & 1 == 1));
        let values = inputs.iter().zip(inputs.show(&specified(&bits)));
        let text = Vec::from_iter(values.map(|(port, value)| format!("{}={value}", port.name)));
        Letter { text: text.join(" "), bits }
    };
    let has_all_codes = inputs.iter().all(|port| !matches!(port.kind, Type::Letter(_)));
    let is_narrow = has_all_codes && width <= MOST_COLUMNS.ilog2() as usize;
    let letters =
        nfa.letters().or_else(|| is_narrow.then(|| (0..1 << width).map(letter).collect()));
    letters.filter(|letters| letters.len() <= MOST_COLUMNS)
}

impl Minimized {
    /// A machine that leaves open just what the design does. The least one may have filled that in.
    pub(super) fn as_specified(&self) -> &machine::Machine {
        self.least.working.as_ref().map_or(&self.least.machine, |working| &working.given)
    }

    fn traces(&self) -> Result<Option<Traces<'_>>, Report> {
        let design = &self.design;
        let traces = design
            .has_one_output_bit()
            .then(|| Traces::search(self.as_specified(), design.limits()));
        traces.transpose().map_err(|limit| design.over_limit("the traces of", limit))
    }

    pub(crate) fn satisfiability(&self) -> Result<Option<Satisfiability>, Report> {
        if !self.design.checked().has_memory {
            return Ok(None);
        }
        let Some(traces) = self.traces()? else { return Ok(None) };
        let is_partial = self
            .as_specified()
            .is_partial(self.design.limits())
            .map_err(|limit| self.design.over_limit("the traces of", limit))?;
        let [can_hold, can_fail] = [true, false].map(|output| traces.can_give(output));
        Ok(Some(Satisfiability { can_hold, can_fail, is_partial }))
    }

    pub(crate) fn shortest_trace(&self, output: bool) -> Result<Option<Run>, Report> {
        let machine = self.as_specified();
        Ok(self.traces()?.and_then(|traces| traces.shortest(output)).map(|word| Run {
            outputs: rows(&machine.interface.outputs, machine.run(0, &word)),
            ..Run::of_inputs(&machine.interface.inputs, &word)
        }))
    }
}

impl Built {
    pub(crate) fn satisfiability(&self) -> Option<Satisfiability> {
        let design = self.design.checked();
        let (Body::Module(module), [Wire::Constant(value)]) =
            (&design.body, &self.network.outputs[..])
        else {
            return None;
        };
        let is_total = module.assumptions.is_empty()
            && module.choice.is_none()
            && module.instances.is_empty()
            && module.outputs.iter().all(|output| output.open.is_none());
        (is_total && design.has_memory && self.design.has_one_output_bit() && self.proof.is_some())
            .then_some(Satisfiability { can_hold: *value, can_fail: !value, is_partial: false })
    }
}
