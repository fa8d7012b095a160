//! The folders of `src` import one way, in the order that `docs/architecture.md` lists them.

use std::fs;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The first column of the table of folders, from the bottom up.
fn layers() -> Vec<String> {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let folders = page.lines().filter_map(|line| line.strip_prefix("| `")?.split_once("/` |"));
    folders.map(|(folder, _)| folder.to_owned()).collect()
}

fn files_under(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files_under(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

/// The lines outside comments and unit tests.
fn code(text: &str) -> impl Iterator<Item = &str> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap_or(text);
    code.lines().filter(|line| !line.trim_start().starts_with("//"))
}

/// What follows each `crate::`. A group is given as `{`.
fn imports(text: &str) -> Vec<&str> {
    let paths = code(text).flat_map(|line| line.split("crate::").skip(1));
    let end = |path: &str| path.find(|own: char| !own.is_alphanumeric() && own != '_');
    paths.map(|path| &path[..end(path).unwrap_or(path.len()).max(1)]).collect()
}

#[test]
fn the_page_lists_every_folder() {
    let entries = fs::read_dir(root().join("src")).unwrap().map(|entry| entry.unwrap().file_name());
    let mut found: Vec<String> = entries.map(|name| name.into_string().unwrap()).collect();
    let mut listed = [layers(), vec!["lib.rs".to_owned(), "main.rs".to_owned()]].concat();
    found.sort();
    listed.sort();
    assert_eq!(found, listed);
}

#[test]
fn a_folder_imports_only_those_before_it() {
    let (layers, mut faults, mut count) = (layers(), Vec::new(), 0);
    for (place, layer) in layers.iter().enumerate() {
        let files = files_under(root().join("src").join(layer));
        for file in files.iter().filter(|file| !file.ends_with("tests.rs")) {
            let text = fs::read_to_string(file).unwrap();
            for name in imports(&text) {
                count += 1;
                if !layers[..=place].iter().any(|allowed| allowed == name) {
                    faults.push(format!("{} imports `crate::{name}`", file.display()));
                }
            }
            let does_io = ["std::fs", "std::process", "println!", "io::stdin", "io::stdout"];
            if !matches!(layer.as_str(), "cli" | "lsp")
                && code(&text).any(|line| does_io.iter().any(|call| line.contains(call)))
            {
                faults.push(format!("{} does input or output", file.display()));
            }
        }
    }
    assert!(count > 500 && faults.is_empty(), "{}", faults.join("\n"));
}
