//! The few shapes that the pictures are made of. Coordinates are whole numbers, so that every machine
//! writes the same text.

use std::fmt::Write;

pub(super) const INK: &str = "#1b1b1b";
pub(super) const FAINT: &str = "#b8b8b8";
pub(super) const PAPER: &str = "#eef4fa";
/// Colours that stay apart for most kinds of colour blindness.
pub(super) const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a5195"];

/// The width of a text in the fixed-width font of the pictures.
pub(super) fn width_of(text: &str) -> i32 {
    (unicode_width::UnicodeWidthStr::width(text) * 17).div_ceil(2) as i32
}

/// Text as XML and HTML take it.
pub(crate) fn escaped(text: &str) -> String {
    let plain =
        text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    plain.replace(
        |it: char| {
            it.is_control() && it != '\n' && it != '\t' || it == '\u{FFFE}' || it == '\u{FFFF}'
        },
        "\u{FFFD}",
    )
}

#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Default)]
pub(super) struct Canvas(String);

impl Canvas {
    pub(super) fn add(&mut self, element: std::fmt::Arguments<'_>) {
        _ = writeln!(self.0, "{element}");
    }

    /// `y` is the middle of the line.
    pub(super) fn text(&mut self, (x, y): (i32, i32), anchor: Anchor, colour: &str, text: &str) {
        let anchor = ["", " text-anchor=\"middle\"", " text-anchor=\"end\""][anchor as usize];
        self.add(format_args!(
            "<text x=\"{x}\" y=\"{}\" fill=\"{colour}\"{anchor}>{}</text>",
            y + 5,
            escaped(text)
        ));
    }

    /// Text that stays readable where a line runs behind it.
    pub(super) fn label(&mut self, place: (i32, i32), anchor: Anchor, colour: &str, text: &str) {
        self.0 += "<g stroke=\"white\" stroke-width=\"4\" paint-order=\"stroke\">";
        self.text(place, anchor, colour, text);
        self.0.insert_str(self.0.len() - 1, "</g>");
    }

    pub(super) fn shape(&mut self, path: &str, fill: &str) {
        self.add(format_args!(
            "<path d=\"{path}\" fill=\"{fill}\" stroke=\"{INK}\" stroke-width=\"1.5\"/>"
        ));
    }

    pub(super) fn ellipse(&mut self, (x, y): (i32, i32), (across, down): (i32, i32), fill: &str) {
        self.add(format_args!("<ellipse cx=\"{x}\" cy=\"{y}\" rx=\"{across}\" ry=\"{down}\" fill=\"{fill}\" stroke=\"{INK}\" stroke-width=\"1.5\"/>"));
    }

    pub(super) fn path(&mut self, path: &str, colour: &str, width: f32) {
        self.add(format_args!(
            "<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"/>"
        ));
    }

    pub(super) fn finish(self, title: &str, (width, height): (i32, i32)) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"14\" stroke-linejoin=\"round\">\n\
             <title>{}</title>\n<rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n{}</svg>\n",
            escaped(title),
            self.0
        )
    }
}
