//! Checks the files that the options ask qwc to write, and refuses to overwrite one by an obvious mistake.

use std::path::{Path, PathBuf};
use std::{env, fmt};

use qwc::Dialect;

use super::file_kind::FileKind;
use super::options::{Options, STANDARD_EXTENSIONS};
use super::replace;

/// An error in the command line: what the user asked for cannot be done, so nothing was run.
#[derive(Debug)]
pub struct BadUsage(pub String);

impl fmt::Display for BadUsage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for BadUsage {}

/// Returns a path to the running executable. On Linux it works even if the file has since been replaced.
pub fn own_file() -> std::io::Result<PathBuf> {
    Some(PathBuf::from("/proc/self/exe"))
        .filter(|path| cfg!(target_os = "linux") && path.exists())
        .map_or_else(env::current_exe, Ok)
}

/// Returns the file that `--build` writes. Windows needs an extension, so `.exe` is the default there.
pub fn executable(options: &Options) -> Option<PathBuf> {
    let complete = |path: &PathBuf| match path.extension() {
        None if cfg!(windows) => path.with_extension(env::consts::EXE_EXTENSION),
        _ => path.clone(),
    };
    options.build.as_ref().map(complete)
}

/// Returns a canonical path for a file, which need not exist yet.
fn identity(path: &Path) -> Option<PathBuf> {
    let path: PathBuf = replace::target(path).ok()?;
    Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
}

fn is_same(one: &Path, other: &Path) -> bool {
    identity(one).is_some_and(|one| identity(other) == Some(one))
}

/// Fails if `target` is the running qwc, the script, an existing file with the extension of source or blocks,
/// or the name of a boot file.
fn refuse_known_files(options: &Options, target: &Path) -> Result<(), String> {
    let is_source = |path: &Path| {
        let extension: String = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        ["fth", "fb"].iter().chain(&STANDARD_EXTENSIONS).any(|known| *known == extension)
    };
    let is_reserved: bool =
        Dialect::ALL.iter().map(|it| it.boot_file()).chain(["blocks.fb"]).any(|name| target.ends_with(name));
    let what: &str = match target.canonicalize() {
        Ok(real) if own_file().is_ok_and(|own| is_same(&own, &real)) => "the qwc that is running",
        Ok(real)
            if is_source(target)
                || is_source(&real)
                || options.script_file().is_some_and(|it| is_same(it, &real)) =>
        {
            "Forth source"
        }
        Err(_) if is_reserved => "the name of a boot file or a block file",
        _ => return Ok(()),
    };
    Err(format!("{} is {what}, and will not be replaced", target.display()))
}

/// Fails unless `target` may be overwritten: it must be missing, empty, an image or an executable.
pub fn require_replaceable(options: &Options, target: &Path) -> Result<(), String> {
    refuse_known_files(options, target)?;
    match target.is_file().then(|| FileKind::of(target)) {
        None | Some(Ok(FileKind::Empty | FileKind::Image | FileKind::Executable)) => Ok(()),
        Some(Ok(_)) => Err(format!(
            "{} is neither an image nor an executable, and will not be replaced; remove it first if you mean to",
            target.display()
        )),
        Some(Err(cause)) => {
            Err(format!("{} cannot be read, and will not be replaced: {cause}", target.display()))
        }
    }
}

/// Checks all the targets before anything has run.
pub fn check(options: &Options) -> Result<(), BadUsage> {
    let mut targets: Vec<PathBuf> = options.save_image.iter().cloned().chain(executable(options)).collect();
    targets.iter().try_for_each(|target| require_replaceable(options, target)).map_err(BadUsage)?;
    if let Some(stacks) = &options.profile_stacks {
        refuse_known_files(options, stacks).map_err(BadUsage)?;
        targets.push(stacks.clone());
    }
    match (1..targets.len()).find(|&later| targets[..later].iter().any(|it| is_same(it, &targets[later]))) {
        Some(twice) => Err(BadUsage(format!("two options would both write {}", targets[twice].display()))),
        None => Ok(()),
    }
}
