//! All the tests that go through the public API or the binary, as one program, which links once.

mod common;
mod oracle;

mod command_line;
mod diagnostics;
mod emitted;
mod examples;
mod language;
mod machines;
mod peers;
mod proofs;
mod scale;
mod semantics;
mod traces;
