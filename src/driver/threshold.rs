//! Whether an output is a threshold function, as the user reads it.

use std::fmt;

use crate::automata::analyze::Separation;
use crate::base::support::digits;

/// Whether a function is 1 just where a weighted sum of its inputs reaches a bound. Free rows may lie on
/// either side. A row is written as its digits, the first input first.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Threshold {
    /// It is.
    #[non_exhaustive]
    Weights {
        /// Each input with its weight. They are small, but not proved least.
        weights: Vec<(String, i64)>,
        /// The least sum of a true row.
        bound: i64,
        /// A true row with the least sum, if there is any.
        true_row: Option<String>,
        /// A false row with the greatest sum, if there is any.
        false_row: Option<String>,
    },
    /// It is not: under any weights, these true rows have the same total as these false ones.
    #[non_exhaustive]
    Summable {
        /// The true rows, some perhaps several times.
        true_rows: Vec<String>,
        /// As many false rows, with as many ones in each column.
        false_rows: Vec<String>,
    },
    /// Neither was shown within the limits.
    Undecided,
}

impl Threshold {
    pub(super) fn of(separation: Option<Separation>, names: &[String]) -> Self {
        let written = |rows: Vec<Vec<bool>>| {
            let mut rows: Vec<String> = rows.into_iter().map(digits).collect();
            rows.sort();
            rows
        };
        match separation {
            Some(Separation::Weights(weights, bound, rows)) => {
                let [false_row, true_row] = rows.map(|it| written(it).pop());
                let weights = names.iter().cloned().zip(weights).collect();
                Self::Weights { weights, bound, true_row, false_row }
            }
            Some(Separation::Summable(rows)) => {
                let [false_rows, true_rows] = rows.map(written);
                Self::Summable { true_rows, false_rows }
            }
            None => Self::Undecided,
        }
    }

    /// The rows that the answer rests on, in words.
    pub fn reason(&self) -> Option<String> {
        match self {
            Self::Weights { weights, true_row, false_row, .. } => {
                let show = |row: &String| {
                    let ones = weights.iter().zip(row.chars()).filter(|&(_, digit)| digit == '1');
                    format!("{}, at {row}", ones.map(|((_, weight), _)| weight).sum::<i64>())
                };
                let (least, most) = (show(true_row.as_ref()?), show(false_row.as_ref()?));
                Some(format!("true rows weigh at least {least}; false rows at most {most}"))
            }
            Self::Summable { true_rows, false_rows } => Some(format!(
                "true rows {} = false rows {}, column by column",
                true_rows.join(" + "),
                false_rows.join(" + ")
            )),
            Self::Undecided => None,
        }
    }
}

/// The inequality, `no` or `undecided`.
impl fmt::Display for Threshold {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Weights { weights, bound, .. } = self else {
            return formatter.write_str(if *self == Self::Undecided { "undecided" } else { "no" });
        };
        let mut sum = String::new();
        for (name, weight) in weights.iter().filter(|(_, weight)| *weight != 0) {
            sum +=
                [[" + ", " - "], ["", "-"]][usize::from(sum.is_empty())][usize::from(*weight < 0)];
            sum.extend((weight.abs() > 1).then(|| format!("{} * ", weight.abs())));
            sum += name;
        }
        write!(formatter, "{} >= {bound}", if sum.is_empty() { "0" } else { &sum })
    }
}
