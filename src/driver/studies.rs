//! Textbook methods on the truth tables of a small design: undetermined coefficients, the expansion through an
//! outer function, and Lupanov's (k, s) table.

use super::{Design, SimplifyOptions};
use crate::base::diagnostic::{Code, Diagnostic, Report};
use crate::base::ports::Type;
use crate::base::support::{counted, digits};
use crate::base::working::Working;
use crate::engines::boolean::{Part, Pattern, Truth};
use crate::synth::classical::coefficients::{self, solve, sum_text};
use crate::synth::classical::expansion::{MOST_CHOSEN, Scheme};
use crate::synth::classical::{Method, strips};

/// The most arguments of an outer function.
const MOST_ARGUMENTS: usize = 16;
/// The most rows of a strip, and the most strips times columns of a (k, s) table.
const MOST_HEIGHT: usize = 64;
const MOST_PIECES: usize = 1 << 16;
const MOST_STRIPS: usize = 256;

/// What the method of undetermined coefficients gives for one output bit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CoefficientForm {
    /// The output bit.
    pub output: String,
    /// A sum of products, which has been checked on every row.
    pub formula: String,
    /// The number of its literals.
    pub literals: usize,
    /// The literals of the form that [`Design::simplify`](crate::Design::simplify) finds for this bit alone.
    pub shortest: usize,
    /// Whether it is proved that no sum has fewer literals than `formula`.
    pub is_minimal: bool,
    /// The equations, and how they are solved.
    pub working: Working,
}

/// One output bit as an outer function of simple arguments.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expansion {
    /// The output bit.
    pub output: String,
    /// The call of the outer function, which has been checked on every row.
    pub formula: String,
    /// For each value j of the chosen inputs, a digit for each argument: its constant, and for argument j whether
    /// the cofactor is negated.
    pub constants: Vec<String>,
    /// The function under each value of the chosen inputs.
    pub cofactors: Vec<String>,
    /// The constants, and the arguments that they make.
    pub working: Working,
}

/// Lupanov's (k, s) table of one output bit. A free row counts as 0.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StripTable {
    /// The output bit.
    pub output: String,
    /// For each strip, the patterns that occur in it from the top down, each with the numbers of its columns.
    pub strips: Vec<Vec<(String, Vec<usize>)>>,
    /// The table, and its groups.
    pub working: Working,
}

fn part([on, cares]: &[Truth; 2], row: usize) -> Part {
    match (on.get(row), cares.get(row)) {
        (true, _) => Part::On,
        (false, true) => Part::Off,
        (false, false) => Part::Free,
    }
}

fn holds(sum: &[Pattern], row: usize) -> bool {
    sum.iter().any(|it| it.holds(row))
}

fn agrees(value: bool, part: Part) -> bool {
    part != if value { Part::Off } else { Part::On }
}

impl Design {
    /// The input bits, as a truth table has them from left to right.
    pub(super) fn column_names(&self) -> Vec<String> {
        let inputs = &self.checked().interface.inputs;
        inputs.columns().into_iter().map(|bit| inputs.bit_name(bit)).collect()
    }

    /// Each output bit with its truth tables, if there are at most `most` inputs.
    fn named_truths(&self, method: &str, most: usize) -> Result<Vec<(String, [Truth; 2])>, Report> {
        let interface = &self.checked().interface;
        if interface.inputs.width() > most {
            let count = counted(interface.inputs.width(), "input bit");
            let message = format!(
                "{method} takes at most {most} input bits, and `{}` has {count}",
                self.name()
            );
            return Err(Diagnostic::new(Code::Limit, message).into());
        }
        Ok(interface.outputs.bit_names().into_iter().zip(self.truths()?.1).collect())
    }

    pub(crate) fn coefficients(&self) -> Result<Vec<CoefficientForm>, Report> {
        let truths = self.named_truths("the method of coefficients", coefficients::MOST_INPUTS)?;
        let options = SimplifyOptions { by_literals: true, separate: true, ..Default::default() };
        let (names, best) = (self.column_names(), self.simplify(&options)?.shortest);
        let is_exact =
            best.lower_bound == best.terms.iter().map(|it| it.literals.len()).sum::<usize>();
        let form = |(bit, (output, truth)): (usize, (String, [Truth; 2]))| {
            let table = Vec::from_iter((0..1 << names.len()).map(|row| part(&truth, row)));
            let sum = solve(&table);
            if !(0..table.len()).all(|row| agrees(holds(&sum, row), table[row])) {
                return Err(self.failed_check("result"));
            }
            let literals: usize = sum.iter().map(|it| it.mask.count_ones() as usize).sum();
            let own = best.terms.iter().filter(|it| it.outputs.contains(&bit));
            let shortest: usize = own.map(|it| it.literals.len()).sum();
            Ok(CoefficientForm {
                working: coefficients::working(&output, &table, &names, &sum),
                formula: sum_text(&sum, &names),
                is_minimal: is_exact && literals == shortest,
                output,
                literals,
                shortest,
            })
        };
        truths.into_iter().enumerate().map(form).collect()
    }

    /// Its truth table, if theorem 5 applies to it.
    fn as_outer(&self) -> Result<Truth, Report> {
        let unfit = |fault: String| {
            let hint = "an outer function has two or more inputs of one bit, which all matter, and one output bit";
            Report::usage(format!("`{}` is no outer function: {fault}", self.name()), Some(hint))
        };
        if let Some(port) = self.inputs().iter().find(|it| it.kind != Type::Bit) {
            return Err(unfit(format!("`{}` is not a bit", port.name)));
        } else if self.inputs().len() < 2 {
            return Err(unfit(format!("it has {}", counted(self.inputs().len(), "input"))));
        }
        let truths = self.named_truths("an outer function", MOST_ARGUMENTS)?;
        let [(_, [on, cares])] = &truths[..] else {
            return Err(unfit(format!("it has {}", counted(truths.len(), "output bit"))));
        };
        if cares.ones().count() < 1 << cares.variables() {
            return Err(unfit("it has free rows".to_owned()));
        }
        let names = Vec::from_iter(self.inputs().iter().rev().map(|it| it.name()));
        let (_, essential) = on.essential(&names);
        match names.iter().rfind(|it| !essential.contains(it)) {
            Some(name) => Err(unfit(format!("it does not depend on `{name}`"))),
            None => Ok(on.clone()),
        }
    }

    pub(crate) fn expansions(
        &self,
        chosen: &[String],
        outer: &Self,
    ) -> Result<Vec<Expansion>, Report> {
        let names = self.column_names();
        let mut columns: Vec<usize> =
            chosen.iter().map(|it| self.column_of(&names, it)).collect::<Result<_, _>>()?;
        if !(1..=MOST_CHOSEN).contains(&chosen.len())
            || (1..columns.len()).any(|it| columns[..it].contains(&columns[it]))
        {
            let message = format!(
                "an expansion through an outer function is over 1 to {MOST_CHOSEN} different inputs"
            );
            return Err(Report::usage(message, None));
        }
        let rest = Vec::from_iter((0..names.len()).filter(|it| !columns.contains(it)));
        let others = Vec::from_iter(rest.iter().map(|&it| names[it].clone()));
        columns.extend(rest);
        let truths =
            self.named_truths("this expansion", coefficients::MOST_INPUTS + chosen.len())?;
        let table = outer.as_outer()?;
        let scheme = Scheme::new(outer.name(), &table, chosen);
        let arguments = scheme.arguments();
        let y = (1..).map(|length| "y".repeat(length)).find(|it| !names.contains(it));
        let y = y.expect("some name is free");
        let row_of = |case: usize, rest: usize| -> usize {
            let bits = columns.iter().rev().enumerate();
            let moved = case << others.len() | rest;
            bits.map(|(bit, column)| (moved >> bit & 1) << (names.len() - 1 - column)).sum()
        };
        let (cases, rests) = (0..1usize << chosen.len(), 0..1usize << others.len());
        let expansion = |(output, truth): (String, [Truth; 2])| {
            let cofactor = |case: usize| {
                solve(&Vec::from_iter(rests.clone().map(|rest| part(&truth, row_of(case, rest)))))
            };
            let sums = Vec::from_iter(cases.clone().map(cofactor));
            let is_right = |case: usize, rest: usize| {
                let values = arguments.iter().enumerate().map(|(place, argument)| {
                    let own = sums.get(place).is_some_and(|sum| holds(sum, rest));
                    holds(argument, 2 * case + usize::from(own))
                });
                agrees(scheme.value(&Vec::from_iter(values)), part(&truth, row_of(case, rest)))
            };
            if !cases.clone().all(|case| rests.clone().all(|rest| is_right(case, rest))) {
                return Err(self.failed_check("expansion"));
            }
            let cofactors = Vec::from_iter(sums.iter().map(|sum| sum_text(sum, &others)));
            let filled = arguments.iter().enumerate().map(|(place, argument)| {
                let own = cofactors.get(place).map_or("", String::as_str);
                let is_plain = !own.contains([' ', '!']);
                scheme.text(argument, &if is_plain { own.to_owned() } else { format!("({own})") })
            });
            Ok(Expansion {
                formula: scheme.call(&Vec::from_iter(filled)),
                constants: scheme.constants.iter().map(|row| digits(row.iter().copied())).collect(),
                working: scheme.working(&output, &cofactors, &y),
                output,
                cofactors,
            })
        };
        truths.into_iter().map(expansion).collect()
    }

    /// Whether a method can build it from this (k, s) table.
    pub(super) fn admit_strips_for(
        &self,
        method: Method,
        strips: (usize, usize),
    ) -> Result<(), Report> {
        if !matches!(
            method,
            Method::Lupanov | Method::LupanovCascade | Method::EvenLoad | Method::SeriesParallel
        ) {
            let hint = "the methods that do are `lupanov`, `lupanov-cascade`, `even-load` and `series-parallel`";
            return Err(Report::usage(
                format!("the method `{}` takes no strips", method.name()),
                Some(hint),
            ));
        }
        self.admit_strips(strips)
    }

    fn admit_strips(&self, (k, s): (usize, usize)) -> Result<(), Report> {
        let inputs = self.checked().interface.inputs.width();
        if self.checked().has_memory {
            self.without_memory()?;
        }
        if inputs > Truth::MOST_VARIABLES {
            return Err(self.too_many_variables("lupanov", inputs, Truth::MOST_VARIABLES));
        } else if !(1..inputs).contains(&k) {
            let message = format!(
                "k = {k} does not suit `{}`, which has {}",
                self.name(),
                counted(inputs, "input bit")
            );
            let hint =
                "k inputs number the rows and the others the columns, and each side needs one";
            return Err(Report::usage(message, Some(hint)));
        }
        let most = MOST_HEIGHT.min(1 << k);
        if !(1..=most).contains(&s) {
            return Err(Report::usage(
                format!("for k = {k} a strip has 1 to {most} rows, not {s}"),
                None,
            ));
        }
        let (count, columns) = ((1usize << k).div_ceil(s), 1usize << (inputs - k));
        if count > MOST_STRIPS || count * columns > MOST_PIECES {
            let message = format!(
                "k = {k} and s = {s} give {} of {columns} columns; the most is {MOST_STRIPS} strips, and {MOST_PIECES} columns in all",
                counted(count, "strip")
            );
            return Err(Diagnostic::new(Code::Limit, message).hint("take higher strips").into());
        }
        Ok(())
    }

    pub(crate) fn strip_tables(&self, k: usize, s: usize) -> Result<Vec<StripTable>, Report> {
        self.admit_strips((k, s))?;
        let names = self.column_names();
        let table = |(output, [on, _]): (String, [Truth; 2])| StripTable {
            strips: strips::grouped(&on, k, s),
            working: strips::working(&output, &on, &names, (k, s)),
            output,
        };
        Ok(self.named_truths("the table", Truth::MOST_VARIABLES)?.into_iter().map(table).collect())
    }
}
