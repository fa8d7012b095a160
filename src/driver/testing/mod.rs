//! The tests and the properties of a design.

mod evidence;
mod findings;
mod properties;
mod witness;

pub use findings::{Check, Finding, Outcome, Tested};
use findings::{Trail, is_called};
use properties::Stage;

use super::grounds::Thoroughness;
use super::run::rows;
use super::{Design, Grounds, Run};
use crate::base::diagnostic::Report;
use crate::base::ports::specified;
use crate::base::support::Arrange;
use crate::front::lower::Goal;
use crate::ir::equations::{Kind, Origin, Statement};
use crate::ir::logic::Test;
use crate::sim::Simulation;

impl Design {
    pub(crate) fn vacuity(&self) -> Result<Report, Report> {
        let mut grounds = Grounds::default();
        if self.has_assumptions() {
            self.find_dead_end(&self.watched_equations(Goal::Circuit)?, &mut grounds);
        }
        Ok(if grounds.is_vacuous { grounds.warnings } else { Report::default() })
    }

    /// With `bad_outputs`, an AIGER file that has no bad states asserts that its outputs stay 0. With
    /// `names`, only the properties that are called so are checked.
    pub(crate) fn test(&self, bad_outputs: bool, names: &[String]) -> Result<Tested, Report> {
        let bad_outputs = bad_outputs && self.has_bad_outputs();
        let has_properties =
            bad_outputs || self.written_properties().iter().any(|it| it.kind != Kind::Fairness);
        let tests = if names.is_empty() { self.tests() } else { &[] };
        let mut tested = Tested::default();
        self.note_unwatched(&mut tested.grounds);
        if tests.is_empty() && !has_properties {
            tested.grounds.join(self.in_passing());
            return Ok(tested);
        }
        if !tests.is_empty() {
            let start = Simulation::new(self.flat_watched_equations("simulating")?);
            let finding = |(place, test)| self.run_test(test, place, start.clone());
            tested.findings.extend(tests.iter().enumerate().map(finding));
            let origins = start.equations().behaviour.assumptions.iter().map(|(_, origin)| origin);
            let zero_start = origins.filter(|origin| origin.statement == Statement::ZeroStart);
            tested.grounds.assumptions.extend(zero_start.take(1).map(|it| self.assumption(it)));
        }
        if has_properties || self.has_assumptions() {
            let stage = Stage::new(self, bad_outputs)?;
            let mut checks = stage.checks();
            checks.retain(|&(kind, place)| {
                let own = || self.property_name(stage.origin(kind, place), kind);
                names.is_empty() || names.iter().any(|name| is_called(&own(), name))
            });
            if checks.is_empty() && !names.is_empty() {
                return Ok(Tested::default());
            }
            let mut grounds = self.examine(stage.equations(), Thoroughness::Full);
            // A test is one run, and fails by itself where that is not admissible.
            if checks.is_empty() {
                (grounds.is_vacuous, grounds.ticks) = (false, None);
                (grounds.assumptions, grounds.left_out) = (Vec::new(), Vec::new());
            }
            for (kind, place) in checks {
                tested.findings.push(stage.decide(kind, place, &mut grounds)?);
            }
            tested.grounds.join(grounds);
        }
        tested.findings.arrange_by(|finding| finding.line);
        for Finding { subject, outcome, .. } in &tested.findings {
            match outcome {
                Outcome::Undecided(_) => {
                    tested.grounds.leave_out(format!("`{subject}`"), "a limit was reached")
                }
                Outcome::Vacuous => {}
                _ => tested.grounds.properties.push(subject.clone()),
            }
        }
        Ok(tested)
    }

    pub(super) fn decide_covers(&self) -> Result<Vec<Finding>, Report> {
        let stage = Stage::new(self, false)?;
        let covers = stage.checks().into_iter().filter(|&(kind, _)| kind == Check::Cover);
        covers.map(|(kind, place)| stage.decide(kind, place, &mut Grounds::default())).collect()
    }

    pub(super) fn assertion_name(&self, origin: &Origin) -> String {
        self.property_name(origin, Check::Assertion)
    }

    fn has_bad_outputs(&self) -> bool {
        self.loaded.program.has_bad_outputs && self.written_assertions().is_empty()
    }

    /// What is wrong with the assumptions of a design that has nothing to test, unless it is too large.
    fn in_passing(&self) -> Grounds {
        let equations = self.has_assumptions().then(|| self.watched_equations(Goal::Circuit));
        let Some(Ok(equations)) = equations else { return Grounds::default() };
        let Grounds { dead_ends, breaches, warnings, .. } =
            self.examine(&equations, Thoroughness::InPassing);
        Grounds { dead_ends, breaches, warnings, ..Default::default() }
    }

    fn property_name(&self, origin: &Origin, kind: Check) -> String {
        match &origin.statement {
            Statement::StaysLow(output) if origin.name.is_none() => origin.full_name(output),
            _ => self.name_of(origin, if kind == Check::Cover { "cover" } else { "assert" }),
        }
    }

    fn run_test(&self, test: &Test, place: usize, simulation: Simulation) -> Finding {
        let (run, line) =
            (first_difference(test, simulation), self.line_of(test.span).unwrap_or(0));
        let inputs =
            |run: &Run| test.ticks[..run.ticks].iter().map(|it| it.inputs.clone()).collect();
        let mut finding = Finding {
            subject: format!("test {}", self.name()),
            line,
            name: format!("test_line_{line}"),
            kind: Check::Test,
            places: (test.span, None),
            trail: run.as_ref().map(|run| Trail { inputs: inputs(run), place }),
            outcome: run.map_or(Outcome::Passed, Outcome::Failed),
        };
        if let Some(word) = &test.word {
            let verb = if word.is_accepted { "accepts" } else { "rejects" };
            finding.subject += &format!(" {verb} `{}`", word.text);
            // No tick shows the answer to the empty word, or to one with an unknown letter.
            let is_accepted = || word.letters.is_some() && self.takes_empty_word();
            if test.ticks.is_empty() && is_accepted() != word.is_accepted {
                finding.outcome = Outcome::Failed(Run::default());
            }
        }
        finding
    }
}

/// The test up to its first wrong output.
fn first_difference(test: &Test, mut simulation: Simulation) -> Option<Run> {
    let mut given = Vec::new();
    for step in &test.ticks {
        let outputs = simulation.step(&step.inputs).to_vec();
        let is_wrong = step
            .outputs
            .iter()
            .zip(&outputs)
            .any(|(wanted, given)| wanted.is_some() && wanted != given);
        given.push(outputs);
        if is_wrong {
            let (interface, steps) =
                (&simulation.equations().interface, &test.ticks[..given.len()]);
            return Some(Run {
                ticks: steps.len(),
                inputs: rows(&interface.inputs, steps.iter().map(|step| specified(&step.inputs))),
                expected: rows(&interface.outputs, steps.iter().map(|step| step.outputs.clone())),
                outputs: rows(&interface.outputs, given),
                ..Run::default()
            });
        }
    }
    None
}
