//! The options, and the machine that they ask for.

use std::env;
use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Parser;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use qwc::{Access, Boot, Builder, Dialect, Machine, Native, Warnings};

use super::console::Console;
use super::manual_page;

pub const STANDARD_EXTENSIONS: [&str; 6] = ["fs", "4th", "f", "fr", "frt", "forth"];
/// The options that make no sense unless the program really runs.
const RUNNING: [&str; 6] = ["eval", "run", "interactive", "build", "save_image", "image"];

/// A fast Forth that finds stack mistakes and cannot crash
#[derive(Clone, Default, Parser)]
#[command(name = "qwc", version, override_usage = "qwc [OPTIONS] [SCRIPT [ARGS...]]", after_help = manual_page::help_ending())]
pub struct Options {
    /// The script and its arguments; - means standard input
    #[arg(value_name = "SCRIPT", trailing_var_arg = true, allow_negative_numbers = true, value_hint = clap::ValueHint::FilePath)]
    pub rest: Vec<OsString>,

    /// Run CODE in place of a script; may be repeated
    #[arg(short, long, value_name = "CODE", allow_hyphen_values = true, help_heading = "Running")]
    pub eval: Vec<OsString>,

    /// Load the script as --build does, then run its word `main` with the arguments
    #[arg(long, group = "has_main", conflicts_with_all = ["save_image", "interactive"], help_heading = "Running")]
    pub run: bool,

    /// Go on to the prompt after the script or -e
    #[arg(short, long, help_heading = "Running")]
    pub interactive: bool,

    /// Load a file or a bundled library first; may be repeated
    #[arg(short, long, value_name = "NAME", help_heading = "Running")]
    pub require: Vec<OsString>,

    /// Also look for libraries in DIR, before $QWC_PATH; may be repeated
    #[arg(short = 'I', value_name = "DIR", help_heading = "Running")]
    pub library_folders: Vec<PathBuf>,

    /// std (or forth2012) for standard Forth, or qwc, fwc, qwc62, cf or dwc [default: std for a .fs script, else qwc]
    #[arg(short, long, value_name = "NAME", hide_possible_values = true, ignore_case = true, value_parser = dialects(), help_heading = "Language")]
    pub dialect: Option<Dialect>,

    /// The bits in a cell
    #[arg(long, value_name = "BITS", value_parser = PossibleValuesParser::new(["32", "64"]).try_map(|bits| bits.parse::<u32>()), help_heading = "Language")]
    pub cell: Option<u32>,

    /// Use this boot file
    #[arg(short, long, value_name = "FILE", help_heading = "Language")]
    pub boot: Option<PathBuf>,

    /// Use no boot file, so that there are only the kernel's words
    #[arg(long, conflicts_with = "boot", help_heading = "Language")]
    pub no_boot: bool,

    /// Print the built-in boot file, to save and edit
    #[arg(long, help_heading = "Language")]
    pub print_boot: bool,

    /// Report the mistakes in the files that are named, and let them do nothing
    #[arg(long, requires = "rest", conflicts_with_all = RUNNING, help_heading = "Finding mistakes")]
    pub check: bool,

    /// Be a language server for an editor
    #[cfg(feature = "lsp")]
    #[arg(long, conflicts_with_all = ["check", "rest"], conflicts_with_all = RUNNING, help_heading = "Finding mistakes")]
    pub lsp: bool,

    /// Does nothing; some editors give it to every language server
    #[cfg(feature = "lsp")]
    #[arg(long, requires = "lsp", hide = true)]
    stdio: bool,

    /// Warn of mistakes and redefinitions in all files, as the prompt does
    #[arg(short = 'W', long, help_heading = "Finding mistakes")]
    pub warn: bool,

    /// Give no warnings; by default the script's own definitions get them on a terminal and under --build
    #[arg(long, conflicts_with = "warn", help_heading = "Finding mistakes")]
    pub no_warn: bool,

    /// At the end, list the definitions that the checker cannot check
    #[arg(long, help_heading = "Finding mistakes")]
    pub unchecked: bool,

    /// Make overruns, use after free and reads of unwritten heap memory errors
    #[arg(long, conflicts_with_all = ["force_jit", "build", "save_image"], help_heading = "Finding mistakes")]
    check_memory: bool,

    /// Check memory, and at the end list the heap blocks that were never freed
    #[arg(long, conflicts_with_all = ["force_jit", "build", "save_image"], help_heading = "Finding mistakes")]
    pub leaks: bool,

    /// Run the program in the debugger
    #[arg(long, help_heading = "Finding mistakes")]
    pub debug: bool,

    /// Print each word and the stack on standard error as the program runs
    #[arg(long, help_heading = "Finding mistakes")]
    pub trace: bool,

    /// Trace only the calls of this word, with all that they call
    #[arg(long, value_name = "WORD", help_heading = "Finding mistakes")]
    pub trace_word: Option<OsString>,

    /// Print each word's share of the time on standard error
    #[arg(long, help_heading = "Finding mistakes")]
    pub profile: bool,

    /// Write the profile's folded stacks to FILE, for flame-graph tools
    #[arg(long, value_name = "FILE", help_heading = "Finding mistakes")]
    pub profile_stacks: Option<PathBuf>,

    /// Run the script, then write an executable that runs its word `main`
    #[arg(long, value_name = "FILE", group = "has_main", help_heading = "Shipping")]
    pub build: Option<PathBuf>,

    /// The word that the executable, or --run, runs
    #[arg(
        long,
        value_name = "WORD",
        default_value = "main",
        requires = "has_main",
        help_heading = "Shipping"
    )]
    pub main: OsString,

    /// Run the script, then save the machine as an image
    #[arg(long, value_name = "FILE", help_heading = "Shipping")]
    pub save_image: Option<PathBuf>,

    /// Start from this image in place of a boot file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["boot", "no_boot", "dialect", "cell", "print_boot"], help_heading = "Shipping")]
    pub image: Option<PathBuf>,

    /// Refuse files, shell, environment and C, and look for no boot file
    #[arg(long, help_heading = "Limits")]
    sandbox: bool,

    /// Stop the program with an error after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    pub timeout: Option<Duration>,

    /// The memory for code, variables and dictionary, such as 256M or 2G [default: 64M]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    pub mem: Option<usize>,

    /// The most memory for `allocate` and source text [default: 1G, or --mem if that is more]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    heap: Option<usize>,

    /// Make no native code
    #[arg(long, help_heading = "Other")]
    no_jit: bool,

    /// Make native code at each word's first call; slow, and meant for testing
    #[arg(long, conflicts_with = "no_jit", help_heading = "Other")]
    force_jit: bool,

    /// Print completions for a shell
    #[arg(long, value_name = "SHELL", help_heading = "Other")]
    pub completions: Option<clap_complete::Shell>,

    /// Print the manual page
    #[arg(long, help_heading = "Other")]
    pub man: bool,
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
    /// The options of an executable that `--build` has made. All its arguments go to the Forth program.
    pub fn of_built_program() -> Self {
        Self { rest: env::args_os().skip(1).collect(), no_boot: true, no_warn: true, ..Self::default() }
    }

    /// Returns the script, or None if the source comes from `-e` or standard input.
    pub fn script_file(&self) -> Option<&Path> {
        self.script().filter(|&script| script != "-")
    }

    fn script(&self) -> Option<&Path> {
        self.rest.first().filter(|_| self.eval.is_empty()).map(Path::new)
    }

    /// Returns what the checker warns about while the script runs.
    pub fn warnings(&self) -> Warnings {
        match () {
            _ if self.warn => Warnings::All,
            _ if !self.no_warn && (self.build.is_some() || io::stderr().is_terminal()) => Warnings::Own,
            _ => Warnings::Off,
        }
    }

    pub fn is_saving(&self) -> bool {
        self.save_image.is_some() || self.build.is_some()
    }

    /// Returns the name by which a built program, or a script under `--run`, calls itself.
    pub fn tool_name(&self) -> OsString {
        let script: Option<PathBuf> = self.script_file().filter(|_| self.run).map(Path::to_owned);
        script.unwrap_or_else(program).file_name().unwrap_or_default().into()
    }

    /// Returns the command line that `main` gets under `--run`.
    pub fn arguments_of_main(&self) -> impl Iterator<Item = Vec<u8>> {
        let given = self.rest.iter().skip(self.script().is_some().into()).cloned();
        [self.tool_name()].into_iter().chain(given).map(OsString::into_encoded_bytes)
    }

    pub fn dialect(&self) -> Dialect {
        self.dialect_of(self.script())
    }

    pub fn dialect_of(&self, script: Option<&Path>) -> Dialect {
        let by_name = || program().file_stem()?.to_str()?.parse().ok().filter(|&named| named != Dialect::Qwc);
        let by_extension = || {
            let extension: &OsStr = script?.extension()?;
            STANDARD_EXTENSIONS
                .iter()
                .any(|it| extension.eq_ignore_ascii_case(it))
                .then_some(Dialect::Forth2012)
        };
        self.dialect.or_else(by_name).or_else(by_extension).unwrap_or_default()
    }

    /// Returns the folders of `-I`, and then those of `$QWC_PATH`.
    pub fn search_path(&self) -> Vec<PathBuf> {
        let path: Option<OsString> = env::var_os("QWC_PATH");
        self.library_folders.iter().cloned().chain(path.iter().flat_map(env::split_paths)).collect()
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
            // A boot file that exists but cannot be read is an error, not a reason to look further.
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
        // Under `--run` the arguments are for `main`, so the script loads without them.
        let given: &[OsString] =
            if self.run { &self.rest[..self.script().is_some().into()] } else { &self.rest };
        let mut builder: Builder = Machine::builder()
            .dialect(self.dialect())
            .boot(self.boot())
            .native(native)
            .host(Console::new())
            .arguments([&name].into_iter().chain(given).map(|it| it.as_encoded_bytes()));
        if let Some(bits) = self.cell {
            builder = builder.cell_bits(bits);
        }
        match self.mem {
            Some(bytes) => builder = builder.memory(bytes),
            None if !self.sandbox => builder = builder.trust_sizes(),
            None => {}
        }
        if self.is_saving() || self.run {
            builder = builder.for_saving();
        }
        if self.check_memory || self.leaks {
            builder = builder.check_memory();
        }
        if let Some(bytes) = self.heap {
            builder = builder.heap(bytes);
        }
        builder = self.search_path().into_iter().fold(builder, Builder::library_folder);
        if self.sandbox {
            return builder;
        }
        builder =
            [Access::Files, Access::Shell, Access::Environment].into_iter().fold(builder, Builder::allow);
        #[allow(unsafe_code, reason = "it grants C")]
        // SAFETY: the user has chosen to run this program with all of the user's own rights.
        unsafe {
            builder.allow_c()
        }
    }
}
