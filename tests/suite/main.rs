//! All the tests that go through the public API or the binary, as one program, which links once.

mod common;
mod converters;
mod oracle;

mod analysis;
mod boards;
mod classical;
mod command_line;
mod contacts;
mod daily;
mod diagnostics;
mod emitted;
mod examples;
mod flow_tables;
mod functions;
mod language;
mod machines;
mod mouse;
mod netlists;
mod partial;
mod peers;
mod physical;
mod pictures;
mod programs;
mod proofs;
mod repl;
mod scale;
mod semantics;
mod simulator;
mod strangers;
mod sums;
mod synthesis;
mod tables;
mod textbook;
mod textbook_functions;
mod traces;
