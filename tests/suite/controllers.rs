//! `controller` and `aut solve`: the examples, every message, and ABC on closed loops.

mod random;

use std::path::Path;

use aut::{Check, Design, Format, Outcome, SolveOptions, Sought};

use crate::common::{
    answers, aut_in, complaints, design, folder_with, load, net, read_design, transcript,
    transcript_in,
};
use crate::peers::tool;

/// A counter must not reach 3. It counts while `go` is 1, and the controller can clear it only at 2.
const COUNTER: &str = "aag 15 2 3 1 10\n2\n4\n6 22\n8 28\n10 11\n30\n\
12 8 4\n14 6 2\n16 7 3\n18 17 15\n20 15 9\n22 18 13\n24 14 8\n26 25 21\n28 26 13\n30 8 6\n\
i0 go\ni1 controllable_clear\nl0 low\nl1 high\nl2 idle\no0 err\n";

/// The output is 1 where the two inputs differ.
const COPY: &str =
    "aag 5 2 0 1 3\n2\n4\n11\n6 5 2\n8 4 3\n10 9 7\ni0 x\ni1 controllable_y\no0 err\n";

fn solved(game: &Design, sought: Sought) -> Design {
    let mut options = SolveOptions::default();
    options.sought = sought;
    game.solve_with(&options).unwrap().design.unwrap()
}

/// Each command, on one file `f.aut`.
fn session(source: &str, commands: &[&str]) -> String {
    format!("{source}\n\n{}", transcript_in(folder_with(&[("f.aut", source)]).path(), commands))
}

#[test]
fn the_arbiter_and_the_prophet() {
    let file = "examples/controllers/arbiter.aut";
    let commands = [
        format!("check {file}"),
        format!("solve {file} --top arbiter --emit verilog"),
        format!("solve {file} --top arbiter --moore --verdict-only --json"),
        format!("test {file} --top arbiter"),
        format!("solve {file} --top arbiter --all"),
        format!("solve {file} --top arbiter --counterstrategy"),
        format!("solve {file}"),
        format!("solve {file} --json"),
        format!("solve {file} --counterstrategy"),
        format!("build {file}"),
    ];
    insta::assert_snapshot!(transcript(&commands.each_ref().map(String::as_str)));
}

#[test]
fn the_fair_arbiter_serves_all_eight_in_turn() {
    let game = load("examples/controllers", "fair_arbiter").game().unwrap();
    let mut simulator = solved(&game, Sought::Controller).simulator().unwrap();
    let mut grant = |request| simulator.step(&[request]).unwrap()[0].parse::<u8>().unwrap();
    let busy: Vec<u8> = (0..200).map(|_| grant("255")).collect();
    assert!(busy.iter().all(|it| it.count_ones() <= 1));
    assert_eq!(busy[100..].iter().fold(0, |all, it| all | it), 255);
}

#[test]
fn a_relation_gives_a_function() {
    let game = load("examples/controllers", "relation").game().unwrap();
    let network = game.build().unwrap();
    assert!(!network.emit(Format::Verilog).unwrap().text.contains("clk"));
    let built = net(&network);
    for x in 0..16 {
        let outputs = built.simulator().unwrap().step(&[&x.to_string()]).unwrap();
        let place: u32 = outputs[0].parse().unwrap();
        assert_eq!(outputs[1] == "1", x != 0);
        assert!(x == 0 || x >> place & 1 == 1);
    }
}

#[test]
fn misuse_is_refused() {
    insta::assert_snapshot!(complaints(
        "f.aut",
        &[
            "controller c(x) -> (z) { z = x; }",
            "controller c(x) -> (z: bits[2]) { z[0] = x; assert z[1]; }",
            "controller c(x) -> (z) { state z = 0; assert z; }",
            "controller c(x) -> (z) { assert x -> z(t + 1); }",
            "controller c(x) -> (z) { let w; assert z == w; }",
            "controller c(x) -> (z: Nothing) { assert x; }",
            "controller c(x) -> (z) { assume x; cover z; }",
            "controler c(x) -> (z) { assert z; }",
            "controller c(x) -> (z) { assert z != x; } net n() -> (z) { z = c(z); }",
            "operator controller(controller) -> (z) { z = controller; }",
        ]
    ));
}

#[test]
fn a_controller_is_a_design_like_any_other() {
    let source = "alphabet Light = { red = 0b100, amber = 0b010, green = 0b001 };
controller lights(go) -> (light: Light) {
    assert !go -> light == red;
    assert go & light(t - 1) == red -> light == amber;
    assert go & light(t - 1) != red -> light == green;
}
test lights { go = 0 1 1 0; light = red amber green red; }
operator twin(go) -> (light: Light) { light = if !go then red else if go(t - 1) then green else amber; }
operator street(go) -> (moves) { moves = lights(go) == green; assert moves -> go(t - 1); }";
    insta::assert_snapshot!(session(
        source,
        &[
            "test f.aut",
            "sim f.aut --top street go=0111",
            "minimize f.aut --top lights",
            "equiv f.aut:twin f.aut:lights",
            "build f.aut --top street --emit rtl",
            "solve f.aut --basis nand --clock tick --emit vhdl",
            "solve f.aut --all --json",
            "solve f.aut --top twin",
            "solve f.aut --closed",
            "solve f.aut --part f.aut",
            "solve f.aut -o f.dot",
        ]
    ));
}

#[test]
fn every_format_of_build_is_written() {
    let source = "controller c(x) -> (z) { assert z == x(t - 1); } test c { x = 1 0; z = 0 1; }";
    let folder = folder_with(&[("f.aut", source)]);
    for format in aut::Network::FORMATS.iter().chain(&[Format::Rtl]) {
        let command = format!("solve f.aut -o out --emit {}", format.name());
        assert_eq!(aut_in(folder.path(), &command, b"").status, 0, "{command}");
        assert!(std::fs::metadata(folder.path().join("out")).unwrap().len() > 0);
    }
}

#[test]
fn no_code_is_chosen_that_no_letter_has() {
    let head = "alphabet K = { a, b, c }; controller f(x: K) -> (z: K)";
    for (body, is_realizable) in [
        ("assert z != a & z != b & z != c;", false),
        ("assume z == a | z == b | z == c; assert false;", false),
        ("assert x == a | x == b | x == c; assert z == x;", true),
    ] {
        let solution = design(&format!("{head} {{ {body} }}")).solve().unwrap();
        assert_eq!(solution.is_realizable, is_realizable, "{body}");
    }
}

#[test]
fn with_a_shift_a_controller_sees_ahead() {
    let prophet = design("controller f(x) -> (z) shift 2 { assert z == !x(t + 2); }");
    assert_eq!(answers(&prophet, "00010"), "00101");
    let mut options = SolveOptions::default();
    options.sought = Sought::AllMoves;
    assert_eq!(prophet.solve_with(&options).unwrap().is_unique, Some(true));
    let late =
        design("controller f(x) -> (z) shift 1 { assert x -> z(t + 1); assert z -> x(t - 1); }");
    assert_eq!(answers(&late, "1000"), "0010");
}

#[test]
fn controllers_call_and_are_called() {
    let source = "use std;
        controller inner(x) -> (z) { assert z == !x; }
        controller turns[N](x) -> (a, b) { assert !(a & b); assert often a; assert often b; assert within[N](x) | !a | !x; }
        controller outer(x) -> (z) { assert z == inner(x)(t - 1); }
        operator both(x) -> (a, b, c) { (a, b) = turns[2](x); c = outer(x); }";
    let both = design(source);
    let findings = both.test().unwrap();
    assert_eq!(findings.iter().filter(|it| it.kind == Check::Recurrence).count(), 2);
    assert!(findings.iter().all(|it| matches!(it.outcome, Outcome::Proved(_))), "{findings:?}");
    assert_eq!(answers(&both.at_wires(&["c"]).unwrap(), "010"), "010");
}

#[test]
fn what_a_verdict_rests_on() {
    let source = "controller idle(x) -> (z) { assume x; assume !x; assert false; }
controller unfair(x) -> (z) { assume often x & !x; assert often z & !z; }
controller cheat(x) -> (z) { assume x -> z; assert !x; }
controller starve(x) -> (z) { assume often z; assert often false; }
operator strict(x) -> (z) { assume !x; z = x; }
controller feeds(x) -> (z) { assert z | strict(z); }
controller covered(x) -> (z) { assume often x; assert z == x; assert often z; cover seen: z; cover never: z & !x; }";
    let solve = ["idle", "unfair", "cheat", "starve", "feeds", "covered"]
        .map(|name| format!("solve f.aut --top {name} -o f.aag"));
    let others = [
        "solve f.aut --verdict-only",
        "solve f.aut --top cheat --strict",
        "build f.aut --top cheat",
    ];
    let commands = Vec::from_iter(solve.iter().map(String::as_str).chain(others));
    insta::assert_snapshot!(session(source, &commands));
    insta::assert_snapshot!(
        "no_assertions",
        session("controller f(x) -> (z) {}", &["solve f.aut"])
    );
}

#[test]
fn a_defeat_is_explained() {
    let source = "controller busy(r, other) -> (g, lamp) {
    assert shown: lamp == other;
    assert asked: g -> !r;
    assert fair: often g;
}
controller three(x) -> (a, b) {
    assert a | b;
    assert t > 3 -> a == x(t - 1);
    for i in 1..3 { assert calm: b -> !b(t - i); }
}";
    let commands = ["solve f.aut --top busy", "solve f.aut -o f.v"];
    insta::assert_snapshot!(session(source, &commands));
}

#[test]
fn past_a_limit_a_game_is_undecided() {
    let source =
        "controller f(x: bits[12], y: bits[12]) -> (z: bits[12]) { assert z * y == x * y + z; }";
    let command = "solve f.aut --max-nodes 1000 --max-conflicts 10";
    insta::assert_snapshot!(session(source, &[command, &format!("{command} --json")]));
}

#[test]
fn playing_against_the_environment() {
    let script = "controller prophet(x) -> (z) { assert knows: t > 1 -> z(t - 1) == x; }
:play 1
:play
:step z = 1
:play 0
:step 0
:back 2
controller copy(x) -> (z) { assert z == x; }
:play copy
:play copy --moore
:step z = 0
controller busy(r) -> (g) { assert g -> !r; assert fair: often g; }
:play
:step
:solve copy --verdict-only
";
    let finished = aut_in(Path::new("."), "repl", script.as_bytes());
    insta::assert_snapshot!(format!("{}--- errors\n{}", finished.stdout, finished.stderr));
}

#[test]
fn games_of_the_competition() {
    let folder = folder_with(&[
        ("counter.aag", COUNTER),
        ("copy.aag", COPY),
        ("none.aag", &COPY.replace("controllable_", "")),
        ("two.aag", "aag 1 1 0 2 0\n2\n2\n3\ni0 controllable_y\n"),
        ("bad.aag", "aag 2 2 0 0 0 1 1\n2\n4\n2\n5\ni0 x\ni1 controllable_y\n"),
        ("live.aag", "aag 1 1 0 0 0 0 0 1\n2\n1\n2\ni0 controllable_y\n"),
    ]);
    insta::assert_snapshot!(transcript_in(
        folder.path(),
        &[
            "solve counter.aag --emit aag",
            "solve counter.aag --closed --emit aag",
            "solve copy.aag --closed --json",
            "solve copy.aag --all",
            "solve copy.aag --moore",
            "solve none.aag",
            "solve two.aag",
            "solve bad.aag --closed --emit aag",
            "solve live.aag",
        ]
    ));
}

#[test]
#[ignore = "needs ABC"]
fn abc_proves_closed_loops_and_refutes_a_wrong_one() {
    let folder = folder_with(&[]);
    let is_safe = |design: &Design| {
        let file = design.build().unwrap().emit(Format::Aiger).unwrap();
        std::fs::write(folder.path().join("loop.aig"), file.bytes()).unwrap();
        let verdict = tool(folder.path(), "berkeley-abc", &["-c", "read loop.aig; pdr"]);
        assert!(
            verdict.contains("Property proved") != verdict.contains("was asserted"),
            "{verdict}"
        );
        verdict.contains("Property proved")
    };
    let counter = read_design("counter.aag", COUNTER);
    assert!(is_safe(&solved(&counter, Sought::ClosedLoop)));
    // With its inputs left free, the game must fail.
    assert!(!is_safe(&counter));
    let loops = std::cell::Cell::new(0);
    crate::common::for_random_tapes(40, 200, |tape| {
        let file = design(&random::Rules::random(tape).as_netlist()).build().unwrap();
        let game = read_design("game.aag", &file.emit(Format::AigerText).unwrap().text);
        let mut options = SolveOptions::default();
        options.sought = Sought::ClosedLoop;
        let closed = game.solve_with(&options).unwrap().design;
        // `pdr` takes only a circuit with latches.
        if let Some(closed) = closed.filter(|_| file.flip_flops() > 0) {
            assert!(is_safe(&closed));
            loops.set(loops.get() + 1);
        }
    });
    assert!(loops.get() >= 5);
}
