//! Boolean functions as sums of products, and the shortest such sums.

mod covering;
mod espresso;
mod exact;
mod expand;
mod implicant;
mod isop;
mod post;
mod primes;
mod rowwise;
mod simplify;
mod space;
mod truth;
pub(crate) mod word;
mod working;

pub(crate) use covering::least_hitting_set;
pub(crate) use isop::irredundant_cover;
pub use post::PostClass;
pub(crate) use post::{classes, common_classes};
pub(crate) use simplify::{
    Goal, MOST_INPUTS, MOST_OUTPUTS, Shortest, check, listed, rowwise, shortest,
};
pub(crate) use truth::Truth;
pub(crate) use working::{Chart, Forms, Pattern};

use crate::engines::diagram::Level;

/// A product: the value that it asks of each variable that it mentions, in rising order.
pub(crate) type Cube = Vec<(Level, bool)>;

/// A product, and the outputs that it belongs to, in rising order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Term {
    pub(crate) literals: Cube,
    pub(crate) outputs: Vec<usize>,
}

/// `a & !b | c`, or with `as_clauses` its negation, `(!a | b) & !c`.
pub(crate) fn two_level_text<'a>(
    cubes: impl IntoIterator<Item = &'a Cube>,
    names: &[String],
    as_clauses: bool,
) -> String {
    let cubes: Vec<&Cube> = cubes.into_iter().collect();
    let (inner, outer) = if as_clauses { (" | ", " & ") } else { (" & ", " | ") };
    let text = |cube: &&Cube| {
        let literals = cube.iter().map(|&(input, value)| {
            format!("{}{}", if value == as_clauses { "!" } else { "" }, names[input as usize])
        });
        match literals.collect::<Vec<_>>().join(inner) {
            _ if cube.is_empty() => u8::from(!as_clauses).to_string(),
            clause if as_clauses && cube.len() > 1 && cubes.len() > 1 => format!("({clause})"),
            plain => plain,
        }
    };
    if cubes.is_empty() {
        u8::from(as_clauses).to_string()
    } else {
        cubes.iter().map(text).collect::<Vec<_>>().join(outer)
    }
}

impl Term {
    /// The same term with each variable at another place.
    pub(crate) fn moved(&self, places: &[usize]) -> Self {
        let mut literals: Cube = self
            .literals
            .iter()
            .map(|&(variable, value)| (places[variable as usize] as Level, value))
            .collect();
        literals.sort_unstable();
        Self { literals, outputs: self.outputs.clone() }
    }

    fn value_of(&self, variable: Level) -> Option<bool> {
        self.literals
            .binary_search_by_key(&variable, |&(variable, _)| variable)
            .ok()
            .map(|place| self.literals[place].1)
    }

    fn meets(&self, other: &Self) -> bool {
        self.literals.iter().all(|&(variable, value)| other.value_of(variable) != Some(!value))
            && self.outputs.iter().any(|output| other.outputs.binary_search(output).is_ok())
    }
}

/// What a function says of one output at one point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    On,
    Free,
    Off,
}

/// A partial function with several outputs. A point that is listed as free is free, whatever else
/// lists it. No point is both on and off.
#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub(crate) inputs: usize,
    pub(crate) outputs: usize,
    pub(crate) on: Vec<Term>,
    pub(crate) free: Vec<Term>,
    pub(crate) off: Vec<Term>,
    /// Where the points that no list holds belong.
    pub(crate) rest: Part,
}

impl Function {
    /// The function that is 1 just on these terms.
    pub(crate) fn sum(inputs: usize, outputs: usize, on: Vec<Term>) -> Self {
        Self { inputs, outputs, on, free: Vec::new(), off: Vec::new(), rest: Part::Off }
    }

    pub(crate) fn negated(self) -> Self {
        let rest = match self.rest {
            Part::On => Part::Off,
            Part::Free => Part::Free,
            Part::Off => Part::On,
        };
        Self { on: self.off, off: self.on, rest, ..self }
    }

    /// One output alone, with each variable at another place.
    pub(crate) fn output(&self, output: usize, places: &[usize]) -> Self {
        let own = |terms: &[Term]| {
            let terms = terms.iter().filter(|term| term.outputs.binary_search(&output).is_ok());
            terms.map(|term| Term { outputs: vec![0], ..term.moved(places) }).collect()
        };
        Self { outputs: 1, on: own(&self.on), free: own(&self.free), off: own(&self.off), ..*self }
    }

    /// The places of a term that is on and of one that is off, if two such share a point.
    pub(crate) fn clash(&self) -> Option<(usize, usize)> {
        let mut pending =
            vec![(0, [Vec::from_iter(0..self.on.len()), Vec::from_iter(0..self.off.len())])];
        let pairs = |[on, off]: &[Vec<usize>; 2]| on.len() * off.len();
        while let Some((variable, case)) = pending.pop() {
            if pairs(&case) <= 64 || variable as usize == self.inputs {
                let mut all =
                    case[0].iter().flat_map(|&on| case[1].iter().map(move |&off| (on, off)));
                match all.find(|&(on, off)| self.on[on].meets(&self.off[off])) {
                    None => continue,
                    found => return found,
                }
            }
            let halves = [false, true].map(|value| {
                [0, 1].map(|side| {
                    case[side]
                        .iter()
                        .copied()
                        .filter(|&it| {
                            [&self.on, &self.off][side][it].value_of(variable) != Some(!value)
                        })
                        .collect()
                })
            });
            match halves.iter().map(pairs).sum::<usize>() < pairs(&case) {
                true => pending.extend(halves.map(|half| (variable + 1, half))),
                false => pending.push((variable + 1, case)),
            }
        }
        None
    }

    /// What the first output is in each row. The first input is the highest bit of a row's number.
    pub(crate) fn table(&self) -> Vec<Part> {
        let mut table = vec![self.rest; 1 << self.inputs];
        for (terms, part) in
            [(&self.on, Part::On), (&self.off, Part::Off), (&self.free, Part::Free)]
        {
            for term in terms.iter().filter(|term| term.outputs.first() == Some(&0)) {
                Pattern::of(&term.literals, self.inputs)
                    .rows(self.inputs)
                    .for_each(|row| table[row] = part);
            }
        }
        table
    }
}
