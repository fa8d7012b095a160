//! Whether one design does all that another specifies.

use super::run::{rows, transposed};
use super::{Design, Run};
use crate::base::diagnostic::Report;
use crate::front::lower::Goal;
use crate::verify::{self, Answer, Pairing, Proof, Witness};

/// Whether one design does all that another specifies.
#[derive(Clone, Debug)]
pub enum Comparison {
    /// It does, on every input.
    Holds(Proof),
    /// It does not, and this input shows it. It is a shortest one, unless the run says otherwise.
    Fails(Run),
}

impl Design {
    pub(crate) fn compare(
        &self,
        implementation: &Design,
        by_position: bool,
    ) -> Result<Comparison, Report> {
        let pair = if by_position { Pairing::by_position } else { Pairing::by_name };
        let pairing = pair(&self.checked().interface, &implementation.checked().interface);
        let pairing = pairing.map_err(|errors| self.loaded.report(errors))?;
        // Equations for a machine have fewer states to search. Those for a circuit are what
        // networks are built from, so induction can match their delays.
        let question = |goal| {
            Ok::<_, Report>(verify::miter(
                &self.equations(goal)?,
                &implementation.equations(goal)?,
                &pairing,
            ))
        };
        let answer = question(Goal::Proof)?.answer_with(&question(Goal::Circuit)?, self.limits());
        match answer.map_err(|limit| self.over_limit("the comparison with", limit))? {
            Answer::Never(proof) => Ok(Comparison::Holds(proof)),
            Answer::Run(witness) => {
                self.replay(implementation, &pairing, &witness).map(Comparison::Fails)
            }
        }
    }

    /// Simulates a counterexample on both designs, and makes sure that it is one.
    fn replay(
        &self,
        implementation: &Design,
        pairing: &Pairing,
        Witness { inputs, is_shortest }: &Witness,
    ) -> Result<Run, Report> {
        let (mut wanted, mut given) = (self.simulation()?, implementation.simulation()?);
        let ours = &self.checked().interface;
        let run = Run {
            expected: rows(&ours.outputs, inputs.iter().map(|tick| wanted.step(tick).to_vec())),
            outputs: transposed(
                &ours.outputs,
                inputs
                    .iter()
                    .map(|tick| pairing.show(&ours.outputs, given.step(&pairing.translate(tick)))),
            ),
            may_be_shorter: !is_shortest,
            ..Run::of_inputs(&ours.inputs, inputs)
        };
        let differs = |(name, values): &(String, Vec<String>)| {
            values.last().is_some_and(|it| it != "_")
                && run
                    .outputs
                    .iter()
                    .any(|(own, given)| own == name && given.last() != values.last())
        };
        if run.expected.iter().any(differs) {
            Ok(run)
        } else {
            Err(self.internal_error("a counterexample did not replay"))
        }
    }
}
