//! The least machine of a design.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::table::EARLY;
use super::{Design, Run};
use crate::automata::explain::{self, StateTable};
use crate::automata::explore;
use crate::automata::minimize::{self, Least};
use crate::base::diagnostic::Report;
use crate::base::limit::{Bounded, Limit};
use crate::base::portfolio::{Attempt, Budget};
use crate::base::support::counted;
use crate::base::working::Working;
use crate::formats;
use crate::front::lower::Goal;
use crate::ir::logic::{Body, Form};
use crate::ir::machine;
use crate::verify;

/// For the working that is shown,
const EXPLAINED: Budget = Budget { states: explain::MOST_STATES, nodes: 1 << 20 };
/// and for finding out whether a design that speaks of other ticks needs memory.
pub(super) const MEMORYLESS: Budget = Budget { states: 1 << 12, nodes: 1 << 20 };

/// The most entries of a state table within the working.
const MOST_ENTRIES: usize = 256;

/// Settings for [`Design::minimize_with`](crate::Design::minimize_with).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MinimizeOptions {
    /// Whether to cover the states of a table that its initial state does not reach.
    pub all_states: bool,
}

/// A design with its least machine.
#[derive(Clone)]
pub(crate) struct Minimized {
    pub(crate) design: Design,
    pub(crate) least: Arc<Least>,
    pub(super) options: MinimizeOptions,
}

/// Whether example runs determine their least machine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Uniqueness {
    /// Every least machine that gives the runs behaves like this one, on all inputs.
    Unique,
    /// Two least machines give the runs, and answer this input differently.
    Ambiguous(Run),
    /// A limit was reached first.
    Unknown,
}

impl Design {
    pub(crate) fn minimize(&self) -> Result<Minimized, Report> {
        self.minimize_with(&MinimizeOptions::default())
    }

    pub(crate) fn minimize_with(&self, options: &MinimizeOptions) -> Result<Minimized, Report> {
        let stopped = |limit| self.over_limit("the machine of", limit);
        let least = match self.listed_states(options)? {
            Some(table) => minimize::least(table, self.limits()),
            None => {
                let reduced =
                    explore::reduced_machine(&self.equations(Goal::Machine)?, self.limits())
                        .map_err(|overflow| self.overflowed(overflow))?;
                minimize::least_of_reduced(reduced, self.limits())
            }
        };
        let (method, limits) = ("least closed cover", self.limits());
        let least = least
            .inspect_err(|&limit| {
                Attempt::<(), _>::stopped((), limit, limits).log("minimize", method)
            })
            .map_err(stopped)?;
        let states = counted(least.machine.states(), "state");
        log::info!(
            "minimize: {method}: done with {states}, and at least {} needed",
            least.lower_bound
        );
        Ok(Minimized { design: self.clone(), least: Arc::new(least), options: options.clone() })
    }

    pub(crate) fn unreachable_states(&self) -> Vec<String> {
        let (Body::Table(table), Form::Machine) = (&self.checked().body, self.checked().form)
        else {
            return Vec::new();
        };
        table.unreached().into_iter().map(|state| table.state_name(state)).collect()
    }

    /// The states to minimize, if the design lists them.
    fn listed_states(&self, options: &MinimizeOptions) -> Result<Option<machine::Machine>, Report> {
        match &self.checked().body {
            Body::Table(table) => {
                let table = options.kept(table);
                self.limits()
                    .admit(Limit::States, table.states())
                    .map_err(|it| self.over_limit("the machine of", it))?;
                Ok(Some(table))
            }
            _ if options.all_states => Err(Report::usage(
                format!(
                    "`{}` is no state table, so it has no unreachable states to keep",
                    self.name()
                ),
                None,
            )),
            _ => Ok(None),
        }
    }

    /// The states of the canonical equations, if they are few.
    fn descent(&self, working: &mut Working) -> Result<Option<machine::Machine>, Report> {
        let small = EXPLAINED.within(self.limits());
        let mut flat = self.flat_equations("explaining")?;
        flat.behaviour.assertions.clear();
        let equations = verify::merge_delays(&mut flat, self.limits());
        let is_short = equations.circuit.delays.len() <= explain::MOST_STATES;
        working.heading(match equations.circuit.delays.is_empty() {
            true => "The equations",
            false => "Quantifier descent: the satellites and the canonical equations",
        });
        match is_short
            .then(|| formats::aut::write_descent(&equations, &self.loaded.sources, &small))
        {
            Some(Ok((descent, names))) if names.is_empty() => working.append(descent.into()),
            Some(Ok((descent, names))) => working
                .append(descent.into())
                .line(format!("A state is named by the values of {}.", names.join(" "))),
            _ => working
                .line("They are too long to show here; `build --emit equations` writes them."),
        };
        Ok(explore::coded_machine(&equations, &small).ok())
    }

    pub(crate) fn minimization(&self, options: &MinimizeOptions) -> Result<Working, Report> {
        let (mut working, moore, limits) = (Working::default(), self.as_moore(), self.limits());
        let written = match (&moore, &self.checked().body) {
            (Some(moore), _) => Some(&moore.states),
            (None, Body::Table(table)) => Some(table),
            _ => None,
        };
        let listed = match self.listed_states(options)? {
            Some(_) => written.map(|table| options.kept(table)),
            None => self.descent(&mut working)?,
        };
        let Some(listed) = listed.filter(|it| it.states() <= explain::MOST_STATES) else {
            let most = explain::MOST_STATES;
            working.heading("Partitions");
            working.line(format!("There are more than {most} states, too many to show them."));
            return Ok(working);
        };
        if written.is_none() && listed.states() == 1 {
            working.line("It has one state, so there is nothing to merge.");
            return Ok(working);
        }
        let show = |working: &mut Working, title: &str, machine: &machine::Machine| {
            let entries =
                explain::letters(&machine.interface.inputs).map(|it| it.len() * machine.states());
            let is_small = entries.is_some_and(|it| it <= MOST_ENTRIES);
            if let Some(table) =
                is_small.then(|| StateTable::of(machine, moore.is_some())).flatten()
            {
                working.heading(title);
                if moore.as_ref().is_some_and(|it| it.is_early) {
                    working.line(EARLY);
                }
                table.show(working);
            }
        };
        let (kind, given) = (if moore.is_some() { "Moore" } else { "Mealy" }, listed.states());
        // The search keeps the order in which states are reached, and a reader wants that of the table.
        let in_order = written.filter(|_| !options.all_states).map(|table| {
            let unreachable = FxHashSet::from_iter(table.unreached());
            table.restricted((0..table.states()).filter(|state| !unreachable.contains(state)))
        });
        let shown = in_order.as_ref().unwrap_or(&listed);
        if given > 1 {
            show(&mut working, &format!("The {kind} machine"), shown);
        }
        if let Some(table) = written.filter(|it| it.states() > given) {
            let dropped = counted(table.states() - given, "state");
            working.line(format!("Left out, since no input leads there: {dropped}."));
        }
        let stopped = |limit| self.over_limit("explaining", limit);
        working.append(explain::partitions(shown, limits).map_err(stopped)?);
        working.append(explain::implication_chart(shown, limits).map_err(stopped)?);
        let least = minimize::least(listed, limits).map_err(stopped)?;
        working.append(explain::cover(&least));
        if least.machine.states() < given {
            show(&mut working, &format!("The reduced {kind} machine"), &least.machine);
        }
        // The result is found by another route, which numbers its states.
        if written.is_none()
            && least.working.is_none()
            && let Ok(result) = self.minimize_with(options)
            && let Some(names) = renaming(&least.machine, &result.least.machine)
        {
            working.line(format!("In the least Mealy machine, {names}."));
        }
        Ok(working)
    }
}

/// What `other` calls each state of `machine`, if they differ in nothing but that.
fn renaming(machine: &machine::Machine, other: &machine::Machine) -> Option<String> {
    let letters = explain::letters(&machine.interface.inputs)?;
    let (mut twins, mut pending) = (vec![None; machine.states()], vec![(0, 0)]);
    while let Some((state, twin)) = pending.pop() {
        match twins[state].replace(twin) {
            Some(known) if known != twin => return None,
            Some(_) => {}
            None => pending.extend(
                letters
                    .iter()
                    .filter_map(|it| machine.step(state, it).1.zip(other.step(twin, it).1)),
            ),
        }
    }
    let pair = |(state, twin): (usize, Option<usize>)| {
        Some(format!("{} is {}", machine.state_name(state), other.state_name(twin?)))
    };
    Some(twins.into_iter().enumerate().map(pair).collect::<Option<Vec<_>>>()?.join(", "))
}

impl Minimized {
    pub(crate) fn states(&self) -> usize {
        self.least.machine.states()
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.states() == self.least.lower_bound
    }

    pub(crate) fn uniqueness(&self) -> Option<Uniqueness> {
        let (Body::Table(tree), Form::Examples) =
            (&self.design.checked().body, self.design.checked().form)
        else {
            return None;
        };
        let limits = self.design.limits();
        let decide = || -> Bounded<Uniqueness> {
            let Some([one, other]) = minimize::rival(&tree.restricted([0]), &self.least, limits)?
            else {
                return Ok(Uniqueness::Unique);
            };
            let word = one.first_difference(0, &other, 0, limits)?;
            Ok(word.map_or(Uniqueness::Unknown, |word| {
                Uniqueness::Ambiguous(Run::of_two(&word, [(&one, 0), (&other, 0)]))
            }))
        };
        Some(self.is_exact().then(decide).and_then(Result::ok).unwrap_or(Uniqueness::Unknown))
    }
}
