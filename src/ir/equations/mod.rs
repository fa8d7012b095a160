//! The canonical equations: outputs and next states as functions of the input and the state.
//! They may have 2^64 states and more; nothing here lists states.

mod aig;
mod circuit;
mod copy;
mod cut;
mod encode;
mod evaluate;
mod factor;
mod functions;
mod one_hot;
mod origin;

pub(crate) use aig::Aig;
pub(crate) use circuit::{Circuit, Delay, Literal, Node, Table};
pub(crate) use copy::{Images, Loop, Replica};
pub(crate) use cut::{Cut, Cuts};
pub(crate) use evaluate::Values;
pub(crate) use factor::{Product, factored};
pub(crate) use origin::{Kind, Origin, Statement};

use crate::base::limit::{Bounded, Limits};
use crate::base::ports::Interface;
use crate::base::support::with_stack_for;

#[derive(Clone, Debug)]
pub(crate) struct Equations {
    pub(crate) interface: Interface,
    pub(crate) circuit: Circuit,
    pub(crate) behaviour: Behaviour,
}

/// The literals of a circuit that mean something outside it.
#[derive(Clone, Debug)]
pub(crate) struct Behaviour {
    /// Each output bit. It means nothing where its care is false.
    pub(crate) values: Vec<Literal>,
    /// Whether each output bit is specified at this tick. Implies `admissible`.
    pub(crate) cares: Vec<Literal>,
    /// Whether this tick's input may occur.
    pub(crate) admissible: Literal,
    /// Whether anything after this tick is specified. Implies `admissible`.
    pub(crate) continues: Literal,
    /// The design's own, and those of all that it calls.
    pub(crate) assertions: Vec<Condition>,
    /// Likewise. They only explain `admissible` and `continues`, which say the same.
    pub(crate) assumptions: Vec<Condition>,
    /// Each `cover`, with the literal that says that it comes true at this tick.
    pub(crate) covers: Vec<Condition>,
    /// Each `assert often`.
    pub(crate) recurrences: Vec<Condition>,
    /// Each `assume often`.
    pub(crate) fairness: Vec<Condition>,
}

/// A property or an assumption, with the literal that says that it holds.
pub(crate) type Condition = (Literal, Origin);

impl Behaviour {
    /// That of a design that leaves nothing unspecified.
    pub(crate) fn total(values: Vec<Literal>) -> Self {
        let cares = vec![Literal::TRUE; values.len()];
        Self {
            values,
            cares,
            admissible: Literal::TRUE,
            continues: Literal::TRUE,
            assertions: Vec::new(),
            assumptions: Vec::new(),
            covers: Vec::new(),
            recurrences: Vec::new(),
            fairness: Vec::new(),
        }
    }

    /// The properties of every kind, and the assumptions.
    pub(crate) fn conditions(&self) -> impl Iterator<Item = &Condition> {
        let Self { assertions, assumptions, covers, recurrences, fairness, .. } = self;
        [assertions, assumptions, covers, recurrences, fairness].into_iter().flatten()
    }

    pub(crate) fn conditions_mut(&mut self) -> impl Iterator<Item = &mut Condition> {
        let Self { assertions, assumptions, covers, recurrences, fairness, .. } = self;
        [assertions, assumptions, covers, recurrences, fairness].into_iter().flatten()
    }

    pub(crate) fn properties_mut(&mut self, kind: Kind) -> &mut Vec<Condition> {
        match kind {
            Kind::Always => &mut self.assertions,
            Kind::Cover => &mut self.covers,
            Kind::Recurrence => &mut self.recurrences,
            Kind::Fairness => &mut self.fairness,
        }
    }

    /// Adds the conditions of another behaviour of the same circuit.
    pub(crate) fn inherit(&mut self, other: &Self) {
        self.assertions.extend_from_slice(&other.assertions);
        self.assumptions.extend_from_slice(&other.assumptions);
        self.covers.extend_from_slice(&other.covers);
        self.recurrences.extend_from_slice(&other.recurrences);
        self.fairness.extend_from_slice(&other.fairness);
    }

    /// Only what the design specifies, without the logic that tests it or explains it.
    pub(crate) fn without_conditions(&self) -> Self {
        let Self { admissible, continues, .. } = *self;
        Self {
            cares: self.cares.clone(),
            admissible,
            continues,
            ..Self::total(self.values.clone())
        }
    }

    /// Leaves everything unspecified from the first tick at which `condition` fails.
    pub(crate) fn restrict(&mut self, circuit: &mut Circuit, condition: Literal) {
        let Self { cares, admissible, continues, .. } = self;
        cares
            .iter_mut()
            .chain([admissible, continues])
            .for_each(|own| *own = circuit.and(*own, condition));
    }

    pub(crate) fn roots(&self) -> Vec<Literal> {
        let conditions = self.conditions().map(|&(holds, _)| holds);
        let rest = [self.admissible, self.continues].into_iter().chain(conditions);
        self.values.iter().chain(&self.cares).copied().chain(rest).collect()
    }

    pub(crate) fn moved(&self, images: &Images) -> Self {
        let moved = |(holds, origin): &Condition| (images.of(*holds), origin.clone());
        Self {
            values: images.of_all(&self.values),
            cares: images.of_all(&self.cares),
            admissible: images.of(self.admissible),
            continues: images.of(self.continues),
            assertions: self.assertions.iter().map(moved).collect(),
            assumptions: self.assumptions.iter().map(moved).collect(),
            covers: self.covers.iter().map(moved).collect(),
            recurrences: self.recurrences.iter().map(moved).collect(),
            fairness: self.fairness.iter().map(moved).collect(),
        }
    }
}

impl Equations {
    /// Keeps of `circuit` what `behaviour` needs, and removes its wires.
    pub(crate) fn try_new(
        interface: Interface,
        circuit: &Circuit,
        behaviour: &Behaviour,
    ) -> Result<Self, Loop> {
        let mut joined = Circuit::new(circuit.input_count());
        let behaviour =
            behaviour.moved(&joined.try_import(circuit, &circuit.inputs(), &behaviour.roots())?);
        // Removing the wires may have made gates constant, and their operands needless.
        let (circuit, images) = joined.extract(&behaviour.roots());
        Ok(Self { interface, circuit, behaviour: behaviour.moved(&images) })
    }

    /// As [`Self::try_new`], for a circuit that is known to have no loop.
    pub(crate) fn new(interface: Interface, circuit: &Circuit, behaviour: &Behaviour) -> Self {
        Self::try_new(interface, circuit, behaviour).expect("the circuit has no loop")
    }

    /// The delays that have no initial value.
    pub(crate) fn unset_delays(&self) -> impl Iterator<Item = &Delay> {
        self.circuit.delays.iter().filter(|delay| delay.is_unset)
    }

    /// Each of [`Self::unset_delays`] starts with the first value of a further input, which no port has.
    pub(crate) fn with_free_start(&self) -> Self {
        let (old, roots) = (&self.circuit, self.behaviour.roots());
        let mut circuit = Circuit::new(old.input_count() + self.unset_delays().count());
        let behaviour = self.behaviour.moved(&circuit.import(old, &old.inputs(), &roots));
        let unset = Vec::from_iter(circuit.delays.iter().filter(|it| it.is_unset).cloned());
        let is_first = circuit.delay(true, None);
        circuit.set_next(is_first, Literal::FALSE);
        for (delay, input) in unset.into_iter().zip(old.input_count()..) {
            let later = circuit.delay(false, delay.name);
            circuit.set_next(later, delay.next);
            let value = circuit.choose(is_first, Literal::input(input), later);
            circuit.connect(delay.output, value);
        }
        Self::new(self.interface.clone(), &circuit, &behaviour)
    }

    /// Only the outputs, without the logic that says where they are specified.
    pub(crate) fn completed(&self) -> Self {
        Self::new(
            self.interface.clone(),
            &self.circuit,
            &Behaviour::total(self.behaviour.values.clone()),
        )
    }

    /// Without the labels and tags that would send a prover looking for gates and delays that match.
    pub(crate) fn without_hints(mut self) -> Self {
        self.circuit.clear_labels();
        self.circuit.delays.iter_mut().for_each(|delay| delay.tag = 0);
        self
    }

    /// The same equations with only gates and delays.
    pub(crate) fn flattened(&self, limits: &Limits) -> Bounded<Self> {
        if self.circuit.tables.is_empty() {
            return Ok(self.clone());
        }
        let mut circuit = self.circuit.clone();
        with_stack_for(circuit.levels(), || circuit.encode_tables(limits))?;
        Ok(Self::new(self.interface.clone(), &circuit, &self.behaviour))
    }
}
