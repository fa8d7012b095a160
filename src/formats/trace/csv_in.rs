//! Reads a trace: CSV with a header of input names and a row a tick. It streams, and takes the
//! file as a spreadsheet would save it.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};

use csv::{ByteRecord, ReaderBuilder};
use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

use super::expectation;
use crate::diagnostic::{Code, Diagnostic};
use crate::formats::cells::unguarded;
use crate::ports::{Interface, Port, Ports, Type};
use crate::sim::{Block, Source};
use crate::support::listed;

/// The header may follow a title, but must be among this many lines.
const MOST_TITLE_LINES: usize = 20;
const DELIMITERS: [u8; 3] = [b',', b';', b'\t'];

type Text<R> = Chain<Cursor<Vec<u8>>, BufReader<Lines<DecodeReaderBytes<R, Vec<u8>>>>>;

/// Ends every line with `\n`, the last one too, so that lines can be counted.
struct Lines<R> {
    inner: R,
    last: u8,
    /// The bytes handed on so far.
    given: u64,
}

impl<R: Read> Read for Lines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.inner.read(buffer)?;
            if length == 0 && !buffer.is_empty() && !matches!(self.last, b'\n' | b'\r') {
                (buffer[0], self.last, self.given) = (b'\n', b'\n', self.given + 1);
                return Ok(1);
            }
            let is_plain = length > 0 && self.last != b'\r' && !buffer[..length].contains(&b'\r');
            let mut kept = if is_plain { length } else { 0 };
            self.last = if is_plain { buffer[length - 1] } else { self.last };
            for place in kept..length {
                let byte = buffer[place];
                buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                kept +=
                    usize::from((std::mem::replace(&mut self.last, byte), byte) != (b'\r', b'\n'));
            }
            if kept > 0 || length == 0 {
                self.given += kept as u64;
                return Ok(kept);
            }
        }
    }
}

pub(crate) struct CsvTrace<'a, R> {
    name: &'a str,
    ports: &'a Ports,
    reader: csv::Reader<Text<R>>,
    record: ByteRecord,
    /// The column of each input.
    columns: Vec<usize>,
    /// The outputs that have a column.
    expected: Vec<(&'a Port, usize)>,
    width: usize,
    lines_before: u64,
    bytes_before: u64,
    /// Whether to hand over a short block when the next row has not come yet.
    pub(crate) is_live: bool,
}

fn cell(bytes: &[u8]) -> Cow<'_, str> {
    match String::from_utf8_lossy(bytes) {
        Cow::Borrowed(text) => unguarded(text.trim().trim_matches('"')).into(),
        lossy => lossy.trim().to_owned().into(),
    }
}

fn reader<R: Read>(source: R, delimiter: u8) -> csv::Reader<R> {
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(source)
}

impl<'a, R: Read> CsvTrace<'a, R> {
    /// Reads up to the header: the first line that names every input.
    pub(crate) fn open(
        name: &'a str,
        source: R,
        interface: &'a Interface,
    ) -> Result<Self, Diagnostic> {
        let (ports, mut bytes_before) = (&interface.inputs, 0);
        let fail = |message: String| Diagnostic::new(Code::Trace, format!("{name}: {message}"));
        let inner =
            DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(source);
        let mut text = BufReader::with_capacity(1 << 16, Lines { inner, last: b'\n', given: 0 });
        let mut nearest: Option<(Vec<&Port>, Vec<String>)> = None;
        for lines_before in 0..MOST_TITLE_LINES as u64 {
            let mut line = Vec::new();
            text.read_until(b'\n', &mut line).map_err(|cause| fail(cause.to_string()))?;
            for delimiter in DELIMITERS {
                let Some(Ok(record)) = reader(&line[..], delimiter).into_byte_records().next()
                else {
                    continue;
                };
                let header: Vec<String> = record.iter().map(|it| cell(it).into_owned()).collect();
                let found: Vec<Vec<usize>> =
                    ports.iter().map(|port| columns_named(port, ports, &header)).collect();
                let missing: Vec<&Port> =
                    ports.iter().zip(&found).filter(|it| it.1.is_empty()).map(|it| it.0).collect();
                if let Some((port, _)) =
                    ports.iter().zip(&found).find(|it| missing.is_empty() && it.1.len() > 1)
                {
                    return Err(fail(format!(
                        "the header has two columns for the input `{}`",
                        port.name
                    )));
                } else if missing.is_empty() {
                    let mut reader = reader(Cursor::new(line).chain(text), delimiter);
                    let mut record = ByteRecord::new();
                    reader
                        .read_byte_record(&mut record)
                        .map_err(|cause| fail(cause.to_string()))?;
                    let columns: Vec<usize> = found.into_iter().flatten().collect();
                    let mut expected = Vec::new();
                    for port in interface.outputs.iter() {
                        match columns_named(port, &interface.outputs, &header)
                            .into_iter()
                            .filter(|it| !columns.contains(it))
                            .collect::<Vec<_>>()[..]
                        {
                            [] => {}
                            [column] => expected.push((port, column)),
                            _ => {
                                return Err(fail(format!(
                                    "the header has two columns for the output `{}`",
                                    port.name
                                )));
                            }
                        }
                    }
                    return Ok(Self {
                        name,
                        ports,
                        reader,
                        record,
                        columns,
                        expected,
                        width: header.len(),
                        lines_before,
                        bytes_before,
                        is_live: false,
                    });
                } else if nearest.as_ref().is_none_or(|best| missing.len() < best.0.len()) {
                    nearest = Some((missing, header));
                }
            }
            bytes_before += line.len() as u64;
        }
        let names = |ports: &mut dyn Iterator<Item = &Port>| {
            ports.map(|it| it.name.clone()).collect::<Vec<_>>()
        };
        let hint =
            format!("the first row must name the inputs: `{}`", names(&mut ports.iter()).join(","));
        let Some((missing, header)) = nearest else {
            return Err(fail("the trace is empty".to_owned()).hint(hint));
        };
        let quoted: Vec<String> =
            missing.iter().take(8).map(|port| format!("`{}`", port.name)).collect();
        let error = fail(format!("no column is named {}", listed(&quoted, "or")));
        Err(error.hint(match header.iter().any(|it| it.contains(['\u{FFFD}', '\0'])) {
            true => "the header is not UTF-8; save the file as UTF-8, or name its code page, as in `--charset windows-1251`".to_owned(),
            false => hint,
        }))
    }

    /// Whether all that has come in has been read.
    fn is_drained(&self) -> bool {
        self.bytes_before + self.reader.position().byte()
            == self.reader.get_ref().get_ref().1.get_ref().given
    }

    fn is_blank(&self) -> bool {
        let is_empty = |bytes: &[u8]| {
            !bytes.first().is_some_and(u8::is_ascii_alphanumeric) && cell(bytes).is_empty()
        };
        // In a trace of one column, `""` is how a spreadsheet writes an empty cell.
        self.record.iter().all(is_empty)
            && (self.width > 1 || self.record.len() == 1 && !self.record[0].is_empty())
    }

    fn take_row(&self, block: &mut Block) -> Result<(), Diagnostic> {
        if self.record.len() > self.width
            && self.record.iter().skip(self.width).any(|it| !cell(it).is_empty())
        {
            return Err(self.fail(format!(
                "this row has {} cells, but the header has {}",
                self.record.len(),
                self.width
            )));
        }
        for (port, &column) in self.ports.iter().zip(&self.columns) {
            match plain_number(port, self.record.get(column).unwrap_or_default()) {
                Some(number) => port.bits.clone().enumerate().for_each(|(place, bit)| {
                    block.inputs.set(block.ticks, bit, number >> place & 1 == 1)
                }),
                None => {
                    let mut bits = vec![false; port.width()];
                    self.value(port, column, |text| port.kind.read(text, &mut bits))?;
                    block.inputs.set_all(block.ticks, port.bits.clone(), &bits);
                }
            }
        }
        for &(port, column) in &self.expected {
            match self
                .record
                .get(column)
                .and_then(|it| plain_number(port, it))
                .filter(|_| port.width() == 1)
            {
                Some(number) => block.expect(port.bits.clone(), &[Some(number == 1)]),
                None => block.expect(
                    port.bits.clone(),
                    &self.value(port, column, |text| expectation(port, text))?,
                ),
            }
        }
        block.ticks += 1;
        Ok(())
    }

    #[cold]
    fn value<T>(
        &self,
        port: &Port,
        column: usize,
        read: impl FnOnce(&str) -> Result<T, String>,
    ) -> Result<T, Diagnostic> {
        let text = cell(self.record.get(column).unwrap_or_default());
        let fail = |problem: String| {
            self.fail(format!("column {} (`{}`) {problem}", column + 1, port.name))
        };
        let looks_binary = text.len() == port.width()
            && text.starts_with('0')
            && text.trim_start_matches('0').len() > 1;
        if matches!(port.kind, Type::Word(_))
            && looks_binary
            && text.bytes().all(|it| matches!(it, b'0' | b'1'))
        {
            return Err(fail(format!("holds `{text}`, which could be binary or decimal"))
                .hint(format!("for binary write `0b{text}`; for decimal drop the leading zeros")));
        }
        read(&text).map_err(|expected| {
            let shown: String = text.chars().take(40).collect();
            let problem = if text.is_empty() {
                "is empty".to_owned()
            } else {
                format!("holds `{}`", shown.escape_debug())
            };
            fail(problem).hint(format!("expected {expected}"))
        })
    }

    fn fail(&self, message: String) -> Diagnostic {
        let line = self.lines_before + self.reader.position().line() - 1;
        Diagnostic::new(Code::Trace, format!("{}:{line}: {message}", self.name))
    }
}

impl<R: Read> Source for CsvTrace<'_, R> {
    fn fill(&mut self, block: &mut Block) -> Result<bool, Diagnostic> {
        while block.ticks < block.room && !(self.is_live && block.ticks > 0 && self.is_drained()) {
            if !self
                .reader
                .read_byte_record(&mut self.record)
                .map_err(|cause| self.fail(cause.to_string()))?
            {
                return Ok(false);
            } else if !self.is_blank() {
                self.take_row(block)?;
            }
        }
        Ok(true)
    }
}

/// The value of a cell that is written in the usual way, as nearly all are.
#[inline]
fn plain_number(port: &Port, bytes: &[u8]) -> Option<u64> {
    match (&port.kind, bytes) {
        (Type::Bit | Type::Word(..=64), &[digit @ (b'0' | b'1')]) => Some(u64::from(digit - b'0')),
        (&Type::Word(width @ ..=64), [b'1'..=b'9', ..]) => {
            let number = bytes.iter().try_fold(0u64, |number, &digit| {
                number.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?.into())
            })?;
            (number.unbounded_shr(width as u32) == 0).then_some(number)
        }
        (Type::Letter(alphabet), [first, ..]) if first.is_ascii_alphanumeric() => {
            alphabet.code(std::str::from_utf8(bytes).ok()?)
        }
        _ => None,
    }
}

/// The columns with a port's exact name, or failing that with its name in another case or with
/// spaces for underscores, unless that is another port's name too.
fn columns_named(port: &Port, ports: &Ports, header: &[String]) -> Vec<usize> {
    let exact: Vec<usize> = (0..header.len()).filter(|&it| header[it] == port.name).collect();
    let loose = |name: &str| name.to_lowercase().replace(char::is_whitespace, "_");
    if !exact.is_empty()
        || ports.iter().filter(|other| loose(&other.name) == loose(&port.name)).count() > 1
    {
        return exact;
    }
    (0..header.len()).filter(|&it| loose(&header[it]) == loose(&port.name)).collect()
}
