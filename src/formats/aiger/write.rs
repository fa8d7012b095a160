//! A network as a graph, with or without its properties.

use crate::base::ports::{Interface, Port, Type};
use crate::formats::names::{Namer, netlist_ports};
use crate::formats::{Monitor, Properties, Watch, put, signature};
use crate::ir::equations::{Aig, Circuit, Equations, Literal};
use crate::ir::network::Network;

/// The letters of the symbols of outputs, bad states, constraints, justice and fairness.
const SECTIONS: [char; 5] = ['o', 'b', 'c', 'j', 'f'];
const OUTPUTS: usize = 0;
const BAD_STATES: usize = 1;
const JUSTICE: usize = 3;

struct Graph {
    /// Flat and compact.
    circuit: Circuit,
    /// The ports as they are read back, so with an output for each bad state.
    interface: Interface,
    inputs: Vec<String>,
    /// For each of [`SECTIONS`], its names and literals. A justice property has one literal.
    sections: [Vec<(String, Literal)>; 5],
}

pub(crate) fn write(
    network: &Network,
    monitor: Option<&Monitor>,
    properties: Properties,
    is_binary: bool,
) -> Vec<u8> {
    let mut namer = Namer::default();
    let graph = Graph::new(network, monitor, properties, &mut namer);
    [graph.body(is_binary), graph.symbols(namer).into_bytes()].concat()
}

/// The inputs and latches of the file that [`write()`] makes, and the gates between them.
pub(crate) fn written_circuit(
    network: &Network,
    monitor: Option<&Monitor>,
    properties: Properties,
) -> Circuit {
    Graph::new(network, monitor, properties, &mut Namer::default()).circuit
}

impl Graph {
    fn new(
        network: &Network,
        monitor: Option<&Monitor>,
        properties: Properties,
        namer: &mut Namer,
    ) -> Self {
        let Equations { interface, circuit, behaviour } = network.equations();
        let (inputs, outputs) = netlist_ports(network, namer, |name| !name.contains(' '));
        let mut graph = Self { circuit, interface, inputs, sections: Default::default() };
        graph.sections[OUTPUTS] = outputs.into_iter().zip(behaviour.values).collect();
        if let Some(monitor) = monitor {
            graph.add(monitor, properties != Properties::Only);
        }
        graph
    }

    fn add(&mut self, monitor: &Monitor, keeps_outputs: bool) {
        let (old, has_guess) = (&self.circuit, !monitor.recurrences.is_empty());
        let mut circuit = Circuit::new(old.input_count() + usize::from(has_guess));
        let outputs = self.sections[OUTPUTS].iter().map(|&(_, value)| value);
        let inner: Vec<Literal> = old.delays.iter().map(|it| it.output).chain(outputs).collect();
        let inner = circuit.import(old, &old.inputs(), &inner).of_all(&inner);
        let images = circuit.import(
            &monitor.circuit,
            &[old.inputs(), inner.clone()].concat(),
            &monitor.roots(),
        );
        let named = |watches: &[Watch]| -> Vec<(String, Literal)> {
            watches.iter().map(|it| (it.name.clone(), images.of(it.holds))).collect()
        };
        let names = self.sections[OUTPUTS].drain(..).map(|(name, _)| name);
        let outputs = names.zip(inner[old.delays.len()..].iter().copied());
        self.sections = [
            outputs.filter(|_| keeps_outputs).collect(),
            named(&monitor.assertions).into_iter().map(|(name, holds)| (name, !holds)).collect(),
            named(&monitor.assumptions),
            named(&monitor.recurrences),
            named(&monitor.fairness),
        ];
        if has_guess {
            ceased(&mut circuit, Literal::input(old.input_count()), &mut self.sections[JUSTICE]);
        }
        let (circuit, images) = circuit.extract(&self.literals().collect::<Vec<_>>());
        self.sections.iter_mut().flatten().for_each(|(_, own)| *own = images.of(*own));
        self.circuit = circuit;
        self.add_ports(has_guess, keeps_outputs);
    }

    fn add_ports(&mut self, has_guess: bool, keeps_outputs: bool) {
        if !keeps_outputs {
            self.interface.outputs = Default::default();
        }
        let bits = self.inputs.iter().chain(self.sections[OUTPUTS].iter().map(|(name, _)| name));
        let mut namer =
            Namer::avoiding(self.interface.ports().map(Port::name).chain(bits.map(String::as_str)));
        for (name, _) in &self.sections[BAD_STATES] {
            self.interface.outputs.push(&namer.exactly(name), Type::Bit);
        }
        if has_guess {
            let name = namer.exactly("never_again");
            self.interface.inputs.push(&name, Type::Bit);
            self.inputs.push(name);
        }
    }

    fn literals(&self) -> impl Iterator<Item = Literal> {
        self.sections.iter().flatten().map(|&(_, literal)| literal)
    }

    /// All that comes before the symbols.
    fn body(&self, is_binary: bool) -> Vec<u8> {
        let (inputs, delays) = (self.circuit.input_count(), &self.circuit.delays);
        let roots: Vec<Literal> = self.literals().chain(delays.iter().map(|it| it.next)).collect();
        let aig = Aig::of(&self.circuit, &roots);
        let (literals, nexts) = aig.outputs.split_at(roots.len() - delays.len());
        let [outputs, properties @ ..] = self.sections.each_ref().map(Vec::len);
        let (form, variables) = (if is_binary { "aig" } else { "aag" }, aig.nodes() - 1);
        let mut text =
            format!("{form} {variables} {inputs} {} {outputs} {}", delays.len(), aig.len());
        let shown = properties.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
        text.extend(properties[..shown].iter().map(|count| format!(" {count}")));
        put!(text);
        for input in (0..inputs).filter(|_| !is_binary) {
            put!(text, "{}", Literal::input(input).index());
        }
        for (delay, next) in delays.iter().zip(nexts) {
            let own = delay.output.index();
            text.extend((!is_binary).then(|| format!("{own} ")));
            match (delay.is_unset, delay.initial) {
                (true, _) => put!(text, "{} {own}", next.index()),
                (_, true) => put!(text, "{} 1", next.index()),
                _ => put!(text, "{}", next.index()),
            }
        }
        let mut literals = literals.iter();
        for (place, section) in self.sections.iter().enumerate() {
            text.extend((place == JUSTICE).then(|| "1\n".repeat(section.len())));
            literals.by_ref().take(section.len()).for_each(|own| put!(text, "{}", own.index()));
        }
        let mut bytes = text.into_bytes();
        for (own, [low, high]) in
            aig.each_gate().map(|(node, operands)| (2 * node, operands.map(Literal::index)))
        {
            if !is_binary {
                bytes.extend(format!("{own} {high} {low}\n").bytes());
                continue;
            }
            for mut step in [own - high, high - low] {
                while step >= 0x80 {
                    bytes.push(step as u8 | 0x80);
                    step >>= 7;
                }
                bytes.push(step as u8);
            }
        }
        bytes
    }

    /// With the comment. `namer` knows the ports.
    fn symbols(self, mut namer: Namer) -> String {
        let mut text = String::new();
        let latches =
            self.circuit.delays.iter().map(|it| namer.delay(it.name.as_deref())).collect();
        let sections = self.sections.map(|own| own.into_iter().map(|it| it.0).collect::<Vec<_>>());
        let kinds = [('i', &self.inputs), ('l', &latches)].into_iter();
        for (kind, names) in kinds.chain(SECTIONS.into_iter().zip(&sections)) {
            names.iter().enumerate().for_each(|(place, name)| put!(text, "{kind}{place} {name}"));
        }
        let ports = (self.inputs, sections[..=BAD_STATES].concat());
        let comment = signature::write_unless(&self.interface, &ports);
        if comment.is_empty() { text } else { format!("{text}c\n{comment}") }
    }
}

/// Turns each literal that must hold often into one that holds often only if it does not. Justice cannot say
/// "from some tick on", so the input `guess` picks that tick.
fn ceased(circuit: &mut Circuit, guess: Literal, recurrences: &mut [(String, Literal)]) {
    let [_, has_guessed] = circuit.ever(guess);
    for (_, holds) in recurrences {
        let refutes = circuit.and(has_guessed, *holds);
        let [_, is_refuted] = circuit.ever(refutes);
        *holds = circuit.and(has_guessed, !is_refuted);
    }
}
