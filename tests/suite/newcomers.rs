//! The next thing that a reader of the manual types: options together, and slips.

use crate::common::{aut_in, folder_with, transcript_in};

fn folder() -> tempfile::TempDir {
    folder_with(&[
        ("vote.aut", "function vote(a, b, c) = a & b | a & c | b & c;"),
        ("detect.aut", "operator detect(x) -> (z) { z = x & !x(t - 1) & x(t - 2); }"),
        ("game.aut", "controller game(r) -> (g) { assert r -> g; }"),
        (
            "muller.aut",
            "machine muller(a, b) -> (z) {
                state low { a & b => high / 1; else => low / 0; }
                state high { !a & !b => low / 0; else => high / 1; }
            }",
        ),
        (
            "nfa.aut",
            "acceptor n { state p { a, b => p; a => q; } state q { b => r; } final state r; }",
        ),
        (
            "dfa.aut",
            "acceptor d { final state p { a => q; } state q { b => p; } state u { a => p; } }",
        ),
        ("table.csv", "a,z\n0,1\n1,0\n"),
        ("module.v", "module m; endmodule"),
    ])
}

#[test]
fn an_option_without_effect_draws_a_warning() {
    let folder = folder();
    let warned = [
        "build vote.aut --basis contacts --fan-in 3 --safe --unchecked",
        "build vote.aut --basis contacts --method cascade --explain",
        "build vote.aut --basis cores --fan-in 3",
        "build vote.aut --method dnf --optimize depth",
        "build vote.aut --compare --explain",
        "solve game.aut --verdict-only --basis nand --effort low",
        "simplify vote.aut --coefficients --hazards",
        "analyze vote.aut --complete nand --wires out -o vote.lp",
        "analyze vote.aut --minimize a --expand a",
        "analyze muller.aut --codes low=0,high=1 --distinguish low high",
        "analyze detect.aut --expand x",
        "sim detect.aut x=101 --explain",
        "draw vote.aut --explain",
        "report vote.aut --explain",
    ]
    .map(|command| {
        let finished = aut_in(folder.path(), command, b"");
        assert_eq!(finished.status, 0, "{finished:?}");
        format!("$ aut {command}\n{}", finished.stderr)
    });
    insta::assert_snapshot!(warned.concat());
    let strict = aut_in(folder.path(), "draw vote.aut --explain --strict -o vote.svg", b"");
    assert!(strict.status == 2 && !folder.path().join("vote.svg").exists());
}

#[test]
fn a_method_in_physical_elements() {
    insta::assert_snapshot!(transcript_in(
        folder().path(),
        &[
            "build vote.aut --basis tubes --method gavrilov --explain -o out.v",
            "build vote.aut --basis cores --method dnf -o out.v",
            "build muller.aut --basis tubes --clockless -o out.v",
        ]
    ));
}

#[test]
fn the_working_gives_each_equation_once_and_says_what_the_states_become() {
    let folder = folder();
    for method in ["graph", "novansky", "auto"] {
        let command = format!("build detect.aut --method {method} --explain -o out.v");
        let said = aut_in(folder.path(), &command, b"").stdout;
        let count = |heading: &str| said.matches(heading).count();
        assert_eq!(count("Each function minimized") + count("Equations, each"), 1, "{said}");
        assert!(
            said.contains("In the least Mealy machine, 00 is s0, 10 is s1, 01 is s2."),
            "{said}"
        );
    }
}

#[test]
fn an_acceptor_is_shown_as_a_dfa() {
    let folder = folder();
    insta::assert_snapshot!(transcript_in(
        folder.path(),
        &["table nfa.aut", "table dfa.aut", "table dfa.aut --json", "table regex:a*"]
    ));
    let page = aut_in(folder.path(), "report nfa.aut", b"").stdout;
    for part in
        ["<h3>The subset construction", "<h3>The minimal DFA: 3 states", "minimal DFA: 3. As"]
    {
        assert!(page.contains(part), "{part}");
    }
}

#[test]
fn slips_are_told_their_cause() {
    insta::assert_snapshot!(transcript_in(
        folder().path(),
        &[
            "check module.v",
            "fmt table.csv",
            "simplify a&b|c",
            "build vote.aut -o absent/vote.v",
            "minimize vote.aut -o -",
            "minimize vote.aut:vote",
            "sim vote.aut a=1 b=0 c=1 --quiet",
            "minimize detect.aut --reset rst_n -o out.v",
            "minimize detect.aut --reset rst_n=0 -o out.v",
            "build detect.aut --basis contacts",
        ]
    ));
}
