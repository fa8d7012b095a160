//! The Berkeley Logic Interchange Format.

mod parse;
mod read;
mod write;

pub(super) use read::read;
pub(crate) use write::write;
