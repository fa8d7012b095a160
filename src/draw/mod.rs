//! Pictures, as SVG and as text.

mod karnaugh;
mod svg;

pub(crate) use karnaugh::{KarnaughMap, karnaugh_svg};
