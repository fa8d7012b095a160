//! The working, as a teacher would show it.

mod chart;
mod quine;
mod states;
mod subsets;
mod table;

pub(crate) use chart::implication_chart;
pub(crate) use quine::quine_mccluskey;
pub(crate) use states::{MOST_STATES, cover, partitions};
pub(crate) use subsets::{dfa_table, set_of, subset_construction};
pub(crate) use table::{MOST_COLUMNS, MOST_ROWS, StateTable, letters, tick, titles};
