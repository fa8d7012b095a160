//! Makes a large chain cheaper, one window at a time.
//!
//! Annealing keeps the function of a window, so its results are kept by function, and a regular circuit
//! pays for few searches. The solver gets the Boolean relation of a window instead: all values of its outputs
//! that the steps around it cannot tell apart (Reichl, Slivovsky and Szeider, "Circuit minimization with
//! QBF-based exact synthesis").

use rustc_hash::FxHashMap;

use super::anneal::annealed;
use super::chain::Chain;
use super::library::{Library, MOST_INPUTS};
use super::window::{Bias, Host, Size, Window};
use super::{Ban, Problem, Relation, encode};
use crate::base::limit::Work;
use crate::base::race::Meter;
use crate::base::support::{Random, spread};
use crate::engines::boolean::word::VARIABLES;

/// A window that is annealed. It holds two stages of an adder, so the polarity of a carry can change.
const ANNEALED: Size = Size { inputs: MOST_INPUTS, steps: 32, outputs: usize::MAX };
/// A window of the solver, and what surrounds it.
const SOLVED: Size = Size { inputs: MOST_INPUTS, steps: 6, outputs: 4 };
const CONTEXT: Size = Size { inputs: 10, steps: 64, outputs: usize::MAX };
/// The steps that the solver may take on one window. Work is counted in moves, which take about as long.
const PATIENCE: usize = 500_000;
/// The work of a window's relation.
const RELATION_WORK: usize = 1500;
/// Each change copies the chain, so it is taken in slices of so many steps.
const SLICE: usize = 1000;

/// Gives the window of a step, and perhaps a better chain for it.
type Improve<'a, R> = dyn FnMut(&mut R, &Host, usize) -> Option<(Window, Option<Chain>)> + 'a;

pub(crate) struct Rewriter<'a> {
    library: &'a Library,
    /// No change takes a chain beyond these, or further beyond them.
    most_levels: usize,
    /// For the inputs and the tables of a window, the best chain so far and the moves that went into it.
    known: FxHashMap<(usize, Vec<u64>), (Chain, usize)>,
    random: Random,
}

impl<'a> Rewriter<'a> {
    pub(crate) fn new(library: &'a Library, most_levels: usize) -> Self {
        Self { library, most_levels, known: FxHashMap::default(), random: Random::default() }
    }

    /// Passes of annealing, each with more moves for a step, up to `most_moves`, while the work lasts.
    pub(crate) fn improved(
        &mut self,
        mut chain: Chain,
        most_moves: usize,
        work: &mut Work,
    ) -> Chain {
        let mut moves = most_moves;
        while moves >= 40 {
            moves /= 4;
        }
        while moves <= most_moves && work.0 > 0 {
            for bias in [Bias::Near, Bias::Backward] {
                if work.0 > 0 {
                    chain = self.annealed(chain, moves, bias, work);
                }
            }
            moves *= 4;
        }
        chain
    }

    /// When the work is spent, it still puts in what it knows.
    fn annealed(&mut self, chain: Chain, moves: usize, bias: Bias, work: &mut Work) -> Chain {
        self.sliced(chain, &mut |this, host, pivot| {
            let window = host.window(pivot, ANNEALED, bias)?;
            let (library, part) = (this.library, host.extract(&window).0);
            let problem = Problem::of(library, &part);
            let key = (part.inputs, problem.outputs.iter().map(|it| it.value).collect());
            let (best, spent) = this.known.entry(key).or_insert_with(|| (part.clone(), 0));
            if part.cost(library) < best.cost(library) {
                *best = part.clone();
            }
            let moves = (moves * best.steps.len()).saturating_sub(*spent);
            if work.spend(moves + 4 * part.steps.len()).is_ok() && moves > 0 {
                *best = annealed(library, &problem, best, moves, &mut this.random);
                *spent += moves;
            }
            let rank = |it: &Chain| (it.cost(library), it.depth());
            Some((window, (rank(best) < rank(&part)).then(|| best.clone())))
        })
    }

    /// Asks the solver for a cheaper chain for each window.
    pub(crate) fn solved(&mut self, chain: Chain, work: &mut Work) -> Chain {
        self.sliced(chain, &mut |this, host, pivot| {
            work.spend(RELATION_WORK).ok()?;
            let outer = host.window(pivot, CONTEXT, Bias::Closed)?;
            let (context, nodes) = host.extract(&outer);
            let (first, context) = (1 + context.inputs, Host::new(context));
            let inner =
                context.window(first + nodes.binary_search(&pivot).ok()?, SOLVED, Bias::Closed)?;
            let (library, part) = (this.library, context.extract(&inner).0);
            let (relation, own) = (relation(library, &context.chain, &inner), part.cost(library));
            let mut meter = Meter::new(PATIENCE.min(work.0) as u64);
            // Another chain of the same cost may open the way for the next window.
            let mut better = None;
            for cost in (0..=own).rev() {
                let steps = (cost / library.least).min(part.steps.len());
                match encode::solve(library, &relation, steps, cost, &mut meter) {
                    Ok(Some(chain)) => better = Some(chain),
                    _ => break,
                }
            }
            _ = work.spend(meter.spent() as usize);
            let all = [&[0], &outer.inputs[..], &nodes].concat();
            let [inputs, steps, outputs] = [inner.inputs, inner.steps, inner.outputs]
                .map(|own| own.iter().map(|&it| all[it]).collect());
            Some((Window { inputs, steps, outputs }, better))
        })
    }

    fn sliced(&mut self, chain: Chain, improve: &mut Improve<'_, Self>) -> Chain {
        let mut chain = Host::new(chain).in_order(self.library);
        let mut start = 1 + chain.inputs;
        while start < chain.nodes() {
            let end = chain.nodes().min(start + SLICE);
            let (after, host) = (chain.nodes() - end, Host::new(chain));
            let slice = host.slice(start..end);
            let part = self.pass(host.extract(&slice).0, host.depth_through(&slice), improve);
            chain = host.replaced(self.library, &slice, &part).map_or(host.chain, |it| it.0);
            start = chain.nodes().saturating_sub(after).max(start + 1);
        }
        chain
    }

    /// Goes from the inputs to the outputs.
    fn pass(
        &mut self,
        chain: Chain,
        depth: impl Fn(&Chain) -> usize,
        improve: &mut Improve<'_, Self>,
    ) -> Chain {
        let mut rank = (chain.cost(self.library), depth(&chain));
        let (mut is_done, first) = (vec![false; chain.nodes()], 1 + chain.inputs);
        let (mut host, mut pivot) = (Host::new(chain), first);
        while pivot < host.chain.nodes() {
            if std::mem::replace(&mut is_done[pivot], true) {
                pivot += 1;
                continue;
            }
            let Some((window, part)) = improve(self, &host, pivot) else { continue };
            window.steps[..window.steps.len() / 2].iter().for_each(|&it| is_done[it] = true);
            let replaced = part.and_then(|it| host.replaced(self.library, &window, &it));
            let Some((chain, origins)) = replaced else { continue };
            let own = (chain.cost(self.library), depth(&chain));
            if own.0 <= rank.0 && own.1 <= self.most_levels.max(rank.1) {
                // The new steps get windows of their own only after a gain, or the pass would not end.
                is_done[0] = own.0 == rank.0;
                is_done = origins.into_iter().map(|it| is_done[it]).collect();
                (host, rank, pivot) = (Host::new(chain), own, first);
            }
        }
        host.chain
    }
}

/// The values that the outputs of a window must not take, since an output of the chain would change.
fn relation(library: &Library, chain: &Chain, window: &Window) -> Relation {
    let (inputs, outputs) = (window.inputs.len(), window.outputs.len());
    let ban = |number: usize| Ban {
        values: (0..outputs).map(|it| (it, number >> it & 1 == 1)).collect(),
        rows: 0,
    };
    let mut bans = Vec::from_iter((0..1 << outputs).map(ban));
    for word in 0..1usize << chain.inputs.saturating_sub(MOST_INPUTS) {
        let high = (0..).map(|bit| spread(word >> bit & 1 == 1));
        let given = [0].into_iter().chain(VARIABLES).chain(high).take(1 + chain.inputs);
        let run = |forced: &[(usize, bool)]| {
            let mut values = Vec::from_iter(given.clone());
            for step in &chain.steps {
                let own = forced.iter().find(|it| window.outputs[it.0] == values.len());
                values.push(own.map_or_else(|| step.value(library, &values), |it| spread(it.1)));
            }
            values
        };
        let right = run(&[]);
        let row_of = |bit: usize| {
            window.inputs.iter().rev().fold(0, |row, &it| row << 1 | right[it] >> bit & 1)
        };
        let rows: [u64; 64] = std::array::from_fn(|bit| 1 << row_of(bit));
        for ban in &mut bans {
            let values = run(&ban.values);
            let wrong =
                chain.outputs.iter().fold(0, |any, it| any | values[it.node()] ^ right[it.node()]);
            ban.rows |= (0..64).fold(0, |any, bit| any | rows[bit] & spread(wrong >> bit & 1 == 1));
        }
    }
    Relation { inputs, outputs, bans }
}
