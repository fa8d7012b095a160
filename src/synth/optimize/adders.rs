//! Builds each full adder in seven gates, with its latest input nearest to both outputs. The sum and the
//! carry share their gates, so no pass that moves one gate at a time gets from one order to another.

use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::parts::deadlines;
use crate::base::support::spread;
use crate::engines::boolean::word::VARIABLES;
use crate::ir::equations::{Aig, Cuts, Literal};

const GATES: usize = 7;

#[derive(Clone, Copy)]
struct Adder {
    inputs: [Literal; 3],
    /// The sum and the carry.
    outputs: [Literal; 2],
}

/// How many gates above the inputs only the outputs need.
fn own_gates(aig: &Aig, uses: &[u32], adder: &Adder) -> usize {
    let mut own: Vec<usize> = adder.outputs.iter().map(|it| it.node()).collect();
    let (mut read, mut next) = (Vec::new(), 0);
    while let Some(&gate) = own.get(next).filter(|_| own.len() < GATES) {
        for node in aig.gate(gate).into_iter().flatten().map(Literal::node) {
            read.push(node);
            let is_inner = adder.inputs.iter().all(|it| it.node() != node) && !own.contains(&node);
            if is_inner && read.iter().filter(|&&it| it == node).count() == uses[node] as usize {
                own.push(node);
            }
        }
        next += 1;
    }
    own.len()
}

/// The adders, each under the nodes of both its outputs.
fn adders(aig: &Aig) -> FxHashMap<usize, Adder> {
    let (mut cuts, uses) = (Cuts::new(3, 8), aig.uses());
    aig.each_gate().for_each(|(node, operands)| cuts.add(node, operands));
    let triples = || {
        let own = |node| cuts.of(node).iter().map(move |cut| (Literal::of_node(node), cut));
        let all = aig.each_gate().flat_map(move |(node, _)| own(node));
        all.filter_map(|(gate, cut)| {
            Some((gate, <[u32; 3]>::try_from(cut.leaves()).ok()?, cut.table))
        })
    };
    let parity = VARIABLES[0] ^ VARIABLES[1] ^ VARIABLES[2];
    let sums: FxHashMap<[u32; 3], Literal> = triples()
        .filter(|&(.., table)| table == parity || table == !parity)
        .map(|(gate, leaves, table)| (leaves, gate.negate_if(table != parity)))
        .collect();
    let mut found = FxHashMap::default();
    for (carry, leaves, table) in triples() {
        let Some(&sum) = sums.get(&leaves) else { continue };
        let is_majority = |negated: &u32| {
            let [a, b, c] = [0, 1, 2].map(|it| VARIABLES[it] ^ spread(negated >> it & 1 == 1));
            table == a & b | a & c | b & c
        };
        let Some(negated) = (0..8).find(is_majority) else { continue };
        let input =
            |it: usize| Literal::of_node(leaves[it] as usize).negate_if(negated >> it & 1 == 1);
        let outputs = [sum.negate_if(negated.count_ones() % 2 == 1), carry];
        let adder = Adder { inputs: [0, 1, 2].map(input), outputs };
        if outputs.iter().all(|it| !found.contains_key(&it.node()))
            && own_gates(aig, &uses, &adder) >= GATES
        {
            found.extend(outputs.map(|it| (it.node(), adder)));
        }
    }
    found
}

/// The sum and the carry.
fn build(graph: &mut Graph, mut inputs: [Literal; 3]) -> [Literal; 2] {
    inputs.sort_by_key(|&it| graph.level(it));
    let mut half = |one: Literal, other: Literal| {
        let (both, neither) = (graph.and(one, other), graph.and(!one, !other));
        (graph.and(!both, !neither), both)
    };
    let (partial, early) = half(inputs[0], inputs[1]);
    let (sum, late) = half(partial, inputs[2]);
    [sum, !graph.and(!early, !late)]
}

/// No path grows past `most_levels`.
pub(super) fn with_adders_turned(aig: &Aig, most_levels: u32) -> Aig {
    let (mut adders, levels, deadlines) = (adders(aig), aig.levels(), deadlines(aig, most_levels));
    let mut graph = Graph::new(aig.inputs, aig.len());
    let mut images: Vec<Literal> = (0..=aig.inputs).map(Literal::of_node).collect();
    for (node, [left, right]) in aig.each_gate() {
        let turned = adders.get(&node).copied().and_then(|Adder { inputs, outputs }| {
            let built = build(&mut graph, inputs.map(|it| it.image(&images)));
            let due = outputs.map(|it| levels[it.node()].max(deadlines[it.node()]));
            if (0..2).any(|it| graph.level(built[it]) > due[it]) {
                outputs.iter().for_each(|it| _ = adders.remove(&it.node()));
                return None;
            }
            let own = usize::from(outputs[1].node() == node);
            Some(built[own].negate_if(outputs[own].is_negated()))
        });
        images.push(turned.unwrap_or_else(|| graph.and(left.image(&images), right.image(&images))));
        graph.set_label(images[node], aig.label(node));
    }
    graph.finish(&aig.outputs.iter().map(|it| it.image(&images)).collect::<Vec<_>>())
}
