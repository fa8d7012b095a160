//! JFLAP's files.

use super::{assert_accepts, sound};
use crate::common::{answers, assert_same, complaints, design};

/// Each state is what its element holds. A transition is its ends, what it reads and what it writes.
fn file(kind: &str, states: &[&str], transitions: &[(usize, usize, &str, &str)]) -> String {
    let states = states.iter().enumerate().map(|(id, inside)| {
        format!("<state id=\"{id}\" name=\"q\"><x>1.0</x>{inside}</state>&#13;\n")
    });
    let transitions = transitions.iter().map(|(from, to, read, output)| {
        format!("<transition><from>{from}</from><to>{to}</to>\n<read>{read}</read><transout>{output}</transout></transition>\n")
    });
    let body: String = states.chain(transitions).collect();
    format!(
        "<?xml version=\"1.0\"?><!--A remark.--><structure>\n<type>{kind}</type><automaton>\n{body}</automaton></structure>"
    )
}

#[test]
fn strings_ranges_and_empty_moves() {
    let text = file(
        "fa",
        &["<final/>", "<initial/>", ""],
        &[(1, 2, "a&lt;", ""), (2, 0, "", ""), (0, 1, "[a-b]", "")],
    );
    let older =
        text.replace("<automaton>", "").replace("</automaton>", "").replace(" name=\"q\"", "");
    for text in [text, older] {
        assert_accepts(&sound("m.jff", &text), "ab<", |word| {
            ["a<", "a<aa<", "a<ba<"].contains(&word)
        });
    }
}

#[test]
fn mealy_and_moore() {
    let arcs = [(1, 0, "1", "0"), (1, 1, "0", "0"), (0, 0, "1", "1"), (0, 1, "0", "0")];
    let mealy = sound("m.jff", &file("mealy", &["", "<initial/>"], &arcs));
    assert_same(
        &design("operator m(input) -> (output) { output = input & input(t - 1); }"),
        &mealy,
        "",
    );
    let moore =
        sound("m.jff", &file("moore", &["<output>y</output>", "<initial/><output/>"], &arcs));
    assert_eq!(answers(&moore, "1100"), "λyyλ");
}

#[test]
fn the_layout_of_version_8() {
    let state = |tag: &str, id: usize| format!("<{tag}><name>q{id}</name><id>{id}</id></{tag}>");
    let arc = |from: usize, read: &str, to: usize| {
        format!(
            "<fsa_trans><input>{read}</input>{}{}</fsa_trans>",
            state("from", from),
            state("to", to)
        )
    };
    let parts = [
        ("transition_set", arc(1, "a", 0) + &arc(0, "b a", 0)),
        ("start_state", state("state", 1)),
        ("final_states", state("state", 0)),
        ("state_set", state("state", 0) + &state("state", 1)),
        ("input_alph", "<symbol>a</symbol><symbol>b</symbol><symbol>c</symbol>".to_owned()),
    ];
    let text = format!(
        "<structure type=\"editor_panel\"><structure type=\"transition_graph\">
        <structure mode=\"Default mode\" type=\"fsa\">{}</structure><state_point_map/></structure></structure>",
        parts.map(|(kind, inside)| format!("<structure type=\"{kind}\">{inside}</structure>")).concat()
    );
    assert_accepts(&sound("m.jff", &text), "abc", |word| ["a", "aba", "ababa"].contains(&word));
}

#[test]
fn messages() {
    let (both, plain) = (["<initial/><final/>"], ["<initial/>"]);
    let texts = [
        file("pda", &[], &[]),
        file("fa", &["<final/>"], &[(0, 0, "a", "")]),
        file("fa", &plain, &[(0, 0, "a", "")]),
        file("fa", &both, &[(0, 77, "a", "")]),
        file("fa", &["<initial/>", "<final/>"], &[(0, 1, "0,1", "")]),
        file("fa", &both, &[(0, 0, "λ", "")]),
        file("fa", &both, &[(0, 0, "0-9", "")]),
        file("fa", &both, &[(0, 0, "a ", "")]),
        file("mealy", &plain, &[(0, 0, "a", "0"), (0, 0, "", "1")]),
        file("mealy", &plain, &[(0, 0, "coin", "0")]),
        file("mealy", &plain, &[(0, 0, "a", "0"), (0, 0, "a", "1")]),
        "<structure>\n<type>fa</structure>".to_owned(),
        "<html/>".to_owned(),
    ];
    let said = texts
        .iter()
        .map(|text| complaints("t.jff", &[text]).split_once('\n').unwrap().1.to_owned());
    insta::assert_snapshot!(said.collect::<String>());
}

#[test]
fn names_in_a_legacy_code_page_are_not_taken_in_silence() {
    let garbled =
        |text: &str| Vec::from_iter(text.bytes().map(|it| if it == b'@' { 0xE0 } else { it }));
    let text = file("fa", &["<initial/><final/>"], &[(0, 0, "a", "")]).replacen(
        " name=\"",
        " name=\"@",
        1,
    );
    assert!(
        crate::common::read("t.jff", garbled(&text)).unwrap_err().to_string().contains("--charset")
    );
    let source = crate::common::read("t.aut", garbled("alphabet K = { \"@\", b };")).unwrap();
    assert!(source.warnings().to_string().contains("--charset"));
}
