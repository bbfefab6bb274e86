//! Reads a `qwc_config`, which may come from an older or a newer header than this library's.

use std::ffi::{c_char, c_int, c_uint, c_void};
use std::{mem, slice};

use super::console::{CConsole, ReadCallback, ReadyCallback, WriteCallback};
use super::handle::{bytes, misuse};
use crate::api::builder::{Boot, Builder, Native};
use crate::api::machine::Machine;
use crate::diagnostic::error::{Error, Result};
use crate::host::grants::Access;

/// The C struct `qwc_config`. New fields go only at the end, and a zero field means the default.
#[repr(C)]
pub struct Config {
    dialect: *const c_char,
    cell_bits: c_uint,
    memory: usize,
    heap: usize,
    boot: *const c_char,
    no_jit: c_int,
    write: Option<WriteCallback>,
    read: Option<ReadCallback>,
    user: *mut c_void,
    ready: Option<ReadyCallback>,
    arguments: *const *const c_char,
    access: usize,
    allows_c: usize,
}

/// The struct's size in the first header, whose `qwc_new` did not pass a size.
pub const FIRST_SIZE: usize = mem::offset_of!(Config, ready);

/// Returns each kind of access, and whether `bits` (`QWC_FILES` and so on) grants it.
pub fn grants(bits: usize) -> Result<impl Iterator<Item = (Access, bool)>> {
    // In the order of their bits.
    const ALL: [Access; 3] = [Access::Files, Access::Shell, Access::Environment];
    if bits >> ALL.len() != 0 {
        return Err(misuse("unknown access flags"));
    }
    Ok(ALL.into_iter().zip(0..).map(move |(access, bit)| (access, bits >> bit & 1 == 1)))
}

/// # Safety
/// `given` is null, or points to `size` bytes of a `qwc_config` whose pointers are valid.
pub unsafe fn builder(given: *const Config, size: usize) -> Result<Builder> {
    let size: usize = if given.is_null() { 0 } else { size };
    let known: usize = size.min(size_of::<Config>()) / align_of::<Config>() * align_of::<Config>();
    // SAFETY: as the caller promises. All zeros are a valid `Config`, and only whole fields are copied.
    let (config, newer): (Config, &[u8]) = unsafe {
        let mut config: Config = mem::zeroed();
        if size == 0 {
            (config, &[])
        } else {
            (&raw mut config).cast::<u8>().copy_from(given.cast(), known);
            (config, slice::from_raw_parts(given.cast::<u8>().add(known), size - known))
        }
    };
    if newer.iter().any(|&byte| byte != 0) {
        return Err(Error::setup("the configuration has a setting that this qwc is too old to know".into()));
    }
    let Config { write, read, ready, user, .. } = config;
    let console = CConsole { write, read, ready, user: user as usize, ..CConsole::default() };
    let mut builder: Builder =
        Machine::builder().host(console).native(if config.no_jit == 0 { Native::Hot } else { Native::Off });
    // SAFETY: as the caller promises.
    let (dialect, boot): (Result<&[u8]>, Result<&[u8]>) =
        unsafe { (bytes(config.dialect), bytes(config.boot)) };
    if let Ok(name) = dialect {
        builder = builder.dialect(String::from_utf8_lossy(name).parse()?);
    }
    if let Ok(text) = boot {
        builder = builder.boot(Boot::Text(text.into()));
    }
    if config.cell_bits != 0 {
        builder = builder.cell_bits(config.cell_bits);
    }
    if config.memory != 0 {
        builder = builder.memory(config.memory);
    }
    if config.heap != 0 {
        builder = builder.heap(config.heap);
    }
    if !config.arguments.is_null() {
        // SAFETY: as the caller promises. No pointer is read past the null.
        builder = builder.arguments((0..).map_while(|at| unsafe { bytes(*config.arguments.add(at)) }.ok()));
    }
    if config.allows_c != 0 {
        // SAFETY: the header says what the caller accepts with this field.
        builder = unsafe { builder.allow_c() };
    }
    Ok(grants(config.access)?
        .filter(|&(_, is_allowed)| is_allowed)
        .fold(builder, |builder, (access, _)| builder.allow(access)))
}
