//! SAT sweeping: merges the gates of an AIG that are equal whatever its inputs and delays hold.
//! Simulation proposes the pairs, and the solver decides them from the inputs up, so that each
//! question stands on the answers before it (Kuehlmann, "Dynamic transition relation simplification
//! for bounded property checking"). Each pair costs a bounded number of conflicts, and each one that
//! differs a pass of simulation.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::classes::Classes;
use super::frame::Frame;
use crate::base::limit::Work;
use crate::base::support::{Random, mix, spread};
use crate::engines::sat::{Solver, Term};
use crate::ir::equations::{Circuit, Literal, Node, Values};

/// A conflict counts as this many steps, and a variable in the solver as one.
const STEPS_PER_CONFLICT: usize = 64;

/// Which pairs a sweep asks about, and how hard.
#[derive(Clone, Copy)]
pub(crate) struct Sweep {
    /// Those with the same label, and others only briefly.
    pub(crate) is_guided: bool,
    /// The conflicts that one pair may take.
    pub(crate) conflicts: usize,
}

enum Verdict {
    Equal,
    Differ,
    Unknown,
}

struct Sweeper<'a> {
    source: &'a Circuit,
    merged: Circuit,
    values: Values,
    random: Random,
    classes: Classes,
    solver: Solver,
    frame: Frame,
    calls: usize,
    conflicts: usize,
    work: &'a mut Work,
}

impl Sweep {
    /// The circuit must be flat and compact. Returns another, and the image of each root in it.
    pub(crate) fn run(
        self,
        source: &Circuit,
        roots: &[Literal],
        work: &mut Work,
    ) -> (Circuit, Vec<Literal>) {
        let mut sweeper = Sweeper::new(source, self.conflicts, work);
        let mut images: Vec<Literal> = Vec::with_capacity(source.nodes().len());
        let (mut first_with_label, mut aside) = (FxHashMap::default(), 100 * source.nodes().len());
        for (node, &kind) in source.nodes().iter().enumerate() {
            let (label, known) = (source.label(node), sweeper.merged.nodes().len());
            let partner = if self.is_guided && label != 0 {
                *first_with_label.entry(label).or_insert(node)
            } else {
                node
            };
            let mut own = match kind {
                Node::And(left, right) => {
                    sweeper.merged.and(left.image(&images), right.image(&images))
                }
                Node::Delay(index) => {
                    sweeper.merged.delay(false, source.delays[index as usize].name.clone())
                }
                _ => Literal::of_node(node),
            };
            while matches!(kind, Node::And(..))
                && sweeper.work.0 > 0
                && (own.node() >= known || partner != node)
            {
                let (is_likely, Classes { heads, phases, .. }) =
                    (partner != node, &sweeper.classes);
                let other = if is_likely { partner } else { heads[node] as usize };
                if other == node || heads[other] != heads[node] {
                    break;
                }
                let target = images[other].negate_if(phases[other] != phases[node]);
                // Gates that the optimizer merged share no label, and the rest leans on their merging.
                let is_aside = self.is_guided && !is_likely;
                if is_aside && aside == 0 {
                    break;
                }
                let before = sweeper.work.0;
                sweeper.conflicts = if is_aside { self.conflicts / 50 } else { self.conflicts };
                let verdict = sweeper.compare([own, target], is_likely);
                if is_aside && !matches!(verdict, Verdict::Equal) {
                    aside = aside.saturating_sub(before - sweeper.work.0);
                }
                match verdict {
                    Verdict::Equal => own = target,
                    Verdict::Differ => continue,
                    Verdict::Unknown => {}
                }
                break;
            }
            sweeper.merged.set_label(own, label);
            images.push(own);
        }
        let mut merged = sweeper.merged;
        for (copy, delay) in merged.delays.iter_mut().zip(&source.delays) {
            (copy.next, copy.initial, copy.tag) =
                (delay.next.image(&images), delay.initial, delay.tag);
        }
        let roots: Vec<Literal> = roots.iter().map(|&root| root.image(&images)).collect();
        let (compact, moved) = merged.extract(&roots);
        (compact, moved.of_all(&roots))
    }
}

impl<'a> Sweeper<'a> {
    fn new(source: &'a Circuit, conflicts: usize, work: &'a mut Work) -> Self {
        let (merged, solver) = (Circuit::new(source.input_count()), Solver::new(0));
        let (mut values, mut random, nodes) =
            (Values::new(source), Random::default(), source.nodes().len());
        let (mut hashes, mut phases) = (vec![0; nodes], Vec::new());
        for round in 0..48 {
            for variable in 1..=source.input_count() + source.delays.len() {
                // Rounds that are nearly all zeros or ones get past wide gates.
                let rare = (0..round % 4).fold(random.word(), |word, _| word & random.word());
                values.set(
                    Literal::of_node(variable),
                    (if round % 8 < 4 { rare } else { !rare }) & !1,
                );
            }
            values.settle();
            phases = (0..nodes).map(|node| values.holds(Literal::of_node(node))).collect();
            hashes.iter_mut().enumerate().for_each(|(node, hash)| {
                *hash = mix(*hash, values.get(Literal::of_node(node).negate_if(phases[node])))
            });
        }
        Self {
            source,
            frame: Frame::free(&merged, &solver),
            merged,
            values,
            random,
            classes: Classes::of_hashes(&hashes, phases),
            solver,
            calls: 0,
            conflicts,
            work,
        }
    }

    fn compare(&mut self, pair: [Literal; 2], is_likely: bool) -> Verdict {
        let windows: &[usize] = if is_likely { &[24, 96, 400, 3000] } else { &[40] };
        if pair[0] == pair[1]
            || (is_likely || self.solver.variables() > 1000)
                && windows.iter().any(|&gates| self.are_equal_within(pair, gates))
        {
            return Verdict::Equal;
        }
        // Every solution must give a value to all that the solver has ever seen.
        if self.calls > 32 && self.solver.variables() > 2000 {
            (self.solver, self.calls) = (Solver::new(0), 0);
            self.frame = Frame::free(&self.merged, &self.solver);
        }
        self.calls += 1;
        let loaded = self.solver.variables();
        let terms = pair.map(|literal| self.frame.term(&self.merged, &mut self.solver, literal));
        let verdict = decide(&mut self.solver, terms, self.conflicts, self.work);
        _ = self.work.spend(4 * (self.solver.variables() - loaded) + self.solver.variables() / 4);
        if let Verdict::Differ = verdict {
            self.refine();
        }
        verdict
    }

    /// Whether the nearest gates alone make the two equal, whatever goes into them.
    fn are_equal_within(&mut self, pair: [Literal; 2], gates: usize) -> bool {
        let mut solver = Solver::new(0);
        let mut terms = FxHashMap::from_iter([(0, solver.constant(false))]);
        let mut queue = VecDeque::new();
        let mut term =
            |literal: Literal, solver: &mut Solver, queue: &mut VecDeque<(Literal, Term)>| {
                let fresh = || {
                    queue.push_back((literal, solver.fresh()));
                    queue[queue.len() - 1].1
                };
                *terms.entry(literal.node()).or_insert_with(fresh) ^ literal.is_negated()
            };
        let roots = pair.map(|literal| term(literal, &mut solver, &mut queue));
        for _ in 0..gates {
            let Some((literal, both)) = queue.pop_front() else { break };
            if let Node::And(left, right) = self.merged.node(literal) {
                let [left, right] = [left, right].map(|it| term(it, &mut solver, &mut queue));
                solver.define_and(both, left, right);
            }
        }
        _ = self.work.spend(4 * solver.variables());
        matches!(decide(&mut solver, roots, self.conflicts, self.work), Verdict::Equal)
    }

    /// Splits the classes by the solver's solution, and by 63 others that are one step from it.
    fn refine(&mut self) {
        let variables = 1..=self.source.input_count() + self.source.delays.len();
        let mut seen = Vec::new();
        for variable in variables.map(Literal::of_node) {
            let value = self.frame.known(variable).map(|term| self.solver.value(term));
            seen.extend(value.map(|_| variable));
            self.values.set(variable, value.map_or_else(|| self.random.word(), spread));
        }
        for run in (1..64).filter(|_| !seen.is_empty()) {
            let variable = seen[self.random.below(seen.len())];
            self.values.set(variable, self.values.get(variable) ^ 1 << run);
        }
        self.values.settle();
        _ = self.work.spend(self.classes.heads.len() / 32);
        self.classes.split(&self.values, u64::MAX);
    }
}

fn decide(
    solver: &mut Solver,
    [one, other]: [Term; 2],
    conflicts: usize,
    work: &mut Work,
) -> Verdict {
    solver.allow(conflicts);
    let mut answers = [[one, !other], [!one, other]].into_iter().map(|case| solver.solve(&case));
    let verdict = match answers.find(|answer| *answer != Ok(false)) {
        None => Verdict::Equal,
        Some(Ok(_)) => Verdict::Differ,
        Some(Err(_)) => Verdict::Unknown,
    };
    _ = work.spend(STEPS_PER_CONFLICT * (1 + conflicts - solver.conflicts_left()));
    verdict
}

/// The work that sweeping gets under a limit on conflicts.
pub(super) fn steps_for(conflicts: usize) -> Work {
    Work(conflicts.saturating_mul(16 * STEPS_PER_CONFLICT))
}

/// Sweeps with more and more patience until the roots are all 0, or the work is spent.
pub(super) fn sweep_away(
    circuit: &Circuit,
    roots: &[Literal],
    kept: &[Literal],
    work: &mut Work,
) -> (Circuit, Vec<Literal>) {
    let (mut circuit, mut literals) = (circuit.clone(), [roots, kept].concat());
    let rounds = [(true, 2000), (false, 100), (false, 3000)]
        .into_iter()
        .skip(usize::from(!circuit.has_labels()));
    for (is_guided, conflicts) in rounds {
        if work.0 > 0 && literals[..roots.len()].iter().any(|&root| root != Literal::FALSE) {
            (circuit, literals) = Sweep { is_guided, conflicts }.run(&circuit, &literals, work);
        }
    }
    (circuit, literals)
}
