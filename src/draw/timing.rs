//! A run as a timing diagram.

use super::Signal;
use super::svg::{Anchor, COLOURS, Canvas, FAINT, INK, PAPER, width_of};

const ROW: i32 = 36;

pub(crate) fn timing_diagram(title: &str, signals: &[Signal<'_>]) -> String {
    let (mut canvas, ticks) = (Canvas::default(), signals.first().map_or(0, |it| it.values.len()));
    let margin =
        signals.iter().map(|it| width_of(&it.name)).max().unwrap_or(0).max(width_of("tick")) + 20;
    let cell = signals
        .iter()
        .flat_map(|it| it.values)
        .chain([&ticks.to_string()])
        .map(|it| width_of(it) + 16)
        .fold(32, i32::max)
        .min(2000);
    let (x, height) = (|tick: usize| margin + cell * tick as i32, ROW * (signals.len() as i32 + 1));
    canvas.path(
        &(0..=ticks).map(|tick| format!("M{} 8V{}", x(tick), height - 2)).collect::<String>(),
        FAINT,
        0.5,
    );
    canvas.text((margin - 10, 16), Anchor::End, INK, "tick");
    (0..ticks).for_each(|tick| {
        canvas.text((x(tick) + cell / 2, 16), Anchor::Middle, INK, &(tick + 1).to_string())
    });
    for (row, signal) in (1..).zip(signals) {
        let (y, colour, is_binary) =
            (ROW * row + 14, COLOURS[usize::from(!signal.is_input)], signal.is_binary());
        canvas.text((margin - 10, y), Anchor::End, colour, &signal.name);
        let (mut line, mut is_joined) = (String::new(), false);
        for (own, value) in signal.stretches(0..ticks) {
            let (left, right) = (x(own.start), x(own.end));
            if value == "_" {
                canvas.add(format_args!(
                    "<path d=\"M{left} {}H{right}v20H{left}Z\" fill=\"{FAINT}\" opacity=\"0.5\"/>",
                    y - 10
                ));
            } else if is_binary {
                line += &format!(
                    "{}{left} {}H{right}",
                    if is_joined { 'L' } else { 'M' },
                    if value == "1" { y - 10 } else { y + 10 }
                );
            } else {
                canvas.add(format_args!("<path d=\"M{left} {y}l4 -10H{0}l4 10l-4 10H{1}Z\" fill=\"{PAPER}\" stroke=\"{colour}\" stroke-width=\"1.5\"/>", right - 4, left + 4));
                canvas.text(((left + right) / 2, y), Anchor::Middle, INK, value);
            }
            is_joined = value != "_";
        }
        if !line.is_empty() {
            canvas.path(&line, colour, 2.0);
        }
    }
    canvas.finish(title, (x(ticks) + 10, height + 6))
}
