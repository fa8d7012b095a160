//! Named declarations, each typed once and on demand; and of those, constants, alphabets and bases.

use std::sync::Arc;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::{Checker, Typer};
use crate::base::diagnostic::{Code, Diagnostic, SAVE_AS_UTF8, Span};
use crate::base::ports::{Alphabet, parse_number};
use crate::front::reported::{Checked, Reported, all};
use crate::front::resolve::{Global, Item, ItemId, is_bundled};
use crate::front::syntax::tree::{Declaration, ExpressionId, Name};
use crate::front::syntax::unquoted;
use crate::ir::logic;
use crate::ir::typed::{Body, Member, Sort, UnitId};

/// What an item turns out to be.
#[derive(Clone, Debug)]
pub(super) enum Meaning {
    Constant(UnitId, Sort),
    Alphabet(Arc<Alphabet>),
    Design(UnitId),
    Basis,
}

#[derive(Clone)]
pub(super) enum Progress {
    Waiting,
    Started,
    Done(Checked<Meaning>),
}

impl Checker<'_> {
    /// Types an item. If it is a design without errors, returns its unit.
    pub(crate) fn item(&mut self, item: ItemId) -> Option<UnitId> {
        match self.meaning(item, self.resolution.item(item).name) {
            Ok(Meaning::Design(design)) => Some(design),
            _ => None,
        }
    }

    pub(super) fn meaning(&mut self, item: ItemId, used_at: Span) -> Checked<Meaning> {
        let Item { name, declaration } = self.resolution.item(item);
        match &self.progress[item.index()] {
            Progress::Done(result) => return result.clone(),
            Progress::Started => {
                let message = format!("`{}` is defined by way of itself", self.sources.slice(name));
                let error = Diagnostic::new(Code::Circular, message)
                    .label(used_at, "used here")
                    .label(name, "while it is being defined here");
                let error = match declaration {
                    Declaration::Design(_) => error.hint(
                        "to feed a result back, read it at an earlier tick, as in `z(t - 1)`",
                    ),
                    _ => error,
                };
                return Err(self.fail(error));
            }
            Progress::Waiting => self.progress[item.index()] = Progress::Started,
        }
        let result = Typer::new(self, name).nested(name, |this| match declaration {
            Declaration::Constant(_, value) => this.constant(name, *value),
            Declaration::Alphabet(_, letters) => {
                let alphabet = this.alphabet(name, letters);
                let (_, alphabet) = this.conclude(alphabet.map(|it| (Body::Empty, it)))?;
                Ok(Meaning::Alphabet(alphabet))
            }
            Declaration::Design(design) => {
                this.with_parameters(item, design, &[], used_at).map(Meaning::Design)
            }
            Declaration::Basis(_, members) => {
                let members = this.basis(members);
                this.conclude(members.map(|it| (Body::Basis(it), ()))).map(|_| Meaning::Basis)
            }
            _ => unreachable!("only named declarations are items"),
        });
        self.progress[item.index()] = Progress::Done(result.clone());
        result
    }

    /// The item that a name means, if it means one.
    pub(super) fn find(&mut self, name: Name, global: Global) -> Checked<Option<ItemId>> {
        let (first, second) = match global {
            Global::None => return Ok(None),
            Global::One(item) => return Ok(Some(item)),
            Global::Ambiguous(first, second) => (first, second),
        };
        let message = format!("`{}` is ambiguous", self.sources.slice(name));
        let error = Diagnostic::new(Code::DuplicateName, message)
            .label(name, "two used files declare it")
            .label(self.resolution.item(first).name, "one is here")
            .label(self.resolution.item(second).name, "the other is here");
        Err(self.fail(error.hint("rename one of them")))
    }

    /// What `-D` says of a constant or a parameter.
    pub(super) fn define_of(&self, name: Name) -> Option<&str> {
        let text = self.sources.slice(Some(name).filter(|&it| self.is_users(it))?);
        let (_, value) = self.defines.iter().rev().find(|(defined, _)| defined == text)?;
        Some(value)
    }

    /// The number or the bit that `-D` gives a constant, if it gives one.
    pub(super) fn defined(&mut self, name: Name) -> Option<Checked<(BigInt, Sort)>> {
        let (text, name) = (self.define_of(name)?, self.sources.slice(name));
        let (sign, digits) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        Some(match (text.parse::<bool>(), parse_number(digits)) {
            (Ok(bit), _) => Ok((u8::from(bit).into(), Sort::BIT)),
            (_, Some(number)) => Ok((BigInt::from(number) * sign, Sort::Number)),
            _ => Err(self.fail(Diagnostic::new(
                Code::Usage,
                format!("in `-D {name}={text}`, the value must be a number, `true` or `false`"),
            ))),
        })
    }

    /// Whether a name is declared outside the bundled libraries, which `-D` does not reach into.
    pub(crate) fn is_users(&self, name: Name) -> bool {
        !is_bundled(self.sources.name(name.file))
    }
}

impl Typer<'_, '_> {
    /// Commits the unit with this body, or with none after an error.
    pub(super) fn conclude<T>(&mut self, typed: Checked<(Body, T)>) -> Checked<(UnitId, T)> {
        let found = self.recover(typed).map(|(body, found)| {
            self.unit.body = body;
            found
        });
        Ok((self.commit()?, found.ok_or(Reported)?))
    }

    fn constant(&mut self, name: Name, id: ExpressionId) -> Checked<Meaning> {
        let value = self.constant_value(name, id);
        let (unit, sort) =
            self.conclude(value.map(|(value, sort)| (Body::Constant(value), sort)))?;
        Ok(Meaning::Constant(unit, sort))
    }

    fn constant_value(&mut self, name: Name, id: ExpressionId) -> Checked<(BigInt, Sort)> {
        let written = self.term(id)?;
        if let Some(defined) = self.checker.defined(name) {
            return defined;
        } else if let Some(number) = self.number(written) {
            return Ok((number, Sort::Number));
        }
        let kind = self.default_type(written);
        let term = self.coerce(written, &kind)?;
        let Checker { program, blaster, diagnostics, .. } = self.checker;
        Ok((blaster.evaluate(program, &self.unit, term, diagnostics)?, Sort::Value(kind)))
    }

    fn alphabet(
        &mut self,
        name: Name,
        letters: &[(Name, Option<ExpressionId>)],
    ) -> Checked<Arc<Alphabet>> {
        let names = || letters.iter().map(|&(letter, _)| letter);
        if let Some(letter) = names().find(|&it| self.text(it).contains('\u{FFFD}')) {
            let warning =
                Diagnostic::new(Code::Guessed, "this letter has bytes that are not UTF-8")
                    .label(letter, "all such bytes are read as the same character")
                    .hint(SAVE_AS_UTF8);
            self.warn(warning);
        }
        self.reject_duplicates(names())?;
        let Some(&(first, first_code)) = letters.first() else {
            let error = Diagnostic::new(Code::Undefined, "an alphabet needs at least one letter");
            return Err(self.fail(error.label(name, "this one has none")));
        };
        let mut owners = FxHashMap::default();
        let codes = all(letters.iter().zip(0..).map(|(&(letter, code), place)| {
            if code.is_some() != first_code.is_some() {
                let error =
                    Diagnostic::new(Code::Undefined, "give a code to every letter, or to none");
                return Err(self.fail(
                    error.label(letter, "this letter").label(first, "differs from this one"),
                ));
            }
            let code = code.map_or(Ok(place), |it| self.number_in(it, 0, i64::MAX, "a code"))?;
            let Some(owner) = owners.insert(code, letter) else { return Ok(code as u64) };
            let error =
                Diagnostic::new(Code::Redefined, format!("two letters have the code {code}"));
            Err(self.fail(error.label(letter, "this letter").label(owner, "and this one")))
        }))?;
        let letters = names().map(|it| unquoted(self.text(it)).into_owned()).collect();
        Ok(Arc::new(Alphabet::new(self.text(name).to_owned(), letters, codes)))
    }

    fn basis(&mut self, members: &[(Name, Option<ExpressionId>)]) -> Checked<Vec<(Member, u32)>> {
        self.reject_duplicates(members.iter().map(|&(member, _)| member))?;
        all(members.iter().map(|&(member, cost)| {
            let stated = cost.map(|it| self.number_in(it, 0, 10_000, "a cost")).transpose()?;
            if stated > Some(0) && matches!(self.text(member), "0" | "1") {
                let warning = Diagnostic::new(Code::Skipped, "a constant costs nothing")
                    .label(member, "the cost of this one is passed over")
                    .hint("leave out the cost, or the constant if pins may not be tied to it");
                self.warn(warning);
            }
            let own = match (self.global(member)?, self.text(member)) {
                (Some(Meaning::Design(design)), _) => Member::Design(design),
                (None, text) if logic::Member::BUILT_IN.contains(&text) => Member::BuiltIn(member),
                (None, _) => return Err(self.unknown_name(member, self.resolution.name(member))),
                (Some(_), text) => {
                    let error = Diagnostic::new(Code::Misused, format!("`{text}` is no element"))
                        .label(member, "expected a function, a gate, 0 or 1");
                    return Err(self.fail(error));
                }
            };
            Ok((own, stated.unwrap_or(1) as u32))
        }))
    }
}
