//! Exhaustive search: every set of functions that a chain within some cost can compute, each set once.
//!
//! The candidates for the next step are kept on a stack, to which each new signal adds those that read it.
//! A step may be followed only by later candidates, which leaves one order for each set. In a cheapest chain
//! every step is read, so a branch ends when the rest of the cost cannot join its loose ends. The time is
//! exponential in the number of steps.

use super::chain::{Chain, Step};
use super::library::{Library, MOST_INPUTS, ShapeId, apply, table_of};
use super::{Demand, Problem};
use crate::base::limit::{Bounded, Limit, Work};
use crate::base::support::spread;
use crate::engines::boolean::word::{VARIABLES, swapped};
use crate::ir::equations::Literal;

/// A bit for each signal, or for each output.
type Set = u32;

const BUCKET_BITS: u32 = 12;
const NONE: u32 = u32::MAX;
const MOST_CANDIDATES: usize = 1 << 20;

#[derive(Clone, Copy)]
struct Candidate {
    table: u64,
    /// 0 for a function that is at hand.
    cost: usize,
    shape: ShapeId,
    reads: Set,
    serves: Set,
    is_barred: bool,
    /// The one before it in its bucket.
    next: u32,
}

/// What a branch has yet to do.
#[derive(Clone, Copy)]
struct Rest {
    cost: usize,
    /// The signals that something must still read.
    loose: Set,
    outputs: Set,
}

struct Search<'a> {
    library: &'a Library,
    demands: &'a [Demand],
    rows: u64,
    /// Outputs of which no two can be the same signal.
    distinct: Set,
    /// Outputs that only one table can serve.
    rigid: Set,
    /// The pairs of inputs that no demand tells apart.
    symmetries: Vec<[usize; 2]>,
    /// The least cost at which so many signals can be joined into others.
    joining: Vec<usize>,
    signals: Vec<u64>,
    chosen: Vec<Candidate>,
    candidates: Vec<Candidate>,
    buckets: Vec<u32>,
    work: &'a mut Work,
}

pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        lowest
    })
}

/// Whether the signals differ between each row of one set and each row of another.
#[inline]
fn tells_apart(signals: &[u64], ones: u64, zeros: u64) -> bool {
    let is_pure = |rows: u64| ones & rows == 0 || zeros & rows == 0;
    match *signals {
        [] => is_pure(u64::MAX),
        [one, other] => {
            [one & other, one & !other, !one & other, !one & !other].into_iter().all(is_pure)
        }
        [first, ref rest @ ..] => {
            is_pure(u64::MAX)
                || [first, !first].iter().all(|it| tells_apart(rest, ones & it, zeros & it))
        }
    }
}

fn bucket(table: u64) -> usize {
    (table.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - BUCKET_BITS)) as usize
}

/// A chain of at most this cost, or `None` if there is none.
pub(super) fn within(
    library: &Library,
    problem: &Problem,
    cost: usize,
    work: &mut Work,
) -> Bounded<Option<Chain>> {
    let given = library.constants().chain((0..problem.inputs).map(Literal::input));
    let given = Vec::from_iter(given.map(|it| (it, table_of(it))));
    let serve = |demand: &Demand, known: &[(Literal, u64)]| {
        known.iter().find_map(|&(own, table)| Some(own.negate_if(demand.met_by(library, table)?)))
    };
    let mut demands = problem.outputs.clone();
    demands.retain(|it| serve(it, &given).is_none());
    demands.sort_unstable();
    demands.dedup();
    if demands.len() >= Set::BITS as usize {
        return Err(Limit::Nodes);
    }
    let mut search = Search::new(library, problem.inputs, &demands, work);
    let shape = library.ids().next().expect("a library has shapes");
    for &(_, table) in &given {
        let table = table & search.rows;
        search.push(Candidate {
            table,
            cost: 0,
            shape,
            reads: 0,
            serves: 0,
            is_barred: false,
            next: NONE,
        });
    }
    let is_needed = |&input: &usize| demands.iter().any(|it| it.needs(input));
    let loose = (0..problem.inputs).filter(is_needed).fold(0, |set, it| set | 1 << it);
    let rest = Rest { cost, loose, outputs: (1 << demands.len()) - 1 };
    for &variable in &VARIABLES[..problem.inputs] {
        search.add_signal(variable, Rest { loose: 0, ..rest })?;
    }
    if !demands.is_empty() && !search.extend(given.len(), rest)? {
        return Ok(None);
    }
    let (mut chain, mut known) = (Chain::new(problem.inputs), given);
    for step in &search.chosen {
        let own = chain.push(Step::new(step.shape, members(step.reads).map(|it| it + 1)));
        known.push((own, step.table));
    }
    let outputs = problem.outputs.iter().map(|it| serve(it, &known).expect("all are served"));
    chain.outputs = outputs.collect();
    Ok(Some(chain.swept()))
}

impl<'a> Search<'a> {
    fn new(library: &'a Library, inputs: usize, demands: &'a [Demand], work: &'a mut Work) -> Self {
        let rows = demands.iter().fold(0, |rows, it| rows | it.care);
        let (mut distinct, mut rigid) = (0, 0);
        for (place, own) in demands.iter().enumerate() {
            let differs = |other: &Demand| {
                Demand { care: own.care & other.care, ..*own }
                    .met_by(library, other.value)
                    .is_none()
            };
            distinct |= Set::from(members(distinct).all(|it| differs(&demands[it]))) << place;
            let has_polarity = !library.inverts_freely() || rows & 1 == 1;
            rigid |= Set::from(own.care == rows && has_polarity) << place;
        }
        let mut joining = vec![0];
        for count in 1..=Set::BITS as usize {
            let cheapest = |arity: usize| {
                let cost = library[*library.of_arity(arity).first()?].cost;
                Some(cost + joining[count.saturating_sub(arity - 1)])
            };
            joining.push((2..=library.widest).filter_map(cheapest).min().unwrap_or(0));
        }
        let pairs = (0..inputs).flat_map(|high| (0..high).map(move |low| [low, high]));
        let keeps = |&pair: &[usize; 2]| {
            demands
                .iter()
                .flat_map(|it| [it.care, it.care & it.value])
                .all(|it| swapped(it, pair) == it)
        };
        Self {
            symmetries: pairs.filter(keeps).collect(),
            library,
            demands,
            rows,
            distinct,
            rigid,
            joining,
            signals: Vec::with_capacity(inputs),
            chosen: Vec::new(),
            candidates: Vec::new(),
            buckets: vec![NONE; 1 << BUCKET_BITS],
            work,
        }
    }

    fn push(&mut self, candidate: Candidate) {
        let head = &mut self.buckets[bucket(candidate.table)];
        let next = std::mem::replace(head, self.candidates.len() as u32);
        self.candidates.push(Candidate { next, ..candidate });
    }

    /// The least cost of the steps that are these outputs.
    fn cost_of(&self, outputs: Set) -> usize {
        (outputs & self.distinct).count_ones().max(1) as usize * self.library.least
    }

    /// Tries the candidates from this one on. It leaves the steps of a solution in `chosen`.
    fn extend(&mut self, first: usize, rest: Rest) -> Bounded<bool> {
        let (count, own) = (self.candidates.len(), 1 << self.signals.len());
        self.work.spend(1 + (count - first) / 2)?;
        for place in first..count {
            let step = self.candidates[place];
            if step.cost > rest.cost || step.is_barred {
                continue;
            }
            let cost = rest.cost - step.cost;
            let served = step.serves & rest.outputs;
            let loose = rest.loose & !step.reads | if served == 0 { own } else { 0 };
            let after = Rest { cost, loose, outputs: rest.outputs & !served };
            if after.outputs == 0 {
                self.chosen.push(step);
                return Ok(true);
            }
            let excess = loose.count_ones().saturating_sub(after.outputs.count_ones());
            if self.cost_of(after.outputs).max(self.joining[excess as usize]) <= cost {
                self.candidates[place].cost = 0;
                self.chosen.push(step);
                self.add_signal(step.table, after)?;
                // A last step that reads this one is among the new candidates.
                let is_last = served == 0 && cost < 2 * self.library.least;
                let next = if is_last { count } else { place + 1 };
                if next < self.candidates.len() && self.extend(next, after)? {
                    return Ok(true);
                }
                for gone in self.candidates.drain(count..).rev() {
                    self.buckets[bucket(gone.table)] = gone.next;
                }
                self.signals.pop();
                self.chosen.pop();
                self.candidates[place].cost = step.cost;
            }
            if self.chosen.is_empty() {
                self.bar_images(step.table, step.cost);
            }
            // This function is needed, and will not be offered again.
            if served & self.rigid != 0 && step.cost == self.library.least {
                break;
            }
        }
        Ok(false)
    }

    /// No solution has this first step, so none has its image under a symmetry.
    fn bar_images(&mut self, table: u64, cost: usize) {
        let is_image = |it: &&mut Candidate| it.table == table && it.cost >= cost && !it.is_barred;
        let own = self.candidates.iter_mut().filter(is_image);
        if own.map(|it| it.is_barred = true).count() > 0 {
            for pair in self.symmetries.clone() {
                self.bar_images(swapped(table, pair), cost);
            }
        }
    }

    /// Adds a signal, and the candidates that read it.
    fn add_signal(&mut self, table: u64, rest: Rest) -> Bounded<()> {
        let newest = self.signals.len();
        if newest + 1 == Set::BITS as usize
            || self.candidates.len() > MOST_CANDIDATES
            || self.library.lacks_wide_gates && newest >= MOST_INPUTS
        {
            return Err(Limit::Nodes);
        }
        self.signals.push(table);
        let is_last = rest.cost < 2 * self.library.least;
        let reads = 1 << newest | if is_last { rest.loose } else { 0 };
        let steps = self.offer_supersets(reads, newest, rest);
        self.work.spend(4 + steps)
    }

    /// Offers the shapes on these signals, and on more of those below `limit`. Returns the work.
    fn offer_supersets(&mut self, reads: Set, limit: usize, rest: Rest) -> usize {
        let arity = reads.count_ones() as usize;
        if arity > self.library.widest {
            return 0;
        }
        let mut steps = self.offer(reads, arity, rest);
        if arity < self.library.widest {
            for other in members(!reads & ((1 << limit) - 1)) {
                steps += match arity + 1 == self.library.widest {
                    true => self.offer(reads | 1 << other, arity + 1, rest),
                    false => self.offer_supersets(reads | 1 << other, other, rest),
                };
            }
        }
        steps
    }

    #[inline(always)]
    fn offer(&mut self, reads: Set, arity: usize, rest: Rest) -> usize {
        let (library, mut operands) = (self.library, [0; MOST_INPUTS]);
        operands.iter_mut().zip(members(reads)).for_each(|(own, it)| *own = self.signals[it]);
        let (spare, flip) =
            (rest.cost.saturating_sub(self.cost_of(rest.outputs)), library.inverts_freely());
        let could_serve = |output: usize| {
            let Demand { value, care } = self.demands[output];
            tells_apart(&operands[..arity], value & care, !value & care)
        };
        if spare < library.least && !members(rest.outputs).any(could_serve) {
            return 1;
        }
        let shapes = library.of_arity(arity);
        for &shape in shapes {
            let cost = library[shape].cost;
            if cost > rest.cost {
                break;
            }
            let table = apply(library[shape].table, &operands[..arity]) & self.rows;
            let serves = members(rest.outputs).fold(0, |set, output| {
                let Demand { value, care } = self.demands[output];
                let wrong = (table ^ value) & care;
                set | Set::from(wrong == 0 || wrong == care & spread(flip)) << output
            });
            if serves == 0 && cost > spare {
                continue;
            }
            let mut known = self.buckets[bucket(table)];
            while let Some(other) = self.candidates.get(known as usize)
                && (other.table != table || other.cost > cost)
            {
                known = other.next;
            }
            if known == NONE {
                self.push(Candidate {
                    table,
                    cost,
                    shape,
                    reads,
                    serves,
                    is_barred: false,
                    next: NONE,
                });
            }
        }
        shapes.len() << arity.saturating_sub(2)
    }
}
