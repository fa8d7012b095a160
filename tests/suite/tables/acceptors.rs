//! Acceptors in DOT, in the dialects of several tools.

use super::{assert_accepts, sound};
use crate::common::{
    answers, assert_same, aut_in, complaints, design, folder_with, for_random_tapes, read_design,
};

#[test]
fn each_way_to_mark_an_accepting_state() {
    for states in [
        "node [shape=doublecircle]; r; node [shape=circle]; r",
        "{ node [peripheries=2]; r }",
        "r [accepting=true]",
        "out [style=invis]; r -> out",
    ] {
        let text = format!(
            "digraph {{ {states}; \"3f-a1\" [label=\"\", shape=point]; \"3f-a1\" -> p [tooltip=\"->p\"];
            p -> q [label=a]; q -> q [label=b]; q -> r [label=a] }}"
        );
        assert_accepts(&sound("g.dot", &text), "ab", |word| {
            word.len() > 1 && word.starts_with('a') && word[1..].trim_start_matches('b') == "a"
        });
    }
}

#[test]
fn random_automata_accept_what_their_runs_do() {
    for_random_tapes(25, 60, |tape| {
        let arcs: Vec<(usize, char, usize)> = [(0, 'a', tape.below(4)), (0, 'b', tape.below(4))]
            .into_iter()
            .chain((0..7).map(|_| (tape.below(4), tape.pick(&['a', 'b', 'ε']), tape.below(4))))
            .collect();
        let (starts, end) = ([tape.below(4), tape.below(4)], tape.below(4));
        let edges =
            arcs.iter().map(|(from, letter, to)| format!("{from} -> {to} [label={letter}];"));
        let text = format!(
            "digraph {{ {end} [shape=doublecircle]; __start0 -> {{{} {}}}; {} }}",
            starts[0],
            starts[1],
            edges.collect::<String>()
        );
        assert_accepts(&read_design("g.dot", &text), "ab", |word| {
            let (mut reached, mut done) = (starts.map(|state| (state, word)).to_vec(), 0);
            while let Some(&(state, rest)) = reached.get(done) {
                for &(_, letter, to) in arcs.iter().filter(|arc| arc.0 == state) {
                    let rest = if letter == 'ε' { Some(rest) } else { rest.strip_prefix(letter) };
                    reached.extend(rest.map(|rest| (to, rest)).filter(|it| !reached.contains(it)));
                }
                done += 1;
            }
            reached.contains(&(end, ""))
        });
    });
}

#[test]
fn the_empty_word_is_kept() {
    let graph = |accepting: &str| {
        format!(
            "digraph {{ {accepting} [peripheries=2]; start -> p; p -> q [label=a]; q -> q [label=a] }}"
        )
    };
    let folder = folder_with(&[("star.dot", &graph("p, q")), ("plus.dot", &graph("q"))]);
    for (name, states) in [("star", 1), ("plus", 2)] {
        let finished =
            aut_in(folder.path(), &format!("minimize {name}.dot --acceptor --json"), b"");
        assert_eq!(finished.json()["states"], states);
    }
}

#[test]
fn formulas_on_edges() {
    let until = design("operator f(a, b) -> (accept) { accept = ltl { a U b }; }");
    let ltlf2dfa = r#"digraph MONA_DFA { node [shape = doublecircle]; 3; node [shape = circle]; 1;
        init [shape = plaintext, label = ""]; init -> 1;
        1 -> 1 [label="a & ~b"]; 1 -> 2 [label="~(a | b)"]; 1 -> 3 [label="b"];
        2 -> 2 [label="true"]; 3 -> 3 [label="true"]; }"#;
    assert_same(&until, &sound("g.dot", ltlf2dfa), ltlf2dfa);
    // Its guards overlap.
    let spot = r#"digraph "" { label=<[Büchi]>; I [label="", style=invis, width=0]; I -> 1;
        0 [label=<0>, peripheries=2]; 0 -> 0 [label=<1>];
        1 -> 0 [label=<!a &amp; b | a &amp; b>]; 1 -> 1 [label=<a>] }"#;
    assert_same(&until, &read_design("g.dot", spot), spot);
}

#[test]
fn the_tracks_of_mona() {
    let text = r#"digraph MONA_DFA { node [shape = doublecircle]; 3; node [shape = circle]; 0; 1; 2;
        node [shape = box]; init [shape = plaintext, label = ""]; init -> 0;
        0 -> 1 [label="X\nX"]; 1 -> 1 [label="0\nX"]; 1 -> 2 [label="1\n0"]; 1 -> 3 [label="1\n1"];
        2 -> 2 [label="X\nX"]; 3 -> 2 [label="1\n0"]; 3 -> 3 [label="0 1\nX,1"]; }"#;
    let wanted = "operator f(x0, x1) -> (accept) { accept = ltl { G (x0 -> x1) & F x0 }; }";
    assert_same(&design(wanted), &read_design("g.dot", text), text);
}

fn openfst(labels: [&str; 3]) -> String {
    let [first, second, third] = labels;
    format!(
        "digraph FST {{\n1 [label = \"1\", shape = doublecircle, style = solid]
0 [label = \"0\", shape = circle, style = bold]\n0 -> 1 [label = \"{first}\"];
1 -> 1 [label = \"{second}\"];\n1 -> 0 [label = \"{third}\"];\n}}"
    )
}

#[test]
fn the_pictures_of_openfst() {
    for labels in [["a", "b", "<eps>"], ["a:a", "b:b", "<eps>:<eps>"]] {
        assert_accepts(&sound("g.dot", &openfst(labels)), "ab", |word| word.starts_with('a'));
    }
    assert_eq!(answers(&read_design("g.dot", &openfst(["a:x", "b:y/0.5", "a:z"])), "abaa"), "xyzx");
}

#[test]
fn messages() {
    let bodies = [
        "r [shape=doublecircle];\np -> r [label=a]",
        "done [shape=doublecircle]; start -> p;\np -> dnoe [label=a]",
        "start -> p; p -> r [label=a]; r -> r [label=a]; x [peripheries=2]; p -> x [label=b];\nnode [shape=doublecircle]; r",
        "r [shape=doublecircle]; start -> p;\np -> r [label=\"0-9\"]",
        "r [shape=doublecircle]; start -> p;\np -> r; r -> p [label=a]",
        "I [style=invis]; I -> 0;\n0 -> 0 [label=\"!a\\n{0}\"]",
        "I [style=invis]; I -> 0;\n0 -> 0 [label=\"!a / b\"]",
        "I [style=invis]; I -> 0; 0 [peripheries=2];\n0 -> 0 [label=\"!a\"]",
    ];
    let mut texts = bodies.map(|body| format!("digraph {{\n{body} }}")).to_vec();
    let mona = |first: &str| {
        format!(
            "digraph MONA_DFA {{ 2 [shape=box]; init -> 0;\n0 -> 1 [label={first}];\n1 -> 2 [label=1] }}"
        )
    };
    texts.extend([
        mona("X"),
        mona("1"),
        openfst(["1/0.5", "2", "0"]),
        openfst(["a:x", "b:y", "<eps>:x"]),
    ]);
    insta::assert_snapshot!(complaints("t.dot", &texts));
}
