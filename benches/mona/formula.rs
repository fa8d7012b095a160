//! One formula, written for both tools at once.

use std::collections::BTreeSet;
use std::ops::{BitAnd, BitOr, BitXor, Not};

#[derive(Clone)]
pub struct Formula {
    aut: String,
    mona: String,
    inputs: BTreeSet<String>,
}

/// A variable plus an offset.
pub type Tick<'a> = (&'a str, i64);

fn term((variable, offset): Tick<'_>) -> String {
    match offset {
        0 => variable.to_owned(),
        1.. => format!("{variable} + {offset}"),
        _ => format!("{variable} - {}", -offset),
    }
}

/// A signal at a tick. A name that starts with a capital letter is a predicate.
pub fn at(name: impl AsRef<str>, tick: Tick<'_>) -> Formula {
    let name = name.as_ref();
    // MONA counts from 0, and its subtraction stops there.
    let mona = match tick.1 {
        0.. => format!("({} in {name})", term(tick)),
        _ => format!("({} >= {} & {} in {name})", tick.0, -tick.1, term(tick)),
    };
    let inputs =
        name.starts_with(char::is_lowercase).then(|| name.to_owned()).into_iter().collect();
    Formula { aut: format!("{name}({})", term(tick)), mona, inputs }
}

/// A signal at a variable's own tick.
pub fn on(name: impl AsRef<str>, variable: &str) -> Formula {
    at(name, (variable, 0))
}

pub fn at_most(left: Tick<'_>, right: Tick<'_>) -> Formula {
    let mona = match right.1 - left.1 {
        -1 => format!("({} < {})", left.0, right.0),
        slack @ 0.. => format!("({} <= {})", left.0, term((right.0, slack))),
        slack => format!("({} <= {})", term((left.0, -slack)), right.0),
    };
    Formula { aut: format!("({} <= {})", term(left), term(right)), mona, inputs: BTreeSet::new() }
}

/// Over the ticks from `from` to `to`, both included.
pub fn exists(from: Option<Tick<'_>>, variable: &str, to: Tick<'_>, body: Formula) -> Formula {
    let lower = from.map_or(String::new(), |from| format!("{} <= ", term(from)));
    let bounds = from
        .map(|from| at_most(from, (variable, 0)))
        .into_iter()
        .chain([at_most((variable, 0), to)]);
    Formula {
        aut: format!("(exists {lower}{variable} <= {}: {})", term(to), body.aut),
        mona: format!("(ex1 {variable}: {} & {})", all(bounds).mona, body.mona),
        inputs: body.inputs,
    }
}

pub fn forall(from: Option<Tick<'_>>, variable: &str, to: Tick<'_>, body: Formula) -> Formula {
    !exists(from, variable, to, !body)
}

pub fn exists_predicates(names: &[String], body: Formula) -> Formula {
    let names = names.join(", ");
    Formula {
        aut: format!("(exists pred {names}: {})", body.aut),
        mona: format!("(ex2 {names}: {})", body.mona),
        inputs: body.inputs,
    }
}

pub fn all(operands: impl IntoIterator<Item = Formula>) -> Formula {
    operands.into_iter().reduce(Formula::bitand).expect("there is an operand")
}

pub fn any(operands: impl IntoIterator<Item = Formula>) -> Formula {
    operands.into_iter().reduce(Formula::bitor).expect("there is an operand")
}

impl Formula {
    fn join(mut self, signs: [&str; 2], other: Self) -> Self {
        self.inputs.extend(other.inputs);
        let (aut, mona) = (
            format!("({} {} {})", self.aut, signs[0], other.aut),
            format!("({} {} {})", self.mona, signs[1], other.mona),
        );
        Self { aut, mona, inputs: self.inputs }
    }

    pub fn implies(self, other: Self) -> Self {
        self.join(["->", "=>"], other)
    }

    pub fn iff(self, other: Self) -> Self {
        self.join(["<->", "<=>"], other)
    }

    /// The `.aut` file and the `.mona` file. Inputs are ordered by the number in their names, so
    /// that MONA, which keeps the declared order, gets a good one.
    pub fn files(&self) -> [String; 2] {
        let mut inputs: Vec<&str> = self.inputs.iter().map(String::as_str).collect();
        inputs
            .sort_by_key(|name| name.trim_start_matches(char::is_alphabetic).parse::<usize>().ok());
        let inputs = inputs.join(", ");
        [
            format!("operator f({inputs}) -> (z) {{\n    z(t) = {};\n}}\n", self.aut),
            format!("m2l-str;\nvar2 {inputs};\nex1 t: t = max($) & {};\n", self.mona),
        ]
    }
}

impl Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        Self {
            aut: format!("!{}", self.aut),
            mona: format!("(~{})", self.mona),
            inputs: self.inputs,
        }
    }
}

impl BitAnd for Formula {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.join(["&", "&"], other)
    }
}

impl BitOr for Formula {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.join(["|", "|"], other)
    }
}

impl BitXor for Formula {
    type Output = Self;

    fn bitxor(self, other: Self) -> Self {
        !self.iff(other)
    }
}
