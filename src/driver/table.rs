//! The truth table or the state table of a design as it is written.

use super::Design;
use crate::automata::explain::{MOST_ROWS, StateTable, letters};
use crate::base::diagnostic::{Code, Diagnostic, Report, Span};
use crate::base::ports::{Ports, Type};
use crate::base::support::Arrange;
use crate::base::working::Working;
use crate::ir::equations::Equations;
use crate::ir::logic::{Body, Definition, Form, Formula, Module, Output, Signal, SignalId};
use crate::ir::typed::{self, Statement};

/// The most entries times output bits.
const MOST_BITS: usize = 1 << 22;

/// Settings for [`Design::table`](crate::Design::table).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TableOptions {
    /// Whether a truth table also has a column for each subformula, the innermost first.
    pub subformulas: bool,
}

/// A truth table or a state table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Table {
    /// The inputs, any subformulas, and the outputs. With memory: `state`, the inputs, `next state` and the outputs.
    pub columns: Vec<String>,
    /// A row for each state and input, with the values as a trace writes them. `_` is unspecified.
    pub rows: Vec<Vec<String>>,
    /// The names of the states, the initial one first. Empty for a truth table.
    pub states: Vec<String>,
    /// Whether the outputs are those of the row's state, whatever the input.
    pub is_moore: bool,
    /// The table as a textbook lays it out.
    pub working: Working,
}

/// The line that goes with the table of a Moore machine under `shift -1`.
pub(super) const EARLY: &str = "A state shows its outputs in the tick in which it is entered.";

impl Design {
    pub(crate) fn table(&self, options: &TableOptions) -> Result<Table, Report> {
        let too_large = || {
            let message = format!(
                "the table of `{}` is too large: it may have {MOST_ROWS} rows, one for each state and input, and {MOST_BITS} output bits in all",
                self.name()
            );
            let hint = "`minimize --emit csv` joins the rows that agree, and `-D` may make the design smaller";
            Report::from(Diagnostic::new(Code::Limit, message).hint(hint))
        };
        let (checked, mut working) = (self.checked(), Working::default());
        let rows = letters(&checked.interface.inputs).ok_or_else(too_large)?.len();
        let has_states = checked.has_memory || checked.form == Form::Machine;
        let shown = match options.subformulas {
            true if has_states => {
                return Err(Report::usage(
                    format!("`{}` has states, and only a truth table has subformulas", self.name()),
                    Some("`--wires A,B` shows inner signals as outputs"),
                ));
            }
            true => self.with_subformulas()?,
            false => self.clone(),
        };
        let most_rows = if has_states { MOST_ROWS } else { rows };
        if most_rows * shown.checked().interface.outputs.width() > MOST_BITS {
            return Err(too_large());
        }
        if let Some((table, working)) = self.dfa_table() {
            let (columns, rows) = table.flat(true);
            return Ok(Table { columns, rows, states: table.names, is_moore: true, working });
        }
        let table = shown.entries(has_states, &mut working)?.ok_or_else(too_large)?;
        let (columns, rows) = table.flat(has_states);
        match has_states {
            true => table.show(&mut working),
            false => _ = working.table(columns.clone(), rows.clone()),
        }
        let states = if has_states { table.names } else { Vec::new() };
        Ok(Table { columns, rows, states, is_moore: table.is_moore, working })
    }

    /// With the user's own states where there are any. `working` is told what the states are.
    fn entries(
        &self,
        has_states: bool,
        working: &mut Working,
    ) -> Result<Option<StateTable>, Report> {
        if let Some(moore) = self.as_moore() {
            if moore.is_early {
                working.line(EARLY);
            }
            return Ok(StateTable::of(&moore.states, true));
        } else if let Body::Table(table) = &self.checked().body {
            return Ok(StateTable::of(table, false));
        }
        let declares_states = matches!(
            self.unit().map(|unit| &unit.body),
            Some(typed::Body::Equations { statements, .. })
                if statements.iter().any(|it| matches!(it, Statement::State { .. }))
        );
        if !has_states || declares_states || self.checked().form == Form::Net {
            let equations = self.with_every_delay()?;
            match named_delays(&equations) {
                Some((order, names)) if has_states != order.is_empty() => {
                    if has_states {
                        working.line(format!("A state is named by the values of {names}."));
                    }
                    return Ok(StateTable::of_equations(&equations, &order));
                }
                _ => {}
            }
        }
        let minimized = self.minimize()?;
        if has_states {
            working.line(match minimized.is_exact() {
                true => "The states are those of the least machine.",
                false => "The states are those of the smallest machine found.",
            });
        }
        Ok(StateTable::of(&minimized.least.machine, false))
    }

    /// Flat equations that also keep the named memory which no output needs.
    fn with_every_delay(&self) -> Result<Equations, Report> {
        let (checked, work) = (self.checked(), "the table of");
        let has_wires = checked.has_memory && matches!(checked.body, Body::Module(_));
        let whole = has_wires.then(|| self.at_wires(&self.wires())?.flat_equations(work));
        let Some(mut whole) = whole.and_then(Result::ok).filter(|it| named_delays(it).is_some())
        else {
            return self.flat_equations(work);
        };
        whole.interface = checked.interface.clone();
        whole.behaviour.values.truncate(checked.interface.outputs.width());
        whole.behaviour.cares.truncate(checked.interface.outputs.width());
        Ok(whole)
    }

    /// The same design with an output for each subformula before its own, named by its text.
    fn with_subformulas(&self) -> Result<Design, Report> {
        let mut design = self.checked().clone();
        let Body::Module(module) = &mut design.body else { return Ok(self.clone()) };
        if module.subformulas.len() > Module::MOST_SUBFORMULAS {
            let most = Module::MOST_SUBFORMULAS;
            let message = format!("`{}` has more than {most} subformulas", self.name());
            return Err(Diagnostic::new(Code::Limit, message)
                .hint("leave out `--subformulas`, and pick some signals with `--wires`")
                .into());
        }
        let (mut ports, mut outputs) = (Ports::default(), Vec::new());
        for (title, span, bits) in self.subformulas(module) {
            ports.push(&title, if bits.len() == 1 { Type::Bit } else { Type::Word(bits.len()) });
            for bit in bits {
                let open = module.formulas.unspecified_when(bit, &mut Default::default());
                let mut signal = |formula: Formula| {
                    let definition = Definition::Formula(formula);
                    module.signals.push(Signal { name: None, span, definition, lag: 0 });
                    module.ranks.push(module.ranks.iter().max().map_or(0, |rank| rank + 1));
                    SignalId::new(module.signals.len() - 1)
                };
                let value = signal(bit);
                outputs
                    .push(Output { value, open: (open != Formula::FALSE).then(|| signal(open)) });
            }
        }
        self.outputs().iter().for_each(|port| ports.push(&port.name, port.kind.clone()));
        module.outputs.splice(0..0, outputs);
        design.interface.outputs = ports;
        Ok(self.sibling(design))
    }

    /// Each text once, but for the whole formula of an output, and for a text that a loop gives several meanings.
    fn subformulas(&self, module: &Module) -> Vec<(String, Span, Vec<Formula>)> {
        let (all, mut found) = (&module.subformulas, Vec::<(String, Span, Vec<Formula>)>::new());
        let defines = |signal: SignalId, bit: Formula| {
            module.signals[signal.index()].definition == Definition::Formula(bit)
        };
        for (span, bits) in all {
            let holds = |outer: Span| {
                outer != *span
                    && outer.range().start <= span.range().start
                    && span.range().end <= outer.range().end
            };
            let is_whole = !all.iter().any(|other| holds(other.0));
            let is_output =
                bits.iter().all(|&it| module.outputs.iter().any(|o| defines(o.value, it)));
            if is_whole && is_output || all.iter().any(|it| it.0 == *span && it.1 != *bits) {
                continue;
            }
            let wire = module.wires.iter().filter(|_| is_whole).find(|wire| {
                let signals = (wire.first.index()..).map(SignalId::new);
                wire.kind.width() == bits.len()
                    && signals.zip(bits).all(|(it, &bit)| defines(it, bit))
            });
            let text = self.loaded.sources.quote(*span);
            let title = wire.map_or(text.clone(), |wire| format!("{} = {text}", wire.name));
            if !found.iter().any(|it| it.0 == title && it.2 == *bits) {
                found.push((title, *span, bits.clone()));
            }
        }
        found
    }
}

/// The delays with each word's highest bit first, and their names. `None` if one has no name.
fn named_delays(equations: &Equations) -> Option<(Vec<usize>, String)> {
    let names: Vec<&str> =
        equations.circuit.delays.iter().map(|it| it.name.as_deref()).collect::<Option<_>>()?;
    let split = |name: &str| -> (String, Option<usize>) {
        let (word, place) = name.rsplit_once('[').unwrap_or((name, ""));
        (word.to_owned(), place.trim_end_matches(']').parse().ok())
    };
    let parts = Vec::from_iter(names.iter().map(|name| split(name)));
    let mut order = Vec::from_iter(0..names.len());
    order.arrange_by(|&delay| {
        (parts.iter().position(|it| it.0 == parts[delay].0), std::cmp::Reverse(parts[delay].1))
    });
    let names = Vec::from_iter(order.iter().map(|&delay| names[delay])).join(" ");
    Some((order, names))
}
