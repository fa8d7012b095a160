//! Sizes and verdicts. A size is a lens above its design, and a verdict a hint beside its statement. An editor
//! that has only one of the two gets both in that way.

use lsp_types::{
    CodeLens, Command, InlayHint, InlayHintLabel, InlayHintParams, InlayHintTooltip, Uri,
};

use super::answers::markdown;
use super::server::Server;
use crate::base::support::Arrange;
use crate::driver::editor::Topic;
use crate::front::index::Kind;

impl Server<'_> {
    pub(super) fn lenses(&self, uri: &Uri) -> Option<Vec<CodeLens>> {
        let view = self.view(uri)?;
        let (remarks, index) = (&view.knowledge.remarks, &view.document.index);
        let shown =
            remarks.values().filter(|it| it.topic == Topic::Size || !self.abilities.has_hints);
        let mut titles: Vec<_> = shown.map(|it| (it.range.clone(), it.label.as_str())).collect();
        // Lest the lines jump at every key, a lens keeps its place while its figures are worked out.
        let designs = view
            .document
            .own_declarations()
            .filter(|&it| view.knowledge.due.is_some() && index[it].kind == Kind::Design);
        let has_values = |&design: &_| {
            index.members(design, &[Kind::Parameter]).iter().all(|&it| index[it].written.is_some())
        };
        let names = designs.filter(has_values).map(|it| index[it].name.range());
        titles.extend(
            names.filter(|it| !remarks.contains_key(&(Topic::Size, it.start))).map(|it| (it, "…")),
        );
        titles.arrange_by(|(bytes, _)| bytes.start);
        let lenses = titles.into_iter().map(|(bytes, title)| {
            let first_line =
                view.document.text()[bytes.clone()].split('\n').next().unwrap_or_default();
            let command = Some(Command::new(title.to_owned(), String::new(), None));
            CodeLens {
                range: view.lines.range(bytes.start..bytes.start + first_line.len()),
                command,
                data: None,
            }
        });
        Some(lenses.collect())
    }

    pub(super) fn hints(&self, params: &InlayHintParams) -> Option<Vec<InlayHint>> {
        let view = self.view(&params.text_document.uri)?;
        let shown = view
            .knowledge
            .remarks
            .values()
            .filter(|it| it.topic == Topic::Verdict || !self.abilities.has_lenses);
        let hints = shown.map(|remark| InlayHint {
            position: view.lines.position(remark.anchor),
            label: InlayHintLabel::String(remark.label.clone()),
            kind: None,
            text_edits: None,
            tooltip: Some(InlayHintTooltip::MarkupContent(markdown(remark.detail.clone()))),
            padding_left: Some(true),
            padding_right: None,
            data: None,
        });
        let mut hints: Vec<InlayHint> = hints
            .filter(|it| (params.range.start..=params.range.end).contains(&it.position))
            .collect();
        hints.arrange_by(|it| it.position);
        Some(hints)
    }
}
