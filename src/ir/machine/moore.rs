//! A machine with its outputs on its states.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Machine;
use crate::base::limit::{Bounded, Limit, Limits};
use crate::base::support::{Arrange, inverse, with_stack_for};
use crate::engines::diagram::{Bdd, Bdds};

pub(crate) struct MooreState {
    /// The state of the Mealy machine that it is a copy of, or `None` if nothing after it matters.
    pub(crate) origin: Option<usize>,
    pub(crate) outputs: Vec<Option<bool>>,
    pub(crate) arcs: Vec<(Bdd, usize)>,
}

/// The first state is initial.
pub(crate) struct Moore {
    pub(crate) states: Vec<MooreState>,
    /// Whether an output shows in the tick in which its state is entered, and not in the next.
    pub(crate) is_early: bool,
}

impl Machine {
    /// Whether it has outputs, and loses nothing if they are written once for each state.
    pub(crate) fn shows_outputs_in_states(&self, limits: &Limits) -> Bounded<bool> {
        with_stack_for(self.order.len(), || {
            let mut bdds = self.transducer.bdds.fork(limits);
            let valid = self.valid_inputs(&mut bdds)?;
            for row in self.rows() {
                let continues = bdds.and(row.continues, valid)?;
                for &care in row.cares.iter().filter(|&&care| care != Bdd::FALSE) {
                    if bdds.and(continues, !care)? != Bdd::FALSE {
                        return Ok(false);
                    }
                }
                if row.constant(&mut bdds)?.is_none() {
                    return Ok(false);
                }
            }
            Ok(self.interface.outputs.width() > 0)
        })
    }
}

impl Moore {
    /// If no output depends on the input of its own tick, the states stay as they are. Otherwise
    /// each is split by the outputs that lead into it. `bdds` must be a fork of the machine's.
    pub(crate) fn new(machine: &Machine, bdds: &mut Bdds, limits: &Limits) -> Bounded<Self> {
        let mut states = Vec::new();
        for state in 0..machine.states() {
            let Some(outputs) = machine.row(state).constant(bdds)? else {
                return Self::split(machine, bdds, limits);
            };
            let arcs =
                machine.arcs(state, bdds)?.into_iter().map(|(next, guard)| (guard, next)).collect();
            states.push(MooreState { origin: Some(state), outputs, arcs });
        }
        Ok(Self { states, is_early: false })
    }

    fn split(machine: &Machine, bdds: &mut Bdds, limits: &Limits) -> Bounded<Self> {
        let (transducer, most) = (&machine.transducer, limits.get(Limit::States).min(1 << 16));
        let valid = machine.valid_inputs(bdds)?;
        let mut copies = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut arcs_of: Vec<Vec<(Bdd, usize)>> = vec![Vec::new(); machine.states()];
        for (state, arcs) in arcs_of.iter_mut().enumerate() {
            for (leaf, guard) in transducer.forest.guards(transducer.roots[state], bdds)? {
                let guard = bdds.and(guard, valid)?;
                for case in machine.row(state).cases(guard, bdds, most)?.ok_or(Limit::States)? {
                    if leaf.number().is_some() || case.outputs.iter().any(Option::is_some) {
                        let copy = *numbers
                            .entry((leaf.number(), case.outputs))
                            .or_insert_with_key(|key| {
                                copies.push(key.clone());
                                copies.len() - 1
                            });
                        arcs.push((case.guard, copy));
                    }
                }
                limits.admit(Limit::States, copies.len())?;
            }
        }
        // A state that nothing leads to has no output to show.
        let entered: FxHashSet<Option<usize>> = copies.iter().map(|copy| copy.0).collect();
        let unentered = (0..machine.states()).map(Some).filter(|state| !entered.contains(state));
        copies
            .extend(unentered.map(|state| (state, vec![None; machine.interface.outputs.width()])));
        let mut order: Vec<usize> = (0..copies.len()).collect();
        order.arrange_by(|&copy| (copies[copy].0.unwrap_or(usize::MAX), &copies[copy].1));
        let places = inverse(&order);
        let arcs_from = |origin: Option<usize>| origin.map_or(&[][..], |state| &arcs_of[state]);
        limits.admit(Limit::Nodes, copies.iter().map(|copy| arcs_from(copy.0).len()).sum())?;
        let state = |copy: usize| {
            let (origin, outputs) = copies[copy].clone();
            MooreState {
                origin,
                outputs,
                arcs: arcs_from(origin).iter().map(|&(guard, to)| (guard, places[to])).collect(),
            }
        };
        Ok(Self { states: order.into_iter().map(state).collect(), is_early: true })
    }
}
