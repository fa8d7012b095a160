//! What the name of a column or of a dumped signal says.

use std::ops::RangeInclusive;

/// Words that a port's name gains or loses between a design and its test bench.
const AFFIXES: [&str; 20] = [
    "o", "out", "output", "q", "r", "w", "s", "reg", "wire", "sig", "net", "io", "obuf", "exp",
    "expected", "ref", "actual", "dut", "uut", "tb",
];

/// The indices of the leftmost and of the rightmost digit of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Slice {
    pub(super) left: i64,
    pub(super) right: i64,
}

impl Slice {
    /// Reads `7:0`, Quartus's `7..0`, or `3`.
    fn parse(text: &str) -> Option<Self> {
        let (left, right) =
            text.split_once(':').or_else(|| text.split_once("..")).unwrap_or((text, text));
        let index = |text: &str| text.trim().parse::<i32>().ok().map(i64::from);
        Some(Self { left: index(left)?, right: index(right)? })
    }

    pub(super) fn indices(self) -> RangeInclusive<i64> {
        self.left.min(self.right)..=self.left.max(self.right)
    }

    pub(super) fn len(self) -> usize {
        self.place(self.left) + 1
    }

    /// How far from the right the digit with this index is.
    pub(super) fn place(self, index: i64) -> usize {
        index.abs_diff(self.right) as usize
    }
}

/// Parts `data[7:0]` into its stem and its slice.
pub(super) fn split(name: &str) -> Option<(&str, Slice)> {
    let (stem, slice) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((stem.trim_end(), Slice::parse(slice)?)).filter(|_| !stem.is_empty())
}

/// A column, a typed row, or a variable of a dump.
pub(super) struct Signal {
    /// With its slice.
    pub(super) name: String,
    /// Its bits, if the file declares them.
    pub(super) size: Option<usize>,
}

/// The name in any case, and with spaces for underscores.
pub(super) fn loose(name: &str) -> String {
    name.to_lowercase().replace(char::is_whitespace, "_")
}

/// Parts a probe's name, such as `top/core/ack` or `core:inst|ack`, into its path and its own name.
pub(super) fn path_and_leaf(name: &str) -> Option<(&str, &str)> {
    let stem = split(name).map_or(name, |(stem, _)| stem);
    stem.rfind(['/', '|', '.']).map(|at| (&name[..at], &name[at + 1..]))
}

/// The words of a signal's own name, in lower case: `ackOut[3:0]` has `ack` and `out`.
fn words(name: &str) -> Vec<String> {
    let name = path_and_leaf(name).map_or(name, |(_, leaf)| leaf);
    let (mut spaced, mut follows_lower) = (String::new(), false);
    for letter in split(name).map_or(name, |(stem, _)| stem).chars() {
        spaced.extend((follows_lower && letter.is_uppercase()).then_some(' '));
        spaced.extend(letter.to_lowercase());
        follows_lower = letter.is_lowercase();
    }
    let parts = spaced.split(|letter: char| !letter.is_alphanumeric());
    parts.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// What is left of a name without its case, its separators and its affixes.
pub(super) fn core(name: &str) -> String {
    let words = words(name);
    let own = words.iter().filter(|word| !AFFIXES.contains(&word.as_str()));
    Some(own.cloned().collect::<String>()).filter(|core| !core.is_empty()).unwrap_or(words.concat())
}

/// Whether one core is likely a slip for another. `led1` is none for `led2`, nor `wdata` for `data`.
pub(super) fn is_slip(one: &str, other: &str) -> bool {
    let without_digits = |text: &str| text.replace(|letter: char| letter.is_ascii_digit(), "");
    let is_swap = || one.len() == 3 && other.len() == 3 && strsim::levenshtein(one, other) == 2;
    one.len().abs_diff(other.len()) <= 1
        && one.chars().next() == other.chars().next()
        && ((4..=64).contains(&one.len().max(other.len())) || is_swap())
        && strsim::osa_distance(one, other) == 1
        && without_digits(one) != without_digits(other)
}

/// Whether one core is short for the other, as `ack` is for `acknowledge` and for `deviceack`.
pub(super) fn is_akin(one: &str, other: &str) -> bool {
    let [short, long] = if one.len() < other.len() { [one, other] } else { [other, one] };
    short.len() >= 3 && (long.starts_with(short) || long.ends_with(short))
}

/// Whether a name is one of these words, with nothing but the usual marks around it.
fn is_called(name: &str, stems: &[&str]) -> bool {
    const MARKS: [&str; 12] =
        ["i", "in", "n", "ni", "b", "l", "a", "s", "sys", "tb", "ibuf", "bufg"];
    let words = words(name);
    let mut own = words.iter().filter(|word| !MARKS.contains(&word.as_str()));
    own.next().is_some_and(|word| {
        stems.iter().filter_map(|stem| word.split_once(stem)).any(|(before, after)| {
            ["", "a", "h", "p", "s", "n", "sys"].contains(&before)
                && ["", "n", "b"].contains(&after)
        })
    }) && own.next().is_none()
}

pub(super) fn is_clock(name: &str) -> bool {
    is_called(name, &["clk", "clock", "sck"])
}

pub(super) fn is_reset(name: &str) -> bool {
    is_called(name, &["rst", "reset"])
}

/// `rst_n`, `nRST`, `aresetn`, `reset_b`, `RESET#`.
pub(crate) fn looks_active_low(name: &str) -> bool {
    let is_mark = |word: &String| {
        ["n", "ni", "b", "l", "bar"].contains(&word.as_str())
            || ["rstn", "resetn", "rstb", "resetb", "clrn"].iter().any(|end| word.ends_with(end))
            || ["nrst", "nreset", "nclr"].contains(&word.as_str())
    };
    name.ends_with('#') || name.starts_with('/') || words(name).iter().any(is_mark)
}

/// For a column of times, their unit, which is empty if the name gives none.
pub(super) fn time_unit(name: &str) -> Option<&'static str> {
    const UNITS: [(&str, &str); 6] = [
        ("s", "seconds"),
        ("ms", "milliseconds"),
        ("us", "microseconds"),
        ("ns", "nanoseconds"),
        ("ps", "picoseconds"),
        ("fs", "femtoseconds"),
    ];
    let unit = |word: &str| {
        let word = word.replace(['µ', 'μ'], "u");
        UNITS.iter().find(|&&(short, long)| word == short || word == long).map(|&(short, _)| short)
    };
    match &words(name).iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["time" | "timestamp"] => Some(""),
        ["time" | "timestamp" | "t", word] | ["time", "unit" | "in", word] => unit(word),
        [word] if word.len() > 3 => unit(word),
        _ => None,
    }
}

/// Whether a column or signal numbers, drives or annotates the ticks, and so records no output.
pub(super) fn is_bookkeeping(name: &str) -> bool {
    const KNOWN: [&str; 21] = [
        "t", "i", "no", "nr", "id", "tick", "cycle", "step", "row", "run", "index", "sample",
        "samples", "trigger", "gap", "date", "note", "notes", "comment", "remark", "unnamed",
    ];
    words(name).first().is_none_or(|word| KNOWN.contains(&word.as_str()))
        || time_unit(name).is_some()
        || is_clock(name)
        || is_reset(name)
}
