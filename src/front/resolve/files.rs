//! Parses a file and all that it uses.

use std::io;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Code, Diagnostic, FileId, Sources, Span, decode};
use crate::base::limit::{Limit, Limits};
use crate::base::support::deeper;
use crate::front::syntax::{self, tree::Declaration, tree::Tree};
use crate::ir::logic::Design;

/// Each bundled library's name, and its text.
pub(crate) const LIBRARIES: [(&str, &str); 2] = [
    ("std", include_str!("../../../library/std.aut")),
    ("physical", include_str!("../../../library/physical.aut")),
];

/// What stands for a bundled library where a file has its path.
fn library_path(name: &str) -> String {
    format!("<{name}>")
}

/// The text of the bundled library that this path stands for.
pub(crate) fn bundled(path: &str) -> Option<&'static str> {
    let name = path.strip_prefix('<')?.strip_suffix('>')?;
    LIBRARIES.into_iter().find_map(|(own, text)| (own == name).then_some(text))
}

pub(crate) fn is_bundled(path: &str) -> bool {
    bundled(path).is_some()
}

pub(crate) fn is_in_std(design: &str) -> bool {
    let headers = LIBRARIES[0].1.lines().filter(|line| line.starts_with(char::is_alphabetic));
    headers.filter_map(|line| line.split([' ', '(', '[']).nth(1)).any(|name| name == design)
}

/// Gives the bytes of a file. It is the only way in which the library reaches the outside.
pub(crate) type Reader<'a> = &'a mut dyn FnMut(&Path) -> io::Result<Vec<u8>>;

/// Reads a used file, given the id that its text will have.
pub(crate) type Translator<'a> =
    &'a mut dyn FnMut(&Path, FileId, Vec<u8>, &mut Vec<Diagnostic>) -> Opened;

pub(crate) struct Opened {
    pub(crate) text: String,
    /// `None` if the text is source.
    pub(crate) translation: Result<Option<Translation>, Diagnostic>,
}

/// What stands for a file in another format.
pub(crate) struct Translation {
    pub(crate) source: String,
    /// For the designs that `source` only declares, in their order.
    pub(crate) bodies: Vec<Design>,
}

#[derive(Debug, Default)]
pub(crate) struct File {
    pub(crate) tree: Tree,
    /// As in [`Translation`].
    pub(crate) bodies: Vec<Design>,
    /// The files that it uses, directly or not.
    pub(super) uses: Vec<FileId>,
    lacks_a_file: bool,
}

impl File {
    pub(super) fn has_gaps(&self) -> bool {
        self.lacks_a_file
            || self.tree.declarations.iter().any(|it| matches!(it, Declaration::Broken))
    }
}

pub(crate) fn admit_file(path: &Path, bytes: usize, limits: &Limits) -> Result<(), Diagnostic> {
    limits
        .admit(Limit::FileBytes, bytes)
        .map_err(|it| Diagnostic::over_limit(&format!("`{}`", path.display()), it, limits))
}

pub(crate) fn read_bytes(
    path: &Path,
    read: Reader<'_>,
    limits: &Limits,
) -> Result<Vec<u8>, Diagnostic> {
    let bytes = read(path).map_err(|cause| unreadable(path, &cause))?;
    admit_file(path, bytes.len(), limits).map(|()| bytes)
}

fn unreadable(path: &Path, cause: &dyn std::fmt::Display) -> Diagnostic {
    Diagnostic::new(Code::Unreadable, format!("cannot read `{}`: {cause}", path.display()))
}

/// The files, in the order of their ids, given the text of the first. All of them are source.
pub(crate) fn read_all(
    root: &Path,
    text: String,
    read: Reader<'_>,
    limits: &Limits,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<File> {
    let as_source: Translator<'_> =
        &mut |_, _, bytes, _| Opened { text: decode(bytes), translation: Ok(None) };
    read_translating(root, text, read, as_source, limits, sources, diagnostics)
}

/// As [`read_all`], where a used file may be in another format.
pub(crate) fn read_translating(
    root: &Path,
    text: String,
    read: Reader<'_>,
    translate: Translator<'_>,
    limits: &Limits,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<File> {
    let mut loader = Loader {
        read,
        translate,
        limits: *limits,
        sources,
        diagnostics,
        files: Vec::new(),
        known: FxHashMap::default(),
    };
    loader.parse(root, text);
    loader.files
}

struct Loader<'a, 'r, 't> {
    read: Reader<'r>,
    translate: Translator<'t>,
    limits: Limits,
    sources: &'a mut Sources,
    diagnostics: &'a mut Vec<Diagnostic>,
    files: Vec<File>,
    /// `None` while a file's own `use`s are being read.
    known: FxHashMap<PathBuf, Option<FileId>>,
}

impl Loader<'_, '_, '_> {
    fn load(&mut self, path: &Path) -> Result<FileId, Diagnostic> {
        match self.known.get(&identity(path)) {
            Some(&Some(file)) => return Ok(file),
            Some(None) => {
                let message = format!("`{}` uses itself", path.display());
                return Err(Diagnostic::new(Code::Circular, message)
                    .hint("move what the files share into a file of its own"));
            }
            None if self.files.len() >= self.limits.get(Limit::Files) => {
                return Err(Diagnostic::over_limit("the program", Limit::Files, &self.limits));
            }
            None => {}
        }
        let (bytes, id) =
            (read_bytes(path, self.read, &self.limits)?, FileId::new(self.files.len()));
        let Opened { text, translation } = (self.translate)(path, id, bytes, self.diagnostics);
        let Some(translation) = translation.transpose() else { return Ok(self.parse(path, text)) };
        // The reader's messages point into the file's own text.
        self.sources.add(path.display().to_string(), text);
        self.files.push(File::default());
        let Translation { source, bodies } = translation?;
        let id = self.parse(&Sources::translation(path, "source"), source);
        self.files[id.index()].bodies = bodies;
        self.known.insert(identity(path), Some(id));
        Ok(id)
    }

    fn load_bundled(&mut self, name: &str) -> Result<FileId, Diagnostic> {
        let Some((_, text)) = LIBRARIES.into_iter().find(|&(own, _)| own == name) else {
            let error =
                Diagnostic::new(Code::UnknownName, format!("no library `{name}` is bundled"));
            return Err(error.hint(format!(
                "there are `std` and `physical`; for a file, write `use \"{name}.aut\";`"
            )));
        };
        let path = PathBuf::from(library_path(name));
        Ok(self
            .known
            .get(&path)
            .copied()
            .flatten()
            .unwrap_or_else(|| self.parse(&path, text.to_owned())))
    }

    fn parse(&mut self, path: &Path, text: String) -> FileId {
        let id = self.sources.add(path.display().to_string(), text);
        let tree = syntax::parse(id, self.sources.text(id), self.diagnostics);
        self.files.push(File::default());
        self.known.insert(identity(path), None);
        let mut file = File::default();
        for declaration in &tree.declarations {
            if let Declaration::Use(quoted) = *declaration {
                self.follow(path, quoted, &mut file);
            }
        }
        file.uses.sort_unstable();
        file.uses.dedup();
        self.files[id.index()] = File { tree, ..file };
        self.known.insert(identity(path), Some(id));
        id
    }

    fn follow(&mut self, from: &Path, quoted: Span, file: &mut File) {
        let written = self.sources.slice(quoted).to_owned();
        let (path, first) = (used_path(from, &written), FileId::new(self.files.len()));
        match deeper(|| {
            if written.starts_with('"') { self.load(&path) } else { self.load_bundled(&written) }
        }) {
            Ok(used) => file.uses.extend(self.files[used.index()].uses.iter().chain([&used])),
            Err(error) => {
                file.lacks_a_file = true;
                self.diagnostics.push(error.label(quoted, "asked for here"));
            }
        }
        self.sources.set_entry(first, quoted);
    }
}

/// What a file asks for, given the text after its `use`.
pub(crate) fn used_path(from: &Path, written: &str) -> PathBuf {
    match written.starts_with('"') {
        true => from.parent().unwrap_or(Path::new("")).join(written.trim_matches('"')),
        false => library_path(written).into(),
    }
}

/// One spelling for each path, so that a file reached in two ways is read once.
pub(crate) fn identity(path: &Path) -> PathBuf {
    let mut parts = Vec::new();
    for part in path.components() {
        match (part, parts.last()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.into_iter().collect()
}
