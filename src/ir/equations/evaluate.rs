//! Runs a circuit without tables, 64 runs at once: one in each bit of a word.

use super::{Circuit, Literal, Node};
use crate::base::support::spread;

/// The value of every node at one tick.
#[derive(Clone, Debug)]
pub(crate) struct Values {
    words: Vec<u64>,
    gates: Vec<(u32, Literal, Literal)>,
    next: Vec<u64>,
}

impl Values {
    /// Every run in the initial state.
    pub(crate) fn new(circuit: &Circuit) -> Self {
        let gate = |(node, kind): (u32, &Node)| match *kind {
            Node::And(left, right) => Some((node, left, right)),
            Node::False | Node::Input(_) | Node::Delay(_) => None,
            Node::Wire(_) | Node::TableOutput { .. } => unreachable!("the circuit is flat"),
        };
        let gates = (0..).zip(circuit.nodes()).filter_map(gate).collect();
        let mut values = Self { words: vec![0; circuit.nodes().len()], gates, next: Vec::new() };
        circuit.delays.iter().for_each(|delay| values.set(delay.output, spread(delay.initial)));
        values
    }

    #[inline]
    pub(crate) fn get(&self, literal: Literal) -> u64 {
        self.words[literal.node()] ^ spread(literal.is_negated())
    }

    /// The value in the first run.
    pub(crate) fn holds(&self, literal: Literal) -> bool {
        self.get(literal) & 1 == 1
    }

    /// Sets an input or a delay.
    pub(crate) fn set(&mut self, literal: Literal, word: u64) {
        self.words[literal.node()] = word ^ spread(literal.is_negated());
    }

    /// Gives every run the same input.
    pub(crate) fn set_inputs(&mut self, inputs: &[bool]) {
        self.words[1..].iter_mut().zip(inputs).for_each(|(word, &bit)| *word = spread(bit));
    }

    /// Computes the gates from the inputs and delays.
    pub(crate) fn settle(&mut self) {
        for index in 0..self.gates.len() {
            let (node, left, right) = self.gates[index];
            self.words[node as usize] = self.get(left) & self.get(right);
        }
    }

    /// Moves the delays on to the next tick.
    pub(crate) fn advance(&mut self, circuit: &Circuit) {
        let mut next = std::mem::take(&mut self.next);
        next.extend(circuit.delays.iter().map(|delay| self.get(delay.next)));
        circuit
            .delays
            .iter()
            .zip(next.drain(..))
            .for_each(|(delay, word)| self.set(delay.output, word));
        self.next = next;
    }
}
