//! A machine as equations: binary state codes, then a factored sum of products for each function.
//! Unused codes and all that the machine leaves unspecified are don't-cares.

use rustc_hash::FxHashMap;

use super::factor::factored;
use crate::boolean::irredundant_cover;
use crate::diagram::{Bdd, Bdds, Edge, Level};
use crate::equations::{Behaviour, Circuit, Equations, Literal};
use crate::limit::{Bounded, Limit, Limits};
use crate::machine::Machine;
use crate::support::{bits_for, with_stack_for};

/// A function with more products than this is built from its diagram instead.
const MOST_PRODUCTS: usize = 1000;

struct Encoder {
    /// Over the bits of the state code, the highest first, and then the machine's levels.
    bdds: Bdds,
    code_bits: usize,
    circuit: Circuit,
    /// The literal of each level.
    variables: Vec<Literal>,
    gates: FxHashMap<Bdd, Literal>,
}

/// Total equations that do all that the machine specifies.
pub(crate) fn encode(machine: &Machine, limits: &Limits) -> Bounded<Equations> {
    let code_bits = bits_for(machine.states());
    let mut circuit = Circuit::new(machine.interface.inputs.width());
    let code: Vec<Literal> = (0..code_bits).map(|_| circuit.delay(false, None)).collect();
    let variables = code
        .iter()
        .rev()
        .copied()
        .chain(machine.order.iter().map(|&it| Literal::input(it)))
        .collect();
    let mut encoder = Encoder {
        bdds: Bdds::new(limits),
        code_bits,
        circuit,
        variables,
        gates: FxHashMap::default(),
    };
    with_stack_for(encoder.variables.len(), || {
        let transducer = &machine.transducer;
        let mut own = transducer.bdds.fork(limits);
        let mut moved = FxHashMap::default();
        let mut function = |encoder: &mut Encoder, own: &Bdds, cases: Vec<(Bdd, Bdd)>| {
            let (values, cares) = cases.into_iter().unzip();
            let (value, care) = (
                encoder.by_state(own, values, &mut moved)?,
                encoder.by_state(own, cares, &mut moved)?,
            );
            limits.admit(Limit::Gates, encoder.circuit.nodes().len())?;
            encoder.gates_for(value, care)
        };
        for (place, &delay) in code.iter().enumerate() {
            let is_set = |leaf: Edge| leaf.number().is_some_and(|state| state >> place & 1 == 1);
            let mut done = FxHashMap::default();
            let case = |state: usize| {
                let value = transducer.forest.condition(
                    transducer.roots[state],
                    &is_set,
                    &mut own,
                    &mut done,
                )?;
                Ok((value, machine.row(state).continues))
            };
            let cases = (0..machine.states()).map(case).collect::<Bounded<_>>()?;
            let next = function(&mut encoder, &own, cases)?;
            encoder.circuit.set_next(delay, next);
        }
        let output = |bit: usize| {
            let rows = (0..machine.states()).map(|state| machine.row(state));
            function(
                &mut encoder,
                &own,
                rows.map(|row| (row.values[bit], row.cares[bit])).collect(),
            )
        };
        let values = (0..machine.interface.outputs.width()).map(output).collect::<Bounded<_>>()?;
        Ok(Equations::new(machine.interface.clone(), &encoder.circuit, &Behaviour::total(values)))
    })
}

impl Encoder {
    /// Joins one function for each state. It is false on the unused codes.
    fn by_state(
        &mut self,
        own: &Bdds,
        cases: Vec<Bdd>,
        moved: &mut FxHashMap<Bdd, Bdd>,
    ) -> Bounded<Bdd> {
        let shift = self.code_bits as Level;
        let mut branch = |level: Level, low, high| self.bdds.branch(level + shift, low, high);
        let mut cases: Vec<Bdd> = cases
            .into_iter()
            .map(|it| own.fold(it, Bdd::FALSE, moved, &mut branch))
            .collect::<Bounded<_>>()?;
        for level in (0..shift).rev() {
            let join = |pair: &[Bdd]| {
                self.bdds.branch(level, pair[0], pair.get(1).copied().unwrap_or(Bdd::FALSE))
            };
            cases = cases.chunks(2).map(join).collect::<Bounded<_>>()?;
        }
        Ok(cases[0])
    }

    /// The smallest of three forms: products of the function, of its negation, or its diagram.
    fn gates_for(&mut self, value: Bdd, care: Bdd) -> Bounded<Literal> {
        let (one, zero) = (self.bdds.and(value, care)?, self.bdds.and(!value, care)?);
        let mut choose = |level: Level, low, high| {
            Ok(self.circuit.choose(self.variables[level as usize], high, low))
        };
        let mut forms = vec![self.bdds.fold(one, Literal::FALSE, &mut self.gates, &mut choose)?];
        for (lower, upper, is_negated) in [(one, !zero, false), (zero, !one, true)] {
            let Some(cubes) = irredundant_cover(&mut self.bdds, lower, upper, MOST_PRODUCTS)?
            else {
                continue;
            };
            let literal =
                |&(level, value): &(Level, bool)| self.variables[level as usize].negate_if(!value);
            let products = cubes.iter().map(|cube| cube.iter().map(literal).collect()).collect();
            forms.push(factored(&mut self.circuit, products).negate_if(is_negated));
        }
        Ok(forms
            .into_iter()
            .min_by_key(|&form| self.circuit.gates_under(form))
            .expect("there is a form"))
    }
}
