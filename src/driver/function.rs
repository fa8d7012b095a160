//! The properties of designs without memory.

use super::minimize::MEMORYLESS;
use super::{Design, Minimized, Threshold};
use crate::automata::analyze::Output;
use crate::automata::explore;
use crate::base::diagnostic::{Code, Diagnostic, Report};
use crate::base::limit::{Bounded, Limit, Work};
use crate::base::support::{counted, inverse, with_stack_for};
use crate::engines::boolean::{Cube, Part, Pattern, PostClass, common_classes, two_level_text};
use crate::engines::diagram::Level;
use crate::front::lower::Goal;

/// The most inputs for a truth table, for the perfect forms, and for witnesses.
const MOST_TABLE_INPUTS: usize = 16;
const MOST_PERFECT_INPUTS: usize = 10;
const MOST_WITNESS_INPUTS: usize = 6;
/// The most terms of any other form, and the most variables of an expansion.
const MOST_TERMS: usize = 1024;
const MOST_EXPANDED: usize = 8;

/// What [`Machine::functions`](crate::Machine::functions) finds of one output bit. A form that would be too long is `None`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FunctionFacts {
    /// The output bit.
    pub output: String,
    /// `0`, `1` or `-` for each row from 0 on. The first input is the highest bit of a row's number.
    pub truth_table: Option<String>,
    /// The number of true rows, in decimal.
    pub models: String,
    /// The number of free rows, in decimal.
    pub free_rows: String,
    /// A product for each true row.
    pub perfect_dnf: Option<String>,
    /// A clause for each false row.
    pub perfect_cnf: Option<String>,
    /// Products that share no row.
    pub disjoint_dnf: Option<String>,
    /// The sum modulo 2 of products without negation. `None` for a partial function.
    pub zhegalkin: Option<String>,
    /// The expansion over the inputs that were asked for.
    pub shannon: Option<String>,
    /// The inputs in which alone some true row differs from some false one.
    pub essential: Vec<String>,
    /// Every such pair of rows, for up to 6 inputs.
    pub witnesses: Vec<Witness>,
    /// The fewest inputs that tell every true row from every false one, or `None` past a limit.
    pub sufficient: Option<Vec<String>>,
    /// The classes that hold it. `None` for a partial function.
    pub classes: Option<Vec<PostClass>>,
    /// Whether a weighted sum of the inputs gives it.
    pub threshold: Threshold,
}

/// Values of the other inputs under which a function follows one input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Witness {
    /// The input that it follows.
    pub input: String,
    /// The values of the others, in order.
    pub others: String,
    /// Whether the function is then the negation of the input.
    pub is_negated: bool,
}

/// Whether a set of functions can build every function.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Completeness {
    /// Each function, with the classes that hold it.
    pub members: Vec<(String, Vec<PostClass>)>,
    /// The classes that hold them all. The set is complete just if there is none.
    pub common: Vec<PostClass>,
}

impl Completeness {
    pub(crate) fn of_designs<'a>(
        designs: impl Iterator<Item = &'a Design>,
    ) -> Result<Self, Report> {
        let mut members = Vec::new();
        for design in designs {
            let machine = design.without_memory()?;
            let found = machine.each_output(|output, name| {
                Ok((name, output.is_total().then(|| output.classes()).transpose()?))
            })?;
            let is_alone = found.len() == 1;
            for (output, classes) in found {
                let name = if is_alone { design.name().to_owned() } else { output };
                let classes = classes.ok_or_else(|| {
                    Report::usage(
                        format!("`{name}` has free rows, so its classes are not settled"),
                        None,
                    )
                })?;
                members.push((name, classes));
            }
        }
        let common = common_classes(members.iter().map(|(_, classes)| classes.as_slice()));
        Ok(Self { common, members })
    }
}

impl Design {
    /// The place of an input bit among the `names` of them all.
    pub(super) fn column_of(&self, names: &[String], name: &str) -> Result<usize, Report> {
        names.iter().position(|it| it == name).ok_or_else(|| {
            Diagnostic::new(
                Code::UnknownName,
                format!("`{}` has no input bit `{name}`", self.name()),
            )
            .suggest(name, names.iter().map(String::as_str))
            .into()
        })
    }

    /// Its machine of one state, or an error if it needs more.
    pub(super) fn without_memory(&self) -> Result<Minimized, Report> {
        // A design with real memory must be refused at once, however many states it has.
        let is_small = || {
            self.equations(Goal::Machine)
                .map(|it| explore::reduced_machine(&it, &MEMORYLESS.within(self.limits())).is_ok())
        };
        let machine =
            (!self.checked().has_memory || is_small()?).then(|| self.minimize()).transpose()?;
        machine.filter(|it| it.states() == 1).ok_or_else(|| {
            let error = Diagnostic::new(
                Code::Memory,
                format!("`{}` has memory, and this needs a design without", self.name()),
            );
            error.hint("`--unroll N` takes its first N ticks as a function; `aut minimize`, and `aut build` in gates, take it as it is").into()
        })
    }
}

impl Minimized {
    fn each_output<T>(
        &self,
        mut work: impl FnMut(&mut Output<'_>, String) -> Bounded<T>,
    ) -> Result<Vec<T>, Report> {
        let machine = &self.least.machine;
        let places = inverse(&machine.interface.inputs.columns());
        let mut bdds = machine.transducer.bdds.fork(self.design.limits());
        let columns: Vec<usize> = machine.order.iter().map(|&input| places[input]).collect();
        let levels: Vec<Level> =
            inverse(&columns).into_iter().map(|level| level as Level).collect();
        with_stack_for(levels.len(), || {
            let (demands, levels, columns) =
                (machine.row(0).demands(&mut bdds)?, &levels, &columns);
            let each = |((on, off), name)| {
                work(&mut Output { bdds: &mut bdds, levels, columns, on, off }, name)
            };
            demands
                .into_iter()
                .zip(machine.interface.outputs.bit_names())
                .map(each)
                .collect::<Bounded<_>>()
        })
        .map_err(|limit| self.design.over_limit("analyzing", limit))
    }

    pub(crate) fn functions<S: AsRef<str>>(
        &self,
        expand: &[S],
    ) -> Result<Vec<FunctionFacts>, Report> {
        let names = self.design.column_names();
        let mut expand: Vec<usize> = expand
            .iter()
            .map(|name| self.design.column_of(&names, name.as_ref()))
            .collect::<Result<_, _>>()?;
        expand.sort_unstable();
        expand.dedup();
        if expand.len() > MOST_EXPANDED {
            return Err(Report::usage(
                format!("an expansion is over at most {MOST_EXPANDED} inputs"),
                None,
            ));
        } else if self.states() > 1 {
            return Ok(Vec::new());
        }
        let mut work = Work(16 * self.design.limits().get(Limit::Nodes));
        let mut found =
            self.each_output(|output, name| facts(output, name, &names, &expand, &mut work))?;
        // On diagrams and a budget of its own, so that it cannot make the rest fail.
        let mut work = Work(self.design.limits().get(Limit::Nodes));
        let separations = self.each_output(|output, _| Ok(output.separation(&mut work)))?;
        for (facts, separation) in found.iter_mut().zip(separations) {
            facts.threshold = Threshold::of(separation, &names);
        }
        log::info!("analyze: BDDs of the outputs: done for {}", counted(found.len(), "bit"));
        Ok(found)
    }
}

fn facts(
    output: &mut Output<'_>,
    name: String,
    names: &[String],
    expand: &[usize],
    work: &mut Work,
) -> Bounded<FunctionFacts> {
    let inputs = names.len();
    let table = (inputs <= MOST_TABLE_INPUTS).then(|| output.table());
    let perfect = |part: Part| {
        let table = table.as_ref().filter(|_| inputs <= MOST_PERFECT_INPUTS)?;
        let rows = (0..table.len())
            .filter(|&row| table[row] == part)
            .map(|value| Pattern { value, mask: table.len() - 1 }.cube(inputs));
        Some(two_level_text(&rows.collect::<Vec<_>>(), names, part == Part::Off))
    };
    let named =
        |columns: &[usize]| columns.iter().map(|&column| names[column].clone()).collect::<Vec<_>>();
    let essential = output.essential()?;
    let polynomial = if output.is_total() { output.polynomial(MOST_TERMS)? } else { None };
    let free = output.bdds.and(!output.on, !output.off)?;
    Ok(FunctionFacts {
        output: name,
        truth_table: table
            .as_ref()
            .map(|table| table.iter().map(|&part| ['1', '-', '0'][part as usize]).collect()),
        models: output.count(output.on).to_string(),
        free_rows: output.count(free).to_string(),
        perfect_dnf: perfect(Part::On),
        perfect_cnf: perfect(Part::Off),
        disjoint_dnf: output.disjoint(MOST_TERMS).map(|cubes| two_level_text(&cubes, names, false)),
        zhegalkin: polynomial
            .map(|cubes| two_level_text(&cubes, names, false).replace(" | ", " ^ ")),
        shannon: expansion(
            output,
            if expand.is_empty() { &essential[..essential.len().min(1)] } else { expand },
            names,
        )?,
        witnesses: table
            .as_ref()
            .filter(|_| inputs <= MOST_WITNESS_INPUTS)
            .map_or(Vec::new(), |table| witnesses(table, names)),
        sufficient: if output.is_total() {
            Some(named(&essential))
        } else {
            output.sufficient(work)?.map(|it| named(&it))
        },
        essential: named(&essential),
        classes: output.is_total().then(|| output.classes()).transpose()?,
        threshold: Threshold::Undecided,
    })
}

fn expansion(
    output: &mut Output<'_>,
    columns: &[usize],
    names: &[String],
) -> Bounded<Option<String>> {
    let mut cases = Vec::new();
    for case in 0..1 << columns.len() {
        let within: Cube = columns
            .iter()
            .zip((0..columns.len()).rev())
            .map(|(&column, bit)| (column as Level, case >> bit & 1 == 1))
            .collect();
        let Some(rest) = output.cofactor(&within, MOST_TERMS >> columns.len())? else {
            return Ok(None);
        };
        let rest = two_level_text(&rest, names, false);
        cases.push(if within.is_empty() {
            rest
        } else {
            format!("{} & ({rest})", two_level_text([&within], names, false))
        });
    }
    Ok(Some(cases.join(" | ")))
}

fn witnesses(table: &[Part], names: &[String]) -> Vec<Witness> {
    let mut found = Vec::new();
    for (name, bit) in names.iter().zip((0..names.len()).rev().map(|place| 1 << place)) {
        for row in (0..table.len()).filter(|row| row & bit == 0) {
            if let (low @ Part::On, Part::Off) | (low @ Part::Off, Part::On) =
                (table[row], table[row | bit])
            {
                let others = Pattern { value: row, mask: !bit }.text(names.len()).replace('-', "");
                found.push(Witness { input: name.clone(), others, is_negated: low == Part::On });
            }
        }
    }
    found
}
