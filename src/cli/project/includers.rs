//! Finds the files that may include a file, by a quick look at their text. Only an analysis can tell for certain.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::cli::options::STANDARD_EXTENSIONS;

/// The most entries of folders, and the most bytes of source, that one scan looks at.
const MOST_ENTRIES: usize = 20_000;
const MOST_BYTES: u64 = 32 << 20;
const LARGEST_FILE: u64 = 2 << 20;
const INCLUDING: [&[u8]; 3] = [b"include", b"require", b"needs"];

/// The names, without folders, of the files that a text seems to load.
pub type Mentions = BTreeSet<Vec<u8>>;

#[derive(Default)]
pub struct Includers {
    /// Each source file with the time of its last change, which is None for an editor's text.
    files: BTreeMap<PathBuf, (Option<SystemTime>, Mentions)>,
}

fn has_source_extension(name: &[u8]) -> bool {
    let is_known = |extension: &[u8]| {
        ["fth"].iter().chain(&STANDARD_EXTENSIONS).any(|it| extension.eq_ignore_ascii_case(it.as_bytes()))
    };
    name.iter().rposition(|&byte| byte == b'.').is_some_and(|dot| dot > 0 && is_known(&name[dot + 1..]))
}

fn mentions(text: &[u8]) -> Mentions {
    let mut found = Mentions::new();
    for line in text.split(|byte| b"\r\n".contains(byte)) {
        let mut is_announced: bool = false;
        for word in
            line.split(|&byte| byte <= b' ').filter(|word| !word.is_empty()).take_while(|word| *word != b"\\")
        {
            let name: &[u8] = word
                .strip_suffix(b"\"")
                .unwrap_or(word)
                .rsplit(|byte| b"/\\\"".contains(byte))
                .next()
                .unwrap_or(word);
            found.extend((is_announced || has_source_extension(name)).then(|| name.into()));
            is_announced = INCLUDING.iter().any(|it| word.eq_ignore_ascii_case(it));
        }
    }
    found
}

/// Returns the source files under a folder, the nearest first. Hidden folders and links to folders are left out.
fn sources_under(top: &Path) -> Vec<(PathBuf, Metadata)> {
    let (mut folders, mut found, mut seen): (VecDeque<PathBuf>, Vec<_>, usize) =
        ([top.into()].into(), Vec::new(), 0);
    while let Some(folder) = folders.pop_front() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(MOST_ENTRIES - seen) {
            seen += 1;
            let name: Vec<u8> = entry.file_name().into_encoded_bytes();
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.extend(
                    (!name.starts_with(b".") && name != b"node_modules" && seen < MOST_ENTRIES)
                        .then(|| entry.path()),
                );
            } else if has_source_extension(&name) {
                let about =
                    fs::metadata(entry.path()).ok().filter(|it| it.is_file() && it.len() <= LARGEST_FILE);
                found.extend(about.map(|about| (entry.path(), about)));
            }
        }
    }
    found
}

impl Includers {
    /// Reads the files under `top` that have changed, except those that an editor holds.
    pub fn scan(&mut self, top: &Path) {
        let mut bytes: u64 = 0;
        let sources: BTreeMap<PathBuf, Metadata> = (sources_under(top).into_iter())
            .take_while(|(_, about)| {
                bytes += about.len();
                bytes < MOST_BYTES
            })
            .collect();
        self.files
            .retain(|path, (time, _)| time.is_none() || !path.starts_with(top) || sources.contains_key(path));
        for (path, about) in sources {
            let time: Option<SystemTime> = about.modified().ok().or(Some(SystemTime::UNIX_EPOCH));
            if self.files.get(&path).is_none_or(|(known, _)| known.is_some() && *known != time) {
                let found: Mentions = mentions(&fs::read(&path).unwrap_or_default());
                self.files.insert(path, (time, found));
            }
        }
    }

    /// Takes an editor's text for a file, or goes back to the disk. Returns true if the file may now load other files.
    #[cfg(feature = "lsp")]
    pub fn set_text(&mut self, path: &Path, text: Option<&str>) -> bool {
        let old: Option<Mentions> = self.files.remove(path).map(|(_, old)| old);
        self.files.extend(text.map(|text| (path.into(), (None, mentions(text.as_bytes())))));
        old.as_ref() != self.files.get(path).map(|(_, new)| new)
    }

    fn direct(&self, file: &Path) -> impl Iterator<Item = &Path> {
        let name: Vec<u8> = file.file_name().unwrap_or_default().as_encoded_bytes().into();
        let naming =
            self.files.iter().filter(move |(path, (_, mentions))| *path != file && mentions.contains(&name));
        naming.map(|(path, _)| path.as_path())
    }

    /// Returns the files that seem to lead to `file`. First come those that nothing includes, and of those the nearest.
    pub fn all(&self, file: &Path) -> Vec<PathBuf> {
        const MOST: usize = 512;
        let (mut found, mut done): (Vec<&Path>, usize) = (vec![file], 0);
        while let Some(&next) = found.get(done).filter(|_| found.len() < MOST) {
            done += 1;
            let new: Vec<&Path> = self.direct(next).filter(|it| !found.contains(it)).collect();
            found.extend(new);
        }
        let distance = |path: &Path| file.ancestors().position(|folder| path.starts_with(folder));
        found[1..].sort_by_cached_key(|path| (!self.is_program(path), distance(path)));
        found[1..].iter().map(PathBuf::from).collect()
    }

    /// Returns true if no file seems to include this one.
    pub fn is_program(&self, file: &Path) -> bool {
        self.direct(file).next().is_none()
    }

    #[cfg(feature = "lsp")]
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.files.keys().map(PathBuf::as_path)
    }
}
