//! The constructions of the classical texts: against the tables that they are built from, and the published counts.

use aut::{BuildOptions, Design, Encoding, Method, Network, Options, Program};

use crate::common::{
    Tape, assert_holds, assert_implements, complaints, design, digit, folder_with,
    for_random_tapes, load, net, run, transcript, transcript_in,
};
use crate::machines::{random_table, source};
use crate::synthesis::random_options;

pub fn by(design: &Design, method: Method, basis: &str) -> Network {
    let mut options = BuildOptions::default();
    let program =
        Program::parse("function maj(a, b, c) = a & b | a & c | b & c;", &Options::default())
            .unwrap();
    (options.method, options.basis) =
        (method, (!basis.is_empty()).then(|| program.basis(basis).unwrap()));
    design.build_with(&options).unwrap()
}

pub fn of_column(column: &str) -> Design {
    design(&format!("function f(x: bits[{}]) = truth(\"{column}\");", column.len().ilog2()))
}

pub fn random_column(tape: &mut Tape, inputs: usize) -> String {
    let values = tape.pick(&["01", "01", "0001", "01-", "0111", "0", "1"]);
    (0..1 << inputs).map(|_| char::from(values.as_bytes()[tape.below(values.len())])).collect()
}

#[track_caller]
pub fn assert_gives(built: &Design, column: &str) {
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
pub fn noise(inputs: usize) -> Design {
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

/// Example 5, with the feed of the third stage corrected. As printed it counts 1, 2, 7, 0.
#[test]
fn three_clocked_stages_count_to_eight() {
    let counts = |feed: &str| {
        let counter = design(&format!(
            "use physical;
            net stage(p, c) -> (b) {{
                a = rs_flip_flop(and(not(b), p), and(b, p));
                b = rs_flip_flop(and(a, c), and(not(a), c));
            }}
            operator f(p, c) -> (n: bits[3]) {{
                n[0] = stage(p, c); n[1] = stage(p & n[0], c); n[2] = stage({feed}, c);
            }}"
        ));
        let ticks = [["1", "0"], ["0", "1"], ["0", "0"]].map(Vec::from);
        let ticks = Vec::from_iter(ticks.into_iter().cycle().take(24));
        run(&counter, &ticks).concat().into_iter().skip(2).step_by(3).collect::<String>()
    };
    assert_eq!(counts("p & n[0] & n[1]"), "12345670");
    assert!(counts("p & n[1]").starts_with("1270"));
}

/// Chapter VI, section 3.
#[test]
fn outputs_are_built_from_one_another() {
    let five = |body: &str| {
        format!(
            "operator f(a, b, c) -> (z1, z2, z3, z4, z5) {{ z1 = rows(3, 4); z2 = rows(3, 5, 6); {body} }}"
        )
    };
    let given =
        design(&five("z3 = rows(0, 3, 5, 6); z4 = rows(1, 2, 6, 7); z5 = rows(0, 3, 4, 5);"));
    let book = five("z3 = z2 | rows(0); z4 = !z5; z5 = z1 | rows(0, 5);");
    assert_implements(&given, &book);
    let (ours, theirs) =
        (by(&given, Method::Auto, "and,or,not"), by(&design(&book), Method::AsWritten, ""));
    assert!(ours.gates() <= theirs.gates(), "{} {}", ours.gates(), theirs.gates());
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
