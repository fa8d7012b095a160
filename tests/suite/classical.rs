//! The constructions of the classical texts: against the tables that they are built from, and the published counts.

use aut::{
    BuildOptions, Comparison, Design, Encoding, FlipFlopKind, Format, Method, Network, Options,
    Program,
};

use crate::common::{
    Tape, assert_holds, assert_implements, complaints, design, digit, folder_with,
    for_random_tapes, load, run, transcript, transcript_in,
};
use crate::machines::{random_table, source};
use crate::synthesis::random_options;

fn by(design: &Design, method: Method, basis: &str) -> Network {
    let mut options = BuildOptions::default();
    let program =
        Program::parse("function maj(a, b, c) = a & b | a & c | b & c;", &Options::default())
            .unwrap();
    (options.method, options.basis) =
        (method, (!basis.is_empty()).then(|| program.basis(basis).unwrap()));
    design.build_with(&options).unwrap()
}

fn net(network: &Network) -> Design {
    design(&network.emit(Format::Aut).unwrap().text)
}

fn of_column(column: &str) -> Design {
    design(&format!("function f(x: bits[{}]) = truth(\"{column}\");", column.len().ilog2()))
}

fn random_column(tape: &mut Tape, inputs: usize) -> String {
    let values = tape.pick(&["01", "01", "0001", "01-", "0111", "0", "1"]);
    (0..1 << inputs).map(|_| char::from(values.as_bytes()[tape.below(values.len())])).collect()
}

#[track_caller]
fn assert_gives(built: &Design, column: &str) {
    let values =
        run(built, &(0..column.len()).map(|row| vec![row.to_string()]).collect::<Vec<_>>())
            .concat()
            .concat();
    assert!(
        values.chars().zip(column.chars()).all(|it| it.1 == '-' || it.0 == it.1),
        "{values} for {column}"
    );
}

/// The same on every run, and without structure.
fn noise(inputs: usize) -> Design {
    let step = |word: &u64| {
        Some(word.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407))
    };
    of_column(
        &std::iter::successors(Some(1962), step)
            .take(1 << inputs)
            .map(|word| digit(word >> 63 == 1))
            .collect::<String>(),
    )
}

#[test]
fn every_method_gives_the_table_in_every_basis() {
    for_random_tapes(200, 600, |tape| {
        let (inputs, mut options) = (1 + tape.below(9), random_options(tape));
        let column = random_column(tape, inputs);
        options.method = tape.pick(&[&Method::FOR_GATES[2..10], &[Method::Lupanov; 4]].concat());
        assert_gives(&net(&of_column(&column).build_with(&options).unwrap()), &column);
    });
}

#[test]
fn every_method_gives_the_machine_in_every_code() {
    for_random_tapes(80, 700, |tape| {
        let (mut options, table) = (random_options(tape), random_table(tape, 8));
        options.method = tape.pick(&[
            Method::Lupanov,
            Method::Cascade,
            Method::Shannon,
            Method::Dnf,
            Method::FewStates,
        ]);
        options.encoding =
            if options.method == Method::FewStates { Encoding::Gray } else { options.encoding };
        match design(&source(&table)).build_with(&options) {
            Ok(network) => crate::synthesis::assert_follows(&table, &net(&network), tape),
            Err(report) => assert!(report.to_string().contains("needs memory"), "{report}"),
        }
    });
}

#[test]
fn lupanov_meets_his_bounds_and_the_default_is_no_worse() {
    for (inputs, floor, bound) in [(12, 398, 1404), (14, 1373, 4058)] {
        assert!(
            (floor..=bound).contains(&by(&noise(inputs), Method::Lupanov, "and,or,not").gates())
        );
    }
    // Through the outer function. Gate for gate, these would take about 3,600 and 1,330.
    assert!(
        by(&noise(12), Method::Lupanov, "nand").gates() <= 2700
            && by(&noise(12), Method::Lupanov, "and,or,not,maj").gates() <= 1200
    );
    let [auto, others @ ..] = [Method::Auto, Method::Cascade, Method::Shannon, Method::Lupanov]
        .map(|it| by(&noise(11), it, "and,or,not").gates());
    assert!(others.iter().all(|&it| auto <= it), "{auto} {others:?}");
}

#[test]
fn the_diodes_of_the_three_decoders() {
    let diodes = |inputs: usize| {
        let decoder = design(&format!(
            "operator f(x: bits[{inputs}]) -> (z: bits[{0}]) {{ for i in 0..{0} {{ z[i] = x == i; }} }}",
            1 << inputs
        ));
        [Method::Matrix, Method::Pyramid, Method::Rectangular]
            .map(|it| by(&decoder, it, "").channels())
    };
    assert_eq!([4, 6].map(diodes), [[64, 56, 48], [384, 248, 176]]);
}

#[test]
fn table_vii_2_is_monotone() {
    let values = [2, 2, 3, 5, 5, 5, 5, 8, 8, 9, 12, 12, 12, 12, 15, 15].map(|it| it.to_string());
    let rows: String =
        values.iter().enumerate().map(|(row, value)| format!("{row} => {value};")).collect();
    let built = net(&by(
        &design(&format!("table f(x: bits[4]) -> (z: bits[4]) {{ {rows} }}")),
        Method::Monotone,
        "",
    ));
    assert_eq!(
        run(&built, &(0..16).map(|row| vec![row.to_string()]).collect::<Vec<_>>()).concat(),
        values
    );
}

#[test]
fn unrolling_gives_the_arithmetic() {
    let adder = load("examples", "serial_adder").top().unwrap().unrolled(12).unwrap();
    assert_implements(
        &adder,
        "operator f(a: bits[12], b: bits[12]) -> (sum: bits[12]) { sum = a + b; }",
    );
    let successor =
        design("operator f(x) -> (z) { z = x ^ forall s < t: x(s); }").unrolled(9).unwrap();
    assert_implements(&successor, "operator f(x: bits[9]) -> (z: bits[9]) { z = x + 1; }");
    let less = load("examples", "comparator").top().unwrap().unrolled(5).unwrap();
    for (u, w) in (0..256).map(|it| (it / 16, it % 16)) {
        let verdicts = run(&less, &[vec![u.to_string(), w.to_string()]]).concat();
        assert_eq!(
            verdicts.iter().map(|it| it.parse::<u8>().unwrap() >= 16).collect::<Vec<_>>(),
            [u > w, u < w]
        );
    }
}

#[test]
fn the_designs_of_chapter_vi_agree_with_their_nets() {
    for (file, other) in [
        ("divider", "tube_divider"),
        ("clocked_counter", "on_triggers"),
        ("comparator", "by_equations"),
        ("up_down", "by_arithmetic"),
    ] {
        for stages in if file == "up_down" { 1..6 } else { 2..3 } {
            let mut options = Options::default();
            (options.defines, options.ignore_unknown_defines) =
                (vec![("S".to_owned(), stages.to_string())], true);
            let program = Program::load(format!("examples/{file}.aut").as_ref(), &options, |it| {
                std::fs::read(it)
            })
            .unwrap();
            assert_holds(&program.top().unwrap(), &program.design(other).unwrap(), file);
        }
    }
    let dynamic = design("use physical; net f(s, r) -> (z) { z = dynamic_trigger(s, r); }");
    assert_eq!(
        run(&dynamic, &["00", "10", "00", "01", "00", "00"].map(|it| vec![&it[..1], &it[1..]]))
            .concat()
            .concat(),
        "011100"
    );
    let inverting = design(
        "use physical; operator f(x1, x2) -> (f, z) { (f, z) = inverting_trigger(x1, x2); }",
    );
    assert_implements(
        &inverting,
        "operator g(x1, x2) -> (f, z) { state f = 0; f(t + 1) = !f & x2 | f & !x1; z = !f & x2; }",
    );
}

#[test]
fn contacts_conduct_just_on_the_true_rows() {
    for_random_tapes(200, 300, |tape| {
        let (inputs, method) = (1 + tape.below(6), tape.pick(Method::FOR_CONTACTS));
        let column = random_column(
            tape,
            if matches!(method, Method::Hanko | Method::Auto) { inputs.min(4) } else { inputs },
        );
        assert_gives(
            &design(
                &of_column(&column).build_contacts(method).unwrap().emit(Format::Aut).unwrap().text,
            ),
            &column,
        );
    });
}

#[test]
fn a_declared_circuit_conducts_along_any_path() {
    for_random_tapes(100, 100, |tape| {
        let edges: Vec<[usize; 4]> =
            (0..1 + tape.below(14)).map(|_| [7, 7, 5, 2].map(|it| tape.below(it))).collect();
        let body: String = edges
            .iter()
            .map(|[one, other, bit, value]| {
                format!("{one} - {other}: {}x[{bit}]; ", ["!", ""][*value])
            })
            .collect();
        let conducts = |row: usize| {
            let closed = || edges.iter().filter(move |it| row >> it[2] & 1 == it[3]);
            digit(
                (0..7).fold(1, |reached, _| {
                    closed()
                        .map(|it| 1 << it[0] | 1 << it[1])
                        .filter(|ends| ends & reached != 0)
                        .fold(reached, |all, ends| all | ends)
                }) & 2
                    != 0,
            )
        };
        let circuit = design(&format!(
            "contacts f(x: bits[5]) -> (z, y) {{ {body} z = 0 - 1; y = 2 -- 3; }}"
        ));
        assert_gives(
            &circuit.at_wires(&["z"]).unwrap(),
            &(0..32).map(conducts).collect::<String>(),
        );
        assert_eq!(circuit.picture().unwrap().matches("v18m10").count(), edges.len());
    });
}

#[test]
fn the_published_numbers_of_contacts() {
    let contacts = |inputs: &str, formula: &str, method| {
        design(&format!("function f({inputs}) = {formula};"))
            .build_contacts(method)
            .unwrap()
            .contacts()
    };
    let hanko = |formula| contacts("a, b, c, d, e", formula, Method::Hanko);
    assert_eq!(
        [
            "a & d | b & e | a & c & e | b & c & d",
            "a & b | b & c | c & d",
            "a + b + c >= 2",
            "a ^ b ^ c"
        ]
        .map(hanko),
        [5, 5, 5, 8]
    );
    assert!(
        contacts(
            "x, y, z, s, u, v, w",
            "!z & s | x & y & !w | x & y & !z & (u | v) | u & !v & s & (!x | !w)",
            Method::Hanko
        ) <= 12
    );
    assert_eq!(
        contacts(
            "x: bits[16]",
            "x == 0xFFFF | x == 0x07F0 | x == 0xF800 | x == 0x000F",
            Method::Finikov
        ),
        44
    );
    let selector =
        |method| contacts("d: bits[8], a: bits[3]", "exists i in 0..8: a == i & d[i]", method);
    assert_eq!([Method::Cascade, Method::LupanovCascade].map(selector), [979, 22]);
    let most_load =
        |method| noise(10).build_contacts(method).unwrap().load().iter().map(|it| it.1).max();
    assert!(most_load(Method::EvenLoad) < most_load(Method::Lupanov));
    assert_eq!(
        load("examples", "bridge")
            .top()
            .unwrap()
            .minimize()
            .unwrap()
            .functions::<&str>(&[])
            .unwrap()[0]
            .models,
        "16"
    );
}

#[test]
fn physical_nets_keep_their_rules_and_meet_the_books_counts() {
    let channels = |formula: &str| {
        by(&design(&format!("function f(a, b, c, d) = {formula};")), Method::Auto, "tubes").cost()
    };
    let counts = ["a & !b | b & !c | !a & c", "a | !b | c | !d", "rows(0, 5)"].map(channels);
    assert!(counts.iter().zip([7, 6, 6]).all(|it| *it.0 <= it.1), "{counts:?}");
    assert!(by(&load("examples", "mouse").top().unwrap(), Method::Auto, "tubes").cost() <= 86);
    assert_eq!(
        ["cores", "r-cores"].map(|it| by(
            &load("examples", "serial_adder").top().unwrap(),
            Method::Auto,
            it
        )
        .cost()),
        [13, 13]
    );
    for_random_tapes(40, 700, |tape| {
        let (table, basis) =
            (random_table(tape, 6), tape.pick(&["tubes", "transistors", "diodes"]));
        let network = by(&design(&source(&table)), Method::Auto, basis);
        crate::synthesis::assert_follows(&table, &net(&network), tape);
        let facts = net(&network).minimize().unwrap().analyze().unwrap().net.unwrap();
        assert_eq!(
            (facts.channels.unwrap_or(0), facts.wiring_faults),
            (network.cost(), Vec::new())
        );
    });
}

#[test]
fn cores_answer_every_second_tick() {
    for_random_tapes(30, 700, |tape| {
        let source = design(&source(&random_table(tape, 5)));
        let cores = net(&by(&source, Method::Auto, tape.pick(&["cores", "r-cores"])));
        let ticks: Vec<Vec<String>> = (0..60).map(|_| vec![tape.below(4).to_string()]).collect();
        let every_second =
            |ticks: &[Vec<String>]| ticks.iter().step_by(2).cloned().collect::<Vec<_>>();
        assert_eq!(
            every_second(&run(&cores, &ticks)[2..]),
            run(&source, &every_second(&ticks[..58]))
        );
    });
    // Example 8.
    let detector = design("operator f(a, b) -> (z) { z = exists s <= t: a(s) != b(s); }");
    let cores = design(
        "use physical; net f(a, b) -> (z) { z = or(core_g(or(core_g(z, 0), core_g(a, b)), 0), core_g(1, or(core_h(a, 0), core_h(1, b)))); }",
    );
    let holds = |(shift, scale)| {
        matches!(
            detector.compare_in_time(&cores, shift, scale, false).unwrap(),
            Comparison::Holds(_)
        )
    };
    assert_eq!(
        [(2, 2), (2, 1), (0, 2), (3, 2), (4, 2)].map(holds),
        [true, false, false, false, false]
    );
}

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

const NETS: &str = "net exor(a, b) -> (c) { alpha = nor(a, b); beta = nor(a, alpha); gamma = nor(b, alpha); c = or(beta, gamma); }
net s32(a, b, c) -> (d) { d = or(and(a, b), and(a, c), and(b, c)); }
net late(x) -> (z) { z = delay(x); }
machine s4(x: bits[2]) -> (w: bits[2]) {
    state a1 / 1 { x == 0 => a2; x == 1 => a3; x == 2 => a1; else => _; }
    state a2 / 3 { x < 2 => a2; x == 2 => a1; else => _; }
    state a3 / 2 { x == 0 => a2; x == 1 | x == 2 => a3; else => _; }
}
net fad(a, b, c1) -> (s, c2) { half = exor(a, b); s = exor(half, c1); c2 = s32(a, b, c1); }";

#[test]
fn flattening_keeps_the_behaviour() {
    for source in crate::common::all_designs() {
        assert_holds(&source, &net(&by(&source, Method::AsWritten, "")), source.name());
    }
    let program = Program::parse(NETS, &Options::default()).unwrap();
    let [exor, late] = ["exor", "late"].map(|it| program.design(it).unwrap());
    assert_implements(
        &exor.then(&late).unwrap().beside(&late).unwrap(),
        "operator f(a, b, x) -> (z, z_1) { z = (a ^ b)(t - 1); z_1 = x(t - 1); }",
    );
    let states = |cells: usize| {
        design(&format!(
            "{} net f(x) -> (z) {{ z = chain[{cells}](x); }}",
            include_str!("../../examples/filter.aut")
        ))
        .minimize()
        .unwrap()
        .states()
    };
    assert_eq!([1, 2, 3, 4, 5].map(states), [2, 4, 8, 16, 32]);
}

/// Runs a KiCad netlist, with the pins of each part from its data sheet.
fn run_board(netlist: &str, inputs: &[usize], outputs: std::ops::Range<usize>) -> Vec<usize> {
    let (mut parts, mut nets, mut net) = (Vec::new(), std::collections::HashMap::new(), 0);
    for words in netlist.lines().map(|line| line.split('"').collect::<Vec<_>>()) {
        match words[0].trim() {
            "(comp (ref" => parts.push((words[1], words[3].trim_start_matches("74HC"))),
            "(net (code" => net += 1,
            "(node (ref" => {
                assert!(nets.insert((words[1], words[3].parse::<usize>().unwrap()), net).is_none())
            }
            _ => {}
        }
    }
    let at = |part: &str, pin: usize| nets.get(&(part, pin)).copied().unwrap_or(0);
    let mut levels = vec![false; net + 1];
    let slots = |name: &str| -> Vec<Vec<usize>> {
        let text = match name {
            "00" | "08" | "32" | "86" => "1 2 3,4 5 6,9 10 8,12 13 11",
            "02" => "2 3 1,5 6 4,8 9 10,11 12 13",
            "7266" => "1 2 3,5 6 4,8 9 10,12 13 11",
            "10" | "11" | "27" => "1 2 13 12,3 4 5 6,9 10 11 8",
            "04" => "1 2,3 4,5 6,9 8,11 10,13 12",
            "74" => "2 5,12 9",
            "175" => "4 2,5 7,12 10,13 15",
            _ => "",
        };
        text.split_terminator(',')
            .map(|it| it.split(' ').map(|it| it.parse().unwrap()).collect())
            .collect()
    };
    let (memory, logic): (Vec<_>, Vec<_>) = parts
        .iter()
        .flat_map(|&(part, name)| {
            slots(name)
                .into_iter()
                .map(move |pins| (name, pins.iter().map(|&it| at(part, it)).collect::<Vec<_>>()))
        })
        .partition(|it| ["74", "175"].contains(&it.0));
    let tick = |&input: &usize| {
        [true, false, input & 1 == 1, input & 2 == 2]
            .into_iter()
            .zip(1..)
            .for_each(|(level, pin)| levels[at("J1", pin)] = level);
        for (name, pins) in logic.iter().cycle().take(logic.len() * logic.len()) {
            let (ones, all) =
                (pins[..pins.len() - 1].iter().filter(|&&it| levels[it]).count(), pins.len() - 1);
            let plain = if ["00", "08", "10", "11"].contains(name) {
                ones == all
            } else if ["86", "7266"].contains(name) {
                ones == 1
            } else {
                ones > 0
            };
            levels[pins[all]] = plain != ["00", "10", "02", "27", "04", "7266"].contains(name);
        }
        let value = outputs
            .clone()
            .rev()
            .fold(0, |value, pin| value << 1 | usize::from(levels[at("J1", pin)]));
        memory
            .iter()
            .map(|it| (it.1[1], levels[it.1[0]]))
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|(net, level)| levels[net] = level);
        value
    };
    inputs.iter().map(tick).collect()
}

#[test]
fn a_board_does_what_its_network_does() {
    for_random_tapes(30, 700, |tape| {
        let (mut options, source) = (random_options(tape), design(&source(&random_table(tape, 9))));
        let names = tape.pick(&[("nand", 3), ("nor", 3), ("and,or,not,xor,nand,nor,xnor", 2)]);
        (options.basis, options.fan_in) = (
            Some(Program::parse("", &Options::default()).unwrap().basis(names.0).unwrap()),
            Some(names.1),
        );
        (options.encoding, options.flip_flop) = (Encoding::Binary, FlipFlopKind::D);
        let inputs: Vec<usize> = (0..40).map(|_| tape.below(4)).collect();
        let values = run_board(
            &source.build_with(&options).unwrap().emit(Format::Kicad).unwrap().text,
            &inputs,
            5..7,
        );
        assert_eq!(
            values.iter().map(usize::to_string).collect::<Vec<_>>(),
            run(&source, &inputs.iter().map(|it| vec![it.to_string()]).collect::<Vec<_>>())
                .concat()
        );
    });
}

#[test]
fn reports_and_refusals() {
    let tied = "use physical; net f(a, b) -> (y, z) { n = triode(a); y = wired_and3(n, b, wired_or2(follower(a), follower(b))); z = pentode(n, b); }";
    let loops = "net f(x) -> (z) { a = and(b, c, x); b = or(a, c); c = xor(a, b); d = not(z); z = and(d, c); }";
    let folder = folder_with(&[("nets.aut", NETS), ("tied.aut", tied), ("loops.aut", loops)]);
    let own = transcript_in(
        folder.path(),
        &[
            "build nets.aut --method as-written",
            "build nets.aut --method as-written --emit parts",
            "build nets.aut --top late --emit kicad",
            "build nets.aut --top s4 --method asynchronous",
            "analyze nets.aut --top s4 --codes a1=01,a2=00,a3=10",
            "build nets.aut --top s4 --method asynchronous --codes a1=01,a2=00,a3=10",
            "build nets.aut --top late --method asynchronous --basis nand",
            "minimize nets.aut --then late",
            "analyze tied.aut",
            "check loops.aut --message-format short",
        ],
    );
    let examples = transcript(&[
        "build examples/bridge.aut --compare",
        "build examples/bridge.aut --method hanko",
        "build examples/divider.aut --basis tubes",
        "build examples/serial_adder.aut --basis cores",
        "build examples/divider.aut --method asynchronous",
        "build examples/serial_adder.aut --method cascade",
        "build examples/bridge.aut --method monotone",
        "build examples/long_delay.aut --method lupanov --max-states 999",
        "build examples/serial_adder.aut --basis contacts",
    ]);
    insta::assert_snapshot!(
        own + &examples
            + &complaints(
                "f.aut",
                &[
                    "contacts f(a) -> (z) { S - mid: a; mdi - T: !a; z = S - T; }",
                    "contacts f(a) -> (z) { S - T: a(t - 1); }"
                ]
            )
    );
}
