//! Truth tables, in CSV and in Logisim's text.

use super::sound;
use crate::common::{assert_same, complaints, design, read_design};

#[test]
fn bits() {
    let wanted = design("operator f(a, b) -> (y, z) { y = a | b; z = a & !b; }");
    for text in [
        "a,b,y,z\n0,0,0,0\n0,1,1,0\n1,0,1,1\n1,1,1,0\n",
        "Exercise 2\n\na;b;y;z;note\nT;T;T;F;both\nT;F;T;T\nF;T;T;F\nF;F;F;F\n",
        "a,b,y,z\n0,0,0,0\n0,1,1,0\n# a is set\n1,0,1,1\n1,1,1,0\n\u{1A}",
        "#,a,b,y,z\n0,0,0,0,0\n1,1,0,1,1\n2,0,1,1,0\n3,1,1,1,0\n",
        "a,b,,y,z\n0,0,,0,0\nX,1,,1,0\n1,0,,1,1\n1,1,,1,0\n",
        "\"a\",\"b\",\"|\",\"y\",\"z\"\n0,0,\"|\",0,0\n-,1,\"|\",1,0\n1,0,\"|\",1,1\n",
        "Inputs,,Outputs,\na,b,y,z\n-,1,1,0\nFALSE,FALSE,0.0,0\n1,0,1,1\n",
    ] {
        assert_same(&wanted, &sound("f.csv", text), text);
    }
    let named_state = "state,b,y\n0,0,0\n0,1,1\n1,0,1\n1,1,0\n";
    assert_same(
        &design("operator f(`state`, b) -> (y) { y = `state` ^ b; }"),
        &sound("f.csv", named_state),
        "",
    );
}

#[test]
fn words() {
    let wanted =
        design("operator f(on, n: bits[2]) -> (m: bits[2]) { m = if on then n + 1 else _; }");
    for (name, text) in [
        (
            "f.csv",
            "on,n[1..0],,|,m[1..0],\n0,-,-,|,-,-\n1,0,0,|,0,1\n1,0,1,|,1,0\n1,1,0,|,1,1\n1,1,1,|,0,0\n",
        ),
        ("f.csv", "on,n,,m\n0,X,,X\n1,00,,01\n1,01,,10\n1,10,,11\n1,11,,00\n"),
        ("f.csv", "on,n,,m\n0,X,,Φ\n1,0.0,,1.0\n1,1.0,,2.0\n1,2.0,,3.0\n1,3.0,,0.0\n"),
        ("f.csv", "on,n[1:0],,m\n0,X,,X\n1,0,,1\n1,1,,2\n1,2,,3\n1,3,,0\n"),
        (
            "f.txt",
            "# Truth table\n\non n[1..0] | m[1..0]\n~~~~~~~~~~\n0 -- | xx\n1 00 | 01 # one\n1 1 | 2\n1 10 | 3\n1 3 | 00\n",
        ),
    ] {
        assert_same(&wanted, &sound(name, text), text);
    }
}

#[test]
fn a_row_of_dashes_is_no_rule() {
    let text = "a n[1..0] | y z\n----------+----\n- -- | 1 -\n1 -- | - 0\n- -- | - -\n";
    let wanted = design("operator f(a, n: bits[2]) -> (y, z) { y = 1; z = if a then 0 else _; }");
    assert_same(&wanted, &sound("f.txt", text), text);
}

#[test]
fn what_has_no_row_is_unspecified() {
    let wanted = design("operator f(a, b) -> (z) { z = if a then b else _; }");
    assert_same(&wanted, &read_design("f.csv", "a,b,,z\n1,0,,0\n1,1,,1\n"), "");
}

#[test]
fn messages() {
    let csv = [
        "a,b,z\n0,0,0\n0,1,1\n1,1,1\n",
        "a,b,z\n0,0,0\n0,1,1\n1,1,1\n1,0,0\n",
        "a,b,,z\n0,0,,0\n0,1,,1\n0,1,,1\n1,1,,0\n",
        "a,b,,z\n0,X,,0\nX,1,,1\n",
        "a,,z\n0,,1\n1,,O\n",
        "a,,z\n0,,1\n1,,11\n",
        "a,,b,,z\n0,,0,,1\n",
        "a,a,,z\n0,0,,1\n",
        "n[99999..0],,z\n0,,1\n",
        "name,city\nAda,London\n",
    ];
    let text = ["a b | z\n0 0 | 1\n0 | 1\n", "n[2..0] | z\n8 | 1\n", "a | z\n0 | 1\n1 0\n"];
    insta::assert_snapshot!(complaints("t.csv", &csv) + &complaints("t.txt", &text));
}
