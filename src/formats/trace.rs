//! Reads a trace: CSV with a header of input names and a row a tick. It streams, and takes the
//! file as a spreadsheet would save it.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};

use csv::{ByteRecord, ReaderBuilder};
use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

use crate::diagnostic::{Code, Diagnostic};
use crate::ports::{Port, Ports, Type};
use crate::support::listed;

/// The header may follow a title, but must be among this many lines.
const MOST_TITLE_LINES: usize = 20;
const DELIMITERS: [u8; 3] = [b',', b';', b'\t'];

type Text<R> = Chain<Cursor<Vec<u8>>, BufReader<Lines<DecodeReaderBytes<R, Vec<u8>>>>>;

/// Ends every line with `\n`, the last one too, so that lines can be counted.
struct Lines<R> {
    inner: R,
    last: u8,
}

impl<R: Read> Read for Lines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.inner.read(buffer)?;
            if length == 0 && !buffer.is_empty() && !matches!(self.last, b'\n' | b'\r') {
                (buffer[0], self.last) = (b'\n', b'\n');
                return Ok(1);
            }
            let mut kept = 0;
            for place in 0..length {
                let byte = buffer[place];
                buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                kept +=
                    usize::from((std::mem::replace(&mut self.last, byte), byte) != (b'\r', b'\n'));
            }
            if kept > 0 || length == 0 {
                return Ok(kept);
            }
        }
    }
}

pub(crate) struct Trace<'a, R> {
    name: &'a str,
    ports: &'a Ports,
    reader: csv::Reader<Text<R>>,
    record: ByteRecord,
    /// The column of each input.
    columns: Vec<usize>,
    width: usize,
    lines_before: u64,
}

fn cell(bytes: &[u8]) -> Cow<'_, str> {
    match String::from_utf8_lossy(bytes) {
        Cow::Borrowed(text) => text.trim().trim_matches('"').into(),
        lossy => lossy.trim().to_owned().into(),
    }
}

fn reader<R: Read>(source: R, delimiter: u8) -> csv::Reader<R> {
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(source)
}

impl<'a, R: Read> Trace<'a, R> {
    /// Reads up to the header: the first line that names every input.
    pub(crate) fn open(name: &'a str, source: R, ports: &'a Ports) -> Result<Self, Diagnostic> {
        let fail = |message: String| Diagnostic::new(Code::Trace, format!("{name}: {message}"));
        let inner =
            DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(source);
        let mut text = BufReader::new(Lines { inner, last: b'\n' });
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
                    let columns = found.into_iter().flatten().collect();
                    return Ok(Self {
                        name,
                        ports,
                        reader,
                        record,
                        columns,
                        width: header.len(),
                        lines_before,
                    });
                } else if nearest.as_ref().is_none_or(|best| missing.len() < best.0.len()) {
                    nearest = Some((missing, header));
                }
            }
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
            true => "the header is not UTF-8; save the file as UTF-8".to_owned(),
            false => hint,
        }))
    }

    /// Reads the next tick's input into `bits`. Returns false at the end of the trace.
    pub(crate) fn read(&mut self, bits: &mut [bool]) -> Result<bool, Diagnostic> {
        loop {
            match self.reader.read_byte_record(&mut self.record) {
                Ok(false) => return Ok(false),
                // In a trace of one column, `""` is how a spreadsheet writes an empty cell.
                Ok(true) if self.width > 1 && self.record.iter().all(|it| cell(it).is_empty()) => {}
                Ok(true)
                    if self.record.len() == 1
                        && !self.record[0].is_empty()
                        && cell(&self.record[0]).is_empty() => {}
                Ok(true) => break,
                Err(cause) => return Err(self.fail(cause.to_string())),
            }
        }
        if self.record.iter().skip(self.width).any(|it| !cell(it).is_empty()) {
            return Err(self.fail(format!(
                "this row has {} cells, but the header has {}",
                self.record.len(),
                self.width
            )));
        }
        for (port, &column) in self.ports.iter().zip(&self.columns) {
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
                    .hint(format!(
                        "for binary write `0b{text}`; for decimal drop the leading zeros"
                    )));
            }
            port.kind.read(&text, &mut bits[port.bits.clone()]).map_err(|expected| {
                let shown: String = text.chars().take(40).collect();
                let problem = if text.is_empty() {
                    "is empty".to_owned()
                } else {
                    format!("holds `{}`", shown.escape_debug())
                };
                fail(problem).hint(format!("expected {expected}"))
            })?;
        }
        Ok(true)
    }

    fn fail(&self, message: String) -> Diagnostic {
        let line = self.lines_before + self.reader.position().line() - 1;
        Diagnostic::new(Code::Trace, format!("{}:{line}: {message}", self.name))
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
