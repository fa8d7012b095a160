//! What the server can be asked, and the answers that take only a few lines.

use std::path::PathBuf;

use lsp_server::ErrorCode;
use lsp_types::request::{self, Request};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, DocumentSymbol,
    DocumentSymbolResponse, Documentation, GotoDefinitionResponse, Hover, HoverContents,
    MarkupContent, MarkupKind, ParameterInformation, ParameterLabel, Position, Range,
    SignatureHelp, SignatureInformation, SymbolKind, TextDocumentPositionParams, TextEdit, Uri,
};
use serde_json::{Value, json};

use super::colours;
use super::files::Text;
use super::lines::{Atlas, Lines, Place};
use super::references::workspace_edit;
use super::server::{Knowledge, Server};
use crate::driver::editor::{Document, Entry};
use crate::driver::format_source;
use crate::front::index::Kind;

/// An error in place of an answer.
pub(super) struct Refusal(pub(super) ErrorCode, pub(super) String);

/// What the editor says that it can do.
#[derive(Default)]
pub(super) struct Abilities {
    pub(super) has_lenses: bool,
    pub(super) has_hints: bool,
    refreshes_lenses: bool,
    refreshes_hints: bool,
    takes_offsets: bool,
}

impl Abilities {
    pub(super) fn of(capabilities: &Value) -> Self {
        let has =
            |path: &str| capabilities.pointer(path).is_some_and(|it| !it.is_null() && *it != false);
        Self {
            has_lenses: has("/textDocument/codeLens"),
            has_hints: has("/textDocument/inlayHint"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            takes_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
        }
    }

    /// Whether this asks for remarks, and the editor cannot be told when there are more.
    pub(super) fn must_wait(&self, method: &str) -> bool {
        method == request::CodeLensRequest::METHOD && !self.refreshes_lenses
            || method == request::InlayHintRequest::METHOD && !self.refreshes_hints
    }

    pub(super) fn refreshes(&self) -> Vec<&'static str> {
        let all = [
            (self.refreshes_lenses, request::CodeLensRefresh::METHOD),
            (self.refreshes_hints, request::InlayHintRefreshRequest::METHOD),
        ];
        all.into_iter().filter_map(|(can, method)| can.then_some(method)).collect()
    }
}

pub(super) fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": 1, "save": { "includeText": false } },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "renameProvider": { "prepareProvider": true },
        "documentSymbolProvider": true,
        "completionProvider": { "triggerCharacters": [":", "\""] },
        "signatureHelpProvider": { "triggerCharacters": ["(", "[", ","] },
        "semanticTokensProvider": { "legend": colours::legend(), "full": true },
        "documentFormattingProvider": true,
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "codeLensProvider": { "resolveProvider": false },
        "inlayHintProvider": true,
        "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
    })
}

/// An open source file, as a request sees it.
pub(super) struct View<'a> {
    pub(super) path: PathBuf,
    pub(super) text: &'a Text,
    pub(super) knowledge: &'a Knowledge,
    pub(super) document: &'a Document,
    pub(super) lines: Lines<'a>,
}

pub(super) fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

fn try_to<R: Request>(
    params: Value,
    answer: impl FnOnce(R::Params) -> Result<R::Result, Refusal>,
) -> Result<Value, Refusal> {
    let params = serde_json::from_value(params)
        .map_err(|cause| Refusal(ErrorCode::InvalidParams, cause.to_string()))?;
    serde_json::to_value(answer(params)?)
        .map_err(|cause| Refusal(ErrorCode::InternalError, cause.to_string()))
}

fn to<R: Request>(
    params: Value,
    answer: impl FnOnce(R::Params) -> R::Result,
) -> Result<Value, Refusal> {
    try_to::<R>(params, |params| Ok(answer(params)))
}

impl Server<'_> {
    pub(super) fn answer(&self, method: &str, params: Value) -> Result<Value, Refusal> {
        use request::*;
        match method {
            HoverRequest::METHOD => {
                to::<HoverRequest>(params, |it| self.hover(&it.text_document_position_params))
            }
            GotoDefinition::METHOD => to::<GotoDefinition>(params, |it| {
                self.definition(&it.text_document_position_params)
            }),
            References::METHOD => try_to::<References>(params, |it| self.references(&it)),
            DocumentHighlightRequest::METHOD => to::<DocumentHighlightRequest>(params, |it| {
                self.highlights(&it.text_document_position_params)
            }),
            PrepareRenameRequest::METHOD => {
                try_to::<PrepareRenameRequest>(params, |it| self.prepare_rename(&it))
            }
            Rename::METHOD => try_to::<Rename>(params, |it| self.rename(&it)),
            DocumentSymbolRequest::METHOD => {
                to::<DocumentSymbolRequest>(params, |it| self.outline(&it.text_document.uri))
            }
            Completion::METHOD => to::<Completion>(params, |it| self.complete(&it)),
            SignatureHelpRequest::METHOD => to::<SignatureHelpRequest>(params, |it| {
                self.signature(&it.text_document_position_params)
            }),
            SemanticTokensFullRequest::METHOD => to::<SemanticTokensFullRequest>(params, |it| {
                Some(colours::of(&self.view(&it.text_document.uri)?))
            }),
            Formatting::METHOD => to::<Formatting>(params, |it| self.format(&it.text_document.uri)),
            CodeActionRequest::METHOD => to::<CodeActionRequest>(params, |it| self.fixes(&it)),
            CodeLensRequest::METHOD => {
                to::<CodeLensRequest>(params, |it| self.lenses(&it.text_document.uri))
            }
            InlayHintRequest::METHOD => to::<InlayHintRequest>(params, |it| self.hints(&it)),
            _ => Err(Refusal(ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    /// The index is made when it is first needed, so that diagnostics do not wait for it.
    pub(super) fn view(&self, uri: &Uri) -> Option<View<'_>> {
        let path = self.files.path(uri);
        let (text, knowledge) = (self.files.open.get(&path)?, self.known.get(&path)?);
        let document = knowledge
            .document
            .get_or_init(|| self.files.document(&path, &self.options, &Default::default()))
            .as_ref()?;
        Some(View { path, text, knowledge, document, lines: Lines::new(document.text()) })
    }

    /// With the byte of the cursor.
    pub(super) fn view_at(&self, at: &TextDocumentPositionParams) -> Option<(View<'_>, usize)> {
        let view = self.view(&at.text_document.uri)?;
        let offset = view.lines.offset(at.position);
        Some((view, offset))
    }

    fn hover(&self, at: &TextDocumentPositionParams) -> Option<Hover> {
        let (view, offset) = self.view_at(at)?;
        let name = view.document.hover(offset).map(|(span, text)| (span.range(), text));
        let remarks = view
            .knowledge
            .remarks
            .values()
            .filter(|it| (it.range.start..=it.range.end).contains(&offset));
        let parts: Vec<_> = name
            .into_iter()
            .chain(remarks.map(|it| (it.range.clone(), it.detail.clone())))
            .collect();
        let range = Some(view.lines.range(parts.first()?.0.clone()));
        let text = parts.into_iter().map(|(_, text)| text).collect::<Vec<_>>().join("\n\n---\n\n");
        Some(Hover { contents: HoverContents::Markup(markdown(text)), range })
    }

    fn definition(&self, at: &TextDocumentPositionParams) -> Option<GotoDefinitionResponse> {
        let (View { document, .. }, offset) = self.view_at(at)?;
        let place = match document.index.mention_at(offset) {
            Some((_, id)) => Atlas::new(&document.sources).place(document.index[id].name),
            None => Place {
                file: document.used_at(offset).filter(|it| self.files.read(it, 0).is_ok())?,
                range: Range::default(),
            },
        };
        self.files.location(&place).map(GotoDefinitionResponse::Scalar)
    }

    fn outline(&self, uri: &Uri) -> Option<DocumentSymbolResponse> {
        let view = self.view(uri)?;
        Some(DocumentSymbolResponse::Nested(symbols(view.document.outline(), &view.lines)))
    }

    fn signature(&self, at: &TextDocumentPositionParams) -> Option<SignatureHelp> {
        let (view, offset) = self.view_at(at)?;
        let signature = view.document.signature(offset)?;
        let (lines, active) = (Lines::new(&signature.header), Some(signature.active as u32));
        let parameters = signature.arguments.iter().map(|bytes| {
            let label = match self.abilities.takes_offsets {
                true => ParameterLabel::LabelOffsets(
                    [bytes.start, bytes.end].map(|it| lines.position(it).character),
                ),
                false => ParameterLabel::Simple(signature.header[bytes.clone()].to_owned()),
            };
            ParameterInformation { label, documentation: None }
        });
        let only = SignatureInformation {
            parameters: Some(parameters.collect()),
            label: signature.header.clone(),
            documentation: signature.comment.map(|it| Documentation::MarkupContent(markdown(it))),
            active_parameter: active,
        };
        Some(SignatureHelp {
            signatures: vec![only],
            active_signature: Some(0),
            active_parameter: active,
        })
    }

    /// One edit, from the first line that changes to the last. A text with a syntax error is left as it is.
    fn format(&self, uri: &Uri) -> Option<Vec<TextEdit>> {
        let view = self.view(uri)?;
        let old = view.document.text();
        let new = format_source("source.aut", old.as_bytes()).ok()?;
        let common = |pairs: &mut dyn Iterator<Item = (&str, &str)>| {
            pairs.take_while(|(one, other)| one == other).map(|it| it.0.len()).sum::<usize>()
        };
        let start = common(&mut old.split_inclusive('\n').zip(new.split_inclusive('\n')));
        let end = common(
            &mut old[start..]
                .split_inclusive('\n')
                .rev()
                .zip(new[start..].split_inclusive('\n').rev()),
        );
        let edit = TextEdit::new(
            view.lines.range(start..old.len() - end),
            view.text.as_written(&new[start..new.len() - end]),
        );
        Some(Vec::from_iter((old != new).then_some(edit)))
    }

    /// Those of the problems on the lines of the range.
    fn fixes(&self, params: &CodeActionParams) -> Option<Vec<CodeActionOrCommand>> {
        let view = self.view(&params.text_document.uri)?;
        let is_wanted = params
            .context
            .only
            .as_ref()
            .is_none_or(|kinds| kinds.contains(&CodeActionKind::QUICKFIX));
        let (first, last) = (
            Position::new(params.range.start.line, 0),
            Position::new(params.range.end.line, u32::MAX),
        );
        let mut near: Vec<_> = view
            .knowledge
            .problems
            .iter()
            .filter(|it| {
                is_wanted
                    && it.place.file == view.path
                    && it.place.range.start <= last
                    && first <= it.place.range.end
            })
            .collect();
        near.sort_by_key(|it| {
            !(it.place.range.start <= params.range.end && params.range.start <= it.place.range.end)
        });
        let actions = near
            .into_iter()
            .flat_map(|problem| problem.fixes.iter().map(move |fix| (problem, fix)))
            .map(|(problem, (title, edits))| {
                let edits = edits
                    .iter()
                    .map(|it| TextEdit::new(it.range, view.text.as_written(&it.new_text)));
                CodeActionOrCommand::CodeAction(CodeAction {
                    title: title.clone(),
                    kind: Some(CodeActionKind::QUICKFIX),
                    diagnostics: Some(vec![problem.diagnostic(&self.files)]),
                    edit: Some(workspace_edit(vec![(view.text.uri.clone(), edits.collect())])),
                    is_preferred: Some(problem.fixes.len() == 1),
                    ..Default::default()
                })
            });
        Some(actions.collect())
    }
}

fn symbols(entries: Vec<Entry>, lines: &Lines<'_>) -> Vec<DocumentSymbol> {
    #[expect(deprecated, reason = "the field must be given")]
    let symbol = |entry: Entry| DocumentSymbol {
        name: entry.title,
        detail: entry.summary,
        kind: match entry.kind {
            None => SymbolKind::METHOD,
            Some(Kind::Design) => SymbolKind::FUNCTION,
            Some(Kind::Constant) => SymbolKind::CONSTANT,
            Some(Kind::Alphabet) => SymbolKind::ENUM,
            Some(Kind::Basis) => SymbolKind::STRUCT,
            Some(Kind::Letter | Kind::State) => SymbolKind::ENUM_MEMBER,
            Some(Kind::Parameter) => SymbolKind::TYPE_PARAMETER,
            Some(Kind::Input | Kind::Output) => SymbolKind::FIELD,
            Some(Kind::Property) => SymbolKind::EVENT,
            Some(_) => SymbolKind::VARIABLE,
        },
        tags: None,
        deprecated: None,
        range: lines.range(entry.extent.range()),
        selection_range: lines.range(entry.name.range()),
        children: Some(symbols(entry.children, lines)).filter(|it| !it.is_empty()),
    };
    entries.into_iter().map(symbol).collect()
}
