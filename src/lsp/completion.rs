//! Completion: of names, and of the paths after `use`.

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, CompletionParams, CompletionResponse,
    CompletionTextEdit, Documentation, Range, TextEdit,
};

use super::answers::{View, markdown};
use super::problems::use_std;
use super::server::Server;
use crate::base::diagnostic::Span;
use crate::driver::editor::{Offer, Offered};
use crate::front::index::Kind;
use crate::ir::logic::ROOT;

/// The entries of a folder that are looked at.
const MOST_ENTRIES: usize = 2000;

impl Server<'_> {
    pub(super) fn complete(&self, params: &CompletionParams) -> Option<CompletionResponse> {
        let (view, offset) = self.view_at(&params.text_document_position)?;
        let line = view.document.text()[..offset].rsplit('\n').next().unwrap_or_default();
        let path =
            line.trim_start().strip_prefix("use").and_then(|it| it.trim_start().strip_prefix('"'));
        if let Some(typed) = path.filter(|it| !it.contains('"')) {
            return paths(&view, typed, offset).map(CompletionResponse::Array);
        }
        // Only a `::` opens the list unasked.
        if params.context.as_ref().is_some_and(|it| it.trigger_character.is_some())
            && line.ends_with([':', '"'])
            && !line.ends_with("::")
        {
            return None;
        }
        let (word, offers) = view.document.completions(offset)?;
        let range = view
            .lines
            .range(view.document.sources.with_marks(Span::new(ROOT, word.clone())).range());
        let items = offers.into_iter().enumerate().map(|(place, offer)| CompletionItem {
            sort_text: Some(format!("{place:06}")),
            ..item(&view, offer, range)
        });
        // With a first letter, the standard library has more to offer.
        Some(CompletionResponse::List(CompletionList {
            is_incomplete: word.is_empty(),
            items: items.collect(),
        }))
    }
}

fn item(
    view: &View<'_>,
    Offer { name, kind, summary, comment }: Offer,
    range: Range,
) -> CompletionItem {
    let text = if kind == Offered::Argument { format!("{name} = ") } else { name };
    let import = (kind == Offered::FromStd).then(|| use_std(view.document.text()));
    CompletionItem {
        label: text.trim_end().to_owned(),
        filter_text: text.starts_with(['`', '"']).then(|| text.replace(['`', '"'], "")),
        kind: Some(match kind {
            Offered::Symbol(Kind::Design) | Offered::FromStd | Offered::Builtin => {
                CompletionItemKind::FUNCTION
            }
            Offered::Symbol(Kind::Constant | Kind::Parameter | Kind::Index) => {
                CompletionItemKind::CONSTANT
            }
            Offered::Symbol(Kind::Alphabet) => CompletionItemKind::ENUM,
            Offered::Symbol(Kind::Letter | Kind::State) => CompletionItemKind::ENUM_MEMBER,
            Offered::Symbol(Kind::Input | Kind::Output) | Offered::Argument => {
                CompletionItemKind::FIELD
            }
            Offered::Symbol(_) => CompletionItemKind::VARIABLE,
            Offered::Type => CompletionItemKind::STRUCT,
            Offered::Library => CompletionItemKind::MODULE,
            Offered::Keyword => CompletionItemKind::KEYWORD,
        }),
        detail: summary
            .map(|it| if import.is_some() { format!("{it} (adds `use std;`)") } else { it }),
        documentation: comment.map(|it| Documentation::MarkupContent(markdown(it))),
        text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, text))),
        additional_text_edits: import
            .map(|it| vec![TextEdit::new(it.range, view.text.as_written(&it.new_text))]),
        ..Default::default()
    }
}

/// The files and folders where a path has got to.
fn paths(view: &View<'_>, typed: &str, offset: usize) -> Option<Vec<CompletionItem>> {
    let (folder, start) = typed.split_at(typed.rfind('/').map_or(0, |it| it + 1));
    let range = view.lines.range(offset - start.len()..offset);
    let entries = view.path.parent()?.join(folder).read_dir().ok()?.take(MOST_ENTRIES).flatten();
    let items = entries.filter(|it| it.path() != view.path).filter_map(|entry| {
        let name = entry.file_name().into_string().ok().filter(|it| !it.starts_with('.'))?;
        Some(CompletionItem {
            kind: Some(if entry.path().is_dir() {
                CompletionItemKind::FOLDER
            } else {
                CompletionItemKind::FILE
            }),
            text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, name.clone()))),
            label: name,
            ..Default::default()
        })
    });
    let mut items: Vec<CompletionItem> = items.collect();
    items.sort_by(|one, other| one.label.cmp(&other.label));
    Some(items)
}
