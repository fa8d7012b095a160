//! Runs as files: where a simulation gets its inputs, and where its outputs go. All of it streams.

mod binding;
mod csv_in;
mod csv_out;
mod dump;
mod map;
mod names;
mod notes;
mod records;
mod sampler;
mod typed;
mod values;
mod vcd_out;

use std::io;

pub(crate) use csv_in::CsvTrace;
pub(crate) use csv_out::CsvWriter;
pub use dump::Seekable;
pub(crate) use dump::{DumpTrace, unwrap_fst};
pub use map::SignalMap;
pub(crate) use names::looks_active_low;
pub(crate) use notes::Notes;
pub(crate) use sampler::Sampling;
pub(crate) use typed::TypedRows;
pub(crate) use vcd_out::VcdWriter;

use crate::base::diagnostic::Diagnostic;
use crate::sim::{Block, RandomInputs, Source};

/// A source that can account for what it has read.
pub(crate) trait Trace: Source {
    /// The time of a tick of the last block, with its unit, if the trace has times.
    fn time(&self, _tick: usize) -> Option<String> {
        None
    }

    /// What there is to say at the end, given the tick of the first failure. A trace without ticks is an error.
    fn finish(&mut self, failure: Option<u64>) -> Result<Notes, Diagnostic>;
}

impl Trace for RandomInputs<'_> {
    fn finish(&mut self, _failure: Option<u64>) -> Result<Notes, Diagnostic> {
        Ok(Notes::default())
    }
}

pub(crate) trait Sink {
    fn write(&mut self, block: &Block) -> io::Result<()>;
    fn finish(&mut self) -> io::Result<()>;
}
