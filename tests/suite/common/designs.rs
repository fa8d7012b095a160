//! The helpers that need only the library, which the fuzzer shares.

use aut::{Comparison, Design, Options, Program};

/// Random choices as data, so that proptest can shrink them. Past its end every choice is the first.
#[derive(Debug)]
pub struct Tape(std::vec::IntoIter<u16>);

impl Tape {
    pub fn new(choices: Vec<u16>) -> Self {
        Self(choices.into_iter())
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (usize::from(self.0.next().unwrap_or(0)) * bound) >> 16
    }

    pub fn flip(&mut self) -> bool {
        self.below(2) == 1
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}

#[track_caller]
pub fn design(source: &str) -> Design {
    Program::parse(source, &Options::default())
        .and_then(|it| it.top())
        .unwrap_or_else(|report| panic!("{report}\n{source}"))
}

#[track_caller]
pub fn assert_holds(specification: &Design, implementation: &Design, context: &str) {
    if let Comparison::Fails(run) = specification.compare(implementation).unwrap() {
        panic!("this differs from its source:\n{context}\n{run}");
    }
}

#[track_caller]
pub fn assert_implements(specification: &Design, text: &str) {
    assert_holds(specification, &design(text), text);
}

/// The outputs of each tick, given the inputs of each tick.
pub fn run<S: AsRef<str>>(design: &Design, ticks: &[Vec<S>]) -> Vec<Vec<String>> {
    let mut simulator = design.simulator().unwrap();
    ticks
        .iter()
        .map(|tick| simulator.step(&tick.iter().map(AsRef::as_ref).collect::<Vec<_>>()).unwrap())
        .collect()
}

pub fn digit(bit: bool) -> String {
    u8::from(bit).to_string()
}
