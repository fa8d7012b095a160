//! `simplify` and the analysis of functions, against truth tables and a search through all covers.

use std::collections::HashMap;

use aut::{Design, Effort, Format, Objective, PostClass, Simplified, SimplifyOptions};

use crate::common::{
    Tape, assert_holds, assert_implements, complaints, design, digit, folder_with,
    for_random_tapes, read_design, run, transcript_in,
};

pub fn names(inputs: usize) -> String {
    (1..=inputs).map(|it| format!("x{it}")).collect::<Vec<_>>().join(", ")
}

/// An operator with an output for each column of `0`, `1` and `-`.
pub fn of_tables(tables: &[String]) -> Design {
    let outputs: Vec<String> = (0..tables.len()).map(|it| format!("z{it}")).collect();
    let body: String = outputs
        .iter()
        .zip(tables)
        .map(|(name, table)| format!("{name} = truth(\"{table}\"); "))
        .collect();
    design(&format!(
        "operator f({}) -> ({}) {{ {body}}}",
        names(tables[0].len().ilog2() as usize),
        outputs.join(", ")
    ))
}

/// The first output in each row, by simulation. The inputs must be bits.
pub fn table_of(design: &Design) -> String {
    let inputs = design.inputs().len();
    let row = |row: usize| (0..inputs).rev().map(|bit| digit(row >> bit & 1 == 1)).collect();
    run(design, &(0..1 << inputs).map(row).collect::<Vec<_>>())
        .iter()
        .map(|it| it[0].replace('_', "-"))
        .collect()
}

pub fn table_of_formula(inputs: usize, formula: &str) -> String {
    table_of(&design(&format!("function f({}) = {formula};", names(inputs))))
}

pub fn simplified(design: &Design, change: impl FnOnce(&mut SimplifyOptions)) -> Simplified {
    let mut options = SimplifyOptions::default();
    change(&mut options);
    design.simplify(&options).unwrap()
}

fn random_table(tape: &mut Tape, inputs: usize) -> String {
    let values: &[char] = tape.pick(&[
        &['0', '1'][..],
        &['0', '1', '1'],
        &['0', '1', '-'],
        &['0', '1', '1', '1', '-', '-'],
    ]);
    (0..1 << inputs).map(|_| tape.pick(values)).collect()
}

/// The least (terms, literals), or (literals, terms), over all sets of products.
fn least_by_search(tables: &[String], wanted: u8, by_literals: bool) -> (usize, usize) {
    let rows = tables[0].len();
    let points = |mask: usize, value: usize| {
        let inside = || (0..rows).filter(move |row| row & mask == value);
        let usable = tables
            .iter()
            .enumerate()
            .filter(|it| inside().all(|row| [wanted, b'-'].contains(&it.1.as_bytes()[row])));
        usable
            .flat_map(|(output, _)| inside().map(move |row| 1u64 << (output * rows + row)))
            .sum::<u64>()
    };
    let products = (0..rows).flat_map(|mask| {
        (0..rows).filter(move |value| value & !mask == 0).map(move |value| (mask, value))
    });
    let products: Vec<(u64, usize)> =
        products.map(|(mask, value)| (points(mask, value), mask.count_ones() as usize)).collect();
    fn least(
        open: u64,
        products: &[(u64, usize)],
        by_literals: bool,
        known: &mut HashMap<u64, (usize, usize)>,
    ) -> (usize, usize) {
        if let Some(&known) = known.get(&open) {
            return known;
        }
        let choices = products.iter().filter(|it| it.0 >> open.trailing_zeros() & 1 == 1).map(
            |&(points, literals)| {
                let rest = least(open & !points, products, by_literals, known);
                if by_literals {
                    (rest.0 + literals, rest.1 + 1)
                } else {
                    (rest.0 + 1, rest.1 + literals)
                }
            },
        );
        let best = choices.min().unwrap();
        *known.entry(open).or_insert(best)
    }
    let open =
        tables.concat().bytes().enumerate().filter(|it| it.1 == wanted).map(|it| 1 << it.0).sum();
    least(open, &products, by_literals, &mut HashMap::from([(0, (0, 0))]))
}

#[test]
fn the_shortest_form_is_that_of_a_full_search() {
    for_random_tapes(400, 200, |tape| {
        let (inputs, outputs) =
            tape.pick(&[(0, 1), (1, 2), (3, 1), (3, 3), (4, 1), (4, 2), (5, 1)]);
        let tables: Vec<String> = (0..outputs).map(|_| random_table(tape, inputs)).collect();
        let (source, cnf, by_literals) = (of_tables(&tables), tape.flip(), tape.flip());
        let result = simplified(&source, |it| (it.cnf, it.by_literals) = (cnf, by_literals));
        let size = if by_literals {
            (result.literals(), result.terms())
        } else {
            (result.terms(), result.literals())
        };
        assert_eq!(
            size,
            least_by_search(&tables, if cnf { b'0' } else { b'1' }, by_literals),
            "{tables:?}"
        );
        assert!(result.is_tie_exact());
        for ((_, formula), table) in result.formulas().iter().zip(&tables) {
            assert!(
                table_of_formula(inputs, formula)
                    .chars()
                    .zip(table.chars())
                    .all(|it| it.0 == it.1 || it.1 == '-')
            );
        }
    });
}

#[test]
fn one_output_of_eight_inputs_is_always_exact() {
    for_random_tapes(24, 300, |tape| {
        let by_count: Vec<char> = (0..9).map(|_| tape.pick(&['0', '1', '1', '-'])).collect();
        let table = if tape.flip() {
            random_table(tape, 8)
        } else {
            (0..256u32).map(|row| by_count[row.count_ones() as usize]).collect()
        };
        assert!(simplified(&of_tables(&[table]), |it| it.effort = Effort::Low).is_tie_exact());
    });
}

#[test]
fn every_type_of_pla_is_read_and_written() {
    for_random_tapes(150, 600, |tape| {
        let (inputs, kind) = (1 + tape.below(6), tape.pick(&["f", "r", "fd", "fr", "dr", "fdr"]));
        let (mut text, mut listed) =
            (format!(".i {inputs}\n.o 2\n.type {kind}\n"), vec![Vec::new(); 1 << inputs]);
        for _ in 0..tape.below(14) {
            let (cube, value): (Vec<char>, _) = (
                (0..inputs).map(|_| tape.pick(&['0', '1', '-'])).collect(),
                tape.pick(&['1', '0', '-', '~']),
            );
            let holds = |row: &usize| {
                cube.iter()
                    .rev()
                    .enumerate()
                    .all(|(bit, &it)| it == '-' || (it == '1') == (row >> bit & 1 == 1))
            };
            if (0..1 << inputs).filter(holds).all(|row| {
                [('0', '1'), ('1', '0')]
                    .iter()
                    .all(|(own, other)| value != *own || !listed[row].contains(other))
            }) {
                (0..1 << inputs).filter(holds).for_each(|row| listed[row].push(value));
                text += &format!(
                    "{} {value}{}\n",
                    String::from_iter(&cube),
                    tape.pick(&['1', '~', '-'])
                );
            }
        }
        let value = |listed: &Vec<char>| {
            let parts = [('d', '-'), ('f', '1'), ('r', '0')].into_iter();
            let rest = if !kind.contains('r') {
                '0'
            } else if !kind.contains('f') {
                '1'
            } else {
                '-'
            };
            parts
                .filter(|it| kind.contains(it.0))
                .map(|it| it.1)
                .find(|it| listed.contains(it))
                .unwrap_or(rest)
        };
        let source = read_design("f.pla", &text);
        assert_eq!(table_of(&source), listed.iter().map(value).collect::<String>(), "{text}");
        let result = simplified(&source, |it| {
            (it.cnf, it.effort) = (tape.flip(), tape.pick(&[Effort::Low, Effort::Default]))
        });
        for format in [
            Format::Pla,
            Format::PlaF,
            Format::PlaR,
            Format::PlaFd,
            Format::PlaFr,
            Format::PlaDr,
            Format::PlaFdr,
        ] {
            let written = result.emit(format).unwrap().text;
            assert_holds(&source, &read_design("f.pla", &written), &written);
        }
        assert_implements(&source, &result.emit(Format::Aut).unwrap().text);
    });
}

#[test]
fn wide_functions_stay_cubes() {
    let row = |term: usize| {
        (0..130).map(|input| if input % 65 == term { '1' } else { '-' }).collect::<String>()
            + " 1\n"
    };
    let source =
        read_design("wide.pla", &format!(".i 130\n.o 1\n{}", (0..65).map(row).collect::<String>()));
    let result = simplified(&source, |_| {});
    assert_eq!((result.terms(), result.literals(), result.is_exact()), (65, 130, true));
    let models = (1u128..=65).fold(num_bigint::BigUint::from(1u8), |product, _| product * 3u8);
    let facts = source.minimize().unwrap().functions::<&str>(&[]).unwrap();
    assert_eq!(facts[0].models, ((num_bigint::BigUint::from(1u8) << 130u32) - models).to_string());
}

#[test]
fn the_facts_follow_their_definitions() {
    for_random_tapes(200, 100, |tape| {
        let inputs = 1 + tape.below(4);
        let table = random_table(tape, inputs);
        let (source, rows, last) =
            (of_tables(std::slice::from_ref(&table)), table.as_bytes(), table.len() - 1);
        let facts =
            source.minimize().unwrap().functions(&[format!("x{inputs}")]).unwrap().remove(0);
        assert_eq!(
            (facts.truth_table.as_ref(), facts.models.parse()),
            (Some(&table), Ok(table.matches('1').count()))
        );
        for form in [
            &facts.perfect_dnf,
            &facts.perfect_cnf,
            &facts.disjoint_dnf,
            &facts.shannon,
            &facts.zhegalkin,
        ]
        .into_iter()
        .flatten()
        {
            assert!(
                table_of_formula(inputs, form)
                    .chars()
                    .zip(table.chars())
                    .all(|it| it.0 == it.1 || it.1 == '-'),
                "{form}"
            );
        }
        let disjoint = facts.disjoint_dnf.unwrap();
        assert_eq!(
            table_of_formula(inputs, &disjoint.replace('|', "^")),
            table_of_formula(inputs, &disjoint)
        );
        let pairs = || (0..=last).flat_map(|one| (0..=last).map(move |other| (one, other)));
        let differences: Vec<usize> = pairs()
            .filter(|it| (rows[it.0], rows[it.1]) == (b'0', b'1'))
            .map(|it| it.0 ^ it.1)
            .collect();
        let mask = |names: &[String]| {
            names
                .iter()
                .map(|name| 1 << (inputs - name[1..].parse::<usize>().unwrap()))
                .sum::<usize>()
        };
        assert_eq!(
            mask(&facts.essential),
            differences.iter().filter(|it| it.is_power_of_two()).fold(0, |all, it| all | it)
        );
        let suffices = |mask: &usize| differences.iter().all(|it| it & mask != 0);
        let sufficient = facts.sufficient.unwrap();
        assert!(suffices(&mask(&sufficient)));
        assert_eq!(
            (0..=last).filter(suffices).map(usize::count_ones).min(),
            Some(sufficient.len() as u32)
        );
        let holds = [
            rows[0] == b'0',
            rows[last] == b'1',
            (0..=last).all(|row| rows[row] != rows[last - row]),
            pairs().all(|(one, other)| rows[one & other] <= rows[one]),
            pairs().all(|(one, other)| rows[one] ^ rows[other] == rows[one ^ other] ^ rows[0]),
        ];
        let classes = PostClass::ALL.into_iter().zip(holds).filter(|it| it.1).map(|it| it.0);
        assert_eq!(facts.classes, (!table.contains('-')).then(|| classes.collect()));
    });
}

#[test]
fn optima_and_clauses_agree_with_the_truth_table() {
    for_random_tapes(120, 200, |tape| {
        let table = random_table(tape, 5);
        let terms: Vec<(i32, usize, usize)> = (0..tape.below(7))
            .map(|_| (tape.below(19) as i32 - 9, tape.below(5), tape.below(5)))
            .collect();
        let sum: String = terms
            .iter()
            .map(|(weight, one, other)| format!(" + {weight} * x{} * !x{}", one + 1, other + 1))
            .collect();
        let value = |row: usize| {
            3 + terms
                .iter()
                .filter(|it| row >> (4 - it.1) & 1 == 1 && row >> (4 - it.2) & 1 == 0)
                .map(|it| it.0)
                .sum::<i32>()
        };
        let (source, on) =
            (of_tables(std::slice::from_ref(&table)), || table.match_indices('1').map(|it| it.0));
        for (objective, best) in [
            (Objective::Minimize(format!("3{sum}")), on().map(value).min()),
            (Objective::Maximize(format!("3{sum}")), on().map(value).max()),
        ] {
            let found = source.optimize(&objective).unwrap().map(|it| {
                let row = usize::from_str_radix(
                    &it.inputs.iter().map(|it| it.1.as_str()).collect::<String>(),
                    2,
                )
                .unwrap();
                assert_eq!((table.as_bytes()[row], value(row).to_string()), (b'1', it.value));
                value(row)
            });
            assert_eq!(found, best);
        }
        let dimacs = source.emit_condition(Format::Dimacs, None).unwrap().text;
        let is_model = |row: &usize| {
            let holds = |literal: i32| {
                literal != 0 && (row >> (5 - literal.abs()) & 1 == 1) == (literal > 0)
            };
            dimacs
                .lines()
                .skip(6)
                .all(|clause| clause.split(' ').any(|it| holds(it.parse().unwrap())))
        };
        assert!((0..32).filter(is_model).eq(on()), "{dimacs}");
    });
}

#[test]
fn faults_of_a_pla_are_named() {
    insta::assert_snapshot!(complaints(
        "f.pla",
        &[
            "",
            ".i 2\n.o 1\n0 1\n11 1\n",
            ".i 2\n.o 1\n11 1\n1\n",
            ".i 2\n.o 1\n1a 1\n",
            ".i 2\n.o 1\n.p 3\n11 1\n",
            ".i 2\n.o 1\n.ilb a\n11 1\n",
            ".i 2\n.o 1\n.ilb a a\n11 1\n",
            ".i 2\n.o 1\n.type fr\n1- 1\n-1 0\n",
            ".i 2\n.o 1\n11 1\n.e\n00 1\n",
            ".i 2\n.o 1\n.phase 0\n",
            ".i 4000000000\n",
            ".i 2\n.o 1\n.type esop\n",
        ]
    ));
}

#[test]
fn reports() {
    let folder = folder_with(&[
        ("f.aut", "function f(a, b, c, d) = rows(0, 2, 5, 7, 8, 10, 13) | free(15, 1);"),
        ("cycle.aut", "function cycle(a, b, c) = rows(0, 1, 2, 5, 6, 7);"),
        ("adder.aut", "table adder(a, b) -> (sum, carry) { 0 0 => 0 0; 1 1 => 0 1; else => 1 0; }"),
        (
            "pick.aut",
            "function pick(a, b, w: bits[2]) = 2*a + 3*b + 4*w[1] >= 6;\noperator late(x) -> (z) { z = delay(x); }",
        ),
        ("odd.pla", "a title\n.i 3\n.o 2\n.ilb 1 a<0> t\n.ob t b\n1-0 | 12 # a remark\n01\n1 ~1\n"),
    ]);
    insta::assert_snapshot!(transcript_in(
        folder.path(),
        &[
            "simplify f.aut --explain",
            "simplify f.aut --cnf --emit karnaugh",
            "simplify f.aut --emit svg",
            "simplify cycle.aut --all",
            "simplify adder.aut --json",
            "simplify adder.aut --emit pla",
            "simplify adder.aut --cnf --emit verilog",
            "simplify odd.pla",
            "simplify odd.pla --emit pla-fdr",
            "simplify pick.aut",
            "analyze f.aut --explain",
            "analyze adder.aut --json",
            "analyze adder.aut --complete",
            "analyze adder.aut --complete adder,1",
            "analyze pick.aut --top pick --minimize 5*a+b+a*w[1]",
            "analyze pick.aut --top pick --maximize 2-a*b --emit lp",
            "analyze pick.aut --top pick --emit dimacs",
            "analyze pick.aut --top pick --minimize a+c",
            "analyze adder.aut --emit lp",
        ]
    ));
}
