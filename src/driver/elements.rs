//! Whether nets of some elements with memory can realize every operator (Kobrinskii and Trakhtenbrot, chapter II,
//! section 6). No algorithm settles that for every set, so there are two criteria and a gap between them.
//!
//! A delay and a complete set of functions are enough. And at its first tick a net is a composition of what its
//! elements do at theirs, so if one of Post's classes holds all those functions, no net is a "nand".

use super::Design;
use crate::automata::explore;
use crate::base::diagnostic::Report;
use crate::base::limit::{Bounded, Limits};
use crate::base::ports::specified;
use crate::base::support::{listed, with_stack_for};
use crate::base::working::Working;
use crate::engines::boolean::{PostClass, classes, common_classes};
use crate::engines::diagram::{Bdd, Bdds};
use crate::front::lower::Goal;
use crate::ir::machine::Machine;

/// How gates make a delay of an element: they steer it between two states, which one output shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Steering {
    /// The element.
    pub element: String,
    /// An output bit that never depends on the input of its own tick.
    pub output: String,
    /// Its value in the initial state.
    pub initial: bool,
    /// The value of each input, by what that bit is and by what it is to be at the next tick.
    pub inputs: [[Vec<String>; 2]; 2],
}

/// Whether nets of some elements can realize every operator with finite memory, without a shift or a time scale.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OperatorCompleteness {
    /// `None` if neither criterion applies.
    pub is_complete: Option<bool>,
    /// The grounds of that, in words.
    pub reason: String,
    /// Each output bit, with the classes that hold it at the first tick. One with free rows is taken to be in none.
    pub members: Vec<(String, Vec<PostClass>)>,
    /// The classes that hold them all.
    pub common: Vec<PostClass>,
    /// A delay, if one was found.
    pub delay: Option<Steering>,
    /// The classes and the delay, as tables.
    pub working: Working,
}

/// An output bit at the first tick.
struct Member {
    name: String,
    /// `None` if it has free rows.
    classes: Option<Vec<PostClass>>,
    has_memory: bool,
}

fn examine(
    name: &str,
    machine: &Machine,
    limits: &Limits,
) -> Bounded<(Vec<Member>, Option<Steering>)> {
    let (mut bdds, names) =
        (machine.transducer.bdds.fork(limits), machine.interface.outputs.bit_names());
    // An element that answers an input and leaves open all that follows is no gate.
    let (first, mut has_memory) = (machine.row(0), machine.states() > 1);
    for &care in first.cares {
        has_memory |= bdds.and(care, !first.continues)? != Bdd::FALSE;
    }
    let (mut members, mut delay) = (Vec::new(), None);
    let mut is_late = vec![has_memory; names.len()];
    for row in machine.rows() {
        for (is_late, (one, zero)) in is_late.iter_mut().zip(row.demands(&mut bdds)?) {
            *is_late &= one == Bdd::FALSE || zero == Bdd::FALSE;
        }
    }
    for (bit, (one, zero)) in machine.row(0).demands(&mut bdds)?.into_iter().enumerate() {
        let classes =
            (one == !zero).then(|| classes(&mut bdds, one, machine.order.len())).transpose()?;
        let own = if names.len() == 1 { name.to_owned() } else { format!("{name}.{}", names[bit]) };
        members.push(Member { name: own, classes, has_memory });
        if is_late[bit] && delay.is_none() {
            let initial = one != Bdd::FALSE;
            delay = steer(machine, bit, initial, &mut bdds)?.map(|inputs| Steering {
                element: name.to_owned(),
                output: names[bit].clone(),
                initial,
                inputs,
            });
        }
    }
    Ok((members, delay))
}

/// Inputs for all four moves between the initial state and one in which `bit` has the other value.
fn steer(
    machine: &Machine,
    bit: usize,
    initial: bool,
    bdds: &mut Bdds,
) -> Bounded<Option<[[Vec<String>; 2]; 2]>> {
    let (valid, first) = (machine.valid_inputs(bdds)?, machine.arcs(0, bdds)?);
    'others: for &(other, _) in first.iter().filter(|&&(next, _)| next != 0) {
        let (states, second) =
            (if initial { [other, 0] } else { [0, other] }, machine.arcs(other, bdds)?);
        let mut inputs: [[Vec<String>; 2]; 2] = Default::default();
        for (from, to) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let (one, zero) = machine.row(states[from]).demands(bdds)?[bit];
            let arcs = if states[from] == 0 { &first } else { &second };
            let guard = arcs.iter().find(|it| it.0 == states[to]).map_or(Bdd::FALSE, |it| it.1);
            let shown = bdds.and(valid, [zero, one][from])?;
            let letters = bdds.and(guard, shown)?;
            let Some(letter) = bdds.first_model(letters, machine.order.len()) else {
                continue 'others;
            };
            inputs[from][to] =
                machine.interface.inputs.show(&specified(&machine.input_bits(&letter)));
        }
        return Ok(Some(inputs));
    }
    Ok(None)
}

impl OperatorCompleteness {
    pub(crate) fn of_designs(designs: &[&Design]) -> Result<Option<Self>, Report> {
        if !designs.iter().any(|it| it.checked().has_memory) {
            return Ok(None);
        }
        let (mut members, mut delay) = (Vec::new(), None);
        for design in designs {
            // Not the least machine, which may specify more than the element does.
            let machine =
                explore::reduced_machine(&design.equations(Goal::Machine)?, design.limits())
                    .map_err(|overflow| design.overflowed(overflow))?;
            let (own, steering) = with_stack_for(machine.order.len(), || {
                examine(design.name(), &machine, design.limits())
            })
            .map_err(|limit| design.over_limit("analyzing", limit))?;
            members.extend(own);
            delay = delay.or(steering.map(|it| (it, design.inputs())));
        }
        if !members.iter().any(|it| it.has_memory) {
            return Ok(None);
        }
        let common = common_classes(members.iter().map(|it| it.classes.as_deref().unwrap_or(&[])));
        let gates =
            members.iter().filter(|it| !it.has_memory).filter_map(|it| it.classes.as_deref());
        let has_gates = common_classes(gates).is_empty();
        let (is_complete, reason) = match &delay {
            _ if !common.is_empty() => {
                let classes =
                    listed(&Vec::from_iter(common.iter().map(PostClass::to_string)), "and");
                (
                    Some(false),
                    format!(
                        "at the first tick all lie in {classes}, and so does every net of them"
                    ),
                )
            }
            Some((Steering { element, .. }, _)) if has_gates => (
                Some(true),
                format!("those without memory build every function, and with `{element}` a delay"),
            ),
            _ => {
                let lack = if has_gates {
                    "no element was found to make a delay"
                } else {
                    "those without memory are not shown to build every function"
                };
                (None, format!("no class holds them all at the first tick, but {lack}"))
            }
        };
        let mut working = Working::default();
        let row = |it: &Member| {
            let cell = |class| {
                it.classes.as_ref().map_or("?", |own| if own.contains(&class) { "+" } else { "." })
            };
            let cells = [&*it.name, if it.has_memory { "yes" } else { "no" }]
                .into_iter()
                .chain(PostClass::ALL.map(cell));
            cells.map(str::to_owned).collect()
        };
        let header = ["element", "memory"].into_iter().chain(PostClass::ALL.map(PostClass::symbol));
        working
            .heading("Post's classes at the first tick")
            .table(header.map(str::to_owned).collect(), members.iter().map(row));
        if let Some((Steering { element, output, initial, inputs }, ports)) = &delay {
            let header = [output.clone(), format!("next {output}")]
                .into_iter()
                .chain(ports.iter().map(|it| it.name.clone()));
            let moves = (0..4).map(|it| {
                [&[(it / 2).to_string(), (it % 2).to_string()], &inputs[it / 2][it % 2][..]]
                    .concat()
            });
            let not = if *initial { "!" } else { "" };
            working
                .heading(format!("A delay from {element}"))
                .line(format!("{output} ignores the input of its own tick, so gates may read it to give these inputs."))
                .line(format!("If the next {output} is {not}x, then {not}{output} is x delayed."))
                .table(header.collect(), moves);
        }
        let members =
            members.into_iter().map(|it| (it.name, it.classes.unwrap_or_default())).collect();
        Ok(Some(Self {
            is_complete,
            reason,
            members,
            common,
            delay: delay.map(|it| it.0),
            working,
        }))
    }
}
