//! Every check, on every route, against networks with one fault.

use rustc_hash::FxHashSet;

use super::*;
use crate::base::limit::Effort;
use crate::base::portfolio::Method;
use crate::driver::BuildOptions;
use crate::driver::tests::design;
use crate::ir::equations::Values;
use crate::ir::network::{GateKind, Wire};

/// Total, with two inputs each, so that a plain search can judge any network.
const DESIGNS: [&str; 3] = [
    "operator f(a, b) -> (z) { z = ltl { G (a -> F b) & G (b -> WX !a) & F (a & X X b) }; }",
    "operator f(a, b) -> (z) { z = ltl { (a U (b & X a)) & G !(a & b) }; }",
    "operator f(a, b) -> (z) {
        state n: bits[3] = 0;
        n(t + 1) = if b | n == 4 then 0 else if a then n + 1 else n;
        z = n == 4 & a | n == 7;
    }",
];

/// Lists every pair of states, and tries every letter in each.
fn behave_alike(networks: [&Network; 2]) -> bool {
    let sides = networks.map(Network::equations);
    let step = |side: &Equations, state: &[bool], letter: usize| {
        let (mut values, delays) = (Values::new(&side.circuit), &side.circuit.delays);
        values.set_inputs(&[letter & 1 == 1, letter & 2 == 2]);
        for (delay, &bit) in delays.iter().zip(state) {
            values.set(delay.output, u64::from(bit));
        }
        values.settle();
        let next: Vec<bool> = delays.iter().map(|delay| values.holds(delay.next)).collect();
        (values.holds(side.behaviour.values[0]), next)
    };
    let first = networks.map(|own| Vec::from_iter(own.flip_flops.iter().map(|own| own.initial)));
    let (mut seen, mut pending) = (FxHashSet::default(), vec![first]);
    while let Some(states) = pending.pop() {
        for letter in (0..4).filter(|&letter| seen.insert((states.clone(), letter))) {
            let [one, other] = [0, 1].map(|side| step(&sides[side], &states[side], letter));
            if one.0 != other.0 {
                return false;
            }
            pending.push([one.1, other.1]);
        }
    }
    true
}

/// Each fault with its kind. The labels and tags stay, and so mislead.
fn mutants(network: &Network) -> Vec<(&'static str, Network)> {
    let mut all = Vec::new();
    let mut add = |kind: &'static str, change: &dyn Fn(&mut Network)| {
        let mut mutant = network.clone();
        change(&mut mutant);
        all.push((kind, mutant));
    };
    for gate in 0..network.gates.len() {
        let is_and = matches!(network.gates[gate].kind, GateKind::And | GateKind::Not);
        let kind = if is_and { GateKind::Or } else { GateKind::And };
        add("gate", &|own| own.gates[gate].kind = kind);
    }
    for bit in 0..network.flip_flops.len() {
        add("initial value", &|own| own.flip_flops[bit].initial ^= true);
        // The logic writes one code and reads another.
        add("code", &|own| own.flip_flops[bit].inputs[0] = Wire::Constant(false));
        add("code", &|own| {
            own.flip_flops[bit].inputs = own.flip_flops[bit.saturating_sub(1)].inputs.clone();
        });
    }
    all
}

#[test]
fn each_check_refuses_just_the_wrong_networks() {
    let mut refused = FxHashSet::default();
    for source in DESIGNS {
        let design = design(source);
        let options = BuildOptions { effort: Effort::Low, ..BuildOptions::default() };
        let (settings, prover) = (design.settings(&options, None), Prover::new(&design));
        let (ranked, _) = design.field(&options, &settings, &prover).unwrap();
        let built = ranked.into_iter().map(|(candidate, network)| (candidate.route, network));
        let as_written = (Route::Unknown, design.as_written().unwrap());
        for (route, network) in built.chain([as_written]) {
            assert!(prover.insist(&network, route).is_ok());
            for (kind, mutant) in mutants(&network) {
                let is_right = behave_alike([&network, &mutant]);
                assert_eq!(prover.insist(&mutant, route).is_ok(), is_right, "{kind} in {source}");
                let mut claim = Claim {
                    prover: &prover,
                    built: mutant.equations(),
                    route,
                    is_last: true,
                    is_listed: false,
                };
                for Method(check, applies, budget, run) in Claim::CHECKS {
                    if !applies(&claim) {
                        continue;
                    }
                    let budget = budget(&claim);
                    let Attempt::Done(Some(answer), _) = run(&mut claim, &budget) else {
                        panic!("{check} gave no answer: {kind} in {source}");
                    };
                    let is_proved = matches!(answer, Answer::Never(_));
                    assert_eq!(is_proved, is_right, "{check}: {kind} in {source}");
                    refused.extend((!is_proved).then(|| format!("{route:?} {check} {kind}")));
                }
            }
        }
    }
    // The rows of the table that each route must come to.
    let wanted: [(Route, &[usize]); 4] = [
        (Route::Gates, &[0]),
        (Route::Delays, &[1, 2, 5]),
        (Route::Codes, &[1, 4, 5]),
        (Route::Unknown, &[1, 3, 4, 5]),
    ];
    for (route, rows) in wanted {
        for Method(check, ..) in rows.iter().map(|&row| &Claim::CHECKS[row]) {
            for kind in ["gate", "code", "initial value"] {
                let case = format!("{route:?} {check} {kind}");
                assert!(refused.contains(&case), "no network tried {case}");
            }
        }
    }
}
