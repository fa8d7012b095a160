//! The properties of a design, as a monitor of its network.
//!
//! The network cannot stand in for the source: it has lost the inner signals, and it does as it likes once an
//! assumption fails. So the monitor is a copy of the source's logic, which reads the network wherever that is
//! proved to agree: at flip-flops that always equal a delay, and at outputs that are specified.

use super::Built;
use crate::base::diagnostic::{Code, Diagnostic, Report};
use crate::base::support::counted;
use crate::driver::{Design, Format, Grounds};
use crate::formats::{EmitOptions, Monitor, Namer, Properties, Watch};
use crate::ir::equations::{Behaviour, Circuit, Condition, Equations, Literal, Replica, Statement};
use crate::ir::network::Network;
use crate::verify;

impl Built {
    /// As [`Subject::monitor`].
    pub(in crate::driver) fn monitor(
        &self,
        format: Format,
        options: &EmitOptions,
        warnings: &mut Report,
    ) -> Result<Option<Monitor>, Report> {
        if options.properties != Properties::Omitted && (self.time_scale > 1 || self.shift > 0) {
            let message =
                "this network answers later than its source, so the properties do not fit it";
            return Err(Report::usage(message, Some("build it from gates")));
        }
        let (design, network) = (&self.design, &self.network);
        Subject { design, network, readable: network.flip_flops.len() }
            .monitor(format, options, warnings)
    }
}

/// A network that does what a design specifies.
pub(in crate::driver) struct Subject<'a> {
    pub(in crate::driver) design: &'a Design,
    pub(in crate::driver) network: &'a Network,
    /// How many of its flip-flops, from the first on, a monitor may read.
    pub(in crate::driver) readable: usize,
}

impl Subject<'_> {
    /// The monitor that the options ask for, if the design has anything that `format` can carry.
    pub(in crate::driver) fn monitor(
        &self,
        format: Format,
        options: &EmitOptions,
        warnings: &mut Report,
    ) -> Result<Option<Monitor>, Report> {
        let design = self.design;
        if options.properties == Properties::Omitted {
            return Ok(None);
        }
        let mut monitor = self.watching(&design.flat_watched_equations("building")?);
        let mut grounds = Grounds::default();
        design.note_unwatched(&mut grounds);
        warnings.append(grounds.warnings);
        if !matches!(format, Format::Verilog | Format::Rtl) && !monitor.covers.is_empty() {
            let count = counted(std::mem::take(&mut monitor.covers).len(), "cover");
            let message = format!("AIGER has no covers, so the file lacks {count}");
            let hint = "as a bad state it would count as a failure; `assert` its negation to have a tool look for it";
            warnings.append(Diagnostic::new(Code::Skipped, message).hint(hint).into());
        }
        let name = design.name();
        if options.properties == Properties::Only
            && monitor.assertions.is_empty()
            && monitor.recurrences.is_empty()
        {
            let message = format!("`{name}` has no assertions, so the file would check nothing");
            return Err(Diagnostic::new(Code::NothingChecked, message).into());
        } else if monitor.watches().next().is_none() {
            let message = format!("`{name}` has no properties to write");
            warnings.append(Diagnostic::new(Code::Unchecked, message).into());
            return Ok(None);
        }
        Ok(Some(monitor))
    }

    /// For each delay of the source, the flip-flop that is proved to equal it or its negation.
    fn twins(&self, source: &Equations) -> Vec<Option<usize>> {
        let Equations { interface, mut circuit, .. } = self.network.equations().without_hints();
        let (own, inputs) = (circuit.delays.len(), circuit.inputs());
        let states =
            |circuit: &Circuit| circuit.delays.iter().map(|it| it.output).collect::<Vec<_>>();
        circuit.import(&source.circuit, &inputs, &states(&source.circuit));
        let behaviour = Behaviour::total(states(&circuit));
        let mut both = Equations::new(interface, &circuit, &behaviour).without_hints();
        verify::merge_delays(&mut both, self.design.limits());
        let first = |tag: u32| (tag as usize).checked_sub(1).filter(|&first| first < self.readable);
        both.circuit.delays[own..].iter().map(|delay| first(delay.tag)).collect()
    }

    fn watching(&self, source: &Equations) -> Monitor {
        let (network, old, behaviour) = (self.network, &source.circuit, &source.behaviour);
        let (inputs, flip_flops) = (old.input_count(), network.flip_flops.len());
        let mut circuit = Circuit::new(inputs + flip_flops + network.outputs.len());
        // The network has settled on one start, where the properties speak of every one.
        let is_apart = old.delays.iter().any(|delay| delay.is_unset);
        let twins = if is_apart { vec![None; old.delays.len()] } else { self.twins(source) };
        let mut given = vec![None; old.nodes().len()];
        for (delay, twin) in old.delays.iter().zip(&twins) {
            given[delay.output.node()] = Some(match *twin {
                Some(twin) => Literal::input(inputs + twin)
                    .negate_if(network.flip_flops[twin].initial != delay.initial),
                None => {
                    circuit.latch((!delay.is_unset).then_some(delay.initial), delay.name.clone())
                }
            });
        }
        let plain = Replica::new(old, &mut circuit, |node, _| given[node]);
        for (bit, (value, &care)) in behaviour.values.iter().zip(&behaviour.cares).enumerate().rev()
        {
            if !is_apart && care == behaviour.admissible && value.node() > inputs {
                let output = Literal::input(inputs + flip_flops + bit);
                given[value.node()] = Some(output.negate_if(value.is_negated()));
            }
        }
        let through_outputs = Replica::new(old, &mut circuit, |node, _| given[node]);
        for (delay, _) in old.delays.iter().zip(&twins).filter(|(_, twin)| twin.is_none()) {
            circuit.set_next(plain.of(delay.output), through_outputs.of(delay.next));
        }
        let mut watcher = Watcher { design: self.design, namer: Namer::default() };
        let mut watches = |conditions: &[Condition], word: &str| -> Vec<Watch> {
            conditions.iter().map(|own| watcher.watch(own, word, &through_outputs)).collect()
        };
        let (assertions, covers) =
            (watches(&behaviour.assertions, "assert"), watches(&behaviour.covers, "cover"));
        let (recurrences, fairness) =
            (watches(&behaviour.recurrences, "assert"), watches(&behaviour.fairness, "assume"));
        let assumptions = watcher.constraints(behaviour, &plain, &mut circuit);
        let mut in_force = plain.of(behaviour.admissible);
        // Without memory, each tick is a run of its own.
        let has_memory = self.design.checked().has_memory || flip_flops + old.delays.len() > 0;
        if has_memory && behaviour.continues != Literal::TRUE {
            let so_far = circuit.delay(true, Some("assumed".into()));
            let next = circuit.and(so_far, plain.of(behaviour.continues));
            circuit.set_next(so_far, next);
            in_force = circuit.and(so_far, in_force);
        }
        Monitor { circuit, in_force, assumptions, assertions, covers, recurrences, fairness }
    }
}

struct Watcher<'a> {
    design: &'a Design,
    namer: Namer,
}

impl Watcher<'_> {
    /// One without a name is called after `word` and its line.
    fn watch(&mut self, (holds, origin): &Condition, word: &str, copy: &Replica) -> Watch {
        let text = self.design.text_of(origin).replace(char::is_control, " ");
        Watch {
            name: self.namer.exactly(&self.design.name_of(origin, word)),
            text,
            holds: copy.of(*holds),
        }
    }

    /// Conditions that all hold at a tick, after a run on which they did, exactly if the tick is admissible.
    fn constraints(
        &mut self,
        behaviour: &Behaviour,
        copy: &Replica,
        circuit: &mut Circuit,
    ) -> Vec<Watch> {
        let (mut watches, mut now, mut onward) = (Vec::new(), Vec::new(), Vec::new());
        for condition in behaviour.assumptions.iter().filter(|it| it.0 != Literal::TRUE) {
            let mut watch = self.watch(condition, "assume", copy);
            // A table that lacks a next state still gives the outputs of that tick.
            if condition.1.statement == Statement::Covered {
                onward.push(watch.holds);
                watch.holds = circuit.delayed(true, watch.holds);
            } else {
                now.push(watch.holds);
            }
            watches.push(watch);
        }
        let (admissible, continues) = (copy.of(behaviour.admissible), copy.of(behaviour.continues));
        onward.push(admissible);
        let mut is_implied = |premises: &[Literal], literal: Literal| {
            let differs = circuit.all(&[premises, &[!literal]].concat());
            !verify::may_hold(circuit, differs, self.design.limits())
        };
        let (is_named, is_onward_named) =
            (is_implied(&now, admissible), is_implied(&onward, continues));
        let rest = [
            (!is_named).then_some(("specified", admissible)),
            (!is_onward_named).then(|| ("continued", circuit.delayed(true, continues))),
        ];
        watches.extend(rest.into_iter().flatten().map(|(name, holds)| Watch {
            name: self.namer.exactly(name),
            text: "the source says what the design does".to_owned(),
            holds,
        }));
        watches
    }
}
