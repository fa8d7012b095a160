//! The header of a state table: which columns count, and in what order.

use rustc_hash::FxHashSet;

use super::canonical::Table;
use super::grid;
use super::marks::{Marked, Marks};
use super::sheet::{NEXT, Record, admit_cells, is_aside, is_index, is_input, is_next, is_titled};
use crate::base::diagnostic::Diagnostic;
use crate::formats::{Input, Read};

/// `rows` starts with the header, in which `state` is the column of the state.
pub(super) fn read(
    input: &Input<'_>,
    above: Option<Record>,
    mut rows: Vec<Record>,
    state: usize,
    has_ports: bool,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Read, Diagnostic> {
    if !has_ports {
        tidy(&mut rows, state);
    }
    let groups = take_groups(above, &mut rows, state);
    let width = rows[0].cells.len();
    admit_cells(input, rows.len(), width)?;
    for row in &mut rows {
        if row.cells.len() > width {
            return Err(row.fail(format!("column {} has no header", width + 1)));
        }
        row.cells.resize(width, String::new());
    }
    join_bits(&mut rows, &groups, state);
    join_marks(&mut rows, state);
    let is_kept = |&column: &usize| {
        let is_blank = rows.iter().all(|row| matches!(row.cell(column), "" | "|"));
        let title = rows[0].cell(column);
        // Two rows that are numbered 0 and 1 could as well be those of an input.
        let is_counter = column < state
            && (rows.len() > 3 || matches!(title, "" | "#"))
            && is_index(title, &rows[1..], column);
        column != state && !is_blank && (has_ports || !is_aside(title) && !is_counter)
    };
    let mut columns: Vec<usize> = [state].into_iter().chain((0..width).filter(is_kept)).collect();
    let mut next = next_column(&rows, &columns, &groups);
    if next.is_some_and(|next| columns[next] < state) {
        let message = "`next state` stands before `state`, so inputs cannot be told from outputs";
        return Err(rows[0]
            .fail(message.to_owned())
            .hint("put the inputs before `next state`, and the outputs after it"));
    }
    if next.is_some() {
        fill_down(&mut rows[1..], state);
    }
    if next == Some(1) && !has_ports && is_late_input(&rows, &columns) {
        columns.swap(1, 2);
        next = Some(2);
    }
    for (number, row) in rows.iter_mut().enumerate() {
        // The corner of a grid may be empty, and so may a cell of an acceptor's.
        let needed = match (number, next) {
            (0, _) => &columns[1..],
            (_, None) => &columns[..1],
            _ => &columns[..],
        };
        // A declared alphabet may have the empty text as a letter.
        let is_needed = |column: usize| {
            !has_ports || column == state || next.is_none_or(|it| columns[it] == column)
        };
        if let Some(&column) = needed.iter().find(|&&it| row.cells[it].is_empty() && is_needed(it))
        {
            return Err(row.lacks(column));
        }
        row.cells = columns.iter().map(|&column| std::mem::take(&mut row.cells[column])).collect();
    }
    let header = rows.remove(0);
    let targets = |row: &Record| match next {
        Some(next) => Vec::from_iter((next + 1 < columns.len()).then(|| row.cells[next].clone())),
        None => row.cells[1..]
            .iter()
            .filter_map(|cell| Some(cell.split_once('/')?.0.trim().to_owned()))
            .collect(),
    };
    let mut marks = if has_ports { Marks::default() } else { Marks::take(&mut rows, targets) };
    let title = header.cells[0].split_once('/').map_or("z", |(_, title)| title.trim()).to_owned();
    let mut table = match next {
        Some(next) => Table { header, next, rows },
        None => {
            let groups: Vec<&str> =
                columns.iter().map(|&it| groups.get(it).map_or("", String::as_str)).collect();
            grid::unfold(input, &header, &groups, &rows, &mut marks)?
        }
    };
    if !marks.outputs.is_empty() {
        table.add_moore_output(title, std::mem::take(&mut marks.outputs));
    }
    if !has_ports && next.is_some() && marks.accepting.is_empty() {
        table.find_moore_outputs(input, warnings)?;
    }
    table.read(input, &marks, has_ports, warnings)
}

/// Drops rules and copies of the header, and mends sets such as `{p,q}` that have no quotes around them.
fn tidy(rows: &mut Vec<Record>, state: usize) {
    let is_rule = |row: &Record| {
        row.cell(state).len() > 2
            && row.cells.iter().flat_map(|it| it.chars()).all(|it| "-=+:|".contains(it))
    };
    let mut body = rows.split_off(1);
    body.retain(|row| row.cells != rows[0].cells && !is_rule(row));
    for row in body.iter_mut().filter(|row| row.cells.iter().any(|cell| cell.starts_with('{'))) {
        let (mut cells, mut set) = (Vec::<String>::new(), None);
        for cell in std::mem::take(&mut row.cells) {
            let (first, last) = (cell.rfind('{'), cell.find('}'));
            let closes = first.is_none() && last.is_some_and(|it| it > 0 && it + 1 == cell.len());
            if first == Some(0) && last.is_none() && cell.len() > 1 && cells.len() > state {
                set = Some(cells.len());
            }
            cells.push(cell);
            if let Some(start) = set.take_if(|_| closes) {
                let whole = cells.split_off(start).join(",");
                cells.push(whole);
            }
        }
        row.cells = cells;
    }
    rows.append(&mut body);
}

/// A spreadsheet saves a cell that is merged over several rows in the first of them.
fn fill_down(rows: &mut [Record], state: usize) {
    for row in 1..rows.len() {
        if rows[row].cells[state].is_empty() {
            rows[row].cells[state] = rows[row - 1].cells[state].clone();
        }
    }
}

/// Leaves one row of a header of two. Returns the upper title of each column, or nothing.
fn take_groups(above: Option<Record>, rows: &mut Vec<Record>, state: usize) -> Vec<String> {
    let has_next = |row: &Record| row.cells.iter().any(|cell| is_next(cell));
    let is_lower = |lower: &Record| {
        let spans = rows[0].cell(state + 1).is_empty() && !lower.cell(state + 1).is_empty();
        has_next(&rows[0])
            && (lower.cell(state).is_empty() || spans)
            && (state + 1..lower.cells.len())
                .any(|it| rows[0].cell(it).is_empty() && !lower.cell(it).is_empty())
    };
    let upper = match above {
        _ if rows.get(1).is_some_and(is_lower) => rows.remove(0),
        Some(above) if has_next(&above) && !has_next(&rows[0]) => above,
        _ => return Vec::new(),
    };
    let (titles, mut group) = (&mut rows[0].cells, "");
    titles.resize(titles.len().max(upper.cells.len()), String::new());
    let grouped = titles.iter_mut().enumerate().map(|(column, title)| {
        group = Some(upper.cell(column)).filter(|own| !own.is_empty()).unwrap_or(group);
        if title.is_empty() {
            upper.cell(column).clone_into(title);
        }
        group.to_owned()
    });
    grouped.collect()
}

/// A state that has a column for each flip-flop is named by its bits, and so is the next state.
fn join_bits(rows: &mut [Record], groups: &[String], state: usize) {
    let under = |first: usize| {
        let is_under =
            |&column: &usize| groups[column] == groups[first] && !rows[0].cell(column).is_empty();
        (first..groups.len()).take_while(is_under).collect::<Vec<usize>>()
    };
    let Some(next) = groups.iter().position(|group| is_next(group)) else { return };
    let (present, next) = (under(state), under(next));
    if present.len() > 1 && present.len() == next.len() && !groups[state].is_empty() {
        for (row, columns) in (0..rows.len()).flat_map(|row| [(row, &present), (row, &next)]) {
            let cells = &mut rows[row].cells;
            let bits: String = columns.iter().map(|&it| std::mem::take(&mut cells[it])).collect();
            let is_any = !bits.is_empty() && bits.chars().all(|it| "-_xX".contains(it));
            cells[columns[0]] = if is_any { "_".to_owned() } else { bits };
        }
        NEXT.clone_into(&mut rows[0].cells[next[0]]);
    }
}

/// Arrows and stars may have an untitled column before the states.
fn join_marks(rows: &mut [Record], state: usize) {
    let Some(column) = state.checked_sub(1).filter(|&it| rows[0].cell(it).is_empty()) else {
        return;
    };
    if rows.iter().all(|row| Marked::of(row.cell(column)).name.is_empty()) {
        for row in rows {
            let marks = std::mem::take(&mut row.cells[column]);
            row.cells[state].insert_str(0, &marks);
        }
    }
}

/// The place among `columns` of the one column of next states, unless there is one for each letter.
fn next_column(rows: &[Record], columns: &[usize], groups: &[String]) -> Option<usize> {
    let last = |is_it: &dyn Fn(&str) -> bool| {
        columns.iter().rposition(|&column| is_it(rows[0].cell(column))).filter(|&place| place > 0)
    };
    let is_grouped =
        |&place: &usize| groups.get(columns[place]).is_some_and(|group| is_next(group));
    // In a grid, one of these words is a letter like any other.
    let is_letter = |&place: &usize| {
        rows[1..].iter().any(|row| row.cell(columns[place]).contains('/'))
            && !rows[1..].iter().any(|row| row.cell(columns[0]).contains('/'))
    };
    let is_source = is_titled(rows[0].cell(columns[0]), &["from", "source"]);
    match (1..columns.len()).filter(is_grouped).collect::<Vec<usize>>()[..] {
        [only] => Some(only),
        [_, _, ..] => None,
        [] => last(&|title| title.eq_ignore_ascii_case(NEXT))
            .or_else(|| last(&|title| is_titled(title, &[NEXT])))
            .or_else(|| {
                last(&|title| title.eq_ignore_ascii_case("next")).filter(|it| !is_letter(it))
            })
            .or_else(|| last(&is_next).filter(|it| !is_letter(it)))
            .or_else(|| last(&|title| is_source && is_titled(title, &["to", "target"]))),
    }
}

/// Whether the table lists edges as `from, to, input`. A machine without inputs may well put out a `symbol`,
/// but it has one row for each state, and none that accepts.
fn is_late_input(rows: &[Record], columns: &[usize]) -> bool {
    let (title, mut seen) =
        (columns.get(2).map_or("", |&it| rows[0].cell(it)), FxHashSet::default());
    let mut states = rows[1..].iter().map(|row| Marked::of(row.cell(columns[0])));
    is_input(title)
        || is_titled(title, &["x", "symbol", "letter", "label", "event", "trigger", "read"])
            && states.any(|state| state.accepts || !seen.insert(state.name))
}
