//! Machines without a clock.

use aut::{Format, Method};

use crate::classical::by;
use crate::common::{design, for_random_tapes};

/// Three-valued simulation (Eichelberger, "Hazard detection in combinational and sequential switching circuits"):
/// with all that may change unknown at once, whatever is to stay must stay.
#[test]
fn asynchronous_equations_have_no_race_and_no_hazard() {
    for_random_tapes(60, 200, |tape| {
        let states = 2 + tape.below(6);
        let mut column = |_| {
            let stable: Vec<usize> =
                (0..1 + tape.below(states)).map(|_| tape.below(states)).collect();
            (0..states)
                .map(|state| if stable.contains(&state) { state } else { tape.pick(&stable) })
                .collect::<Vec<_>>()
        };
        let next = [0, 1, 2, 3].map(&mut column);
        let state = |state: usize| {
            format!(
                "state s{state} / {} {{ {} }}",
                state % 2,
                (0..4).map(|x| format!("x == {x} => s{};", next[x][state])).collect::<String>()
            )
        };
        let network = by(
            &design(&format!(
                "machine f(x: bits[2]) -> (z) {{ {} }}",
                (0..states).map(state).collect::<String>()
            )),
            Method::Asynchronous,
            "",
        );
        let (text, codes) = (network.emit(Format::Aut).unwrap().text, network.codes());
        let code = |state: usize| {
            codes
                .iter()
                .find(|it| it.0 == format!("s{state}"))
                .map(|it| usize::from_str_radix(&format!("0{}", it.1), 2).unwrap())
        };
        let fed_back = |letters: [usize; 2], ends: [usize; 2]| {
            let level = |pair: [usize; 2], bit: usize| {
                [0, 2][pair[0] >> bit & 1] / 2 + (pair[1] >> bit & 1)
            };
            let mut wires: std::collections::HashMap<String, usize> =
                [("0", 0), ("1", 2), ("x[0]", level(letters, 0)), ("x[1]", level(letters, 1))]
                    .map(|it| (it.0.to_owned(), it.1))
                    .into();
            wires
                .extend((0..network.flip_flops()).map(|bit| (format!("q{bit}"), level(ends, bit))));
            let mut nexts = Vec::new();
            for (name, (kind, pins)) in text
                .lines()
                .filter_map(|line| line.trim().strip_suffix(");")?.split_once(" = "))
                .map(|it| (it.0, it.1.split_once('(').unwrap()))
            {
                let pins = pins.split(", ").map(|it| wires[it]);
                match kind {
                    "delay" => nexts.extend(pins),
                    _ => {
                        _ = wires.insert(
                            name.to_owned(),
                            if kind == "and" {
                                pins.min()
                            } else if kind == "or" {
                                pins.max()
                            } else {
                                pins.map(|it| 2 - it).next()
                            }
                            .unwrap(),
                        )
                    }
                }
            }
            nexts
        };
        for (x, state, from) in
            (0..4).flat_map(|x| (0..states).filter_map(move |state| Some((x, state, code(state)?))))
        {
            let to = code(next[x][state]).unwrap();
            assert!(
                fed_back([x; 2], [from, to])
                    .iter()
                    .enumerate()
                    .all(|(bit, &level)| level == 2 * (to >> bit & 1)),
                "{text}"
            );
            for other in [x ^ 1, x ^ 2].into_iter().filter(|_| from == to) {
                let kept = from & code(next[other][state]).unwrap();
                assert!(
                    fed_back([x, other], [from; 2]).iter().enumerate().all(|(bit, &level)| kept
                        >> bit
                        & 1
                        == 0
                        || level == 2),
                    "{text}"
                );
            }
        }
    });
}
