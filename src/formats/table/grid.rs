//! State tables as textbooks print them: a row for each state, and a column for each letter.

use rustc_hash::FxHashSet;

use super::canonical::{Table, members};
use super::marks::{Marked, Marks};
use super::sheet::{NEXT, Record, admit_cells, bit, is_next, is_open, is_output, is_titled};
use crate::base::diagnostic::Diagnostic;
use crate::formats::Input;
use crate::formats::nfa::is_empty_word;

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit())
}

/// The column of the states, if these rows start a grid whose corner has any text or none.
pub(super) fn untitled_state(rows: &[Record]) -> Option<usize> {
    let (header, body) = rows.split_first()?;
    let state = usize::from(body.iter().all(|row| Marked::of(row.cell(0)).name.is_empty()));
    let names: FxHashSet<&str> = body.iter().map(|row| Marked::of(row.cell(state)).name).collect();
    let is_state = |name: &str| names.contains(name);
    let leads_on = |row: &&Record| {
        let cells = row.cells.iter().skip(state + 1);
        cells.flat_map(|cell| members(Marked::of(cell).name, is_state)).any(is_state)
    };
    let letter = header.cell(state + 1);
    // The rows of a truth table may be numbered, and its bits are then among the numbers.
    let is_plain = names
        .iter()
        .any(|name| !is_number(name) && bit(name).is_none() && !["x", "X", "-"].contains(name))
        || is_number(letter) && bit(header.cell(state)).is_none()
        || letter.contains('=')
        || body.iter().any(|row| row.cells.iter().any(|cell| cell.contains(['/', '*', '>', '→'])));
    let corner = Marked::of(header.cell(state)).name;
    let is_header = !letter.is_empty() && !is_state(corner) && !is_number(corner);
    (is_header
        && is_plain
        && names.len() == body.len()
        && 2 * body.iter().filter(leads_on).count() > body.len())
    .then_some(state)
}

/// What a title such as `next state (x=0)` says.
struct Heading {
    /// The words that are no condition.
    subject: String,
    variables: Vec<String>,
    values: Vec<String>,
}

impl Heading {
    fn of(title: &str) -> Self {
        let spaced = title.split('=').map(str::trim).collect::<Vec<_>>().join("=");
        let words = || {
            spaced.split([' ', ',', '&', '(', ')', '[', ']', ':']).filter(|word| !word.is_empty())
        };
        let conditions = words().filter_map(|word| word.split_once('='));
        let (variables, mut values): (Vec<_>, Vec<_>) =
            conditions.map(|(name, value)| (name.to_owned(), value.to_owned())).unzip();
        let is_filler = |word: &str| is_titled(word, &["if", "when", "for", "on", "and", "input"]);
        let mut subject = words()
            .filter(|word| !word.contains('=') && !is_filler(word))
            .collect::<Vec<_>>()
            .join(" ");
        if values.is_empty() {
            let numbered = title
                .rsplit_once([' ', '_'])
                .filter(|&(before, number)| is_number(number) && is_next(before));
            let (before, letter) = numbered.unwrap_or(("", title));
            (subject, values) = (before.to_owned(), vec![letter.to_owned()]);
        }
        Self { subject, variables, values }
    }
}

#[derive(Clone, PartialEq)]
enum Role {
    /// The next state for a letter, and perhaps the output too.
    Transition,
    /// The output of this name for a letter.
    Mealy(String),
    Moore,
    Accepts,
    Starts,
}

struct Grid<'a> {
    header: &'a Record,
    rows: &'a [Record],
    states: FxHashSet<&'a str>,
    marks: &'a Marks,
}

impl Grid<'_> {
    /// `next/output`, or in Kohavi's style `next, output`.
    fn parts<'c>(&'c self, cell: &'c str) -> (&'c str, Option<&'c str>) {
        let cell = self.marks.bare(cell);
        let by_comma = || {
            let is_pair = |&(next, output): &(&str, &str)| {
                let (next, output) = (next.trim(), output.trim());
                (self.states.contains(next) || is_open(next))
                    && (is_number(output) || !self.states.contains(output))
            };
            cell.split_once(',').filter(|pair| self.marks.accepting.is_empty() && is_pair(pair))
        };
        match cell.split_once('/').or_else(by_comma).filter(|_| !self.states.contains(cell)) {
            Some((next, output)) => (next.trim(), Some(output.trim())),
            None => (cell, None),
        }
    }

    /// The role that the cells and the plain title of a column give it.
    fn role(&self, column: usize, are_letters_numbers: bool) -> Role {
        let (title, is_state) = (self.header.cell(column), |name: &str| self.states.contains(name));
        let cells = || self.rows.iter().map(|row| row.cell(column));
        let given = || cells().filter(|cell| !members(cell, is_state).is_empty());
        let leads_on =
            |cell: &&str| members(self.parts(cell).0, is_state).into_iter().any(is_state);
        let are_numbers = given().next().is_some() && given().all(is_number);
        match title {
            _ if given().any(|cell| cell.contains('/') && self.parts(cell).1.is_some())
                || is_number(title)
                || is_empty_word(title) =>
            {
                Role::Transition
            }
            _ if is_output(title) => Role::Moore,
            _ if says_accepting(title) && cells().all(|cell| is_ticked(cell).is_some()) => {
                Role::Accepts
            }
            _ if self.says_initial(title)
                && cells().all(|cell| is_ticked(cell).is_some())
                && cells().filter(|cell| is_ticked(cell) == Some(true)).count() == 1
                && !(is_titled(title, &["start"]) && given().all(is_state)) =>
            {
                Role::Starts
            }
            _ if are_numbers
                && self.marks.accepting.is_empty()
                && (are_letters_numbers || is_titled(title, &["z"])) =>
            {
                Role::Moore
            }
            _ if given().all(|cell| leads_on(&cell)) => Role::Transition,
            // The other names are slips, or traps without a row.
            _ if !are_numbers
                && (given().any(|cell| leads_on(&cell)) || !self.marks.accepting.is_empty()) =>
            {
                Role::Transition
            }
            _ if 2 * given().filter(leads_on).count() > given().count() && !are_letters_numbers => {
                Role::Transition
            }
            _ => Role::Moore,
        }
    }

    /// In a machine with outputs, `start` is as likely one of them.
    fn says_initial(&self, title: &str) -> bool {
        let title = title.trim_end_matches('?');
        is_titled(title, &["initial", "is initial", "initial state", "start state", "is start"])
            || is_titled(title, &["start"])
                && (!self.marks.accepting.is_empty()
                    || self.header.cells.iter().any(|it| says_accepting(it)))
    }

    fn roles(&self, headings: &[Heading], groups: &[&str]) -> Vec<Role> {
        let is_letter = |it: &Heading| !it.variables.is_empty() || is_number(&it.values[0]);
        let (are_letters_numbers, mut letters) =
            (headings.iter().any(is_letter), FxHashSet::default());
        let role = |(column, heading): (usize, &'_ Heading)| {
            let (group, subject) = (groups[column], heading.subject.as_str());
            let is_repeated = letters.contains(&heading.values);
            let role = match subject {
                _ if is_next(subject) || is_next(group) && !is_repeated && is_letter(heading) => {
                    Role::Transition
                }
                "" if is_repeated
                    && self.rows.iter().all(|row| !row.cell(column).contains('/')) =>
                {
                    Role::Mealy(
                        if group.is_empty() || is_next(group) { "z" } else { group }.to_owned(),
                    )
                }
                "" if !heading.variables.is_empty() => Role::Transition,
                "" if is_output(group) => Role::Moore,
                _ if is_repeated && !subject.is_empty() => Role::Mealy(subject.to_owned()),
                _ => self.role(column, are_letters_numbers),
            };
            letters.extend((role == Role::Transition).then(|| heading.values.clone()));
            role
        };
        (1..).zip(headings).map(role).collect()
    }
}

fn says_accepting(title: &str) -> bool {
    let titles = [
        "accept",
        "accepts",
        "accepting",
        "is accepting",
        "accepting state",
        "final",
        "is final",
        "final state",
    ];
    is_titled(title.trim_end_matches('?'), &titles)
}

fn is_ticked(cell: &str) -> Option<bool> {
    match cell {
        "" | "-" => Some(false),
        "*" | "x" | "X" | "✓" | "+" => Some(true),
        // `F` is "final" as often as "false".
        "F" | "f" => None,
        _ => bit(cell),
    }
}

/// The names of the inputs. If the titles do not agree on them, each whole title becomes a letter.
fn variables(header: &Record, headings: &mut [Heading], roles: &[Role]) -> Vec<String> {
    let has_letter = |&place: &usize| matches!(roles[place], Role::Transition | Role::Mealy(_));
    let lettered: Vec<usize> = (0..roles.len()).filter(has_letter).collect();
    let named = lettered.iter().map(|&place| &headings[place].variables).find(|it| !it.is_empty());
    let names = named.cloned().unwrap_or(vec!["x".to_owned()]);
    let agrees = |heading: &Heading| {
        (heading.variables == names || heading.variables.is_empty() && names.len() == 1)
            && !heading.values.iter().chain(&heading.variables).any(String::is_empty)
    };
    let letters: Vec<_> = lettered
        .iter()
        .filter(|&&it| roles[it] == Role::Transition)
        .map(|&it| &headings[it].values)
        .collect();
    if lettered.iter().all(|&place| agrees(&headings[place]))
        && letters.iter().collect::<FxHashSet<_>>().len() == letters.len()
    {
        return names;
    }
    lettered
        .into_iter()
        .for_each(|place| headings[place].values = vec![header.cells[place + 1].clone()]);
    vec!["x".to_owned()]
}

/// The canonical table of a grid, whose first column has the states. `groups` has the upper title of each column.
pub(super) fn unfold(
    input: &Input<'_>,
    header: &Record,
    groups: &[&str],
    rows: &[Record],
    marks: &mut Marks,
) -> Result<Table, Diagnostic> {
    let mut headings: Vec<Heading> =
        header.cells[1..].iter().map(|title| Heading::of(title)).collect();
    let states: FxHashSet<&str> = rows.iter().map(|row| row.cell(0)).collect();
    let roles = Grid { header, rows, states: states.clone(), marks }.roles(&headings, groups);
    let columns = |wanted: Role| {
        (1..).zip(&roles).filter(move |(_, role)| **role == wanted).map(|(it, _)| it)
    };
    if columns(Role::Transition).next().is_none() {
        let hint = format!("a table with a row for each input needs a column named `{NEXT}`");
        return Err(header.fail("no column holds next states".to_owned()).hint(hint));
    }
    for (role, marked) in
        [(Role::Accepts, &mut marks.accepting), (Role::Starts, &mut marks.initial)]
    {
        for column in columns(role) {
            let ticked = rows
                .iter()
                .filter(|row| is_ticked(row.cell(column)) == Some(true) && !is_open(row.cell(0)));
            marked.extend(ticked.map(|row| (row.cells[0].clone(), row.span)));
        }
    }
    let grid = Grid { header, rows, states, marks };
    let has_pairs = columns(Role::Transition)
        .any(|it| rows.iter().any(|row| grid.parts(row.cell(it)).1.is_some()));
    let mut titles =
        [vec!["state".to_owned()], variables(header, &mut headings, &roles), vec![NEXT.to_owned()]]
            .concat();
    let next = titles.len() - 1;
    titles.extend(has_pairs.then(|| "z".to_owned()));
    let place_of_output = |role: &Role| {
        let Role::Mealy(name) = role else { return None };
        let known = titles[next + 1..].iter().position(|title| title == name);
        Some(known.map(|it| next + 1 + it).unwrap_or_else(|| {
            titles.push(name.clone());
            titles.len() - 1
        }))
    };
    let places: Vec<Option<usize>> = roles.iter().map(place_of_output).collect();
    admit_cells(input, rows.len() * roles.len(), titles.len() + columns(Role::Moore).count())?;
    let mut unfolded = Vec::new();
    for row in rows {
        for (column, role) in
            (1..).zip(&roles).filter(|(_, role)| !matches!(role, Role::Accepts | Role::Starts))
        {
            let cell = row.cell(column);
            if cell.is_empty()
                && (grid.marks.accepting.is_empty() || *role != Role::Transition || has_pairs)
            {
                return Err(row.lacks(column));
            }
            let mut cells = [&row.cells[..1], &headings[column - 1].values[..]].concat();
            cells.resize(titles.len(), "_".to_owned());
            match (role, places[column - 1], grid.parts(cell)) {
                (_, Some(place), _) if !is_open(cell) => cells[place] = cell.to_owned(),
                (Role::Transition, _, (target, None)) if !has_pairs || is_open(target) => {
                    cells[next] = if target.is_empty() { "_" } else { target }.to_owned();
                }
                (Role::Transition, _, (target, Some(output)))
                    if !target.is_empty() && !output.is_empty() =>
                {
                    (cells[next], cells[next + 1]) = (target.to_owned(), output.to_owned());
                }
                (Role::Transition, ..) => {
                    return Err(row.fail(format!("`{cell}` is not `next/output`")));
                }
                _ => continue,
            }
            unfolded.push(Record { cells, span: row.span });
        }
    }
    let mut table =
        Table { header: Record { cells: titles, span: header.span }, next, rows: unfolded };
    for column in columns(Role::Moore) {
        let shown =
            rows.iter().map(|row| (row.cells[0].clone(), row.cells[column].clone(), row.span));
        table.add_moore_output(header.cells[column].clone(), shown.collect());
    }
    Ok(table)
}
