//! The worked examples on Boolean functions, with the corrected value where a source is wrong.
//! Inputs are x1, x2, ..., the first the highest, whatever the source calls them.

use aut::{Comparison, Completeness, Design, Format, FunctionFacts, Objective, PostClass};

use crate::common::{assert_holds, design};
use crate::converters::{CODES, CONVERTERS};
use crate::functions::{names, simplified, table_of, table_of_formula};

fn function(inputs: usize, formula: &str) -> Design {
    design(&format!("function f({}) = {formula};", names(inputs)))
}

/// `1-0 01-` as a formula.
fn cubes(text: &str) -> String {
    let product = |cube: &str| {
        let literals = cube
            .chars()
            .zip(1..)
            .filter(|it| it.0 != '-')
            .map(|(digit, input)| format!("{}x{input}", if digit == '0' { "!" } else { "" }));
        literals.collect::<Vec<_>>().join(" & ")
    };
    text.split(' ').map(product).collect::<Vec<_>>().join(" | ")
}

#[track_caller]
fn assert_same(inputs: usize, one: &str, other: &str) {
    assert_eq!(table_of_formula(inputs, one), table_of_formula(inputs, other), "{one}");
}

fn facts(inputs: usize, formula: &str) -> FunctionFacts {
    function(inputs, formula).minimize().unwrap().functions::<&str>(&[]).unwrap().remove(0)
}

fn literals(inputs: usize, formula: &str) -> usize {
    let result = simplified(&function(inputs, formula), |it| it.by_literals = true);
    assert!(result.is_exact());
    result.literals()
}

/// The function has this many primes, and just these minimal forms.
#[track_caller]
fn assert_minima(inputs: usize, formula: &str, primes: Option<usize>, expected: &[&str]) {
    let result = simplified(&function(inputs, formula), |it| it.by_literals = true);
    let sorted = |forms: Vec<String>| {
        let mut forms: Vec<Vec<String>> =
            forms.iter().map(|form| form.split(" | ").map(str::to_owned).collect()).collect();
        forms.iter_mut().for_each(|form| form.sort());
        forms.sort();
        forms
    };
    assert_eq!(
        sorted(result.all_forms().unwrap().remove(0).minimal),
        sorted(expected.iter().map(|it| cubes(it)).collect())
    );
    assert!(primes.is_none() || primes == result.primes(), "{:?}", result.primes());
}

/// Kobrinskii and Trakhtenbrot, chapter I.
mod propositional_logic {
    use super::*;

    #[test]
    fn tables_and_perfect_forms() {
        assert_eq!(
            [table_of_formula(2, "!x1 | x2"), table_of_formula(2, "!(x1 & x2)")],
            ["1101", "1110"]
        );
        assert_eq!(facts(5, "x1 & x4 | x2 & x3 | x1 & x5 & x3 | x2 & x5 & x4").models, "16");
        assert_same(6, "!((x1 | !x2) & (x3 | x4 | x5) & !x6)", &cubes("01---- --000- -----1"));
        assert_eq!(facts(3, "x1 ^ x2 ^ x3").perfect_dnf, Some(cubes("001 010 100 111")));
        let clauses = "(x1 | x2 | x3) & (x1 | x2 | !x3) & (x1 | !x2 | !x3) & (!x1 | x2 | x3) & (!x1 | !x2 | !x3)";
        assert_eq!(facts(3, "rows(2, 5, 6)").perfect_cnf.unwrap(), clauses);
        assert_eq!(facts(3, "!rows(5)").perfect_cnf.unwrap(), "!x1 | x2 | !x3");
    }

    #[test]
    fn completeness() {
        use PostClass::{KeepsOne, KeepsZero, Linear, Monotone};
        let common = |set: &[&str]| {
            Completeness::of(&set.iter().map(|it| function(2, it)).collect::<Vec<_>>())
                .unwrap()
                .common
        };
        let [not, and, or, xor, implies] = ["!x1", "x1 & x2", "x1 | x2", "x1 ^ x2", "x1 -> x2"];
        for set in [
            &[not, or][..],
            &[not, and],
            &["!(x1 & x2)"],
            &["!(x1 | x2)"],
            &[and, xor, "1"],
            &[or, xor, "1"],
            &[implies, and, "0"],
        ] {
            assert_eq!(common(set), []);
        }
        [&[and, xor][..], &[and, xor, "0"], &[or, xor, "0"]]
            .iter()
            .for_each(|set| assert_eq!(common(set), [KeepsZero]));
        assert_eq!(
            [common(&[and, "1"]), common(&[implies, and]), common(&[xor, "1"])],
            [&[KeepsOne, Monotone][..], &[KeepsOne], &[Linear]]
        );
        assert_eq!(facts(3, "x1 ^ !x2 ^ !x3").zhegalkin.unwrap(), "x1 ^ x2 ^ x3");
    }

    #[test]
    fn minimal_forms() {
        assert_same(4, &cubes("001- 111- 0-11 -111"), "rows(2, 3, 7, 14, 15)");
        assert_same(4, &cubes("001- 111- 0-11"), "rows(2, 3, 7, 14, 15)");
        assert_eq!(literals(4, "rows(2, 3, 7, 14, 15)"), 9);
        let cycle = "rows(0, 1, 2, 5, 6, 7)";
        assert_same(3, cycle, "(!x1 | x2 | x3) & (x1 | !x2 | !x3)");
        assert_minima(3, cycle, Some(6), &["00- 1-1 -10", "0-0 11- -01"]);
        let forms =
            simplified(&function(3, cycle), |_| {}).all_forms().unwrap().remove(0).irredundant;
        assert_eq!(
            forms.iter().map(|form| form.matches('x').count()).collect::<Vec<_>>(),
            [6, 6, 8, 8, 8]
        );
        assert_minima(3, "rows(0, 1, 5, 7)", Some(3), &["00- 1-1"]);
        assert_minima(3, "rows(1, 6, 7)", None, &["11- 001"]);
        assert_eq!(literals(5, "rows(2, 3, 11, 15, 18, 21, 28, 31)"), 22);
        assert_minima(3, "rows(2, 4, 6) | free(3, 7)", None, &["-1- 1-0"]);
        assert_minima(3, "rows(2, 4, 6, 3)", None, &["01- 1-0"]);
        assert_eq!([literals(3, "rows(2, 4, 6)"), literals(3, "rows(2, 4, 6, 7)")], [4, 6]);
    }

    const OUTER: &str = "!(x1 & x2) & x3 | !x4";

    #[test]
    fn essential_variables() {
        let facts = facts(4, OUTER);
        assert_eq!(facts.truth_table.unwrap(), "1011101110111010");
        let witnesses = facts.witnesses.iter().map(|it| {
            format!("{}{}:{}", if it.is_negated { "!" } else { "" }, it.input, it.others)
        });
        assert_eq!(
            witnesses.collect::<Vec<_>>().join(" "),
            "!x1:111 !x2:111 x3:001 x3:011 x3:101 !x4:000 !x4:010 !x4:100 !x4:110 !x4:111"
        );
    }

    #[test]
    fn expansion_through_an_outer_function() {
        let through = |outer: &str, parts: [&str; 4]| {
            table_of(&design(&format!(
                "function g({}) = {outer}; function f(x1, x2, y) = g({});",
                names(4),
                parts.join(", ")
            )))
        };
        assert_eq!(
            through(
                "x1 | x2 | x3 | x4",
                ["!x1 & !x2 & y", "!x1 & x2 & y", "x1 & !x2 & y", "x1 & x2 & y"]
            ),
            "01010101"
        );
        assert_eq!(
            through(
                "x1 & x2 & x3 & x4",
                ["x1 | x2 | y", "x1 | !x2 | y", "!x1 | x2 | y", "!x1 | !x2 | y"]
            ),
            "01010101"
        );
        assert_eq!(
            through(
                OUTER,
                [
                    "truth(\"10110011\")",
                    "truth(\"11100011\")",
                    "truth(\"11110111\")",
                    "truth(\"11111110\")"
                ]
            ),
            "01010101"
        );
    }
}

/// Barbasova and Gudilin, whose rows are in octal.
#[test]
fn maps_and_the_methods_of_quine_and_mccluskey() {
    let table = "rows(0o2, 0o4, 0o5, 0o7, 0o12, 0o15)";
    assert_eq!(facts(4, table).perfect_cnf.unwrap().matches('(').count(), 10);
    assert_minima(4, table, None, &["-010 -101 01-1 010-"]);
    assert_minima(2, "rows(1, 3)", None, &["-1"]);
    assert_minima(3, "rows(1, 3, 4, 5, 7)", None, &["--1 10-"]);
    assert_minima(
        5,
        "rows(0, 2, 4, 6, 0o12, 0o14, 0o22, 0o24, 0o26, 0o32, 0o34) | free(0o16, 0o20)",
        Some(5),
        &["-0--0 --010 --100"],
    );
    let on = "rows(3, 4, 5, 7, 0o11, 0o13, 0o14, 0o15)";
    assert_minima(4, &format!("{on} | free(2, 0o17)"), Some(5), &["--11 -10- 1--1"]);
    let wider = format!("{on} | free(2, 0o17, 0o20, 0o21, 0o30)");
    assert_minima(5, &wider, Some(7), &["0-10- 0--11 01--1"]);
    let (right, printed) = (function(5, &wider), function(5, &cubes("--10- ---11 -1--1")));
    assert!(matches!(right.compare(&printed).unwrap(), Comparison::Fails(_)));
    let wrong = table_of(&right)
        .chars()
        .zip(table_of(&printed).chars())
        .enumerate()
        .filter(|it| it.1 == ('0', '1'))
        .map(|it| it.0)
        .collect::<Vec<_>>();
    assert_eq!(wrong, [19, 20, 21, 23, 25, 27, 28, 29, 31]);
}

#[test]
fn parallel_code_converters() {
    let least = [
        29, 19, 30, 16, 22, 25, 6, 20, 7, 27, 22, 26, 18, 4, 18, 18, 16, 27, 21, 27, 27, 24, 24, 5,
        22, 21, 20,
    ];
    for ((from, to, ..), least) in CONVERTERS.into_iter().zip(least) {
        let words = |code: &str| CODES.iter().find(|it| it.0 == code).unwrap().1.chars();
        let lines: String =
            words(from).zip(words(to)).map(|(from, to)| format!("0x{from} => 0x{to}; ")).collect();
        let source =
            design(&format!("table f(x: bits[4]) -> (z: bits[4]) {{ {lines}else => _; }}"));
        assert_eq!(
            simplified(&source, |it| (it.separate, it.by_literals) = (true, true)).literals(),
            least,
            "{from} to {to}"
        );
    }
}

/// Bär, "Solving discrete programming problems by propositional algebra".
#[test]
fn inequalities() {
    let (first, second) = ("2*x1 + 3*x2 + 4*x3 >= 6", "5*x1*x2 + 2*x1*x3 - 6*x3 >= -4");
    assert_minima(3, first, None, &["1-1 -11"]);
    assert_minima(3, second, None, &["1-- --0"]);
    let best = function(3, &format!("{first} & {second}"))
        .optimize(&Objective::Minimize("14*x1 + 4*x2 + 8*x1*x3".to_owned()))
        .unwrap()
        .unwrap();
    assert_eq!(
        (
            best.value.as_str(),
            best.inputs.iter().map(|it| it.1.as_str()).collect::<String>().as_str()
        ),
        ("22", "101")
    );
    assert_same(5, &cubes("10--- 0--11 --1--"), "x1*(1 - x2) + (1 - x1)*x4*x5 + x3 >= 1");
    let weighted = "7*x1 + 3*x2 + 6*x3 + 5*x4 + 10*x5 >= 6";
    assert_eq!(
        simplified(&function(5, weighted), |it| it.cnf = true).formulas()[0].1,
        "(x1 | x2 | x3 | x5) & (x1 | x3 | x4 | x5)"
    );
    let quadratic = "4 + 3*x1*x3 + 2*x2 - 6*x2*x3 - 2*x1*x4 - 3*x1 >= 0";
    assert_same(4, quadratic, "!rows(0b1001, 0b1111)");
    let program = function(4, quadratic).emit_condition(Format::Lp, None).unwrap().text;
    assert!(
        program.contains("- x1 + x2 + x3 - x4 >= -1\n")
            && program.contains("- x1 - x2 - x3 - x4 >= -3\n"),
        "{program}"
    );
    let system = "14*x1 + 7*x2 + 3*x3 + x4 >= 8 & x1 + 8*x2 + 7*x3 + 10*x4 >= 15 & 8*x1 + 3*x2 + 4*x3 - 2*x4 >= 7";
    assert_minima(4, system, Some(4), &["11-1 1-11 -110"]);
    let cubic = "x1 + x1*x2 + x1*x3 - x1*x4 + x2*x3 - x2*x3*x4 >= 1";
    assert_same(4, cubic, "2*x1 + x2 + x3 - x4 >= 2");
    assert_eq!(
        [facts(5, weighted).models, facts(4, system).models, facts(4, cubic).models],
        ["29", "5", "8"]
    );
}

pub const GAVRILOV: &str = "x5 | x6 | x1 & x2 & (!x3 | !x4 | !x7 | !x8 | !x9 | x10 & x11)";

/// Gavrilov, "Decomposition of combinational automata".
#[test]
fn counting_and_dropping_variables() {
    assert_eq!(
        [facts(11, GAVRILOV).models, facts(11, &format!("!({GAVRILOV})")).models],
        ["1661", "387"]
    );
    let with_element = |formula: &str| {
        design(&format!(
            "function E(a, b, c, d, e, f) = !a | !b | !c | d & e & f; function f({}) = {formula};",
            names(11)
        ))
    };
    assert_holds(
        &function(11, GAVRILOV),
        &with_element("E(!x5, !x6, E(x1, x2, 1, x3, x4, x7), x1, x2, E(x8, x9, 1, x10, x11, 1))"),
        "three elements",
    );
    let partial = |formula: &str| format!("if x3 & x4 | !x8 & !x9 then _ else {formula}");
    let counts = |condition: &str| {
        [GAVRILOV.to_owned(), format!("!({GAVRILOV})")].map(|it| {
            facts(11, &partial(&format!("{condition} & ({it})"))).models.parse::<usize>().unwrap()
        })
    };
    assert_eq!(
        [counts("1"), counts("x1"), counts("x5")],
        [[936, 216], [8 * 63, 8 * 9], [8 * 72, 0]]
    );
    assert_eq!(facts(11, &partial(GAVRILOV)).sufficient.unwrap(), ["x1", "x2", "x5", "x6"]);
    assert_holds(
        &function(11, &partial(GAVRILOV)),
        &with_element("E(!x5, !x6, 1, x1, x2, 1)"),
        "one element",
    );

    let wanted = table_of_formula(4, &cubes("11-- 011- -000"));
    let wired = |inputs: &str| {
        table_of(&design(&format!(
            "function H({0}) = {1}; function f({0}) = H({inputs});",
            names(4),
            cubes("11-- 000- -110")
        )))
    };
    let wrong: Vec<usize> = (0..16)
        .filter(|&row| wired("x3, x2, x2, !x1").as_bytes()[row] != wanted.as_bytes()[row])
        .collect();
    assert_eq!((wrong, wired("x3, x2, x2 | x4, !x1")), (vec![0b0001, 0b1001], wanted));
}

/// Fritsnovich's case of three points, of which any two can share a term.
#[test]
fn a_cover_that_no_colouring_bounds() {
    assert_eq!(simplified(&function(3, "truth(\"-11-1--0\")"), |_| {}).terms(), 2);
}

/// Kolenička, "An algorithmic method for factoring the minimal form of a Boolean function".
#[test]
fn factoring_keeps_the_function() {
    let sum = cubes(
        "0101---10---- --1------1--- 1---101-----0 -101-10-----1 0101-----10-- 0---1010----- 0101101----10",
    );
    let factored = "let f = x2 & !x3 & x4; let g = x5 & !x6 & x7; out = f & !x1 & x8 & !x9 | x3 & x10 | g & x1 & !x13 | f & x6 & !x7 & x13 \
        | f & !x1 & x10 & !x11 | g & !x1 & !x8 | f & g & !x1 & x12 & !x13;";
    assert_eq!(sum.matches('x').count(), 39);
    let factored = design(&format!("operator f({}) -> (out) {{ {factored} }}", names(13)));
    assert_holds(&function(13, &sum), &factored, "the factored form");
}
