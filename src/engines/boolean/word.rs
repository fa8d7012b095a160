//! A function of at most six variables as one word of rows.

use crate::base::support::spread;

/// The truth table of each of six variables. Variable v is bit v of a row's number.
pub(crate) const VARIABLES: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

/// The values of any variable in one word of a longer table.
#[inline]
pub(crate) fn variable_word(variable: usize, word: usize) -> u64 {
    VARIABLES.get(variable).copied().unwrap_or_else(|| spread(word >> (variable - 6) & 1 == 1))
}

#[inline]
pub(crate) fn depends_on(table: u64, variable: usize) -> bool {
    (table >> (1 << variable) ^ table) & !VARIABLES[variable] != 0
}

/// The table where a variable has this value.
#[inline]
pub(crate) fn cofactor(table: u64, variable: usize, value: bool) -> u64 {
    let kept = (if value { table >> (1 << variable) } else { table }) & !VARIABLES[variable];
    kept | kept << (1 << variable)
}

/// The table with two variables exchanged.
#[inline]
pub(crate) fn swapped(table: u64, [low, high]: [usize; 2]) -> u64 {
    let shift = (1 << high) - (1 << low);
    let changed = (table >> shift ^ table) & VARIABLES[low] & !VARIABLES[high];
    table ^ changed ^ changed << shift
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::support::Random;

    fn by_rows(value: impl Fn(usize) -> bool) -> u64 {
        (0..64).map(|row| u64::from(value(row)) << row).sum()
    }

    #[test]
    fn words_agree_with_their_rows() {
        let mut random = Random::seeded(1);
        for _ in 0..200 {
            let (table, high, word) = (random.word(), random.below(6), random.below(16));
            let at = |row: usize| table >> row & 1 == 1;
            let variable = random.below(10);
            let column = by_rows(|row| (64 * word + row) >> variable & 1 == 1);
            assert_eq!(variable_word(variable, word), column);
            let halves =
                [by_rows(|row| at(row & !(1 << high))), by_rows(|row| at(row | 1 << high))];
            assert_eq!([false, true].map(|value| cofactor(table, high, value)), halves);
            assert_eq!(depends_on(table, high), halves[0] != halves[1]);
            assert!(!depends_on(halves[0], high));
            for low in 0..high {
                let flips = |row: usize| ((row >> low ^ row >> high) & 1) * (1 << low | 1 << high);
                assert_eq!(swapped(table, [low, high]), by_rows(|row| at(row ^ flips(row))));
            }
        }
    }
}
