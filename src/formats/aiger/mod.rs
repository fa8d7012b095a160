//! And-inverter graphs (Biere, "The AIGER and-inverter graph format", with the additions of version 1.9).

mod justice;
mod parse;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub(super) use read::read;
pub(crate) use write::{write, written_circuit};
