//! Writing images and executables, and finding the image in an executable.
//!
//! An executable is a copy of qwc with an image after it. A marker in the copy says where, so that a plain qwc
//! need not read its own file to know that it has none.

use std::fs::{self, File, Metadata};
use std::hint::black_box;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::{env, fmt};

use anyhow::{Context, bail};
use qwc::{Builder, Machine, Word};
use tempfile::NamedTempFile;

use super::options::{Options, STANDARD_EXTENSIONS};

/// Sixteen bytes that are nowhere else in the file; then the image's offset, or 0, and the token to run.
static MARKER: [u64; 4] = [0x9D5B_C1E3_7A40_86F2, 0x4E17_B8A9_D30C_65F1, 0, 0];

/// What the user has asked for cannot be done, so nothing was run.
#[derive(Debug)]
pub struct BadUsage(String);

impl fmt::Display for BadUsage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for BadUsage {}

/// The compiler must not assume that it still holds what it was given.
fn marker() -> [u64; 4] {
    *black_box(&MARKER)
}

/// The word to run, if this is an executable that `--build` has made.
pub fn built_in_word() -> Option<Word> {
    let [.., offset, token] = marker();
    (offset != 0).then(|| Word::from_token(token as i64))
}

/// On Linux this works even if the file has been replaced since.
fn own_file() -> io::Result<PathBuf> {
    Some(PathBuf::from("/proc/self/exe"))
        .filter(|path| cfg!(target_os = "linux") && path.exists())
        .map_or_else(env::current_exe, Ok)
}

fn restore(builder: Builder, path: &Path, offset: u64, name: &Path) -> anyhow::Result<Machine> {
    let refusal = |why: &dyn fmt::Display| BadUsage(format!("{}: {why}", name.display()));
    let mut file = File::open(path).map_err(|cause| refusal(&cause))?;
    if offset > 0 {
        file.seek(SeekFrom::Start(offset)).map_err(|cause| refusal(&cause))?;
    }
    Ok(builder.restore_from(file).map_err(|error| refusal(&error.message()))?)
}

/// The machine that the options ask for: this executable's own, an image's, or a new one.
pub fn start(builder: Builder, options: &Options) -> anyhow::Result<Machine> {
    match (marker(), &options.image) {
        ([.., offset, _], _) if offset != 0 => {
            restore(builder, &own_file()?, offset, Path::new(&env::args_os().next().unwrap_or_default()))
        }
        (_, Some(image)) => restore(builder, image, 0, image),
        _ => Ok(builder.build()?),
    }
}

/// Refuses, before anything has run, a place to save at that is likely a slip.
pub fn check_targets(options: &Options) -> Result<(), BadUsage> {
    let script: Option<PathBuf> = options.script_file().and_then(|script| script.canonicalize().ok());
    for target in options.save_image.iter().chain(&options.build) {
        let is_source = |extension: &str| extension == "fth" || STANDARD_EXTENSIONS.contains(&extension);
        let has_source_name: bool =
            target.extension().is_some_and(|it| is_source(&it.to_string_lossy().to_ascii_lowercase()));
        if let Ok(path) = target.canonicalize()
            && (has_source_name || Some(path) == script)
        {
            return Err(BadUsage(format!("{} is Forth source, and will not be replaced", target.display())));
        }
    }
    Ok(())
}

/// Saves what the options ask for.
pub fn save(machine: &mut Machine, options: &Options) -> anyhow::Result<()> {
    let failure = |path: &Path| format!("cannot write {}", path.display());
    if let Some(path) = &options.build {
        let name = &options.main;
        let main: Word = machine
            .find(name.as_encoded_bytes())
            .with_context(|| format!("there is no word `{}` for --main", name.display()))?;
        let program: Vec<u8> = marked_copy(main).context("cannot copy qwc")?;
        // Windows runs nothing that lacks the extension.
        let path: PathBuf = if path.extension().is_none() {
            path.with_extension(env::consts::EXE_EXTENSION)
        } else {
            path.clone()
        };
        replace(&path, &[&program, &machine.save()?], true).with_context(|| failure(&path))?;
    }
    if let Some(path) = &options.save_image {
        replace(path, &[&machine.save()?], false).with_context(|| failure(path))?;
    }
    Ok(())
}

fn marked_copy(main: Word) -> anyhow::Result<Vec<u8>> {
    let mut program: Vec<u8> = fs::read(own_file()?)?;
    let (old, length): ([u64; 4], usize) = (marker(), program.len());
    let places: Vec<usize> = memchr::memmem::find_iter(&program, bytemuck::bytes_of(&old)).collect();
    let [place] = places[..] else { bail!("its file has been packed or changed") };
    let new: [u64; 4] = [old[0], old[1], length as u64, main.token() as u64];
    program[place..][..size_of_val(&new)].copy_from_slice(bytemuck::bytes_of(&new));
    Ok(program)
}

/// Writes a new file, and gives it the name only when the disk has all of it.
fn replace(path: &Path, parts: &[&[u8]], is_executable: bool) -> anyhow::Result<()> {
    let path: PathBuf = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let old: Option<Metadata> = path.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        bail!("it is not a regular file");
    } else if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        bail!("it is read-only");
    }
    let mut builder: tempfile::Builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(if is_executable {
        0o777
    } else {
        0o666
    }));
    let mut draft: NamedTempFile = builder.prefix(".qwc-").tempfile_in(path.parent().unwrap_or(&path))?;
    // An image may hold secrets, and its owner may have hidden it.
    if let Some(old) = old.filter(|_| !is_executable) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    parts.iter().try_for_each(|part| draft.as_file_mut().write_all(part))?;
    draft.as_file().sync_all()?;
    Ok(draft.persist(&path).map(drop).map_err(|failure| failure.error)?)
}
