//! Writes images and executables, and finds the image inside an executable.
//!
//! A built executable is a copy of qwc with an image appended. A marker in the copy holds the image's offset,
//! so a plain qwc need not read its own file to learn that it has no image.

use std::fs::{self, File};
use std::hint::black_box;
use std::io::{Seek, SeekFrom};
use std::path::Path;
use std::{env, fmt};

use anyhow::{Context, bail};
use qwc::{Builder, Machine, Word};

use super::options::Options;
use super::replace::{Contents, replace};
use super::targets::{self, BadUsage, own_file};

/// Sixteen bytes that occur nowhere else in the file, then the image's offset (0 if there is no image), and
/// then the execution token to run. `--build` patches the last two in its copy.
static MARKER: [u64; 4] = [0x9D5B_C1E3_7A40_86F2, 0x4E17_B8A9_D30C_65F1, 0, 0];

/// Reads the marker through `black_box`, so that the compiler cannot assume that it is unpatched.
fn marker() -> [u64; 4] {
    *black_box(&MARKER)
}

/// Returns the word to run, if this is an executable that `--build` has made.
pub fn built_main_word() -> Option<Word> {
    let [.., offset, token] = marker();
    (offset != 0).then(|| Word::from_token(token as i64))
}

fn restore(builder: Builder, path: &Path, offset: u64, name: &Path) -> anyhow::Result<Machine> {
    let refusal = |why: &dyn fmt::Display| BadUsage(format!("{}: {why}", name.display()));
    let mut file = File::open(path).map_err(|cause| refusal(&cause))?;
    if offset > 0 {
        file.seek(SeekFrom::Start(offset)).map_err(|cause| refusal(&cause))?;
    }
    Ok(builder.restore_from(file).map_err(|error| refusal(&error.message()))?)
}

/// Returns a machine restored from this executable's own image or from `--image`, or else a new machine.
pub fn start(builder: Builder, options: &Options) -> anyhow::Result<Machine> {
    match (marker(), &options.image) {
        ([.., offset, _], _) if offset != 0 => {
            restore(builder, &own_file()?, offset, Path::new(&env::args_os().next().unwrap_or_default()))
        }
        (_, Some(image)) => restore(builder, image, 0, image),
        _ => Ok(builder.build()?),
    }
}

/// Writes the executable and the image that the options ask for.
pub fn save(machine: &mut Machine, options: &Options) -> anyhow::Result<()> {
    let write = |path: &Path, parts: &[&[u8]], contents: Contents| {
        // Check again, because the script may have created the file since the first check.
        targets::require_replaceable(options, path).map_err(anyhow::Error::msg)?;
        replace(path, parts, contents).with_context(|| format!("cannot write {}", path.display()))
    };
    if let Some(path) = targets::executable(options) {
        let name = &options.main;
        let main: Word = machine
            .find(name.as_encoded_bytes())
            .with_context(|| format!("there is no word `{}` for --main", name.display()))?;
        write(
            &path,
            &[&marked_copy(main).context("cannot copy qwc")?, &machine.save()?],
            Contents::Executable,
        )?;
    }
    options.save_image.iter().try_for_each(|path| write(path, &[&machine.save()?], Contents::Image))
}

fn marked_copy(main: Word) -> anyhow::Result<Vec<u8>> {
    let mut program: Vec<u8> = fs::read(own_file()?)?;
    let (old, length): ([u64; 4], usize) = (marker(), program.len());
    let places: Vec<usize> = memchr::memmem::find_iter(&program, bytemuck::bytes_of(&old)).collect();
    let [place] = places[..] else { bail!("its file has been compressed or modified") };
    let new: [u64; 4] = [old[0], old[1], length as u64, main.token() as u64];
    program[place..][..size_of_val(&new)].copy_from_slice(bytemuck::bytes_of(&new));
    Ok(program)
}
