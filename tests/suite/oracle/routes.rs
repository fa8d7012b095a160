//! One random formula through every route of the compiler, against the evaluator.

use aut::{Format, MessageFormat, Options, Program};

use super::Flavour;
use crate::common::{Tape, assert_implements, design, digit, run};

const RUNS: usize = 6;
/// How far the input goes on past the ticks that are compared.
const FUTURE: usize = 12;

/// Returns whether the design was accepted and could be evaluated.
pub fn check(tape: &mut Tape, flavour: Flavour, ticks: usize) -> bool {
    let inputs: Vec<Vec<[bool; 2]>> = (0..RUNS)
        .map(|run| {
            (0..ticks + FUTURE)
                .map(|_| [0, 1].map(|input| tape.below(4) < [2, 1, 3][(run + run / 3 * input) % 3]))
                .collect()
        })
        .collect();
    let source = super::design(tape, flavour);
    let mut options = Options::default();
    (options.limits.states, options.limits.nodes) = (5000, 200_000);
    let compiled = match Program::parse(&source.to_string(), &options) {
        Ok(program) => program.top().unwrap(),
        Err(report) => {
            let text = report.render(MessageFormat::Short);
            let is_about_time =
                text.lines().all(|line| line.contains("[E402]") || line.contains("[E403]"));
            // A call counts as late as its latest input, which the generator does not foresee.
            let is_excused = flavour == Flavour::Reckless || source.shift > 0;
            assert!(
                is_about_time && is_excused || text.contains("found a number"),
                "{report}\n{source}"
            );
            return false;
        }
    };
    let within_limits = |result: Result<aut::Emitted, aut::Report>| match result {
        Ok(emitted) => Some(emitted.text),
        Err(report) if report.is_limit() => None,
        Err(report) => panic!("{report}\n{source}"),
    };
    if let Err(report) = compiled.simulator() {
        assert!(report.is_limit(), "{report}\n{source}");
        return false;
    }
    let mut quickly = aut::BuildOptions::default();
    quickly.effort = if tape.below(8) == 7 { aut::Effort::Default } else { aut::Effort::Low };
    let (machine, network) = (compiled.minimize(), compiled.build_with(&quickly));
    let is_small = machine.as_ref().is_ok_and(|it| it.states() <= 200);
    let texts = [
        within_limits(network.clone().and_then(|it| it.emit(Format::Aut))),
        within_limits(network.and_then(|it| it.emit(Format::Equations))),
        within_limits(machine.clone().and_then(|it| it.emit(Format::Aut))),
        is_small
            .then(|| within_limits(machine.and_then(|it| it.emit(Format::Equations))))
            .flatten(),
    ];
    let routes: Vec<aut::Design> =
        texts.iter().flatten().map(|text| design(text)).chain([compiled.clone()]).collect();
    let mut was_evaluated = false;
    for inputs in &inputs {
        let Some(expected) = super::outputs(&source, inputs, ticks) else { continue };
        let expected: Vec<Vec<String>> = expected.into_iter().map(|bit| vec![digit(bit)]).collect();
        let trace: Vec<Vec<String>> =
            inputs[..ticks].iter().map(|tick| tick.map(digit).into()).collect();
        for (route, design) in routes.iter().enumerate() {
            assert_eq!(run(design, &trace), expected, "route {route} on {trace:?}\n{source}");
        }
        was_evaluated = true;
    }
    if is_small {
        texts.iter().flatten().for_each(|text| assert_implements(&compiled, text));
    }
    was_evaluated
}
