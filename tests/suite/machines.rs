//! Minimization, against Moore's algorithm on explicit tables.

use std::collections::HashMap;

use aut::Format;

use crate::common::{Tape, assert_implements, design, for_random_tapes};

/// For each state and letter, the next state and the output.
pub type Table = Vec<Vec<(usize, usize)>>;

pub fn least_states(table: &Table) -> usize {
    let mut reached = vec![0];
    let mut is_reached: Vec<bool> = (0..table.len()).map(|state| state == 0).collect();
    for place in 0..table.len() {
        for &(next, _) in reached.get(place).map_or(&[][..], |&state| &table[state]) {
            reached.extend((!std::mem::replace(&mut is_reached[next], true)).then_some(next));
        }
    }
    let (mut class, mut classes) = (vec![0; table.len()], 1);
    loop {
        let mut numbers = HashMap::new();
        let old = class.clone();
        for &state in &reached {
            let signature: Vec<_> =
                table[state].iter().map(|&(next, output)| (old[next], output)).collect();
            let fresh = numbers.len();
            class[state] = *numbers.entry((old[state], signature)).or_insert(fresh);
        }
        if numbers.len() == std::mem::replace(&mut classes, numbers.len()) {
            return classes;
        }
    }
}

pub fn source(table: &Table) -> String {
    let state = |(number, row): (usize, &Vec<(usize, usize)>)| {
        let arcs: String = row
            .iter()
            .enumerate()
            .map(|(letter, (next, output))| format!(" x == {letter} => s{next} / {output};"))
            .collect();
        format!("    state s{number} {{{arcs} }}\n")
    };
    format!(
        "machine f(x: bits[2]) -> (z: bits[2]) {{\n{}}}\n",
        table.iter().enumerate().map(state).collect::<String>()
    )
}

/// Copies of a small machine, most of them deep: few outputs differ, and only one letter leads on.
pub fn random_table(tape: &mut Tape, most_states: usize) -> Table {
    let (states, copies) = (1 + tape.below(most_states), 1 + tape.below(3));
    let onward = tape.below(5);
    let mut entry = |state: usize, letter: usize| {
        let next = match onward {
            _ if letter == onward => (state + 1) % states,
            4 => tape.below(states),
            _ => tape.pick(&[state, state, state, state, state, state, state, 0]),
        };
        (next, if tape.below(2 * states) == 1 { 1 + tape.below(3) } else { 0 })
    };
    let core: Table =
        (0..states).map(|state| (0..4).map(|letter| entry(state, letter)).collect()).collect();
    let mut copy = |state: usize| {
        core[state % states]
            .iter()
            .map(|&(next, output)| (next + states * tape.below(copies), output))
            .collect()
    };
    (0..states * copies).map(&mut copy).collect()
}

#[test]
fn tables() {
    for_random_tapes(150, 3000, |tape| {
        let table = random_table(tape, 120);
        let source = design(&source(&table));
        let machine = source.minimize().unwrap();
        assert_eq!((machine.states(), machine.is_exact()), (least_states(&table), true));
        assert_implements(&source, &machine.emit(Format::Aut).unwrap().text);
    });
}

/// Several small machines under one output, so that parts are reduced before the whole.
#[test]
fn products() {
    for_random_tapes(40, 3000, |tape| {
        let parts: Vec<Table> = (0..4).map(|_| random_table(tape, 7)).collect();
        let sign = tape.pick(&["&", "|", "^"]);
        let declarations: String = parts
            .iter()
            .zip(0..)
            .map(|(part, index)| source(part).replace("machine f", &format!("machine m{index}")))
            .collect();
        let text = format!(
            "{declarations} operator f(x: bits[2]) -> (z) {{
                z = (m0(x) == 0) {sign} (m1(x + 1) == 0) {sign} (m2(x + 2) == 0) {sign} (m3(x(t - 1)) == 0);
            }}"
        );
        let (mut states, mut numbers) = (vec![[0; 5]], HashMap::from([([0; 5], 0)]));
        let mut product = Table::new();
        while let Some(&state) = states.get(product.len()) {
            let entry = |x: usize| {
                let steps = [0, 1, 2, 3].map(|part| {
                    parts[part][state[part]][if part == 3 { state[4] } else { (x + part) % 4 }]
                });
                let next = [steps[0].0, steps[1].0, steps[2].0, steps[3].0, x];
                let zeros = steps.iter().filter(|step| step.1 == 0).count();
                let output = match sign {
                    "&" => zeros == 4,
                    "|" => zeros > 0,
                    _ => zeros % 2 == 1,
                };
                let number = *numbers.entry(next).or_insert_with(|| {
                    states.push(next);
                    states.len() - 1
                });
                (number, usize::from(output))
            };
            product.push((0..4).map(entry).collect());
        }
        assert_eq!(design(&text).minimize().unwrap().states(), least_states(&product), "{text}");
    });
}
