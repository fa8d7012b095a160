//! The files of `examples/`.

use aut::{Comparison, Outcome};

use crate::common::{load, stems};

#[test]
fn least_state_counts() {
    for line in include_str!("../../examples/reference.tsv").lines().skip(1) {
        let (name, states) = line.split_once('\t').unwrap();
        let machine = load("examples", name).top().unwrap().minimize().unwrap();
        let least: usize = states.parse().unwrap();
        assert_eq!((machine.states(), machine.is_exact()), (least, true), "{name}");
    }
}

#[test]
fn tests_pass_and_assertions_hold() {
    let mut findings = 0;
    for folder in ["examples", "tests/designs"] {
        for design in stems(folder).iter().flat_map(|name| load(folder, name).tested_designs()) {
            for finding in design.test().unwrap() {
                assert!(
                    matches!(finding.outcome, Outcome::Passed | Outcome::Proved(_)),
                    "{finding:?}"
                );
                findings += 1;
            }
        }
    }
    assert!(findings >= 15);
}

#[test]
fn the_crossings_relate_as_their_comments_say() {
    let first_difference = |specification, implementation| {
        let [specification, implementation] =
            [specification, implementation].map(|it| load("examples", it).top().unwrap());
        match specification.compare(&implementation).unwrap() {
            Comparison::Holds(_) => None,
            Comparison::Fails(run) => Some(run.ticks),
        }
    };
    assert_eq!(first_difference("crossing", "crossing_equations"), None);
    assert_eq!(first_difference("crossing", "crossing_short"), Some(3));
    assert_eq!(first_difference("crossing_assumed", "crossing_short"), None);
    // An implementation must not leave open what the specification fixes.
    assert_eq!(first_difference("crossing", "crossing_assumed"), Some(2));
}

/// A larger network fails here, and a smaller one is welcome.
#[test]
fn network_sizes() {
    let sizes = stems("examples").into_iter().map(|name| {
        let network = load("examples", &name).top().unwrap().build().unwrap();
        format!(
            "{name}: {} gates, {} flip-flops, depth {}\n",
            network.gates(),
            network.flip_flops(),
            network.depth()
        )
    });
    insta::assert_snapshot!(sizes.collect::<String>());
}
