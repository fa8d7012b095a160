//! An and-inverter graph as two-input gates.
//!
//! A node is `and` or `nand` of its operands, or `nor` or `or` of their negations. Going from the
//! outputs back, each node takes the form that asks for the fewest new inverters.

use super::{FlipFlop, Gate, GateKind, Network, Wire};
use crate::equations::{Circuit, Equations, Literal, Node};

/// How a node is built.
#[derive(Clone, Copy)]
struct Plan {
    kind: GateKind,
    operands: [Literal; 2],
    /// Whether the gate gives the node's negation.
    is_negated: bool,
}

struct Mapper<'a> {
    circuit: &'a Circuit,
    /// Whether each node is wanted as it is, and negated.
    wanted: Vec<[bool; 2]>,
}

impl Network {
    /// The equations must be flat. Whatever they leave unspecified gets the value that they compute.
    pub(crate) fn map(equations: &Equations) -> Self {
        let (circuit, outputs) = (&equations.circuit, &equations.behaviour.values);
        let mut mapper = Mapper { circuit, wanted: vec![[false; 2]; circuit.nodes().len()] };
        outputs
            .iter()
            .chain(circuit.delays.iter().map(|it| &it.next))
            .for_each(|&it| mapper.want(it));
        let mut plans: Vec<Option<Plan>> =
            (0..circuit.nodes().len()).rev().map(|node| mapper.plan(node)).collect();
        plans.reverse();

        let mut gates = Vec::new();
        let mut add = |kind: GateKind, inputs: Vec<Wire>| {
            gates.push(Gate { kind, inputs });
            Wire::Gate(gates.len() - 1)
        };
        let mut wires = vec![[Wire::Constant(false), Wire::Constant(true)]; plans.len()];
        let wire = |wires: &[[Wire; 2]], literal: Literal| {
            wires[literal.node()][usize::from(literal.is_negated())]
        };
        for (node, plan) in plans.into_iter().enumerate() {
            let (built, side) = match (circuit.nodes()[node], plan) {
                (Node::Input(bit), _) => (Wire::Input(bit as usize), 0),
                (Node::Delay(index), _) => (Wire::FlipFlop(index as usize), 0),
                (_, Some(plan)) => (
                    add(plan.kind, plan.operands.map(|it| wire(&wires, it)).into()),
                    usize::from(plan.is_negated),
                ),
                _ => continue,
            };
            wires[node][side] = built;
            if mapper.wanted[node][1 - side] {
                wires[node][1 - side] = add(GateKind::Not, vec![built]);
            }
        }
        let flip_flops = (circuit.delays.iter())
            .map(|it| FlipFlop {
                next: wire(&wires, it.next),
                initial: it.initial,
                name: it.name.clone(),
                tag: it.tag,
            })
            .collect();
        let outputs = outputs.iter().map(|&it| wire(&wires, it)).collect();
        Self { interface: equations.interface.clone(), gates, flip_flops, outputs }
    }
}

impl Mapper<'_> {
    fn want(&mut self, literal: Literal) {
        self.wanted[literal.node()][usize::from(literal.is_negated())] = true;
    }

    /// The inverters that wanting these would add. An input or a flip-flop comes one way only, and
    /// its inverter is likely to be shared; a gate comes whichever way is wanted first.
    fn price(&self, operands: [Literal; 2]) -> usize {
        let price = |literal: Literal| {
            let (wanted, side) = (self.wanted[literal.node()], usize::from(literal.is_negated()));
            match self.circuit.node(literal) {
                _ if wanted[side] => 0,
                Node::And(..) => 3 * usize::from(wanted[1 - side]),
                _ => 2 * side,
            }
        };
        operands.into_iter().map(price).sum()
    }

    fn plan(&mut self, node: usize) -> Option<Plan> {
        let Node::And(left, right) = self.circuit.nodes()[node] else { return None };
        let [plain, negated] = self.wanted[node];
        if !plain && !negated {
            return None;
        }
        let is_negated = !plain;
        let forms = match self.circuit.as_xor(node) {
            Some((left, right)) => {
                let right = right.negate_if(is_negated);
                [(GateKind::Xor, [left, right]), (GateKind::Xor, [!left, !right])]
            }
            None if is_negated => {
                [(GateKind::Or, [!left, !right]), (GateKind::Nand, [left, right])]
            }
            None => [(GateKind::And, [left, right]), (GateKind::Nor, [!left, !right])],
        };
        let (kind, operands) = forms.into_iter().min_by_key(|form| self.price(form.1))?;
        operands.into_iter().for_each(|operand| self.want(operand));
        Some(Plan { kind, operands, is_negated })
    }
}
