//! Which signals of a trace carry which bits of a design's ports.
//!
//! A *level* is a place among the bits of the inputs, then of the outputs, and then of whatever else a reader
//! follows. A *word* is a port, or all the ports `a[0]`, `a[1]`, ... of a netlist.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{Signal, Slice, loose, path_and_leaf, split};
use crate::base::ports::{Interface, Type};
use crate::base::support::{Arrange, counted};
use crate::formats::names::without_blanks;

/// The highest index of a netlist's port that is taken for a bit of a word, and the most bits of a slice.
const WIDEST: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Medium {
    Rows,
    Table,
    Dump,
}

struct Word {
    name: String,
    kind: Type,
    /// Each bit's index and level, in rising order.
    bits: Vec<(i64, usize)>,
    /// Whether its bits are ports, whose indices are then the design's own.
    is_indexed: bool,
    /// Whether the map gives it, so that its name counts for nothing.
    is_mapped: bool,
}

/// What one signal gives.
#[derive(Clone)]
pub(super) struct Binding {
    pub(super) signal: usize,
    /// The word's name, with the signal's slice if that is only a part of it.
    pub(super) name: String,
    /// How its values are written.
    pub(super) kind: Type,
    /// The place of a digit, counted from the right, and its level.
    pub(super) levels: Vec<(usize, usize)>,
}

#[derive(Default)]
pub(super) struct Bound {
    pub(super) bindings: Vec<Binding>,
    /// Each signal that gives a bit again, and the binding that has it.
    pub(super) repeated: Vec<(usize, usize)>,
    /// Parts of a word that another signal gives whole.
    pub(super) shadowed: Vec<usize>,
    /// Signals that are named like a word that the map gives.
    overridden: Vec<usize>,
    /// The levels that the map gives.
    mapped: Vec<usize>,
    /// Whole words whose indices rise from left to right.
    pub(super) ascending: Vec<usize>,
    /// The first signal that cannot be the port that it is named like, in words.
    pub(super) misfit: Option<String>,
}

impl Bound {
    pub(super) fn levels(&self) -> impl Iterator<Item = usize> {
        let own = self.bindings.iter().flat_map(|binding| &binding.levels).map(|&(_, level)| level);
        own.chain(self.mapped.iter().copied())
    }

    /// The signals that are named like some port.
    pub(super) fn signals(&self) -> FxHashSet<usize> {
        let own = self.bindings.iter().map(|binding| binding.signal);
        let repeated = self.repeated.iter().map(|&(signal, _)| signal);
        own.chain(repeated).chain(self.shadowed.iter().chain(&self.overridden).copied()).collect()
    }
}

/// How well a signal's name matches a word's; the best is first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    Exact,
    Loose,
    Leaf,
    LooseLeaf,
}

pub(super) struct Binder {
    pub(super) medium: Medium,
    words: Vec<Word>,
    /// The levels that the map gives.
    mapped: Vec<usize>,
    exact: FxHashMap<String, usize>,
    /// `None` where several words have the same loose name.
    loose: FxHashMap<String, Option<usize>>,
}

impl Binder {
    pub(super) fn of_ports(interface: &Interface, medium: Medium) -> Self {
        let inputs = interface.inputs.iter().map(|port| (port, 0));
        let outputs = interface.outputs.iter().map(|port| (port, interface.inputs.width()));
        let ports = inputs.chain(outputs);
        Self::new(
            ports.map(|(port, base)| (port.name(), &port.kind, base + port.bits.start)),
            medium,
        )
    }

    /// For a clock or a reset.
    pub(super) fn of_bit(name: &str, level: usize, medium: Medium) -> Self {
        Self::new([(name, &Type::Bit, level)].into_iter(), medium)
    }

    fn new<'a>(
        ports: impl Iterator<Item = (&'a str, &'a Type, usize)> + Clone,
        medium: Medium,
    ) -> Self {
        let names: FxHashSet<&str> = ports.clone().map(|(name, _, _)| name).collect();
        let mut own = Self {
            medium,
            words: Vec::new(),
            mapped: Vec::new(),
            exact: Default::default(),
            loose: Default::default(),
        };
        for (name, kind, level) in ports {
            let indexed = split(name).filter(|&(stem, Slice { left, .. })| {
                *kind == Type::Bit
                    && !names.contains(stem)
                    && (0..WIDEST as i64).contains(&left)
                    && name == format!("{stem}[{left}]")
            });
            let name = indexed.map_or(name, |(stem, _)| stem);
            let key = if medium == Medium::Dump { without_blanks(name) } else { name.to_owned() };
            let place = *own.exact.entry(key.clone()).or_insert(own.words.len());
            if place == own.words.len() {
                own.loose.entry(loose(&key)).and_modify(|word| *word = None).or_insert(Some(place));
                let (name, is_indexed) = (name.to_owned(), indexed.is_some());
                own.words.push(Word {
                    name,
                    kind: kind.clone(),
                    bits: Vec::new(),
                    is_indexed,
                    is_mapped: false,
                });
            }
            let low = indexed.map_or(0, |(_, slice)| slice.left);
            own.words[place].bits.extend((low..).zip(level..level + kind.width()));
        }
        for word in own.words.iter_mut().filter(|word| word.is_indexed) {
            word.bits.arrange_by(|&(index, _)| index);
            word.kind = kind_of(word.span());
        }
        own
    }

    /// The names that a signal could have.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(|word| word.name.as_str())
    }

    /// Each word, with the levels of its bits.
    pub(super) fn words(&self) -> impl Iterator<Item = (&str, impl Iterator<Item = usize>)> {
        self.words.iter().map(|word| (&word.name[..], word.bits.iter().map(|&(_, level)| level)))
    }

    /// The bits that the left side of a line of the map names, if that is a word or a slice of one.
    pub(super) fn set_aside(&mut self, name: &str) -> Result<Option<Binding>, String> {
        let find =
            |name: &str| self.exact.get(name).or(self.exact.get(&without_blanks(name))).copied();
        let sliced = || split(name).and_then(|(stem, slice)| Some((find(stem)?, Some(slice))));
        let Some((word, slice)) = find(name).map(|word| (word, None)).or_else(sliced) else {
            return Ok(None);
        };
        let word = &mut self.words[word];
        word.is_mapped = true;
        let binding = match slice {
            None => word.whole(0, word.low(), word.kind.clone()),
            Some(slice) => word.part(slice, name)?,
        };
        self.mapped.extend(binding.levels.iter().map(|&(_, level)| level));
        Ok(Some(binding))
    }

    /// The levels that the map leaves out of the words that it gives.
    pub(super) fn unmapped_bits(&self) -> impl Iterator<Item = usize> {
        let mapped: FxHashSet<usize> = self.mapped.iter().copied().collect();
        let bits = self.words.iter().filter(|word| word.is_mapped).flat_map(|word| &word.bits);
        bits.map(|&(_, level)| level).filter(move |level| !mapped.contains(level))
    }

    fn word_of(&self, signal: &Signal) -> Option<(Match, usize, Option<Slice>)> {
        let named = |name: &str, find: &dyn Fn(&str) -> Option<usize>| {
            find(name).map(|word| (word, None)).or_else(|| {
                let (stem, slice) = split(name)?;
                // `memory[3]` with eight bits is a word of an array, and no bit of `memory`.
                let is_slice = signal.size.is_none_or(|size| size == slice.len());
                Some((find(stem).filter(|_| is_slice)?, Some(slice)))
            })
        };
        let exactly = |name: &str| self.exact.get(name).copied();
        let loosely = |name: &str| self.loose.get(&loose(name)).copied().flatten();
        let find = |rank: Match| match (rank, self.medium) {
            (Match::Exact, _) => named(&signal.name, &exactly),
            (Match::Loose, Medium::Table | Medium::Dump) => named(&signal.name, &loosely),
            (Match::Leaf, Medium::Table) => named(path_and_leaf(&signal.name)?.1, &exactly),
            (Match::LooseLeaf, Medium::Table) => named(path_and_leaf(&signal.name)?.1, &loosely),
            _ => None,
        };
        [Match::Exact, Match::Loose, Match::Leaf, Match::LooseLeaf]
            .into_iter()
            .find_map(|rank| find(rank).map(|(word, slice)| (rank, word, slice)))
    }

    pub(super) fn bind(&self, signals: &[Signal]) -> Bound {
        let mut found: BTreeMap<usize, (Match, Vec<Piece>)> = BTreeMap::new();
        for (signal, own) in signals.iter().enumerate() {
            let Some((rank, word, slice)) = self.word_of(own) else { continue };
            // Verilator dumps a parameter `N` like a wire, which is not the port `n`.
            let is_other = own.size == Some(32) && self.words[word].span() != 32;
            if rank == Match::Loose && is_other && own.name != own.name.to_lowercase() {
                continue;
            }
            let (best, pieces) = found.entry(word).or_insert((rank, Vec::new()));
            if rank < *best {
                (*best, *pieces) = (rank, Vec::new());
            }
            pieces.extend((rank == *best).then_some(Piece { signal, slice }));
        }
        let mut bound = Bound { mapped: self.mapped.clone(), ..Bound::default() };
        for (word, (_, pieces)) in found {
            match &self.words[word] {
                word if word.is_mapped => {
                    bound.overridden.extend(pieces.iter().map(|piece| piece.signal))
                }
                word => word.bind(pieces, signals, self.medium, &mut bound),
            }
        }
        bound
    }
}

pub(super) fn kind_of(width: usize) -> Type {
    if width == 1 { Type::Bit } else { Type::Word(width) }
}

#[derive(Clone, Copy)]
struct Piece {
    signal: usize,
    slice: Option<Slice>,
}

impl Word {
    fn low(&self) -> i64 {
        self.bits.first().map_or(0, |&(index, _)| index)
    }

    fn span(&self) -> usize {
        self.bits.last().map_or(0, |&(index, _)| (index - self.low()) as usize + 1)
    }

    fn whole(&self, signal: usize, low: i64, kind: Type) -> Binding {
        let levels = self.bits.iter().map(|&(index, level)| ((index - low) as usize, level));
        Binding { signal, name: self.name.clone(), kind, levels: levels.collect() }
    }

    fn part(&self, slice: Slice, name: &str) -> Result<Binding, String> {
        let (low, high) = (self.low(), self.low() + self.span() as i64 - 1);
        if *slice.indices().start() < low || *slice.indices().end() > high {
            return Err(format!("`{}` has only the bits {low} to {high}", self.name));
        }
        let bits = self.bits.iter().filter(|(index, _)| slice.indices().contains(index));
        let levels = bits.map(|&(index, level)| (slice.place(index), level)).collect();
        Ok(Binding { signal: 0, name: name.to_owned(), kind: kind_of(slice.len()), levels })
    }

    fn bind(&self, mut pieces: Vec<Piece>, signals: &[Signal], medium: Medium, bound: &mut Bound) {
        pieces.arrange_by(|piece| Reverse(piece.slice.map_or(usize::MAX, Slice::len)));
        let (first, span) = (pieces[0], self.span());
        let indices = pieces.iter().filter_map(|piece| piece.slice).map(Slice::indices);
        let low = indices.clone().map(|range| *range.start()).min().unwrap_or(0);
        let high = indices.map(|range| *range.end()).max().unwrap_or(0);
        // `[8:1]` holds a word of eight bits as well as `[7:0]` does.
        let is_spanned = !self.is_indexed && (high - low) as usize + 1 == span;
        let is_whole = first.slice.is_none_or(|slice| {
            // Logisim writes the width in the brackets.
            let is_width = medium == Medium::Table && pieces.len() == 1 && span > 1;
            is_spanned && slice.len() == span
                || is_width
                    && slice == Slice { left: span as i64, right: span as i64 }
                    && self.low() == 0
        });
        if !is_whole {
            return self.bind_slices(&pieces, if is_spanned { low } else { 0 }, signals, bound);
        }
        let binding = match signals[first.signal].size {
            // A netlist may have lost the bits that it does not use.
            Some(size) if self.is_indexed && size > span && size >= self.low() as usize + span => {
                self.whole(first.signal, 0, kind_of(size))
            }
            _ => self.whole(first.signal, self.low(), self.kind.clone()),
        };
        bound
            .ascending
            .extend(first.slice.filter(|own| own.left < own.right).map(|_| first.signal));
        for piece in &pieces[1..] {
            if piece.slice == first.slice {
                bound.repeated.push((piece.signal, bound.bindings.len()));
            } else {
                bound.shadowed.push(piece.signal);
            }
        }
        bound.bindings.push(binding);
    }

    /// `offset` is the index that the trace gives to bit 0.
    fn bind_slices(&self, pieces: &[Piece], offset: i64, signals: &[Signal], bound: &mut Bound) {
        let mut owners: Vec<Option<usize>> = vec![None; self.bits.len()];
        for (signal, slice) in pieces.iter().filter_map(|piece| Some((piece.signal, piece.slice?)))
        {
            let (low, high) = (slice.indices().start() - offset, slice.indices().end() - offset);
            let is_outside = !self.is_indexed && (low < 0 || high >= self.span() as i64);
            if is_outside || slice.len() > WIDEST {
                bound.misfit.get_or_insert_with(|| {
                    let bits = counted(self.span(), "bit");
                    format!(
                        "`{}` does not fit `{}`, which has {bits}",
                        signals[signal].name, self.name
                    )
                });
            }
            let start = self.bits.partition_point(|&(index, _)| index < low);
            let end = self.bits.partition_point(|&(index, _)| index <= high);
            let mut levels = Vec::new();
            bound
                .repeated
                .extend(owners[start..end].iter().find_map(|&owner| Some((signal, owner?))));
            for (owner, &(index, level)) in
                owners[start..end].iter_mut().zip(&self.bits[start..end])
            {
                if owner.is_none() {
                    *owner = Some(bound.bindings.len());
                    levels.push((slice.place(index + offset), level));
                }
            }
            let range = match slice {
                Slice { left, right } if left == right => format!("[{left}]"),
                _ if levels.len() == self.bits.len() => String::new(),
                Slice { left, right } => format!("[{left}:{right}]"),
            };
            let (name, kind) = (format!("{}{range}", self.name), kind_of(slice.len()));
            bound.bindings.extend((!levels.is_empty()).then_some(Binding {
                signal,
                name,
                kind,
                levels,
            }));
        }
    }
}
