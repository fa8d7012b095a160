//! Tubes and cores: the nets that are built, and those of the book.

use aut::{Comparison, Design, Method};

use crate::classical::{assert_gives, by};
use crate::common::{design, for_random_tapes, load, net, run};
use crate::machines::{random_table, source};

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
    // Only the right shift and time scale will do.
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

#[test]
fn the_books_own_nets_do_their_jobs_at_their_stated_costs() {
    let program = load("tests/book", "nets");
    let nets: Vec<Design> =
        program.designs().into_iter().filter(|it| it.name().contains('_')).collect();
    for net in &nets {
        let (job, cost) =
            (net.name().split('_').next().unwrap(), net.name().rsplit('_').next().unwrap());
        let (facts, stages) = (
            net.minimize().unwrap().analyze().unwrap().net.unwrap(),
            usize::from(cost.starts_with('c')),
        );
        let verdict = program
            .design(job)
            .unwrap()
            .compare_in_time(net, 2 * stages, 1 + stages, false)
            .unwrap();
        assert!(matches!(verdict, Comparison::Holds(_)), "{}", net.name());
        assert_eq!(
            (
                facts
                    .channels
                    .map_or(format!("c{}", facts.memory_size), |it| it.to_string())
                    .as_str(),
                facts.wiring_faults
            ),
            (cost, Vec::new())
        );
    }
    assert_eq!(nets.len(), 17);
}

/// The rules (6.17) to (6.27), with the delays left out.
#[test]
fn the_rules_for_rewriting_cores_hold() {
    let rules = [
        "!G(x, x) & (G(x, 0) | G(y, 0) <-> G(x | y, 0))",
        "G(1, G(x, y) | a) <-> G(G(1, x) | G(y, 0), a)",
        "G(G(x, y), a) <-> G(1, G(1, x) | G(y, 0) | a)",
        "G(a, b | G(1, x)) | G(a, b | G(x, 0)) <-> G(a, b)",
        "G(a, b | G(1, x)) | G(a, b | G(1, y)) <-> G(a, b | G(1, x | y))",
        "R(x, x) & (R(R(x, 0), 0) <-> R(1, R(1, x))) & (R(x, y) | R(x, a) <-> R(x, y | a))",
        "R(R(x, 0) | R(1, y) | R(1, a), 0) <-> R(R(x, y | a), 0)",
        "R(a | R(x, 0), 0) | R(a | R(1, x), 0) <-> R(a, 0)",
    ];
    for rule in rules {
        assert_gives(
            &design(&format!(
                "function G(x, y) = x & !y; function R(x, y) = x -> y; function rule(x, y, a, b) = {rule}; function f(w: bits[4]) = rule(w[0], w[1], w[2], w[3]);"
            )),
            &"1".repeat(16),
        );
    }
}
