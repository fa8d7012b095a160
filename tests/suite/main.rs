//! All the tests that go through the public API or the binary, as one program, which links once.

mod common;
mod oracle;

mod semantics;
