//! An AIG cut into small lookup tables (LUTs), chosen so that their clauses are few (Een, Mishchenko
//! and Sörensson, "Applying logic synthesis for speeding up SAT"). The solver then has about a third
//! of the variables that a variable for each gate gives. The cost is that of listing each gate's cuts.

use rustc_hash::FxHashMap;

use crate::engines::boolean::word::{VARIABLES, cofactor};
use crate::ir::equations::{Circuit, Cuts, Literal, Node};

pub(super) const MOST_LEAVES: usize = 4;
const MOST_CUTS: usize = 12;

/// A product of leaves, each a bit in these masks.
#[derive(Clone, Copy, Default)]
pub(super) struct Product {
    pub(super) leaves: u8,
    pub(super) values: u8,
}

/// Sums of prime products for where a function is 0, and for where it is 1.
pub(super) type Cover = [Vec<Product>; 2];

/// The covers of the truth tables that have been asked for.
#[derive(Default)]
pub(super) struct Covers(FxHashMap<u64, Cover>);

#[derive(Clone, Copy, Default)]
pub(super) struct Lut {
    nodes: [u32; MOST_LEAVES],
    size: u8,
    pub(super) table: u64,
}

/// The best LUT for each gate of a flat circuit.
pub(super) struct Luts<'a> {
    pub(super) circuit: &'a Circuit,
    luts: Vec<Lut>,
}

impl Lut {
    pub(super) fn leaves(&self) -> &[u32] {
        &self.nodes[..usize::from(self.size)]
    }
}

impl Product {
    /// Each leaf's place, and its value.
    pub(super) fn factors(self) -> impl Iterator<Item = (usize, bool)> {
        let places = (0..MOST_LEAVES).filter(move |place| self.leaves >> place & 1 == 1);
        places.map(move |place| (place, self.values >> place & 1 == 1))
    }
}

/// Minato's ISOP on one word: covers `lower` within `upper`, and returns what it has covered.
fn cover_between(lower: u64, upper: u64, prefix: Product, products: &mut Vec<Product>) -> u64 {
    if lower == 0 {
        return 0;
    } else if upper == u64::MAX {
        products.push(prefix);
        return upper;
    }
    let sides = |table: u64, variable: usize| [false, true].map(|it| cofactor(table, variable, it));
    let matters = |&it: &usize| sides(lower, it)[0] != lower || sides(upper, it)[0] != upper;
    let variable = (0..MOST_LEAVES).rfind(matters).expect("the two are not both constant");
    let (lowers, uppers) = (sides(lower, variable), sides(upper, variable));
    let covered = [0, 1].map(|side: usize| {
        let leaves = prefix.leaves | 1 << variable;
        let prefix = Product { leaves, values: prefix.values | (side as u8) << variable };
        cover_between(lowers[side] & !uppers[1 - side], uppers[side], prefix, products)
    });
    let left = lowers[0] & !covered[0] | lowers[1] & !covered[1];
    let shared = cover_between(left, uppers[0] & uppers[1], prefix, products);
    shared | covered[0] & !VARIABLES[variable] | covered[1] & VARIABLES[variable]
}

impl Covers {
    pub(super) fn of(&mut self, table: u64) -> &Cover {
        self.0.entry(table).or_insert_with(|| {
            [!table, table].map(|side| {
                let mut products = Vec::new();
                cover_between(side, side, Product::default(), &mut products);
                products
            })
        })
    }
}

impl<'a> Luts<'a> {
    /// The steps that this takes for each node.
    pub(super) const STEPS: usize = 40;

    /// `roots` are what is read besides the delays' inputs.
    pub(super) fn new(circuit: &'a Circuit, roots: &[Literal]) -> Self {
        let nodes = circuit.nodes();
        let roots = [roots, &Vec::from_iter(circuit.delays.iter().map(|it| it.next))].concat();
        let (mut cuts, mut covers) = (Cuts::new(MOST_LEAVES, MOST_CUTS), Covers::default());
        let mut readers = vec![0.0f32; nodes.len()];
        roots.iter().for_each(|root| readers[root.node()] += 1.0);
        for (node, &kind) in nodes.iter().enumerate() {
            if let Node::And(left, right) = kind {
                cuts.add(node, [left, right]);
                circuit.operands(node, |operand| readers[operand.node()] += 1.0);
            }
        }
        let mut luts = vec![Lut::default(); nodes.len()];
        // Area flow: the clauses of a node's cone, shared among its readers. The second pass knows
        // better who reads whom.
        for _ in 0..2 {
            let mut flows = vec![0.0f32; nodes.len()];
            for node in (0..nodes.len()).filter(|&node| cuts.has(node)) {
                let mut least = f32::INFINITY;
                for cut in cuts.of(node) {
                    let clauses: usize = covers.of(cut.table).iter().map(Vec::len).sum();
                    let below: f32 = cut.leaves().iter().map(|&leaf| flows[leaf as usize]).sum();
                    if below + (clauses as f32) < least {
                        least = below + clauses as f32;
                        let lut = &mut luts[node];
                        (lut.size, lut.table) = (cut.leaves().len() as u8, cut.table);
                        lut.nodes[..cut.leaves().len()].copy_from_slice(cut.leaves());
                    }
                }
                flows[node] = (least / readers[node].max(1.0)).min(1e30);
            }
            let mut used = vec![0.0f32; nodes.len()];
            roots.iter().for_each(|root| used[root.node()] += 1.0);
            for node in (0..nodes.len()).rev() {
                if used[node] > 0.0 {
                    luts[node].leaves().iter().for_each(|&leaf| used[leaf as usize] += 1.0);
                }
                readers[node] = (readers[node] + 2.0 * used[node]) / 3.0;
            }
        }
        Self { circuit, luts }
    }

    /// It has no leaves unless the node is a gate.
    #[inline]
    pub(super) fn of(&self, node: usize) -> &Lut {
        &self.luts[node]
    }
}
