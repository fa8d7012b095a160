//! The records of a CSV stream, in any Unicode encoding and with any line ends.

use std::io::{self, BufRead, BufReader, Read};

use csv_core::ReadRecordResult;
use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

/// A longer record is taken for something that is not CSV.
const LONGEST_RECORD: usize = 1 << 26;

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
            } else if length > 0 && self.last != b'\r' && !buffer[..length].contains(&b'\r') {
                self.last = buffer[length - 1];
                return Ok(length);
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

/// The cells of one record, one after another, and where each ends.
#[derive(Default)]
pub(super) struct Record {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    cells: usize,
    /// Whether it ends with the text and not with a line, as it does in a quote that is never closed.
    pub(super) is_open: bool,
}

impl Record {
    pub(super) fn len(&self) -> usize {
        self.cells
    }

    /// A cell past the last is empty.
    pub(super) fn get(&self, cell: usize) -> &[u8] {
        if cell < self.cells {
            &self.bytes[cell.checked_sub(1).map_or(0, |it| self.ends[it])..self.ends[cell]]
        } else {
            &[]
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.cells).map(|it| self.get(it))
    }

    /// Takes a line of test vectors, whose cells end at blanks and whose comments start with `#`.
    pub(super) fn split_at_blanks(&mut self, line: &[u8]) {
        let text = line.split(|&byte| byte == b'#').next().unwrap_or_default();
        self.bytes.clear();
        self.ends.clear();
        for cell in text.split(u8::is_ascii_whitespace).filter(|cell| !cell.is_empty()) {
            self.bytes.extend(cell);
            self.ends.push(self.bytes.len());
        }
        self.cells = self.ends.len();
    }

    /// Takes the next record of `text`, which is empty at the end. Returns the lines that it has passed.
    pub(super) fn read(
        &mut self,
        parser: &mut csv_core::Reader,
        text: &mut impl BufRead,
    ) -> io::Result<u64> {
        let (mut length, first_line) = (0, parser.line());
        self.cells = 0;
        loop {
            let (result, taken, written, ended) = parser.read_record(
                text.fill_buf()?,
                &mut self.bytes[length..],
                &mut self.ends[self.cells..],
            );
            text.consume(taken);
            (length, self.cells) = (length + written, self.cells + ended);
            match result {
                _ if length + 8 * self.cells > LONGEST_RECORD => return Err(too_long()),
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::OutputFull => self.bytes.resize(2 * length + 64, 0),
                ReadRecordResult::OutputEndsFull => self.ends.resize(2 * self.cells + 8, 0),
                ReadRecordResult::Record | ReadRecordResult::End => {
                    self.is_open = taken == 0 && self.cells > 0;
                    return Ok(parser.line() - first_line);
                }
            }
        }
    }
}

fn too_long() -> io::Error {
    io::Error::other("a row is longer than 64 MiB; is a quote left open?")
}

pub(super) struct Text<R>(BufReader<Lines<DecodeReaderBytes<R, Vec<u8>>>>);

impl<R: Read> Text<R> {
    pub(super) fn new(source: R) -> Self {
        let inner =
            DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(source);
        Self(BufReader::with_capacity(1 << 16, Lines { inner, last: b'\n' }))
    }

    pub(super) fn reader(&mut self) -> &mut impl BufRead {
        &mut self.0
    }

    /// What has come in and has not been read.
    pub(super) fn waiting(&self) -> &[u8] {
        self.0.buffer()
    }

    pub(super) fn line(&mut self) -> io::Result<Vec<u8>> {
        let mut line = Vec::new();
        let length = self.0.by_ref().take(LONGEST_RECORD as u64).read_until(b'\n', &mut line)?;
        if length < LONGEST_RECORD { Ok(line) } else { Err(too_long()) }
    }
}
