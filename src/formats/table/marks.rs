//! What textbooks write beside the name of a state: `->A`, `*B`, `C/1`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sheet::Record;
use crate::base::diagnostic::Span;

/// Each sign before a name, and whether it makes the state initial and accepting.
const SIGNS: [(&str, bool, bool); 18] = [
    ("<->", true, true),
    ("↔", true, true),
    ("-->", true, false),
    ("->", true, false),
    ("=>", true, false),
    (">", true, false),
    ("→", true, false),
    ("⇒", true, false),
    ("⟶", true, false),
    ("➔", true, false),
    ("➜", true, false),
    // What word processors make of `-->`. The last is the arrow of Wingdings.
    ("–>", true, false),
    ("—>", true, false),
    ("\u{F0E0}", true, false),
    ("<-", false, true),
    ("←", false, true),
    ("*", false, true),
    ("∗", false, true),
];

#[derive(Default)]
pub(super) struct Marked<'a> {
    pub(super) name: &'a str,
    is_initial: bool,
    pub(super) accepts: bool,
    output: Option<&'a str>,
}

impl<'a> Marked<'a> {
    pub(super) fn of(cell: &'a str) -> Self {
        let mut marked = Self { name: cell, ..Self::default() };
        if let Some((name, output)) = cell.split_once('/').filter(|(_, output)| !output.is_empty())
        {
            (marked.name, marked.output) = (name.trim_end(), Some(output.trim_start()));
        }
        while let Some((sign, is_initial, accepts)) =
            SIGNS.iter().find(|it| marked.name.starts_with(it.0))
        {
            marked.name = marked.name[sign.len()..].trim_start();
            marked.is_initial |= is_initial;
            marked.accepts |= accepts;
        }
        if let Some(name) = marked.name.strip_suffix(['*', '∗']) {
            (marked.name, marked.accepts) = (name.trim_end(), true);
        }
        marked
    }
}

pub(super) fn is_marked(cell: &str) -> bool {
    !cell.bytes().all(|it| it.is_ascii_alphanumeric())
        && !["", cell].contains(&Marked::of(cell).name)
}

/// The output of a state, and where it is given.
pub(super) type Shown = (String, String, Span);

#[derive(Default)]
pub(super) struct Marks {
    pub(super) initial: Vec<(String, Span)>,
    pub(super) accepting: Vec<(String, Span)>,
    pub(super) outputs: Vec<Shown>,
    /// The name in each marked cell.
    names: FxHashMap<String, String>,
}

impl Marks {
    /// Leaves the bare names in the first column. `targets` gives the next states to which a row goes with
    /// an output. One that is written there as `S*` or `>5` has just that name.
    pub(super) fn take(rows: &mut [Record], targets: impl Fn(&Record) -> Vec<String>) -> Self {
        let mut marks = Self::default();
        if !rows.iter().any(|row| is_marked(&row.cells[0])) {
            return marks;
        }
        let targets: FxHashSet<String> = rows.iter().flat_map(targets).collect();
        for row in rows
            .iter_mut()
            .filter(|row| is_marked(&row.cells[0]) && !targets.contains(&row.cells[0]))
        {
            let Marked { name, is_initial, accepts, output } = Marked::of(&row.cells[0]);
            let name = name.to_owned();
            marks.initial.extend(is_initial.then(|| (name.clone(), row.span)));
            marks.accepting.extend(accepts.then(|| (name.clone(), row.span)));
            marks.outputs.extend(output.map(|output| (name.clone(), output.to_owned(), row.span)));
            marks.names.insert(std::mem::replace(&mut row.cells[0], name.clone()), name);
        }
        marks
    }

    /// The name in a next state that repeats its marks.
    pub(super) fn bare<'a>(&'a self, cell: &'a str) -> &'a str {
        self.names.get(cell).map_or(cell, String::as_str)
    }
}
