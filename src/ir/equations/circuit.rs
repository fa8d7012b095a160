//! An and-inverter graph (AIG) with delays, in which equal gates are one node.

use std::ops::Not;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::diagnostic::Span;
use crate::base::support::join_balanced;
use crate::engines::diagram::Level;
use crate::ir::machine::Transducer;

/// A node of a [`Circuit`], perhaps inverted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Literal(u32);

impl Literal {
    pub(crate) const FALSE: Self = Self(0);
    pub(crate) const TRUE: Self = Self(1);

    pub(crate) fn constant(value: bool) -> Self {
        Self(u32::from(value))
    }

    pub(crate) fn of_node(node: usize) -> Self {
        Self((node as u32) << 1)
    }

    pub(crate) fn input(bit: usize) -> Self {
        Self::of_node(bit + 1)
    }

    #[inline]
    pub(crate) fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Twice its node, plus 1 if it is negated.
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn positive(self) -> Self {
        Self(self.0 & !1)
    }

    pub(crate) fn negate_if(self, condition: bool) -> Self {
        Self(self.0 ^ u32::from(condition))
    }

    /// What it has become in a copy, given what each node has.
    #[inline]
    pub(crate) fn image(self, images: &[Self]) -> Self {
        images[self.node()].negate_if(self.is_negated())
    }

    pub(crate) fn is_constant(self) -> bool {
        self.node() == 0
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        self.negate_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    False,
    Input(u32),
    Delay(u32),
    And(Literal, Literal),
    TableOutput {
        table: u32,
        output: u32,
    },
    /// Stands for a literal that may have been made after it. Copying a circuit removes wires.
    Wire(Literal),
}

#[derive(Clone, Debug)]
pub(crate) struct Delay {
    pub(crate) output: Literal,
    pub(crate) next: Literal,
    pub(crate) initial: bool,
    /// Its netlist gives it no initial value, and `initial` is only the 0 that stands in for one.
    pub(crate) is_unset: bool,
    pub(crate) name: Option<Arc<str>>,
    /// The quantifier that it is a satellite of.
    pub(crate) origin: Option<Span>,
    /// The definition or the subformula that it serves.
    pub(crate) span: Option<Span>,
    /// Copies keep it, so that a prover can guess which delays of two circuits correspond.
    pub(crate) tag: u32,
}

/// A part whose states are listed already. Encoding it in gates only to list them again would
/// cost far more than keeping it, so it stays until [`super::Equations::flattened`].
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub(crate) transducer: Arc<Transducer>,
    /// What each level of its diagrams tests.
    pub(crate) tracks: Vec<Literal>,
    /// The levels that each output depends on.
    pub(crate) supports: Arc<Vec<Vec<Level>>>,
    /// The definition or the subformula that it serves.
    pub(crate) span: Option<Span>,
}

/// Node 0 is false and the inputs follow it. Without wires, operands come before their gates.
#[derive(Clone, Debug)]
pub(crate) struct Circuit {
    pub(super) nodes: Vec<Node>,
    pub(crate) delays: Vec<Delay>,
    pub(crate) tables: Vec<Table>,
    /// Signals in an order that suits decision diagrams, where the source shows one.
    pub(crate) order_hint: Vec<Literal>,
    inputs: usize,
    gates: FxHashMap<(Literal, Literal), Literal>,
    /// Gates with the same label other than 0 are likely to be equal, which saves a prover the search.
    labels: Vec<u32>,
}

impl Circuit {
    pub(crate) fn new(inputs: usize) -> Self {
        let nodes = [Node::False].into_iter().chain((0..inputs as u32).map(Node::Input)).collect();
        Self {
            nodes,
            delays: Vec::new(),
            tables: Vec::new(),
            order_hint: Vec::new(),
            inputs,
            gates: FxHashMap::default(),
            labels: Vec::new(),
        }
    }

    pub(crate) fn label(&self, node: usize) -> u32 {
        self.labels.get(node).copied().unwrap_or(0)
    }

    pub(crate) fn has_labels(&self) -> bool {
        !self.labels.is_empty()
    }

    /// A node keeps its first label.
    pub(crate) fn set_label(&mut self, literal: Literal, label: u32) {
        if label != 0 && self.label(literal.node()) == 0 {
            self.labels.resize(self.labels.len().max(literal.node() + 1), 0);
            self.labels[literal.node()] = label;
        }
    }

    pub(super) fn clear_labels(&mut self) {
        self.labels.clear();
    }

    pub(crate) fn label_all(&mut self) {
        self.labels = (1..=self.nodes.len() as u32).collect();
    }

    pub(crate) fn inputs(&self) -> Vec<Literal> {
        (0..self.inputs).map(Literal::input).collect()
    }

    pub(crate) fn input_count(&self) -> usize {
        self.inputs
    }

    pub(crate) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(crate) fn node(&self, literal: Literal) -> Node {
        self.nodes[literal.node()]
    }

    pub(super) fn push(&mut self, node: Node) -> Literal {
        self.nodes.push(node);
        Literal::of_node(self.nodes.len() - 1)
    }

    /// A delay that keeps its initial value until [`Self::set_next`] gives it another.
    pub(crate) fn delay(&mut self, initial: bool, name: Option<Arc<str>>) -> Literal {
        let output = self.push(Node::Delay(self.delays.len() as u32));
        self.delays.push(Delay {
            output,
            next: output,
            initial,
            is_unset: false,
            name,
            origin: None,
            span: None,
            tag: 0,
        });
        output
    }

    /// A latch of a netlist, which may lack an initial value.
    pub(crate) fn latch(&mut self, initial: Option<bool>, name: Option<Arc<str>>) -> Literal {
        let (index, output) = (self.delays.len(), self.delay(initial == Some(true), name));
        self.delays[index].is_unset = initial.is_none();
        output
    }

    pub(crate) fn set_next(&mut self, delay: Literal, next: Literal) {
        let Node::Delay(index) = self.node(delay) else {
            unreachable!("only a delay has a next value")
        };
        self.delays[index as usize].next = next.negate_if(delay.is_negated());
    }

    /// Is `initial` at the first tick, and then what `literal` was at the tick before.
    pub(crate) fn delayed(&mut self, initial: bool, literal: Literal) -> Literal {
        let delay = self.delay(initial, None);
        self.set_next(delay, literal);
        delay
    }

    /// Whether `literal` has held before this tick, and whether it has by now.
    pub(crate) fn ever(&mut self, literal: Literal) -> [Literal; 2] {
        let before = self.delay(false, None);
        let by_now = self.or(before, literal);
        self.set_next(before, by_now);
        [before, by_now]
    }

    /// Holds once this many ticks have passed.
    pub(crate) fn after(&mut self, ticks: usize) -> Literal {
        (0..ticks).fold(Literal::TRUE, |earlier, _| self.delayed(false, earlier))
    }

    /// Gives a place in the source to the delays and tables from these numbers on that have none.
    pub(crate) fn blame_since(&mut self, (delay, table): (usize, usize), span: Option<Span>) {
        let delays = self.delays[delay..].iter_mut().map(|delay| &mut delay.span);
        let tables = self.tables[table..].iter_mut().map(|table| &mut table.span);
        delays.chain(tables).for_each(|own| *own = own.or(span));
    }

    /// A literal to use now and to [`Self::connect`] later.
    pub(crate) fn wire(&mut self) -> Literal {
        self.push(Node::Wire(Literal::FALSE))
    }

    /// Makes every user of `literal` read `source` instead.
    pub(crate) fn connect(&mut self, literal: Literal, source: Literal) {
        self.nodes[literal.node()] = Node::Wire(source.negate_if(literal.is_negated()));
    }

    /// Adds a table and returns its outputs.
    pub(crate) fn table(&mut self, transducer: Transducer, tracks: Vec<Literal>) -> Vec<Literal> {
        let width = transducer.row(0).len();
        let supports =
            Arc::new((0..width).map(|it| transducer.bdds.support(transducer.column(it))).collect());
        let table = self.tables.len() as u32;
        let output = |output: usize| match transducer.row(0)[output] {
            first if first.is_constant() && transducer.column(output).all(|it| it == first) => {
                Literal::constant(first.is_negated())
            }
            _ => self.push(Node::TableOutput { table, output: output as u32 }),
        };
        let outputs = (0..width).map(output).collect();
        self.tables.push(Table { transducer: Arc::new(transducer), tracks, supports, span: None });
        outputs
    }

    pub(crate) fn and(&mut self, left: Literal, right: Literal) -> Literal {
        let (low, high) = (left.min(right), left.max(right));
        match low {
            Literal::TRUE => high,
            _ if low == Literal::FALSE || low == !high => Literal::FALSE,
            _ if low == high => low,
            _ => *self.gates.entry((low, high)).or_insert_with(|| {
                self.nodes.push(Node::And(low, high));
                Literal::of_node(self.nodes.len() - 1)
            }),
        }
    }

    pub(crate) fn or(&mut self, left: Literal, right: Literal) -> Literal {
        !self.and(!left, !right)
    }

    pub(crate) fn all(&mut self, operands: &[Literal]) -> Literal {
        join_balanced(operands, &mut |left, right| self.and(left, right)).unwrap_or(Literal::TRUE)
    }

    pub(crate) fn any(&mut self, operands: &[Literal]) -> Literal {
        join_balanced(operands, &mut |left, right| self.or(left, right)).unwrap_or(Literal::FALSE)
    }

    /// Built from `left & right` and `!left & !right`, which an adder's carry shares.
    pub(crate) fn xor(&mut self, left: Literal, right: Literal) -> Literal {
        let (one, other) = (left.positive(), right.positive());
        let (both, neither) = (self.and(one, other), self.and(!one, !other));
        self.and(!both, !neither).negate_if(left.is_negated() != right.is_negated())
    }

    /// If `test` then `yes` else `no`.
    pub(crate) fn choose(&mut self, test: Literal, yes: Literal, no: Literal) -> Literal {
        match (yes, no) {
            _ if yes == no => yes,
            _ if yes == !no => self.xor(test, no),
            (Literal::TRUE, _) => self.or(test, no),
            (_, Literal::TRUE) => self.or(!test, yes),
            _ => {
                let (taken, left) = (self.and(test, yes), self.and(!test, no));
                self.or(taken, left)
            }
        }
    }

    /// Holds where the word `bits`, the lowest first, is `code`.
    pub(crate) fn equals(&mut self, bits: &[Literal], code: u64) -> Literal {
        let literals = (0..).zip(bits).map(|(place, bit)| bit.negate_if(code >> place & 1 == 0));
        self.all(&literals.collect::<Vec<_>>())
    }

    /// The operands of a gate that is `left ^ right`.
    pub(crate) fn as_xor(&self, node: usize) -> Option<(Literal, Literal)> {
        let Node::And(one, other) = self.nodes[node] else { return None };
        match (self.node(one), self.node(other)) {
            (Node::And(left, right), Node::And(third, fourth))
                if one.is_negated() && other.is_negated() && (third, fourth) == (!left, !right) =>
            {
                Some((left, right))
            }
            _ => None,
        }
    }

    /// Calls `visit` on what a node reads within the tick.
    pub(crate) fn operands(&self, node: usize, mut visit: impl FnMut(Literal)) {
        match self.nodes[node] {
            Node::And(left, right) => [left, right].into_iter().for_each(visit),
            Node::Wire(source) => visit(source),
            Node::TableOutput { table, output } => {
                let table = &self.tables[table as usize];
                table.supports[output as usize]
                    .iter()
                    .for_each(|&it| visit(table.tracks[it as usize]));
            }
            Node::False | Node::Input(_) | Node::Delay(_) => {}
        }
    }

    /// Calls `visit` on what a node reads, within the tick or at earlier ones.
    pub(crate) fn sources(&self, node: usize, mut visit: impl FnMut(Literal)) {
        match self.nodes[node] {
            Node::Delay(delay) => visit(self.delays[delay as usize].next),
            Node::TableOutput { table, .. } => {
                self.tables[table as usize].tracks.iter().copied().for_each(visit)
            }
            _ => self.operands(node, visit),
        }
    }

    /// The deepest that a recursion over its decision diagrams can go.
    pub(crate) fn levels(&self) -> usize {
        self.inputs + self.tables.iter().map(|it| it.tracks.len()).max().unwrap_or(0)
    }

    /// For each node, the most gates on a path to it within the tick.
    pub(crate) fn depths(&self) -> Vec<u32> {
        let mut depths = vec![0; self.nodes.len()];
        for node in 0..depths.len() {
            self.operands(node, |it| depths[node] = depths[node].max(depths[it.node()] + 1));
        }
        depths
    }

    /// Which nodes the roots read within the tick. The circuit must have no wires.
    pub(crate) fn cone_within_tick(&self, roots: &[Literal]) -> Vec<bool> {
        let mut is_inside = vec![false; self.nodes.len()];
        roots.iter().for_each(|root| is_inside[root.node()] = true);
        for node in (0..is_inside.len()).rev() {
            if is_inside[node] {
                self.operands(node, |operand| is_inside[operand.node()] = true);
            }
        }
        is_inside
    }

    /// Which nodes read one of these inputs within the tick. The circuit must have no wires.
    pub(crate) fn readers(&self, inputs: std::ops::Range<usize>) -> Vec<bool> {
        let mut reads = vec![false; self.nodes.len()];
        reads[1..][inputs].fill(true);
        for node in 0..reads.len() {
            self.operands(node, |operand| reads[node] |= reads[operand.node()]);
        }
        reads
    }

    /// Which nodes the roots depend on, at any tick.
    pub(crate) fn cone(&self, roots: &[Literal]) -> Vec<bool> {
        let mut is_inside = vec![false; self.nodes.len()];
        let mut pending = roots.to_vec();
        while let Some(literal) = pending.pop() {
            if !std::mem::replace(&mut is_inside[literal.node()], true) {
                self.sources(literal.node(), |source| pending.push(source));
            }
        }
        is_inside
    }
}
