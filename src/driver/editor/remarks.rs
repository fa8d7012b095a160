//! What an editor shows beside the text: the size of each design, and the verdict of each test and assertion.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Document;
use crate::base::diagnostic::{Code, MessageFormat, Report, Span};
use crate::base::limit::{Effort, Limits};
use crate::base::support::{Arrange, counted};
use crate::driver::{BuildOptions, Check, Design, Finding, Grounds, Loaded, Outcome};
use crate::front::syntax::Token;
use crate::ir::logic::{Form, ROOT};

/// Equations of up to this many gates and delays are built as `build` does by default.
const MOST_AT_DEFAULT_EFFORT: usize = 1000;
/// Larger ones, up to this many, are built at low effort.
const MOST_BUILT: usize = 30_000;
/// The findings of one statement that are told in full.
const MOST_TOLD: usize = 4;
const OVER_BUDGET: &str = "within the editor's budget";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Topic {
    Size,
    Verdict,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Remark {
    pub(crate) topic: Topic,
    /// The name of the design, or all of the statement or the test.
    pub(crate) range: Range<usize>,
    /// Where it stands when it is shown within a line.
    pub(crate) anchor: usize,
    pub(crate) label: String,
    /// In Markdown.
    pub(crate) detail: String,
}

fn budget(limits: &Limits) -> Limits {
    Limits { conflicts: limits.conflicts.min(20_000), ..limits.at_most(1 << 15, 1 << 20) }
}

/// Tells the verdicts and then the sizes, first those near `focus`. A later remark replaces one of the same range.
pub(crate) fn remark_on(
    loaded: &Arc<Loaded>,
    document: &Document,
    focus: usize,
    tell: &mut dyn FnMut(Remark),
) {
    let (program, sources) = (loaded.program.clone(), loaded.sources.clone());
    let (limits, warnings) = (budget(&loaded.limits), Report::default());
    let small =
        Arc::new(Loaded { program, sources, limits, warnings, strategies: Default::default() });
    let distance = |design: &Design| {
        let places = design.tests().iter().map(|it| it.span).chain([design.checked().span]);
        places.filter(|it| it.file == ROOT).map(|it| it.range().start.abs_diff(focus)).min()
    };
    let (mut tested, mut declared) = (small.tested_designs(), small.designs());
    [&mut tested, &mut declared].into_iter().for_each(|it| it.arrange_by(distance));
    let mut verdicts = Verdicts { document, own: BTreeMap::new(), as_called: BTreeMap::new() };
    tested.iter().for_each(|design| verdicts.decide(design, tell));
    verdicts.conclude(tell);
    for design in declared {
        let (label, detail) = size(&design, &Design { loaded: loaded.clone(), id: design.id });
        let range = design.checked().span.range();
        tell(Remark {
            topic: Topic::Size,
            anchor: document.end_of_header(range.end),
            range,
            label,
            detail,
        });
    }
}

fn block(text: &str) -> String {
    format!("```text\n{}\n```", text.trim_end())
}

/// `small` is the design under the budget, and `usual` under the user's limits.
fn size(small: &Design, usual: &Design) -> (String, String) {
    let equations = match small.flat_equations("building") {
        Ok(equations) => equations,
        Err(report) => {
            return (trouble(&report, "not sized"), block(&report.render(MessageFormat::Plain)));
        }
    };
    let states = match small.as_acceptor() {
        Some(_) => small
            .acceptor()
            .map(|(_, dfa)| counted(dfa.acceptor.states.len(), "state") + " as a DFA"),
        None if small.checked().form == Form::Function => Ok(counted(1, "state")),
        None => small.minimize().map(|it| {
            format!(
                "{}{}",
                if it.is_exact() { "" } else { "at most " },
                counted(it.states(), "state")
            )
        }),
    };
    let count = equations.circuit.nodes().len() - equations.circuit.input_count();
    let (design, effort, note) = match count <= MOST_AT_DEFAULT_EFFORT {
        true => (usual, Effort::Default, ""),
        false => (small, Effort::Low, " at low effort"),
    };
    let built = (count <= MOST_BUILT)
        .then(|| design.build_with(&BuildOptions { effort, ..Default::default() }).ok());
    let gates = built.flatten().map(|it| {
        let flip_flops = Some(it.network.flip_flops.len()).filter(|&it| it > 0);
        let flip_flops =
            flip_flops.map_or(String::new(), |it| format!(", {}", counted(it, "flip-flop")));
        format!("{}{flip_flops}{note}", counted(it.network.gates.len(), "gate"))
    });
    let label = match (states.ok(), gates) {
        (None, None) => format!("not sized {OVER_BUDGET}"),
        (states, gates) => format!(
            "{} · {}",
            states.unwrap_or(format!("states not counted {OVER_BUDGET}")),
            gates.unwrap_or(format!("not built {OVER_BUDGET}"))
        ),
    };
    let label = if small.is_controller() { format!("a controller exists: {label}") } else { label };
    let detail = format!(
        "{label}\n\nThe states are those of `aut minimize`, and the gates those of `aut build`."
    );
    (label, detail)
}

/// Why there is no result, in a few words.
fn trouble(report: &Report, lack: &str) -> String {
    match report.parts().0.iter().find(|it| it.is_error()) {
        Some(error) if error.code() == Code::Unrealizable => format!("✗ {}", error.message()),
        Some(error) if !report.is_limit() => format!("{lack}: {}", error.message()),
        _ => format!("{lack} {OVER_BUDGET}"),
    }
}

/// From the worst to the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Failed,
    Open,
    Qualified,
    Sound,
}

#[derive(Clone)]
struct Verdict {
    rank: Rank,
    label: String,
    detail: String,
}

impl Verdict {
    /// With `has_gaps`, the grounds leave out more than the checks that are undecided.
    fn of(finding: &Finding, grounds: &Grounds, has_gaps: bool) -> Self {
        let Finding { subject, outcome, kind, .. } = finding;
        let proved = |rest: &str| format!("✓ proved{rest}");
        let (rank, label) = match outcome {
            Outcome::Passed | Outcome::Reached(_) => (Rank::Sound, format!("✓ {outcome}")),
            Outcome::Proved(_) => match (grounds.ticks, grounds.assumptions.len()) {
                (Some(ticks), _) => (
                    Rank::Qualified,
                    proved(&format!(
                        ", but no run is longer than {}",
                        counted(ticks as usize, "tick")
                    )),
                ),
                _ if !grounds.breaches.is_empty() => {
                    (Rank::Qualified, proved(", but a callee's assumption can be broken"))
                }
                _ if has_gaps => (Rank::Qualified, proved(", but something is left out")),
                (_, 0) => (Rank::Sound, proved("")),
                (_, count) => {
                    (Rank::Sound, proved(&format!(" under {}", counted(count, "assumption"))))
                }
            },
            Outcome::Failed(_) => (Rank::Failed, format!("✗ {outcome}")),
            Outcome::Unreachable(_) => (Rank::Failed, "✗ UNREACHABLE".to_owned()),
            Outcome::Vacuous => (
                Rank::Open,
                "? NOT checked: the assumptions admit no run that gets to it".to_owned(),
            ),
            Outcome::Undecided(_) => (Rank::Open, format!("? undecided {OVER_BUDGET}")),
        };
        let mut text = format!("{subject}: {outcome}\n");
        text.extend(outcome.run().filter(|run| run.ticks > 0).map(ToString::to_string));
        if *kind != Check::Test && rank != Rank::Failed {
            let Grounds { assumptions, left_out, .. } = grounds.clone();
            text += &Grounds { assumptions, left_out, ..Default::default() }.to_string();
            text += &grounds.warnings.render(MessageFormat::Short);
        }
        let advice = if let Outcome::Undecided(_) = outcome {
            "\n\n`aut test` tries for longer."
        } else {
            ""
        };
        Self { rank, label, detail: block(&text) + advice }
    }
}

/// By the start and the end of their statement.
type Places = BTreeMap<(usize, usize), Vec<Verdict>>;

struct Verdicts<'a> {
    document: &'a Document,
    own: Places,
    /// Those of assertions within a caller. They are all there is for a design that lacks values.
    as_called: Places,
}

impl Verdicts<'_> {
    fn decide(&mut self, design: &Design, tell: &mut dyn FnMut(Remark)) {
        let mut found = Vec::new();
        match design.test(false, &[]) {
            Ok(tested) => {
                let undecided =
                    tested.findings.iter().filter(|it| matches!(it.outcome, Outcome::Undecided(_)));
                let has_gaps = tested.grounds.left_out.len() > undecided.count();
                for finding in &tested.findings {
                    let verdict = Verdict::of(finding, &tested.grounds, has_gaps);
                    let (written, Some(call)) = finding.places else {
                        found.push((finding.places.0, verdict));
                        continue;
                    };
                    found.push((
                        call,
                        Verdict {
                            label: format!("{} (in the callee)", verdict.label),
                            ..verdict.clone()
                        },
                    ));
                    if written.file == ROOT {
                        let label = format!("{} (as called)", verdict.label);
                        self.as_called
                            .entry(self.document.statement_around(written))
                            .or_default()
                            .push(Verdict { label, ..verdict });
                    }
                }
            }
            Err(report) => {
                let (label, detail) = (
                    trouble(&report, "? not checked"),
                    block(&report.render(MessageFormat::Plain)),
                );
                let own = self
                    .document
                    .index
                    .mention_at(design.checked().span.range().start)
                    .filter(|_| design.checked().span.file == ROOT);
                let extent = own.and_then(|(_, id)| self.document.index[id].extent);
                let claims = self
                    .document
                    .claims()
                    .filter(|it| extent.is_some_and(|own| own.touches(it.range().start)));
                let places = claims.chain(design.tests().iter().map(|it| it.span));
                found.extend(places.map(|it| {
                    (it, Verdict { rank: Rank::Open, label: label.clone(), detail: detail.clone() })
                }));
            }
        }
        let mut changed = BTreeSet::new();
        for (span, verdict) in found.into_iter().filter(|(span, _)| span.file == ROOT) {
            let place = self.document.statement_around(span);
            self.own.entry(place).or_default().push(verdict);
            changed.insert(place);
        }
        changed.into_iter().for_each(|place| tell(self.remark(place, self.own[&place].clone())));
    }

    /// Says something of each assertion that has no verdict of its own, lest that be taken for a pass.
    fn conclude(&self, tell: &mut dyn FnMut(Remark)) {
        for place in self
            .document
            .claims()
            .map(|it| self.document.statement_around(it))
            .filter(|it| !self.own.contains_key(it))
        {
            let detail = "No design that has values for all its parameters includes it.".to_owned();
            let unchecked =
                || vec![Verdict { rank: Rank::Open, label: "? not checked".to_owned(), detail }];
            tell(self.remark(place, self.as_called.get(&place).cloned().unwrap_or_else(unchecked)));
        }
    }

    fn remark(&self, (start, end): (usize, usize), mut verdicts: Vec<Verdict>) -> Remark {
        verdicts.arrange_by(|it| it.rank);
        let (worst, count) = (&verdicts[0], verdicts.len());
        let label = match verdicts.iter().filter(|it| it.rank == worst.rank).count() {
            _ if count == 1 => worst.label.clone(),
            _ if verdicts.iter().all(|it| it.label == worst.label) => {
                format!("{}, all {count}", worst.label)
            }
            alike if alike == count => format!("{}, and {} alike", worst.label, count - 1),
            alike => format!("{}, {alike} of {count}", worst.label),
        };
        let mut details: Vec<String> =
            verdicts.iter().take(MOST_TOLD).map(|it| it.detail.clone()).collect();
        details.extend(
            (count > MOST_TOLD).then(|| format!("`aut test` lists {} more.", count - MOST_TOLD)),
        );
        let text = &self.document.text()[start..end];
        let anchor = if text.ends_with('}') && text.contains('\n') {
            self.document.end_of_header(start)
        } else {
            end
        };
        Remark {
            topic: Topic::Verdict,
            range: start..end,
            anchor,
            label,
            detail: details.join("\n\n"),
        }
    }
}

impl Document {
    /// Each `assert` and `cover` of the first file.
    fn claims(&self) -> impl Iterator<Item = Span> {
        let claims =
            self.lexemes(ROOT).iter().filter(|it| matches!(it.1, Token::Assert | Token::Cover));
        claims.map(|&(start, _, end)| Span::new(ROOT, start..end))
    }

    /// Both ends of the test or the statement that holds a span.
    fn statement_around(&self, span: Span) -> (usize, usize) {
        let (start, lexemes) = (span.range().start, self.lexemes(ROOT));
        if let Some((_, test)) = self.tests.iter().find(|(_, test)| test.range().contains(&start)) {
            return (test.range().start, test.range().end);
        }
        let (before, after) = lexemes.split_at(lexemes.partition_point(|it| it.0 < start));
        // Braces may be those of an operand, but a statement has at most one `assert` or `cover`, and one `;`.
        let since = before.rsplit(|it| it.1 == Token::Semicolon).next().unwrap_or_default();
        let claim = since
            .iter()
            .chain(after.first())
            .rfind(|it| matches!(it.1, Token::Assert | Token::Cover));
        let plain = since
            .rsplit(|it| matches!(it.1, Token::OpenBrace | Token::CloseBrace))
            .next()
            .and_then(<[_]>::first);
        let end =
            after.iter().find(|it| it.1 == Token::Semicolon).map_or(span.range().end, |it| it.2);
        (claim.or(plain).map_or(start, |it| it.0), end)
    }

    /// The end of the last token on the line of an offset.
    fn end_of_header(&self, offset: usize) -> usize {
        let (lexemes, end) = (
            self.lexemes(ROOT),
            self.text()[offset..].find('\n').map_or(self.text().len(), |it| offset + it),
        );
        lexemes[..lexemes.partition_point(|it| it.2 <= end)]
            .last()
            .map_or(offset, |it| it.2.max(offset))
    }
}
