//! KISS2 and PLA.

use super::sound;
use crate::common::{assert_same, complaints, design, for_random_tapes, read_design, run};

#[test]
fn kiss2_as_sis_and_espresso_wrap_it() {
    let wanted = design(
        "machine m(go) -> (on) { state a { go => b / 0; else => a / 0; } state b { else => a / 1; } }",
    );
    let rows = "0 a a 0\n1 a b 0\nx b a 1\n";
    let in_blif = format!(
        ".model m\n.inputs go\n.outputs on\n.start_kiss\n.i 1\n.o 1\n{rows}.end_kiss\n.code a 0\n.code b 1\n.end\n"
    );
    assert_same(&wanted, &sound("m.kiss2", &in_blif), &in_blif);
    let in_pla = format!(".mv 4 1 -2 -2 1\n.ilb go\n.ob on\n.type fr\n.kiss\n{rows}.e\n");
    assert_same(&wanted, &sound("m.pla", &in_pla), &in_pla);
}

#[test]
fn a_short_list_keeps_its_names() {
    for (name, row) in [("f.kiss2", "10 a a 01"), ("f.pla", "10 01")] {
        let table = read_design(name, &format!(".i 2\n.o 2\n.ilb x1\n.ob p q r\n{row}\n"));
        let names: Vec<&str> =
            table.inputs().iter().chain(table.outputs()).map(|it| it.name()).collect();
        assert_eq!(names, ["x1", "x1_1", "p", "q"]);
    }
}

#[test]
fn states_that_are_meant_draw_no_warning() {
    // A counted final state, a chain that is never entered again, and a row that is given twice.
    sound("m.kiss2", ".i 1\n.o 1\n.s 2\n- run stop 1\n");
    sound("m.kiss2", ".i 1\n.o 1\n0 s0 s1 0\n1 s1 s1 1\n");
    sound("m.kiss2", ".i 1\n.o 1\n0 a a 0\n1 a a 1\n1 a a 1\n");
}

#[test]
fn directives_that_only_guide_espresso_change_nothing() {
    let wanted = design("operator f(a, b, x) -> (y, z) { y = a & b; z = !x; }");
    for header in [
        "a title\nof two lines\n.i 3\n.o 2\n.ilb a b x\n.ob y z\n.phase 01\n.pair 1 (a b)",
        ".i 3\n.o 2\n.ilb a \\\n b\n x\n.ob y\n z\n# .phase 00\n#.phase 11",
        ".mv 4 3 2\n.ilb a b x\n.label var=3 y z",
    ] {
        let text = format!("{header}\n11-|10\n2 2 0 0 4\n.e\n");
        assert_same(&wanted, &sound("f.pla", &text), &text);
    }
}

#[test]
fn a_phase_comment_inverts_just_its_outputs() {
    for_random_tapes(40, 80, |tape| {
        let kind = tape.pick(&["f", "r", "fd", "dr", "fr"]);
        let row = |number: usize| {
            let inputs = match kind {
                "fr" => format!("{number:03b}"),
                _ => (0..3).map(|_| tape.pick(&['0', '1', '-'])).collect(),
            };
            let outputs: String = (0..3).map(|_| tape.pick(&['0', '1', '-', '~'])).collect();
            format!("{inputs} {outputs}\n")
        };
        let (rows, phase) = ((0..6).map(row).collect::<String>(), format!("{:03b}", tape.below(8)));
        let text = |comment: &str| format!(".i 3\n.o 3\n.type {kind}\n{comment}\n{rows}");
        let ticks: Vec<Vec<String>> =
            (0..8).map(|it| format!("{it:03b}").chars().map(String::from).collect()).collect();
        let mut wanted = run(&read_design("f.pla", &text("")), &ticks);
        for (value, digit) in wanted.iter_mut().flat_map(|row| row.iter_mut().zip(phase.chars())) {
            if digit == '0' && value != "_" {
                *value = u8::from(value == "0").to_string();
            }
        }
        let phased = text(&format!("#.phase {phase}"));
        assert_eq!(run(&read_design("f.pla", &phased), &ticks), wanted, "{phased}");
    });
}

#[test]
fn a_multiple_valued_variable_is_a_port() {
    let text =
        ".mv 4 1 3 3 1\n.ilb go\n.label var=1 red amber green\n.ob z\n1 011|111 1\n- 100 001 1\n";
    let wanted = "alphabet Light = { red, amber, green };
        operator f(go, x1: Light, x2: bits[2]) -> (z) {
            z = if x2 == 3 then _ else go & x1 != red | x1 == red & x2 == 2; }";
    assert_same(&design(wanted), &sound("f.pla", text), text);
}

#[test]
fn messages() {
    let kiss2 = [
        ".i 1\n.o 1\n0 idle idle 0\n1 idle busy 0\n- busy idel 1\n",
        ".i 1\n.o 1\n.s 3\n0 idle idle 0\n1 idle busy 0\n0 busy idle 1\n1 bsuy busy 1\n",
        ".i 1\n.o 1\n0 a a 0\n0 a a 0\n",
        ".i 1\n.o 1\n.r Idle\n- idle idle 0\n",
        ".i 1\n.o 1\n.ibl a\n",
        ".i 1\n.o 1\n- a a 0\n.e\nwritten by hand\n1 a a 1\n",
        ".mv 3 1 -2 1\n.kiss\n",
    ];
    let pla = [
        ".i 1\n.o 2\n#.phase 10\n1 11\n",
        ".i 1\n.o 2\n#.phase 0\n1 11\n",
        ".i 1\n.o 1\n.ob y z\n1 1\n",
        ".i 2\n.o 1\n11 1\n?0 1\n",
        ".i 1\n.o 1\n.tpye fr\n1 1\n",
        ".i 1\n.o 1\n1 1\n.e\n.i 2\n.o 1\n11 1\n.e\n",
        ".i 3\n.o 2\n01 110\n",
        ".i 4\n.o 2\n0 11\n1 01\n",
        ".i 1\n.o 1\n.type fr\n1 3\n",
        ".mv 3 1 -4 1\n",
        ".mv 9 1 2 1\n",
        ".mv 2 0 2 1\n.label var=0 a a\n",
        ".mv 2 0 2 1\n1- 1\n",
    ];
    insta::assert_snapshot!(complaints("t.kiss2", &kiss2) + &complaints("t.pla", &pla));
}
