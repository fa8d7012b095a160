//! State codes, and those that follow from the number of states alone.

use crate::base::support::{bits_for, digits, number_of};

/// A way to choose the codes of the states.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// The best of the others but those by frequency, and of a search, or no listed states at all if that is cheaper.
    #[default]
    Auto,
    /// The states are counted from the initial one: in the order of their table, or else breadth first.
    Binary,
    /// Likewise, in Gray code.
    Gray,
    /// A flip-flop for each state.
    OneHot,
    /// A flip-flop for every two states, as in a twisted ring counter.
    Johnson,
    /// States that act alike, or follow the same state, get codes that differ little.
    Adjacent,
    /// Each next-state bit depends on few bits of the state.
    Dependence,
    /// The cycles that the input 0 makes, from the shortest, and then the other states by their distance from one.
    CycleRank,
    /// The more entries of the transition table hold a state, the fewer ones its code has.
    Frequency,
    /// Likewise, the more ones.
    FrequencyOnes,
}

impl Encoding {
    /// Every encoding.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Binary,
        Self::Gray,
        Self::OneHot,
        Self::Johnson,
        Self::Adjacent,
        Self::Dependence,
        Self::CycleRank,
        Self::Frequency,
        Self::FrequencyOnes,
    ];

    /// The name by which the command line knows it.
    pub fn name(self) -> &'static str {
        let names = "auto binary gray one-hot johnson adjacent dependence cycle-rank frequency frequency-ones";
        names.split(' ').nth(self as usize).expect("every encoding is named")
    }

    pub(crate) fn is_by_frequency(self) -> bool {
        matches!(self, Self::Frequency | Self::FrequencyOnes)
    }
}

/// The code of each state, the lowest bit first. All are as long, and all differ.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Codes(pub(crate) Vec<Vec<bool>>);

impl Codes {
    pub(super) fn of_numbers(numbers: impl IntoIterator<Item = usize>, bits: usize) -> Self {
        Self(
            numbers
                .into_iter()
                .map(|number| (0..bits).map(|bit| number >> bit & 1 == 1).collect())
                .collect(),
        )
    }

    /// The codes of an encoding that does not look at the transitions.
    pub(crate) fn fixed(encoding: Encoding, states: usize) -> Option<Self> {
        let by_rule = |bits: usize, rule: &dyn Fn(usize, usize) -> bool| {
            Self((0..states).map(|state| (0..bits).map(|bit| rule(state, bit)).collect()).collect())
        };
        match encoding {
            _ if states == 1 => Some(Self(vec![Vec::new()])),
            Encoding::Binary => Some(Self::of_numbers(0..states, bits_for(states))),
            Encoding::Gray => {
                Some(Self::of_numbers((0..states).map(|it| it ^ it >> 1), bits_for(states)))
            }
            Encoding::OneHot => Some(by_rule(states, &|state, bit| state == bit)),
            Encoding::Johnson => Some(by_rule(states.div_ceil(2), &|state, bit| {
                bit < state && state <= bit + states.div_ceil(2)
            })),
            _ => None,
        }
    }

    pub(crate) fn bits(&self) -> usize {
        self.0[0].len()
    }

    /// The code of a state, the last flip-flop first.
    pub(crate) fn digits(&self, state: usize) -> String {
        digits(self.0[state].iter().rev().copied())
    }

    pub(super) fn numbers(&self) -> Vec<usize> {
        self.0.iter().map(|code| number_of(code)).collect()
    }

    pub(super) fn unused(&self) -> Vec<Vec<bool>> {
        let used = self.numbers();
        Self::of_numbers((0..1 << self.bits()).filter(|it| !used.contains(it)), self.bits()).0
    }

    /// The same with each bit that is 1 in the initial state inverted, which costs no "and".
    pub(super) fn starting_at_zero(&self) -> Self {
        Self(
            self.0
                .iter()
                .map(|code| code.iter().zip(&self.0[0]).map(|(bit, first)| bit ^ first).collect())
                .collect(),
        )
    }

    /// All the shortest codes, up to the order of their bits, and unless `any_start` up to their inversion.
    pub(super) fn all(states: usize, any_start: bool) -> Vec<Self> {
        let bits = bits_for(states);
        let mut partial: Vec<Vec<usize>> =
            (0..if any_start { 1 << bits } else { 1 }).map(|first| vec![first]).collect();
        for _ in 1..states {
            let longer = |start: &Vec<usize>| {
                (0..1 << bits)
                    .filter(|it| !start.contains(it))
                    .map(|next| [&start[..], &[next]].concat())
                    .collect::<Vec<_>>()
            };
            partial = partial.iter().flat_map(longer).collect();
        }
        partial.retain(|numbers| {
            (0..bits)
                .map(|bit| numbers.iter().map(|it| it >> bit & 1).collect::<Vec<_>>())
                .rev()
                .is_sorted()
        });
        partial.into_iter().map(|numbers| Self::of_numbers(numbers, bits)).collect()
    }
}
