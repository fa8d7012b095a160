//! The dialects of bench files.

use super::assert_reads_as;
use crate::common::{complaints, digit, for_random_tapes, read_design, run};

#[test]
fn a_look_up_table_has_its_first_input_as_the_lowest_bit() {
    for_random_tapes(20, 300, |tape| {
        let width = 1 + tape.below(7);
        let table =
            (0..1 << width).fold(0u128, |table, row| table | u128::from(tape.flip()) << row);
        let inputs = (0..width).map(|bit| format!("x{bit}")).collect::<Vec<_>>().join(", ");
        let text = format!("INPUT({inputs})\nOUTPUT(z)\nz = LUT {table:#x} ( {inputs} )");
        let bits = |row: usize| (0..width).map(|bit| digit(row >> bit & 1 == 1)).collect();
        let rows: Vec<Vec<String>> = (0..1 << width).map(bits).collect();
        let values: Vec<String> = (0..1 << width).map(|row| digit(table >> row & 1 == 1)).collect();
        assert_eq!(run(&read_design("f.bench", &text), &rows).concat(), values, "{text}");
    });
}

#[test]
fn what_abc_adds_is_read() {
    for (body, meaning, warnings) in [
        ("z = DFFRSE( a, gnd, gnd, gnd, gnd )", "z = a(t - 1);", 1),
        ("z = DFF1(a)", "state q = 1; q(t + 1) = a; z = q;", 0),
        ("z = MUX(a, b, c)", "z = a & b | !a & c;", 1),
        ("n = inv(b)\nz = NXOR(a, n)", "z = a ^ b;", 0),
        ("n = OR(a, gnd)\none = vdd()\nz = AND(n, vdd, one)", "z = a;", 0),
        ("gnd = NOT(a)\nz = BUF(gnd)", "z = !a;", 0),
    ] {
        let text = format!("INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(z)\n{body}");
        let source = format!("operator f(a, b, c) -> (z) {{ {meaning} }}");
        assert_reads_as("f.bench", &text, &source, warnings);
    }
}

#[test]
fn an_output_that_is_listed_again_keeps_its_place() {
    let text = "INPUT(a)\nOUTPUT(z)\nOUTPUT(z_1)\nOUTPUT(z)\nz = NOT(a)\nz_1 = BUFF(a)";
    let source = "operator f(a) -> (z, z_1, z_2) { z = !a; z_1 = a; z_2 = !a; }";
    assert_reads_as("f.bench", text, source, 1);
}

#[test]
fn what_is_guessed_or_refused_is_named() {
    let wide = format!("z = LUT 0x1 ({})", ["a"; 17].join(", "));
    let bodies = [
        "z = DFFRSE(a, gnd, gnd, gnd, gnd)",
        "z = DFFRSE(a, a, gnd, vdd)",
        "z = MUX(a, a, a)",
        "z = MUX(a, a)",
        "z = LUT 0x4 (a)",
        "z = LUT 2 (a)",
        &wide,
        "z = AND()",
        "z = DFF(a, a)",
    ];
    let texts = bodies.map(|body| format!("INPUT(a)\nOUTPUT(z)\n{body}"));
    insta::assert_snapshot!(complaints("f.bench", &texts));
}
