//! The cheapest network of a small function in any basis, and cheaper ones for the windows of a large
//! network (Knuth, *The Art of Computer Programming*, 7.1.2).

mod anneal;
mod chain;
mod encode;
mod enumerate;
mod library;
mod rewrite;
pub(crate) mod stages;
#[cfg(test)]
mod tests;
mod window;

pub(crate) use chain::Chain;
pub(crate) use library::{Library, MOST_INPUTS};
pub(crate) use rewrite::Rewriter;

use crate::base::limit::{Bounded, Effort, Work};
use crate::base::race::Meter;
use crate::base::support::{Random, spread};
use crate::engines::boolean::word::VARIABLES;
use crate::ir::equations::{Aig, Literal};

/// A chain of more steps, apart from inverters, will not be proved least, so its lower bound gets little work.
const WITHIN_REACH: usize = 12;

/// A truth table with free rows. One of fewer than [`MOST_INPUTS`] inputs is repeated to fill the word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Demand {
    pub(crate) value: u64,
    pub(crate) care: u64,
}

impl Demand {
    /// If a table meets it: whether the table must be negated for that.
    fn met_by(&self, library: &Library, table: u64) -> Option<bool> {
        let meets = |&it: &bool| (table ^ spread(it) ^ self.value) & self.care == 0;
        [false, library.inverts_freely()].into_iter().find(meets)
    }

    /// Whether every function that meets it depends on an input.
    fn needs(&self, input: usize) -> bool {
        let (Self { value, care }, shift) = (*self, 1 << input);
        (value >> shift ^ value) & care >> shift & care & !VARIABLES[input] != 0
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub(crate) inputs: usize,
    pub(crate) outputs: Vec<Demand>,
}

/// Values that some outputs must not have all at once, on these rows.
struct Ban {
    values: Vec<(usize, bool)>,
    rows: u64,
}

/// A problem in which what one output may be can depend on the others.
struct Relation {
    inputs: usize,
    outputs: usize,
    bans: Vec<Ban>,
}

impl Problem {
    fn of(library: &Library, chain: &Chain) -> Self {
        let outputs =
            chain.tables(library).into_iter().map(|value| Demand { value, care: u64::MAX });
        Self { inputs: chain.inputs, outputs: outputs.collect() }
    }

    fn relation(&self) -> Relation {
        let bans = self.outputs.iter().enumerate().flat_map(|(output, own)| {
            [false, true].map(|it| Ban {
                values: vec![(output, it)],
                rows: (own.value ^ spread(it)) & own.care,
            })
        });
        Relation { inputs: self.inputs, outputs: self.outputs.len(), bans: bans.collect() }
    }
}

impl Relation {
    /// The rows on which outputs with these tables break it.
    fn breaches(&self, tables: &[u64]) -> u64 {
        self.bans.iter().fold(0, |any, ban| {
            any | ban.values.iter().fold(ban.rows, |all, it| all & (tables[it.0] ^ spread(!it.1)))
        })
    }
}

/// The work that each method may do.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    /// Moves of annealing, for each step of the first chain.
    pub(crate) moves: usize,
    pub(crate) enumeration: usize,
    pub(crate) solver: usize,
}

impl Budget {
    /// Daily use can afford a long search only where it is sure to be the whole job: on three inputs.
    pub(crate) fn of(problem: &Problem, effort: Effort, has_flip_flops: bool) -> Self {
        let is_tiny = problem.inputs <= 3 && problem.outputs.len() <= 2;
        match effort {
            Effort::High if !has_flip_flops => {
                Self { moves: 5000, enumeration: 1_000_000_000, solver: 10_000_000 }
            }
            Effort::High => Self { moves: 2000, enumeration: 40_000_000, solver: 0 },
            _ => Self {
                moves: 300,
                enumeration: if is_tiny { 80_000_000 } else { 1_000_000 },
                solver: 0,
            },
        }
    }
}

/// What a search has shown.
pub(crate) struct Least<T> {
    /// The cheapest network that it came upon.
    pub(crate) better: Option<T>,
    /// No network costs less.
    pub(crate) bound: usize,
    pub(crate) questions: Vec<Question>,
}

/// Whether some network has at most a cost.
#[derive(Clone, Debug)]
pub(crate) struct Question {
    pub(crate) cost: usize,
    pub(crate) method: &'static str,
    /// `None` if the work ran out.
    pub(crate) answer: Option<bool>,
}

impl<T> Least<T> {
    /// Raises the bound by `stride` at a time, and lowers the cost, until they meet or `within` runs out
    /// of work. That finds a network of at most some cost, and gives its cost too.
    fn narrow(
        &mut self,
        (cost, stride): (&mut usize, usize),
        method: &'static str,
        mut within: impl FnMut(std::ops::RangeInclusive<usize>) -> Bounded<Option<(T, usize)>>,
    ) {
        while self.bound < *cost {
            let asked = (self.bound + stride).min(*cost) - 1;
            let found = within(self.bound..=asked);
            let answer = found.as_ref().ok().map(Option::is_some);
            self.questions.push(Question { cost: asked, method, answer });
            match found {
                Ok(Some((network, own))) => (self.better, *cost) = (Some(network), own),
                Ok(None) => self.bound = asked + 1,
                Err(_) => break,
            }
        }
    }
}

/// The cheapest chain for a problem of at least one input, from one that solves it.
pub(crate) fn least(
    library: &Library,
    problem: &Problem,
    start: &Chain,
    budget: Budget,
) -> Least<Chain> {
    // An output may be tied to a constant in any basis, though a pin may not.
    let tie = |own: &Demand| {
        [false, true].into_iter().find(|&it| (own.value ^ spread(it)) & own.care == 0)
    };
    let ties = Vec::from_iter(problem.outputs.iter().map(tie));
    let with_cost = |mut chain: Chain| {
        for (output, tie) in chain.outputs.iter_mut().zip(&ties) {
            *output = tie.map_or(*output, Literal::constant);
        }
        let chain = chain.swept();
        let cost = chain.cost(library);
        (chain, cost)
    };
    let open =
        problem.outputs.iter().map(|it| if tie(it).is_some() { Demand::default() } else { *it });
    let problem = &Problem { outputs: open.collect(), ..*problem };
    let start = with_cost(start.clone()).0;
    let moves =
        if start.steps.len() <= anneal::MOST_STEPS { budget.moves * start.steps.len() } else { 0 };
    let best = anneal::annealed(library, problem, &start, moves, &mut Random::default());
    let mut cost = best.cost(library);
    let joins = best.steps.iter().filter(|it| library[it.shape].arity > 1).count();
    let mut least = Least { better: Some(best), bound: 0, questions: Vec::new() };
    let share = match joins {
        _ if !library.has_true_costs() => return least,
        ..=WITHIN_REACH => 1,
        _ => 20,
    };
    let mut work = Work(budget.enumeration / share);
    least.narrow((&mut cost, library.least), "exhaustive search", |costs| {
        Ok(enumerate::within(library, problem, *costs.end(), &mut work)?.map(with_cost))
    });
    if budget.solver > 0 && share == 1 {
        let (relation, mut meter) = (problem.relation(), Meter::new(budget.solver as u64));
        least.narrow((&mut cost, library.least), "the SAT solver", |costs| {
            let counts = costs.start().div_ceil(library.most())..=costs.end() / library.least;
            let mut answers =
                counts.map(|it| encode::solve(library, &relation, it, *costs.end(), &mut meter));
            Ok(answers.find_map(Result::transpose).transpose()?.map(with_cost))
        });
    }
    least
}

/// The same functions with no more gates, and within `most_levels` or on no more levels than before.
/// A million units of work take about a quarter of a second.
pub(crate) fn resynthesized(aig: &Aig, most_levels: u32, work: &mut Work) -> Aig {
    let library = Library::of_ands();
    let mut rewriter = Rewriter::new(&library, most_levels as usize);
    let chain = Chain::of_aig(&library, aig);
    let chain = work.lend(work.0 / 2, |work| rewriter.improved(chain, 2560, work));
    rewriter.solved(chain, work).aig(&library)
}
