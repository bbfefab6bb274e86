//! The options, and the machine that they ask for.

use std::env;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Parser;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use qwc::{Access, Boot, Builder, Dialect, Machine, Native};

use super::console::Console;

pub const STANDARD_EXTENSIONS: [&str; 6] = ["fs", "4th", "f", "fr", "frt", "forth"];

const MORE: &str = "\
The boot file is the first of: --boot, the dialect's boot file (such as qwc-boot.fth) in the
working directory, the same in $QWC_BIN_DIR or else beside this program, and the built-in one.

Exit status: 0; 1 after an error; 2 for bad usage or an unreadable script, boot file or image;
130 after Ctrl-C; or what the program gave to (bye).";

/// A small, fast Forth that cannot crash
#[derive(Default, Parser)]
#[command(name = "qwc", version, override_usage = "qwc [OPTIONS] [SCRIPT [ARGS...]]", after_help = MORE)]
pub struct Options {
    /// Run CODE in place of a script; may be repeated
    #[arg(short, long, value_name = "CODE", allow_hyphen_values = true)]
    pub eval: Vec<OsString>,

    /// Go on to the prompt after the script or -e
    #[arg(short, long)]
    pub interactive: bool,

    /// Load this file or bundled library first; may be repeated
    #[arg(short, long, value_name = "NAME")]
    pub require: Vec<OsString>,

    /// Look in this folder for what is required or included, before those in $QWC_PATH; may be repeated
    #[arg(short = 'I', value_name = "DIR")]
    library_folders: Vec<PathBuf>,

    /// Start from this image in place of a boot file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["boot", "no_boot", "dialect", "cell", "print_boot"])]
    pub image: Option<PathBuf>,

    /// Save the machine as an image when the program has ended well
    #[arg(long, value_name = "FILE")]
    pub save_image: Option<PathBuf>,

    /// The same, as an executable that needs no qwc
    #[arg(long, value_name = "FILE")]
    pub build: Option<PathBuf>,

    /// The word that the executable runs
    #[arg(long, value_name = "WORD", default_value = "main", requires = "build")]
    pub main: OsString,

    /// Use this boot file
    #[arg(short, long, value_name = "FILE")]
    boot: Option<PathBuf>,

    /// Use no boot file: the bare kernel
    #[arg(long, conflicts_with = "boot")]
    no_boot: bool,

    /// Print the built-in boot file
    #[arg(long)]
    pub print_boot: bool,

    /// The dialect, unless this program's name or the script's extension says it
    #[arg(short, long, value_name = "NAME", ignore_case = true, value_parser = dialects())]
    dialect: Option<Dialect>,

    /// The bits in a cell
    #[arg(long, value_name = "BITS", value_parser = PossibleValuesParser::new(["32", "64"]).try_map(|bits| bits.parse::<u32>()))]
    cell: Option<u32>,

    /// The memory for code, variables and dictionary, such as 256M or 2G [default: 64M]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    mem: Option<usize>,

    /// The most memory for `allocate` and source text [default: 1G, or --mem if that is more]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    heap: Option<usize>,

    /// Refuse files, shell and environment, and look for no boot file
    #[arg(long)]
    sandbox: bool,

    /// Stop with an error after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,

    /// Warn of stack mistakes and redefinitions, as the prompt does
    #[arg(short = 'W', long)]
    pub warn: bool,

    /// Run the program in the debugger, which stops at its first word and at an error
    #[arg(long)]
    pub debug: bool,

    /// Print each word's share of the time on standard error
    #[arg(long)]
    pub profile: bool,

    /// Write the profile's folded stacks to FILE, for flame-graph tools
    #[arg(long, value_name = "FILE")]
    pub profile_stacks: Option<PathBuf>,

    /// Print each word and the stack on standard error as the program runs
    #[arg(long)]
    pub trace: bool,

    /// Make no native code
    #[arg(long)]
    no_jit: bool,

    /// Make native code at a word's first call; slow, and meant for testing
    #[arg(long, conflicts_with = "no_jit")]
    force_jit: bool,

    /// Print completions for a shell
    #[arg(long, value_name = "SHELL")]
    pub completions: Option<clap_complete::Shell>,

    /// Print the manual page
    #[arg(long)]
    pub man: bool,

    /// The script, or - for standard input, and its arguments
    #[arg(value_name = "SCRIPT", trailing_var_arg = true, allow_negative_numbers = true, value_hint = clap::ValueHint::FilePath)]
    rest: Vec<OsString>,
}

fn dialects() -> impl TypedValueParser<Value = Dialect> {
    let value = |&dialect: &Dialect| {
        PossibleValue::new(dialect.name()).aliases((dialect == Dialect::Forth2012).then_some("std"))
    };
    PossibleValuesParser::new(Dialect::ALL.iter().map(value)).try_map(|name| name.parse())
}

fn size(text: &str) -> Result<usize, &'static str> {
    let (digits, unit): (&str, &str) =
        text.split_at(text.find(|it: char| !it.is_ascii_digit()).unwrap_or(text.len()));
    let shift: Option<u32> = match &unit.to_ascii_lowercase()[..] {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(10),
        "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        _ => None,
    };
    let bytes: Option<usize> =
        shift.zip(digits.parse::<usize>().ok()).map(|(shift, count)| count.saturating_mul(1 << shift));
    bytes.ok_or("expected a size such as 512K, 256M or 2G")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time: Option<Duration> =
        text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a positive number of seconds, such as 0.5")
}

fn program() -> PathBuf {
    env::args_os().next().unwrap_or_default().into()
}

impl Options {
    /// Those of an executable that `--build` has made: all its arguments are its program's.
    pub fn of_built_program() -> Self {
        Self { rest: env::args_os().skip(1).collect(), no_boot: true, ..Self::default() }
    }

    /// The script, unless that is standard input.
    pub fn script_file(&self) -> Option<&Path> {
        self.script().filter(|&script| script != "-")
    }

    fn script(&self) -> Option<&Path> {
        self.rest.first().filter(|_| self.eval.is_empty()).map(Path::new)
    }

    pub fn dialect(&self) -> Dialect {
        let by_name = || program().file_stem()?.to_str()?.parse().ok().filter(|&named| named != Dialect::Qwc);
        let by_extension = || {
            let extension: &OsStr = self.script()?.extension()?;
            STANDARD_EXTENSIONS
                .iter()
                .any(|it| extension.eq_ignore_ascii_case(it))
                .then_some(Dialect::Forth2012)
        };
        self.dialect.or_else(by_name).or_else(by_extension).unwrap_or_default()
    }

    fn boot(&self) -> Boot {
        if self.no_boot || self.image.is_some() {
            return Boot::Bare;
        }
        let on_disk = || {
            let name: &Path = Path::new(self.dialect().boot_file());
            let beside_program = || Some(env::current_exe().ok()?.parent()?.to_owned());
            let in_bin_dir =
                || Some(env::var_os("QWC_BIN_DIR").map(PathBuf::from).or_else(beside_program)?.join(name));
            // One that is there but cannot be read is an error, not a reason to look further.
            let is_there = |path: &PathBuf| path.symlink_metadata().is_ok();
            Some(name.to_owned()).filter(is_there).or_else(|| in_bin_dir().filter(is_there))
        };
        self.boot.clone().or_else(|| (!self.sandbox).then(on_disk)?).map_or(Boot::BuiltIn, Boot::File)
    }

    pub fn builder(&self) -> Builder {
        let name: OsString = program().file_name().unwrap_or_default().to_owned();
        let native: Native = match (self.no_jit, self.force_jit) {
            (true, _) => Native::Off,
            (_, true) => Native::Forced,
            _ => Native::Hot,
        };
        let mut builder: Builder = Machine::builder()
            .dialect(self.dialect())
            .boot(self.boot())
            .native(native)
            .host(Console::new())
            .arguments([&name].into_iter().chain(&self.rest).map(|it| it.as_encoded_bytes()));
        if let Some(bits) = self.cell {
            builder = builder.cell_bits(bits);
        }
        match self.mem {
            Some(bytes) => builder = builder.memory(bytes),
            None if !self.sandbox => builder = builder.trust_sizes(),
            None => {}
        }
        if self.save_image.is_some() || self.build.is_some() {
            builder = builder.for_saving();
        }
        if let Some(bytes) = self.heap {
            builder = builder.heap(bytes);
        }
        let path: Option<OsString> = env::var_os("QWC_PATH");
        let folders = self.library_folders.iter().cloned().chain(path.iter().flat_map(env::split_paths));
        builder = folders.fold(builder, Builder::library_folder);
        let grants: &[Access] =
            if self.sandbox { &[] } else { &[Access::Files, Access::Shell, Access::Environment] };
        grants.iter().copied().fold(builder, Builder::allow)
    }
}
