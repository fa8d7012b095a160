//! The outside of a design: typed ports, and their values as bits and as text.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::support::{bits_for, digits, listed};

/// A finite set of named letters, each with a binary code.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Alphabet {
    pub(crate) name: String,
    pub(crate) letters: Vec<String>,
    pub(crate) codes: Vec<u64>,
    pub(crate) width: usize,
    by_name: FxHashMap<String, u64>,
    by_code: FxHashMap<u64, usize>,
}

impl Alphabet {
    pub(crate) fn new(name: String, letters: Vec<String>, codes: Vec<u64>) -> Self {
        let highest = codes.iter().copied().max().unwrap_or(0);
        let width = (highest.max(1).ilog2() as usize + 1).max(bits_for(letters.len()));
        let by_name = letters.iter().cloned().zip(codes.iter().copied()).collect();
        let by_code = codes.iter().copied().zip(0..).collect();
        Self { name, letters, codes, width, by_name, by_code }
    }

    /// The alphabet of the texts that occur, in the order in which they first do.
    pub(crate) fn of_texts<'a>(name: String, texts: impl IntoIterator<Item = &'a str>) -> Self {
        let mut seen = FxHashSet::default();
        let letters: Vec<String> =
            texts.into_iter().filter(|&text| seen.insert(text)).map(str::to_owned).collect();
        let codes = (0..letters.len() as u64).collect();
        Self::new(name, letters, codes)
    }

    pub(crate) fn code(&self, letter: &str) -> Option<u64> {
        self.by_name.get(letter).copied()
    }

    pub(crate) fn letter(&self, code: u64) -> Option<&str> {
        self.by_code.get(&code).map(|&index| self.letters[index].as_str())
    }

    pub(crate) fn bits_of(&self, code: u64) -> impl Iterator<Item = bool> + use<> {
        (0..self.width).map(move |bit| code >> bit & 1 == 1)
    }

    pub(crate) fn has_default_codes(&self) -> bool {
        self.codes.iter().copied().eq(0..self.codes.len() as u64)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Bit,
    Word(usize),
    Letter(Arc<Alphabet>),
}

impl Type {
    pub(crate) fn width(&self) -> usize {
        match self {
            Self::Bit => 1,
            Self::Word(width) => *width,
            Self::Letter(alphabet) => alphabet.width,
        }
    }

    /// One bit of what a signal of this type reads before tick 1.
    pub(crate) fn resting_bit(&self, bit: usize) -> bool {
        matches!(self, Self::Letter(alphabet) if alphabet.codes[0] >> bit & 1 == 1)
    }

    /// Writes a value as a trace shows it: `_` if nothing of it is specified, and a word that is
    /// specified in part in binary, with `-` for each open bit.
    pub(crate) fn show(&self, bits: &[Option<bool>]) -> String {
        if bits.iter().all(Option::is_none) {
            return "_".to_owned();
        }
        let binary = || format!("0b{}", digits(bits.iter().rev().copied()));
        if bits.iter().any(Option::is_none) {
            return binary();
        }
        if bits.len() > 64 {
            let digits: Vec<u8> = bits.iter().map(|&bit| u8::from(bit == Some(true))).collect();
            return BigUint::from_radix_le(&digits, 2).unwrap_or_default().to_string();
        }
        let code = bits.iter().rev().fold(0, |code, &bit| code << 1 | u64::from(bit == Some(true)));
        match self {
            Self::Letter(alphabet) => alphabet.letter(code).map_or_else(binary, str::to_owned),
            _ => code.to_string(),
        }
    }

    /// Reads a value as a trace gives it. The error says what would have been accepted.
    pub(crate) fn read(&self, text: &str, bits: &mut [bool]) -> Result<(), String> {
        match (self, text) {
            (Self::Bit, "0" | "1") => bits[0] = text == "1",
            (Self::Bit, _) if text.eq_ignore_ascii_case("true") => bits[0] = true,
            (Self::Bit, _) if text.eq_ignore_ascii_case("false") => bits[0] = false,
            (Self::Letter(alphabet), _) => {
                let code = alphabet.code(text).ok_or_else(|| self.describe_values())?;
                bits.iter_mut().zip(alphabet.bits_of(code)).for_each(|(bit, value)| *bit = value);
            }
            _ => {
                let number = parse_whole(text)
                    .filter(|number| number.bits() <= bits.len() as u64)
                    .ok_or_else(|| self.describe_values())?;
                (0..).zip(bits).for_each(|(place, bit)| *bit = number.bit(place));
            }
        }
        Ok(())
    }

    pub(crate) fn describe_values(&self) -> String {
        match self {
            Self::Bit => "0 or 1".to_owned(),
            Self::Word(width @ ..64) => format!("a number from 0 to {}", (1u64 << width) - 1),
            Self::Word(width) => format!("a number below 2^{width}"),
            Self::Letter(alphabet) if alphabet.letters.len() > 12 => {
                format!("a letter of `{}`", alphabet.name)
            }
            Self::Letter(alphabet) => {
                let letters: Vec<_> = alphabet.letters.iter().map(|it| format!("`{it}`")).collect();
                listed(&letters, "or")
            }
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bit => out.write_str("bit"),
            Self::Word(width) => write!(out, "bits[{width}]"),
            Self::Letter(alphabet) => out.write_str(&alphabet.name),
        }
    }
}

/// Reads `12`, `0b1100`, `0o14` or `0xC`, with `_` allowed between digits.
pub(crate) fn parse_number(text: &str) -> Option<BigUint> {
    let (radix, digits) = match text.get(..2) {
        Some("0b" | "0B") => (2, &text[2..]),
        Some("0o" | "0O") => (8, &text[2..]),
        Some("0x" | "0X") => (16, &text[2..]),
        _ => (10, text),
    };
    // Conversion takes quadratic time, and no word is wide enough for a longer number.
    if digits.starts_with('+') || digits.ends_with('_') || digits.len() > 1 << 17 {
        return None;
    }
    BigUint::parse_bytes(digits.as_bytes(), radix)
}

/// Also reads a whole number as spreadsheets and NumPy write it: `12.0`, `12.00`, `1.200e+01`. It refuses
/// `1.000`, which may be a thousand, and `1.2E+05`, whose last digits may have been rounded away.
pub(crate) fn parse_whole(text: &str) -> Option<BigUint> {
    parse_number(text.strip_suffix(".0").unwrap_or(text)).or_else(|| {
        let scaled = text.split_once("e+").or_else(|| text.split_once("E+"));
        let (mantissa, exponent) = scaled.unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let (moved, rest) = fraction.split_at_checked(exponent.parse().ok()?)?;
        let digits = format!("{whole}{moved}");
        let is_exact = !whole.is_empty()
            && digits.bytes().all(|it| it.is_ascii_digit())
            && rest.bytes().all(|it| it == b'0')
            && (scaled.is_some() || !matches!(rest.len(), 0 | 3));
        parse_number(&digits).filter(|_| is_exact)
    })
}

/// An input or an output of a design.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    pub(crate) name: String,
    pub(crate) kind: Type,
    /// Where its bits lie among those of all the inputs, or of all the outputs.
    pub(crate) bits: Range<usize>,
    /// For an output that its file names like an input: that name.
    pub(crate) shared_name: Option<String>,
    /// For an input of a netlist that only clocks its latches. A trace, or a design that it is
    /// compared with, need not have it.
    pub(crate) is_clock: bool,
}

impl Port {
    /// The name, as declared.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of wires that carry it.
    pub fn width(&self) -> usize {
        self.bits.len()
    }

    /// What it reads before tick 1, as a trace writes it: 0, or the first letter of its alphabet.
    pub fn resting_value(&self) -> String {
        self.kind
            .show(&Vec::from_iter((0..self.width()).map(|bit| Some(self.kind.resting_bit(bit)))))
    }

    /// `x` for a port of one wire that is not a word, otherwise `x[bit]`.
    pub(crate) fn bit_name(&self, bit: usize) -> String {
        if self.is_vector() { format!("{}[{bit}]", self.name) } else { self.name.clone() }
    }

    pub(crate) fn is_vector(&self) -> bool {
        self.width() > 1 || matches!(self.kind, Type::Word(_))
    }
}

/// The change of a clock on which flip-flops take their inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    Rising,
    Falling,
}

impl Edge {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Rising => "rising",
            Self::Falling => "falling",
        }
    }

    /// The same instant, as the negation of the clock has it.
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Rising => Self::Falling,
            Self::Falling => Self::Rising,
        }
    }
}

/// The inputs or the outputs of a design, in declaration order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ports {
    list: Vec<Port>,
    /// For the inputs of a netlist that says so: the edge on which they are taken.
    pub(crate) edge: Option<Edge>,
}

impl Ports {
    /// The input that does nothing but clock the flip-flops, if there is one.
    pub(crate) fn clock(&self) -> Option<&Port> {
        self.iter().find(|port| port.is_clock)
    }

    /// Makes a bit the clock, unless it is a part of a word or a letter.
    pub(crate) fn set_clock(&mut self, bit: usize) {
        for port in &mut self.list {
            port.is_clock = port.bits.start == bit && port.kind == Type::Bit;
        }
    }

    pub(crate) fn push(&mut self, name: &str, kind: Type) {
        let bits = self.width()..self.width() + kind.width();
        self.list.push(Port {
            name: name.to_owned(),
            kind,
            bits,
            shared_name: None,
            is_clock: false,
        });
    }

    pub(crate) fn push_renamed(&mut self, name: &str, shared_name: &str) {
        let bits = self.width()..self.width() + 1;
        self.list.push(Port {
            name: name.to_owned(),
            kind: Type::Bit,
            bits,
            shared_name: Some(shared_name.to_owned()),
            is_clock: false,
        });
    }

    /// The bits as a truth table has its columns: port by port, and the highest bit of each first.
    pub(crate) fn columns(&self) -> Vec<usize> {
        self.iter().flat_map(|port| port.bits.clone().rev()).collect()
    }

    pub(crate) fn bit_names(&self) -> Vec<String> {
        self.iter().flat_map(|port| (0..port.width()).map(|bit| port.bit_name(bit))).collect()
    }

    pub(crate) fn width(&self) -> usize {
        self.list.last().map_or(0, |port| port.bits.end)
    }

    /// The port that holds a bit, and the bit's place in it.
    pub(crate) fn locate(&self, bit: usize) -> (&Port, usize) {
        let port = &self.list[self.list.partition_point(|port| port.bits.end <= bit)];
        (port, bit - port.bits.start)
    }

    pub(crate) fn bit_name(&self, bit: usize) -> String {
        let (port, place) = self.locate(bit);
        port.bit_name(place)
    }

    /// What each bit reads before tick 1.
    pub(crate) fn resting_bits(&self) -> impl Iterator<Item = bool> {
        self.iter().flat_map(|port| (0..port.width()).map(|bit| port.kind.resting_bit(bit)))
    }

    pub(crate) fn by_name(&self) -> FxHashMap<&str, &Port> {
        self.iter().map(|port| (port.name(), port)).collect()
    }

    /// The value of each port, as text.
    pub(crate) fn show(&self, bits: &[Option<bool>]) -> Vec<String> {
        self.iter().map(|port| port.kind.show(&bits[port.bits.clone()])).collect()
    }
}

impl std::ops::Deref for Ports {
    type Target = [Port];

    fn deref(&self) -> &[Port] {
        &self.list
    }
}

/// What every form of one design has in common.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Interface {
    pub(crate) name: String,
    pub(crate) inputs: Ports,
    pub(crate) outputs: Ports,
}

impl Interface {
    pub(crate) fn ports(&self) -> impl Iterator<Item = &Port> {
        self.inputs.iter().chain(self.outputs.iter())
    }
}

/// Fully specified bits, in the shape that [`Type::show`] takes.
pub(crate) fn specified(bits: &[bool]) -> Vec<Option<bool>> {
    bits.iter().copied().map(Some).collect()
}
