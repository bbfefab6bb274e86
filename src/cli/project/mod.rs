//! Analyses a file as a part of its project: with the project's options, and through the program that includes it.

mod includers;
pub mod settings;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::Read;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use includers::Includers;
use qwc::{
    Analysis, Analyzer, Finding, Host, Interrupter, Machine, Severity, SourceFile, Span, Token, TokenKind,
};

use super::options::Options;

/// The most programs that are tried for a file which is a part of several.
const CANDIDATES: usize = 6;
const LONGEST_FIRST_LINE: u64 = 1024;

/// An editor's text of each file that it holds, by absolute path.
#[derive(Clone, Default)]
struct Drafts(BTreeMap<PathBuf, Arc<str>>);

impl Host for Drafts {
    fn source(&mut self, path: &Path) -> Option<Vec<u8>> {
        self.0.get(&absolute(path)).map(|text| text.as_bytes().into())
    }
}

pub struct Project {
    options: Options,
    /// The folders that are searched for the programs which include a file.
    folders: Vec<PathBuf>,
    /// If set, diagnostics name the files relative to this folder.
    working_folder: Option<PathBuf>,
    drafts: Drafts,
    includers: Includers,
    scanned: BTreeSet<PathBuf>,
    /// The program through which each file is analysed, once that has been found out.
    programs: BTreeMap<PathBuf, PathBuf>,
}

/// The analysis of a program, up to the end of one of its files.
pub struct Examined {
    pub analysis: Analysis,
    /// The index of that file. The files after it are those that it has loaded.
    pub file: usize,
    options: Options,
}

/// Returns an absolute path without `.` and `..`.
pub fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or(path.into()).components().fold(PathBuf::new(), |mut path, part| {
        match part {
            Component::ParentDir => _ = path.pop(),
            _ => path.push(part),
        }
        path
    })
}

pub fn index_of(analysis: &Analysis, file: &Path) -> Option<usize> {
    analysis.files.iter().position(|it| absolute(&it.path) == file)
}

impl Examined {
    /// Returns the findings in the file and in the files that it has loaded. Other people's libraries get no warnings.
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        let libraries: Vec<PathBuf> =
            self.options.search_path().iter().map(|folder| absolute(folder)).collect();
        let library_of = move |file: usize| {
            libraries.iter().position(|it| absolute(&self.analysis.files[file].path).starts_with(it))
        };
        self.analysis.findings.iter().filter(move |finding| {
            let is_own = || {
                self.options.warn
                    || library_of(finding.span.file).is_none_or(|it| Some(it) == library_of(self.file))
            };
            finding.span.file >= self.file
                && (finding.diagnostic.severity() == Severity::Error || (!self.options.no_warn && is_own()))
        })
    }

    /// Returns what the analysis has left undone, if the findings do not show it, and whether the program is at fault.
    pub fn shortfall(&self) -> Option<(String, bool)> {
        let Analysis { files, findings, is_complete, unread, .. } = &self.analysis;
        if !is_complete {
            return Some(("the analysis is incomplete, because loading does not end".into(), true));
        }
        let Span { file, range, .. } = unread.as_ref()?;
        let is_about_it = |it: &Finding| it.span.file == *file && range.contains(&it.span.range.start);
        let tokens = files[self.file..].iter().flat_map(|file| &file.tokens);
        let is_reported = |token: &Token| self.findings().any(|it| it.span.range == token.range);
        let token: &Token = tokens.rev().find(|token| token.kind == TokenKind::Undefined)?;
        if is_reported(token) || self.findings().any(is_about_it) {
            return None;
        }
        let (source, line): (&SourceFile, usize) = (&files[*file], files[*file].line_at(range.start) + 1);
        let place = format!("`{}` at {}:{line}", &source.text[range.clone()], source.path.display());
        Some((
            format!("undefined words are not reported, because {place} loads nothing"),
            findings.iter().any(is_about_it),
        ))
    }

    /// Ranks the programs that include a file. The one with the lowest rank explains the file best.
    fn rank(&self) -> (bool, usize) {
        let errors = self.analysis.findings.iter().filter(|it| it.diagnostic.severity() == Severity::Error);
        (self.analysis.unread.is_some(), errors.count())
    }
}

impl Project {
    pub fn new(options: Options, folders: Vec<PathBuf>, working_folder: Option<PathBuf>) -> Self {
        let (drafts, includers, scanned, programs) = Default::default();
        Self { options, folders, working_folder, drafts, includers, scanned, programs }
    }

    fn top_of<'a>(&'a self, file: &'a Path) -> &'a Path {
        let given = || self.folders.iter().map(PathBuf::as_path).find(|folder| file.starts_with(folder));
        settings::configured_folder(file).or_else(given).or(file.parent()).unwrap_or(file)
    }

    fn scan(&mut self, top: PathBuf) {
        if !self.scanned.contains(&top) {
            self.includers.scan(&top);
            self.scanned.insert(top);
        }
    }

    fn shown<'a>(&self, path: &'a Path) -> &'a Path {
        self.working_folder.as_ref().and_then(|folder| path.strip_prefix(folder).ok()).unwrap_or(path)
    }

    fn analyze(
        &self,
        program: &Path,
        last: Option<&Path>,
        interrupter: &Interrupter,
    ) -> anyhow::Result<(Analysis, Options)> {
        let mut start: Vec<u8> = self
            .drafts
            .0
            .get(program)
            .map_or(Vec::new(), |text| text.bytes().take(LONGEST_FIRST_LINE as usize).collect());
        if start.is_empty() && program.is_file() {
            // If the file cannot be read, the analysis says so.
            let _ =
                File::open(program).and_then(|file| file.take(LONGEST_FIRST_LINE).read_to_end(&mut start));
        }
        let options: Options = settings::for_program(&self.options, program, &start)?;
        let builder = Machine::builder().host(self.drafts.clone()).interrupter(interrupter.clone());
        // A program is usually run from its own folder or from the project's.
        let folders: [&Path; 2] =
            [program.parent().unwrap_or(program), self.top_of(program)].map(|it| self.shown(it));
        let analyzer: Analyzer = settings::analyzer(&options, builder, program, &folders);
        let analyzer: Analyzer = last.into_iter().fold(analyzer, Analyzer::stop_after);
        // The working folder itself has an empty relative path, which a message cannot show.
        let name: &Path =
            Some(self.shown(program)).filter(|it| *it != Path::new("")).unwrap_or(Path::new("."));
        Ok((analyzer.analyze(name)?, options))
    }

    fn examine_through(
        &self,
        program: &Path,
        file: &Path,
        interrupter: &Interrupter,
    ) -> anyhow::Result<Option<Examined>> {
        let (analysis, options) = self.analyze(program, (program != file).then_some(file), interrupter)?;
        Ok(index_of(&analysis, file).map(|file| Examined { analysis, file, options }))
    }

    /// Analyses a file, whose path is absolute. Of the programs that include it, the first with the lowest rank is used.
    pub fn examine(&mut self, file: &Path, interrupter: &Interrupter) -> anyhow::Result<Examined> {
        if let Some(program) = self.programs.get(file)
            && let Some(examined) = self.examine_through(program, file, interrupter)?
        {
            return Ok(examined);
        }
        self.scan(self.top_of(file).into());
        let mut best: Option<(PathBuf, Examined)> = None;
        for program in self.includers.all(file).into_iter().take(CANDIDATES) {
            let found: Option<Examined> = self.examine_through(&program, file, interrupter).ok().flatten();
            if let Some(found) =
                found.filter(|found| best.as_ref().is_none_or(|(_, best)| found.rank() < best.rank()))
            {
                best = Some((program, found));
            }
            if best.as_ref().is_some_and(|(_, best)| best.rank() == (false, 0)) {
                break;
            }
        }
        let (program, examined): (PathBuf, Examined) = match best {
            Some(best) => best,
            None => (
                file.into(),
                self.examine_through(file, file, interrupter)?
                    .ok_or_else(|| anyhow::anyhow!("the analysis was interrupted"))?,
            ),
        };
        self.programs.insert(file.into(), program);
        Ok(examined)
    }
}

#[cfg(feature = "lsp")]
impl Project {
    /// Takes an editor's text for a file, or goes back to the disk. Returns true if other files may now belong to other programs.
    pub fn set_text(&mut self, path: &Path, text: Option<Arc<str>>) -> bool {
        let has_changed: bool = self.includers.set_text(path, text.as_deref());
        self.drafts.0.remove(path);
        self.drafts.0.extend(text.map(|text| (path.into(), text)));
        if has_changed {
            self.forget_disk();
        }
        has_changed
    }

    /// Has the disk scanned again when it is next needed.
    pub fn forget_disk(&mut self) {
        self.scanned.clear();
        self.programs.clear();
    }

    /// Forgets which program a file belongs to, because the search for that program has been interrupted.
    pub fn forget_program(&mut self, file: &Path) {
        self.programs.remove(file);
    }

    /// Analyses to its end each program that has one of `files` as a part, or each program of the project if there
    /// are no files.
    pub fn programs_with(&mut self, files: &[PathBuf]) -> impl Iterator<Item = Analysis> + use<'_> {
        let tops: Vec<PathBuf> = match files {
            [] => self.folders.clone(),
            _ => files.iter().map(|file| self.top_of(file).into()).collect(),
        };
        tops.into_iter().for_each(|top| self.scan(top));
        let mut candidates: Vec<PathBuf> = match files {
            [] => self.includers.files().map(PathBuf::from).collect(),
            _ => files
                .iter()
                .flat_map(|file| self.includers.all(file).into_iter().chain([file.clone()]))
                .collect(),
        };
        candidates.sort_by_cached_key(|path| !self.includers.is_program(path));
        let mut covered: BTreeSet<PathBuf> = BTreeSet::new();
        candidates.into_iter().filter_map(move |program| {
            let (analysis, _) = (!covered.contains(&program))
                .then(|| self.analyze(&program, None, &Interrupter::default()))?
                .ok()?;
            covered.extend(analysis.files.iter().map(|it| absolute(&it.path)));
            Some(analysis)
        })
    }
}
