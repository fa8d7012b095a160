//! Decides a design's assertions and covers, and replays every run before it is reported.

use std::cell::OnceCell;

use super::{Check, Finding, Outcome, Trail};
use crate::base::diagnostic::{Diagnostic, Report};
use crate::base::limit::{Bounded, Limit};
use crate::driver::grounds::extend_distinct;
use crate::driver::run::rows;
use crate::driver::{Design, Grounds, Run};
use crate::front::lower::{Goal, Watched};
use crate::ir::equations::{Behaviour, Condition, Equations, Literal, Origin, Statement, Values};
use crate::sim::Simulation;
use crate::verify::{Answer, Inputs, Lasso, Proof, Question, Recurrence, Witness, recurs};

/// A design's equations, with all that is checked.
pub(super) struct Stage<'a> {
    design: &'a Design,
    flat: Equations,
    /// Those with fewer reachable states.
    listable: Option<Equations>,
    /// The latches without an initial value, as the inputs after the ports' have them.
    unset: Vec<Option<String>>,
    /// Whether some endless run keeps the assumptions, once an `often` has asked.
    has_fair_run: OnceCell<Bounded<bool>>,
}

/// What a search comes to.
enum Found {
    Nothing(Proof),
    Run(Witness, Option<usize>),
}

fn conditions(behaviour: &Behaviour, kind: Check) -> &[Condition] {
    match kind {
        Check::Assertion => &behaviour.assertions,
        Check::Recurrence => &behaviour.recurrences,
        Check::Cover => &behaviour.covers,
        Check::Test => &[],
    }
}

impl Design {
    /// Flat, and with every named signal as a further output.
    pub(super) fn with_every_signal(&self) -> Result<Equations, Report> {
        let equations = self.lowered(Goal::Circuit, Watched::Signals, self.limits())?;
        equations.flattened(self.limits()).map_err(|limit| self.over_limit("simulating", limit))
    }
}

impl<'a> Stage<'a> {
    pub(super) fn new(design: &'a Design, bad_outputs: bool) -> Result<Self, Report> {
        let (mut flat, mut listable, mut unset) =
            (design.flat_watched_equations("simulating")?, None, Vec::new());
        if flat.unset_delays().next().is_none() {
            listable = Some(design.watched_equations(Goal::Proof)?);
        } else {
            // A run is written from these equations, so its further inputs must be theirs.
            let whole = design.with_every_signal()?;
            unset.extend(whole.unset_delays().map(|delay| delay.name.as_deref().map(String::from)));
            flat = whole.with_free_start();
        }
        let outputs = design.checked().interface.outputs.bit_names();
        for Equations { behaviour, .. } in listable.iter_mut().chain([&mut flat]) {
            behaviour.assumptions.retain(|(_, origin)| origin.statement != Statement::ZeroStart);
            for (name, &value) in outputs.iter().zip(&behaviour.values).filter(|_| bad_outputs) {
                let origin =
                    Origin::new(Statement::StaysLow(name.as_str().into()), design.checked().span);
                behaviour.assertions.push((!value, origin));
            }
        }
        Ok(Self { design, flat, listable, unset, has_fair_run: OnceCell::new() })
    }

    pub(super) fn equations(&self) -> &Equations {
        self.listable.as_ref().unwrap_or(&self.flat)
    }

    /// Each by its kind, and its place among those.
    pub(super) fn checks(&self) -> Vec<(Check, usize)> {
        let places =
            |kind| (0..conditions(&self.flat.behaviour, kind).len()).map(move |it| (kind, it));
        [Check::Assertion, Check::Recurrence, Check::Cover].into_iter().flat_map(places).collect()
    }

    pub(super) fn origin(&self, kind: Check, place: usize) -> &Origin {
        &conditions(&self.flat.behaviour, kind)[place].1
    }

    pub(super) fn decide(
        &self,
        kind: Check,
        place: usize,
        grounds: &mut Grounds,
    ) -> Result<Finding, Report> {
        let (design, origin, mut trail) = (self.design, self.origin(kind, place), None);
        if kind == Check::Recurrence {
            let fairness = self.flat.behaviour.fairness.iter();
            extend_distinct(
                &mut grounds.assumptions,
                fairness.map(|(_, it)| design.assumption(it)),
            );
        }
        let outcome =
            match self.search(kind, place) {
                Ok(Found::Nothing(proof)) if kind == Check::Cover => Outcome::Unreachable(proof),
                Ok(Found::Nothing(_)) if self.is_never_due(kind, origin, grounds) => {
                    grounds.is_vacuous = true;
                    Outcome::Vacuous
                }
                Ok(Found::Nothing(proof)) => Outcome::Proved(proof),
                Ok(Found::Run(mut witness, start)) => {
                    if start.is_none() {
                        let ticks = self.first_tick(kind, place, &witness.inputs);
                        witness.inputs.truncate(ticks.ok_or_else(|| {
                            design.internal_error("a counterexample did not replay")
                        })?);
                    }
                    let run =
                        Run { loops_from: start.map(|it| it + 1), ..self.shown(origin, &witness) };
                    trail = Some(Trail { inputs: witness.inputs, place });
                    if kind == Check::Cover { Outcome::Reached(run) } else { Outcome::Failed(run) }
                }
                Err(limit) => Outcome::Undecided(self.stopped(kind, origin, limit)),
            };
        let call = origin.calls().next().map(|call| call.span);
        let span = call.unwrap_or(origin.span);
        let (subject, line) = (design.subject_of(origin), design.line_of(span).unwrap_or(0));
        Ok(Finding {
            subject,
            line,
            outcome,
            name: design.property_name(origin, kind),
            kind,
            places: (origin.span, call),
            trail,
        })
    }

    fn search(&self, kind: Check, place: usize) -> Bounded<Found> {
        if kind == Check::Recurrence {
            return Ok(match self.recurs(self.flat.behaviour.recurrences[place].0)? {
                Recurrence::Holds(proof) => Found::Nothing(proof),
                Recurrence::Fails(Lasso { run, start }) => Found::Run(run, Some(start)),
            });
        }
        let equations = self.equations();
        let sought =
            conditions(&equations.behaviour, kind)[place].0.negate_if(kind != Check::Cover);
        Ok(match Question::whether(equations, sought).answer(self.design.limits())? {
            Answer::Never(proof) => Found::Nothing(proof),
            Answer::Run(witness) => Found::Run(witness, None),
        })
    }

    fn recurs(&self, holds: Literal) -> Bounded<Recurrence> {
        let Equations { circuit, behaviour, .. } = &self.flat;
        let fairness = Vec::from_iter(behaviour.fairness.iter().map(|&(holds, _)| holds));
        recurs(circuit, behaviour.continues, holds, &fairness, self.design.limits())
    }

    /// Whether every run ends before the assertion says anything, or for `often` none is endless and fair.
    fn is_never_due(&self, kind: Check, origin: &Origin, grounds: &mut Grounds) -> bool {
        let (design, behaviour) = (self.design, &self.flat.behaviour);
        if kind == Check::Assertion {
            let outlives = || Question::lasts(self.equations(), origin.lag).answer(design.limits());
            return grounds.ticks.is_some_and(|ticks| {
                ticks == 0 || origin.lag > 0 && matches!(outlives(), Ok(Answer::Never(_)))
            });
        } else if behaviour.fairness.is_empty() && behaviour.continues == Literal::TRUE {
            return false;
        }
        let search = || Ok(matches!(self.recurs(Literal::FALSE)?, Recurrence::Fails(_)));
        let answer = *self.has_fair_run.get_or_init(search);
        match answer {
            Ok(true) => {}
            Ok(false) => grounds
                .leave_out(design.assertion_phrase(origin), "no endless run keeps the assumptions"),
            Err(_) => {
                let what =
                    format!("whether an endless run keeps the assumptions of `{}`", design.name());
                grounds.leave_out(what, "a limit was reached");
            }
        }
        matches!(answer, Ok(false))
    }

    /// The admissible tick at which an assertion first fails in a run, or a cover first holds.
    fn first_tick(&self, kind: Check, place: usize, inputs: &Inputs) -> Option<usize> {
        let Equations { circuit, behaviour, .. } = &self.flat;
        let sought = conditions(behaviour, kind)[place].0.negate_if(kind != Check::Cover);
        let mut values = Values::new(circuit);
        for (tick, bits) in (1..).zip(inputs) {
            values.set_inputs(bits);
            values.settle();
            if values.holds(behaviour.admissible) && values.holds(sought) {
                return Some(tick);
            } else if !values.holds(behaviour.continues) {
                break;
            }
            values.advance(circuit);
        }
        None
    }

    fn shown(&self, origin: &Origin, Witness { inputs, is_shortest }: &Witness) -> Run {
        let (interface, mut simulation) =
            (&self.design.checked().interface, Simulation::new(self.flat.clone()));
        let mut outputs =
            rows(&interface.outputs, inputs.iter().map(|tick| simulation.step(tick).to_vec()));
        if let (Statement::StaysLow(bit), false) = (&origin.statement, origin.is_inherited()) {
            outputs.retain(|(name, _)| bit.starts_with(name.as_str()));
        }
        let starts = self.unset.iter().zip(&inputs[0][interface.inputs.width()..]);
        Run {
            outputs,
            may_be_shorter: !is_shortest,
            set_at_start: starts
                .filter_map(|(name, &is_set)| name.clone().filter(|_| is_set))
                .collect(),
            ..Run::of_inputs(&interface.inputs, inputs)
        }
    }

    fn stopped(&self, kind: Check, origin: &Origin, limit: Limit) -> Report {
        let (work, label) = match kind {
            Check::Cover => ("reaching this cover", "neither reached nor ruled out"),
            _ => ("proving this assertion", "neither proved nor refuted"),
        };
        let error = Diagnostic::over_limit(work, limit, self.design.limits());
        self.design.loaded.report([match self.design.line_of(origin.span) {
            Some(_) => error.label(origin.span, label),
            None => error,
        }])
    }
}
