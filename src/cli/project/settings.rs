//! The options with which a file is analysed: from the command line, the file's `#!` line and the project's file of options.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Parser;
use qwc::{Access, Analyzer, Boot, Builder, Dialect};

use crate::cli::options::Options;
use crate::cli::targets::BadUsage;

const OPTIONS_FILE: &str = ".qwc-options";

/// Returns the nearest folder above `file` that has a file of options.
pub fn configured_folder(file: &Path) -> Option<&Path> {
    file.ancestors().skip(1).find(|folder| folder.join(OPTIONS_FILE).is_file())
}

pub fn parse(words: impl IntoIterator<Item = String>) -> Result<Options, String> {
    let first_line =
        |error: clap::Error| error.to_string().lines().take(1).collect::<String>().replace("error: ", "");
    Options::try_parse_from(["qwc".to_owned()].into_iter().chain(words)).map_err(first_line)
}

/// Makes the files and folders of `options` relative to `folder`.
fn anchored(mut options: Options, folder: &Path) -> Options {
    options.library_folders.iter_mut().for_each(|it| *it = folder.join(&it));
    options
        .require
        .iter_mut()
        .filter(|it| folder.join(it).is_file())
        .for_each(|it| *it = folder.join(&it).into());
    options
}

fn of_project(file: &Path) -> Result<Options, BadUsage> {
    let Some(folder) = configured_folder(file) else { return Ok(Options::default()) };
    let path: PathBuf = folder.join(OPTIONS_FILE);
    let read = || {
        let text: String = fs::read_to_string(&path).map_err(|cause| cause.to_string())?;
        let words = shlex::split(&text.trim_start_matches('\u{FEFF}').replace('\r', "\n"))
            .ok_or("a quote is never closed")?;
        match parse(words)? {
            Options { boot: Some(_), .. } => Err("a boot file can be named only on the command line".into()),
            Options { rest, .. } if !rest.is_empty() => {
                Err(format!("`{}` is not an option", rest[0].display()))
            }
            options => Ok::<Options, String>(anchored(options, folder)),
        }
    };
    read().map_err(|problem| BadUsage(format!("{}: {problem}", path.display())))
}

fn of_first_line(text: &[u8], file: &Path) -> Option<Options> {
    let line: &[u8] = text.strip_prefix(b"#!")?.split(|byte| b"\r\n".contains(byte)).next()?;
    let mut words = shlex::split(str::from_utf8(line).ok()?)?.into_iter();
    let program: String = words.find_map(|word| {
        let name: &str = Path::new(&word).file_stem()?.to_str()?;
        (name.starts_with("gforth") || name.parse::<Dialect>().is_ok()).then(|| name.into())
    })?;
    let Ok(named) = program.parse::<Dialect>() else {
        return parse(["-dstd", "-rgforth"].map(String::from)).ok();
    };
    let mut options: Options = anchored(parse(words).ok()?, file.parent()?);
    options.dialect = options.dialect.or((named != Dialect::Qwc).then_some(named));
    Some(options)
}

/// Adds the options that matter to an analysis from `weaker`, where `options` is silent.
pub fn merged(mut options: Options, weaker: Options) -> Options {
    (options.dialect, options.cell, options.mem) =
        (options.dialect.or(weaker.dialect), options.cell.or(weaker.cell), options.mem.or(weaker.mem));
    (options.warn, options.no_warn) = (options.warn || weaker.warn, options.no_warn || weaker.no_warn);
    options.library_folders.extend(weaker.library_folders);
    options.require.splice(0..0, weaker.require);
    options
}

/// Returns the options for the program that starts in `file`, whose path is absolute and whose text starts with `start`.
pub fn for_program(given: &Options, file: &Path, start: &[u8]) -> Result<Options, BadUsage> {
    Ok(of_first_line(start, file).into_iter().chain([of_project(file)?]).fold(given.clone(), merged))
}

pub fn analyzer(options: &Options, mut builder: Builder, file: &Path, own_folders: &[&Path]) -> Analyzer {
    let boot: Boot =
        options.boot.clone().map_or(if options.no_boot { Boot::Bare } else { Boot::BuiltIn }, Boot::File);
    builder = builder.dialect(options.dialect_of(Some(file))).boot(boot).allow(Access::Files);
    builder = options.cell.into_iter().fold(builder, Builder::cell_bits);
    builder = options.mem.into_iter().fold(builder, Builder::memory);
    let folders = options.search_path().into_iter().chain(own_folders.iter().map(PathBuf::from));
    let analyzer = Analyzer::new(folders.fold(builder, Builder::library_folder));
    let analyzer: Analyzer =
        options.require.iter().map(|name| name.as_encoded_bytes()).fold(analyzer, Analyzer::require);
    if options.warn { analyzer.report_redefinitions() } else { analyzer }
}
