//! Small tools with no knowledge of automata.

mod arrange;
mod bit_set;
mod bits;
mod graph;
mod interner;
mod random;
mod vectors;

pub(crate) use arrange::Arrange;
pub(crate) use bit_set::BitSet;
pub(crate) use bits::{digit, digits, number_of, spread};
pub(crate) use graph::{Adjacency, strong_components};
pub(crate) use interner::Interner;
pub(crate) use random::Random;
pub(crate) use vectors::widest;

/// Declares a 32-bit index that cannot be mistaken for an index of another kind.
macro_rules! id_type {
    ($(#[$attribute:meta])* $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl $name {
            #[inline]
            pub(crate) const fn new(index: usize) -> Self {
                debug_assert!(index <= u32::MAX as usize);
                Self(index as u32)
            }

            #[inline]
            pub(crate) const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use id_type;

/// Runs one level of a recursion whose depth the input decides, on a new stack segment if need be.
#[inline]
pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, work)
}

/// Runs work whose recursion is as deep as a decision diagram with this many variables.
/// Hot recursions reserve their stack once in this way, and do not check it at every level.
#[inline]
pub(crate) fn with_stack_for<T>(variables: usize, work: impl FnOnce() -> T) -> T {
    let needed = (256 << 10) + variables * 1024;
    stacker::maybe_grow(needed, 2 * needed, work)
}

/// Combines two words into one that depends on every bit of both, and on their order.
#[inline]
pub(crate) fn mix(left: u64, right: u64) -> u64 {
    let product =
        u128::from(left ^ 0x9E37_79B9_7F4A_7C15) * u128::from(right ^ 0xD1B5_4A32_D192_ED03);
    (product as u64) ^ ((product >> 64) as u64)
}

/// The bits needed to tell `count` things apart.
pub(crate) fn bits_for(count: usize) -> usize {
    count.next_power_of_two().trailing_zeros() as usize
}

/// "1 state", "2 states".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a", "a and b", "a, b and c".
pub(crate) fn listed(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [first @ .., last] => format!("{} {conjunction} {last}", first.join(", ")),
    }
}

/// The first few names, in backquotes.
pub(crate) fn some_of<T: AsRef<str>>(names: &[T], conjunction: &str) -> String {
    const MOST: usize = 8;
    let mut shown: Vec<_> =
        names.iter().take(MOST).map(|name| format!("`{}`", name.as_ref())).collect();
    shown.extend((names.len() > MOST).then(|| format!("{} more", names.len() - MOST)));
    listed(&shown, conjunction)
}

/// Joins items pairwise, so that the result is as shallow as it can be.
pub(crate) fn join_balanced<T: Copy>(items: &[T], join: &mut impl FnMut(T, T) -> T) -> Option<T> {
    match items {
        [] => None,
        [only] => Some(*only),
        _ => {
            let (left, right) = items.split_at(items.len().div_ceil(2));
            let (left, right) = (join_balanced(left, join)?, join_balanced(right, join)?);
            Some(join(left, right))
        }
    }
}

/// The place of each number in a permutation.
pub(crate) fn inverse(permutation: &[usize]) -> Vec<usize> {
    let mut places = vec![0; permutation.len()];
    permutation.iter().enumerate().for_each(|(place, &number)| places[number] = place);
    places
}
