//! A network as a straight line of shapes, which Knuth calls a Boolean chain.

use super::library::{Library, MOST_INPUTS, Pins, Shape, ShapeId, apply, inputs, table_of};
use crate::base::support::spread;
use crate::engines::boolean::word::{VARIABLES, depends_on};
use crate::ir::equations::{Aig, Circuit, Literal};
use crate::ir::network::{Gate, Gates, Network, Wire};

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) shape: ShapeId,
    arity: u8,
    operands: [u32; MOST_INPUTS],
    /// See [`Circuit::label`].
    pub(super) label: u32,
}

/// Node 0 is false, and the inputs and the steps follow. Only an output may be a constant, or, if
/// inverters are free, negated.
#[derive(Clone)]
pub(crate) struct Chain {
    pub(super) inputs: usize,
    pub(super) steps: Vec<Step>,
    pub(super) outputs: Vec<Literal>,
}

impl Step {
    pub(super) fn new(shape: ShapeId, nodes: impl IntoIterator<Item = usize>) -> Self {
        let mut step = Self { shape, arity: 0, operands: [0; MOST_INPUTS], label: 0 };
        for node in nodes {
            step.operands[usize::from(step.arity)] = node as u32;
            step.arity += 1;
        }
        step
    }

    #[inline]
    pub(super) fn operands(&self) -> impl Iterator<Item = usize> {
        self.operands[..usize::from(self.arity)].iter().map(|&it| it as usize)
    }

    /// Its values, from those of the nodes.
    #[inline]
    pub(super) fn value(&self, library: &Library, values: &[u64]) -> u64 {
        let (table, value) = (library[self.shape].table, |it: u32| values[it as usize]);
        match self.arity {
            1 => apply(table, &[value(self.operands[0])]),
            2 => apply(table, &[value(self.operands[0]), value(self.operands[1])]),
            arity => apply(table, &self.operands.map(value)[..usize::from(arity)]),
        }
    }

    /// What the pins of its element read.
    fn pins(&self, shape: &Shape) -> impl Iterator<Item = Literal> {
        shape.pins.iter().map(|pin| {
            let node = pin.node().checked_sub(1).map_or(0, |it| self.operands[it] as usize);
            Literal::of_node(node).negate_if(pin.is_negated())
        })
    }
}

impl Chain {
    pub(super) fn new(inputs: usize) -> Self {
        Self { inputs, steps: Vec::new(), outputs: Vec::new() }
    }

    pub(super) fn nodes(&self) -> usize {
        1 + self.inputs + self.steps.len()
    }

    pub(super) fn step(&self, node: usize) -> Option<&Step> {
        node.checked_sub(1 + self.inputs).map(|index| &self.steps[index])
    }

    pub(super) fn push(&mut self, step: Step) -> Literal {
        self.steps.push(step);
        Literal::of_node(self.nodes() - 1)
    }

    pub(crate) fn cost(&self, library: &Library) -> usize {
        self.steps.iter().map(|it| library[it.shape].cost).sum()
    }

    /// The level of each node, from those of the inputs.
    pub(super) fn levels(&self, inputs: &[usize]) -> Vec<usize> {
        let mut levels = [&[0], inputs].concat();
        for step in &self.steps {
            levels.push(1 + step.operands().map(|it| levels[it]).max().unwrap_or(0));
        }
        levels
    }

    pub(super) fn depth(&self) -> usize {
        self.levels(&vec![0; self.inputs]).into_iter().max().unwrap_or(0)
    }

    /// The truth table of each output. It must have at most [`MOST_INPUTS`] inputs.
    pub(super) fn tables(&self, library: &Library) -> Vec<u64> {
        let mut values = [&[0], &VARIABLES[..self.inputs]].concat();
        self.steps.iter().for_each(|step| values.push(step.value(library, &values)));
        self.outputs.iter().map(|it| values[it.node()] ^ spread(it.is_negated())).collect()
    }

    /// Adds a function of any literals, unless it is one of them. `None` if no shape gives it.
    pub(super) fn add(
        &mut self,
        library: &Library,
        table: u64,
        pins: &[Literal],
    ) -> Option<Literal> {
        let mut nodes = Pins::from_iter(pins.iter().map(|it| it.positive()));
        nodes.sort_unstable();
        nodes.dedup();
        nodes.retain(|it| !it.is_constant());
        let over = |nodes: &[Literal]| {
            let mut values = [0; MOST_INPUTS];
            for (value, pin) in values.iter_mut().zip(pins) {
                let place = nodes.iter().position(|&it| it == pin.positive());
                *value = place.map_or(0, |it| VARIABLES[it]) ^ spread(pin.is_negated());
            }
            apply(table, &values[..pins.len()])
        };
        let (all, mut places) = (over(&nodes), 0..);
        nodes.retain(|_| places.next().is_some_and(|it| depends_on(all, it)));
        let table = over(&nodes);
        if let Some(constant) = library.constant(table) {
            return Some(constant);
        } else if nodes.is_empty() {
            nodes.push(inputs(self.inputs).next()?);
        }
        let is_negated = library.inverts_freely() && table & 1 == 1;
        let own = match table ^ spread(is_negated) {
            plain if plain == VARIABLES[0] => nodes[0],
            plain => {
                let shape = library.find(nodes.len(), plain)?;
                self.push(Step::new(shape, nodes.iter().map(|it| it.node())))
            }
        };
        Some(own.negate_if(is_negated))
    }

    /// Adds a step of another chain, on these literals.
    pub(super) fn copy(
        &mut self,
        library: &Library,
        step: &Step,
        pins: &[Literal],
    ) -> Option<Literal> {
        let is_plain = |(place, pin): (usize, &Literal)| {
            !pin.is_negated() && !pin.is_constant() && !pins[..place].contains(pin)
        };
        let own = match pins.iter().enumerate().all(is_plain) {
            true => self.push(Step::new(step.shape, pins.iter().map(|it| it.node()))),
            false => self.add(library, library[step.shape].table, pins)?,
        };
        self.label(own, step.label);
        Some(own)
    }

    /// Gives a step a label, unless it has one.
    pub(super) fn label(&mut self, literal: Literal, label: u32) {
        if let Some(index) = literal.node().checked_sub(1 + self.inputs)
            && self.steps[index].label == 0
        {
            self.steps[index].label = label;
        }
    }

    /// Without the steps that no output needs.
    pub(super) fn swept(self) -> Self {
        let marks = vec![(); self.nodes()];
        self.swept_with(marks).0
    }

    /// Likewise, and without their entries in a list that has one for each node.
    pub(super) fn swept_with<T>(mut self, mut marks: Vec<T>) -> (Self, Vec<T>) {
        let (mut is_needed, first) = (vec![false; self.nodes()], 1 + self.inputs);
        self.outputs.iter().for_each(|it| is_needed[it.node()] = true);
        for (index, step) in self.steps.iter().enumerate().rev() {
            step.operands().for_each(|it| is_needed[it] |= is_needed[first + index]);
        }
        let mut images = Vec::from_iter((0..first).map(Literal::of_node));
        for (step, &is_needed) in std::mem::take(&mut self.steps).iter().zip(&is_needed[first..]) {
            let moved = Step::new(step.shape, step.operands().map(|it| images[it].node()));
            let moved = Step { label: step.label, ..moved };
            images.push(if is_needed { self.push(moved) } else { Literal::FALSE });
        }
        self.outputs.iter_mut().for_each(|it| *it = it.image(&images));
        is_needed[..first].fill(true);
        let mut verdicts = is_needed.into_iter();
        marks.retain(|_| verdicts.next() == Some(true));
        (self, marks)
    }

    /// `None` if a gate is wider than any shape.
    pub(crate) fn of_gates(library: &Library, logic: &Gates, inputs: usize) -> Option<Self> {
        Self::new(inputs).with_gates(library, &logic.gates, &logic.outputs, inputs)
    }

    /// Likewise. The flip-flops follow the inputs, and their pins the outputs.
    pub(crate) fn of_network(library: &Library, network: &Network) -> Option<Self> {
        let (width, opened) = (network.interface.inputs.width(), network.with_pins_as_outputs());
        let chain = Self::new(width + network.flip_flops.len());
        chain.with_gates(library, &opened.gates, &opened.outputs, width)
    }

    fn with_gates(
        mut self,
        library: &Library,
        gates: &[Gate],
        outputs: &[Wire],
        width: usize,
    ) -> Option<Self> {
        let mut images = Vec::new();
        let image = |images: &[Literal], wire: Wire| match wire {
            Wire::Constant(value) => Literal::constant(value),
            Wire::Input(bit) => Literal::input(bit),
            Wire::FlipFlop(index) => Literal::input(width + index),
            Wire::Gate(index) => images[index],
        };
        for gate in gates {
            let table = library.basis.value(gate.kind, VARIABLES.get(..gate.inputs.len())?);
            let pins = Pins::from_iter(gate.inputs.iter().map(|&it| image(&images, it)));
            let own = self.add(library, table, &pins)?;
            self.label(own, gate.label);
            images.push(own);
        }
        self.outputs = outputs.iter().map(|&it| image(&images, it)).collect();
        Some(self.swept())
    }

    pub(crate) fn gates(&self, library: &Library) -> Gates {
        let mut gates = Gates::with(&library.basis.elements);
        // Each node's wire, and whether that carries its negation.
        let has_zero = library.basis.constants[0];
        let mut wires = vec![(Wire::Constant(!has_zero), !has_zero)];
        wires.extend((0..self.inputs).map(|it| (Wire::Input(it), false)));
        let wire = |gates: &mut Gates, wires: &[(Wire, bool)], literal: Literal| {
            let (own, is_negated) = wires[literal.node()];
            let value = literal.is_negated();
            if literal.is_constant() && library.basis.constants[usize::from(value)] {
                return Wire::Constant(value);
            } else if is_negated == value {
                return own;
            }
            let Shape { kind, pins, .. } = library.free_inverter.as_ref().expect("it is negated");
            let pin =
                |it: &Literal| if it.is_constant() { Wire::Constant(it.is_negated()) } else { own };
            gates.shared(*kind, pins.iter().map(pin).collect())
        };
        for step in &self.steps {
            let shape = &library[step.shape];
            let pins = step.pins(shape).map(|it| wire(&mut gates, &wires, it)).collect();
            let own = gates.shared(shape.kind, pins);
            gates.set_label(own, step.label);
            wires.push((own, shape.is_negated));
        }
        let output = |&own: &Literal| match own.is_constant() {
            true => Wire::Constant(own.is_negated()),
            false => wire(&mut gates, &wires, own),
        };
        gates.outputs = self.outputs.iter().map(output).collect();
        gates
    }

    /// For [`Library::of_ands`].
    pub(crate) fn of_aig(library: &Library, aig: &Aig) -> Self {
        let mut chain = Self::new(aig.inputs);
        let mut images = Vec::from_iter((0..=aig.inputs).map(Literal::of_node));
        let and = inputs(2).fold(u64::MAX, |all, it| all & table_of(it));
        for (node, operands) in aig.each_gate() {
            let own = chain.add(library, and, &operands.map(|it| it.image(&images)));
            images.push(own.expect("the library has every \"and\""));
            chain.label(images[node], aig.label(node));
        }
        chain.outputs = aig.outputs.iter().map(|it| it.image(&images)).collect();
        chain.swept()
    }

    pub(crate) fn aig(&self, library: &Library) -> Aig {
        let mut circuit = Circuit::new(self.inputs);
        let mut images = [vec![Literal::FALSE], circuit.inputs()].concat();
        for step in &self.steps {
            let shape = &library[step.shape];
            let pins = Pins::from_iter(step.pins(shape).map(|it| it.image(&images)));
            let own = shape.kind.apply(&library.basis.elements, &mut circuit, &pins);
            circuit.set_label(own, step.label);
            images.push(own.negate_if(shape.is_negated));
        }
        Aig::of(&circuit, &Vec::from_iter(self.outputs.iter().map(|it| it.image(&images))))
    }
}
