//! A flat circuit as BDDs over its inputs and delays, and the states that it can reach (Burch, Clarke
//! and Long, "Symbolic model checking with partitioned transition relations"). An image costs a
//! relational product for each cluster of delays, and any of those can blow up.

use std::collections::VecDeque;

use super::{Answer, Argument, Proof, Question, Witness};
use crate::base::limit::{Bounded, Limits};
use crate::base::portfolio::Attempt;
use crate::base::race::Meter;
use crate::base::support::{counted, with_stack_for};
use crate::engines::diagram::sifted::{Function, Manager, Substitution, Variable};
use crate::ir::equations::{Circuit, Literal, Node};

/// A cluster of the transition relation is closed when it has this many nodes.
const CLUSTER_NODES: usize = 200;

/// The inputs are the first variables, and the delays follow them.
pub(crate) fn variable_of(literal: Literal) -> Variable {
    literal.node() as Variable - 1
}

/// The variables as a depth-first search from the roots meets them, which keeps related ones close. With
/// `interleaves`, each goes after the last one that the search has passed, new or not (Fujii, Ootomo and
/// Hori, "Interleaving based variable ordering methods for ordered binary decision diagrams").
pub(crate) fn variable_order(
    circuit: &Circuit,
    roots: &[Literal],
    interleaves: bool,
) -> Vec<Variable> {
    let depths = circuit.depths();
    // A list of the variables' nodes, which node 0 begins and ends.
    let mut following = vec![0; 1 + circuit.input_count() + circuit.delays.len()];
    let (mut cursor, mut cursors) = (0, vec![None; depths.len()]);
    let mut later = VecDeque::from_iter(roots.iter().map(|root| (root.node(), 0)));
    let mut rest = (1..following.len()).map(|node| (node, 0));
    while let Some((root, near)) = later.pop_front().or_else(|| rest.next()) {
        cursor = if interleaves && near > 0 { near } else { cursor };
        let mut pending = vec![(root, false)];
        while let Some((node, is_done)) = pending.pop() {
            match (circuit.nodes()[node], cursors[node]) {
                (_, Some(passed)) => cursor = if interleaves { passed } else { cursor },
                (Node::And(left, right), None) if !is_done => {
                    let mut operands = [left, right].map(|it| (it.node(), false));
                    operands.sort_by_key(|&(node, _)| depths[node]);
                    pending.extend([(node, true), operands[0], operands[1]]);
                }
                (Node::And(..) | Node::False, None) => cursors[node] = Some(cursor),
                (kind, None) => {
                    following[node] = std::mem::replace(&mut following[cursor], node);
                    (cursor, cursors[node]) = (node, Some(node));
                    if let Node::Delay(index) = kind {
                        later.push_back((circuit.delays[index as usize].next.node(), node));
                    }
                }
            }
        }
    }
    let nodes = std::iter::successors(Some(following[0]), |&node| Some(following[node]));
    nodes.take(following.len() - 1).map(|node| variable_of(Literal::of_node(node))).collect()
}

/// The function of each root. A gate's own is dropped once its last reader has it.
pub(crate) fn functions(
    manager: &mut Manager<'_>,
    circuit: &Circuit,
    roots: &[Literal],
) -> Bounded<Vec<Function>> {
    let mut readers = vec![0; circuit.nodes().len()];
    roots.iter().for_each(|root| readers[root.node()] += 1);
    for node in (0..readers.len()).rev() {
        if readers[node] > 0 {
            circuit.operands(node, |it| readers[it.node()] += 1);
        }
    }
    let mut known: Vec<Option<Function>> = vec![None; readers.len()];
    let mut take = |known: &mut [Option<Function>], literal: Literal| {
        let function = known[literal.node()].as_ref().map(|it| it.negate_if(literal.is_negated()));
        readers[literal.node()] -= 1;
        known[literal.node()].take_if(|_| readers[literal.node()] == 0);
        function.expect("operands come first")
    };
    let (mut results, mut is_made) = (Vec::new(), vec![false; known.len()]);
    for &root in roots {
        let mut pending = vec![root];
        while let Some(&literal) = pending.last() {
            let function = match circuit.node(literal) {
                _ if is_made[literal.node()] => None,
                Node::And(left, right) => match [left, right]
                    .into_iter()
                    .find(|it| !is_made[it.node()])
                {
                    Some(operand) => {
                        pending.push(operand);
                        continue;
                    }
                    None => Some(manager.and(&take(&mut known, left), &take(&mut known, right))?),
                },
                Node::False => Some(manager.constant(false)),
                _ => Some(manager.variable(variable_of(literal))),
            };
            if function.is_some() {
                (known[literal.node()], is_made[literal.node()]) = (function, true);
            }
            pending.pop();
        }
        results.push(take(&mut known, root));
    }
    Ok(results)
}

pub(crate) fn start(manager: &mut Manager<'_>, circuit: &Circuit) -> Function {
    manager.cube(circuit.delays.iter().map(|it| (variable_of(it.output), it.initial)))
}

/// A transition relation, in clusters.
pub(crate) struct Image {
    /// Each with the variables that nothing after it reads.
    clusters: Vec<[Function; 2]>,
    renaming: Substitution,
    /// The spare variables of each cluster, and the renaming to them.
    spares: Vec<Function>,
    priming: Substitution,
}

impl Image {
    /// `nexts` are the functions of the delays' inputs. It adds a spare variable for each delay.
    pub(crate) fn new(
        manager: &mut Manager<'_>,
        circuit: &Circuit,
        nexts: &[Function],
    ) -> Bounded<Self> {
        let hidden = 0..(circuit.input_count() + circuit.delays.len()) as Variable;
        let delays = circuit.delays.iter().map(|it| variable_of(it.output)).zip(nexts);
        let nexts =
            &Vec::from_iter(delays.map(|(own, next)| (own, manager.add_variable(Some(own)), next)));
        let mut parts = Vec::new();
        for (_, spare, next) in nexts {
            let value = manager.variable(*spare);
            parts.push((manager.support(next), !manager.xor(&value, next)?));
        }
        let mut readers = vec![0usize; manager.variables()];
        parts.iter().flat_map(|part| &part.0).for_each(|&it| readers[it as usize] += 1);
        let mut is_read = vec![false; readers.len()];
        let mut clusters = vec![manager.constant(true); 2];
        while !parts.is_empty() {
            manager.meter.spend(parts.iter().map(|part| part.0.len()).sum::<usize>() / 32)?;
            // Next comes the part that lets most variables go, and brings in fewest.
            let gain = |&place: &usize| {
                let own = |&it: &Variable| {
                    4096 / readers[it as usize] as i64 - if is_read[it as usize] { 0 } else { 1024 }
                };
                parts[place].0.iter().map(own).sum::<i64>()
            };
            let (support, part) = parts.swap_remove((0..parts.len()).max_by_key(gain).unwrap_or(0));
            for variable in support {
                (readers[variable as usize], is_read[variable as usize]) =
                    (readers[variable as usize] - 1, true);
            }
            let last = clusters.len() - 1;
            match manager.and(&clusters[last], &part)? {
                joined if manager.size(&joined) < CLUSTER_NODES => clusters[last] = joined,
                _ => clusters.push(part),
            }
        }
        let mut lasts = vec![0; readers.len()];
        for (place, cluster) in clusters.iter().enumerate() {
            manager.support(cluster).into_iter().for_each(|it| lasts[it as usize] = place);
        }
        let spares_of = |place| {
            let own = nexts.iter().map(|it| it.1).filter(|&it| lasts[it as usize] == place);
            manager.set(&Vec::from_iter(own))
        };
        let spares = (0..clusters.len()).map(spares_of).collect();
        let priming =
            Substitution::new(nexts.iter().map(|&(own, spare, _)| (own, manager.variable(spare))));
        let with_set = |(place, cluster)| {
            let done = hidden.clone().filter(|&it| lasts[it as usize] == place);
            [cluster, manager.set(&Vec::from_iter(done))]
        };
        let clusters = clusters.into_iter().enumerate().map(with_set).collect();
        let renaming =
            Substitution::new(nexts.iter().map(|&(own, spare, _)| (spare, manager.variable(own))));
        Ok(Self { clusters, renaming, spares, priming })
    }

    /// Where these states lead, on the inputs that `guard` allows.
    pub(crate) fn of(
        &mut self,
        manager: &mut Manager<'_>,
        states: &Function,
        guard: &Function,
    ) -> Bounded<Function> {
        let mut product = manager.exists_both(&self.clusters[0][1], states, guard)?;
        for [cluster, done] in &self.clusters[1..] {
            product = manager.exists_both(done, &product, cluster)?;
        }
        manager.compose(&product, &mut self.renaming)
    }

    /// The ticks that lead into these states.
    pub(crate) fn before(
        &mut self,
        manager: &mut Manager<'_>,
        states: &Function,
    ) -> Bounded<Function> {
        let mut product = manager.compose(states, &mut self.priming)?;
        for ([cluster, _], spares) in self.clusters.iter().zip(&self.spares).rev() {
            product = manager.exists_both(spares, &product, cluster)?;
        }
        Ok(product)
    }

    pub(crate) fn reachable(
        &mut self,
        manager: &mut Manager<'_>,
        start: &Function,
        guard: &Function,
    ) -> Bounded<Function> {
        let (mut reached, mut frontier) = (start.clone(), start.clone());
        loop {
            let next = self.of(manager, &frontier, guard)?;
            if !manager.meet(&next, &!&reached)? {
                return Ok(reached);
            }
            // Restricting may add states that have been reached, and no others.
            frontier = manager.restrict(&next, &!&reached)?;
            reached = manager.or(&reached, &next)?;
        }
    }
}

impl Question {
    /// Breadth-first, so a run is a shortest one. The circuit must be flat.
    pub(super) fn by_images(&self, limits: &Limits, meter: &mut Meter) -> Attempt<Answer> {
        let mut ticks = 0;
        let answer =
            with_stack_for(self.circuit.input_count() + 2 * self.circuit.delays.len(), || {
                self.images(&mut ticks, limits, meter)
            });
        Attempt::of(
            answer,
            format!("at depth {ticks}, after {}", counted(meter.spent() as usize, "step")),
        )
    }

    fn images(&self, ticks: &mut usize, limits: &Limits, meter: &mut Meter) -> Bounded<Answer> {
        let (circuit, roots) = (&self.circuit, [self.bad, self.continues]);
        let manager = &mut Manager::new(&variable_order(circuit, &roots, true), limits, meter);
        let mut nexts = functions(
            manager,
            circuit,
            &Vec::from_iter(circuit.delays.iter().map(|it| it.next).chain(roots)),
        )?;
        let [bad, continues] = [0, 1].map(|_| nexts.remove(circuit.delays.len()));
        let mut image = Image::new(manager, circuit, &nexts)?;
        let mut reached = start(manager, circuit);
        let mut rings = vec![reached.clone()];
        while !manager.meet(&rings[*ticks], &bad)? {
            let next = image.of(manager, &rings[*ticks], &continues)?;
            let new = manager.and(&next, &!&reached)?;
            if new.is_false() {
                return Ok(Answer::Never(Proof(Argument::Images { ticks: *ticks + 1 })));
            }
            reached = manager.or(&reached, &new)?;
            rings.push(new);
            *ticks += 1;
        }
        let (mut goal, mut inputs) = (vec![bad], Vec::new());
        for ring in rings.iter().rev() {
            let ways = goal.iter().try_fold(ring.clone(), |ways, part| manager.and(&ways, part))?;
            let mut values = vec![false; manager.variables()];
            manager.satisfy(&ways, &mut values);
            let (own, state) = values.split_at(circuit.input_count());
            goal = nexts.iter().zip(state).map(|(next, &value)| next.negate_if(!value)).collect();
            goal.push(continues.clone());
            inputs.push(own.to_vec());
        }
        inputs.reverse();
        Ok(Answer::Run(Witness::shortest(inputs)))
    }
}
