//! Formulas, and their text in the language.

use std::fmt::{self, Display, Formatter};

/// `a`, `b`, the local `y`, the state `q` and the output `z`.
pub const SIGNALS: [&str; 5] = ["a", "b", "y", "q", "z"];

/// Variable 0 is `t`, and variable n is bound by the n-th tick quantifier from the outside.
#[derive(Clone, Copy, Debug)]
pub struct Tick {
    pub variable: Option<usize>,
    pub offset: i64,
}

/// A tick term, and whether the comparison with it is strict.
pub type Bound = (Tick, bool);

#[derive(Clone, Debug)]
pub enum Formula {
    Constant(bool),
    Signal(usize, Tick),
    Predicate(usize, Tick),
    Compare(Tick, &'static str, Tick),
    Not(Box<Formula>),
    Binary(Box<Formula>, &'static str, Box<Formula>),
    If(Box<[Formula; 3]>),
    Ticks {
        is_forall: bool,
        variable: usize,
        from: Option<Bound>,
        to: Bound,
        body: Box<Formula>,
    },
    Predicates {
        is_forall: bool,
        names: std::ops::Range<usize>,
        body: Box<Formula>,
    },
    Matches(Pattern),
    /// A formula taken as a signal, at a tick.
    At(Box<Formula>, Tick),
    /// A design of [`LIBRARY`] on two signals, at a tick.
    Call(&'static str, Box<[Formula; 2]>, Tick),
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Any,
    Atom(Box<Formula>),
    Sequence(Box<[Pattern; 2]>),
    Either(Box<[Pattern; 2]>),
    /// At least, and at most.
    Repeat(Box<Pattern>, usize, Option<usize>),
}

/// One design with memory in each form.
const LIBRARY: &str = "
operator since(hold, start) -> (z) { z(t) = exists s <= t: start(s) & forall s < r <= t: hold(r); }
operator ahead(a, b) -> (z) shift 1 { z(t) = !a(t + 1) ^ b(t); }
machine latch(set, clear) -> (z) {
    state on / 1 { clear => off; else => on; }
    state off / 0 { set => on; else => off; }
}
net sum(a, b) -> (z) { z = xor(and(a, b), delay(z)); }
";

#[derive(Clone)]
pub struct Design {
    pub shift: i64,
    pub local: Formula,
    pub initial: bool,
    pub next: Formula,
    pub output: Formula,
}

impl Display for Design {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self { shift, local, initial, next, output } = self;
        writeln!(
            out,
            "{LIBRARY}operator f(a, b) -> (z) shift {shift} {{\n    state q = {initial};"
        )?;
        writeln!(out, "    let y = {local};\n    q(t + 1) = {next};\n    z = {output};\n}}")
    }
}

impl fmt::Debug for Design {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, out)
    }
}

impl Display for Tick {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self.variable {
            None => return write!(out, "{}", self.offset),
            Some(0) => write!(out, "t")?,
            Some(variable) => write!(out, "s{variable}")?,
        }
        match self.offset {
            0 => Ok(()),
            1.. => write!(out, " + {}", self.offset),
            _ => write!(out, " - {}", -self.offset),
        }
    }
}

impl Display for Formula {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let word = |is_forall: &bool| if *is_forall { "forall" } else { "exists" };
        let sign = |is_strict: &bool| if *is_strict { "<" } else { "<=" };
        match self {
            Self::Constant(value) => write!(out, "{value}"),
            Self::Signal(signal, tick) => write!(out, "{}({tick})", SIGNALS[*signal]),
            Self::Predicate(predicate, tick) => write!(out, "P{predicate}({tick})"),
            Self::Compare(left, sign, right) => write!(out, "({left} {sign} {right})"),
            Self::Not(operand) => write!(out, "!{operand}"),
            Self::Binary(left, sign, right) => write!(out, "({left} {sign} {right})"),
            Self::If(parts) => write!(out, "(if {} then {} else {})", parts[0], parts[1], parts[2]),
            Self::Ticks { is_forall, variable, from, to, body } => {
                let lower = from.map_or(String::new(), |(tick, is_strict)| {
                    format!("{tick} {} ", sign(&is_strict))
                });
                write!(
                    out,
                    "({} {lower}s{variable} {} {}: {body})",
                    word(is_forall),
                    sign(&to.1),
                    to.0
                )
            }
            Self::Predicates { is_forall, names, body } => {
                let names: Vec<String> = names.clone().map(|it| format!("P{it}")).collect();
                write!(out, "({} pred {}: {body})", word(is_forall), names.join(", "))
            }
            Self::Matches(pattern) => write!(out, "matches {{ {pattern} }}"),
            Self::At(signal, tick) => write!(out, "({signal})({tick})"),
            Self::Call(name, arguments, tick) => {
                write!(out, "{name}({}, {})({tick})", arguments[0], arguments[1])
            }
        }
    }
}

impl Display for Pattern {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any => write!(out, "."),
            Self::Atom(formula) => write!(out, "[{formula}]"),
            Self::Sequence(parts) => write!(out, "({} {})", parts[0], parts[1]),
            Self::Either(parts) => write!(out, "({} | {})", parts[0], parts[1]),
            Self::Repeat(inner, 0, None) => write!(out, "{inner}*"),
            Self::Repeat(inner, _, None) => write!(out, "{inner}+"),
            Self::Repeat(inner, 0, Some(1)) => write!(out, "{inner}?"),
            Self::Repeat(inner, least, Some(most)) if least == most => {
                write!(out, "{inner}{{{least}}}")
            }
            Self::Repeat(inner, least, Some(most)) => write!(out, "{inner}{{{least},{most}}}"),
        }
    }
}
