//! The readers of tables and diagrams.

mod acceptors;
mod berkeley;
mod csv;
mod dot;
mod jflap;
mod truth;

use aut::{Design, Format};

use crate::common::{answers, assert_holds, complaints, design, read, read_design, run};
use crate::emitted::read_back;

/// The design of a file that draws no warning.
#[track_caller]
pub fn sound(name: &str, text: &str) -> Design {
    let program = read(name, text).unwrap_or_else(|report| panic!("{report}\n{text}"));
    assert_eq!(program.warnings().to_string(), "", "{text}");
    program.top().unwrap()
}

/// On all words of five letters, the output says at each tick whether the word so far is in the language.
#[track_caller]
fn assert_accepts(design: &Design, letters: &str, language: impl Fn(&str) -> bool) {
    let longer = |words: Vec<String>, _| {
        words.iter().flat_map(|word| letters.chars().map(move |it| format!("{word}{it}"))).collect()
    };
    for word in (0..5).fold(vec![String::new()], longer) {
        let wanted = (1..=5).map(|length| if language(&word[..length]) { '1' } else { '0' });
        assert_eq!(answers(design, &word), wanted.collect::<String>(), "{word}");
    }
}

#[test]
fn kiss2_with_wildcards_and_a_reset_state() {
    let table = read_design(
        "t.KISS2",
        "\n.i 2 \n.o 1\n.r b\n1- * a 0\n00 a a -\n01 a b 1 # on\n0- b * 1\n.e\n",
    );
    let wanted = "machine m(x0, x1) -> (z0) {
        state b { x0 => a / 0; else => _ / 1; }
        state a { x0 => a / 0; !x0 & x1 => b / 1; else => a / _; } }";
    assert_holds(&table, &design(wanted), "");
    assert_holds(&design(wanted), &table, "");
}

#[test]
fn dot_keeps_parallel_edges_and_any_label() {
    let text = r#"digraph g {
        __start0 [label="" shape="none"]; s1 [shape="circle" label="1"]; s0 [shape="circle", label="0"];
        s0 -> s1 [label="ACK+PSH(V,V,1) / a|b.c"]; s0 -> s1 [label="say \"hi\"/<&>"];
        s1 -> s0 [label="ACK+PSH(V,V,1)/<&>"]; s1 -> s1 [label="say \"hi\" / x/y"];
        __start0 -> s0; }"#;
    let source = read_design("g.dot", text);
    let word = ["ACK+PSH(V,V,1)", "say \"hi\"", "ACK+PSH(V,V,1)", "say \"hi\""].map(|it| vec![it]);
    assert_eq!(run(&source, &word).concat(), ["a|b.c", "x/y", "<&>", "<&>"]);
    let machine = source.minimize().unwrap();
    for format in crate::emitted::readable_formats().filter(|&it| it != Format::Regex) {
        let written = machine.emit(format).unwrap().text;
        assert_holds(&source, &read_back("g", format, &written), &written);
    }
    insta::assert_snapshot!(machine.emit(Format::Dot).unwrap().text);
}

#[test]
fn dot_with_outputs_on_states() {
    let text = r#"digraph m { a [label="a|off", shape=record]; b [label="b|on", shape=record];
        a -> b [label=push]; a -> a [label=wait]; b -> a [label=push]; b -> b [label=wait]; __start0 -> a }"#;
    let source = read_design("m.gv", text);
    assert_eq!(
        run(&source, &["push", "wait", "push", "wait"].map(|it| vec![it])).concat(),
        ["off", "on", "on", "off"]
    );
    insta::assert_snapshot!(source.minimize().unwrap().emit(Format::MooreDot).unwrap().text);
}

#[test]
fn a_textbook_grid_is_the_canonical_table() {
    let grid = read_design("t.csv", "My table\n\nState;a;b\np;q/0;p/1\nq;-;p/0\n");
    let table = read_design("t.csv", "state,x,next state,z\np,a,q,0\np,b,p,1\nq,b,p,0\n");
    assert_holds(&grid, &table, "");
    assert_holds(&table, &grid, "");
}

#[test]
fn faults_are_named() {
    let kiss2 = [
        ".i 1\n.o 1\n0 a b 0\n- a a 0\n",
        ".i 2\n.o 1\n0 a a 0\n",
        ".i 1\n.o 1\n0 a a\n",
        ".i 4000000000\n",
        ".i 1\n.o 1\n.p 3\n- a a 0\n",
        ".i 1\n.o 1\n.r c\n- a a 0\n",
        ".i 2\n.o 1\n.ilb x\n-- a a 0\n",
        ".i 1\n.o 1\n0 a a 0\n.e\n1 a a 0\n",
        "",
    ];
    let dot = [
        "digraph { a -> b [label=\"x/0\"]; a -> a [label=\"x/0\"]; __start0 -> a }",
        "digraph { a -> b [label=x]; __start0 -> a }",
        "digraph { a -> a [label=\"x/0\"] }",
        "graph { a -- b }",
        "digraph { a -> [",
    ];
    let csv = ["x,y\n0,1\n", "state,x,next state,z\na,0,,1\n", "state,x\na,b\n"];
    insta::assert_snapshot!(
        [
            complaints("t.kiss2", &kiss2),
            complaints("t.dot", &dot),
            complaints("t.csv", &csv),
            complaints("t.aut", &["des (0, 1, 2)\n(0, \"a\", 1)\n"]),
        ]
        .concat()
    );
}
