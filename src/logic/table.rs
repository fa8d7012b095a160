//! A state table with checked guards.

use crate::diagram::{Bdd, Bdds};
use crate::limit::Bounded;

/// The first state is initial.
#[derive(Debug)]
pub(crate) struct Table {
    pub(crate) bdds: Bdds,
    /// The input bit that each level of the diagrams tests.
    pub(crate) order: Vec<usize>,
    pub(crate) states: Vec<TableState>,
    /// Empty for examples, whose states have no names.
    pub(crate) names: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct TableState {
    /// Each guard with its next state. Guards that overlap lead to the same state, and where
    /// none holds the next state is unspecified.
    pub(crate) arcs: Vec<(Bdd, usize)>,
    /// Each output bit. Where it is not specified it is 0, or constant if the input never occurs.
    pub(crate) values: Vec<Bdd>,
    /// The inputs on which each output bit is specified.
    pub(crate) cares: Vec<Bdd>,
    /// The inputs on which the next state is specified.
    pub(crate) continues: Bdd,
}

impl TableState {
    /// `outputs` holds, for each bit, the inputs on which it must be 1 and those on which it must
    /// be 0.
    pub(crate) fn new(
        bdds: &mut Bdds,
        arcs: Vec<(Bdd, usize)>,
        outputs: &[(Bdd, Bdd)],
    ) -> Bounded<Self> {
        let continues = arcs.iter().try_fold(Bdd::FALSE, |any, arc| bdds.or(any, arc.0))?;
        let cares: Vec<Bdd> =
            outputs.iter().map(|&(one, zero)| bdds.or(one, zero)).collect::<Bounded<_>>()?;
        let occurs = cares.iter().try_fold(continues, |any, &care| bdds.or(any, care))?;
        // A constant depends on no input, so the table can stand in a loop.
        let value = |&(one, _): &(Bdd, Bdd)| match one == occurs && one != Bdd::FALSE {
            true => Bdd::TRUE,
            false => one,
        };
        Ok(Self { arcs, values: outputs.iter().map(value).collect(), cares, continues })
    }
}
