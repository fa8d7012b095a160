//! Canonical equations as an `operator`.

use super::vocabulary::Vocabulary;
use crate::equations::{Circuit, Equations, Literal, Node};
use crate::formats::put;

/// A gate that would bring more literals than this into one expression gets a name.
const MOST_LITERALS: usize = 16;

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Or,
    Xor,
    And,
}

struct Printer<'a> {
    circuit: &'a Circuit,
    /// Each named node's name, and whether the name stands for its negation.
    names: Vec<Option<(String, bool)>>,
}

/// The equations must be flat and total.
pub(crate) fn write_equations(equations: &Equations) -> String {
    let (circuit, outputs) = (&equations.circuit, &equations.behaviour.values);
    let mut vocabulary = Vocabulary::new(&equations.interface);
    let mut printer = Printer { circuit, names: vec![None; circuit.nodes().len()] };
    let mut uses = vec![[0usize; 2]; circuit.nodes().len()];
    let count = |literal: Literal, uses: &mut [[usize; 2]]| {
        uses[literal.node()][usize::from(literal.is_negated())] += 1
    };
    outputs
        .iter()
        .chain(circuit.delays.iter().map(|it| &it.next))
        .for_each(|&it| count(it, &mut uses));
    for node in (0..uses.len()).rev() {
        if uses[node] != [0, 0] {
            printer
                .operands(node)
                .into_iter()
                .flatten()
                .for_each(|operand| count(operand, &mut uses));
        }
    }

    let mut body = String::new();
    for delay in &circuit.delays {
        let name = vocabulary.namer.delay(delay.name.as_deref());
        put!(body, "    state {name} = {};", u8::from(delay.initial));
        printer.names[delay.output.node()] = Some((name, false));
    }
    let mut sizes = vec![1; uses.len()];
    for (node, &[plain, negated]) in uses.iter().enumerate().filter(|it| *it.1 != [0, 0]) {
        if let Node::Input(bit) = circuit.nodes()[node] {
            printer.names[node] = Some((vocabulary.input_bit(bit as usize), false));
        } else if let Some(operands) = printer.operands(node) {
            sizes[node] = operands.iter().map(|it| sizes[it.node()]).sum();
            if sizes[node] > MOST_LITERALS || plain + negated > 1 && sizes[node] > 2 {
                let (name, is_negated) =
                    (vocabulary.namer.numbered("w"), printer.is_disjunction(node));
                put!(
                    body,
                    "    let {name} = {};",
                    printer.text(Literal::of_node(node).negate_if(is_negated), Binding::Or)
                );
                (printer.names[node], sizes[node]) = (Some((name, is_negated)), 1);
            }
        }
    }
    let (names, is_local, joins) = vocabulary.output_bits();
    for ((name, is_local), &value) in names.iter().zip(is_local).zip(outputs) {
        put!(
            body,
            "    {}{name} = {};",
            if is_local { "let " } else { "" },
            printer.text(value, Binding::Or)
        );
    }
    body += &joins;
    for delay in &circuit.delays {
        put!(
            body,
            "    {}(t + 1) = {};",
            printer.text(delay.output, Binding::Or),
            printer.text(delay.next, Binding::Or)
        );
    }
    vocabulary.file("operator", &body)
}

impl Printer<'_> {
    fn operands(&self, node: usize) -> Option<[Literal; 2]> {
        let Node::And(left, right) = self.circuit.nodes()[node] else { return None };
        Some(self.circuit.as_xor(node).unwrap_or((left, right)).into())
    }

    fn is_disjunction(&self, node: usize) -> bool {
        self.circuit.as_xor(node).is_none()
            && self.operands(node).is_some_and(|it| it.iter().all(|it| it.is_negated()))
    }

    /// The literal, in brackets if it holds together less tightly than `needed`.
    fn text(&self, literal: Literal, needed: Binding) -> String {
        if let Some((name, is_negated)) = &self.names[literal.node()] {
            return if *is_negated == literal.is_negated() {
                name.clone()
            } else {
                format!("!{name}")
            };
        }
        let Some([left, right]) = self.operands(literal.node()) else {
            return u8::from(literal.is_negated()).to_string();
        };
        let (binding, sign, operands) =
            match (self.circuit.as_xor(literal.node()), literal.is_negated()) {
                (Some(_), is_negated) => (Binding::Xor, "^", [left, right.negate_if(is_negated)]),
                (None, true) => (Binding::Or, "|", [!left, !right]),
                (None, false) => (Binding::And, "&", [left, right]),
            };
        // Few readers remember where `^` stands between `&` and `|`, so it always gets brackets.
        let [left, right] = operands.map(|operand| {
            let is_xor = self.names[operand.node()].is_none()
                && self.circuit.as_xor(operand.node()).is_some();
            self.text(
                operand,
                if is_xor && binding == Binding::Or { Binding::And } else { binding },
            )
        });
        if binding < needed {
            format!("({left} {sign} {right})")
        } else {
            format!("{left} {sign} {right}")
        }
    }
}
