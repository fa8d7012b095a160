//! Reads a trace: CSV with a header of names and a row a tick, or with a clock a row a sample. It streams, and
//! takes the file as a spreadsheet or a logic analyser would save it.

mod header;
mod layout;
mod order;
mod plain;

use std::borrow::Cow;
use std::io::{BufRead, Read};

use header::{BLANKS, Search};
use layout::Layout;
use order::Order;
use plain::{PlainRows, Times};

use super::Trace;
use super::binding::{Binder, Medium};
use super::map::wire_up;
use super::names;
use super::notes::Notes;
use super::records::{Record, Text};
use super::sampler::{Sampler, Sampling};
use super::values::{Notation, Radix, Refusal};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::ports::Interface;
use crate::base::support::counted;
use crate::formats::cells::{STRAY_QUOTE, holds_a_row, is_remark, unguarded};
use crate::sim::{Block, Source};

pub(crate) struct CsvTrace<'a, R> {
    name: &'a str,
    text: Text<R>,
    delimiter: u8,
    parser: csv_core::Reader,
    record: Record,
    /// Whether the record is a row that has not been taken.
    has_row: bool,
    is_first_row: bool,
    layout: Layout,
    sampler: Sampler<'a>,
    times: Times,
    order: Order,
    /// Whether the rows of the first block are at uneven times, in a file that could be Saleae's.
    is_uneven: bool,
    gaps: usize,
    /// Whether the caller can deal with unknown inputs and with gaps.
    takes_unknowns: bool,
    bits: Vec<Option<bool>>,
    /// The lines that have been read.
    line: u64,
}

fn cell(bytes: &[u8]) -> Cow<'_, str> {
    match String::from_utf8_lossy(bytes) {
        Cow::Borrowed(text) => unguarded(text.trim().trim_matches('"')).into(),
        lossy => lossy.trim().to_owned().into(),
    }
}

impl<'a, R: Read> CsvTrace<'a, R> {
    /// For a caller that takes only the inputs, and needs each to be known.
    pub(crate) fn open(
        name: &'a str,
        source: R,
        interface: &'a Interface,
    ) -> Result<Self, Diagnostic> {
        let own = Self::sampled(name, source, interface, Sampling::default())?;
        Ok(Self { takes_unknowns: false, ..own })
    }

    /// Reads up to the header.
    pub(crate) fn sampled(
        name: &'a str,
        source: R,
        interface: &'a Interface,
        sampling: Sampling<'_>,
    ) -> Result<Self, Diagnostic> {
        let (mut text, mut record) = (Text::new(source), Record::default());
        let mut binder = Binder::of_ports(interface, Medium::Table);
        let mut sampler = Sampler::new(name, interface, sampling);
        let wires = &wire_up(sampling.map, interface, &mut binder, &mut sampler)?;
        let search =
            Search { file: name, interface, binder: &binder, scope: sampling.scope, wires };
        let header = search.run(&mut text, &mut record)?;
        let (delimiter, line, has_row) = (header.delimiter, header.line, header.is_row);
        Ok(Self {
            name,
            text,
            delimiter,
            parser: csv_core::ReaderBuilder::new().delimiter(delimiter).build(),
            record,
            has_row,
            is_first_row: true,
            layout: Layout::new(name, interface, &binder, header, &mut sampler)?,
            sampler,
            times: Times::default(),
            order: Order::default(),
            is_uneven: false,
            gaps: 0,
            takes_unknowns: true,
            bits: Vec::new(),
            line,
        })
    }

    fn fail(&self, message: String) -> Diagnostic {
        Diagnostic::new(Code::Trace, format!("{}:{}: {message}", self.name, self.line))
    }

    fn take_plain_rows(&mut self, block: &mut Block) {
        let Some(columns) = self.layout.plain.as_ref().filter(|_| !self.is_first_row) else {
            return;
        };
        let (waiting, first) = (self.text.waiting(), block.ticks);
        let mut rows = PlainRows {
            columns,
            delimiter: self.delimiter,
            times: &mut self.times,
            suspects: &mut self.sampler.suspects,
            start: self.sampler.ticks - first as u64,
        };
        let taken = waiting.len() - rows.take(waiting, block).len();
        self.text.reader().consume(taken);
        self.line += (block.ticks - first) as u64;
        self.sampler.ticks += (block.ticks - first) as u64;
    }

    /// Returns false at the end of the file.
    fn read_record(&mut self) -> std::io::Result<bool> {
        if self.delimiter == BLANKS {
            let line = self.text.line()?;
            self.record.split_at_blanks(&line);
            self.line += 1;
            return Ok(!line.is_empty());
        }
        self.line += self.record.read(&mut self.parser, self.text.reader())?;
        Ok(self.record.len() > 0)
    }

    /// A stray quote makes one cell of the rows after it, and in a column that is passed over nothing else
    /// would show that the run is cut short.
    fn check_quotes(&mut self) -> Result<(), Diagnostic> {
        let (record, columns) = (&self.record, self.layout.names.len());
        let breaks = record.iter().flatten().filter(|&&byte| byte == b'\n').count() as u64;
        let first_line = (self.line + u64::from(record.is_open)).saturating_sub(breaks);
        let about = |code, what| {
            Diagnostic::new(code, format!("{}:{first_line}: a quote {what}", self.name))
                .hint(STRAY_QUOTE)
        };
        if record.is_open && record.get(record.len() - 1).trim_ascii_end().contains(&b'\n') {
            return Err(about(Code::Trace, "is never closed"));
        } else if breaks > 0 && record.iter().any(|own| holds_a_row(own, self.delimiter, columns)) {
            self.sampler.notes.warn_once("quote", || {
                about(Code::Skipped, "makes one cell of what looks like further rows")
            });
        }
        Ok(())
    }

    fn is_blank(&self) -> bool {
        let (record, columns) = (&self.record, self.layout.names.len());
        let is_comment = record.len() < columns
            && (matches!(record.get(0), [b'#' | b';', b' ', ..])
                || is_remark(&cell(record.get(0))));
        // In a trace of one column, `""` is how a spreadsheet writes an empty cell.
        is_comment
            || record.iter().all(|own| cell(own).is_empty())
                && (columns > 1 || record.len() == 1 && !record.get(0).is_empty())
    }

    /// Vivado's analyser gives the radix of each column in its second row. Returns whether this is that row.
    fn take_radices(&mut self) -> Result<bool, Diagnostic> {
        let first = cell(self.record.get(0));
        let is_there = first.starts_with("Radix - ")
            || self.layout.window.is_some() && Radix::named(&first).is_some();
        for place in 0..self.layout.fields.len() {
            let (binding, _) = &self.layout.fields[place];
            let (column, name) = (binding.signal, &self.layout.names[binding.signal]);
            let text = cell(self.record.get(column));
            if is_there {
                self.layout.fields[place].1 = Radix::named(&text).ok_or_else(|| {
                    self.fail(format!(
                        "the radix `{}` of `{name}` is not read",
                        text.escape_debug()
                    ))
                    .hint("export it as HEX, BINARY, OCTAL, UNSIGNED or SIGNED")
                })?;
                self.layout.plain = None;
            } else if self.layout.window.is_some()
                && names::split(name).is_some_and(|(_, slice)| slice.len() > 1)
            {
                let message = format!(
                    "{}: no row gives the radix, so `{name}` and other buses are read as HEX",
                    self.name
                );
                let hint = "a second row such as `Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX` gives that of each column";
                self.sampler
                    .notes
                    .warn_once("radix", || Diagnostic::new(Code::Guessed, message).hint(hint));
                self.layout.fields[place].1 = Radix::Digits(4);
            }
        }
        Ok(is_there)
    }

    fn check_shape(&self) -> Result<(), Diagnostic> {
        let (record, names) = (&self.record, &self.layout.names);
        let is_short = self.delimiter == BLANKS && record.len() < names.len();
        if is_short || record.iter().skip(names.len()).any(|own| !cell(own).is_empty()) {
            let cells = counted(record.len(), "cell");
            return Err(
                self.fail(format!("this row has {cells}, but the header has {}", names.len()))
            );
        } else if let Some(&column) = self
            .layout
            .clocks
            .iter()
            .find(|&&column| matches!(record.get(column).trim_ascii(), b"C" | b"c"))
        {
            let message = format!(
                "`C` in the column `{}` is a pulse of the clock, which is not read",
                names[column]
            );
            return Err(self.fail(message).hint(
                "drop that column: each row is a tick, with the outputs from before the edge",
            ));
        }
        Ok(())
    }

    /// Whether the row stands for samples that the analyser has not stored.
    fn is_hole(&self) -> bool {
        let is_unknown = |own: &[u8]| own.trim_ascii().iter().all(|&digit| digit == b'X');
        self.layout.gap.is_some_and(|column| self.record.get(column) == b"1")
            || self.layout.is_signal_tap && self.record.iter().skip(1).all(is_unknown)
    }

    /// Notes a gap before this row, unless the trace starts here.
    fn interrupt(&mut self, cause: &str) -> Result<(), Diagnostic> {
        if self.sampler.ticks == 0 || self.sampler.is_interrupted() {
            return Ok(());
        } else if !self.takes_unknowns {
            return Err(self.fail(cause.to_owned()));
        }
        self.gaps += 1;
        self.sampler.interrupt(cause, &|| format!("{}:{}: ", self.name, self.line));
        Ok(())
    }

    /// Returns false if the row has to wait for the next block.
    fn take_row(&mut self, block: &mut Block) -> Result<bool, Diagnostic> {
        if self.is_blank() || std::mem::take(&mut self.is_first_row) && self.take_radices()? {
            return Ok(true);
        }
        self.check_shape()?;
        if self.is_hole() {
            return self.interrupt("the capture has a gap").map(|()| true);
        } else if self.layout.window.is_some_and(|column| self.record.get(column) == b"0") {
            self.interrupt("a new window of the capture starts")?;
            if !self.sampler.has_room(block) {
                return Ok(false);
            }
        }
        self.read_fields()?;
        if let Some((column, _)) = self.layout.time {
            self.times.set(block.ticks, self.record.get(column));
        }
        self.sampler.step(block, &|| format!("{}:{}: ", self.name, self.line))?;
        Ok(true)
    }

    fn read_fields(&mut self) -> Result<(), Diagnostic> {
        for &(ref binding, radix) in &self.layout.fields {
            let text = cell(self.record.get(binding.signal));
            let is_output = binding.levels.iter().all(|&(_, level)| self.sampler.is_output(level));
            let notation = Notation { kind: &binding.kind, radix, is_output };
            let subject = || {
                format!(
                    "{}:{}: column {} (`{}`)",
                    self.name,
                    self.line,
                    binding.signal + 1,
                    binding.name
                )
            };
            let mut outcome = notation.read(&text, &mut self.bits);
            if outcome.is_ok() && !self.takes_unknowns && !is_output && self.bits.contains(&None) {
                outcome = Err(Refusal("", format!("expected {}", binding.kind.describe_values())));
            }
            if let Err(Refusal(clause, hint)) = outcome {
                let shown: String = text.chars().take(40).collect();
                let message = match &text[..] {
                    "" => format!("{} is empty", subject()),
                    _ => format!("{} holds `{}`{clause}", subject(), shown.escape_debug()),
                };
                return Err(Diagnostic::new(Code::Trace, message).hint(hint));
            }
            notation.doubt(&text, &mut self.sampler.notes, subject);
            let changes = binding.levels.iter().map(|&(digit, level)| (level, self.bits[digit]));
            self.sampler.changes.extend(changes);
        }
        for &(column, level) in &self.layout.suspects {
            let text = self.record.get(column).trim_ascii();
            self.sampler.changes.push((level, matches!(text, b"0" | b"1").then_some(text == b"1")));
        }
        Ok(())
    }

    /// Saleae's software writes a row for each change.
    fn has_uneven_times(&self, ticks: usize) -> bool {
        let is_saleae = self
            .layout
            .time
            .is_some_and(|(column, _)| self.layout.names[column].replace(' ', "") == "Time[s]");
        let time = |tick: usize| cell(self.times.get(tick)?).parse::<f64>().ok();
        let mut steps = (1..ticks).filter_map(|tick| Some(time(tick)? - time(tick - 1)?));
        is_saleae
            && self.sampler.clock.is_none()
            && steps
                .next()
                .is_some_and(|first| steps.any(|step| (step - first).abs() > first / 4.0))
    }

    fn fill_block(&mut self, block: &mut Block) -> Result<bool, Diagnostic> {
        loop {
            if !self.has_row {
                self.take_plain_rows(block);
                // Whoever writes the next row may be waiting for the answer to these.
                let is_waiting = block.ticks > 0 && !self.text.waiting().contains(&b'\n');
                if !self.sampler.has_room(block) || is_waiting {
                    return Ok(true);
                }
                let next_line = self.line + 1;
                if !self.read_record().map_err(|cause| self.fail(cause.to_string()))? {
                    return Ok(false);
                } else if self.line > next_line {
                    self.check_quotes()?;
                }
            }
            self.has_row = !self.take_row(block)?;
            if self.has_row {
                return Ok(true);
            }
        }
    }
}

impl<R: Read> Source for CsvTrace<'_, R> {
    fn fill(&mut self, block: &mut Block) -> Result<bool, Diagnostic> {
        let is_first = self.sampler.ticks == 0;
        let has_more = self.fill_block(block);
        self.is_uneven |= is_first && self.has_uneven_times(block.ticks);
        self.order.follow(&self.times, block.ticks, self.sampler.ticks);
        has_more
    }
}

impl<R: Read> Trace for CsvTrace<'_, R> {
    fn time(&self, tick: usize) -> Option<String> {
        let ((_, unit), text) = (self.layout.time?, cell(self.times.get(tick)?));
        let shown: String = text.chars().filter(|letter| !letter.is_control()).take(40).collect();
        (!text.is_empty()).then(|| format!("{shown} {unit}").trim_end().to_owned())
    }

    fn finish(&mut self, failure: Option<u64>) -> Result<Notes, Diagnostic> {
        let mut notes = self.sampler.finish(failure)?;
        if self.is_uneven {
            notes.warn_once("rows", || {
                let message = format!("{}: each row is taken as a tick, although `Time [s]` says that the rows are changes", self.name);
                Diagnostic::new(Code::Guessed, message).hint("`--clock NAME` takes a tick at each rising edge of a column")
            });
        }
        // After a gap, an analyser may count its time anew.
        if let Some((tick, [before, time])) = self.order.fault.as_ref().filter(|_| self.gaps == 0) {
            notes.warn_once("order", || {
                let message = format!(
                    "{}: the time goes back at tick {tick}, from `{before}` to `{time}`",
                    self.name
                );
                Diagnostic::new(Code::Guessed, message)
                    .hint("the rows are taken as one run, in the order of the file")
            });
        }
        if self.gaps > 0 {
            notes.leave_out(counted(self.gaps, "gap"), "the analyser has stored no samples there");
        }
        Ok(notes)
    }
}
