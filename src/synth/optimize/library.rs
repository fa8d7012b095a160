//! The cheapest ways to split a function of four variables into two simpler ones. They are worked
//! out when first asked for.

use std::sync::{LazyLock, OnceLock};

use crate::base::support::Arrange;
use crate::engines::boolean::word::{VARIABLES, depends_on};

/// Functions up to this cost are listed. An "and" costs 1, and an "exclusive or" 3.
const MOST_COST: usize = 6;
const MOST_SPLITS: usize = 12;

#[derive(Clone, Copy)]
pub(super) struct Split {
    pub(super) parts: [u16; 2],
    pub(super) is_xor: bool,
    pub(super) is_negated: bool,
}

struct Library {
    costs: Vec<u8>,
    /// The functions of each cost, with their negations.
    by_cost: Vec<Vec<u16>>,
    splits: Vec<OnceLock<Box<[Split]>>>,
}

static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
    let (mut costs, mut by_cost) = (vec![u8::MAX; 1 << 16], Vec::<Vec<u16>>::new());
    (costs[0], costs[0xFFFF]) = (0, 0);
    for cost in 0..=MOST_COST {
        let mut found = Vec::new();
        let mut add = |function: u16| {
            if costs[usize::from(function)] == u8::MAX {
                (costs[usize::from(function)], costs[usize::from(!function)]) =
                    (cost as u8, cost as u8);
                found.extend([function, !function]);
            }
        };
        VARIABLES[..4].iter().filter(|_| cost == 0).for_each(|&variable| add(variable as u16));
        for (left, gate) in (0..cost)
            .flat_map(|left| [(left, 1), (left, 3)])
            .filter(|(left, gate)| 2 * left + gate <= cost)
        {
            for &one in &by_cost[left] {
                by_cost[cost - gate - left]
                    .iter()
                    .for_each(|&other| add(if gate == 1 { one & other } else { one ^ other }));
            }
        }
        by_cost.push(found);
    }
    Library { costs, by_cost, splits: (0..1 << 15).map(|_| OnceLock::new()).collect() }
});

fn support(function: u16) -> u32 {
    (0..4).filter(|&it| depends_on(function.into(), it)).fold(0, |all, it| all | 1 << it)
}

/// The function must be 0 in its first row. The cheapest splits come first.
pub(super) fn splits(function: u16) -> &'static [Split] {
    let library = &*LIBRARY;
    library.splits[usize::from(function / 2)].get_or_init(|| {
        let own = usize::from(library.costs[usize::from(function)]);
        let is_usable = |part: u16| {
            support(part) & !support(function) == 0 && part != function && part != !function
        };
        let (mut found, mut most) = (Vec::new(), own.min(2 * MOST_COST) + 1);
        for (whole, is_negated) in [(function, false), (!function, true)] {
            let wider = |functions: &Vec<u16>| {
                functions
                    .iter()
                    .copied()
                    .filter(|&it| it & whole == whole && is_usable(it))
                    .collect()
            };
            let wider: Vec<Vec<u16>> = library.by_cost.iter().take(most).map(wider).collect();
            for (left, right) in
                (0..wider.len()).flat_map(|right| (0..=right).map(move |left| (left, right)))
            {
                for &one in wider[left].iter().take(if left + right < most { 64 } else { 0 }) {
                    for &other in wider[right]
                        .iter()
                        .filter(|&&other| one & other == whole && (left < right || one < other))
                    {
                        found.push((
                            1 + left + right,
                            Split { parts: [one, other], is_xor: false, is_negated },
                        ));
                        most = most.min(2 + left + right);
                    }
                }
            }
        }
        for (left, functions) in library.by_cost.iter().enumerate().take(4) {
            for &one in functions.iter().filter(|&&it| it & 1 == 0 && is_usable(it)) {
                let right = usize::from(library.costs[usize::from(one ^ function)]);
                if (left, one) < (right, one ^ function) && 3 + left + right <= most {
                    found.push((
                        3 + left + right,
                        Split { parts: [one, one ^ function], is_xor: true, is_negated: false },
                    ));
                }
            }
        }
        found.arrange_by(|&(cost, _)| cost);
        let least = found.first().map_or(0, |&(cost, _)| cost);
        found
            .into_iter()
            .take_while(|&(cost, _)| cost <= least + 1)
            .take(MOST_SPLITS)
            .map(|(_, split)| split)
            .collect()
    })
}
