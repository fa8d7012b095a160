//! What an editor asks of a file, answered in bytes of its text. `lsp` speaks the protocol.

mod builtins;
mod colours;
mod complete;
mod cursor;
mod describe;
mod outline;
mod remarks;
mod signature;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

pub(crate) use colours::Colour;
pub(crate) use complete::{Offer, Offered};
pub(crate) use outline::Entry;
pub(crate) use remarks::{Remark, Topic, remark_on};

use super::Options;
use super::program::{parse_all, read_file};
use crate::base::diagnostic::{Diagnostic, FileId, Sources, Span};
use crate::formats::Read;
use crate::front::check::used_path;
use crate::front::index::{Index, Kind, SymbolId};
use crate::front::syntax::tree::Declaration;
use crate::front::syntax::{self, Lexeme, Token};
use crate::ir::logic::ROOT;

/// Settings under which a check ends at once. If it reaches a limit, only the full check can say more.
pub(crate) fn in_haste(options: &Options) -> Options {
    let mut hasty = options.clone();
    let limits = &mut hasty.limits;
    *limits = limits.at_most(1 << 14, 1 << 19);
    limits.gates = limits.gates.min(1 << 18);
    limits.program_size = 1 << 20;
    limits.file_bytes = limits.file_bytes.min(1 << 22);
    hasty
}

/// A source file with all that it uses. Its syntax errors are mended as well as can be.
pub(crate) struct Document {
    pub(crate) sources: Sources,
    pub(crate) index: Index,
    /// The errors and warnings of the mended text.
    pub(crate) faults: Vec<Diagnostic>,
    pub(crate) has_syntax_errors: bool,
    /// The text of each declaration of the first file, in order.
    declarations: Vec<Span>,
    /// What follows each of its `use`s.
    uses: Vec<Span>,
    /// The name in each of its tests, and all of that test.
    tests: Vec<(Span, Span)>,
    /// For each file, once they have been asked for.
    lexemes: Vec<OnceLock<Vec<Lexeme>>>,
}

impl Document {
    /// `None` for a file in another format.
    pub(crate) fn new(
        path: &Path,
        bytes: Vec<u8>,
        options: &Options,
        read: &mut dyn FnMut(&Path) -> io::Result<Vec<u8>>,
    ) -> Option<Self> {
        let (options, mut sources, mut faults) =
            (in_haste(options), Sources::default(), Vec::new());
        let (Ok(Read::Unchanged), text) = read_file(path, ROOT, bytes, &options, &mut faults)
        else {
            return None;
        };
        let mut files = parse_all(path, text, &options, read, &mut sources, &mut faults);
        for (id, file) in (0..).map(FileId::new).zip(&mut files).filter(|(_, it)| it.tree.is_faulty)
        {
            file.tree = syntax::mended(id, sources.text(id));
        }
        let index = Index::new(&sources, &files, &options.defines, &options.limits, &mut faults);
        let (tree, mut uses, mut tests) = (&files[0].tree, Vec::new(), Vec::new());
        for (declaration, &extent) in tree.declarations.iter().zip(&tree.extents) {
            match *declaration {
                Declaration::Use(written) => uses.push(written),
                Declaration::Test(name, ..) => tests.push((name, extent)),
                _ => {}
            }
        }
        let (declarations, lexemes) = (tree.extents.clone(), vec![OnceLock::new(); sources.len()]);
        Some(Self {
            sources,
            index,
            faults,
            has_syntax_errors: tree.is_faulty,
            declarations,
            uses,
            tests,
            lexemes,
        })
    }

    pub(crate) fn text(&self) -> &str {
        self.sources.text(ROOT)
    }

    fn lexemes(&self, file: FileId) -> &[Lexeme] {
        self.lexemes[file.index()].get_or_init(|| syntax::tokens(self.sources.text(file)).collect())
    }

    /// A letter's is without its quotes.
    pub(crate) fn name(&self, id: SymbolId) -> std::borrow::Cow<'_, str> {
        syntax::unquoted(self.sources.slice(self.index[id].name))
    }

    /// The file that the `use` at a cursor asks for.
    pub(crate) fn used_at(&self, offset: usize) -> Option<PathBuf> {
        let written = self.uses.iter().find(|it| it.touches(offset))?;
        Some(used_path(Path::new(self.sources.name(ROOT)), self.sources.slice(*written)))
    }

    /// Whether a file that uses its file can name it.
    pub(crate) fn is_shared(&self, id: SymbolId) -> bool {
        let symbol = &self.index[id];
        symbol.is_global() || matches!(symbol.kind, Kind::Letter | Kind::Input | Kind::Output)
    }

    /// A place where this word stands for no symbol.
    pub(crate) fn stray(&self, word: &str) -> Option<Span> {
        let is_stray = |&&(start, token, end): &&Lexeme| {
            token == Token::Name
                && self.text()[start..end] == *word
                && self.index.mention_at(start).is_none()
        };
        self.lexemes(ROOT).iter().find(is_stray).map(|&(start, _, end)| Span::new(ROOT, start..end))
    }

    /// For each name of the first file, the number of the mention that declares it. A rename must not change this.
    pub(crate) fn structure(&self) -> Vec<usize> {
        let (all, own) = (&self.index.mentions, self.index.own_mentions());
        own.iter()
            .map(|&(_, id)| all.partition_point(|&(span, _)| span < self.index[id].name))
            .collect()
    }
}
