//! Sums of products as Espresso reads and writes them.

mod phase;
mod read;
mod valued;

pub(super) use read::read;

use super::names::{Namer, is_word};
use super::{put, signature};
use crate::base::ports::Interface;
use crate::base::support::digit;
use crate::engines::boolean::{Part, Term};

/// The parts that each `.type` lists.
const TYPES: [(&str, &[Part]); 6] = [
    ("f", &[Part::On]),
    ("r", &[Part::Off]),
    ("fd", &[Part::On, Part::Free]),
    ("fr", &[Part::On, Part::Off]),
    ("dr", &[Part::Free, Part::Off]),
    ("fdr", &[Part::On, Part::Free, Part::Off]),
];

pub(crate) fn parts_of(kind: &str) -> Option<&'static [Part]> {
    TYPES.iter().find(|(name, _)| name.eq_ignore_ascii_case(kind)).map(|&(_, parts)| parts)
}

fn default_names(prefix: &str, count: usize) -> Vec<String> {
    (0..count).map(|index| format!("{prefix}{index}")).collect()
}

/// `lists` has the terms of each part of the type.
pub(crate) fn write(interface: &Interface, kind: &str, lists: &[(Part, Vec<Term>)]) -> String {
    let names = Namer::default().port_bits(interface, is_word);
    let mut text = signature::write_unless(interface, &names);
    let (inputs, outputs) = (names.0.len(), names.1.len());
    put!(text, ".i {inputs}\n.o {outputs}");
    for (keyword, names, prefix) in [("ilb", &names.0, "x"), ("ob", &names.1, "z")] {
        if *names != default_names(prefix, names.len()) {
            put!(text, ".{keyword} {}", names.join(" "));
        }
    }
    // With nothing but ones and zeros, `f` means the same as the default.
    if kind != "f" {
        put!(text, ".type {kind}");
    }
    put!(text, ".p {}", lists.iter().map(|(_, terms)| terms.len()).sum::<usize>());
    for (part, term) in
        lists.iter().flat_map(|(part, terms)| terms.iter().map(move |term| (part, term)))
    {
        let mut row = [
            vec!['-'; inputs],
            vec![' '],
            vec![if kind.contains('r') { '~' } else { '0' }; outputs],
        ]
        .concat();
        term.literals.iter().for_each(|&(input, value)| row[input as usize] = digit(value));
        term.outputs
            .iter()
            .for_each(|&output| row[inputs + 1 + output] = ['1', '-', '0'][*part as usize]);
        put!(text, "{}", row.into_iter().collect::<String>());
    }
    text + ".e\n"
}
