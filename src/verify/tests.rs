//! Each method against a search of all states, on random circuits.

use super::liveness::Recurrence;
use super::pdr::Tactics;
use super::{Answer, Question, recurs};
use crate::base::limit::Limits;
use crate::base::portfolio::Attempt;
use crate::base::race::Meter;
use crate::base::support::{Random, number_of};
use crate::ir::equations::{Circuit, Literal, Values};

const INPUTS: usize = 2;

/// With literals that hold seldom, and one that mostly does.
pub(crate) fn random_circuit(
    seed: usize,
    inputs: usize,
    delays: usize,
) -> (Circuit, [Literal; 3], Literal) {
    let (mut random, mut circuit) = (Random::seeded(seed), Circuit::new(inputs));
    let state: Vec<Literal> =
        (0..delays).map(|_| circuit.delay(random.below(4) == 0, None)).collect();
    let mut pool = [circuit.inputs(), state.clone()].concat();
    let mut pick =
        |pool: &[Literal]| pool[random.below(pool.len())].negate_if(random.below(2) == 0);
    for gate in 0..3 * delays {
        let [one, other, third] = [(); 3].map(|()| pick(&pool));
        pool.push(match gate % 4 {
            0 => circuit.xor(one, other),
            1 => circuit.choose(one, other, third),
            _ => circuit.and(one, other),
        });
    }
    state.iter().for_each(|&delay| circuit.set_next(delay, pick(&pool)));
    let mut product = |factors: usize, pool: &[Literal]| {
        circuit.all(&Vec::from_iter((0..factors).map(|_| pick(pool))))
    };
    let rare = [product(2 + seed % 4, &state), product(1, &pool), product(2, &pool)];
    let continues = if seed.is_multiple_of(2) { Literal::TRUE } else { !product(3, &pool) };
    (circuit, rare, continues)
}

/// The next state, and the literals' values.
pub(crate) fn step<const N: usize>(
    circuit: &Circuit,
    state: usize,
    input: usize,
    read: [Literal; N],
) -> (usize, [bool; N]) {
    let mut values = Values::new(circuit);
    values.set_inputs(&Vec::from_iter((0..circuit.input_count()).map(|bit| input >> bit & 1 == 1)));
    let delays = || circuit.delays.iter().enumerate();
    delays().for_each(|(bit, it)| {
        values.set(it.output.negate_if(it.initial), (state >> bit & 1) as u64)
    });
    values.settle();
    let next =
        delays().map(|(bit, it)| usize::from(values.holds(it.next) != it.initial) << bit).sum();
    (next, read.map(|literal| values.holds(literal)))
}

/// Each reachable state, with the ticks that lead to it.
fn reachable(circuit: &Circuit, continues: Literal) -> Vec<(usize, usize)> {
    let (mut found, mut done) = (vec![(0, 0)], 0);
    while let Some(&(state, ticks)) = found.get(done) {
        for input in 0..1 << INPUTS {
            let (next, [goes_on]) = step(circuit, state, input, [continues]);
            if goes_on && found.iter().all(|&(known, _)| known != next) {
                found.push((next, ticks + 1));
            }
        }
        done += 1;
    }
    found
}

fn shortest(Question { circuit, bad, continues, .. }: &Question) -> Option<usize> {
    let is_bad =
        |state: usize| (0..1 << INPUTS).any(|input| step(circuit, state, input, [*bad]).1[0]);
    reachable(circuit, *continues).into_iter().find(|&(state, _)| is_bad(state)).map(|it| it.1 + 1)
}

fn assert_right(question: &Question, answer: &Answer, what: &str) {
    let Answer::Run(run) = answer else { return assert_eq!(shortest(question), None, "{what}") };
    let mut state = 0;
    for (tick, bits) in (1..).zip(&run.inputs) {
        let input = number_of(bits);
        let (next, [bad, continues]) =
            step(&question.circuit, state, input, [question.bad, question.continues]);
        assert!(if tick == run.inputs.len() { bad } else { continues }, "{what}");
        state = next;
    }
    assert!(!run.is_shortest || shortest(question) == Some(run.inputs.len()), "{what}");
}

#[test]
fn every_method_agrees_with_a_search_of_all_states() {
    let (limits, mut safe, mut deep) = (&Limits::default(), 0, 0);
    for seed in 0..400 {
        let (circuit, [bad, ..], continues) = random_circuit(seed, INPUTS, 4 + seed % 7);
        let question = Question::new(&circuit, bad, continues);
        let (meter, length) = (|| Meter::new(1 << 24), shortest(&question));
        (safe, deep) = (safe + usize::from(length.is_none()), deep + usize::from(length > Some(3)));
        for tactics in [Tactics::Hasty, Tactics::Patient] {
            let Attempt::Done(Some(answer), _) = question.pdr(tactics, limits, &mut meter()) else {
                panic!("PDR gives up on {seed}")
            };
            assert_right(&question, &answer, &format!("PDR on {seed}"));
        }
        match question.bmc_and_k_induction(limits, &mut Meter::new(20_000)) {
            Attempt::Done(Some(answer), _) => {
                assert_right(&question, &answer, &format!("BMC on {seed}"))
            }
            _ => assert_eq!(length, None, "BMC gives up on {seed}"),
        }
        let Attempt::Done(Some(answer), _) = question.by_images(limits, &mut meter()) else {
            panic!("BDDs give up on {seed}")
        };
        assert_right(&question, &answer, &format!("BDDs on {seed}"));
        if let Ok(answer) = question.by_walking(&mut Meter::new(1000)) {
            assert_right(&question, &answer, &format!("a walk on {seed}"));
        }
        let merged = question.with_signals_merged(1 + seed % 3, &mut meter()).ok();
        assert!(merged.is_some());
        for form in [merged, question.retimed(), question.without_symmetry()].iter().flatten() {
            assert_eq!(shortest(form), length, "another form of {seed}");
            let answer = form.answer(limits).expect("it is small");
            assert_right(&question, &answer, &format!("another form of {seed}"));
        }
    }
    assert!(safe > 50 && deep > 30, "{safe} are safe, and {deep} go wrong late");
}

/// Two registers that load the same word, and one of whose bits may be stuck.
#[test]
fn symmetry_keeps_one_bit_of_each_kind() {
    for stuck in [None, Some(0), Some(11)] {
        let mut circuit = Circuit::new(17);
        let load = Literal::input(16);
        let differences = Vec::from_iter((0..16).map(|bit| {
            let [one, other] = [false, stuck == Some(bit)].map(|is_stuck| {
                let delay = circuit.delay(false, None);
                let data = if is_stuck { Literal::FALSE } else { Literal::input(bit) };
                let next = circuit.choose(load, data, delay);
                circuit.set_next(delay, next);
                delay
            });
            circuit.xor(one, other)
        }));
        let bad = circuit.any(&differences);
        let narrow =
            Question::new(&circuit, bad, Literal::TRUE).without_symmetry().expect("it shrinks");
        assert_eq!(narrow.circuit.delays.len(), if stuck.is_some() { 4 } else { 2 });
        assert_eq!(
            matches!(narrow.answer(&Limits::default()), Ok(Answer::Run(_))),
            stuck.is_some()
        );
    }
}

/// A run that fails `often` ends in a strong component without `holds`, which has every kind of fair edge.
#[test]
fn often_agrees_with_the_strong_components() {
    let mut failures = 0;
    for seed in 0..150 {
        let (circuit, [_, holds, fair], continues) = random_circuit(seed, INPUTS, 3 + seed % 3);
        let fairness = [fair, !Literal::input(0)][..seed % 3].to_vec();
        let mut edges = Vec::new();
        for (state, _) in reachable(&circuit, continues) {
            for input in 0..1 << INPUTS {
                let (next, [holds, continues, fair]) =
                    step(&circuit, state, input, [holds, continues, fair]);
                edges.extend((continues && !holds).then_some((
                    state,
                    next,
                    [fair, input & 1 == 0],
                )));
            }
        }
        let mut leads_to: Vec<u64> = (0..32).map(|state| 1 << state).collect();
        (0..32)
            .for_each(|_| edges.iter().for_each(|&(from, to, _)| leads_to[from] |= leads_to[to]));
        let fails = (0..32).any(|state| {
            let is_inside = |it: usize| leads_to[state] >> it & leads_to[it] >> state & 1 == 1;
            let inner = || edges.iter().filter(|edge| is_inside(edge.0) && is_inside(edge.1));
            inner().count() > 0 && (0..fairness.len()).all(|kind| inner().any(|edge| edge.2[kind]))
        });
        let answer = recurs(&circuit, continues, holds, &fairness, &Limits::default());
        assert_eq!(answer.map(|it| matches!(it, Recurrence::Fails(_))), Ok(fails), "{seed}");
        failures += usize::from(fails);
    }
    assert!((30..120).contains(&failures), "{failures}");
}
