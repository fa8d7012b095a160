//! The value in a cell or in a typed row.

use num_bigint::BigUint;

use super::notes::Notes;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::ports::Type;

/// How the numbers of a column are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Radix {
    /// As in the language.
    Prefixed,
    /// Likewise, but a number with a digit for each bit is binary, and one may be negative.
    Logisim,
    /// Digits of so many bits each.
    Digits(usize),
    /// Decimal, and negative in two's complement.
    Decimal,
    /// The file does not say, so only what can be read in one way is read.
    Unstated,
}

impl Radix {
    /// By the names in the second row of a capture from Vivado.
    pub(super) fn named(name: &str) -> Option<Self> {
        match name.trim_start_matches("Radix - ") {
            "BINARY" => Some(Self::Digits(1)),
            "OCTAL" => Some(Self::Digits(3)),
            "HEX" => Some(Self::Digits(4)),
            "UNSIGNED" | "SIGNED" => Some(Self::Decimal),
            _ => None,
        }
    }
}

/// Why a text is no value: what to say after it, and a hint.
pub(super) struct Refusal(pub(super) &'static str, pub(super) String);

fn is_unknown(digit: char) -> bool {
    matches!(digit.to_ascii_lowercase(), 'x' | 'z' | 'u')
}

/// Whether a number would be another if it were binary, and has the leading zeros that suggest it is.
fn is_padded(kind: &Type, text: &str) -> bool {
    matches!(kind, Type::Word(_))
        && text.starts_with('0')
        && text.trim_start_matches('0').len() > 1
        && text.bytes().all(|digit| matches!(digit, b'0' | b'1'))
}

fn either_base(text: &str) -> String {
    format!("for binary write `0b{text}`; for decimal drop the leading zeros")
}

fn read_digits(text: &str, width: usize, bits: &mut [Option<bool>]) -> Option<()> {
    bits.fill(Some(false));
    for (place, digit) in text.chars().rev().enumerate() {
        let value = if is_unknown(digit) { None } else { Some(digit.to_digit(1 << width)?) };
        for bit in 0..width {
            let level = value.map(|value| value >> bit & 1 == 1);
            match bits.get_mut(place * width + bit) {
                Some(own) => *own = level,
                None if level == Some(true) => return None,
                None => {}
            }
        }
    }
    (!text.is_empty()).then_some(())
}

fn read_decimal(text: &str, bits: &mut [Option<bool>]) -> Option<()> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let is_short = digits.len() <= bits.len() + 20;
    let mut number = BigUint::parse_bytes(is_short.then_some(digits.as_bytes())?, 10)?;
    if digits.len() < text.len() && number.bits() > 0 {
        let half = BigUint::from(1u8) << bits.len().checked_sub(1)?;
        number = (number <= half).then(|| (&half << 1) - &number)?;
    }
    (0..).zip(bits.iter_mut()).for_each(|(place, bit)| *bit = Some(number.bit(place)));
    (number.bits() <= bits.len() as u64).then_some(())
}

/// Reads `8'hfe`, as HDL simulators list a value. Its size, if it has one, must be that of the signal.
fn read_verilog(text: &str, bits: &mut [Option<bool>]) -> Option<()> {
    let fits = |size: &str| size.is_empty() || size.parse() == Ok(bits.len());
    let (_, rest) = text.split_once('\'').filter(|(size, _)| fits(size))?;
    let (base, digits) = rest.split_at_checked(1)?;
    let digits = digits.replace('_', "");
    let width = match base {
        "b" | "B" => 1,
        "o" | "O" => 3,
        "h" | "H" => 4,
        "d" | "D" if !digits.starts_with(['-', '+']) => return read_decimal(&digits, bits),
        _ => return None,
    };
    read_digits(&digits, width, bits)?;
    // An unknown first digit stands for all that are left out.
    if digits.starts_with(is_unknown) {
        bits.iter_mut().skip(digits.len() * width).for_each(|bit| *bit = None);
    }
    Some(())
}

/// How to read the values of one signal.
pub(super) struct Notation<'a> {
    pub(super) kind: &'a Type,
    pub(super) radix: Radix,
    /// An empty cell or `_` then expects nothing, and `0b1-0` some bits.
    pub(super) is_output: bool,
}

impl Notation<'_> {
    /// Gives the bits from the lowest on. One that is unknown, or of which nothing is expected, is `None`.
    pub(super) fn read(&self, text: &str, bits: &mut Vec<Option<bool>>) -> Result<(), Refusal> {
        let (kind, width) = (self.kind, self.kind.width());
        bits.clear();
        bits.resize(width, None);
        if let (Type::Bit, "0" | "1") = (kind, text) {
            bits[0] = Some(text == "1");
            return Ok(());
        }
        let is_letter = matches!(kind, Type::Letter(_));
        let is_named = matches!(kind, Type::Letter(alphabet) if alphabet.code(text).is_some());
        let is_open = self.is_output && matches!(text, "" | "_" | "-" | "<DC>")
            || !is_letter && !text.is_empty() && text.chars().all(is_unknown)
            || !self.is_output && matches!(text, "x" | "X");
        if is_open && !is_named {
            return Ok(());
        }
        let is_binary = |digits: &str| {
            digits.len() == width
                && digits.chars().all(|digit| digit.is_digit(2) || is_unknown(digit))
        };
        let read = match self.radix {
            _ if is_named => return self.read_prefixed(text, bits),
            Radix::Digits(width) => read_digits(text, width, bits),
            Radix::Logisim | Radix::Unstated if is_binary(text) => read_digits(text, 1, bits),
            Radix::Logisim if text.starts_with('-') => read_decimal(text, bits),
            Radix::Decimal => read_decimal(text, bits),
            Radix::Unstated if let Some(digits) = text.strip_suffix('h') => {
                read_digits(digits, 4, bits)
            }
            Radix::Unstated if text.trim_start_matches('0').len() > 1 => {
                let hint = "export the bus in binary, or with its single bits".to_owned();
                return Err(Refusal(", in a radix that the file does not name", hint));
            }
            _ => return self.read_prefixed(text, bits),
        };
        read.ok_or_else(|| {
            let base = match self.radix {
                Radix::Digits(width) => 1 << width,
                Radix::Unstated => 16,
                _ => 10,
            };
            Refusal("", format!("expected {}, in base {base}", kind.describe_values()))
        })
    }

    fn read_prefixed(&self, text: &str, bits: &mut [Option<bool>]) -> Result<(), Refusal> {
        let mut known = vec![false; bits.len()];
        let outcome = self.kind.read(text, &mut known);
        if is_padded(self.kind, text) && (text.len() == bits.len() || outcome.is_err()) {
            return Err(Refusal(", which could be binary or decimal", either_base(text)));
        }
        let Err(expected) = outcome else {
            bits.iter_mut().zip(known).for_each(|(bit, level)| *bit = Some(level));
            return Ok(());
        };
        if let Some(digits) = text.strip_prefix("0b").filter(|digits| digits.len() == bits.len()) {
            let digits = if self.is_output { digits.replace('-', "x") } else { digits.to_owned() };
            if read_digits(&digits, 1, bits).is_some() {
                return Ok(());
            }
        }
        if !matches!(self.kind, Type::Letter(_)) && read_verilog(text, bits).is_some() {
            return Ok(());
        }
        let looks_binary = (2..=bits.len().min(64)).contains(&text.len())
            && text.chars().all(|digit| digit.is_digit(2));
        let or_open = if self.is_output { ", or `_`" } else { "" };
        let or_binary =
            if looks_binary { format!("; for binary write `0b{text}`") } else { String::new() };
        Err(Refusal("", format!("expected {expected}{or_open}{or_binary}")))
    }

    /// Warns of a value that has been read as decimal, but looks binary. `subject` says what holds it.
    pub(super) fn doubt(&self, text: &str, notes: &mut Notes, subject: impl FnOnce() -> String) {
        let is_decimal = self.radix == Radix::Prefixed
            || self.radix == Radix::Logisim && text.len() != self.kind.width();
        if is_decimal && is_padded(self.kind, text) {
            notes.warn_once("padding", || {
                let message = format!("{} holds `{text}`, which is read as decimal", subject());
                Diagnostic::new(Code::Guessed, message).hint(either_base(text))
            });
        }
    }
}
