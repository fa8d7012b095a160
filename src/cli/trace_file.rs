//! Opens the trace of `sim --input`, and tells its format.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use aut::{Report, Stimulus};
use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::MultiGzDecoder;

use super::text;

/// How an FST dump starts, and one that is packed as a whole. No text does.
const PLAIN_FST: [u8; 4] = [0; 4];
const PACKED_FST: [u8; 3] = [254, 0, 0];
const GZIP: [u8; 3] = [0x1F, 0x8B, 8];
const VCD_COMMANDS: [&str; 6] = ["$date", "$version", "$timescale", "$comment", "$scope", "$var"];

enum Content {
    Csv(BufReader<Box<dyn Read>>),
    Vcd(BufReader<Box<dyn Read>>),
    Fst(File),
}

pub(super) struct TraceFile {
    name: String,
    content: Content,
}

/// Text in UTF-8, if it was in the code page of `--charset`.
fn decoded(source: impl Read + 'static, charset: Option<&'static Encoding>) -> Box<dyn Read> {
    match charset {
        None => Box::new(source),
        _ => Box::new(
            DecodeReaderBytesBuilder::new().encoding(charset).bom_override(true).build(source),
        ),
    }
}

impl TraceFile {
    pub(super) fn open(path: &Path, charset: Option<&'static Encoding>) -> Result<Self, Report> {
        let unreadable = |cause: io::Error| text::unreadable(path, &cause);
        let is_piped = path == Path::new("-");
        let (name, source): (_, Box<dyn Read>) = match is_piped {
            true => ("standard input".to_owned(), Box::new(io::stdin().lock())),
            false => (path.display().to_string(), Box::new(File::open(path).map_err(unreadable)?)),
        };
        let mut source = BufReader::new(source);
        let is_gzip = source.fill_buf().map_err(unreadable)?.starts_with(&GZIP);
        if is_gzip {
            source = BufReader::new(Box::new(MultiGzDecoder::new(source)));
        }
        let start = source.fill_buf().map_err(unreadable)?;
        let is_named =
            |kind: &str| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(kind));
        let content = if start.starts_with(&PLAIN_FST) && !is_piped && !is_gzip && path.is_file() {
            Content::Fst(File::open(path).map_err(unreadable)?)
        } else if start.starts_with(&PLAIN_FST) || start.starts_with(&PACKED_FST) {
            // Its names come last, so it cannot be read as it comes.
            let mut copy = tempfile::tempfile().map_err(|cause| {
                let message = format!("cannot make a temporary file for {name}: {}", cause.kind());
                Report::usage(message, Some("`TMPDIR` names its folder"))
            })?;
            Stimulus::unpack_fst(&name, &mut source, &mut copy)?;
            Content::Fst(copy)
        } else {
            let mut reader = BufReader::new(decoded(source, charset));
            let start = reader.fill_buf().map_err(unreadable)?.trim_ascii_start();
            // Icarus Verilog writes what its options say, whatever the name of the file.
            if is_named("vcd") || VCD_COMMANDS.iter().any(|it| start.starts_with(it.as_bytes())) {
                Content::Vcd(reader)
            } else if is_named("fst") && path.is_file() {
                Content::Fst(File::open(path).map_err(unreadable)?)
            } else {
                Content::Csv(reader)
            }
        };
        Ok(Self { name, content })
    }

    pub(super) fn stimulus(&mut self) -> Stimulus<'_> {
        match &mut self.content {
            Content::Csv(reader) => Stimulus::Csv(&self.name, reader),
            Content::Vcd(reader) => Stimulus::Vcd(&self.name, reader),
            Content::Fst(file) => Stimulus::Fst(&self.name, file),
        }
    }
}
