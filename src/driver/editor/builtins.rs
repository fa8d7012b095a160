//! What is in scope without a declaration, as an editor describes it.

/// The name, the parameters, and what it gives.
pub(super) type Builtin = (&'static str, &'static [&'static str], &'static str);

const SEVERAL: &[&str] = &["a", "b", "..."];

pub(super) const BUILTINS: [Builtin; 16] = [
    ("delay", &["x"], "`x` one tick ago; at the first tick 0, or the first letter."),
    ("not", &["x"], "The negation, bit by bit."),
    ("and", SEVERAL, "1 where all the inputs are, bit by bit."),
    ("or", SEVERAL, "1 where some input is, bit by bit."),
    ("xor", SEVERAL, "1 where an odd number of the inputs are, bit by bit."),
    ("nand", SEVERAL, "0 where all the inputs are 1, bit by bit."),
    ("nor", SEVERAL, "1 where no input is, bit by bit."),
    ("xnor", SEVERAL, "1 where an even number of the inputs are, bit by bit."),
    (
        "count",
        &["a", "..."],
        "How many ones these bits and words have. It is a sum: compare it, or give it to a word.",
    ),
    (
        "rows",
        &["row", "..."],
        "1 in these rows of the design's truth table. The first input is the highest bit.",
    ),
    ("free", &["row", "..."], "Leaves these rows of the design's truth table unspecified."),
    ("truth", &["column"], "A whole column of the truth table from row 0, as in `\"011-\"`."),
    ("concat", &["high", "..."], "One word of these words and bits, with the first highest."),
    (
        "widen",
        &["x", "width"],
        "`x` with zeros above; for `signed(x)`, with copies of its top bit.",
    ),
    ("signed", &["x"], "`x` in two's complement: in a comparison, before `>>`, or in `widen`."),
    ("clog2", &["N"], "The least k with 2^k ≥ N."),
];

pub(super) fn named(name: &str) -> Option<Builtin> {
    BUILTINS.into_iter().find(|&(own, ..)| own == name)
}

pub(super) fn header((name, parameters, _): Builtin) -> String {
    format!("{name}({})", parameters.join(", "))
}
