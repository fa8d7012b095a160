//! Formulas over one-bit signals, kept as a graph in which equal formulas are one node.

use std::convert::Infallible;
use std::hash::BuildHasher;
use std::ops::Not;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::SignalId;
use crate::base::diagnostic::Span;
use crate::base::support::{Interner, deeper, join_balanced};

/// A tick variable or a predicate variable. Every binder in the source has its own, so
/// substitution never captures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Variable(u32);

impl Variable {
    /// `t`.
    pub(crate) const NOW: Self = Self(0);

    pub(crate) fn is_predicate(self) -> bool {
        self.0 & 1 == 1
    }
}

/// `variable + offset`, or the constant `offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tick {
    pub(crate) variable: Option<Variable>,
    pub(crate) offset: i64,
}

impl Tick {
    pub(crate) const NOW: Self = Self::of(Variable::NOW);
    pub(crate) const FIRST: Self = Self::constant(1);

    pub(crate) const fn of(variable: Variable) -> Self {
        Self { variable: Some(variable), offset: 0 }
    }

    pub(crate) const fn constant(offset: i64) -> Self {
        Self { variable: None, offset }
    }

    pub(crate) const fn plus(self, ticks: i64) -> Self {
        Self { offset: self.offset + ticks, ..self }
    }

    pub(crate) fn replace(self, variable: Variable, by: Self) -> Self {
        if self.variable == Some(variable) { by.plus(self.offset) } else { self }
    }
}

/// The ticks from `from` to `to`, both included, and never below 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ticks {
    pub(crate) from: Tick,
    pub(crate) to: Tick,
}

/// A node of [`Formulas`], perhaps negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Formula(u32);

impl Formula {
    pub(crate) const FALSE: Self = Self(0);
    pub(crate) const TRUE: Self = Self(1);

    pub(crate) fn constant(value: bool) -> Self {
        Self(u32::from(value))
    }

    pub(crate) fn at_index(index: usize) -> Self {
        Self((index as u32) << 1)
    }

    /// The node's number, which is higher than that of any of its operands.
    pub(crate) fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn positive(self) -> Self {
        Self(self.0 & !1)
    }

    pub(crate) fn negate_if(self, condition: bool) -> Self {
        Self(self.0 ^ u32::from(condition))
    }

    pub(crate) fn as_constant(self) -> Option<bool> {
        (self.index() == 0).then_some(self.is_negated())
    }
}

impl Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        self.negate_if(true)
    }
}

/// A set of variables in [`Formulas`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Variables(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    False,
    /// One bit of a `_`. The number tells it from all others, which are free independently.
    Unspecified(u32, Span),
    Read(SignalId, Tick),
    Predicate(Variable, Tick),
    AtMost(Variable, Tick),
    And(Formula, Formula),
    Xor(Formula, Formula),
    /// `if`, the one connective that passes a `_` on.
    Choice(Formula, Formula, Formula),
    Exists(Variable, Ticks, Formula),
    ExistsPredicates(Variables, Formula),
}

impl Node {
    pub(crate) fn operands(self) -> SmallVec<[Formula; 3]> {
        let mut operands = SmallVec::new();
        self.map(|operand| {
            operands.push(operand);
            operand
        });
        operands
    }

    pub(crate) fn map(self, mut change: impl FnMut(Formula) -> Formula) -> Self {
        let Ok(node) = self.try_map(|operand| Ok::<_, Infallible>(change(operand)));
        node
    }

    pub(crate) fn try_map<E>(
        self,
        mut change: impl FnMut(Formula) -> Result<Formula, E>,
    ) -> Result<Self, E> {
        Ok(match self {
            Self::And(left, right) => Self::And(change(left)?, change(right)?),
            Self::Xor(left, right) => Self::Xor(change(left)?, change(right)?),
            Self::Choice(test, yes, no) => Self::Choice(change(test)?, change(yes)?, change(no)?),
            Self::Exists(variable, ticks, body) => Self::Exists(variable, ticks, change(body)?),
            Self::ExistsPredicates(set, body) => Self::ExistsPredicates(set, change(body)?),
            _ => self,
        })
    }

    pub(crate) fn is_connective(self) -> bool {
        matches!(self, Self::And(..) | Self::Xor(..) | Self::Choice(..))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Formulas {
    /// Each node with its free variables.
    nodes: Vec<(Node, Variables)>,
    /// For each node, the first connective that has it as its latest operand, or 0. Most connectives are
    /// found here, in memory that has just been used, and never enter the table.
    first_users: Vec<u32>,
    /// The place of each other node with its hash, so that growing the table reads no node.
    unique: HashTable<(u32, u32)>,
    sets: Interner<Variable>,
    /// The subformula that binds each variable but `t`.
    binders: Vec<Span>,
}

impl Default for Formulas {
    fn default() -> Self {
        let mut sets = Interner::default();
        let nothing = Variables(sets.intern(&[]) as u32);
        let nodes = vec![(Node::False, nothing)];
        Self { nodes, first_users: vec![0], unique: HashTable::new(), sets, binders: Vec::new() }
    }
}

impl Formulas {
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn node(&self, formula: Formula) -> Node {
        self.nodes[formula.index()].0
    }

    /// The free variables, in rising order.
    pub(crate) fn free(&self, formula: Formula) -> &[Variable] {
        self.members(self.nodes[formula.index()].1)
    }

    pub(crate) fn mentions(&self, formula: Formula, variable: Variable) -> bool {
        self.free(formula).binary_search(&variable).is_ok()
    }

    /// Whether it has a free variable other than `t`.
    pub(crate) fn is_quantified(&self, formula: Formula) -> bool {
        self.free(formula).last().is_some_and(|&last| last != Variable::NOW)
    }

    pub(crate) fn members(&self, set: Variables) -> &[Variable] {
        self.sets.get(set.0 as usize)
    }

    pub(crate) fn variable(&mut self, binder: Span, is_predicate: bool) -> Variable {
        self.binders.push(binder);
        Variable((self.binders.len() as u32) << 1 | u32::from(is_predicate))
    }

    pub(crate) fn binder(&self, variable: Variable) -> Span {
        self.binders[(variable.0 >> 1) as usize - 1]
    }

    pub(crate) fn unspecified(&mut self, span: Span) -> Formula {
        self.insert(Node::Unspecified(self.len() as u32, span))
    }

    /// The condition under which a chain of `if`s ends in `_`.
    pub(crate) fn unspecified_when(
        &mut self,
        formula: Formula,
        done: &mut FxHashMap<Formula, Formula>,
    ) -> Formula {
        match self.node(formula) {
            Node::Unspecified(..) => Formula::TRUE,
            _ if let Some(&known) = done.get(&formula) => known,
            Node::Choice(test, yes, no) => {
                let [yes, no] = [yes, no].map(|it| deeper(|| self.unspecified_when(it, done)));
                let result = self.choice(test, yes, no);
                done.insert(formula, result);
                result
            }
            _ => Formula::FALSE,
        }
    }

    /// The formula for a node, after the simplifications that need no search.
    pub(crate) fn make(&mut self, node: Node) -> Formula {
        match node {
            Node::False => Formula::FALSE,
            Node::Unspecified(_, span) => self.unspecified(span),
            Node::Read(_, tick) | Node::Predicate(_, tick) => match tick {
                Tick { variable: None, offset: ..1 } => Formula::FALSE,
                _ => self.insert(node),
            },
            Node::AtMost(variable, tick) => self.at_most(Tick::of(variable), tick),
            Node::And(left, right) => self.and(left, right),
            Node::Xor(left, right) => self.xor(left, right),
            Node::Choice(test, yes, no) => self.choice(test, yes, no),
            Node::Exists(variable, ticks, body) => self.exists(variable, ticks, body),
            Node::ExistsPredicates(set, body) => {
                let predicates = self.members(set).to_vec();
                self.exists_predicates(&predicates, body)
            }
        }
    }

    pub(crate) fn read(&mut self, signal: SignalId, tick: Tick) -> Formula {
        self.make(Node::Read(signal, tick))
    }

    pub(crate) fn at_most(&mut self, left: Tick, right: Tick) -> Formula {
        match left.variable {
            _ if left.variable == right.variable => Formula::constant(left.offset <= right.offset),
            Some(variable) if left.variable > right.variable => match right.plus(-left.offset) {
                Tick { variable: None, offset: ..1 } => Formula::FALSE,
                bound => self.insert(Node::AtMost(variable, bound)),
            },
            _ => !self.at_most(right.plus(1), left),
        }
    }

    pub(crate) fn and(&mut self, left: Formula, right: Formula) -> Formula {
        let (low, high) = (left.min(right), left.max(right));
        match low {
            Formula::TRUE => high,
            _ if low == Formula::FALSE || low == !high => Formula::FALSE,
            _ if low == high => low,
            _ => self.insert(Node::And(low, high)),
        }
    }

    pub(crate) fn or(&mut self, left: Formula, right: Formula) -> Formula {
        !self.and(!left, !right)
    }

    pub(crate) fn all(&mut self, operands: &[Formula]) -> Formula {
        join_balanced(operands, &mut |left, right| self.and(left, right)).unwrap_or(Formula::TRUE)
    }

    pub(crate) fn any(&mut self, operands: &[Formula]) -> Formula {
        join_balanced(operands, &mut |left, right| self.or(left, right)).unwrap_or(Formula::FALSE)
    }

    pub(crate) fn xor(&mut self, left: Formula, right: Formula) -> Formula {
        let (low, high) = (left.min(right).positive(), left.max(right).positive());
        let result = match low {
            Formula::FALSE => high,
            _ if low == high => Formula::FALSE,
            _ => self.insert(Node::Xor(low, high)),
        };
        result.negate_if(left.is_negated() != right.is_negated())
    }

    pub(crate) fn choice(&mut self, test: Formula, yes: Formula, no: Formula) -> Formula {
        match (test, yes, no) {
            (Formula::TRUE, ..) => yes,
            (Formula::FALSE, ..) => no,
            _ if yes == no => yes,
            _ => self.insert(Node::Choice(test, yes, no)),
        }
    }

    pub(crate) fn exists(&mut self, variable: Variable, ticks: Ticks, body: Formula) -> Formula {
        let from = match ticks.from {
            Tick { variable: None, offset: ..1 } => Tick::FIRST,
            from => from,
        };
        let ticks = Ticks { from, ..ticks };
        let inhabited = self.inhabited(ticks);
        if inhabited == Formula::FALSE || !self.mentions(body, variable) {
            return self.and(inhabited, body);
        }
        self.insert(Node::Exists(variable, ticks, body))
    }

    /// Holds if there is a tick in the range.
    pub(crate) fn inhabited(&mut self, ticks: Ticks) -> Formula {
        let ordered = self.at_most(ticks.from, ticks.to);
        if ticks.from.variable.is_some() && ticks.from.offset >= 0 {
            return ordered;
        }
        let started = self.at_most(Tick::FIRST, ticks.to);
        self.and(started, ordered)
    }

    pub(crate) fn exists_predicates(&mut self, predicates: &[Variable], body: Formula) -> Formula {
        let mut used: Vec<Variable> =
            predicates.iter().copied().filter(|&it| self.mentions(body, it)).collect();
        if used.is_empty() {
            return body;
        }
        used.sort_unstable();
        let set = Variables(self.sets.intern(&used) as u32);
        self.insert(Node::ExistsPredicates(set, body))
    }

    /// `formula` with a tick term in place of a variable.
    pub(crate) fn substitute(&mut self, formula: Formula, variable: Variable, by: Tick) -> Formula {
        self.substitute_with(formula, variable, by, &mut FxHashMap::default())
    }

    fn substitute_with(
        &mut self,
        formula: Formula,
        variable: Variable,
        by: Tick,
        done: &mut FxHashMap<usize, Formula>,
    ) -> Formula {
        if !self.mentions(formula, variable) {
            return formula;
        }
        if let Some(known) = done.get(&formula.index()) {
            return known.negate_if(formula.is_negated());
        }
        let moved = |tick: Tick| tick.replace(variable, by);
        let node = self.node(formula);
        let result = match deeper(|| node.map(|it| self.substitute_with(it, variable, by, done))) {
            Node::Read(signal, tick) => self.read(signal, moved(tick)),
            Node::Predicate(predicate, tick) => self.make(Node::Predicate(predicate, moved(tick))),
            Node::AtMost(left, right) => self.at_most(moved(Tick::of(left)), moved(right)),
            Node::Exists(bound, Ticks { from, to }, body) => {
                self.exists(bound, Ticks { from: moved(from), to: moved(to) }, body)
            }
            node => self.make(node),
        };
        done.insert(formula.index(), result);
        result.negate_if(formula.is_negated())
    }

    /// The operands of a tree of `&`, from the left, without entering those that `is_whole` picks.
    pub(crate) fn conjuncts(
        &self,
        formula: Formula,
        mut is_whole: impl FnMut(Formula) -> bool,
    ) -> Vec<Formula> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![formula], FxHashSet::default());
        while let Some(formula) = pending.pop() {
            match self.node(formula) {
                _ if !seen.insert(formula) => {}
                Node::And(left, right) if !formula.is_negated() && !is_whole(formula) => {
                    pending.extend([right, left]);
                }
                _ => found.push(formula),
            }
        }
        found
    }

    fn insert(&mut self, node: Node) -> Formula {
        let fresh = self.nodes.len() as u32;
        let index = self.enter(node, fresh);
        if index == fresh {
            let free = self.free_in(node);
            self.nodes.push((node, free));
            self.first_users.push(0);
        }
        Formula(index << 1)
    }

    /// The place of the node's twin. If it has none, it is noted under `fresh`.
    fn enter(&mut self, node: Node, fresh: u32) -> u32 {
        let latest = match node {
            Node::And(left, right) | Node::Xor(left, right) => Some(left.max(right)),
            Node::Choice(test, yes, no) => Some(test.max(yes).max(no)),
            _ => None,
        };
        if let Some(latest) = latest {
            let user = &mut self.first_users[latest.index()];
            if *user == 0 {
                *user = fresh;
            }
            if *user == fresh || self.nodes[*user as usize].0 == node {
                return *user;
            }
        }
        let hash = FxBuildHasher.hash_one(node) as u32;
        let widened = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_twin =
            |&(index, own): &(u32, u32)| own == hash && self.nodes[index as usize].0 == node;
        let entry = self.unique.entry(widened(hash), is_twin, |&(_, own)| widened(own));
        entry.or_insert((fresh, hash)).get().0
    }

    fn free_in(&mut self, node: Node) -> Variables {
        if let Node::And(left, right) | Node::Xor(left, right) = node
            && self.nodes[left.index()].1 == self.nodes[right.index()].1
        {
            return self.nodes[left.index()].1;
        }
        let mut free: SmallVec<[Variable; 8]> = SmallVec::new();
        node.operands().iter().for_each(|&operand| free.extend_from_slice(self.free(operand)));
        match node {
            Node::Read(_, tick) => free.extend(tick.variable),
            Node::Predicate(variable, tick) | Node::AtMost(variable, tick) => {
                free.extend(tick.variable.into_iter().chain([variable]));
            }
            Node::Exists(bound, ticks, _) => {
                free.retain(|it| *it != bound);
                free.extend(ticks.from.variable.into_iter().chain(ticks.to.variable));
            }
            Node::ExistsPredicates(set, _) => {
                free.retain(|it| self.members(set).binary_search(it).is_err());
            }
            _ => {}
        }
        free.sort_unstable();
        free.dedup();
        Variables(self.sets.intern(&free) as u32)
    }
}
