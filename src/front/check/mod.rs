//! Runs the passes from syntax trees to a checked [`Program`]: `resolve`, `types` and `blast`.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use num_bigint::BigInt;

use super::resolve::{Builtin, ItemId, Resolution, resolve};
pub(crate) use super::resolve::{
    File, LIBRARIES, Opened, Translation, admit_file, bundled, identity, read_all, read_bytes,
    read_translating, used_path,
};
use super::syntax::tree::{Body, Declaration, Name};
use super::types::Checker;
use crate::base::diagnostic::{Diagnostic, Sources};
use crate::base::limit::Limits;
use crate::base::support::Arrange;
use crate::ir::logic::{Design, Program, ROOT, Untested};

/// Whether a call of this name needs no declaration.
pub(crate) fn is_built_in(name: &str) -> bool {
    Builtin::named(name).is_some()
}

/// Checks every declaration of every file. The program is whole only if there are no errors.
pub(crate) fn check(
    sources: &Sources,
    files: &[File],
    defines: &[(String, String)],
    limits: &Limits,
    diagnostics: &mut Vec<Diagnostic>,
) -> Program {
    check_resolved(sources, &resolve(sources, files, diagnostics), defines, limits, diagnostics)
}

pub(super) fn check_resolved<'a>(
    sources: &'a Sources,
    resolution: &'a Resolution<'a>,
    defines: &'a [(String, String)],
    limits: &'a Limits,
    diagnostics: &'a mut Vec<Diagnostic>,
) -> Program {
    let mut checker = Checker::new(sources, resolution, defines, limits, diagnostics);
    for file in resolution.files {
        let names = file.tree.declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Design(design) => Some(design.name),
            _ => None,
        });
        checker.blaster.foreign.extend(names.zip(&file.bodies));
    }
    let text = |name: Name| sources.slice(name).to_owned();
    let (mut visible, mut templates) = (Vec::new(), Vec::new());
    for (id, item) in (0..).map(ItemId::new).zip(&resolution.items) {
        if checker.lacks_values(id) {
            templates.push(text(item.name));
        } else if let Some(unit) = checker.item(id) {
            visible.push(checker.blaster.design_of(unit));
        }
    }
    for declaration in resolution.files.iter().flat_map(|file| &file.tree.declarations) {
        if let Declaration::Test(name, values, run) = declaration {
            checker.test(*name, values, run);
        }
    }
    let constants = resolution.items.iter().flat_map(|item| match item.declaration {
        Declaration::Constant(name, _) => vec![*name],
        Declaration::Design(design) => design.parameters.iter().map(|&(name, _)| name).collect(),
        _ => Vec::new(),
    });
    let constants = constants.filter(|&name| checker.is_users(name)).map(text).collect();
    // What only an unused design calls is no part of the result.
    let designs = checker.blaster.program.designs.len();
    let unused = checker.unused_designs();
    let declarations = resolution.files.iter().flat_map(|file| &file.tree.declarations);
    let untested = declarations.filter_map(|declaration| match declaration {
        Declaration::Design(design) => Some((design.name, design.has_checks())),
        Declaration::Test(name, ..) => Some((*name, true)),
        _ => None,
    });
    let untested = untested
        .filter(|&(name, _)| {
            checker.is_users(name) && (name.file != ROOT || unused.contains(&name))
        })
        .map(|(name, has_checks)| Untested { name, has_checks })
        .collect();
    let blasted = checker.blaster.finish(checker.program);
    let mut program = Program { visible, templates, untested, constants, ..blasted };
    program.designs.truncate(designs);
    // A design that is derived later takes one of the ids that are free now.
    let words = Arc::get_mut(&mut program.words).expect("nothing shares them yet");
    words.units.retain(|design, _| design.index() < designs);
    program.tests.arrange_by(|test| test.design);
    program
}

/// Checks a file whose last declaration is a function with a sum as its value. Returns a design with
/// an output bit for each term of the sum, and their weights.
pub(crate) fn objective(
    sources: &Sources,
    files: &[File],
    limits: &Limits,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<(Design, Vec<BigInt>)> {
    let Some(Declaration::Design(design)) = files[0].tree.declarations.last() else { return None };
    let Body::Function { value, .. } = design.body else { return None };
    let resolution = resolve(sources, files, diagnostics);
    Checker::new(sources, &resolution, &[], limits, diagnostics).objective(design, value).ok()
}
