//! A partial function in any elements, from the inputs on (Kögst, "On the decomposition problem for Boolean
//! functions"). An element is taken out and becomes a variable z. What is left, the *residue*, is
//! specified only where z is what the element gives.
//!
//! The paper leaves its two criteria open. Here the variables are ranked by Gavrilov's b, and the best
//! residue is the one that needs the fewest variables. Once no element lowers their number, the
//! residue goes to Gavrilov's method.

use super::builder::Builder;
use super::signals::{Cell, Partial, Pin, Signals};
use crate::base::limit::{Bounded, Work};
use crate::base::working::Working;
use crate::engines::boolean::word::variable_word;
use crate::ir::network::Gates;
use crate::synth::Demands;
use crate::synth::mapping::Mapper;

/// For each value of the other variables: the values of the `bound` ones in the false rows and in the
/// true rows, as sets, where there are both. An element can stand for them just if it parts each pair of sets.
fn conflicts(points: &[(usize, bool)], variables: usize, bound: &[usize]) -> Vec<[u64; 2]> {
    let mask: usize = bound.iter().map(|place| 1 << place).sum();
    let mut sets = vec![[0u64; 2]; 1 << variables];
    for &(point, value) in points {
        let own = bound.iter().rev().fold(0, |own, place| own << 1 | point >> place & 1);
        sets[point & !mask][usize::from(value)] |= 1 << own;
    }
    sets.retain(|own| !own.contains(&0));
    sets.sort_unstable();
    sets.dedup();
    sets
}

/// Whether any function at all parts each pair of sets.
fn can_be_parted(conflicts: &[[u64; 2]]) -> bool {
    let mut rest = conflicts.to_vec();
    while let Some(mut sides) = rest.pop() {
        let touches =
            |own: &[u64; 2], sides: [u64; 2]| (own[0] | own[1]) & (sides[0] | sides[1]) != 0;
        while let Some(place) = rest.iter().position(|own| touches(own, sides)) {
            let [one, other] = rest.swap_remove(place);
            let is_aligned = one & sides[0] | other & sides[1] != 0;
            let [one, other] = if is_aligned { [one, other] } else { [other, one] };
            sides = [sides[0] | one, sides[1] | other];
            if sides[0] & sides[1] != 0 {
                return false;
            }
        }
    }
    true
}

impl Signals<'_> {
    /// An element that stands for as many of the variables as any is found to, but not for all.
    fn extractable(
        &mut self,
        target: &Partial,
        live: &[usize],
    ) -> Bounded<Option<(Cell, Vec<Pin>)>> {
        let ranked = self.ranked(target, live.iter().copied());
        let mut points =
            Vec::from_iter(target.rows().map(|(row, value)| (self.pattern(&ranked, row), value)));
        points.sort_unstable();
        points.dedup();
        let widest = self.cells.iter().map(|cell| cell.pins).max().unwrap_or(0);
        for size in (2..=widest.min(live.len() - 1)).rev() {
            for set in (0..1usize << live.len()).filter(|it| it.count_ones() as usize == size) {
                let bound = Vec::from_iter((0..live.len()).filter(|place| set >> place & 1 == 1));
                self.work.spend(points.len() + (1 << live.len()))?;
                let conflicts = conflicts(&points, live.len(), &bound);
                if !can_be_parted(&conflicts) {
                    continue;
                }
                let own = Vec::from_iter(bound.iter().map(|&place| ranked[place]));
                // The sets hold the values of the signals as they are ranked, and so with their signs.
                let word = |pin: Pin| match own.iter().position(|it| it.signal == pin.signal) {
                    Some(place) => pin.signed(own[place].signed(variable_word(place, 0))),
                    None => pin.signed(0),
                };
                let (error, cell, pins) = self.wired(
                    &own,
                    conflicts.len() + 4,
                    |_, _, _| None,
                    |signals, cell, pins| {
                        let value = signals.value(cell, pins, word);
                        let pairs = |[off, on]: [u64; 2], side: u64| {
                            (off & side).count_ones() * (on & side).count_ones()
                        };
                        conflicts
                            .iter()
                            .map(|&it| u64::from(pairs(it, value) + pairs(it, !value)))
                            .sum()
                    },
                )?;
                if error == 0 {
                    return Ok(Some((cell, pins)));
                }
            }
        }
        Ok(None)
    }
}

pub(crate) fn build(
    demands: &Demands,
    mapper: &Mapper<'_>,
    most_gates: usize,
    work: Work,
) -> Bounded<(Gates, Working)> {
    let (mut signals, targets) =
        Signals::new(demands, Builder::new(mapper, false, most_gates), work)?;
    let (mut outputs, mut working) = (Vec::new(), Working::default());
    for (target, name) in targets.iter().zip(&demands.outputs) {
        let mut live = signals.essential(target, (1..=signals.variables).collect())?;
        working.heading(format!("Kögst's decomposition of {name}"));
        working.line(format!("the variables that it needs: {}", signals.names(&live)));
        let mut steps = Vec::new();
        while live.len() > 2 && signals.nearest(target)?.0 > 0 {
            let Some((cell, pins)) = signals.extractable(target, &live)? else { break };
            let own = signals.fresh_name();
            let added = signals.add_element(cell, &pins, own.clone());
            pins.iter().for_each(|pin| signals.all[pin.signal].is_dropped = true);
            live.retain(|&it| !signals.all[it].is_dropped);
            live.push(added.signal);
            live = signals.essential(target, live)?;
            steps.push(vec![own, signals.call(cell, &pins), signals.names(&live)]);
        }
        if !steps.is_empty() {
            Demands::tabulate(
                &["variable", "element taken out", "the residue needs"],
                steps,
                &mut working,
            );
        }
        outputs.push(signals.decompose(target, name, &mut working)?);
    }
    Ok((signals.finish(&outputs)?, working))
}
