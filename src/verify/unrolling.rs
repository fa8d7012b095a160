//! A circuit's ticks as clauses, LUT by LUT. Only what is asked for is encoded, constants are folded,
//! and equal LUTs on equal terms share a variable, across ticks too.

use rustc_hash::FxHashMap;

use super::Inputs;
use super::luts::{Covers, Luts, MOST_LEAVES};
use crate::engines::boolean::word::{VARIABLES, cofactor};
use crate::engines::sat::{Solver, Term};
use crate::ir::equations::{Literal, Node};

/// What the delays hold at the first tick.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    Initial,
    Anywhere,
}

pub(super) struct Unrolling<'a> {
    pub(super) solver: Solver,
    luts: &'a Luts<'a>,
    start: Start,
    /// For each tick and each node.
    terms: Vec<Term>,
    covers: Covers,
    defined: FxHashMap<(u64, [Term; MOST_LEAVES]), Term>,
    pending: Vec<(usize, usize)>,
}

impl<'a> Unrolling<'a> {
    pub(super) fn new(luts: &'a Luts<'a>, start: Start) -> Self {
        let (solver, covers, defined) = (Solver::metered(), Covers::default(), Default::default());
        Self { solver, luts, start, terms: Vec::new(), covers, defined, pending: Vec::new() }
    }

    /// Starts again with an empty solver.
    pub(super) fn forget(&mut self) {
        self.solver = Solver::metered();
        self.terms.fill(Term::UNDEF);
        self.defined.clear();
    }

    /// Ticks count from 0.
    #[inline]
    pub(super) fn known(&self, tick: usize, literal: Literal) -> Option<Term> {
        let term = *self.terms.get(tick * self.luts.circuit.nodes().len() + literal.node())?;
        (term != Term::UNDEF).then(|| term ^ literal.is_negated())
    }

    /// The value in the last solution, if the solver has seen the literal.
    #[inline]
    pub(super) fn value(&self, tick: usize, literal: Literal) -> Option<bool> {
        self.known(tick, literal).map(|term| self.solver.value(term))
    }

    /// Those of the last solution.
    pub(super) fn inputs(&self, ticks: usize) -> Inputs {
        let inputs = self.luts.circuit.inputs();
        let row = |tick| inputs.iter().map(|&it| self.value(tick, it) == Some(true)).collect();
        (0..ticks).map(row).collect()
    }

    #[inline]
    pub(super) fn term(&mut self, tick: usize, literal: Literal) -> Term {
        self.known(tick, literal).unwrap_or_else(|| self.encode(tick, literal))
    }

    pub(super) fn require(&mut self, tick: usize, literal: Literal) {
        let term = self.term(tick, literal);
        self.solver.require([term]);
    }

    fn encode(&mut self, last: usize, literal: Literal) -> Term {
        let (luts, nodes) = (self.luts, self.luts.circuit.nodes());
        self.terms.resize(self.terms.len().max((last + 1) * nodes.len()), Term::UNDEF);
        self.pending.push((last, literal.node()));
        while let Some(&(tick, node)) = self.pending.last() {
            let place = tick * nodes.len() + node;
            let term = match nodes[node] {
                _ if self.terms[place] != Term::UNDEF => Some(self.terms[place]),
                Node::False => Some(self.solver.constant(false)),
                Node::Delay(index) if tick > 0 => {
                    let next = luts.circuit.delays[index as usize].next;
                    self.pending.push((tick - 1, next.node()));
                    self.known(tick - 1, next).inspect(|_| _ = self.pending.pop())
                }
                Node::Delay(index) if self.start == Start::Initial => {
                    Some(self.solver.constant(luts.circuit.delays[index as usize].initial))
                }
                Node::And(..) => self.gate(tick, node),
                _ => Some(self.solver.fresh()),
            };
            if let Some(term) = term {
                self.terms[place] = term;
                self.pending.pop();
            }
        }
        self.known(last, literal).expect("it has just been encoded")
    }

    /// `None` if it has asked for a leaf first. A leaf that constants have made idle is not asked for.
    fn gate(&mut self, tick: usize, node: usize) -> Option<Term> {
        let (lut, falsity) = (self.luts.of(node), self.solver.constant(false));
        let (mut table, mut terms) = (lut.table, [Term::UNDEF; MOST_LEAVES]);
        for (place, &leaf) in lut.leaves().iter().enumerate() {
            let Some(term) = self.known(tick, Literal::of_node(leaf as usize)) else { continue };
            let [low, high] = [false, true].map(|value| cofactor(table, place, value));
            let twin = terms.iter().position(|&it| it == term || it == !term);
            if term == falsity || term == !falsity {
                table = if term == falsity { low } else { high };
            } else if let Some(twin) = twin {
                let holds = if terms[twin] == term { VARIABLES[twin] } else { !VARIABLES[twin] };
                table = holds & high | !holds & low;
            } else {
                terms[place] = term;
            }
        }
        for (place, &leaf) in lut.leaves().iter().enumerate() {
            if cofactor(table, place, false) == table {
                terms[place] = Term::UNDEF;
            } else if terms[place] == Term::UNDEF {
                self.pending.push((tick, leaf as usize));
                return None;
            }
        }
        let is_negated = table & 1 == 1;
        table = if is_negated { !table } else { table };
        if table == 0 {
            return Some(falsity ^ is_negated);
        } else if let Some(place) = VARIABLES.iter().position(|&it| it == table) {
            return Some(terms[place] ^ is_negated);
        }
        let output = *self.defined.entry((table, terms)).or_insert_with(|| {
            let output = self.solver.fresh();
            for (products, implied) in self.covers.of(table).iter().zip([!output, output]) {
                for product in products {
                    let unless = product.factors().map(|(place, value)| terms[place] ^ value);
                    self.solver.require(unless.chain([implied]));
                }
            }
            output
        });
        Some(output ^ is_negated)
    }
}
