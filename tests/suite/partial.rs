//! Partial machines, against a search through all smaller machines.

use aut::{Machine, Uniqueness};

use crate::common::{Tape, assert_holds, design, digit, for_random_tapes};
use crate::converters::{self, CONVERTERS};
use crate::emitted::read_back;

/// For each state and input bit, the next state and the output where they are specified.
type Partial = Vec<Row>;
type Row = [(Option<usize>, Option<bool>); 2];
type Total = Vec<[(usize, bool); 2]>;

fn all_machines(states: usize) -> impl Iterator<Item = Total> {
    let entries = 2 * states;
    (0..entries.pow(entries as u32)).map(move |mut number| {
        let mut entry = || {
            let digit = number % entries;
            number /= entries;
            (digit / 2, digit % 2 == 1)
        };
        (0..states).map(|_| [entry(), entry()]).collect()
    })
}

fn satisfies(machine: &Total, wanted: &Partial) -> bool {
    let (mut pending, mut seen) = (vec![(0, 0)], vec![0u8; wanted.len()]);
    while let Some((ours, theirs)) = pending.pop() {
        for ((next, output), (wanted_next, wanted_output)) in
            machine[ours].into_iter().zip(wanted[theirs])
        {
            if wanted_output == Some(!output) {
                return false;
            } else if let Some(state) = wanted_next.filter(|&it| seen[it] >> next & 1 == 0) {
                seen[state] |= 1 << next;
                pending.push((next, state));
            }
        }
    }
    true
}

/// The machines of the fewest states that satisfy a table, or none if that is more than 3.
fn least_machines(wanted: &Partial) -> Vec<Total> {
    let of_size =
        |states| all_machines(states).filter(|it| satisfies(it, wanted)).collect::<Vec<_>>();
    (1..=3).map(of_size).find(|it| !it.is_empty()).unwrap_or_default()
}

#[track_caller]
fn assert_least(machine: &Machine, least: &[Total], text: &str) {
    assert!(machine.is_exact(), "{text}");
    assert_eq!(machine.states().min(4), least.first().map_or(4, Vec::len), "{text}");
}

fn random_partial(tape: &mut Tape) -> Partial {
    let states = 2 + tape.below(7);
    let mut entry = || {
        (
            (tape.below(6) > 0).then(|| tape.below(states)),
            tape.pick(&[None, Some(false), Some(true)]),
        )
    };
    (0..states).map(|_| [entry(), entry()]).collect()
}

#[test]
fn tables_reach_the_minimum_and_survive_every_form() {
    for_random_tapes(200, 100, |tape| {
        let table = random_partial(tape);
        let state = |(number, row): (usize, &Row)| {
            let [low, high] = row.map(|(next, output)| {
                format!(
                    "{} / {}",
                    next.map_or("_".into(), |it| format!("s{it}")),
                    output.map_or("_".into(), digit)
                )
            });
            format!("state s{number} {{ !x => {low}; x => {high}; }}\n")
        };
        let text = format!(
            "machine f(x) -> (z) {{\n{}}}",
            table.iter().enumerate().map(state).collect::<String>()
        );
        let source = design(&text);
        let machine = source.minimize().unwrap();
        assert_least(&machine, &least_machines(&table), &text);
        for format in crate::emitted::readable_formats() {
            let written = machine.emit(format).unwrap().text;
            assert_holds(&source, &read_back("f", format, &written), &written);
        }
    });
}

#[test]
fn runs_determine_the_machine_or_an_open_input_is_shown() {
    let verdicts = std::cell::Cell::new([0, 0]);
    for_random_tapes(150, 200, |tape| {
        let states = 1 + tape.below(3);
        let hidden: Total =
            (0..states).map(|_| [(); 2].map(|()| (tape.below(states), tape.flip()))).collect();
        let (mut tree, mut text): (Partial, _) =
            (vec![[(None, None); 2]], "examples f(x) -> (z) {\n".to_owned());
        for _ in 0..1 + tape.below(6) {
            let (mut state, mut node, mut inputs, mut outputs) =
                (0, 0, String::new(), String::new());
            for _ in 0..1 + tape.below(8) {
                let (letter, output);
                letter = tape.below(2);
                (state, output) = hidden[state][letter];
                let next = tree[node][letter].0.unwrap_or(tree.len());
                tree.resize(tree.len().max(next + 1), [(None, None); 2]);
                tree[node][letter] = (Some(next), Some(output));
                node = next;
                inputs += &format!(" {letter}");
                outputs += &format!(" {}", digit(output));
            }
            text += &format!("trace {{ x ={inputs}; z ={outputs}; }}\n");
        }
        text += "}";
        let (machine, least) = (design(&text).minimize().unwrap(), least_machines(&tree));
        assert_least(&machine, &least, &text);
        let first: Partial = least[0]
            .iter()
            .map(|row| row.map(|(next, output)| (Some(next), Some(output))))
            .collect();
        let is_unique = least.iter().all(|it| satisfies(it, &first));
        match machine.uniqueness().unwrap() {
            Uniqueness::Unique => assert!(is_unique, "{text}"),
            Uniqueness::Ambiguous(run) => {
                let last_output = |machine: &Total| {
                    run.inputs[0]
                        .1
                        .iter()
                        .fold((0, false), |(state, _), letter| {
                            machine[state][usize::from(letter == "1")]
                        })
                        .1
                };
                assert!(
                    least.iter().any(|it| last_output(it) != last_output(&least[0])),
                    "{text}\n{run}"
                );
            }
            other => panic!("{other:?}\n{text}"),
        }
        let mut counts = verdicts.get();
        counts[usize::from(is_unique)] += 1;
        verdicts.set(counts);
    });
    assert!(verdicts.get().iter().all(|&count| count > 10));
}

#[test]
fn code_converters() {
    for (from, to, delay, least) in CONVERTERS {
        let source = design(&converters::source(from, to, delay));
        let machine = source.minimize().unwrap();
        assert_eq!((machine.states(), machine.is_exact()), (least, true), "{from} to {to}");
        assert_holds(&source, &design(&machine.emit(aut::Format::Aut).unwrap().text), from);
    }
}

/// Its least cover needs the SAT solver, which here has no budget.
#[test]
fn past_the_budget_the_result_is_right_but_not_called_minimal() {
    let mut options = aut::Options::default();
    options.limits.conflicts = 0;
    let text = converters::source("6311", "5421", 3);
    let machine = aut::Program::parse(&text, &options).unwrap().top().unwrap().minimize().unwrap();
    assert!(!machine.is_exact() && machine.lower_bound() < 25 && machine.states() >= 25);
    assert_holds(&design(&text), &design(&machine.emit(aut::Format::Aut).unwrap().text), "");
}
