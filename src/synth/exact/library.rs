//! Every function that one element of a basis can give of distinct signals: with its pins in any order,
//! tied together or to constants, and behind inverters if those are free.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::base::support::spread;
use crate::engines::boolean::word::{VARIABLES, depends_on};
use crate::ir::equations::Literal;
use crate::ir::network::GateKind;
use crate::synth::mapping::{Basis, Cell, weight};

/// The most operands of a shape, and the most inputs of a problem.
pub(crate) const MOST_INPUTS: usize = VARIABLES.len();
/// The most ways to connect the elements of a basis.
const MOST_SHAPES: usize = 30_000;

pub(super) type Pins = SmallVec<[Literal; MOST_INPUTS]>;

/// An element, connected in one way. It depends on all its operands, unless it is a constant.
#[derive(Clone)]
pub(super) struct Shape {
    pub(super) arity: usize,
    pub(super) table: u64,
    pub(super) cost: usize,
    pub(super) kind: GateKind,
    /// What each pin reads, with the operands as inputs.
    pub(super) pins: Pins,
    /// Whether the element gives the negation of the table.
    pub(super) is_negated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ShapeId(u16);

/// Where inverters are free, every shape is 0 when its operands are, as in Knuth's normal chains.
pub(crate) struct Library {
    pub(super) basis: Basis,
    shapes: Vec<Shape>,
    by_table: FxHashMap<(usize, u64), ShapeId>,
    by_arity: [Vec<ShapeId>; MOST_INPUTS + 1],
    /// The inverter, if it costs nothing.
    pub(super) free_inverter: Option<Shape>,
    /// The cost of the cheapest shape.
    pub(super) least: usize,
    /// The most operands of a shape.
    pub(super) widest: usize,
    has_true_costs: bool,
    /// Whether the basis has gates with more pins than any shape.
    pub(super) lacks_wide_gates: bool,
}

/// The table of a literal over the inputs.
pub(super) fn table_of(literal: Literal) -> u64 {
    literal.node().checked_sub(1).map_or(0, |it| VARIABLES[it]) ^ spread(literal.is_negated())
}

/// A truth table, applied to 64 values of each operand.
#[inline]
pub(super) fn apply(table: u64, operands: &[u64]) -> u64 {
    let choose = |select: u64, low: u64, high: u64| low ^ (low ^ high) & select;
    let row = |place: u32| spread(table >> place & 1 == 1);
    match *operands {
        [] => row(0),
        [only] => choose(only, row(0), row(1)),
        [one, other] => choose(other, choose(one, row(0), row(1)), choose(one, row(2), row(3))),
        [ref rest @ .., last] => {
            choose(last, apply(table, rest), apply(table >> (1 << rest.len()), rest))
        }
    }
}

fn is_wide(kind: GateKind) -> bool {
    matches!(kind, GateKind::And | GateKind::Or | GateKind::Nand | GateKind::Nor)
}

/// All shapes of the basis, some of them several times. `None` if there are too many.
fn connections(basis: &Basis, may_invert: bool) -> Option<Vec<Shape>> {
    let mut shapes = Vec::new();
    for &Cell { kind, cost } in &basis.cells {
        let narrowest = basis.function(kind).0;
        let widest = if is_wide(kind) { basis.fan_in.min(MOST_INPUTS) } else { narrowest };
        let mut pending =
            Vec::from_iter((narrowest..=widest).map(|it| (it, Pins::from_iter(inputs(it)))));
        let (mut seen, mut done) = (FxHashSet::default(), 0);
        while let Some((arity, pins)) = pending.get(done).cloned() {
            done += 1;
            let table = basis.value(kind, &Vec::from_iter(pins.iter().map(|&it| table_of(it))));
            if !seen.insert((arity, table)) {
                continue;
            } else if seen.len() + shapes.len() > MOST_SHAPES {
                return None;
            }
            let (same, last) = (Vec::from_iter((0..=arity).map(Literal::of_node)), arity - 1);
            let mut add = |arity: usize, changes: &[(usize, Literal)]| {
                let mut images = same.clone();
                changes.iter().for_each(|&(operand, image)| images[operand + 1] = image);
                pending.push((arity, pins.iter().map(|it| it.image(&images)).collect()));
            };
            for one in 0..last {
                add(arity, &[(one, Literal::input(one + 1)), (one + 1, Literal::input(one))]);
            }
            if may_invert {
                add(arity, &[(last, !Literal::input(last))]);
            }
            if last > 0 {
                add(last, &[(last, Literal::input(last - 1))]);
            }
            for value in [false, true] {
                if basis.constants[usize::from(value)]
                    || may_invert && basis.constants.contains(&true)
                {
                    add(last.max(1), &[(last, Literal::constant(value))]);
                }
            }
            if arity == 1 || (0..arity).all(|it| depends_on(table, it)) {
                let is_negated = may_invert && table & 1 == 1;
                let (table, cost) = (table ^ spread(is_negated), cost as usize);
                shapes.push(Shape { arity, table, cost, kind, pins, is_negated });
            }
        }
    }
    Some(shapes)
}

pub(super) fn inputs(count: usize) -> impl Iterator<Item = Literal> {
    (0..count).map(Literal::input)
}

impl Library {
    /// `None` if the basis has too many shapes.
    pub(crate) fn new(basis: &Basis) -> Option<Self> {
        let mut all = connections(basis, false)?;
        let free_inverter =
            all.iter().find(|it| (it.arity, it.table, it.cost) == (1, !VARIABLES[0], 0)).cloned();
        if free_inverter.is_some() {
            all = connections(basis, true)?;
        }
        let mut library = Self {
            basis: basis.clone(),
            shapes: Vec::new(),
            by_table: FxHashMap::default(),
            by_arity: Default::default(),
            free_inverter,
            least: 0,
            widest: 0,
            has_true_costs: true,
            lacks_wide_gates: basis.fan_in > MOST_INPUTS
                && basis.cells.iter().any(|it| is_wide(it.kind)),
        };
        let inverters = |shape: &Shape| shape.pins.iter().filter(|it| it.is_negated()).count();
        all.sort_by_key(|it| (it.cost, it.pins.len(), inverters(it) + usize::from(it.is_negated)));
        for shape in all {
            let (key, id) = ((shape.arity, shape.table), ShapeId(library.shapes.len() as u16));
            let is_wire = shape.table == VARIABLES[0] || library.constant(shape.table).is_some();
            if !is_wire && !library.by_table.contains_key(&key) {
                library.by_table.insert(key, id);
                library.by_arity[shape.arity].push(id);
                library.widest = library.widest.max(shape.arity);
                library.shapes.push(shape);
            }
        }
        if library.shapes.first()?.cost == 0 {
            library.has_true_costs = false;
            library.shapes.iter_mut().for_each(|it| it.cost = weight(it.cost as u32) as usize);
        }
        library.least = library.shapes[0].cost;
        Some(library)
    }

    /// A search could add steps that cost nothing without end. If the basis has any but inverters, all
    /// shapes get a small surcharge, and no bound holds for the true costs.
    pub(crate) fn has_true_costs(&self) -> bool {
        self.has_true_costs
    }

    /// Two-input "and" gates, with inverters and constants free.
    pub(crate) fn of_ands() -> Self {
        let cells =
            [(GateKind::And, 1), (GateKind::Not, 0)].map(|(kind, cost)| Cell { kind, cost });
        let basis = Basis { cells: cells.into(), constants: [true; 2], ..Basis::of_gates(&[]) };
        Self::new(&basis).expect("it has few shapes")
    }

    pub(super) fn inverts_freely(&self) -> bool {
        self.free_inverter.is_some()
    }

    /// The constants that cost nothing.
    pub(super) fn constants(&self) -> impl Iterator<Item = Literal> {
        let given = self.basis.constants;
        let has_both = self.inverts_freely() && given.contains(&true);
        [false, true]
            .into_iter()
            .filter(move |&it| has_both || given[usize::from(it)])
            .map(Literal::constant)
    }

    pub(super) fn constant(&self, table: u64) -> Option<Literal> {
        self.constants().find(|&it| table_of(it) == table)
    }

    /// The cheapest first.
    pub(super) fn of_arity(&self, arity: usize) -> &[ShapeId] {
        &self.by_arity[arity]
    }

    pub(super) fn find(&self, arity: usize, table: u64) -> Option<ShapeId> {
        self.by_table.get(&(arity, table)).copied()
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = ShapeId> {
        (0..self.shapes.len() as u16).map(ShapeId)
    }

    /// The cost of the dearest shape.
    pub(super) fn most(&self) -> usize {
        self.shapes.last().map_or(0, |it| it.cost)
    }
}

impl std::ops::Index<ShapeId> for Library {
    type Output = Shape;

    #[inline]
    fn index(&self, id: ShapeId) -> &Shape {
        &self.shapes[usize::from(id.0)]
    }
}
