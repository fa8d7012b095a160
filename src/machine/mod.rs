//! Mealy machines with listed states and symbolic letters. Nothing here lists input letters.

mod transducer;

pub(crate) use transducer::Transducer;

use crate::diagram::{Bdd, Bdds, Level};
use crate::limit::{Bounded, Limits};
use crate::ports::{Interface, Type};

#[derive(Clone, Debug)]
pub(crate) struct Machine {
    pub(crate) interface: Interface,
    /// The input bit that each level of the diagrams tests.
    pub(crate) order: Vec<usize>,
    /// Its rows are laid out as [`Row`] reads them.
    pub(crate) transducer: Transducer,
    /// The user's name for each state, or nothing if the states have none.
    pub(crate) names: Vec<String>,
}

/// What one state does, as functions of the input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row<'a, T = Bdd> {
    /// Each output bit. It means nothing where its care is false.
    pub(crate) values: &'a [T],
    /// Where each output bit is specified.
    pub(crate) cares: &'a [T],
    /// Where the next state is specified.
    pub(crate) continues: T,
}

impl<'a, T: Copy> Row<'a, T> {
    pub(crate) fn read(row: &'a [T]) -> Self {
        let width = row.len() / 2;
        Self { values: &row[..width], cares: &row[width..2 * width], continues: row[2 * width] }
    }

    pub(crate) fn to_vec(self) -> Vec<T> {
        [self.values, self.cares, &[self.continues]].concat()
    }
}

/// Some inputs, and the output that is the same on them all.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) guard: Bdd,
    pub(crate) outputs: Vec<Option<bool>>,
}

impl Row<'_> {
    /// Splits `guard` by the output. Returns `None` if that gives more than `most` cases.
    pub(crate) fn cases(
        self,
        guard: Bdd,
        bdds: &mut Bdds,
        most: usize,
    ) -> Bounded<Option<Vec<Case>>> {
        let mut cases =
            Vec::from_iter((guard != Bdd::FALSE).then(|| Case { guard, outputs: Vec::new() }));
        for (&value, &care) in self.values.iter().zip(self.cares) {
            let ways = [
                (bdds.and(care, !value)?, Some(false)),
                (bdds.and(care, value)?, Some(true)),
                (!care, None),
            ];
            for case in std::mem::take(&mut cases) {
                for (condition, bit) in ways {
                    let guard = bdds.and(case.guard, condition)?;
                    if guard != Bdd::FALSE {
                        cases.push(Case { guard, outputs: [&case.outputs[..], &[bit]].concat() });
                    }
                }
            }
            if cases.len() > most {
                return Ok(None);
            }
        }
        Ok(Some(cases))
    }
}

impl Machine {
    pub(crate) fn states(&self) -> usize {
        self.transducer.states()
    }

    pub(crate) fn row(&self, state: usize) -> Row<'_> {
        Row::read(self.transducer.row(state))
    }

    pub(crate) fn state_name(&self, state: usize) -> String {
        self.names.get(state).cloned().unwrap_or_else(|| format!("s{state}"))
    }

    /// Merges the states that specify exactly the same. A class is named after its first member.
    pub(crate) fn reduce(&mut self, limits: &Limits) -> Bounded<()> {
        if let Some(class_of) = self.transducer.reduce(limits)? {
            for (name, class) in std::mem::take(&mut self.names).into_iter().zip(class_of) {
                if class as usize == self.names.len() {
                    self.names.push(name);
                }
            }
        }
        Ok(())
    }

    /// Whether all states leave the same things unspecified, on the same inputs. Then two states
    /// are compatible only if they are equivalent, and [`Self::reduce`] finds the minimum.
    pub(crate) fn is_evenly_specified(&self) -> bool {
        let width = self.interface.outputs.width();
        let first = self.transducer.row(0);
        (width..=2 * width).all(|place| self.transducer.column(place).all(|it| it == first[place]))
    }

    /// The level at which each input bit is tested.
    pub(crate) fn levels(&self) -> Vec<Level> {
        let mut levels = vec![0; self.order.len()];
        self.order.iter().zip(0..).for_each(|(&input, level)| levels[input] = level);
        levels
    }

    /// Holds where every letter of the input has a code that is in use.
    pub(crate) fn valid_inputs(&self, bdds: &mut Bdds) -> Bounded<Bdd> {
        let levels = self.levels();
        self.interface.inputs.iter().try_fold(Bdd::TRUE, |valid, port| {
            let Type::Letter(alphabet) = &port.kind else { return Ok(valid) };
            let bits = levels[port.bits.clone()].iter().map(|&level| bdds.variable(level));
            let bits: Vec<Bdd> = bits.collect::<Bounded<_>>()?;
            let in_use = bdds.one_of(&bits, &alphabet.codes)?;
            bdds.and(valid, in_use)
        })
    }
}
