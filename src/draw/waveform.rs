//! A run as a waveform, for a terminal.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

const PAGE: usize = 100;

/// A row of a run, with its values as a trace writes them.
pub(crate) struct Signal<'a> {
    pub(crate) name: String,
    pub(crate) values: &'a [String],
    pub(crate) is_input: bool,
}

impl Signal<'_> {
    pub(super) fn is_binary(&self) -> bool {
        self.values.iter().all(|it| matches!(it.as_str(), "0" | "1" | "_"))
    }

    /// The stretches of these ticks in which it keeps its value.
    pub(super) fn stretches(
        &self,
        ticks: Range<usize>,
    ) -> impl Iterator<Item = (Range<usize>, &str)> {
        self.values[ticks.clone()].chunk_by(String::eq).scan(ticks.start, |end, own| {
            *end += own.len();
            Some((*end - own.len()..*end, own[0].as_str()))
        })
    }
}

fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// A bit takes two lines, and anything else one. What is unspecified is shaded.
pub(crate) fn waveform(signals: &[Signal<'_>]) -> String {
    let ticks = signals.first().map_or(0, |it| it.values.len());
    let margin = signals.iter().map(|it| it.name.width()).max().unwrap_or(0).max(4) + 2;
    let cell = signals
        .iter()
        .flat_map(|it| it.values)
        .map(|it| it.width())
        .max()
        .unwrap_or(0)
        .max(ticks.to_string().len())
        .max(2)
        + 1;
    let page = |ticks: Range<usize>| {
        let mut lines = vec![
            padded("tick", margin + 1)
                + &ticks
                    .clone()
                    .map(|tick| padded(&(tick + 1).to_string(), cell))
                    .collect::<String>(),
        ];
        for signal in signals {
            let (mut high, mut low, is_binary) =
                (padded(&signal.name, margin), padded("", margin), signal.is_binary());
            for (own, value) in signal.stretches(ticks.clone()) {
                let (width, before) =
                    (cell * own.len() - 1, signal.values[own.start.max(1) - 1].as_str());
                let (edges, fills) = match (before, value) {
                    (_, "_") => (["░", "░"], ["░", "░"]),
                    ("0", "1") => (["┌", "┘"], ["─", " "]),
                    ("1", "0") => (["┐", "└"], [" ", "─"]),
                    (_, "1") => (["─", " "], ["─", " "]),
                    _ => ([" ", "─"], [" ", "─"]),
                };
                high += &if is_binary || value == "_" {
                    edges[0].to_owned() + &fills[0].repeat(width)
                } else {
                    format!("│{}", padded(value, width))
                };
                low += &(edges[1].to_owned() + &fills[1].repeat(width));
            }
            lines.extend([high].into_iter().chain(is_binary.then_some(low)));
        }
        lines.iter().map(|line| format!("{}\n", line.trim_end())).collect::<String>()
    };
    let length = (PAGE.saturating_sub(margin) / cell).max(1);
    (0..ticks)
        .step_by(length)
        .map(|first| page(first..ticks.min(first + length)))
        .collect::<Vec<_>>()
        .join("\n")
}
