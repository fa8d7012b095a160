//! `simplify`, and what `analyze` says of designs without memory.

use aut::{
    AllForms, Completeness, Design, Format, FunctionFacts, Objective, Options, PostClass, Program,
    Report, Simplified, SimplifyOptions, Threshold,
};
use serde_json::Value;

use super::analyze::some_of;
use super::arguments::{File, Form, Measure, Output, Source};
use super::json::{Named, analysis, results};
use super::make::{Made, Preview};
use super::{Reply, Session, Status, counted, json};

/// A longer form is left to the JSON.
const LONGEST_FORM: usize = 600;

/// What a set may name besides the designs of its file.
pub(super) const GATES: &str = "function not(a) = !a; function and(a, b) = a & b; function or(a, b) = a | b; function xor(a, b) = a ^ b; \
    function nand(a, b) = !(a & b); function nor(a, b) = !(a | b); function xnor(a, b) = a <-> b; \
    function implies(a, b) = a -> b; function `0`() = 0; function `1`() = 1; \
    operator delay(x) -> (z) { z = x(t - 1); }";

impl Session {
    pub(super) fn simplify(
        &mut self,
        source: &Source,
        form: &Form,
        output: &Output,
    ) -> Result<Reply, Report> {
        let format = output.format("simplify", Simplified::FORMATS)?;
        let design = self.design(source)?;
        let footing = self.footing(design.grounds())?;
        let mut options = SimplifyOptions::default();
        (options.cnf, options.by_literals, options.separate, options.effort) =
            (form.cnf, form.by == Measure::Literals, form.separate, form.effort.into());
        let result = design.simplify(&options)?;
        let term = if form.cnf { "clause" } else { "term" };
        let (first, second) =
            if options.by_literals { ("literal", term) } else { (term, "literal") };
        let claim = match result.primes() {
            _ if result.is_tie_exact() => "minimal".to_owned(),
            _ if result.is_exact() => {
                format!("minimal in {first}s; the {second}s are not proved fewest")
            }
            Some(_) => format!(
                "not proved minimal; at least {} needed",
                counted(result.lower_bound(), first)
            ),
            None => "not proved minimal".to_owned(),
        };
        let method = result.primes().map_or("by expanding and reducing terms".to_owned(), |it| {
            format!("among all {}", counted(it, "prime"))
        });
        let mut summary = format!(
            "{}: {}, {}, {claim}\nfound {method}, and checked against the source\n",
            design.name(),
            counted(result.terms(), term),
            counted(result.literals(), "literal")
        );
        let forms = form.all.then(|| result.all_forms()).transpose()?;
        summary += &footing;
        summary.extend(forms.iter().flatten().map(forms_text));
        let hazards = form.hazards.then(|| result.hazards()).transpose()?;
        // The working has them already.
        for own in hazards.iter().flatten().filter(|_| !output.explain) {
            summary += &format!("\n{}", own.working());
        }
        let json = json::of(&results::Simplified {
            design: design.name(),
            terms: result.terms(),
            literals: result.literals(),
            exact: result.is_exact(),
            tie_exact: result.is_tie_exact(),
            lower_bound: result.lower_bound(),
            primes: result.primes(),
            formulas: (self.wants_json && format.is_none()).then(|| Named(result.formulas())),
            forms: forms.as_ref().map(|all| all.iter().map(forms_json).collect()),
            hazards: hazards.as_ref().map(|all| all.iter().map(hazards_json).collect()),
        });
        let preview = if form.all || form.hazards {
            Preview::Nothing
        } else {
            Preview::of(Format::Aut, result.terms() / 4)
        };
        let working = output.explain.then(|| result.working());
        self.deliver(
            Made { summary, json, working, emit: &|format| result.emit(format), preview },
            output,
            format,
        )
    }

    pub(super) fn completeness(
        &mut self,
        file: &File,
        names: &[String],
        output: &Output,
    ) -> Result<Reply, Report> {
        let (program, gates) =
            (self.load(&file.path)?, Program::parse(GATES, &Options::default())?);
        let named = names.iter().chain(&file.top).map(|name| {
            program.design(name).or_else(|error| gates.design(name).map_err(|_| error))
        });
        let designs: Vec<Design> = named.collect::<Result<_, _>>()?;
        let designs = if designs.is_empty() { program.designs() } else { designs };
        if let Some(found) = aut::OperatorCompleteness::of(&designs)? {
            return self.elements(found, output);
        }
        let Completeness { members, common, .. } = Completeness::of(&designs)?;
        let width = members.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
        let line = |name: &str, cell: &dyn Fn(PostClass) -> &'static str| {
            format!(
                "  {name:width$}{}\n",
                PostClass::ALL.map(|it| format!("{:>4}", cell(it))).concat()
            )
        };
        let mut text = line("", &PostClass::symbol);
        text.extend(members.iter().map(|(name, classes)| {
            line(name, &|class| if classes.contains(&class) { "+" } else { "." })
        }));
        text += &match &common[..] {
            [] => "complete: each class misses one of them\n".to_owned(),
            _ => format!(
                "not complete: all lie in {}\n",
                common.iter().map(PostClass::to_string).collect::<Vec<_>>().join(" and in ")
            ),
        };
        let classes =
            Named(members.iter().map(|(name, classes)| (name.clone(), symbols(classes))).collect());
        Ok(Reply {
            status: Status::Yes,
            text: output.verbatim(text),
            json: json::of(&analysis::Completeness {
                complete: common.is_empty(),
                common_classes: symbols(&common),
                classes,
            }),
        })
    }

    /// The best input under a condition, or the condition in a solver's format.
    pub(super) fn condition(
        &self,
        design: &Design,
        objective: Option<&Objective>,
        output: &Output,
        format: Option<Format>,
    ) -> Result<Reply, Report> {
        let mut summary = String::new();
        let mut json = analysis::Optimum { design: design.name(), optimum: None, assignment: None };
        if let Some(objective) = objective.filter(|_| format.is_none()) {
            let Some(best) = design.optimize(objective)? else {
                json.optimum = Some(Value::Null);
                return Ok(Reply {
                    status: Status::No,
                    text: format!("no input makes {} true\n", design.name()),
                    json: json::of(&json),
                });
            };
            let inputs: Vec<String> =
                best.inputs.iter().map(|(name, value)| format!("{name} = {value}")).collect();
            let extreme =
                if matches!(objective, Objective::Minimize(_)) { "least" } else { "greatest" };
            summary = format!(
                "{}: the {extreme} value is {}, at {}\n",
                design.name(),
                best.value,
                inputs.join(", ")
            );
            json.optimum =
                Some(best.value.parse::<i32>().map_or(json::value(&best.value), Value::from));
            let values = best.inputs.iter().map(|(name, value)| (name.clone(), json::value(value)));
            json.assignment = Some(Named(values.collect()));
        }
        let emit = |format| design.emit_condition(format, objective);
        self.deliver(
            Made {
                summary,
                json: json::of(&json),
                working: None,
                emit: &emit,
                preview: Preview::Nothing,
            },
            output,
            format,
        )
    }
}

fn forms_json(forms: &AllForms) -> results::Forms<'_> {
    results::Forms {
        output: &forms.output,
        minimal: &forms.minimal,
        irredundant: &forms.irredundant,
        all_minimal: forms.has_all_minimal,
        all_irredundant: forms.has_all_irredundant,
    }
}

fn hazards_json(own: &aut::Hazards) -> results::Hazards<'_> {
    let changes = own.hazards.iter().map(|it| results::Hazard {
        value: it.value.into(),
        input: &it.input,
        between: &it.between,
    });
    results::Hazards {
        output: &own.output,
        inputs: &own.inputs,
        formula: &own.formula,
        written: own.is_written,
        changes: changes.collect(),
        hazard_free: &own.hazard_free,
    }
}

fn forms_text(forms: &AllForms) -> String {
    let list = |kind: &str, list: &[String], is_whole: bool| {
        let lines: String = list.iter().map(|form| format!("  {form}\n")).collect();
        format!(
            "\n{} has {}{}:\n{lines}",
            forms.output,
            if is_whole { "" } else { "at least " },
            counted(list.len(), kind)
        )
    };
    list("minimal form", &forms.minimal, forms.has_all_minimal)
        + &list("irredundant form", &forms.irredundant, forms.has_all_irredundant)
}

pub(super) fn symbols(classes: &[PostClass]) -> Vec<&'static str> {
    classes.iter().map(|class| class.symbol()).collect()
}

pub(super) fn function_text(facts: &FunctionFacts, with_witnesses: bool) -> String {
    let mut text = format!("\n{}\n", facts.output);
    let mut line = |title: &str, value: &str| text += &format!("  {title:<20} {value}\n");
    let is_total = facts.free_rows == "0";
    line("true rows", &facts.models);
    if !is_total {
        line("free rows", &facts.free_rows);
    }
    let forms = [
        ("truth table", &facts.truth_table),
        ("perfect DNF", &facts.perfect_dnf),
        ("perfect CNF", &facts.perfect_cnf),
        ("disjoint DNF", &facts.disjoint_dnf),
        ("Shannon expansion", &facts.shannon),
    ];
    for (title, form) in
        forms.into_iter().chain(is_total.then_some(("Zhegalkin polynomial", &facts.zhegalkin)))
    {
        line(
            title,
            form.as_deref().map_or("too long", |it| {
                if it.len() > LONGEST_FORM { "long; `--json` has it" } else { it }
            }),
        );
    }
    line("essential inputs", &some_of(&facts.essential));
    for own in
        facts.witnesses.chunk_by(|one, other| one.input == other.input).filter(|_| with_witnesses)
    {
        let cases: Vec<String> = own
            .iter()
            .map(|it| format!("{}{}", it.others, if it.is_negated { " (negated)" } else { "" }))
            .collect();
        line(
            &format!("follows {}", own[0].input),
            &format!("when the others are {}", cases.join(", ")),
        );
    }
    line("threshold function", &facts.threshold.to_string());
    if let Some(reason) = facts.threshold.reason().filter(|_| with_witnesses) {
        line("because", &reason);
    }
    match &facts.classes {
        Some(classes) if classes.is_empty() => {
            line("Post's classes", "none, so it is complete alone")
        }
        Some(classes) => line(
            "Post's classes",
            &classes.iter().map(PostClass::to_string).collect::<Vec<_>>().join(", "),
        ),
        None => line(
            "least sufficient set",
            &facts
                .sufficient
                .as_deref()
                .map_or("not found within `--max-nodes`".to_owned(), some_of),
        ),
    }
    text
}

pub(super) fn function_json(facts: &FunctionFacts) -> analysis::Function<'_> {
    analysis::Function {
        output: &facts.output,
        truth_table: facts.truth_table.as_deref(),
        models: json::value(&facts.models),
        free_rows: json::value(&facts.free_rows),
        perfect_dnf: facts.perfect_dnf.as_deref(),
        perfect_cnf: facts.perfect_cnf.as_deref(),
        disjoint_dnf: facts.disjoint_dnf.as_deref(),
        zhegalkin: facts.zhegalkin.as_deref(),
        shannon: facts.shannon.as_deref(),
        essential: &facts.essential,
        sufficient: facts.sufficient.as_deref(),
        classes: facts.classes.as_deref().map(symbols),
        threshold: match &facts.threshold {
            Threshold::Weights { weights, bound, .. } => Some(analysis::Threshold::Weights {
                weights: Named(weights.clone()),
                bound: *bound,
            }),
            Threshold::Summable { true_rows, false_rows, .. } => {
                Some(analysis::Threshold::Summable { true_rows, false_rows })
            }
            _ => None,
        },
    }
}
