//! Undetermined coefficients, expansions through an outer function, Lupanov's table and Hanko's triples.

use aut::{BuildOptions, Design, Format, Method};

use crate::common::{
    Tape, assert_holds, assert_implements, design, folder_with, for_random_tapes, net,
    transcript_in,
};

const TABLE_2: &str = "01111101011001110110101001011101";
/// His t is r here.
const HANKO_2: &str = "function f(x, y, z, u, v, w, r) = \
    !z & r | x & y & !w | x & y & !z & u | x & y & !z & v | !x & u & !v & r | u & !v & !w & r;";

fn head(name: &str, inputs: usize) -> String {
    format!(
        "function {name}({})",
        Vec::from_iter((1..=inputs).map(|it| format!("x{it}"))).join(", ")
    )
}

/// A function of x1, x2 and so on, from its truth table.
fn source(name: &str, table: &str) -> String {
    let inputs = table.len().ilog2() as usize;
    let product = |(row, _): (usize, &str)| {
        let literal = |it: usize| format!("{}x{it}", ["!", ""][row >> (inputs - it) & 1]);
        format!(" | {}", Vec::from_iter((1..=inputs).map(literal)).join(" & "))
    };
    format!(
        "{} = 0{};\n",
        head(name, inputs),
        String::from_iter(table.match_indices('1').map(product))
    )
}

fn function(table: &str) -> Design {
    design(&source("f", table))
}

fn random_table(tape: &mut Tape, inputs: usize) -> String {
    (0..1 << inputs).map(|_| tape.pick(&['0', '1'])).collect()
}

#[test]
fn the_coefficients_of_table_i_9() {
    let form = function("01000011").undetermined_coefficients().unwrap().remove(0);
    assert_eq!((&*form.formula, form.is_minimal), ("x1 & x2 | !x1 & !x2 & x3", true));
}

#[test]
fn coefficients_give_the_function_and_are_minimal_only_when_they_say_so() {
    for_random_tapes(40, 40, |tape| {
        let inputs = 1 + tape.below(5);
        let own = function(&random_table(tape, inputs));
        let form = own.undetermined_coefficients().unwrap().remove(0);
        assert_implements(&own, &format!("{} = {};", head("f", inputs), form.formula));
        assert_eq!(form.literals, form.formula.matches('x').count());
        assert!(form.literals >= form.shortest);
        assert_eq!(form.is_minimal, form.literals == form.shortest);
    });
}

/// The book's tables I.16 and I.17 are wrong: the first gives the negation.
#[test]
fn the_three_expansions_of_the_book() {
    let constants = |outer: &str| {
        let found = function("01000011").expand_through(&["x1", "x2"], &function(outer));
        found.unwrap().remove(0).constants
    };
    assert_eq!(constants("0111111111111111"), ["0000"; 4]);
    assert_eq!(constants("0000000000000001"), ["0111", "1011", "1101", "1110"]);
    // Each row is among the witnesses of table I.14.
    assert_eq!(constants("1011101110111010"), ["1111", "1111", "0001", "0001"]);
}

#[test]
fn an_expansion_through_any_outer_function_is_the_function() {
    for_random_tapes(40, 80, |tape| {
        let (inputs, arguments) = (3 + tape.below(2), 2 + tape.below(4));
        let (own, table) = (function(&random_table(tape, inputs)), random_table(tape, arguments));
        let over = &["x3", "x1", "x2"][..1 + tape.below(3)];
        let matters = |bit: usize| {
            (0..table.len()).any(|row| table.as_bytes()[row] != table.as_bytes()[row ^ 1 << bit])
        };
        let outer = source("outer", &table);
        let found = own.expand_through(over, &design(&outer));
        assert_eq!(found.is_ok(), (0..arguments).all(matters));
        for expansion in found.unwrap_or_default() {
            assert_implements(
                &own,
                &format!("{outer}{} = {};", head("f", inputs), expansion.formula),
            );
        }
    });
}

#[test]
fn lupanovs_table_2_has_its_groups_and_its_circuits() {
    let own = function(TABLE_2);
    let strips = own.strip_tables(2, 2).unwrap().remove(0).strips;
    assert_eq!(
        format!("{strips:?}"),
        r#"[[("01", [0, 2, 3, 4, 6]), ("11", [1, 7]), ("10", [5])], [("11", [0, 3]), ("01", [1, 6, 7]), ("10", [2, 4, 5])]]"#
    );
    let contacts = |method| own.build_contacts_in_strips(method, 2, 2).unwrap().contacts();
    assert_eq!([Method::Lupanov, Method::LupanovCascade].map(contacts), [42, 28]);
}

#[test]
fn any_strips_hold_the_table_and_build_the_function() {
    for_random_tapes(24, 40, |tape| {
        let inputs = 2 + tape.below(4);
        let k = 1 + tape.below(inputs - 1);
        let (s, table) = (1 + tape.below(1 << k), random_table(tape, inputs));
        let (own, mut cells) = (function(&table), vec![String::new(); 1 << (inputs - k)]);
        for (pattern, columns) in own.strip_tables(k, s).unwrap().remove(0).strips.concat() {
            columns.iter().for_each(|&column| cells[column] += &pattern);
        }
        assert_eq!(cells.concat(), table);
        let method = tape.pick(&[
            Method::Lupanov,
            Method::LupanovCascade,
            Method::EvenLoad,
            Method::SeriesParallel,
        ]);
        let circuit = own.build_contacts_in_strips(method, k, s).unwrap();
        assert_implements(&own, &circuit.emit(Format::Aut).unwrap().text);
        let mut options = BuildOptions::default();
        (options.method, options.strips) = (Method::Lupanov, Some((k, s)));
        let network = own.build_with(&options).unwrap();
        assert_eq!(network.notes()[0], format!("k = {k}, u = 0, s = {s}"));
        assert_holds(&own, &net(&network), &table);
    });
}

#[test]
fn the_triples_of_hankos_example_2() {
    let circuit = design(HANKO_2).build_contacts(Method::Hanko).unwrap();
    let count = |case| circuit.triples().iter().filter(|it| it.case == case).count();
    assert_eq!([Some('A'), Some('1'), Some('2'), None].map(count), [7, 6, 1, 6]);
    let text = |triple: &aut::Triple| {
        let mut sets = Vec::from_iter(triple.repeat.iter().map(|it| it.concat()));
        sets.sort();
        sets.join("|")
    };
    let mut failing =
        Vec::from_iter(circuit.triples().iter().filter(|it| it.case.is_none()).map(text));
    failing.sort();
    assert_eq!(failing, ["!w|r", "!zr|!zu|ur", "!z|xy", "!z|xy", "u!w|xy!w|xyu", "u|xy"]);
}

/// A formula that reads each input once is itself a circuit without repeats.
#[test]
fn every_triple_of_a_read_once_formula_passes() {
    fn formula(tape: &mut Tape, first: usize, count: usize) -> String {
        if count == 1 {
            return format!("{}x{first}", tape.pick(&["", "!"]));
        }
        let (left, sign) = (1 + tape.below(count - 1), tape.pick(&["&", "|"]));
        format!(
            "({} {sign} {})",
            formula(tape, first, left),
            formula(tape, first + left, count - left)
        )
    }
    for_random_tapes(40, 30, |tape| {
        let own = design(&format!("{} = {};", head("f", 6), formula(tape, 1, 6)));
        let terms = own.simplify(&Default::default()).unwrap().terms();
        let circuit = own.build_contacts(Method::Hanko).unwrap();
        assert_eq!(circuit.triples().len(), terms * (terms - 1) * terms.saturating_sub(2) / 6);
        assert!(circuit.triples().iter().all(|it| it.case.is_some()));
    });
}

#[test]
fn the_working_and_the_refusals() {
    let book = "function outer(v1, v2, v3, v4) = !(v1 & v2) & v3 | !v4;\n\
        function idle(a, b) = a;\n"
        .to_owned()
        + &source("f", "01000011");
    let table = source("f", TABLE_2);
    let late = "operator late(a, b) -> (z) { z = a & b(t - 1); }";
    let folder = folder_with(&[
        ("late.aut", late),
        ("f.aut", &book),
        ("table.aut", &table),
        ("hanko.aut", HANKO_2),
    ]);
    insta::assert_snapshot!(transcript_in(
        folder.path(),
        &[
            "simplify f.aut --coefficients --explain",
            "simplify f.aut --coefficients --json",
            "simplify late.aut --coefficients",
            "analyze f.aut --expand x1,x2 --through outer --explain",
            "analyze f.aut --expand x1 --through outer --explain",
            "analyze f.aut --expand x1,x2 --through nand --json",
            "analyze f.aut --expand x1 --through idle",
            "analyze f.aut --expand x1 --through not",
            "analyze f.aut --expand x1,x1 --through or",
            "build table.aut --strips 2,3 --explain -o table.v",
            "build f.aut --basis contacts --strips 1,2 --json",
            "build f.aut --method lupanov --strips 3,1",
            "build f.aut --method lupanov --strips 1,3",
            "build f.aut --method cascade --strips 1,1",
            "build f.aut --method lupanov --strips 1,1 --basis tubes",
            "build late.aut --method lupanov --strips 1,1",
            "build hanko.aut --method hanko --explain -o out.aut",
            "build f.aut --method hanko --top outer --json",
        ]
    ));
}
