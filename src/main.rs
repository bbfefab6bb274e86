//! The qwc program. It reads the options, makes a machine, and runs a script, standard input or the prompt.

#![deny(unsafe_code)]

mod cli;

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Context;
use clap::{CommandFactory, Parser};
use qwc::{Diagnostic, Error, ErrorKind, Interrupter, Machine};

use cli::options::Options;
use cli::output::Stream;
use cli::prompt::Conversation;
use cli::reporting::report;
use cli::targets::BadUsage;
use cli::{crashes, main_word, manual_page, screen, shipping, signals, targets, terminal};

// Loading the unwinder as a shared library would add a twentieth to the start-up time.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
#[allow(unsafe_code, reason = "the block declares nothing")]
unsafe extern "C" {}

const UNWRITABLE: &str = "cannot write to standard output";

fn main() {
    let outcome: anyhow::Result<i32> = match shipping::built_main_word()
        .map_or_else(Options::try_parse, |_| Ok(Options::of_built_program()))
    {
        Ok(options) => describe_or_run(&options),
        Err(usage) if usage.use_stderr() => usage.exit(),
        Err(help) => help.print().and_then(|()| io::stdout().flush()).context(UNWRITABLE).map(|()| 0),
    };
    let status: i32 = match outcome {
        Ok(status) => status,
        Err(error) => match error.downcast_ref::<Error>() {
            Some(error) => report(error, None),
            None if error
                .downcast_ref::<io::Error>()
                .is_some_and(|it| it.kind() == io::ErrorKind::BrokenPipe) =>
            {
                0
            }
            None => {
                screen::report(&format!("error: {error:#}"));
                if error.is::<BadUsage>() { 2 } else { 1 }
            }
        },
    };
    signals::pass_on();
    terminal::restore();
    std::process::exit(status);
}

/// Prints what an option such as `--man` asks for, or else runs the program. Returns the exit status.
fn describe_or_run(options: &Options) -> anyhow::Result<i32> {
    #[cfg(feature = "lsp")]
    if options.lsp {
        return cli::lsp::serve(options);
    }
    let mut text: Vec<u8> = Vec::new();
    if options.check {
        return cli::check::check(options);
    } else if let Some(shell) = options.completions {
        clap_complete::generate(shell, &mut Options::command(), "qwc", &mut text);
    } else if options.man {
        manual_page::write(Options::command(), &mut text)?;
    } else if options.print_boot {
        text = options.dialect().boot_source().into();
    } else {
        return run(options);
    }
    Stream::Output.write_all(&text).context(UNWRITABLE).map(|()| 0)
}

fn run(options: &Options) -> anyhow::Result<i32> {
    targets::check(options)?;
    let has_program: bool =
        options.script_file().is_some() || !options.eval.is_empty() || shipping::built_main_word().is_some();
    let reads_input: bool = options.interactive || !(has_program || (options.run && options.image.is_some()));
    let converses: bool = reads_input && !options.run && terminal::is_present();

    let interrupter = Interrupter::default();
    signals::route(&interrupter, converses, options.timeout).context("cannot handle signals")?;
    // The process is about to end, so taking the machine apart would be wasted time.
    let machine: &mut Machine =
        Box::leak(Box::new(shipping::start(options.builder().interrupter(interrupter), options)?));
    machine.set_trace(options.trace);
    options.trace_word.iter().for_each(|name| machine.trace_word(name.as_encoded_bytes()));
    machine.set_warnings(options.warn);
    // A file that cannot be written is better found before a long run.
    let create =
        |path: &PathBuf| File::create(path).with_context(|| format!("cannot write {}", path.display()));
    let stacks: Option<File> = options.profile_stacks.as_ref().map(create).transpose()?;
    if options.profile || stacks.is_some() {
        machine.start_profile()?;
    }
    crashes::watch(Some(machine));
    let status: i32 = run_to_end(machine, options, reads_input, converses);
    crashes::watch(None);
    if let Some(name) =
        options.trace_word.as_ref().filter(|name| machine.find(name.as_encoded_bytes()).is_none())
    {
        screen::report(&format!("warning: there is no word `{}` for --trace-word", name.display()));
    }
    let unchecked: Vec<Diagnostic> = if options.unchecked { machine.unchecked()? } else { Vec::new() };
    let leaks: Vec<Diagnostic> = if options.leaks { machine.leaks() } else { Vec::new() };
    unchecked.iter().chain(&leaks).for_each(|remark| screen::report_plainly(&remark.to_string()));
    if let Some(profile) = machine.end_profile() {
        if options.profile {
            screen::report(&profile.to_string());
        }
        stacks
            .map(|mut file| file.write_all(profile.folded().as_bytes()))
            .transpose()
            .context("cannot write the profile's stacks")?;
    }
    if !options.is_saving() {
        return Ok(status);
    }
    let saved: anyhow::Result<()> = if status == 0 { shipping::save(machine, options) } else { Ok(()) };
    // The image has kept the exit words, and this run ends with them too.
    let ended: i32 = status_of(machine.abandon(), None);
    saved.map(|()| if status == 0 { ended } else { status })
}

fn run_to_end(machine: &mut Machine, options: &Options, reads_input: bool, converses: bool) -> i32 {
    let mut outcome: Result<(), Error> = run_program(machine, options);
    if converses && outcome.as_ref().err().is_none_or(is_survivable) {
        outcome.err().iter().for_each(screen::report_error);
        machine.set_warnings(!options.no_warn);
        let conversation = Conversation::greet(machine);
        outcome = machine.interact(conversation);
        screen::end_line();
    } else if reads_input {
        outcome = outcome.and_then(|()| machine.run_input());
    }
    let runs_main: bool = options.run && outcome.is_ok();
    if runs_main {
        outcome = main_word::run(machine, options);
    }
    if let Some(script) = options.script_file().filter(|_| {
        outcome.is_ok()
            && !(reads_input || options.run || options.is_saving() || shipping::built_main_word().is_some())
    }) {
        main_word::hint_if_unused(machine, script);
    }
    let is_tool: bool = runs_main || shipping::built_main_word().is_some();
    end(machine, outcome, is_tool.then(|| options.tool_name().display().to_string()).as_deref())
}

/// Ends the program, and returns the exit status. Errors are reported only afterwards, because an exit word may
/// restore the screen.
fn end(machine: &mut Machine, outcome: Result<(), Error>, tool: Option<&str>) -> i32 {
    if outcome.as_ref().is_err_and(|error| !matches!(error.kind(), ErrorKind::Throw | ErrorKind::Exit(_))) {
        signals::allow_a_moment();
        let abandoned: Result<(), Error> = machine.abandon();
        let status: i32 = status_of(outcome, tool);
        abandoned.err().filter(|error| error.kind() == ErrorKind::Throw).map(|error| report(&error, tool));
        return status;
    }
    let finished: Result<(), Error> = machine.finish();
    let status: i32 = status_of(outcome, tool);
    finished.map_or_else(|error| report(&error, tool), |()| status)
}

/// Reports an error without `anyhow`, which might spend time on a Rust backtrace even for `bye`.
fn status_of(outcome: Result<(), Error>, tool: Option<&str>) -> i32 {
    outcome.map_or_else(|error| report(&error, tool), |()| 0)
}

fn is_survivable(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Throw | ErrorKind::Interrupted)
}

/// Runs the libraries, and then the script or the code that the command line names.
fn run_program(machine: &mut Machine, options: &Options) -> Result<(), Error> {
    if let Some(word) = shipping::built_main_word() {
        return machine.call(word);
    }
    // An image that an embedding program has saved may have a run to finish.
    while machine.is_paused() {
        machine.resume(u64::MAX)?;
    }
    options.require.iter().try_for_each(|name| machine.require(name.as_encoded_bytes()))?;
    machine.warn_about(options.warnings());
    machine.set_debug(options.debug);
    match options.script_file() {
        Some(script) => machine.run_file(script),
        None => options.eval.iter().try_for_each(|code| machine.eval(code.as_encoded_bytes())),
    }
}
