//! The fewest input channels for functions of three inputs, in tubes, transistors or diodes.
//!
//! A stage is all the elements on one load, and costs its pins. It can be too wide for a shape, but there are
//! only 256 functions, so the cheapest stage for each is kept in a table. The search is otherwise that of
//! [`super::enumerate`].

use super::enumerate::members;
use super::{Demand, Least, Problem};
use crate::base::limit::{Bounded, Limit, Work};
use crate::engines::boolean::word::VARIABLES;
use crate::ir::equations::Literal;
use crate::ir::network::{Element, Gates};
use crate::synth::classical::tubes::{self, Family, Stage, StageKind};

pub(crate) const MOST_INPUTS: usize = 3;
/// The first signals are the inputs, each followed by its negation.
const RAILS: usize = 2 * MOST_INPUTS;
const MOST_SIGNALS: usize = 16;
const MOST_COST: usize = 31;

/// A sum of products of signals, or one product or sum.
#[derive(Clone, Copy, Default)]
struct Form {
    table: u8,
    cost: u8,
    /// A bit for each signal. An input's stands for its negation too.
    reads: u16,
    /// [`MOST_SIGNALS`] bits for each term.
    terms: u128,
}

#[derive(Clone, Copy)]
struct Candidate {
    form: Form,
    kind: StageKind,
    is_barred: bool,
}

/// The cheapest forms of one kind, by their cost.
struct Ladder {
    least: [u8; 256],
    rungs: [Vec<Form>; MOST_COST + 1],
    /// Each form in the order of its coming, with the least cost before it.
    trail: Vec<(Form, u8)>,
}

#[derive(Clone, Copy)]
struct Rest {
    cost: usize,
    loose: u16,
    outputs: u32,
    /// The outputs whose negations are at hand.
    inverses: u32,
}

struct Search<'a> {
    family: Family,
    fan_in: usize,
    /// For each function, the outputs that it can be.
    serves: [u32; 256],
    /// Outputs of which no two can be equal, or opposite.
    distinct: u32,
    /// Renumberings of the rows that change no demand.
    symmetries: Vec<[u8; 8]>,
    products: Ladder,
    ors: Ladder,
    sums: Ladder,
    least: [u8; 256],
    candidates: Vec<Candidate>,
    chosen: Vec<Candidate>,
    work: &'a mut Work,
}

impl Ladder {
    /// It starts with the form that has no pins.
    fn new(table: u8) -> Self {
        let mut ladder =
            Self { least: [u8::MAX; 256], rungs: Default::default(), trail: Vec::new() };
        ladder.least[usize::from(table)] = 0;
        ladder.rungs[0].push(Form { table, ..Form::default() });
        ladder
    }

    /// Joins a part to every form, within a cost. Returns the work.
    fn grow(&mut self, part: Form, most: usize, join: impl Fn(Form) -> (u8, u128)) -> usize {
        let mut steps = 0;
        for (below, cost) in (usize::from(part.cost)..=most).enumerate() {
            steps += self.rungs[below].len();
            for place in 0..self.rungs[below].len() {
                let old = self.rungs[below][place];
                let (table, terms) = join(old);
                let least = &mut self.least[usize::from(table)];
                if cost < usize::from(*least) {
                    let form =
                        Form { table, cost: cost as u8, reads: old.reads | part.reads, terms };
                    self.trail.push((form, std::mem::replace(least, form.cost)));
                    self.rungs[cost].push(form);
                }
            }
        }
        steps
    }

    fn undo(&mut self, length: usize) {
        for (form, least) in self.trail.drain(length..).rev() {
            self.least[usize::from(form.table)] = least;
            self.rungs[usize::from(form.cost)].pop();
        }
    }
}

fn literal(signal: usize) -> Literal {
    match signal.checked_sub(RAILS) {
        None => Literal::input(signal / 2).negate_if(signal % 2 == 1),
        Some(stage) => Literal::input(MOST_INPUTS + stage),
    }
}

fn rail(signal: usize) -> u8 {
    VARIABLES[signal / 2] as u8 ^ if signal % 2 == 1 { u8::MAX } else { 0 }
}

fn renumbered(table: u8, rows: &[u8; 8]) -> u8 {
    rows.iter().rev().fold(0, |image, &row| image << 1 | table >> row & 1)
}

/// The cheapest network for a problem of at most [`MOST_INPUTS`] inputs, if it costs less than `cost`.
pub(crate) fn least(
    problem: &Problem,
    family: Family,
    fan_in: usize,
    mut cost: usize,
    work: &mut Work,
) -> Least<Gates> {
    let mut least = Least { better: None, bound: 0, questions: Vec::new() };
    least.narrow((&mut cost, 1), "exhaustive search", |costs| {
        if *costs.end() > MOST_COST || problem.outputs.len() >= u32::BITS as usize {
            return Err(Limit::Nodes);
        }
        let search = Search::new(problem, family, fan_in.min(Element::MOST_PINS), work);
        Ok(search.within(problem, *costs.end())?.map(|it| (it, *costs.end())))
    });
    least
}

impl<'a> Search<'a> {
    fn new(problem: &Problem, family: Family, fan_in: usize, work: &'a mut Work) -> Self {
        let serves: [u32; 256] = std::array::from_fn(|table| {
            let meets = |it: &Demand| (table as u64 ^ it.value) & it.care & 0xFF == 0;
            problem.outputs.iter().rev().fold(0, |set, it| set << 1 | u32::from(meets(it)))
        });
        let distinct = (0..problem.outputs.len()).fold(0, |set, output| {
            let clashes = |table: usize| {
                serves[table] >> output & 1 == 1 && (serves[table] | serves[table ^ 255]) & set != 0
            };
            set | u32::from(!(0..256).any(clashes)) << output
        });
        let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        let renumberings = orders.into_iter().flat_map(|order: [u8; 3]| {
            let moved =
                move |row: usize| order.iter().fold(0, |to, it| to << 1 | row as u8 >> it & 1);
            (0..8).map(move |flips| std::array::from_fn(|row| moved(row) ^ flips))
        });
        let keeps = |rows: &[u8; 8]| {
            let mut tables = problem.outputs.iter().flat_map(|it| [it.care, it.care & it.value]);
            tables.all(|it| renumbered(it as u8, rows) == it as u8)
        };
        // A symmetry must not bring in an input that the problem lacks.
        let symmetries = renumberings.filter(|it| problem.inputs == MOST_INPUTS && keeps(it));
        Self {
            family,
            fan_in,
            serves,
            distinct,
            symmetries: symmetries.collect(),
            products: Ladder::new(u8::MAX),
            ors: Ladder::new(0),
            sums: Ladder::new(0),
            least: [u8::MAX; 256],
            candidates: Vec::new(),
            chosen: Vec::new(),
            work,
        }
    }

    fn within(mut self, problem: &Problem, cost: usize) -> Bounded<Option<Gates>> {
        let mut known = vec![(Literal::FALSE, 0), (Literal::TRUE, u8::MAX)];
        known.extend((0..2 * problem.inputs).map(|it| (literal(it), rail(it))));
        let mut rest =
            Rest { cost, loose: 0, outputs: (1 << problem.outputs.len()) - 1, inverses: 0 };
        for &(_, table) in &known {
            self.least[usize::from(table)] = 0;
            rest.outputs &= !self.serves[usize::from(table)];
        }
        for input in 0..problem.inputs {
            let is_needed = members(rest.outputs).any(|it| problem.outputs[it].needs(input));
            rest.loose |= u16::from(is_needed) << (2 * input);
        }
        (0..2 * problem.inputs).try_for_each(|it| self.add_signal(it, rail(it), cost))?;
        if rest.outputs != 0 && !self.extend(0, rest)? {
            return Ok(None);
        }
        known.extend(
            (RAILS..).zip(&self.chosen).map(|(signal, it)| (literal(signal), it.form.table)),
        );
        let output = |place: usize| {
            let serves = |it: &&(Literal, u8)| self.serves[usize::from(it.1)] >> place & 1 == 1;
            known.iter().find(serves).expect("all are served").0
        };
        let stage = |own: &Candidate| {
            let terms = (0..8).map(|it| (own.form.terms >> (it * MOST_SIGNALS)) as u16);
            let terms =
                terms.filter(|&it| it != 0).map(|it| members(it.into()).map(literal).collect());
            Stage { kind: own.kind, terms: terms.collect() }
        };
        let outputs = Vec::from_iter((0..problem.outputs.len()).map(output));
        Ok(Some(tubes::of_stages(
            self.family,
            MOST_INPUTS,
            self.chosen.iter().map(stage),
            &outputs,
        )))
    }

    fn extend(&mut self, first: usize, rest: Rest) -> Bounded<bool> {
        let (count, signal) = (self.candidates.len(), RAILS + self.chosen.len());
        self.work.spend(1 + (count - first) / 4)?;
        if signal == MOST_SIGNALS {
            return Err(Limit::Nodes);
        }
        for place in first..count {
            let stage @ Candidate { form, is_barred, .. } = self.candidates[place];
            let table = usize::from(form.table);
            if is_barred || usize::from(form.cost) > rest.cost || self.least[table] == 0 {
                continue;
            }
            let outputs = rest.outputs & !self.serves[table];
            let loose = rest.loose & !form.reads | u16::from(outputs == rest.outputs) << signal;
            let inverses = rest.inverses | self.serves[table ^ 255];
            let after = Rest { cost: rest.cost - usize::from(form.cost), loose, outputs, inverses };
            if outputs == 0 {
                self.chosen.push(stage);
                return Ok(true);
            } else if self.may_finish(after) {
                let (least, trails) =
                    (self.least, [&self.products, &self.ors, &self.sums].map(|it| it.trail.len()));
                self.least[table] = 0;
                self.chosen.push(stage);
                self.add_signal(signal, form.table, after.cost)?;
                if self.extend(place + 1, after)? {
                    return Ok(true);
                }
                self.chosen.pop();
                self.candidates.truncate(count);
                self.least = least;
                let ladders = [&mut self.products, &mut self.ors, &mut self.sums];
                ladders.into_iter().zip(trails).for_each(|(ladder, length)| ladder.undo(length));
            }
            for rows in self.symmetries.iter().filter(|_| signal == RAILS) {
                let image = renumbered(form.table, rows);
                for own in &mut self.candidates {
                    own.is_barred |= own.form.table == image && own.form.cost >= form.cost;
                }
            }
        }
        Ok(false)
    }

    /// Each loose signal takes a pin, and a single pin can only invert.
    fn may_finish(&self, rest: Rest) -> bool {
        let outputs = rest.outputs & self.distinct;
        let pins = outputs.count_ones() + (outputs & !rest.inverses).count_ones();
        rest.cost >= rest.loose.count_ones().max(pins).max(1) as usize
    }

    /// Adds the stages within a cost that a new signal makes cheaper.
    fn add_signal(&mut self, signal: usize, table: u8, most: usize) -> Bounded<()> {
        let (in_product, in_or, in_sum) = match self.family {
            Family::Tubes => (2, most, most),
            Family::Transistors => (self.fan_in, 0, most),
            Family::Diodes => (self.fan_in, self.fan_in, 1),
        };
        let reads = 1 << if signal < RAILS { signal & !1 } else { signal };
        let own = Form { table, cost: 1, reads, terms: 1 << signal };
        let [products, ors, sums] =
            [&self.products, &self.ors, &self.sums].map(|it| it.trail.len());
        let mut steps = 16;
        steps += self
            .products
            .grow(own, in_product.min(most), |it| (it.table & table, it.terms | own.terms));
        steps += self.ors.grow(own, in_or.min(most), |it| (it.table | table, it.terms | own.terms));
        for &(term, _) in &self.products.trail[products..] {
            let join = |it: Form| (it.table | term.table, it.terms << MOST_SIGNALS | term.terms);
            steps += self.sums.grow(term, in_sum.min(most), join);
        }
        let ands =
            if self.family == Family::Diodes { &self.products.trail[products..] } else { &[] };
        let all = [
            (StageKind::Inverting, &self.sums.trail[sums..]),
            (StageKind::Or, &self.ors.trail[ors..]),
            (StageKind::And, ands),
        ];
        for (kind, forms) in all {
            for &(mut form, _) in forms {
                form.table ^= if kind == StageKind::Inverting { u8::MAX } else { 0 };
                let least = &mut self.least[usize::from(form.table)];
                if form.cost < *least {
                    *least = form.cost;
                    self.candidates.push(Candidate { form, kind, is_barred: false });
                }
            }
        }
        self.work.spend(steps)
    }
}
