//! The header of a CSV trace: the first line that names every input, and what its dialect implies.

use std::cmp::Reverse;
use std::io::Read;

use super::cell;
use crate::base::diagnostic::{Code, Diagnostic, SAVE_AS_UTF8};
use crate::base::ports::{Interface, Port};
use crate::base::support::some_of;
use crate::formats::trace::binding::{Binder, Binding, Bound};
use crate::formats::trace::map::{Catalog, Listed, Wire};
use crate::formats::trace::names::{self, Signal};
use crate::formats::trace::notes::missing_inputs;
use crate::formats::trace::records::{Record, Text};

/// The header may follow a title, but must be among this many lines,
const MOST_TITLE_LINES: usize = 20;
/// and among this many with the comments.
const MOST_LINES: u64 = 1 << 16;
/// Stands for any run of blanks, as in the test vectors of Logisim and Digital.
pub(super) const BLANKS: u8 = b' ';
const DELIMITERS: [u8; 4] = [b',', b';', b'\t', BLANKS];

pub(super) struct Header {
    pub(super) delimiter: u8,
    pub(super) signals: Vec<Signal>,
    pub(super) bound: Bound,
    /// The clock and the reset, if the map gives them.
    pub(super) controls: Vec<Binding>,
    /// The lines that have been read.
    pub(super) line: u64,
    /// Whether the last of them holds values already, as a comment has named the columns.
    pub(super) is_row: bool,
    pub(super) is_signal_tap: bool,
}

pub(super) struct Search<'a> {
    pub(super) file: &'a str,
    pub(super) interface: &'a Interface,
    pub(super) binder: &'a Binder,
    pub(super) scope: Option<&'a str>,
    pub(super) wires: &'a [Wire<'a>],
}

/// What the map finds in a line.
#[derive(Default)]
struct Mapped {
    ports: Vec<Binding>,
    controls: Vec<Binding>,
    errors: Vec<Diagnostic>,
}

/// The line that is most like a header, and what it lacks.
struct Nearest {
    rank: (usize, Reverse<usize>),
    missing: Vec<String>,
    signals: Vec<Signal>,
    /// The first of the map.
    error: Option<Diagnostic>,
}

/// The names in sigrok's `; Channels (2/8): req, ack`.
fn channels(comment: &str) -> Option<Vec<String>> {
    let (_, names) = comment.strip_prefix("; Channels (")?.split_once("):")?;
    Some(names.split(',').map(|name| name.trim().to_owned()).collect())
}

/// Puts sigrok's channels in the place of their units. Returns whether the cells were values, and no header.
fn name_channels(cells: &mut [String], channels: &[String]) -> bool {
    let is_row = cells.iter().all(|cell| cell.parse::<f64>().is_ok());
    let has_time = names::time_unit(&cells[0]).is_some() || cells[0] == "samples";
    let is_unnamed = is_row || cells.iter().any(|cell| cell == "logic");
    // A further column of numbers could be the time, which goes first, or the trigger, which goes last.
    let is_clear = !is_row || cells.len() == channels.len();
    if is_unnamed && is_clear && cells.len() >= usize::from(has_time) + channels.len() {
        cells[usize::from(has_time)..][..channels.len()].clone_from_slice(channels);
    }
    is_row && is_clear
}

/// Signal Tap writes a bus in a radix that it does not name, and then its bits.
fn drop_buses(cells: &mut [String]) {
    let stem = |cell: &String, is_bus: bool| {
        let (stem, slice) = names::split(cell)?;
        (is_bus == (slice.len() > 1)).then(|| stem.to_owned())
    };
    let with_bits: rustc_hash::FxHashSet<_> =
        cells.iter().filter_map(|cell| stem(cell, false)).collect();
    for cell in cells {
        if with_bits.contains(&stem(cell, true).unwrap_or_else(|| cell.clone())) {
            cell.clear();
        }
    }
}

impl Search<'_> {
    fn fail(&self, message: String) -> Diagnostic {
        Diagnostic::new(Code::Trace, format!("{}: {message}", self.file))
    }

    fn cells(line: &[u8], delimiter: u8, record: &mut Record) -> Option<Vec<String>> {
        if delimiter != BLANKS {
            let mut parser = csv_core::ReaderBuilder::new().delimiter(delimiter).build();
            record.read(&mut parser, &mut &line[..]).ok()?;
        } else {
            record.split_at_blanks(line);
        }
        (record.len() > 0).then(|| record.iter().map(|own| cell(own).into_owned()).collect())
    }

    fn mapped(&self, signals: &[Signal]) -> Mapped {
        let mut own = Mapped::default();
        if self.wires.is_empty() {
            return own;
        }
        let listed = signals.iter().map(|signal| Listed { scope: "", signal, code: None });
        let catalog = Catalog::new(self.file, self.scope, listed.collect());
        for wire in self.wires {
            match catalog.bind(wire) {
                Ok(bindings) if wire.is_control => own.controls.extend(bindings),
                Ok(bindings) => own.ports.extend(bindings),
                Err(error) => own.errors.push(error),
            }
        }
        own
    }

    /// A probe outside the scope loses its name, unless the map takes it.
    fn bind(&self, signals: &mut [Signal], mapped: &Mapped) -> Bound {
        let is_outside = |name: &str| {
            self.scope.zip(names::path_and_leaf(name)).is_some_and(|(scope, (path, _))| {
                let rest = path.strip_suffix(scope);
                !rest.is_some_and(|rest| rest.is_empty() || rest.ends_with(['/', '|', '.', ':']))
            })
        };
        let outside = signals
            .iter_mut()
            .map(|signal| is_outside(&signal.name).then(|| std::mem::take(&mut signal.name)));
        let mut outside: Vec<Option<String>> = outside.collect();
        let mut bound = self.binder.bind(signals);
        for binding in mapped.ports.iter().chain(&mapped.controls) {
            if let Some(name) = outside[binding.signal].take() {
                signals[binding.signal].name = name;
            }
        }
        bound.bindings.extend_from_slice(&mapped.ports);
        bound
    }

    /// Leaves the cells of the last line in `record`.
    pub(super) fn run(
        &self,
        text: &mut Text<impl Read>,
        record: &mut Record,
    ) -> Result<Header, Diagnostic> {
        let (mut titles, mut listed, mut is_signal_tap) = (0, Vec::new(), false);
        let mut nearest: Option<Nearest> = None;
        for line in 1..=MOST_LINES {
            let bytes = text.line().map_err(|cause| self.fail(cause.to_string()))?;
            let start = String::from_utf8_lossy(&bytes);
            if bytes.is_empty() || titles == MOST_TITLE_LINES {
                break;
            } else if start.starts_with("; ") && !start[1..].contains(';') {
                listed = channels(&start).unwrap_or(listed);
                continue;
            }
            // Its definitions of buses come first, and may be many.
            is_signal_tap |= start.trim_end() == "Groups:";
            let is_aside = start.starts_with('#') || is_signal_tap && start.contains('=');
            titles += usize::from(!is_aside);
            for delimiter in DELIMITERS {
                let Some(mut cells) = Self::cells(&bytes, delimiter, record) else { continue };
                let is_row = !listed.is_empty() && name_channels(&mut cells, &listed);
                let is_signal_tap = cells[0].starts_with("time unit:");
                if is_signal_tap {
                    drop_buses(&mut cells);
                }
                let mut signals: Vec<_> =
                    cells.into_iter().map(|name| Signal { name, size: None }).collect();
                let mapped = self.mapped(&signals);
                let bound = self.bind(&mut signals, &mapped);
                if is_aside && is_prose(&signals)
                    || delimiter == BLANKS && !is_mostly_ports(&signals, &bound)
                {
                    continue;
                }
                let missing = missing_inputs(self.interface, &bound);
                // Where the map finds nothing, the line with the most cells has the names to suggest.
                let cells = if self.wires.is_empty() { 0 } else { signals.len() };
                let rank = (missing.len() + mapped.errors.len(), Reverse(cells));
                if rank.0 == 0 {
                    return self.checked(Header {
                        delimiter,
                        signals,
                        bound,
                        controls: mapped.controls,
                        line,
                        is_row,
                        is_signal_tap,
                    });
                } else if nearest.as_ref().is_none_or(|nearest| rank < nearest.rank) {
                    let error = mapped.errors.into_iter().next();
                    nearest = Some(Nearest { rank, missing, signals, error });
                }
            }
        }
        Err(self.refusal(nearest))
    }

    fn checked(&self, header: Header) -> Result<Header, Diagnostic> {
        let Header { signals, bound, .. } = &header;
        if let Some(misfit) = &bound.misfit {
            return Err(self.fail(format!("the column {misfit}")));
        } else if let Some(&(signal, binding)) = bound.repeated.first() {
            let (binding, name) = (&bound.bindings[binding], &signals[signal].name);
            let is_input =
                binding.levels.iter().any(|&(_, level)| level < self.interface.inputs.width());
            let side = if is_input { "input" } else { "output" };
            let error =
                self.fail(format!("the header has two columns for the {side} `{}`", binding.name));
            return Err(
                match names::path_and_leaf(name).filter(|_| *name != signals[binding.signal].name) {
                    Some((path, _)) => {
                        error.hint(format!("pick one by its path, as in `--scope {path}`"))
                    }
                    None => error,
                },
            );
        } else if let Some(signal) =
            signals.iter().find(|signal| matches!(&signal.name[..], "<set>" | "<seq>"))
        {
            let error = self.fail(format!(
                "the column `{}` orders Logisim's vectors, which is not read",
                signal.name
            ));
            return Err(error.hint("give one sequence, with a row for each tick"));
        } else if let Some(scope) = self.scope
            && signals.iter().all(|signal| names::path_and_leaf(&signal.name).is_none())
        {
            return Err(self.fail(format!("no column lies in the scope `{scope}`")));
        }
        Ok(header)
    }

    fn refusal(&self, nearest: Option<Nearest>) -> Diagnostic {
        let inputs = self.interface.inputs.iter().filter(|port| !port.is_clock).map(Port::name);
        let hint = format!(
            "the first row must name the inputs: `{}`",
            inputs.collect::<Vec<_>>().join(",")
        );
        let Some(Nearest { missing, signals, error, .. }) = nearest else {
            return self.fail("the trace is empty".to_owned()).hint(hint);
        };
        let is_mapped = error.is_some();
        let error = error.unwrap_or_else(|| {
            self.fail(format!("no column is named {}", some_of(&missing, "or")))
        });
        if signals.iter().any(|signal| signal.name.contains(['\u{FFFD}', '\0'])) {
            error.hint(format!("the header is not UTF-8; {SAVE_AS_UTF8}"))
        } else if signals.iter().any(|signal| signal.name == "logic") {
            error.hint("sigrok names the channels with `-O csv:label=channel`")
        } else if is_mapped {
            error
        } else {
            error.hint(hint)
        }
    }
}

/// Whether a line that starts with `#` is a comment, such as `# channels: req, ack`, and no header.
fn is_prose(signals: &[Signal]) -> bool {
    let first = signals[0].name.trim_start_matches(['#', ' ']);
    first.contains([':', '=']) || signals.len() == 1 && first.contains(' ')
}

/// A title may hold the names of the inputs among its words; a header of test vectors holds little else.
fn is_mostly_ports(signals: &[Signal], bound: &Bound) -> bool {
    let named = bound.signals();
    let is_expected =
        |name: &str| name == "C" || name.starts_with('<') || names::is_bookkeeping(name);
    let strangers = signals
        .iter()
        .enumerate()
        .filter(|(place, signal)| !named.contains(place) && !is_expected(&signal.name));
    named.len() > (2 * strangers.count()).max(1)
}
