//! The nodes of a circuit that simulation has not told from each other, or from each other's negations.

use rustc_hash::FxHashMap;

use crate::ir::equations::{Circuit, Literal, Values};

pub(super) struct Classes {
    /// For each node, the first that it may equal.
    pub(super) heads: Vec<u32>,
    /// Its value in one run. Members with unlike phases are each other's negations.
    pub(super) phases: Vec<bool>,
    /// The nodes that are not their own heads, in rising order.
    pub(super) members: Vec<u32>,
}

impl Classes {
    /// All in one class.
    pub(super) fn new(circuit: &Circuit) -> Self {
        let (mut values, nodes) = (Values::new(circuit), circuit.nodes().len());
        values.settle();
        let phases = (0..nodes).map(|node| values.holds(Literal::of_node(node))).collect();
        Self { heads: vec![0; nodes], phases, members: (1..nodes as u32).collect() }
    }

    /// Nodes with the same hash share a class.
    pub(super) fn of_hashes(hashes: &[u64], phases: Vec<bool>) -> Self {
        let mut firsts = FxHashMap::default();
        let head = |(&hash, node): (&u64, u32)| *firsts.entry(hash).or_insert(node);
        let heads: Vec<u32> = hashes.iter().zip(0..).map(head).collect();
        let members =
            (0..heads.len() as u32).filter(|&node| heads[node as usize] != node).collect();
        Self { heads, phases, members }
    }

    /// What a node is taken to equal.
    pub(super) fn head_of(&self, node: usize) -> Literal {
        let head = self.heads[node] as usize;
        Literal::of_node(head).negate_if(self.phases[head] != self.phases[node])
    }

    /// Parts what differs in the runs that `count`. Returns whether anything does.
    pub(super) fn split(&mut self, values: &Values, count: u64) -> bool {
        let word = |node: u32| {
            values.get(Literal::of_node(node as usize).negate_if(self.phases[node as usize]))
                & count
        };
        let mut parts = FxHashMap::default();
        self.members.retain(|&node| {
            let head = &mut self.heads[node as usize];
            if word(node) != word(*head) {
                *head = *parts.entry((*head, word(node))).or_insert(node);
            }
            *head != node
        });
        !parts.is_empty()
    }

    /// The runs in which every class holds.
    pub(super) fn agreeing(&self, values: &Values) -> u64 {
        let differs = |&node: &u32| {
            values.get(Literal::of_node(node as usize)) ^ values.get(self.head_of(node as usize))
        };
        !self.members.iter().map(differs).fold(0, |any, runs| any | runs)
    }

    pub(super) fn isolate(&mut self, node: usize) {
        self.heads[node] = node as u32;
        self.members.retain(|&member| member as usize != node);
    }
}
