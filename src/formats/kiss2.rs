//! KISS2 state tables (Yang, "Logic synthesis and optimization benchmarks user guide").

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::berkeley::{Ending, NameList, column_names, miscount};
use super::listing::{Declared, Listing};
use super::names::{Namer, state_names};
use super::rows::Rows;
use super::{Input, put, signature};
use crate::base::diagnostic::Diagnostic;
use crate::base::limit::{Bounded, Limits};
use crate::base::ports::{Interface, Ports, Type};
use crate::base::support::{counted, digits};
use crate::ir::machine::Machine;

/// So many labels of rows are remembered while reading.
const MOST_LABELS: usize = 4096;

/// What a slip in a directive is compared with.
const DIRECTIVES: [&str; 6] = [".ilb", ".ob", ".code", ".end", ".start_kiss", ".end_kiss"];

fn is_any(state: &str) -> bool {
    matches!(state, "*" | "-" | "ANY")
}

pub(crate) fn write(machine: &Machine, limits: &Limits) -> Bounded<String> {
    let is_fit = |name: &str| {
        !is_any(name)
            && !name.starts_with('.')
            && !name.contains(|it: char| it.is_whitespace() || it == '#')
    };
    let (names, interface) = (state_names(machine, is_fit), &machine.interface);
    let digits = |bits: &[Option<bool>]| digits(bits.iter().copied());
    let (mut rows, mut body, mut count) =
        (Rows::new(machine, |_| false, limits)?, String::new(), 0);
    let mut write_row = |inputs: &[Option<bool>],
                         from: &str,
                         next: &str,
                         outputs: &[Option<bool>]| {
        put!(body, "{}", format!("{} {from} {next} {}", digits(inputs), digits(outputs)).trim());
        count += 1;
    };
    for (state, name) in names.iter().enumerate() {
        let listed = rows.of(state)?;
        if listed.is_empty() {
            write_row(
                &vec![None; interface.inputs.width()],
                name,
                "*",
                &vec![None; interface.outputs.width()],
            );
        }
        listed.iter().for_each(|row| {
            write_row(&row.inputs, name, row.next.map_or("*", |next| &names[next]), &row.outputs)
        });
    }
    let (inputs, outputs) = (interface.inputs.width(), interface.outputs.width());
    Ok(format!(
        "{}.i {inputs}\n.o {outputs}\n.p {count}\n.s {}\n.r {}\n{body}.e\n",
        signature::write(interface),
        names.len(),
        names[0]
    ))
}

/// What the lines that start with a dot say. Each count comes with its text.
#[derive(Default)]
struct Header<'a> {
    widths: [Option<(usize, &'a str)>; 2],
    names: [Option<NameList<'a>>; 2],
    rows: Option<(usize, &'a str)>,
    states: Option<(usize, &'a str)>,
    reset: Option<&'a str>,
    end: Ending<'a>,
}

fn pattern(input: &Input<'_>, text: &str, width: usize) -> Result<Vec<Option<bool>>, Diagnostic> {
    if text.len() != width || !text.bytes().all(|it| b"01-2xX".contains(&it)) {
        return Err(input.error(
            text,
            "this is not a pattern of the declared width",
            &format!("expected {width} of `0`, `1` and `-`"),
        ));
    }
    Ok(text.bytes().map(|it| matches!(it, b'0' | b'1').then_some(it == b'1')).collect())
}

pub(super) fn read<'a>(
    input: &'a Input<'a>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Machine, Diagnostic> {
    let mut header = Header::default();
    let mut listing: Option<Listing<'_>> = None;
    // A long table repeats a few labels, and lists the rows of a state together.
    let (mut labels, mut current, mut rows) = (FxHashMap::default(), ("", None), 0);
    input.each_line(|line, words| {
        if header.end.excludes(input, line, words[0], warnings)? {
            return Ok(());
        } else if words[0].starts_with('.') {
            return header.take(input, line, words, listing.is_some());
        }
        let listing = match &mut listing {
            Some(listing) => listing,
            None => listing.insert(Listing::new(input, header.interface(input, words, warnings)?)?),
        };
        let widths = [listing.interface.inputs.width(), listing.interface.outputs.width()];
        let (inputs, from, next, outputs) = match (words, widths) {
            (&[inputs, from, next, outputs], _) => (inputs, from, next, outputs),
            (&[from, next, outputs], [0, _]) => (&line[..0], from, next, outputs),
            (&[inputs, from, next], [_, 0]) => (inputs, from, next, &line[..0]),
            (&[from, next], [0, 0]) => (&line[..0], from, next, &line[..0]),
            _ => {
                return Err(input.error(
                    line,
                    &format!("this row has {}", counted(words.len(), "field")),
                    "expected inputs, a state, the next state and outputs",
                ));
            }
        };
        let label = match labels.entry([inputs, outputs]) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => *new.insert(listing.label(
                &pattern(input, inputs, widths[0])?,
                &pattern(input, outputs, widths[1])?,
            )?),
        };
        if labels.len() > MOST_LABELS {
            labels.clear();
        }
        let mut state = |name: &str| (!is_any(name)).then(|| listing.state(name));
        if current.0 != from {
            current = (from, state(from));
        }
        let ends = [current.1, state(next)];
        listing.add(ends, label, input.span(line))?;
        rows += 1;
        Ok(())
    })?;
    let mut listing = listing.ok_or_else(|| {
        input.error(&input.text[..0], "this table has no rows", "expected a KISS2 table")
    })?;
    let states = listing.states();
    let initial = header.reset.map_or(0, |name| listing.state(name));
    if let Some(name) = header.reset.filter(|_| initial == states && states > 0) {
        let message = format!("no row names the reset state `{name}`");
        return Err(input.error(name, &message, "an unknown state").suggest(name, listing.names()));
    }
    warnings.extend(miscount(input, header.rows, rows, "row"));
    warnings.extend(miscount(input, header.states, listing.states(), "state"));
    if header.states.is_some_and(|(claimed, _)| claimed == listing.states()) {
        listing.declared = Declared::Counted;
    }
    listing.finish(initial, warnings)
}

impl<'a> Header<'a> {
    fn take(
        &mut self,
        input: &Input<'_>,
        line: &'a str,
        words: &[&'a str],
        has_rows: bool,
    ) -> Result<(), Diagnostic> {
        let is_repeated = match words[0] {
            ".i" | ".o" | ".mv" | ".ilb" | ".ob" | ".olb" | ".inputs" | ".outputs" if has_rows => {
                return Err(input.error(line, "this must come before the rows", "too late"));
            }
            ".i" => self.widths[0].replace((input.width(line, words)?, line)).is_some(),
            ".o" => self.widths[1].replace((input.width(line, words)?, line)).is_some(),
            ".p" => self.rows.replace((input.count(line, words)?, line)).is_some(),
            ".s" => self.states.replace((input.count(line, words)?, line)).is_some(),
            ".mv" => self.take_sizes(input, line, words)?,
            ".ilb" | ".ob" | ".olb" => {
                let list = NameList::new(line, &words[1..]);
                self.names[usize::from(words[0] != ".ilb")].replace(list).is_some()
            }
            // SIS puts a table into a BLIF model, in which these add up.
            ".inputs" | ".outputs" => {
                let list = &mut self.names[usize::from(words[0] != ".inputs")];
                list.get_or_insert_with(|| NameList::new(line, &[])).extend(&words[1..]);
                false
            }
            ".r" if words.len() == 2 => self.reset.replace(words[1]).is_some(),
            ".r" => {
                return Err(input.error(line, "`.r` takes one state", "expected the reset state"));
            }
            ".e" | ".end" | ".end_kiss" => {
                self.end.line = Some(words[0]);
                false
            }
            // These change nothing of what the machine does.
            ".model" | ".start_kiss" | ".kiss" | ".code" | ".latch_order" => false,
            ".type" if words[1..] == ["fr"] => false,
            other => {
                return Err(input
                    .error(
                        other,
                        &format!("`{other}` is not supported in a KISS2 table"),
                        "an unknown directive",
                    )
                    .suggest(other, DIRECTIVES));
            }
        };
        if is_repeated {
            Err(input.error(line, &format!("`{}` is given twice", words[0]), "given again here"))
        } else {
            Ok(())
        }
    }

    /// Espresso's header for a state table: the numbers of all variables and of the inputs, and the
    /// sizes of the state, the next state and the outputs. Returns whether widths were known before.
    fn take_sizes(
        &mut self,
        input: &Input<'_>,
        line: &'a str,
        words: &[&'a str],
    ) -> Result<bool, Diagnostic> {
        let &[_, _, inputs, _, _, outputs] = words else {
            let expected = "expected two-valued inputs, a state, the next state and outputs";
            return Err(input.error(line, "this `.mv` is not that of a state table", expected));
        };
        let is_repeated = self.widths.iter().any(Option::is_some);
        for (width, count) in self.widths.iter_mut().zip([inputs, outputs]) {
            *width = Some((input.width(line, &[words[0], count])?, line));
        }
        Ok(is_repeated)
    }

    fn interface(
        &self,
        input: &Input<'_>,
        first_row: &[&str],
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Interface, Diagnostic> {
        let width = |side: usize| match (self.widths[side], first_row) {
            (Some((width, _)), _) => Ok(width),
            (None, [_, _, _, _]) => {
                input.admit_width(first_row[3 * side].len(), input.span(first_row[3 * side]))
            }
            _ => Err(input.error(
                first_row[0],
                "this is not a KISS2 table",
                "expected `.i` and `.o` before the first row",
            )),
        };
        let widths = [width(0)?, width(1)?];
        if let Some(declared) = signature::read(input)? {
            let is_right = [declared.inputs.width(), declared.outputs.width()] == widths;
            return is_right.then_some(declared).ok_or_else(|| {
                input
                    .error(
                        first_row[0],
                        "the table's widths are not those of the ports in its comment",
                        "the first row",
                    )
                    .hint("correct the comment, or remove it")
            });
        }
        let mut namer = Namer::default();
        let [inputs, outputs] = column_names(input, &self.names, widths, warnings).map(|names| {
            let mut ports = Ports::default();
            names.iter().for_each(|name| ports.push(&namer.like(name), Type::Bit));
            ports
        });
        Ok(Interface { name: input.design_name(), inputs, outputs })
    }
}
