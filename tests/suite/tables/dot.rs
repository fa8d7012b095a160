//! The grammar of DOT, and the labels of machines.

use std::io::Write;
use std::process::{Command, Stdio};

use aut::Format;

use super::sound;
use crate::common::{answers, assert_same, complaints, design, read, read_design, run};

const PLAIN: &str = r#"digraph { __start0 -> p;
    p -> q [label="a/0"]; p -> q [label="b/0"]; q -> p [label="a/1"]; q -> q [label="b/0"] }"#;

/// Each is the machine [`PLAIN`].
const SPELLINGS: [&str; 14] = [
    r#"digraph { q; {rank=same; q; p} s [shape=point]; s -> p; p -> q [label="a/0, b/0"];
        subgraph cluster_0 { label="x/y"; comment="aut formulas:"; q -> p [label="a/1"] } q -> q [label="b/0"] }"#,
    r#"DiGraph "g" { q; "" -> p; edge [label="b/0"]; { edge [label="a/0"]; p -> q } {p q} -> q; q -> p [label="a/1"] }"#,
    r#"digraph { subgraph all { q } subgraph all { p [initial=true] } subgraph all {} -> q [label="b/0"];
        p:e -> q:w:n [label="a" + "/" + "0"]; q -> p [color=red][label="a/\
1"] }"#,
    r#"digraph { q; start -> p; p, q -> q [label="b/0"]; p -> q [xlabel="a/0"]; p -> q [label="a/1", dir=back] }"#,
    r#"strict digraph { q; i [style=invis]; i -> p [label=start]; p -> q [label="a,b/0"]; p -> q [color=red];
        q -> p [label="a/1"]; q -> q [label="b/0"] }"#,
    r#"digraph { q [label=<q<sub>1</sub>>]; n [label=""]; n -> p; p -> q [label=<<i>a</i> / 0<br/>b / &#48;>];
        q -> p [label=<<table><tr><td>a</td><td>/</td><td>1</td></tr></table>>]; q -> q [label=<b/0>] }"#,
    r#"digraph { __start0 -> p -> q [label="a/0\lb/0\l"]; q -> p [label="a/1"]; q -> q [label="b/0"] }"#,
    r#"digraph { __start0 -> p; p -> q [label="a / 0; b / 0"]; q -> p [label="a\n/1"]; q -> q [label="b/0"] }"#,
    r#"digraph { __start0 -> p; p -> q [label="a/0,\nb/0"]; q -> p [label="a/1"]; q -> q [label="b/0"] }"#,
    r#"digraph { __start0 -> p; p -> q [label="a | b / 0"]; q -> p [label="a/1"]; q -> q [label="b/0"] }"#,
    "digraph { __start0 -> p; p -> q [label=\"a/0\nb/0\"]; q -> p [label=\"a/1\"]; q -> q [label=\"b/0\"] }",
    r#"digraph { legend [shape=note]; q; p [xlabel=start]; legend -> q [style=invis]; p -> q [key=0, label="a/0"];
        p -> q [key=1, label="b/0"]; q -> p [label="a/1"]; q -> q [label="b/0"] }"#,
    r#"/* a remark */ digraph { node [label="\N"]; graph [bb="0,0,1,1"]; __start0 -> 1.5; // another
        1.5 -> -2 [label="a/0,b/0"]; -2 -> 1.5 [label="a/1"]; -2 -> -2 [label="b/0"] }"#,
    r#"digraph { __start0 -> p; p -> q [label="a\nb/0"]; q -> p [label="a/1"]; q -> q [label="b/0"]; "\n" }"#,
];

#[test]
fn every_spelling_is_the_same_machine() {
    let plain = sound("g.dot", PLAIN);
    assert_eq!(answers(&plain, "abaaa"), "00101");
    SPELLINGS.iter().for_each(|text| assert_same(&plain, &sound("g.dot", text), text));
}

#[test]
#[ignore = "needs Graphviz"]
fn what_graphviz_makes_of_a_graph_is_the_same_machine() {
    let least = design("operator m(a, b) -> (z) { z = a(t - 1) & b; }").minimize().unwrap();
    let ours = [Format::Dot, Format::MooreDot].map(|format| least.emit(format).unwrap().text);
    for text in SPELLINGS.into_iter().chain(ours.iter().map(String::as_str)) {
        for format in ["-Tcanon", "-Tdot"] {
            let mut command = Command::new("dot");
            let mut child =
                command.arg(format).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
            child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
            let copy = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
            assert_same(&sound("g.dot", text), &sound("g.dot", &copy), &copy);
        }
    }
}

#[test]
fn outputs_on_states() {
    for states in [
        r#"node [shape=record]; p [label="{<n> p|<o> 0}"]; q [label="{q|1}"]"#,
        r#"p [label="\N / 0"]; q [label="\N / 1"]"#,
        r#"p [label="p\n0"]; q [label=<q<br/>1>]"#,
        r#"node [shape=none]; p [label=<<table><tr><td>p</td><td>0</td></tr></table>>]; q [label="q|1"]"#,
    ] {
        let text = format!(
            r#"digraph {{ {states}; __start0 -> p; p -> q [label="a, b"]; q -> p [label=a]; q -> q [label=b] }}"#
        );
        assert_eq!(answers(&sound("g.dot", &text), "bbaa"), "0110", "{text}");
    }
}

#[test]
fn some_commas_belong_to_letters() {
    let text =
        r#"digraph { __start0 -> p; p -> p [label="0,0/x,y"]; p -> p [label="0,1/f(1/2,3/4)"] }"#;
    assert_eq!(
        run(&sound("g.dot", text), &[vec!["0,0"], vec!["0,1"]]).concat(),
        ["x,y", "f(1/2,3/4)"]
    );
}

#[test]
fn letters_that_look_like_lists_come_back() {
    let source = design(
        r#"alphabet In = { "a,b", "c&amp;d", "e\\nf" }; alphabet Out = { "<x>", "y; u/v" };
        machine m(input: In) -> (output: Out) {
            state p / "<x>" { input == "a,b" => q; else => p; } state q / "y; u/v" { else => p; } }"#,
    );
    for format in [Format::Dot, Format::MooreDot] {
        let text = source.minimize().unwrap().emit(format).unwrap().text;
        assert_same(&source, &sound("g.dot", &text), &text);
    }
}

#[test]
fn an_empty_output_is_a_letter() {
    let source = sound("g.dot", r#"digraph { __start0 -> p; p -> p [label="a/, b/x"] }"#);
    assert_eq!(answers(&source, "aba"), "x");
    let text = source.minimize().unwrap().emit(Format::Csv).unwrap().text;
    assert_same(&source, &sound("g.csv", &text), &text);
}

#[test]
fn each_graph_of_a_file_is_a_design() {
    let graph =
        |name: &str| format!("digraph {name} {{ __start0 -> p; p -> p [label=\"a/{name}\"] }}\n");
    let program = read("g.dot", graph("x") + &graph("y")).unwrap();
    assert_eq!(answers(&program.design("x").unwrap(), "a"), "x");
    assert_eq!(answers(&program.top().unwrap(), "a"), "y");
}

#[test]
fn zero_and_one_are_their_own_codes() {
    let text = r#"digraph { __start0 -> p; p -> p [label="1/0"]; p -> p [label="0/1"] }"#;
    let comparison = design("function f(a) = !a;").compare_by_position(&read_design("g.dot", text));
    assert!(matches!(comparison, Ok(aut::Comparison::Holds(_))));
}

#[test]
fn messages() {
    let bodies = [
        r#"p -> busy [label="a/0"]; busy -> bsuy [label="a/1"]"#,
        r#"p [label="p/0"]; busy [label="q/1"]; p -> busy [label=a]; busy -> bsuy [label=a]"#,
        r#"p -> p [label="a,b/0"]"#,
        r#"p -> p [label="a,b/0"]; p -> p [label="a/1"]"#,
        r#"p -> p [label="a/0 b/1"]"#,
        r#"p -> p [label="a/0, b, c/1"]"#,
        r#"p -> p [label="a / 0, b/1"]; p -> p [label="b/1"]"#,
        r#"p -> p [label="x & !y / 1"]"#,
        r#"p -> p [label="a/1"]; p -> p [label="else/0"]"#,
        r#"p -> p [label="1-/1"]"#,
        r#"p [shape=doublecircle]; p -> p [label="a/1"]"#,
        r#"p -> q [label="a/1", dir=both]; p -> q [label="b/1", style=invis]"#,
        r#"__start1 -> q; p -> q [label="a/1"]"#,
        r#"p -> q"#,
        r#"p -- q"#,
        r#"p [label=<<b>p</b>]"#,
        r#"c [shape=record, label="{{<p1> A|<p2> B}|$1\n$and|{<p3> Y}}"]"#,
    ];
    let mut texts = bodies.map(|body| format!("digraph {{ __start0 -> p;\n{body} }}")).to_vec();
    texts.push(
        "strict digraph { __start0 -> p;\np -> p [label=\"a/0\"];\np -> p [label=\"b/1\"] }"
            .to_owned(),
    );
    texts.push("digraph one { __start0 -> p; p -> p [label=\"a/0\"] }\n".repeat(2));
    insta::assert_snapshot!(complaints("t.dot", &texts));
}
