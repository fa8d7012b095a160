//! The mentions of a symbol in all files, and renaming them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_server::ErrorCode;
use lsp_types::{
    DocumentHighlight, Location, PrepareRenameResponse, ReferenceParams, RenameParams,
    TextDocumentPositionParams, TextEdit, Uri, WorkspaceEdit,
};

use super::answers::{Refusal, View};
use super::lines::Lines;
use super::server::Server;
use crate::base::diagnostic::{Diagnostic, FileId, Span, decode};
use crate::driver::editor::{Document, in_haste};
use crate::front::check::bundled;
use crate::front::index::{Kind, SymbolId};
use crate::front::syntax::{RESERVED, Token, tokens, unquoted};

/// The entries of folders that a search for the users of a file may look at.
const MOST_ENTRIES: usize = 200_000;
/// Folders of build products, which are not searched. Nor are hidden ones.
const SKIPPED: [&str; 2] = ["target", "node_modules"];

/// A file that may mention a symbol, and where it does.
struct Found {
    path: PathBuf,
    document: Document,
    spans: Vec<Span>,
    /// Which of those declares the symbol, if one does.
    declaration: Option<Span>,
}

fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "aut")
}

fn refusal(message: String) -> Refusal {
    Refusal(ErrorCode::RequestFailed, message)
}

pub(super) fn workspace_edit(changes: Vec<(Uri, Vec<TextEdit>)>) -> WorkspaceEdit {
    WorkspaceEdit::new(changes.into_iter().collect())
}

impl Server<'_> {
    fn symbol_at(&self, at: &TextDocumentPositionParams) -> Option<(View<'_>, Span, SymbolId)> {
        let (view, offset) = self.view_at(at)?;
        let (span, id) = view.document.index.mention_at(offset)?;
        Some((view, span, id))
    }

    pub(super) fn highlights(
        &self,
        at: &TextDocumentPositionParams,
    ) -> Option<Vec<DocumentHighlight>> {
        let (view, _, id) = self.symbol_at(at)?;
        let own = view.document.index.own_mentions().iter().filter(|it| it.1 == id);
        Some(
            own.map(|(span, _)| DocumentHighlight {
                range: view.lines.range(span.range()),
                kind: None,
            })
            .collect(),
        )
    }

    pub(super) fn references(
        &self,
        params: &ReferenceParams,
    ) -> Result<Option<Vec<Location>>, Refusal> {
        let Some((view, _, id)) = self.symbol_at(&params.text_document_position) else {
            return Ok(None);
        };
        let mut locations = Vec::new();
        for Found { path, document, spans, declaration } in self.search(&view, id, None)? {
            let spans = spans
                .into_iter()
                .filter(|&it| params.context.include_declaration || Some(it) != declaration);
            let lines = Lines::new(document.text());
            locations.extend(spans.filter_map(|it| {
                Some(Location::new(self.files.uri(&path)?, lines.range(it.range())))
            }));
        }
        Ok(Some(locations))
    }

    /// Indexes each file that has the symbol's name in its text, or `other`.
    fn search(
        &self,
        view: &View<'_>,
        id: SymbolId,
        other: Option<&str>,
    ) -> Result<Vec<Found>, Refusal> {
        let (name, limit) = (view.document.name(id), in_haste(&self.options).limits.file_bytes);
        let origin = |document: &Document, name: Span| {
            (self.files.key(Path::new(document.sources.name(name.file))), name.range().start)
        };
        let (wanted, mut found) = (origin(view.document, view.document.index[id].name), Vec::new());
        let paths = if view.document.is_shared(id) {
            self.neighbours(view)?
        } else {
            vec![view.path.clone()]
        };
        for path in paths {
            let Ok(text) = self.files.read(&path, limit).map(decode) else { continue };
            if text.len() > limit && is_source(&path) && !self.files.open.contains_key(&path) {
                return Err(refusal(format!("`{}` is too large to be searched", path.display())));
            }
            let words = [&*name, view.document.sources.slice(view.document.index[id].name)];
            let is_likely = words.into_iter().chain(other).any(|word| text.contains(word));
            let Some(document) = is_likely
                .then(|| self.files.document(&path, &self.options, &BTreeMap::new()))
                .flatten()
            else {
                continue;
            };
            let is_it = |declared: Span| {
                declared.range().start == wanted.1 && origin(&document, declared) == wanted
            };
            let own = document.index.symbols.iter().map(|it| it.name).find(|&it| is_it(it));
            // A file that does not use the symbol's file cannot be affected.
            if own.is_some() {
                let spans = document
                    .index
                    .own_mentions()
                    .iter()
                    .filter(|it| Some(document.index[it.1].name) == own)
                    .map(|it| it.0)
                    .collect();
                found.push(Found { path, document, spans, declaration: own });
            }
        }
        Ok(found)
    }

    /// The files that a file uses, the open ones, and those of the workspace, or else of the file's own folder.
    fn neighbours(&self, view: &View<'_>) -> Result<Vec<PathBuf>, Refusal> {
        let sources = &view.document.sources;
        let mut paths: Vec<PathBuf> =
            (0..sources.len()).map(|it| sources.name(FileId::new(it)).into()).collect();
        paths.extend(self.files.open.keys().cloned());
        let is_in_workspace = self.folders.iter().any(|it| view.path.starts_with(it));
        let own = view.path.parent().filter(|it| !is_in_workspace && it.is_absolute());
        let (mut folders, mut count) =
            (Vec::from_iter(self.folders.iter().map(|it| (it.clone(), true))), 0);
        folders.dedup();
        folders.extend(own.map(|it| (it.to_owned(), false)));
        while let Some((folder, is_deep)) = folders.pop() {
            for entry in folder.read_dir().into_iter().flatten().flatten() {
                count += 1;
                if count > MOST_ENTRIES {
                    return Err(refusal(format!(
                        "the workspace has more than {MOST_ENTRIES} files to search"
                    )));
                }
                let (path, name) = (entry.path(), entry.file_name());
                let is_skipped = name.as_encoded_bytes().starts_with(b".")
                    || SKIPPED.iter().any(|it| name == *it);
                match entry.file_type().is_ok_and(|it| it.is_dir()) {
                    true if is_deep && !is_skipped => folders.push((path, true)),
                    false if is_source(&path) => paths.push(path),
                    _ => {}
                }
            }
        }
        let by_key: BTreeMap<PathBuf, PathBuf> =
            paths.into_iter().rev().map(|path| (self.files.key(&path), path)).collect();
        Ok(by_key.into_values().collect())
    }

    fn renamable(
        &self,
        at: &TextDocumentPositionParams,
    ) -> Result<Option<(View<'_>, Span, SymbolId)>, Refusal> {
        let Some((view, span, id)) = self.symbol_at(at) else { return Ok(None) };
        let (sources, file) = (&view.document.sources, view.document.index[id].name.file);
        let name = view.document.name(id);
        match sources.translated_from(file) {
            Some(path) => {
                Err(refusal(format!("`{name}` comes from `{path}`, which is no source file")))
            }
            None if bundled(sources.name(file)).is_some() => {
                Err(refusal(format!("`{name}` belongs to a bundled library")))
            }
            None => Ok(Some((view, span, id))),
        }
    }

    pub(super) fn prepare_rename(
        &self,
        at: &TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>, Refusal> {
        Ok(self
            .renamable(at)?
            .map(|(view, span, _)| PrepareRenameResponse::Range(view.lines.range(span.range()))))
    }

    /// The files are checked again as they would be, and every name must mean what it did.
    pub(super) fn rename(&self, params: &RenameParams) -> Result<Option<WorkspaceEdit>, Refusal> {
        let Some((view, _, id)) = self.renamable(&params.text_document_position)? else {
            return Ok(None);
        };
        let (old, new) = (view.document.name(id), params.new_name.trim());
        require_name(new, view.document.index[id].kind)?;
        let found = self.search(&view, id, Some(&unquoted(new.trim_matches('`'))))?;
        let (mut edited, mut changes) = (BTreeMap::new(), Vec::new());
        for Found { path, document, spans, .. } in &found {
            if let Some(stray) = document.stray(&old).filter(|_| document.has_syntax_errors) {
                let line = document.sources.line(stray);
                return Err(refusal(format!(
                    "a syntax error hides what `{old}` means in line {line} of `{}`",
                    path.display()
                )));
            }
            let ranges: Vec<_> =
                spans.iter().map(|&it| document.sources.with_marks(it).range()).collect();
            let (mut text, lines) = (document.text().to_owned(), Lines::new(document.text()));
            ranges.iter().rev().for_each(|range| text.replace_range(range.clone(), new));
            edited.insert(self.files.key(path), text);
            if !ranges.is_empty() {
                let uri = self
                    .files
                    .uri(path)
                    .ok_or_else(|| refusal(format!("`{}` has no URI", path.display())))?;
                changes.push((
                    uri,
                    ranges
                        .into_iter()
                        .map(|it| TextEdit::new(lines.range(it), new.to_owned()))
                        .collect(),
                ));
            }
        }
        for Found { path, document: before, .. } in &found {
            let file = path.file_name().unwrap_or_default().display();
            let harm = match self.files.document(path, &self.options, &edited) {
                Some(after) if after.faults.len() > before.faults.len() => {
                    let is_new = |it: &&Diagnostic| {
                        !before.faults.iter().any(|own| own.message() == it.message())
                    };
                    format!(
                        "then in `{file}`: {}",
                        after
                            .faults
                            .iter()
                            .find(is_new)
                            .map_or("there is a new fault", |it| it.message())
                    )
                }
                Some(after)
                    if after.structure() == before.structure()
                        && after.has_syntax_errors == before.has_syntax_errors =>
                {
                    continue;
                }
                _ => format!("that would change what a name in `{file}` means"),
            };
            return Err(refusal(format!("`{old}` cannot become `{new}`: {harm}")));
        }
        Ok(Some(workspace_edit(changes)))
    }
}

fn require_name(new: &str, kind: Kind) -> Result<(), Refusal> {
    let only = match tokens(new).collect::<Vec<_>>()[..] {
        [(start, token, end)] if new[start..end] == *new.trim_matches('`') => Some(token),
        _ => None,
    };
    match (only, kind) {
        (Some(Token::Text), Kind::Letter | Kind::State)
        | (Some(Token::Number), Kind::State | Kind::Vertex) => Ok(()),
        (Some(token), _) if token == Token::Name || token.is_soft_keyword() => Ok(()),
        _ if RESERVED.contains(&new) => Err(refusal(format!("`{new}` is a reserved word"))),
        (_, Kind::Letter) => {
            Err(refusal(format!("`{new}` is no name; any other letter stands in quotes")))
        }
        _ => Err(refusal(format!("`{new}` is no name, unless it stands between backticks"))),
    }
}
