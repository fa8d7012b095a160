//! `ltl { }`, `past { }`, formula files, acceptors and shortest traces.

pub mod reference;

use aut::{BuildOptions, Design, Effort, Format, Run, format_source};

use crate::common::{
    Tape, assert_holds, assert_same, aut_in, complaints, design, digit, folder_with,
    for_random_tapes, read, read_design, run, transcript_in,
};
use reference::{Formula, Letter, classes, hoa_accepts, words};

fn operator(formula: &str) -> Design {
    design(&format!("operator f(a, b, c) -> (accept) {{ accept = {formula}; }}"))
}

fn in_language(formula: &Formula, at_end: bool) -> Design {
    let keyword = if at_end { "past" } else { "ltl" };
    operator(&format!("{keyword} {{ {} }}", formula.text(&mut |word| word)))
}

/// In any mix of the spellings of other tools.
fn in_file(formula: &Formula, at_end: bool, tape: &mut Tape) -> Design {
    let text = formula.text(&mut |word| match word {
        "X" => "X[!]",
        "WX" => tape.pick(&["WX", "wX", "N"]),
        "Z" => tape.pick(&["Z", "WY", "wY"]),
        "F" => tape.pick(&["F", "<>"]),
        "G" => tape.pick(&["G", "[]"]),
        "R" => tape.pick(&["R", "V"]),
        "!" => tape.pick(&["!", "~"]),
        "&" => tape.pick(&["&", "&&", "/\\"]),
        "|" => tape.pick(&["|", "||", "\\/"]),
        "->" => tape.pick(&["->", "=>"]),
        "<->" => tape.pick(&["<->", "<=>"]),
        "true" => tape.pick(&["true", "True", "TRUE", "tt", "1"]),
        "false" => tape.pick(&["false", "False", "FALSE", "ff", "0"]),
        "a" => tape.pick(&["a", "\"a\""]),
        _ => word,
    });
    read_design(if at_end { "f.ppltl" } else { "f.ltlf" }, &text)
}

fn atom_of(name: &str) -> u8 {
    name.as_bytes()[0] - b'a'
}

fn outputs(design: &Design, trace: &[Letter]) -> Vec<bool> {
    let tick = |letter: &Letter| -> Vec<String> {
        design.inputs().iter().map(|port| digit(letter >> atom_of(port.name()) & 1 == 1)).collect()
    };
    let ticks: Vec<_> = trace.iter().map(tick).collect();
    run(design, &ticks).iter().map(|values| values[0] == "1").collect()
}

fn letters(run: &Run) -> Vec<Letter> {
    let letter = |tick: usize| {
        run.inputs
            .iter()
            .map(|(name, values)| usize::from(values[tick] == "1") << atom_of(name))
            .sum()
    };
    (0..run.ticks).map(letter).collect()
}

#[test]
fn every_route_agrees_with_the_definitions() {
    let mut options = BuildOptions::default();
    options.effort = Effort::Low;
    for_random_tapes(60, 160, |tape| {
        let (at_end, formula) = (tape.flip(), Formula::random(tape, 3, 3));
        let traces = [(); 6].map(|()| [(); 7].map(|()| tape.below(8)));
        let quantified = operator(&formula.quantified(if at_end { "t" } else { "1" }, 0));
        for source in [in_language(&formula, at_end), in_file(&formula, at_end, tape), quantified] {
            let machine = source.minimize().unwrap().emit(Format::Aut).unwrap();
            let network = source.build_with(&options).unwrap().emit(Format::Aut).unwrap();
            for made in [source, design(&machine.text), design(&network.text)] {
                for trace in &traces {
                    let wanted: Vec<bool> =
                        (1..=trace.len()).map(|end| formula.holds(&trace[..end], at_end)).collect();
                    assert_eq!(outputs(&made, trace), wanted, "{formula:?} {at_end} {trace:?}");
                }
            }
        }
    });
}

#[test]
fn acceptors_and_traces_agree_with_brute_force() {
    let short = words(4, 3);
    for_random_tapes(60, 60, |tape| {
        let (at_end, formula) = (tape.flip(), Formula::random(tape, 2, 3));
        let (source, holds) =
            (in_language(&formula, at_end), |word: &[Letter]| formula.holds(word, at_end));
        let acceptor = source.acceptor().unwrap();
        let depth = acceptor.machine().analyze().unwrap().distinguishability.unwrap().max(3);
        assert_eq!(acceptor.states(), classes(4, depth, holds), "{formula:?} {at_end}");

        let [hoa, dot] =
            [Format::Hoa, Format::Dot].map(|format| acceptor.emit(format).unwrap().text);
        assert!(!hoa_accepts(&hoa, &[]));
        assert!(short[1..].iter().all(|word| hoa_accepts(&hoa, word) == holds(word)), "{hoa}");
        assert_same(&source, &read_design("f.dot", &dot), "");

        for answer in [false, true] {
            let found = acceptor.machine().shortest_trace(answer).unwrap().map(|run| letters(&run));
            assert!(found.iter().all(|word| holds(word) == answer), "{formula:?} {found:?}");
            let shortest = short[1..].iter().find(|word| holds(word) == answer);
            assert_eq!(
                found.map(|word| word.len()).filter(|&ticks| ticks <= 3),
                shortest.map(Vec::len)
            );
        }
    });
}

#[test]
fn the_acceptor_of_a_partial_table_rejects_what_is_open() {
    for_random_tapes(80, 30, |tape| {
        let states = 1 + tape.below(4);
        let mut entry = || {
            let (next, output) = (tape.below(5 * states + 1), tape.below(5));
            ((next < 5 * states).then_some(next % states), (output < 4).then_some(output % 2))
        };
        let table: Vec<_> = (0..states).map(|_| [(); 3].map(|()| entry())).collect();
        let mut text = "alphabet Key = { k0, k1, k2 }; machine m(x: Key) -> (z) {".to_owned();
        for (state, row) in table.iter().enumerate() {
            text += &format!(" state {state} {{");
            for (letter, (next, output)) in row.iter().enumerate() {
                let [next, output] = [next, output]
                    .map(|cell| cell.map_or("_".to_owned(), |number| number.to_string()));
                text += &format!(" x == k{letter} => {next} / {output};");
            }
            text += " }";
        }
        let accepts = |word: &[Letter]| {
            let step = |(state, _): (Option<usize>, _), &letter: &Letter| {
                state.map_or((None, None), |state| table[state][letter])
            };
            word.iter().fold((Some(0), None), step).1 == Some(1)
        };
        let acceptor = design(&format!("{text} }}")).acceptor().unwrap();
        assert_eq!(acceptor.states(), classes(3, states + 1, accepts), "{text}");
        let shortest = words(3, states).into_iter().skip(1).find(|word| accepts(word));
        let found = acceptor.machine().shortest_trace(true).unwrap();
        assert_eq!(found.map(|run| run.ticks), shortest.map(|word| word.len()), "{text}");
    });
}

#[test]
fn long_labels_become_aliases() {
    let acceptor = read_design("f.ppltl", "a ^ b ^ c ^ d ^ e ^ f ^ g").acceptor().unwrap();
    let hoa = acceptor.emit(Format::Hoa).unwrap().text;
    assert!(hoa.contains("Alias: @") && hoa.len() < 1000);
    assert!(
        (0..128)
            .all(|letter: Letter| hoa_accepts(&hoa, &[letter]) == (letter.count_ones() % 2 == 1))
    );
    let dot = acceptor.emit(Format::Dot).unwrap().text;
    assert_eq!(read_design("f.dot", &dot).acceptor().unwrap().states(), 2);
}

#[test]
fn an_acceptor_can_take_the_empty_word() {
    let dot = read_design("f.ltlf", "G a").acceptor().unwrap().emit(Format::Dot).unwrap().text;
    let edited = dot.replace("s0 [shape=circle]", "s0 [shape=doublecircle]");
    let states = [dot, edited].map(|text| read_design("f.dot", &text).acceptor().unwrap().states());
    assert_eq!(states, [3, 2]);
}

#[test]
fn formulas_mix_with_the_rest_of_the_language() {
    for (temporal, plain) in [
        ("ltl { F [a & !b] }", "exists s <= t: a(s) & !b(s)"),
        ("ltl { G [a(t - 1) -> b] }", "forall s <= t: a(s - 1) -> b(s)"),
        ("ltl { F [t == 3] }", "t >= 3"),
        ("ltl { F [past { Y a }] }", "exists s < t: a(s)"),
        ("past { Y [matches { [a]* }] }", "t > 1 & forall s < t: a(s)"),
        ("exists s <= t: c(s) & (ltl { X a })(s)", "exists 2 <= s <= t: c(s) & a(2)"),
        (
            "exists s <= t: ltl { F [a(s) & b & t > s] }",
            "exists s <= t: a(s) & exists s < r <= t: b(r)",
        ),
        ("exists pred P: ltl { P & G (P <-> WX !P) & G (P -> a) }", "matches { ([a] .)* [a] }"),
        ("past { a | Y accept }", "exists s <= t: a(s)"),
        ("matches { .* [past { a S b }] [c] }", "c & (past { a S b })(t - 1)"),
    ] {
        assert_holds(&operator(plain), &operator(temporal), temporal);
    }
    let checked = design(
        "operator f(x: bits[2]) -> (z) {
            assume past { x[1] -> Y x[0] };
            z = past { O x[1] };
            assert ltl { G (z -> O x[0]) };
        }",
    );
    assert!(matches!(checked.test().unwrap()[0].outcome, aut::Outcome::Proved(_)));
}

#[test]
fn no_word_is_reserved() {
    let source = "const past = 2;
const ltl = 0;
function X(G, U) = G & U;
operator f(G, U, R, S) -> (z: bits[past], for, y) shift ltl {
    for i in ltl..past {
        for j in 0..past - i + past {}
        z[i] = X(G, U) & past { S S R | G & Y [G] };
    }
    for = ltl { G (U U [X(R, S)]) } & matches { .{past} } | past { H `G` };
    y = ltl {
        G (R -> F S) // why
    };
}
machine m(x) -> (z) shift ltl {
    state past / ltl { else => ltl; }
    state ltl / ltl { else => past; }
}
machine n(x) -> (z) {
    state past { else => past / x; }
}
";
    assert_eq!(read("f.aut", source).unwrap().designs().len(), 4);
    assert_eq!(format_source("f.aut", source.as_bytes()).unwrap(), source);
    let other = "function ltl(past) = past; basis past = { ltl }; test ltl { past = 1; out = 1; }";
    assert_eq!(read("f.aut", other).unwrap().top().unwrap().test().unwrap().len(), 1);
    let tight = format_source("f.aut", b"operator f(a)->(z){z=ltl{G(!a->X[a]U(a))};}").unwrap();
    assert_eq!(tight, "operator f(a) -> (z) { z = ltl { G (!a -> X [a] U (a)) }; }\n");
}

#[test]
fn spellings() {
    for (written, meant) in [
        ("a & X b & X[!] c", "a & WX b & X c"),
        ("a & X b & N c", "a & X b & WX c"),
        ("GF a & FG(b) & GX[!]!c", "G F a & F G b & G X !c"),
        ("(a M b) xor b | c", "!((b U (a & b)) <-> (b | c))"),
        ("# why\na-->b // why\n /* why */ <--> c", "a -> (b <-> c)"),
        ("☐(a ⇒ ○b) ∧ (♢c ⇔ ⊤) ∧ WX ¬⊥", "G (a -> X b) & F c"),
        ("\u{FEFF}□(a → ◇b) ∧ ¬c\r\n", "G (a -> F b) & !c"),
    ] {
        assert_same(&read_design("f.LTLF", written), &operator(&format!("ltl {{ {meant} }}")), "");
    }
    let design = read_design(
        "f.ppltl",
        r#"at-rover0-waypoint3->b.x | "on(a, b)" & M & "\"X\"" & "M" U r[10]"#,
    );
    let names: Vec<&str> = design.inputs().iter().map(|port| port.name()).collect();
    assert_eq!(names, ["at-rover0-waypoint3", "b.x", "on(a, b)", "M", "\"X\"", "r[10]"]);
}

#[test]
fn odd_names_come_back_from_every_format() {
    let formula = r#"G ("at home" -> F at-rover0) & ("at_home" U "on(a, b)/x=1")"#;
    let (source, folder) = (read_design("f.ltlf", formula), folder_with(&[("f.ltlf", formula)]));
    let (acceptor, network) = (source.acceptor().unwrap(), source.build().unwrap());
    let written = [Format::Aut, Format::Dot, Format::Kiss2, Format::Csv]
        .map(|format| (format, acceptor.machine().emit(format)))
        .into_iter()
        .chain([Format::Aut, Format::Dot].map(|format| (format, acceptor.emit(format))))
        .chain(
            [Format::Aut, Format::Blif, Format::Bench, Format::Aiger]
                .map(|format| (format, network.emit(format))),
        );
    for (format, emitted) in written {
        let copy = read(&format!("copy.{}", format.extensions()[0]), emitted.unwrap().bytes());
        assert_same(&source, &copy.unwrap().top().unwrap(), "");
    }
    assert!(network.emit(Format::Verilog).unwrap().text.contains("input wire \\at%20home ,"));
    let printed = |arguments: &str| aut_in(folder.path(), arguments, b"").stdout;
    let typed = r#"sim f.ltlf at home=10 at-rover0=01 at_home=00 "on(a, b)/x=1"=10"#;
    assert_eq!(printed(typed), "accept\n0\n1\n");
    let replays = ["t.csv", "t.vcd"].map(|trace| {
        printed(&format!("sim f.ltlf --random 20 -o {trace}"));
        printed(&format!("sim f.ltlf --input {trace}"))
    });
    assert_eq!((replays[0].lines().count(), &replays[0]), (21, &replays[1]));
}

#[test]
fn deep_and_long_formulas_load() {
    for text in [
        format!("{}a{}", "(".repeat(100_000), ")".repeat(100_000)),
        format!("{}b", "a U !b -> ".repeat(20_000)),
        format!("{}a", "G !F ".repeat(34_000)),
        format!("{}b", "Y a & ".repeat(20_000)),
    ] {
        read_design("f.ltlf", &text);
        operator(&format!("ltl {{ {text} }}"));
    }
}

#[test]
fn messages_about_files() {
    let texts = [
        "",
        "G (a -> F b",
        "a & b)",
        "G (a ->",
        "a & U b",
        "G a\nF b",
        "a and b",
        "a Ub",
        "F on(a, b)",
        "F on(a)",
        "X[2] a",
        "G \"a",
        "G \"\"",
        "2a",
        "a /* b",
        "G (a -> X b)",
        "Xa & GFb & aUb & \"Fuel\"",
        "F (last & accept)",
        "a U end",
    ];
    insta::assert_snapshot!(
        complaints("f.ltlf", &texts) + &complaints("f.ppltl", &["O (start & Ya)"])
    );
}

#[test]
fn messages_about_source() {
    let formulas =
        ["", "a U", "(a", "GF a", "Fa", "X[!] a", "a && a", "w == 3", "G w & F b", "F [a(t + 1)]"];
    let texts = formulas
        .map(|formula| format!("operator f(a, w: bits[2]) -> (z) {{ z = ltl {{ {formula} }}; }}"));
    let mut texts: Vec<&str> = texts.iter().map(String::as_str).collect();
    texts.push("function f(a) = past { O a };");
    insta::assert_snapshot!(complaints("f.aut", &texts));
}

#[test]
fn commands() {
    let folder = folder_with(&[
        ("f.ltlf", "G (a -> X b)\n"),
        ("never.ltlf", "F a & G !a\n"),
        ("always.ppltl", "H a -> O a\n"),
        ("two.aut", "operator two(a) -> (y, z) { y = a; z = !a; }"),
        ("open.aut", "operator open(a) -> (z) { assume a; z = ltl { G a }; }"),
    ]);
    let transcript = transcript_in(
        folder.path(),
        &[
            "minimize f.ltlf --next weak --acceptor",
            "minimize f.ltlf --next strong --acceptor --emit dot",
            "minimize f.ltlf --next strong --emit hoa",
            "minimize f.ltlf --next strong --acceptor --json",
            "minimize f.ltlf --next strong --acceptor -o f.kiss2",
            "analyze f.ltlf --next strong",
            "analyze f.ltlf --next weak --json",
            "equiv f.ltlf:f f.ltlf --next weak",
            "fmt --check f.ltlf",
            "minimize never.ltlf --json",
            "minimize never.ltlf --acceptor",
            "build always.ppltl",
            "minimize always.ppltl -o always.hoa",
            "minimize two.aut --acceptor",
            "minimize open.aut --acceptor",
        ],
    );
    insta::assert_snapshot!(transcript);
    let typed = b":load f.ltlf\n:minimize --json\nltl { a U\n [b & c] }\n";
    let printed = aut_in(folder.path(), "repl --next weak", typed).stdout;
    assert!(
        printed.contains("\"states\":3") && printed.contains("it(a, b, c): weight 3"),
        "{printed}"
    );
}
