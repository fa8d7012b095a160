//! Truth values as digits, numbers and words.

/// `-` stands for a bit that is not specified.
pub(crate) fn digit(bit: impl Into<Option<bool>>) -> char {
    bit.into().map_or('-', |bit| if bit { '1' } else { '0' })
}

/// A [`digit`] for each bit, in the order given.
pub(crate) fn digits(bits: impl IntoIterator<Item = impl Into<Option<bool>>>) -> String {
    bits.into_iter().map(digit).collect()
}

/// The number that has these bits, the lowest first.
#[inline]
pub(crate) fn number_of(bits: &[bool]) -> usize {
    bits.iter().rfold(0, |number, &bit| number << 1 | usize::from(bit))
}

/// The word whose bits are all this one.
#[inline]
pub(crate) fn spread(bit: bool) -> u64 {
    u64::from(bit).wrapping_neg()
}
