//! Acceptors in the Hanoi Omega-Automata format, version 1.
//!
//! The format has no acceptance for finite words. As in Spot, a DFA is written as a Büchi automaton
//! with its acceptance on the states, and a word is accepted if it ends in a marked one.

use rustc_hash::FxHashMap;

use super::names::quoted;
use super::put;
use crate::base::limit::{Bounded, Limit, Limits};
use crate::base::support::with_stack_for;
use crate::engines::boolean::{Cube, irredundant_cover};
use crate::engines::diagram::{Bdd, Bdds};
use crate::ir::machine::{Acceptor, Machine};

/// A label with more products than this is written from its diagram, one alias a node.
const MOST_PRODUCTS: usize = 32;

pub(crate) fn write(machine: &Machine, acceptor: &Acceptor, limits: &Limits) -> Bounded<String> {
    let mut labels = Labels {
        bdds: machine.transducer.bdds.fork(limits),
        order: &machine.order,
        written: FxHashMap::default(),
        numbers: FxHashMap::default(),
        aliases: String::new(),
    };
    let (mut body, mut edges) = (String::new(), 0);
    let valid = with_stack_for(machine.order.len(), || {
        for (state, pair) in acceptor.states.iter().enumerate() {
            put!(body, "State: {state}{}", if pair.accepts { " {0}" } else { "" });
            for (guard, next) in acceptor.arcs(machine, state, &mut labels.bdds)? {
                put!(body, "[{}] {next}", labels.of(guard)?);
                edges += 1;
            }
            limits.admit(Limit::Nodes, edges)?;
        }
        machine.valid_inputs(&mut labels.bdds)
    })?;
    let names = machine.interface.inputs.bit_names();
    let propositions: String = names.iter().map(|name| format!(" {}", quoted(name))).collect();
    let mut text = String::new();
    put!(text, "HOA: v1\nname: {}", quoted(&machine.interface.name));
    put!(
        text,
        "/* A DFA on finite words: a word is accepted if it ends in a state marked {{0}}. */"
    );
    put!(text, "States: {}\nStart: 0\nAP: {}{propositions}", acceptor.states.len(), names.len());
    put!(text, "{}acc-name: Buchi\nAcceptance: 1 Inf(0)", labels.aliases);
    // A code that no letter has leads nowhere.
    let complete = if valid == Bdd::TRUE { " complete" } else { "" };
    put!(text, "properties: trans-labels explicit-labels state-acc deterministic{complete}");
    put!(text, "--BODY--\n{body}--END--");
    Ok(text)
}

struct Labels<'a> {
    bdds: Bdds,
    /// The proposition of each level.
    order: &'a [usize],
    written: FxHashMap<Bdd, String>,
    /// The number of each node that has an alias.
    numbers: FxHashMap<Bdd, usize>,
    aliases: String,
}

impl Labels<'_> {
    fn of(&mut self, guard: Bdd) -> Bounded<&str> {
        if !self.written.contains_key(&guard) {
            let cover = irredundant_cover(&mut self.bdds, guard, guard, MOST_PRODUCTS)?;
            let text = match cover.filter(|_| !guard.is_constant()) {
                Some(cubes) => {
                    cubes.iter().map(|cube| self.product(cube)).collect::<Vec<_>>().join(" | ")
                }
                None => self.alias(guard),
            };
            self.written.insert(guard, text);
        }
        Ok(&self.written[&guard])
    }

    fn product(&self, cube: &Cube) -> String {
        let mut literals: Vec<(usize, bool)> =
            cube.iter().map(|&(level, value)| (self.order[level as usize], value)).collect();
        literals.sort_unstable();
        let literal = |(input, value)| format!("{}{input}", if value { "" } else { "!" });
        literals.into_iter().map(literal).collect::<Vec<_>>().join("&")
    }

    fn alias(&mut self, function: Bdd) -> String {
        if function.is_constant() {
            return if function == Bdd::TRUE { "t" } else { "f" }.to_owned();
        }
        let node = function.positive();
        if !self.numbers.contains_key(&node) {
            let (level, low, high) = self.bdds.split(node);
            let (input, low, high) =
                (self.order[level as usize], self.alias(low), self.alias(high));
            put!(self.aliases, "Alias: @n{} {input}&{high} | !{input}&{low}", self.numbers.len());
            self.numbers.insert(node, self.numbers.len());
        }
        format!("{}@n{}", if function.is_negated() { "!" } else { "" }, self.numbers[&node])
    }
}
