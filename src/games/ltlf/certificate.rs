//! Proves a controller against the formula as it was written, by the methods of `verify`.
//!
//! One proof shows that every run comes to `done`. The other shows that the formula holds there: a monitor
//! guesses why it fails, and no guess may come true.

use std::ops::RangeInclusive;

use super::tableau::Tableau;
use super::{Agent, Objective};
use crate::base::limit::Limits;
use crate::base::ports::Interface;
use crate::games::Unsolved;
use crate::ir::equations::{Behaviour, Circuit, Equations, Literal};
use crate::ir::typed::temporal::Anchor;
use crate::verify::{Answer, Lifespan, Proof, Question, Recurrence, lifespan, recurs};

/// A proved bound on the ticks helps induction if it is in this range. Below it none is needed.
const HELPFUL_BOUNDS: RangeInclusive<usize> = 32..=1000;
/// The fraction of the conflicts for a try without it, which suits the other methods better.
const BRIEF_SHARE: usize = 64;

/// That a controller wins.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Certificate {
    /// That the formula holds at the first tick at which it stops.
    pub(crate) proof: Proof,
    /// The latest tick at which that can be, if it is known.
    pub(crate) ticks: Option<usize>,
}

impl Objective<'_> {
    pub(crate) fn prove(
        &self,
        controller: &Agent,
        limits: &Limits,
    ) -> Result<Certificate, Unsolved> {
        let Agent { circuit, moves, stops } = controller;
        if self.is_moore && reads_inputs(circuit, moves) {
            return Err(Unsolved::Wrong);
        }
        let ticks = match lifespan(circuit, &[!*stops], limits) {
            Lifespan::Exactly(before) => Some(before + 1),
            Lifespan::Endless => return Err(Unsolved::Wrong),
            Lifespan::AtLeast(_) => match recurs(circuit, !*stops, Literal::FALSE, &[], limits) {
                Ok(Recurrence::Holds(_)) => None,
                Ok(Recurrence::Fails(_)) => return Err(Unsolved::Wrong),
                Err(limit) => return Err(Unsolved::Limit(limit)),
            },
        };
        let unbounded = self.violation(controller, None);
        let brief = Limits { conflicts: limits.conflicts.div_ceil(BRIEF_SHARE), ..*limits };
        let answer = match ticks.filter(|ticks| HELPFUL_BOUNDS.contains(ticks)) {
            None => unbounded.answer(limits),
            bound => unbounded
                .answer(&brief)
                .or_else(|_| self.violation(controller, bound).answer(limits)),
        };
        match answer.map_err(Unsolved::Limit)? {
            Answer::Never(proof) => Ok(Certificate { proof, ticks }),
            Answer::Run(_) => Err(Unsolved::Wrong),
        }
    }

    /// Can the formula be false where the controller stops, as it does within `ticks`?
    fn violation(&self, controller: &Agent, ticks: Option<usize>) -> Question {
        // Only building the monitor tells how many guesses it makes.
        let guesses = self.monitor(controller, 2 * self.tree.len()).1;
        let (mut equations, _) = self.monitor(controller, guesses);
        if let Some(ticks) = ticks {
            let is_overdue = equations.circuit.after(ticks);
            equations.behaviour.restrict(&mut equations.circuit, !is_overdue);
        }
        Question::whether(&equations, equations.behaviour.values[0])
    }

    /// The closed loop, with room for this many guesses as further inputs, and how many it needs.
    fn monitor(&self, controller: &Agent, guesses: usize) -> (Equations, usize) {
        let inputs = controller.circuit.inputs();
        let mut circuit = Circuit::new(inputs.len() + guesses);
        let images = circuit.import(&controller.circuit, &inputs, &controller.roots());
        let (mut own, mut others) =
            (controller.moves.iter().map(|&it| images.of(it)), inputs.iter().copied());
        let (signals, stops) = (self.is_controlled.iter(), images.of(controller.stops));
        let signals = signals.flat_map(|&it| if it { own.next() } else { others.next() }).collect();
        let mut tableau = Tableau::new(self.tree, circuit, signals, stops, inputs.len());
        let fails = tableau.show(self.root, false);
        let Tableau { mut circuit, kept, .. } = tableau;
        let is_first = circuit.delayed(true, Literal::FALSE);
        let is_due = if self.anchor == Anchor::First { is_first } else { stops };
        let conditions = [circuit.all(&kept), circuit.or(!is_due, fails)];
        let is_right = circuit.all(&conditions);
        let behaviour = Behaviour {
            continues: circuit.and(is_right, !stops),
            ..Behaviour::total(vec![circuit.and(is_right, stops)])
        };
        (Equations::new(Interface::default(), &circuit, &behaviour), kept.len())
    }
}

fn reads_inputs(circuit: &Circuit, outputs: &[Literal]) -> bool {
    let mut reads = Vec::from_iter((0..=circuit.input_count()).map(|node| node > 0));
    for node in reads.len()..circuit.nodes().len() {
        let mut any = false;
        circuit.operands(node, |operand| any |= reads[operand.node()]);
        reads.push(any);
    }
    outputs.iter().any(|output| reads[output.node()])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::diagnostic::Span;
    use crate::base::limit::Limit;
    use crate::base::support::Random;
    use crate::ir::logic::{ROOT, SignalId};
    use crate::ir::typed::temporal::{Infix, Prefix, Temporal, TemporalId, Temporals};

    /// A random formula, and its value at each tick of a trace, by the definitions.
    fn formula(
        tree: &mut Temporals<SignalId>,
        trace: &[usize],
        depth: usize,
        random: &mut Random,
    ) -> (TemporalId, Vec<bool>) {
        use {Infix::*, Prefix::*};
        let (span, end) = (Span::new(ROOT, 0..0), trace.len());
        if depth == 0 || random.below(6) == 0 {
            let bit = random.below(2);
            let values = trace.iter().map(|letter| letter >> bit & 1 == 1).collect();
            return (tree.push(Temporal::Atom(SignalId::new(bit)), span), values);
        }
        let [(left, p), (right, q)] = [(); 2].map(|()| formula(tree, trace, depth - 1, random));
        let (all, any) = (|row: &[bool]| !row.contains(&false), |row: &[bool]| row.contains(&true));
        let (prefix, infix) =
            (|it| Temporal::Prefix(it, left), |it| Temporal::Infix(it, left, right));
        let cases: [(_, &dyn Fn(usize) -> bool); 20] = [
            (prefix(Not), &|i| !p[i]),
            (prefix(Next), &|i| i + 1 < end && p[i + 1]),
            (prefix(WeakNext), &|i| i + 1 == end || p[i + 1]),
            (prefix(Yesterday), &|i| i > 0 && p[i - 1]),
            (prefix(WeakYesterday), &|i| i == 0 || p[i - 1]),
            (prefix(Eventually), &|i| any(&p[i..])),
            (prefix(Always), &|i| all(&p[i..])),
            (prefix(Once), &|i| any(&p[..=i])),
            (prefix(Historically), &|i| all(&p[..=i])),
            (infix(And), &|i| p[i] && q[i]),
            (infix(Or), &|i| p[i] || q[i]),
            (infix(Xor), &|i| p[i] != q[i]),
            (infix(Iff), &|i| p[i] == q[i]),
            (infix(Implies), &|i| !p[i] || q[i]),
            (infix(Until), &|i| (i..end).any(|j| q[j] && all(&p[i..j]))),
            (infix(StrongRelease), &|i| (i..end).any(|j| p[j] && all(&q[i..=j]))),
            (infix(WeakUntil), &|i| (i..end).all(|j| p[j] || any(&q[i..=j]))),
            (infix(Release), &|i| (i..end).all(|j| q[j] || any(&p[i..j]))),
            (infix(Since), &|i| (0..=i).any(|j| q[j] && all(&p[j + 1..=i]))),
            (infix(Trigger), &|i| (0..=i).all(|j| q[j] || any(&p[j + 1..=i]))),
        ];
        let (node, value) = cases[random.below(cases.len())];
        (tree.push(node, span), (0..end).map(value).collect())
    }

    fn objective<'a>(
        tree: &'a Temporals<SignalId>,
        root: TemporalId,
        is_controlled: &'a [bool],
    ) -> Objective<'a> {
        let monitors = &|_: &[TemporalId], _: &Limits| Err(Limit::Gates);
        Objective {
            tree,
            root,
            requirements: &[],
            anchor: Anchor::First,
            is_controlled,
            is_moore: true,
            monitors,
        }
    }

    #[test]
    fn a_controller_that_plays_one_trace_passes_just_if_the_formula_holds_on_it() {
        let mut random = Random::seeded(15);
        for _ in 0..600 {
            let trace = Vec::from_iter((0..1 + random.below(4)).map(|_| random.below(4)));
            let mut tree = Temporals::default();
            let (root, values) = formula(&mut tree, &trace, 3, &mut random);
            let mut circuit = Circuit::new(0);
            let ticks = Vec::from_iter((0..trace.len()).map(|it| circuit.delay(it == 0, None)));
            circuit.set_next(ticks[0], Literal::FALSE);
            ticks.windows(2).for_each(|pair| circuit.set_next(pair[1], pair[0]));
            let moves = [1, 2].map(|mask| {
                let ones = ticks.iter().zip(&trace).filter(|&(_, letter)| letter & mask != 0);
                circuit.any(&Vec::from_iter(ones.map(|(&tick, _)| tick)))
            });
            let controller = Agent::new(&circuit, &moves, ticks[trace.len() - 1]);
            for (anchor, tick) in [(Anchor::First, 0), (Anchor::Last, trace.len() - 1)] {
                let objective = Objective { anchor, ..objective(&tree, root, &[true; 2]) };
                match objective.prove(&controller, &Limits::default()) {
                    Ok(proved) => assert!(values[tick] && proved.ticks == Some(trace.len())),
                    Err(fault) => assert!(!values[tick] && matches!(fault, Unsolved::Wrong)),
                }
            }
        }
    }

    #[test]
    fn a_controller_fails_if_it_may_never_stop_or_looks_ahead() {
        let mut tree = Temporals::default();
        let root = tree.push(Temporal::Constant(true), Span::new(ROOT, 0..0));
        let passes = |output: Literal, stops: Literal| {
            let controller = Agent::new(&Circuit::new(1), &[output], stops);
            objective(&tree, root, &[false, true]).prove(&controller, &Limits::default()).is_ok()
        };
        assert!(passes(Literal::FALSE, Literal::TRUE));
        assert!(!passes(Literal::FALSE, Literal::input(0)));
        assert!(!passes(Literal::input(0), Literal::TRUE));
    }
}
