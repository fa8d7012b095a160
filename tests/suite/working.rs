//! `table` and the working, against plain searches and the course of Barbasova and Gudilin.

mod excitation;
mod hazards;

use std::collections::{BTreeMap, BTreeSet};

use aut::{Format, Markup, MinimizeOptions, TableOptions, Working};

use crate::common::{
    Tape, assert_holds, aut_in, design, folder_with, for_random_tapes, read_design, run,
    transcript_in,
};
use crate::textbook::{S3, S16, source};

/// The cells of the first table under a heading, the header first.
fn cells(working: &Working, heading: &str) -> Vec<Vec<String>> {
    let html = working.render(Markup::Html);
    let (_, rest) =
        html.split_once(&format!("<h3>{heading}")).unwrap_or_else(|| panic!("{working}"));
    let table = rest.split_once("</table>").unwrap().0.replace("th>", "td>");
    let row = |line: &str| {
        line.split("<td>").skip(1).map(|it| it.split_once("</td>").unwrap().0.to_owned()).collect()
    };
    table.lines().filter(|it| it.starts_with("<tr>")).map(row).collect()
}

/// Three-valued logic, with 1 for "unknown" between 0 and 2, on a formula of `!`, `&`, `|` and brackets.
fn evaluate(formula: &str, value: &dyn Fn(&str) -> u8) -> u8 {
    let formula = formula.trim();
    for sign in ['|', '&'] {
        let mut depth = 0;
        for (place, own) in formula.char_indices() {
            depth += i32::from(own == '(') - i32::from(own == ')');
            if own == sign && depth == 0 {
                let sides =
                    [&formula[..place], &formula[place + 1..]].map(|it| evaluate(it, value));
                return if sign == '|' { sides[0].max(sides[1]) } else { sides[0].min(sides[1]) };
            }
        }
    }
    match formula.split_at(1) {
        ("!", rest) => 2 - evaluate(rest, value),
        ("(", rest) => evaluate(&rest[..rest.len() - 1], value),
        ("0", "") => 0,
        ("1", "") => 2,
        _ => value(formula),
    }
}

fn random_formula(tape: &mut Tape, depth: usize) -> String {
    match tape.below(if depth == 0 { 1 } else { 8 }) {
        0 => format!("{}{}", tape.pick(&["", "!"]), tape.pick(&["a", "b", "c", "d"])),
        1 => format!("!({})", random_formula(tape, depth - 1)),
        kind => {
            let [left, right] = [(); 2].map(|()| random_formula(tape, depth - 1));
            format!("({left} {} {right})", ["&", "|"][kind % 2])
        }
    }
}

/// For each state and letter, the next state and the output.
type Entries = Vec<Vec<[Option<usize>; 2]>>;

fn random_table(tape: &mut Tape) -> (Entries, String) {
    let (states, letters, is_partial) = (2 + tape.below(5), 2 + tape.below(2), tape.flip());
    let mut pick =
        |bound: usize| Some(tape.below(bound)).filter(|_| !is_partial || tape.below(5) < 4);
    let mut row = |_| (0..letters).map(|_| [pick(states), pick(2)]).collect();
    let entries: Entries = (0..states).map(&mut row).collect();
    let shown = |value: Option<usize>| value.map_or("_".to_owned(), |it| it.to_string());
    let rows = entries.iter().enumerate().map(|(state, row)| {
        let row = row.iter().map(|&[next, output]| format!(" {}/{}", shown(next), shown(output)));
        format!("{state}:{}", String::from_iter(row))
    });
    let text = source(&Vec::from_iter(rows).join(";"), "");
    (entries, text)
}

#[test]
fn each_column_of_a_truth_table_is_its_title() {
    let mut options = TableOptions::default();
    options.subformulas = true;
    let inner = std::cell::Cell::new(0);
    for_random_tapes(60, 60, |tape| {
        let formula = random_formula(tape, 3);
        let table =
            design(&format!("function f(a, b, c, d) = {formula};")).table(&options).unwrap();
        assert_eq!(table.rows.len(), 16);
        inner.set(inner.get() + table.columns.len() - 5);
        for (number, row) in table.rows.iter().enumerate() {
            let value = |name: &str| 2 * (number >> (3 - "abcd".find(name).unwrap()) & 1) as u8;
            for (title, cell) in table.columns.iter().zip(row) {
                let meant = if title == "out" { &formula } else { title };
                assert_eq!(
                    (evaluate(meant, &value) / 2).to_string(),
                    *cell,
                    "{title} in {formula}"
                );
            }
        }
    });
    assert!(inner.get() > 200);
}

#[test]
fn a_state_table_has_the_entries_as_they_were_written() {
    for_random_tapes(40, 100, |tape| {
        let (entries, text) = random_table(tape);
        let table = design(&text).table(&TableOptions::default()).unwrap();
        let found = table.rows.iter().map(|row| [2, 3].map(|it| row[it].parse::<usize>().ok()));
        assert_eq!(Vec::from_iter(found), entries.concat(), "{text}");
    });
}

/// The length of the shortest word on which two states give different outputs.
fn shortest_difference(entries: &Entries, one: usize, other: usize) -> Option<usize> {
    let mut pairs = BTreeSet::from([(one, other)]);
    (1..=entries.len().pow(2)).find(|_| {
        let steps = pairs.iter().flat_map(|&(one, other)| entries[one].iter().zip(&entries[other]));
        let steps = Vec::from_iter(steps);
        pairs = steps.iter().filter_map(|(one, other)| one[0].zip(other[0])).collect();
        steps.iter().any(|(one, other)| one[1].zip(other[1]).is_some_and(|(a, b)| a != b))
    })
}

#[test]
fn the_chart_crosses_out_what_words_tell_apart() {
    let mut options = MinimizeOptions::default();
    options.all_states = true;
    let passes = std::cell::RefCell::new(BTreeSet::new());
    for_random_tapes(100, 100, |tape| {
        let (entries, text) = random_table(tape);
        let chart = cells(&design(&text).minimization(&options).unwrap(), "Implication chart");
        assert_eq!(chart.len(), entries.len());
        for (other, row) in chart.iter().enumerate().skip(1) {
            for (one, cell) in row[1..=other].iter().enumerate() {
                let pass = cell.split_once('X').map(|(_, pass)| pass.parse::<usize>().unwrap());
                assert_eq!(
                    pass,
                    shortest_difference(&entries, one, other),
                    "{one} {other}: {text}"
                );
                let next =
                    entries[one].iter().zip(&entries[other]).filter_map(|(a, b)| a[0].zip(b[0]));
                let implied = next
                    .map(|(a, b)| (a.min(b), a.max(b)))
                    .filter(|&(a, b)| a != b && (a, b) != (one, other) && pass != Some(1))
                    .map(|(a, b)| format!("({a},{b})"));
                let shown = cell.split(' ').filter(|it| it.starts_with('(')).map(str::to_owned);
                assert_eq!(BTreeSet::from_iter(shown), implied.collect(), "{text}");
                passes.borrow_mut().insert(pass);
            }
        }
    });
    assert!(passes.borrow().len() >= 4);
}

#[test]
fn the_moore_machines_of_the_course_stay_moore_machines() {
    for (table, head, mealy, moore) in [(S3, "", 5, 5), (S3, "shift -1", 3, 5), (S16, "", 8, 8)] {
        let least = design(&source(table, head)).minimize().unwrap();
        assert_eq!((least.states(), least.moore_states()), (mealy, Some((moore, true))));
        assert_eq!(least.emit(Format::Aut).unwrap().text.matches("state ").count(), mealy);
    }
    let mealy = design(&source("1: 2/1 1/1; 2: 1/2 2/2", "")).minimize().unwrap();
    assert_eq!(mealy.moore_states(), None);
}

#[test]
fn the_least_moore_machine_has_a_state_for_each_class() {
    for_random_tapes(40, 60, |tape| {
        let states = 2 + tape.below(6);
        let rows =
            Vec::from_iter((0..states).map(|_| [2, states, states].map(|it| tape.below(it))));
        let lines =
            rows.iter().enumerate().map(|(state, [z, a, b])| format!("{state}/{z}: {a} {b}"));
        let text = source(&Vec::from_iter(lines).join(";"), tape.pick(&["", "shift -1"]));
        // Two states are the same if they show the same after each word that is shorter than their number.
        let (mut shown, mut reached) = (Vec::from_iter(rows.iter().map(|it| vec![it[0]])), vec![0]);
        for _ in 0..states {
            shown =
                rows.iter().map(|&[z, a, b]| [&[z][..], &shown[a], &shown[b]].concat()).collect();
            reached = Vec::from_iter(reached.iter().flat_map(|&it| [it, rows[it][1], rows[it][2]]));
        }
        let classes = BTreeSet::from_iter(reached.iter().map(|&it| &shown[it])).len();
        let (written, least) = (design(&text), design(&text).minimize().unwrap());
        assert_eq!(least.moore_states(), Some((classes, true)), "{text}");
        let [moore, graph] =
            [Format::Moore, Format::MooreDot].map(|it| least.emit(it).unwrap().text);
        assert_eq!([moore.matches("state ").count(), moore.matches(" / ").count()], [classes; 2]);
        assert_holds(&written, &design(&moore), &moore);
        assert_holds(&written, &read_design("m.dot", &graph), &graph);
    });
}

#[test]
fn declared_states_keep_their_values() {
    let counter = design(
        "operator f(up) -> (z: bits[2]) { state n: bits[2] = 2; z = n; n(t + 1) = if up then n + 1 else n; }",
    );
    let table = counter.table(&TableOptions::default()).unwrap();
    assert_eq!(table.states, ["10", "11", "00", "01"]);
    let shown = BTreeMap::from_iter(table.rows.iter().map(|row| (row[0].clone(), row[3].clone())));
    let outputs = run(&counter, &[vec!["1"], vec!["1"], vec!["1"], vec!["1"]]).concat();
    assert_eq!(Vec::from_iter(table.states.iter().map(|it| shown[it].clone())), outputs);
}

#[test]
fn tables_and_refusals() {
    let folder = folder_with(&[
        (
            "sum.aut",
            "operator sum(a, b, c) -> (s, k) { let h = a ^ b; s = h ^ c; k = a & b | h & c; }",
        ),
        ("open.aut", "function f(a, b) = !(if a & b then 0 else b) & (a | b);"),
        ("free.aut", "operator f(a, b) -> (z) { assume a | b; z = if a & b then _ else !a; }"),
        ("wide.aut", "function f(a: bits[13]) = a == 0;"),
        ("late.aut", "operator f(x) -> (z) { z = exists s < t: x(s) & x(s + 1); }"),
        (
            "none.aut",
            "operator f() -> (z) { state q = 1; state idle = 0; z = q; q(t + 1) = !q; idle(t + 1) = idle ^ q; }",
        ),
        ("s3.aut", &source(S3, "shift -1")),
        (
            "mux.aut",
            "net mux(s, a, b) -> (z) { n = not(s); u = nand(s, a); v = nand(n, b); z = nand(u, v); }",
        ),
    ]);
    insta::assert_snapshot!(transcript_in(
        folder.path(),
        &[
            "table sum.aut --subformulas",
            "table open.aut --subformulas",
            "table free.aut --subformulas --json",
            "table wide.aut",
            "table late.aut",
            "table late.aut --subformulas",
            "table none.aut",
            "table s3.aut",
            "table s3.aut -o s3.tex",
            "table s3.aut -o s3.pdf",
            "minimize s3.aut --explain",
            "minimize s3.aut --json",
            "simplify mux.aut --hazards",
            "simplify mux.aut --hazards --cnf --json",
            "simplify wide.aut --hazards",
        ]
    ));
}

#[test]
fn names_stay_text_in_every_markup() {
    let folder = folder_with(&[(
        "odd.aut",
        "machine m(`a|b_$`) -> (`<i>&%`) {
            state `\\end{x}#` { `a|b_$` => `*[~^]--` / 1; else => `\\end{x}#` / 0; }
            state `*[~^]--` { else => `\\end{x}#` / 0; }
        }",
    )]);
    let commands = Markup::ALL
        .iter()
        .map(|it| format!("minimize odd.aut --explain --markup {} -o m.csv", it.name()));
    let commands = Vec::from_iter(commands);
    insta::assert_snapshot!(transcript_in(
        folder.path(),
        &Vec::from_iter(commands.iter().map(String::as_str))
    ));
}

/// pdfLaTeX stops at a Greek letter or a logical sign, and at `_`, `#` or `^` in text.
#[test]
fn all_that_is_printed_with_latex_is_latex() {
    let folder = folder_with(&[(
        "signs.aut",
        "operator first(x_1) -> (z) { z = ∃ s ≤ t: x_1(s) ∧ ∀ r < s: ¬x_1(r); }
        function f_1(α, Ω, x_1) = ¬α ∧ Ω ∨ (α ⊕ x_1) ∧ (Ω → α) ∧ (α ↔ x_1) ∧ α ≠ Ω;",
    )]);
    for command in [
        "table signs.aut --top f_1 --subformulas",
        "analyze signs.aut --top f_1 --explain",
        "analyze signs.aut --explain --complete f_1",
        "simplify signs.aut --top f_1 --explain",
        "build signs.aut --top f_1 --explain --method lupanov --strips 2,2",
        "build signs.aut --explain --top first",
        "minimize regex:(a∪λ)∗·\\#⁺∪∅ --acceptor --explain",
    ] {
        let finished = aut_in(folder.path(), &format!("{command} --markup latex"), b"");
        let text = finished.stdout.replace("\\_", "").replace("\\#", "").replace("$^+$", "");
        let is_latex = text.is_ascii() && !text.contains(['_', '#', '^']);
        assert!(finished.status == 0 && text.contains('\\') && is_latex, "{command}: {finished:?}");
    }
}
