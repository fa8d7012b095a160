//! Boolean functions as sums of products.

mod cover;

pub(crate) use cover::{Cube, irredundant_cover};
