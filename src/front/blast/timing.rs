//! Causality: nothing reads further ahead than `shift` allows, and nothing waits for itself.
//!
//! Both rules are about one graph, whose arcs say "needs that, at `t` plus this offset". The longest
//! path from a signal is its *lag*, the ticks by which its value trails the input. A cycle whose
//! offsets add up to 0 is a loop without a delay.

use std::cell::OnceCell;
use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::Blasting;
use super::feedback_vertex_set::{cycle_through, wires_to_delay};
use super::reads::{Reach, reads};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::support::{Adjacency, counted, listed, some_of, strong_components};
use crate::front::reported::{Checked, Reported};
use crate::ir::logic::{Definition, Formula, Node, Signal};
use crate::ir::typed::Body;

/// Which input bits each output bit of a design needs within the same tick.
pub(super) struct SameTick {
    /// Its first vertices are the input bits.
    graph: Adjacency,
    inputs: usize,
    outputs: Vec<usize>,
    lists: OnceCell<Vec<Vec<usize>>>,
}

impl SameTick {
    pub(super) fn new(graph: Adjacency, inputs: usize, outputs: Vec<usize>) -> Self {
        Self { graph, inputs, outputs, lists: OnceCell::new() }
    }

    pub(super) fn listed(lists: Vec<Vec<usize>>) -> Self {
        Self {
            graph: Adjacency::new(0, |_| {}),
            inputs: 0,
            outputs: Vec::new(),
            lists: lists.into(),
        }
    }

    /// Each output needs every input.
    pub(super) fn total(inputs: usize, outputs: usize) -> Self {
        let graph = Adjacency::new(inputs + 1, |arc| (0..inputs).for_each(|bit| arc(inputs, bit)));
        Self::new(graph, inputs, vec![inputs; outputs])
    }

    /// Worked out on demand, because most designs are never called.
    fn inputs_of(&self, output: usize) -> &[usize] {
        let list = |&vertex: &usize| {
            let reached = self.graph.reached_from([vertex]);
            (0..self.inputs).filter(|&input| reached[input]).collect()
        };
        &self.lists.get_or_init(|| self.outputs.iter().map(list).collect())[output]
    }
}

#[derive(Clone, Copy)]
struct Need {
    from: usize,
    to: usize,
    offset: i64,
    /// The read that it stands for, if any.
    read: Option<Formula>,
}

/// The vertices are the signals, then the instances, then the formula nodes.
struct Needs {
    arcs: Vec<Need>,
    /// The arcs that tell only how late an instance runs, and close no loop.
    lag_only: std::ops::Range<usize>,
    vertices: usize,
}

const NEVER: i64 = i64::MIN / 2;

impl Blasting<'_> {
    pub(super) fn timing(&mut self, shift: i64) -> Checked<SameTick> {
        if let Ok(same_tick) = self.try_timing(shift) {
            return Ok(same_tick);
        }
        self.module.needs_lower_bounds = true;
        self.try_timing(shift).map_err(|errors| {
            self.diagnostics.extend(errors);
            Reported
        })
    }

    fn try_timing(&mut self, shift: i64) -> Result<SameTick, Vec<Diagnostic>> {
        let needs = self.needs();
        let lags = self.lags(&needs).map_err(|vertex| vec![self.reads_own_future(vertex)])?;
        let graph = Adjacency::new(needs.vertices, |arc| {
            for (index, need) in needs.arcs.iter().enumerate() {
                if !needs.lag_only.contains(&index)
                    && lags[need.to] + need.offset == lags[need.from]
                {
                    arc(need.from, need.to);
                }
            }
        });
        let signals = self.module.signals.len();
        let mut errors = Vec::new();
        // A callee's assertion may be decided late, since nothing waits for it.
        let mut awaited = lags[..signals].to_vec();
        let inherited = self.module.properties.iter().filter(|(_, origin)| origin.is_inherited());
        inherited.for_each(|(signal, _)| awaited[signal.index()] = 0);
        let needed = awaited.into_iter().max().unwrap_or(0);
        if needed > shift {
            errors.push(self.reads_ahead(&needs, &lags, needed));
        }
        // The most named signals on a path from each vertex within the tick.
        let mut chains = vec![0; needs.vertices];
        strong_components(&graph, 0..signals, |members| {
            if members.len() > 1 && errors.len() < 20 {
                errors.push(self.closed_loop(&graph, members));
            }
            let below = graph
                .successors(members[0])
                .iter()
                .map(|&it| chains[it as usize])
                .max()
                .unwrap_or(0);
            let is_named = self.module.signals.get(members[0]).is_some_and(|it| it.name.is_some());
            chains[members[0]] = below + u32::from(is_named);
        });
        if self.unit.is_net
            && let Some(advice) = errors
                .iter()
                .any(|it| it.code() == Code::Loop)
                .then(|| self.advice_on_loops(&graph))
                .flatten()
        {
            errors = errors
                .into_iter()
                .map(|it| if it.code() == Code::Loop { it.hint(&advice) } else { it })
                .collect();
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        self.module.signals.iter_mut().zip(&lags).for_each(|(signal, &lag)| signal.lag = lag);
        self.module.ranks = chains[..signals].iter().map(|chain| chain.saturating_sub(1)).collect();
        self.module.instances.iter_mut().zip(&lags[signals..]).for_each(|(it, &lag)| it.lag = lag);
        let inputs =
            self.module.signals.iter().take_while(|it| it.definition == Definition::Input).count();
        let outputs = self.module.outputs.iter().map(|it| it.value.index()).collect();
        Ok(SameTick::new(graph, inputs, outputs))
    }

    fn needs(&self) -> Needs {
        let module = &self.module;
        let signals = module.signals.len();
        let first_node = signals + module.instances.len();
        let need = |from, to, offset| Need { from, to, offset, read: None };
        let (mut arcs, mut lag_only, mut pending) = (Vec::new(), Vec::new(), Vec::new());
        for (index, signal) in module.signals.iter().enumerate() {
            match signal.definition {
                Definition::Formula(formula) => {
                    arcs.push(need(index, first_node + formula.index(), 0));
                    pending.push(formula);
                }
                Definition::State { change, .. } => arcs.push(need(index, change.index(), -1)),
                Definition::Element { instance, bit } => {
                    let called = &module.instances[instance];
                    let inputs =
                        self.blaster.summaries[called.design.index()].same_tick.inputs_of(bit);
                    arcs.extend(
                        inputs.iter().map(|&input| need(index, called.inputs[input].index(), 0)),
                    );
                    lag_only.push(need(index, signals + instance, 0));
                }
                Definition::ElementIsOpen { instance, .. } => {
                    lag_only.push(need(index, signals + instance, 0))
                }
                Definition::Input | Definition::Missing => {}
            }
        }
        for (index, instance) in module.instances.iter().enumerate() {
            lag_only.extend(
                instance.inputs.iter().map(|input| need(signals + index, input.index(), 0)),
            );
        }
        let mut seen = vec![false; module.formulas.len()];
        while let Some(formula) = pending.pop() {
            let from = first_node + formula.index();
            let reach = |it: Reach| Need {
                from,
                to: it.signal.index(),
                offset: it.offset,
                read: Some(it.read),
            };
            match module.formulas.node(formula) {
                _ if std::mem::replace(&mut seen[formula.index()], true) => {}
                Node::Read(signal, tick) => {
                    let offset = tick.offset - i64::from(tick.variable.is_none());
                    arcs.push(reach(Reach { signal, offset, read: formula.positive() }));
                }
                Node::Exists(..) | Node::ExistsPredicates(..) => {
                    arcs.extend(
                        reads(&module.formulas, formula, module.needs_lower_bounds)
                            .into_iter()
                            .map(reach),
                    );
                }
                node => {
                    arcs.extend(
                        node.operands().iter().map(|it| need(from, first_node + it.index(), 0)),
                    );
                    pending.extend(node.operands());
                }
            }
        }
        let lag_only_range = arcs.len()..arcs.len() + lag_only.len();
        arcs.extend(lag_only);
        Needs { arcs, lag_only: lag_only_range, vertices: first_node + module.formulas.len() }
    }

    /// The longest path from each vertex, or a vertex that leads to a cycle of positive length.
    fn lags(&self, needs: &Needs) -> Result<Vec<i64>, usize> {
        // If nothing looks ahead, no signal lags, and the arcs of offset 0 are those within a tick.
        if needs.arcs.iter().all(|need| need.offset <= 0) {
            return Ok(vec![0; needs.vertices]);
        }
        let first_node = self.module.signals.len() + self.module.instances.len();
        let mut lags = vec![NEVER; needs.vertices];
        lags[..first_node].fill(0);
        let needed_by = Adjacency::new(needs.vertices, |arc| {
            needs.arcs.iter().enumerate().for_each(|(index, need)| arc(need.to, index));
        });
        let mut steps = vec![0; needs.vertices];
        let mut is_queued: Vec<bool> = (0..needs.vertices).map(|it| it < first_node).collect();
        let mut queue: VecDeque<usize> = (0..first_node).collect();
        while let Some(vertex) = queue.pop_front() {
            is_queued[vertex] = false;
            for need in needed_by.successors(vertex).iter().map(|&it| needs.arcs[it as usize]) {
                if lags[vertex] + need.offset > lags[need.from] {
                    (lags[need.from], steps[need.from]) =
                        (lags[vertex] + need.offset, steps[vertex] + 1);
                    if steps[need.from] > needs.vertices && need.from < self.module.signals.len() {
                        return Err(need.from);
                    } else if !std::mem::replace(&mut is_queued[need.from], true) {
                        queue.push_back(need.from);
                    }
                }
            }
        }
        Ok(lags)
    }

    fn reads_own_future(&self, vertex: usize) -> Diagnostic {
        let message =
            format!("a signal of `{}` depends on its own future", self.text(self.unit.name));
        Diagnostic::new(Code::Future, message)
            .label(self.module.signals[vertex].span, "this would have to wait for ever")
            .hint("no `shift` is enough; a signal can read only its own past")
    }

    fn reads_ahead(&self, needs: &Needs, lags: &[i64], needed: i64) -> Diagnostic {
        let ahead = |ticks: i64| format!("{} ahead", counted(ticks as usize, "tick"));
        let mut culprits: Vec<_> = (needs.arcs.iter().filter(|it| it.offset > 0))
            .filter_map(|it| {
                Some((
                    -(lags[it.to] + it.offset),
                    *self.tables.read_spans.get(&it.read?)?,
                    it.offset,
                ))
            })
            .collect();
        culprits.sort_unstable();
        culprits.dedup_by_key(|&mut (_, span, _)| span);
        let name = self.text(self.unit.name);
        let mut error = Diagnostic::new(Code::Future, format!("`{name}` reads {}", ahead(needed)));
        for &(_, span, offset) in culprits.iter().take(4) {
            error = error.label(span, format!("this can be {} of `t`", ahead(offset)));
        }
        let error = match self.unit.body {
            Body::Equations { shift: Some((_, shift)), .. } => {
                error.label(shift, "only this much is allowed")
            }
            _ if culprits.is_empty() => error.label(self.unit.name, "declared without a shift"),
            _ => error,
        };
        let late = counted(needed as usize, "tick");
        let hint = format!("write `shift {needed}` after the outputs, which then come {late} late");
        error.hint(match self.unit.is_controller {
            true => {
                format!("speak of the past, as in `a(t - 1) -> b` for `a -> b(t + 1)`; or {hint}")
            }
            false => hint,
        })
    }

    fn advice_on_loops(&self, graph: &Adjacency) -> Option<String> {
        let signals = &self.module.signals;
        let (wires, is_least) = wires_to_delay(graph, signals.len(), |it| {
            signals.get(it).is_some_and(|it| it.name.is_some())
        })?;
        let names: Vec<String> = wires
            .iter()
            .filter_map(|&it| Some(format!("`{}`", signals[it].display_name()?)))
            .collect();
        Some(format!(
            "a `delay` on {}{} breaks every loop of the net{}",
            if wires.len() > 1 { "each of " } else { "" },
            listed(&names, "and"),
            if is_least && wires.len() > 1 { ", and no fewer will do" } else { "" }
        ))
    }

    fn closed_loop(&self, graph: &Adjacency, members: &[usize]) -> Diagnostic {
        let signal = |vertex: usize| self.module.signals.get(vertex);
        let is_named = |vertex: &usize| signal(*vertex).is_some_and(|it| it.name.is_some());
        let by_place = |vertex: &usize| {
            (!is_named(vertex), signal(*vertex).is_none(), signal(*vertex).map(|it| it.span))
        };
        let start = members.iter().copied().min_by_key(by_place).expect("a loop has members");
        // A shortest cycle through `start`, in the direction in which values flow.
        let inside: FxHashSet<usize> = members.iter().copied().collect();
        let cycle = cycle_through(graph, start, |it| inside.contains(&it)).into_iter();
        let wires: Vec<&Signal> =
            cycle.filter(|it| *it == start || is_named(it)).filter_map(signal).collect();
        let name = |wire: &Signal| wire.display_name().unwrap_or_else(|| self.quote(wire.span));
        let names = some_of(&Vec::from_iter(wires.iter().map(|it| name(it))), "and");
        let message = format!("a loop with no delay runs through {names}");
        let hint = match self.unit.is_net {
            true => "put a `delay` on one of these wires",
            false => "read one of them at an earlier tick, such as `t - 1`",
        };
        (0..wires.len().min(8)).fold(
            Diagnostic::new(Code::Loop, message).hint(hint),
            |error, place| {
                let before = wires[(place + wires.len() - 1) % wires.len()];
                error.label(wires[place].span, format!("needs `{}` in the same tick", name(before)))
            },
        )
    }
}
