//! A function of few variables as its whole column of values.

use super::word::depends_on;
use super::{Function, Part, Term};

/// Variable i is bit i of a row's number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Truth {
    variables: usize,
    words: Vec<u64>,
}

impl Truth {
    pub(crate) const MOST_VARIABLES: usize = 24;

    /// Words and bits past the last row are dropped.
    pub(crate) fn of_words(variables: usize, mut words: Vec<u64>) -> Self {
        words.truncate((1usize << variables).div_ceil(64));
        words[0] &= u64::MAX >> (64 - (1 << variables.min(6)));
        Self { variables, words }
    }

    pub(crate) fn of(variables: usize, mut value: impl FnMut(usize) -> bool) -> Self {
        let mut words = vec![0; (1usize << variables).div_ceil(64)];
        (0..1 << variables).for_each(|row| words[row / 64] |= u64::from(value(row)) << (row % 64));
        Self { variables, words }
    }

    pub(crate) fn variables(&self) -> usize {
        self.variables
    }

    pub(crate) fn words(&self) -> &[u64] {
        &self.words
    }

    #[inline]
    pub(crate) fn get(&self, row: usize) -> bool {
        self.words[row / 64] >> (row % 64) & 1 == 1
    }

    pub(crate) fn ones(&self) -> impl Iterator<Item = usize> {
        (0..1 << self.variables).filter(|&row| self.get(row))
    }

    /// The values of up to 64 rows from `first` on, the first lowest.
    pub(crate) fn pattern(&self, first: usize, rows: usize) -> u64 {
        let word = |index: usize| u128::from(self.words.get(index).copied().unwrap_or(0));
        ((word(first / 64 + 1) << 64 | word(first / 64)) >> (first % 64)) as u64
            & u64::MAX >> (64 - rows)
    }

    pub(crate) fn combined(&self, other: &Self, join: impl Fn(u64, u64) -> u64) -> Self {
        Self::of_words(
            self.variables,
            self.words.iter().zip(&other.words).map(|(&one, &other)| join(one, other)).collect(),
        )
    }

    fn depends_on(&self, variable: usize) -> bool {
        let differs = |(index, &word): (usize, &u64)| match variable.checked_sub(6) {
            Some(high) => word != self.words[index ^ 1 << high],
            None => depends_on(word, variable),
        };
        self.words.iter().enumerate().any(differs)
    }

    /// The same function of only the variables that it depends on, and those of `names` that go with them.
    pub(crate) fn essential<T: Copy>(&self, names: &[T]) -> (Self, Vec<T>) {
        let kept: Vec<usize> = (0..self.variables).filter(|&it| self.depends_on(it)).collect();
        let (mask, mut row) = (kept.iter().map(|it| 1usize << it).sum::<usize>(), 0usize);
        let mut next = |_| {
            let value = self.get(row);
            row = row.wrapping_sub(mask) & mask;
            value
        };
        (
            if kept.len() == self.variables {
                self.clone()
            } else {
                Self::of(kept.len(), &mut next)
            },
            kept.iter().map(|&it| names[it]).collect(),
        )
    }

    /// Builds its decision diagram from the lowest variable up. `branch` takes a variable and two cofactors that differ.
    pub(crate) fn folded<T: Copy + Eq>(
        &self,
        constants: [T; 2],
        mut branch: impl FnMut(usize, T, T) -> T,
    ) -> T {
        let mut parts: Vec<T> =
            (0..1 << self.variables).map(|row| constants[usize::from(self.get(row))]).collect();
        for variable in 0..self.variables {
            parts =
                parts
                    .chunks(2)
                    .map(|pair| {
                        if pair[0] == pair[1] {
                            pair[0]
                        } else {
                            branch(variable, pair[0], pair[1])
                        }
                    })
                    .collect();
        }
        parts[0]
    }
}

impl Function {
    /// Where each output is 1, and where it is specified. `None` if that takes more than `most` steps.
    pub(crate) fn truths(&self, most: usize) -> Option<Vec<[Truth; 2]>> {
        let terms = || self.on.iter().chain(&self.free).chain(&self.off);
        let size = |term: &Term| term.outputs.len() << (self.inputs - term.literals.len());
        (self.inputs <= Truth::MOST_VARIABLES
            && terms().map(size).sum::<usize>() + (self.outputs << self.inputs) <= most)
            .then_some(())?;
        let [on, free, off] = [&self.on, &self.free, &self.off].map(|terms| {
            let mut tables = vec![Truth::of(self.inputs, |_| false); self.outputs];
            for term in terms {
                let (value, fixed) =
                    term.literals.iter().fold((0, 0), |(value, fixed), &(input, own)| {
                        (value | usize::from(own) << input, fixed | 1 << input)
                    });
                let open: usize = ((1 << self.inputs) - 1) & !fixed;
                for row in
                    std::iter::successors(Some(open), |&rest| (rest > 0).then(|| (rest - 1) & open))
                        .map(|rest| rest | value)
                {
                    term.outputs
                        .iter()
                        .for_each(|&output| tables[output].words[row / 64] |= 1 << (row % 64));
                }
            }
            tables
        });
        let output = |((on, free), off): ((Truth, Truth), Truth)| {
            let listed =
                on.combined(
                    &off,
                    |on, off| if self.rest == Part::Free { on | off } else { u64::MAX },
                );
            [
                on.combined(&off, |on, off| if self.rest == Part::On { !off } else { on }),
                listed.combined(&free, |listed, free| listed & !free),
            ]
        };
        Some(on.into_iter().zip(free).zip(off).map(output).collect())
    }
}
