//! Runs the C compiler, unless the cache has its result.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use super::cache::{Cache, hash, private_folder_in};
use super::unit::Unit;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::text::printable;
use crate::host::files::failure::file_error;
use crate::host::shell::NOT_FOUND;
use crate::platform::names::os_string;
use crate::platform::process::{shell, status_number};

/// A declaration has no C types, so the wrappers rely on conversions that newer compilers refuse by default.
const OPTIONS: &str = "-O2 -fPIC -shared -w -Wno-int-conversion -Wno-incompatible-pointer-types -Wno-implicit-function-declaration";
/// A function that the installed library lacks must not stop the loading, and each library keeps its own functions.
const LINKING: &str =
    if cfg!(target_vendor = "apple") { "-undefined dynamic_lookup" } else { "-Wl,-z,lazy,-Bsymbolic" };
/// The most lines of the compiler's output that an error shows.
const SHOWN_LINES: usize = 12;

fn command_line(unit: &Unit) -> Vec<u8> {
    let compiler: OsString = std::env::var_os("CC").filter(|name| !name.is_empty()).unwrap_or("cc".into());
    let files: &str = r#"-MMD -MF "$QWC_WORK/headers" -o "$QWC_WORK/library" "$QWC_WORK/wrappers.c""#;
    [
        compiler.as_encoded_bytes(),
        OPTIONS.as_bytes(),
        LINKING.as_bytes(),
        &unit.compiler_options,
        files.as_bytes(),
        &unit.linker_options,
    ]
    .join(&b' ')
}

/// Returns the files in a rule for `make`, which the compiler writes.
fn prerequisites(rule: &str) -> Vec<String> {
    let rule: String = rule.replace("\\\n", " ").replace("\\ ", "\0");
    rule.split_whitespace().skip(1).map(|name| name.replace('\0', " ")).collect()
}

/// Returns a hash of the names and the contents of the user's own headers and object files.
fn state_of(files: &[&str], folder: &Path) -> String {
    let contents: Vec<Vec<u8>> =
        files.iter().map(|name| fs::read(folder.join(name)).unwrap_or_default()).collect();
    hash(contents.iter().map(Vec::as_slice))
}

fn failure(output: &Output) -> Error {
    let said = String::from_utf8_lossy(&output.stderr);
    if status_number(output.status) == NOT_FOUND {
        let hint: String =
            format!("install one, or name it in `CC`; the shell said: {}", printable(said.trim().as_bytes()));
        return Error::new(code::NOT_FOUND, "no C compiler was found").with_hint(hint);
    }
    // The compiler's excerpts start with a blank, and would show the generated text.
    let mut lines: Vec<&str> =
        said.lines().filter(|line| !line.starts_with(' ') && !line.ends_with([':', ','])).collect();
    lines.retain(|line| !["compilation terminated", "collect2:"].iter().any(|noise| line.starts_with(noise)));
    let first: &str = if lines.is_empty() { "it gave no reason" } else { lines.remove(0) };
    let error = Error::new(code::FILE, format!("the C compiler failed: {first}"));
    lines
        .into_iter()
        .take(SHOWN_LINES)
        .fold(error, |error, line| error.with_note(printable(line.as_bytes()), None))
}

/// Returns the shared library for `unit`. `folder` is the working directory.
pub fn compile(cache: &Cache, unit: &Unit, folder: &Path) -> Result<Vec<u8>> {
    let line: Vec<u8> = command_line(unit);
    // The locations of the lines are left out, so that editing the Forth above them compiles nothing.
    let text = unit.text.split(|&byte| byte == b'\n').filter(|line| !line.starts_with(b"#line "));
    let key: String = hash([&line[..], std::env::consts::ARCH.as_bytes()].into_iter().chain(text));
    // The record has the library's name, the state of the files that it was made from, and their names.
    let record: String = String::from_utf8(cache.get(&key).unwrap_or_default()).unwrap_or_default();
    if let [name, state, files @ ..] = &record.lines().collect::<Vec<&str>>()[..]
        && *state == state_of(files, folder)
        && let Some(binary) = cache.get_library(name)
    {
        return Ok(binary);
    }
    let unwritable = |cause: std::io::Error| file_error("write", cache.folder.display(), &cause);
    let work = private_folder_in(cache.folder.clone()).map_err(unwritable)?;
    let inside = |name: &str| -> PathBuf { work.path().join(name) };
    fs::write(inside("wrappers.c"), &unit.text).map_err(unwritable)?;
    let mut command: Command = shell(&os_string(&line));
    let run = command
        .env("QWC_WORK", work.path())
        .env("LC_ALL", "C")
        .current_dir(folder)
        .stdin(Stdio::null())
        .output();
    let output: Output = run.map_err(|cause| file_error("run", "the C compiler", &cause))?;
    let Some(binary) = fs::read(inside("library")).ok().filter(|_| output.status.success()) else {
        return Err(failure(&output));
    };

    let mut files: Vec<String> = prerequisites(&fs::read_to_string(inside("headers")).unwrap_or_default());
    files.extend(String::from_utf8_lossy(&line).split_whitespace().map(String::from));
    files.retain(|name| !Path::new(name).starts_with(work.path()) && folder.join(name).is_file());
    let files: Vec<&str> = files.iter().map(String::as_str).collect();
    let (name, _) = cache.put_library(&binary).map_err(unwritable)?;
    let record: String =
        [&name[..], &state_of(&files, folder)].into_iter().chain(files).collect::<Vec<&str>>().join("\n");
    cache.put(&key, record.as_bytes()).map(|_| binary).map_err(unwritable)
}
