//! What the driver's tests share.

use std::path::Path;

use super::{Design, Loaded, Options};

pub(super) fn design(source: &str) -> Design {
    let read = |_: &Path| Ok(source.into());
    Loaded::load("f.aut".as_ref(), &Options::default(), read).unwrap().top().unwrap()
}
