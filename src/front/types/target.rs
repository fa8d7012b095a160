//! The left side of an equation.

use super::Typer;
use super::arrays::spelled;
use super::coercion::Moment;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::ports::Type;
use crate::front::reported::Checked;
use crate::front::syntax::tree::{self, Name, Part};
use crate::ir::typed::{LocalId, Role, Sort, Target};

impl Typer<'_, '_> {
    /// With the sort of what it defines.
    pub(super) fn target(&mut self, written: &tree::Target) -> Checked<(Target, Sort)> {
        let local = self.target_name(written.name)?;
        let (mut low, mut sort) = (
            0,
            self.sort_of(local).inspect_err(|_| {
                written.parts.iter().for_each(|&(high, _)| self.skim(&[high]));
            })?,
        );
        for &part in &written.parts {
            let (offset, own) = self.target_part(written, &sort, part)?;
            (low, sort) = (low + offset, own);
        }
        if written.kind.is_some() && self.named_sort(written.kind)? != sort {
            let message = format!("`{}` is a `{}`", self.quote(written.span), spelled(&sort));
            let error = Diagnostic::new(Code::Mismatch, message);
            return Err(self.fail(error.label(written.span, "another type is given here")));
        }
        self.require_tick(written, self.states.contains_key(&local))?;
        Ok((Target { local, low, width: sort.width(), span: written.span }, sort))
    }

    /// The lowest bit of a part within the whole, and its sort.
    fn target_part(
        &mut self,
        written: &tree::Target,
        whole: &Sort,
        part: Part,
    ) -> Checked<(usize, Sort)> {
        let text = self.text(written.name);
        let error = match (part, whole, whole.elements()) {
            ((high, Some(low)), &Sort::Value(Type::Word(width)), _) => {
                let bits = self.slice_bounds(high, low, width)?;
                return Ok((bits.start, Sort::word(bits.len())));
            }
            ((index, None), _, Some((_, element))) => {
                let index = self.term(index)?;
                if !matches!(self.sort(index), Sort::Value(Type::Word(_))) {
                    return Ok((self.place_in(whole, index)? * element.width(), element));
                }
                let chosen = self.quote(self.span(index));
                let own = if chosen == "i" { "j" } else { "i" };
                let tick = if written.tick.is_some() { "(t + 1)" } else { "" };
                Diagnostic::new(Code::Mismatch, "an index on the left must be a constant")
                    .label(self.span(index), "this is a word")
                    .hint(format!(
                        "define each in a `for`: `{text}[{own}]{tick} = if {chosen} == {own} then ... else ...;`"
                    ))
            }
            (_, Sort::Array(_), _) => Diagnostic::new(Code::Mismatch, "an array has no slices")
                .label(written.span, "this defines several elements")
                .hint("define them one by one, in a `for`"),
            _ if written.parts.len() > 1 => {
                Diagnostic::new(Code::Mismatch, format!("a `{}` has no parts", spelled(whole)))
                    .label(written.span, "this has too many indices")
            }
            _ => Diagnostic::new(Code::Mismatch, format!("`{text}` is not a word"))
                .label(
                    written.span,
                    if part.1.is_some() {
                        "this defines some bits of it"
                    } else {
                        "this defines one bit of it"
                    },
                )
                .hint(format!("declare its width, as in `let {text}: bits[8];`")),
        };
        Err(self.fail(error))
    }

    fn target_name(&mut self, name: Name) -> Checked<LocalId> {
        let text = self.text(name);
        let error = match self.local_named(name) {
            Some(id) if self.unit[id].role == Role::Input => {
                Diagnostic::new(Code::Redefined, format!("`{text}` is an input"))
                    .label(name, "it cannot be defined")
                    .label(self.unit[id].name, "it comes from outside")
            }
            Some(id) if self.unit[id].role.is_signal() => {
                return self.require_definable(id, name).map(|()| id);
            }
            Some(_) => Diagnostic::new(Code::Misused, format!("`{text}` is a constant"))
                .label(name, "it cannot be defined"),
            None => {
                let declaration = if self.unit.is_net { ": bits[8]" } else { " = ..." };
                let signals = self.signals.iter().map(|&id| &self.unit[id]);
                let outputs = signals.filter(|it| it.role != Role::Input).take(1000);
                let message = format!("`{text}` is not an output, a state or a local");
                let error = Diagnostic::new(Code::UnknownName, message)
                    .label(name, "not declared")
                    .hint(format!("declare a local with `let {text}{declaration};`"))
                    .suggest(text, outputs.map(|it| self.text(it.name)));
                let after = &self.checker.sources.text(name.file)[name.range().end..];
                match after.trim_start().starts_with('=') {
                    true => error.wrapping(name, "let ", ""),
                    false => error,
                }
            }
        };
        Err(self.fail(error))
    }

    pub(super) fn require_definable(&mut self, local: LocalId, name: Name) -> Checked<()> {
        if !self.unit.is_controller || self.unit[local].role != Role::Output {
            return Ok(());
        }
        let text = self.text(name);
        let message = format!("`{text}` is an output of a controller, so the compiler defines it");
        let error = Diagnostic::new(Code::Redefined, message)
            .label(name, "it cannot be defined")
            .hint(format!("say what must hold of it, as in `assert {text} == ...;`"));
        Err(self.fail(error))
    }

    /// A state is defined at `t + 1`, and everything else at `t`.
    fn require_tick(&mut self, target: &tree::Target, is_state: bool) -> Checked<()> {
        let memory = self.memory;
        let tick = target
            .tick
            .map_or(Ok(Moment::NOW), |tick| self.term(tick).and_then(|it| self.as_tick(it)));
        self.memory = memory;
        if tick? == (Moment { offset: is_state.into(), ..Moment::NOW }) {
            return Ok(());
        }
        let text = self.text(target.name);
        let (message, hint) = match is_state {
            true => (
                "is a state, so its equation is for `t + 1`",
                format!("write `{text}(t + 1) = ...;`"),
            ),
            false => (
                "is not a state, so its equation is for `t`",
                format!("to give it memory, declare `state {text} = 0;`"),
            ),
        };
        let error = Diagnostic::new(Code::Misused, format!("`{text}` {message}"));
        let error = error.label(target.span, "defined here").hint(hint);
        Err(self.fail(match target.tick {
            None if target.kind.is_none() => error.wrapping(target.span, "", "(t + 1)"),
            _ => error,
        }))
    }
}
