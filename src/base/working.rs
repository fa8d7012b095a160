//! The steps of a method as a teacher would show them: headings, remarks and tables, in any markup.

use std::fmt::{self, Write};

use unicode_width::UnicodeWidthStr;

/// The Greek letters and the signs of formulas, each before its spelling in LaTeX's mathematics. pdfLaTeX knows
/// none of them as text.
const MATHEMATICS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ɛ\varepsilon 𝜀\varepsilon ζ\zeta
    η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu ν\nu ξ\xi οo π\pi ρ\rho ς\varsigma σ\sigma τ\tau υ\upsilon φ\varphi
    ϕ\phi χ\chi ψ\psi ω\omega ΑA ΒB Γ\Gamma Δ\Delta ΕE ΖZ ΗH Θ\Theta ΙI ΚK Λ\Lambda ΜM ΝN Ξ\Xi ΟO Π\Pi ΡP Σ\Sigma ΤT
    Υ\Upsilon Φ\Phi ΧX Ψ\Psi Ω\Omega ¬\neg ∧\wedge ∨\vee ⊕\oplus →\rightarrow ↔\leftrightarrow ∀\forall ∃\exists
    ≤\leq ≥\geq ≠\neq ∅\emptyset ∪\cup ∣\mid ∗\ast ⋆\star ⁺^+ ·\cdot ⋅\cdot ∘\circ ◦\circ •\bullet ∑\Sigma";

fn in_mathematics(sign: char) -> Option<&'static str> {
    MATHEMATICS.split_ascii_whitespace().find_map(|entry| entry.strip_prefix(sign))
}

/// The ways to write a [`Working`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Markup {
    /// For a terminal, with the columns aligned.
    #[default]
    Text,
    /// With the tables of GitHub Flavored Markdown.
    Markdown,
    /// A part of a document. It needs no package, unless a name is neither Latin nor Greek.
    Latex,
    /// A part of a page.
    Html,
}

impl Markup {
    /// Every markup.
    pub const ALL: &[Self] = &[Self::Text, Self::Markdown, Self::Latex, Self::Html];

    /// The name by which the command line knows it.
    pub fn name(self) -> &'static str {
        ["text", "markdown", "latex", "html"][self as usize]
    }

    /// Text in which no character means anything to the markup.
    fn escaped(self, text: &str) -> String {
        let mut escaped = String::new();
        for sign in text.chars() {
            match (self, sign) {
                (
                    Self::Markdown,
                    '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '|' | '&' | '#' | '~' | '$',
                )
                | (Self::Latex, '&' | '%' | '$' | '#' | '_' | '{' | '}') => {
                    escaped.extend(['\\', sign])
                }
                (Self::Latex, '\\') => escaped += r"\textbackslash{}",
                (Self::Latex, '^') => escaped += r"\textasciicircum{}",
                (Self::Latex, '~') => escaped += r"\textasciitilde{}",
                (Self::Latex, '|') => escaped += r"\textbar{}",
                (Self::Latex, '<') => escaped += r"\textless{}",
                (Self::Latex, '>') => escaped += r"\textgreater{}",
                (Self::Latex, '"') => escaped += r"\texttt{\char34}",
                (Self::Latex, '\u{80}'..) if let Some(spelling) = in_mathematics(sign) => {
                    escaped.extend(["$", spelling, "$"])
                }
                // These would make a dash, a Spanish sign, or an argument of the line break before them.
                (Self::Latex, '-' | '`' | '[' | '*') => escaped.extend(['{', sign, '}']),
                (Self::Html, '&') => escaped += "&amp;",
                (Self::Html, '<') => escaped += "&lt;",
                (Self::Html, '>') => escaped += "&gt;",
                (_, '\n') => escaped.push(' '),
                _ => escaped.push(sign),
            }
        }
        escaped
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Block {
    Heading(String),
    Line(String),
    /// The first row is the header, and all are as long.
    Table(Vec<Vec<String>>),
    /// Lines whose layout matters.
    Verbatim(String),
}

/// The steps of a method. It prints as [`Markup::Text`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Working(Vec<Block>);

impl Working {
    pub(crate) fn heading(&mut self, text: impl Into<String>) -> &mut Self {
        self.0.push(Block::Heading(text.into()));
        self
    }

    /// A remark or an equation.
    pub(crate) fn line(&mut self, text: impl Into<String>) -> &mut Self {
        self.0.push(Block::Line(text.into()));
        self
    }

    /// Short rows are filled up with empty cells.
    pub(crate) fn table(
        &mut self,
        header: Vec<String>,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> &mut Self {
        let mut rows = Vec::from_iter([header].into_iter().chain(rows));
        let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
        rows.iter_mut().for_each(|row| row.resize(columns, String::new()));
        self.0.push(Block::Table(rows));
        self
    }

    /// Puts another's steps after its own.
    pub fn append(&mut self, other: Self) -> &mut Self {
        self.0.extend(other.0);
        self
    }

    /// Whether it has nothing to show.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Its text in a markup.
    pub fn render(&self, markup: Markup) -> String {
        let (mut text, mut indent) = (String::new(), "");
        for (place, block) in self.0.iter().enumerate() {
            let is_close = match place.checked_sub(1).map(|it| &self.0[it]) {
                None => true,
                Some(_) if markup != Markup::Text => markup == Markup::Html,
                Some(Block::Heading(_)) => matches!(block, Block::Line(_) | Block::Table(_)),
                Some(last) => matches!((last, block), (Block::Line(_), Block::Line(_))),
            };
            text.extend((!is_close).then_some('\n'));
            _ = block.write(&mut text, markup, indent);
            indent = if matches!(block, Block::Heading(_)) { "  " } else { indent };
        }
        text
    }
}

/// Text that is laid out already.
impl From<String> for Working {
    fn from(text: String) -> Self {
        let text = text.trim_matches('\n');
        Self(Vec::from_iter((!text.is_empty()).then(|| Block::Verbatim(text.to_owned()))))
    }
}

impl fmt::Display for Working {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.render(Markup::Text))
    }
}

impl Block {
    fn write(&self, out: &mut String, markup: Markup, indent: &str) -> fmt::Result {
        let safe = |text: &str| markup.escaped(text);
        match (self, markup) {
            (Self::Table(rows), _) => write_table(out, rows, markup, indent),
            (Self::Heading(text) | Self::Verbatim(text), Markup::Text) => writeln!(out, "{text}"),
            (Self::Heading(text), Markup::Markdown) => writeln!(out, "### {}", safe(text)),
            (Self::Heading(text), Markup::Latex) => {
                writeln!(out, "\\subsection*{{{}}}", safe(text))
            }
            (Self::Heading(text), Markup::Html) => writeln!(out, "<h3>{}</h3>", safe(text)),
            (Self::Line(text), Markup::Text) => writeln!(out, "{indent}{text}"),
            (Self::Line(text), Markup::Html) => writeln!(out, "<p>{}</p>", safe(text)),
            (Self::Line(text), _) => writeln!(out, "{}", safe(text.trim_start())),
            (Self::Verbatim(text), Markup::Markdown) => text
                .lines()
                .try_for_each(|line| writeln!(out, "{}", format!("    {line}").trim_end())),
            (Self::Verbatim(text), Markup::Latex) => {
                let lines =
                    text.lines().map(|line| format!("\\mbox{{{}}}", safe(line).replace(' ', "~")));
                writeln!(
                    out,
                    "{{\\ttfamily\\noindent\n{}\\par}}",
                    Vec::from_iter(lines).join("\\\\\n")
                )
            }
            (Self::Verbatim(text), Markup::Html) => {
                writeln!(out, "<pre>{}</pre>", Vec::from_iter(text.lines().map(safe)).join("\n"))
            }
        }
    }
}

fn write_table(
    out: &mut String,
    rows: &[Vec<String>],
    markup: Markup,
    indent: &str,
) -> fmt::Result {
    let rows = Vec::from_iter(
        rows.iter().map(|row| Vec::from_iter(row.iter().map(|it| markup.escaped(it)))),
    );
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let widths = Vec::from_iter((0..rows[0].len()).map(width));
    let aligned = |row: &[String], between: &str| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| cell.clone() + &" ".repeat(width - cell.width()));
        Vec::from_iter(cells).join(between)
    };
    match markup {
        Markup::Latex => {
            writeln!(out, "\\begin{{tabular}}{{|{}}}\n\\hline", "c|".repeat(widths.len()))?
        }
        Markup::Html => writeln!(out, "<figure><table>")?,
        _ => {}
    }
    for (place, row) in rows.iter().enumerate() {
        match markup {
            Markup::Text => {
                writeln!(out, "{}", format!("{indent}{}", aligned(row, "  ")).trim_end())?
            }
            Markup::Markdown => writeln!(out, "| {} |", aligned(row, " | "))?,
            Markup::Latex => writeln!(out, "{} \\\\", aligned(row, " & "))?,
            Markup::Html => {
                let tag = if place == 0 { "th" } else { "td" };
                let cells = row.iter().map(|cell| format!("<{tag}>{cell}</{tag}>"));
                writeln!(out, "<tr>{}</tr>", String::from_iter(cells))?
            }
        }
        match markup {
            Markup::Markdown if place == 0 => {
                let rules = widths.iter().map(|width| "-".repeat(width + 2) + "|");
                writeln!(out, "|{}", String::from_iter(rules))?
            }
            Markup::Latex if place == 0 || place + 1 == rows.len() => writeln!(out, "\\hline")?,
            _ => {}
        }
    }
    match markup {
        Markup::Latex => writeln!(out, "\\end{{tabular}}"),
        Markup::Html => writeln!(out, "</table></figure>"),
        _ => Ok(()),
    }
}
