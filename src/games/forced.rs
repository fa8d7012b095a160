//! Moves that the game itself spells out. Where safety demands that an input of the controller equal
//! some gate, there is nothing to search for, and the gate's diagram need never be built. That makes
//! a specification of the form "the outputs are this function" cost its size, whatever the function.

use rustc_hash::FxHashSet;

use super::{Game, Player};
use crate::ir::equations::{Circuit, Literal, Node, Replica};

/// A game in which some of the controller's inputs are settled, and no longer read.
pub(super) struct Settled {
    /// It starts with the nodes of the original.
    pub(super) game: Game,
    /// By input.
    values: Vec<Option<Literal>>,
}

/// The pairs of literals of which the root lets at most one hold, as its top gates show it.
fn exclusions(circuit: &Circuit, root: Literal) -> Vec<[Literal; 2]> {
    let (mut pairs, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![root]);
    while let Some(literal) = pending.pop() {
        match (circuit.node(literal), circuit.as_xor(literal.node())) {
            _ if !seen.insert(literal) => {}
            (Node::And(left, right), _) if !literal.is_negated() => pending.extend([left, right]),
            (_, Some((one, other))) => pairs.extend([[one, !other], [!one, other]]),
            (Node::And(left, right), _) => pairs.push([left, right]),
            _ => {}
        }
    }
    pairs
}

impl Game {
    /// `None` if no move is forced in this plain way.
    pub(super) fn settled(&self) -> Option<Settled> {
        // An assumption may excuse the controller.
        if self.assumed != Literal::TRUE {
            return None;
        }
        let mut circuit = self.circuit.clone();
        // Many games show a fault one tick late.
        let mut demand = self.safe;
        if !circuit.cone_within_tick(&[demand])[1..=circuit.input_count()].contains(&true) {
            let next = |_, kind| match kind {
                Node::Delay(it) => Some(self.circuit.delays[it as usize].next),
                _ => None,
            };
            demand = Replica::new(&self.circuit, &mut circuit, next).of(demand);
        }
        let (is_readable, mut values) = (self.readable_by(true), vec![None; circuit.input_count()]);
        let pairs = Vec::from_iter(
            exclusions(&circuit, demand)
                .into_iter()
                .flat_map(|[one, other]| [[one, other], [other, one]]),
        );
        let known = FxHashSet::from_iter(&pairs);
        for &[own, other] in &pairs {
            if let Node::Input(bit) = circuit.node(own)
                && self.is_controlled[bit as usize]
                && is_readable.get(other.node()) == Some(&true)
                && known.contains(&[!own, !other])
            {
                values[bit as usize].get_or_insert(other.negate_if(!own.is_negated()));
            }
        }
        values.iter().flatten().next()?;
        let mut circuit = self.circuit.clone();
        let copy = Replica::new(&self.circuit, &mut circuit, |_, kind| {
            if let Node::Input(bit) = kind { values[bit as usize] } else { None }
        });
        circuit.delays.iter_mut().for_each(|delay| delay.next = copy.of(delay.next));
        let [fairness, recurrences] = [&self.fairness, &self.recurrences]
            .map(|all| all.iter().map(|&it| copy.of(it)).collect());
        let game = Self {
            circuit,
            safe: copy.of(self.safe),
            fairness,
            recurrences,
            is_controlled: self.is_controlled.clone(),
            ..*self
        };
        Some(Settled { game, values })
    }
}

impl Settled {
    /// Makes a controller of the settled game one of the original.
    pub(super) fn complete(&self, original: &Game, player: &mut Player) {
        player
            .circuit
            .delays
            .iter_mut()
            .zip(&original.circuit.delays)
            .for_each(|(own, delay)| own.next = delay.next);
        for (own, input) in player.moves.iter_mut().zip(original.inputs_of(true)) {
            *own = self.values[input.node() - 1].unwrap_or(*own);
        }
    }
}
