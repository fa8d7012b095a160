//! Gates, flip-flops and the wires between them: what `build` makes.

mod map;
mod two_level;

use std::sync::Arc;

use crate::equations::{Behaviour, Circuit, Equations, Literal};
use crate::ports::Interface;

/// A wire, named by what drives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Wire {
    Constant(bool),
    Input(usize),
    FlipFlop(usize),
    Gate(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GateKind {
    Not,
    And,
    Or,
    Xor,
    Nand,
    Nor,
}

impl GateKind {
    /// The name of the gate, both in the language and in Verilog.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Not => "not",
            Self::And => "and",
            Self::Or => "or",
            Self::Xor => "xor",
            Self::Nand => "nand",
            Self::Nor => "nor",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Gate {
    pub(crate) kind: GateKind,
    pub(crate) inputs: Vec<Wire>,
}

#[derive(Clone, Debug)]
pub(crate) struct FlipFlop {
    pub(crate) next: Wire,
    pub(crate) initial: bool,
    pub(crate) name: Option<Arc<str>>,
    /// That of the delay that it was made from.
    tag: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Network {
    pub(crate) interface: Interface,
    /// Each gate comes after those that it reads.
    pub(crate) gates: Vec<Gate>,
    pub(crate) flip_flops: Vec<FlipFlop>,
    pub(crate) outputs: Vec<Wire>,
}

impl Network {
    /// The most gates on any path within one tick.
    pub(crate) fn depth(&self) -> usize {
        let mut depths: Vec<usize> = Vec::with_capacity(self.gates.len());
        for gate in &self.gates {
            let depth = |wire: &Wire| if let Wire::Gate(index) = *wire { depths[index] } else { 0 };
            depths.push(1 + gate.inputs.iter().map(depth).max().unwrap_or(0));
        }
        depths.into_iter().max().unwrap_or(0)
    }

    /// What the network computes, read off its gates and from nothing else.
    pub(crate) fn equations(&self) -> Equations {
        let mut circuit = Circuit::new(self.interface.inputs.width());
        let delays: Vec<Literal> =
            self.flip_flops.iter().map(|it| circuit.delay(it.initial, it.name.clone())).collect();
        let mut gates = Vec::with_capacity(self.gates.len());
        let literal = |gates: &[Literal], wire: Wire| match wire {
            Wire::Constant(value) => Literal::constant(value),
            Wire::Input(bit) => Literal::input(bit),
            Wire::FlipFlop(index) => delays[index],
            Wire::Gate(index) => gates[index],
        };
        for gate in &self.gates {
            let inputs: Vec<Literal> =
                gate.inputs.iter().map(|&wire| literal(&gates, wire)).collect();
            gates.push(match gate.kind {
                GateKind::And => circuit.all(&inputs),
                GateKind::Or => circuit.any(&inputs),
                GateKind::Nand | GateKind::Not => !circuit.all(&inputs),
                GateKind::Nor => !circuit.any(&inputs),
                GateKind::Xor => {
                    inputs.iter().fold(Literal::FALSE, |sum, &it| circuit.xor(sum, it))
                }
            });
        }
        for (delay, flip_flop) in circuit.delays.iter_mut().zip(&self.flip_flops) {
            (delay.next, delay.tag) = (literal(&gates, flip_flop.next), flip_flop.tag);
        }
        let values = self.outputs.iter().map(|&wire| literal(&gates, wire)).collect();
        Equations {
            interface: self.interface.clone(),
            circuit,
            behaviour: Behaviour::total(values),
        }
    }
}
