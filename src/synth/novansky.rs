//! State codes in which the next-state bits read few other bits (Novansky, "Using complex pairs for
//! coding internal states").
//!
//! A bit separates the pairs between two sets of states, its *complex*. A state in neither set is split:
//! it has a code with each value. A next-state bit can be computed from some bits just if they separate
//! every pair that an input takes into its complex. The paper leaves the search open; here it is SAT.

use super::demands::Demands;
use super::table::Table;
use crate::base::limit::{Bounded, Effort, Limit, Limits};
use crate::base::support::{bits_for, digits};
use crate::base::working::Working;
use crate::engines::boolean::{Function, Part, Term};
use crate::engines::diagram::Level;
use crate::engines::sat::{self, Solver};
use crate::ir::machine::Machine;
use crate::ir::network::FlipFlopKind;

pub(crate) const MOST_STATES: usize = 32;

type Pair = [usize; 2];

pub(crate) struct Coding {
    /// For each state its bits, the lowest first. One that is `None` takes both values.
    pub(crate) codes: Vec<Vec<Option<bool>>>,
    /// For each next-state bit, the bits that it may read. Its own is always among them.
    reads: Vec<Vec<usize>>,
    /// Whether no code of this length has less dependence.
    pub(crate) is_least: bool,
}

/// Each pair of states, with each pair of distinct states that some input takes it to.
fn implications(table: &Table) -> Vec<(Pair, Pair)> {
    let mut found = std::collections::BTreeSet::new();
    let moves = Vec::from_iter(table.rows.iter().filter_map(|row| Some((row, row.next?))));
    for (place, &(one, first)) in moves.iter().enumerate() {
        for &(other, second) in &moves[place..] {
            let clashes = |&(input, value): &(Level, bool)| other.inputs.contains(&(input, !value));
            if one.state < other.state && first != second && !one.inputs.iter().any(clashes) {
                found.insert(([one.state, other.state], [first.min(second), first.max(second)]));
            }
        }
    }
    found.into_iter().collect()
}

struct Search {
    solver: Solver,
    /// For each state and bit: whether it is 0, and whether it is 1.
    values: Vec<Vec<[sat::Term; 2]>>,
    reads: Vec<Vec<sat::Term>>,
    /// Entry n holds if there are more than n dependences.
    exceeds: Vec<sat::Term>,
}

impl Search {
    fn new(states: usize, implications: &[(Pair, Pair)], conflicts: usize) -> Self {
        let (mut solver, bits) = (Solver::new(conflicts), bits_for(states));
        let (no, yes) = (solver.constant(false), solver.constant(true));
        let (mut values, mut reads) =
            (vec![vec![[no; 2]; bits]; states], vec![vec![yes; bits]; bits]);
        for own in values.iter_mut().flatten() {
            *own = [solver.fresh(), solver.fresh()];
            solver.require(own.map(|it| !it));
        }
        // To invert a bit changes nothing.
        values[0].iter().for_each(|&[_, one]| solver.require([!one]));
        let mut exceeds = vec![no; bits * (bits - 1)];
        for (bit, own) in reads.iter_mut().enumerate() {
            for (_, read) in own.iter_mut().enumerate().filter(|&(other, _)| other != bit) {
                *read = solver.fresh();
                for count in (0..exceeds.len()).rev() {
                    let fewer = count.checked_sub(1).map_or(yes, |it| exceeds[it]);
                    let rises = solver.and(fewer, *read);
                    exceeds[count] = !solver.and(!exceeds[count], !rises);
                }
            }
        }
        // For each pair and bit: whether the bit separates it, and whether a bit that this one reads does.
        let mut pairs = vec![vec![Vec::new(); states]; states];
        for (one, other) in (0..states).flat_map(|other| (0..other).map(move |one| (one, other))) {
            let apart = Vec::from_iter(values[one].iter().zip(&values[other]).map(|(own, its)| {
                let ways = [solver.and(own[0], its[1]), solver.and(own[1], its[0])];
                !solver.and(!ways[0], !ways[1])
            }));
            solver.require(apart.iter().copied());
            for (own, &is_apart) in reads.iter().zip(&apart) {
                let ways = own.iter().zip(&apart).map(|(&read, &apart)| solver.and(read, apart));
                let (ways, is_told) = (Vec::from_iter(ways), solver.fresh());
                solver.require(ways.into_iter().chain([!is_told]));
                pairs[one][other].push((is_apart, is_told));
            }
        }
        for &([one, other], [first, second]) in implications {
            for (from, to) in pairs[one][other].iter().zip(&pairs[first][second]) {
                solver.require([!to.0, from.1]);
            }
        }
        Self { solver, values, reads, exceeds }
    }

    /// A coding with at most this dependence.
    fn within(&mut self, most: usize, assumptions: &[sat::Term]) -> Bounded<Option<Coding>> {
        let bound = self.exceeds.get(most).map(|&it| !it);
        let assumptions = Vec::from_iter(assumptions.iter().copied().chain(bound));
        let is_found = self.solver.solve(&assumptions)?;
        let holds = |term: sat::Term| self.solver.value(term);
        let value = |&[zero, one]: &[sat::Term; 2]| (holds(zero) || holds(one)).then(|| holds(one));
        let read = |own: &Vec<sat::Term>| (0..own.len()).filter(|&bit| holds(own[bit])).collect();
        Ok(is_found.then(|| Coding {
            codes: self.values.iter().map(|code| code.iter().map(value).collect()).collect(),
            reads: self.reads.iter().map(read).collect(),
            is_least: false,
        }))
    }
}

impl Coding {
    /// The least dependence that the budget finds in the shortest codes. States are split only if that lowers it.
    fn search(states: usize, implications: &[(Pair, Pair)], conflicts: usize) -> Self {
        let (mut search, bits) = (Search::new(states, implications, conflicts), bits_for(states));
        let binary = |state: usize| (0..bits).map(|bit| Some(state >> bit & 1 == 1)).collect();
        let (codes, reads) = ((0..states).map(binary).collect(), vec![(0..bits).collect(); bits]);
        let mut best = Self { codes, reads, is_least: false }.trimmed(implications);
        let is_whole = search.solver.fresh();
        for &[zero, one] in search.values.iter().flatten() {
            search.solver.require([!is_whole, zero, one]);
        }
        for assumptions in [&[is_whole][..], &[]] {
            search.solver.allow(conflicts);
            best.is_least = loop {
                let Some(most) = best.dependence().checked_sub(1) else { break true };
                match search.within(most, assumptions) {
                    Ok(Some(better)) => best = better.trimmed(implications),
                    answer => break answer.is_ok(),
                }
            };
        }
        best
    }

    fn separates(&self, bit: usize, [one, other]: Pair) -> bool {
        self.codes[one][bit].zip(self.codes[other][bit]).is_some_and(|(own, its)| own != its)
    }

    /// The pairs that some input takes into the complex of a bit: Novansky's η.
    fn sources(&self, bit: usize, implications: &[(Pair, Pair)]) -> Vec<Pair> {
        let into = implications.iter().filter(|&&(_, to)| self.separates(bit, to));
        let mut pairs = Vec::from_iter(into.map(|&(from, _)| from));
        pairs.dedup();
        pairs
    }

    /// Without the dependences that it does not need.
    fn trimmed(mut self, implications: &[(Pair, Pair)]) -> Self {
        for bit in 0..self.reads.len() {
            let sources = self.sources(bit, implications);
            for other in (0..self.reads.len()).filter(|&it| it != bit) {
                let fewer =
                    Vec::from_iter(self.reads[bit].iter().copied().filter(|&it| it != other));
                if sources.iter().all(|&pair| fewer.iter().any(|&it| self.separates(it, pair))) {
                    self.reads[bit] = fewer;
                }
            }
        }
        self
    }

    /// How often a next-state bit reads another bit than its own.
    pub(crate) fn dependence(&self) -> usize {
        self.reads.iter().map(|own| own.len() - 1).sum()
    }

    /// The code of a state, the last flip-flop first.
    pub(crate) fn digits(&self, state: usize) -> String {
        digits(self.codes[state].iter().rev().copied())
    }

    /// No term of a pin mentions a bit that it may not read, so no short sum does.
    fn function(&self, table: &Table) -> Function {
        let (bits, pins) = (self.reads.len(), table.memory.pins().len());
        let empty = Function::sum(table.inputs + bits, table.outputs + bits * pins, Vec::new());
        let (mut function, all) = (Function { rest: Part::Free, ..empty }, Vec::from_iter(0..bits));
        for row in &table.rows {
            let mut demand = |code: &[Option<bool>], read: &[usize], output: usize, value: bool| {
                let literal = |&bit: &usize| Some(((table.inputs + bit) as Level, code[bit]?));
                let literals = row.inputs.iter().copied().chain(read.iter().filter_map(literal));
                let terms = if value { &mut function.on } else { &mut function.off };
                terms.push(Term { literals: literals.collect(), outputs: vec![output] });
            };
            let code = &self.codes[row.state];
            row.outputs.iter().for_each(|&(output, value)| demand(code, &all, output, value));
            for (bit, read) in self.reads.iter().enumerate() {
                let Some(to) = row.next.and_then(|next| self.codes[next][bit]) else { continue };
                for from in [false, true].into_iter().filter(|&it| code[bit] != Some(!it)) {
                    let mut copy = code.clone();
                    copy[bit] = Some(from);
                    for pin in 0..pins {
                        if let Some(value) = table.memory.excitation(pin, from, to) {
                            demand(&copy, read, table.outputs + bit * pins + pin, value);
                        }
                    }
                }
            }
        }
        function
    }

    fn working(&self, machine: &Machine, implications: &[(Pair, Pair)]) -> Working {
        let name = |state: usize| machine.state_name(state);
        let line = |bit: usize| {
            let side = |value: Option<bool>| {
                let states = (0..self.codes.len()).filter(|&it| self.codes[it][bit] == value);
                Vec::from_iter(states.map(name)).join(" ")
            };
            let pairs =
                self.sources(bit, implications).into_iter().map(|it| it.map(name).join("/"));
            vec![
                format!("q{bit}"),
                side(Some(false)),
                side(Some(true)),
                side(None),
                Vec::from_iter(self.reads[bit].iter().map(|it| format!("q{it}"))).join(" "),
                Vec::from_iter(pairs).join(" "),
            ]
        };
        let header = ["bit", "0 in", "1 in", "both in", "may read", "to separate the pairs"];
        let mut working = Working::default();
        working.heading("The complex of each bit, and the pairs that some input takes into it");
        Demands::tabulate(&header, (0..self.reads.len()).map(line).collect(), &mut working);
        working
    }
}

/// For a machine of 2 to [`MOST_STATES`] states.
pub(crate) fn coded(
    machine: &Machine,
    memory: FlipFlopKind,
    effort: Effort,
    limits: &Limits,
) -> Bounded<(Coding, Demands, Working)> {
    let table = Table::of(machine, memory, false, limits)?;
    let implications = implications(&table);
    let conflicts = effort.pick(2_000, 20_000, 400_000).min(limits.get(Limit::Conflicts));
    let coding = Coding::search(table.states, &implications, conflicts);
    let start = coding.codes[0].iter().map(|&bit| bit == Some(true)).collect();
    let demands = Demands::new(coding.function(&table), machine, memory, start);
    let working = coding.working(machine, &implications);
    Ok((coding, demands, working))
}
