//! The qwc program: options, then a machine, then a script, a stream or the prompt.

mod cli;

use std::io::{self, Write};
use std::path::Path;

use anyhow::Context;
use clap::{CommandFactory, Parser};
use qwc::{Error, ErrorKind, Interrupter, Machine};

use cli::options::Options;
use cli::output::Stream;
use cli::prompt::Conversation;
use cli::{screen, signals, terminal};

// Loading the unwinder as a shared library would be a twentieth of the time to start.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

const UNWRITABLE: &str = "cannot write to standard output";

fn main() {
    let outcome: anyhow::Result<i32> = match Options::try_parse() {
        Ok(options) => describe_or_run(&options),
        Err(usage) if usage.use_stderr() => usage.exit(),
        Err(help) => help.print().and_then(|()| io::stdout().flush()).context(UNWRITABLE).map(|()| 0),
    };
    let status: i32 = match outcome {
        Ok(status) => status,
        Err(error) => match error.downcast_ref::<Error>() {
            Some(error) => report(error),
            None if error
                .downcast_ref::<io::Error>()
                .is_some_and(|it| it.kind() == io::ErrorKind::BrokenPipe) =>
            {
                0
            }
            None => {
                screen::report(&format!("error: {error:#}"));
                1
            }
        },
    };
    signals::pass_on();
    terminal::restore();
    std::process::exit(status);
}

fn report(error: &Error) -> i32 {
    let status: i32 = match error.kind() {
        ErrorKind::Exit(status) => return status,
        ErrorKind::TimedOut if signals::was_terminated() => {
            error.later().iter().for_each(screen::report_error);
            return 1;
        }
        ErrorKind::Interrupted => 130,
        ErrorKind::Setup => 2,
        _ => 1,
    };
    screen::report_error(error);
    status
}

/// Gives the exit status.
fn describe_or_run(options: &Options) -> anyhow::Result<i32> {
    let mut text: Vec<u8> = Vec::new();
    if let Some(shell) = options.completions {
        clap_complete::generate(shell, &mut Options::command(), "qwc", &mut text);
    } else if options.man {
        clap_mangen::Man::new(Options::command()).render(&mut text)?;
    } else if options.print_boot {
        text = options.dialect().boot_source().into();
    } else {
        return run(options);
    }
    Stream::Output.write_all(&text).context(UNWRITABLE).map(|()| 0)
}

fn run(options: &Options) -> anyhow::Result<i32> {
    let script: Option<&Path> = options.script().filter(|&script| script != "-");
    let reads_input: bool = options.interactive || (script.is_none() && options.eval.is_empty());
    let converses: bool = reads_input && terminal::is_present();

    let interrupter = Interrupter::default();
    signals::route(&interrupter, converses, options.timeout).context("cannot handle signals")?;
    // The process is about to end, so taking the machine apart would be wasted time.
    let machine: &mut Machine = Box::leak(Box::new(options.builder().interrupter(interrupter).build()?));
    machine.set_trace(options.trace);

    let mut outcome: Result<(), Error> = run_program(machine, options, script);
    if converses && outcome.as_ref().err().is_none_or(is_survivable) {
        outcome.err().iter().for_each(screen::report_error);
        outcome = machine.interact(Conversation::greet(options.dialect()));
        screen::end_line();
    } else if reads_input {
        outcome = outcome.and_then(|()| machine.run_input());
    }
    // A program that was stopped from outside gets no more time.
    if outcome.as_ref().is_err_and(|error| !matches!(error.kind(), ErrorKind::Throw | ErrorKind::Exit(_))) {
        return Ok(status_of(outcome));
    }
    let finished: Result<(), Error> = machine.finish();
    if let (Err(first), Err(_)) = (&outcome, &finished) {
        report(first);
    }
    Ok(status_of(finished.and(outcome)))
}

/// `bye` is an error too, and `anyhow` might take the time for a backtrace of it.
fn status_of(outcome: Result<(), Error>) -> i32 {
    outcome.map_or_else(|error| report(&error), |()| 0)
}

fn is_survivable(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Throw | ErrorKind::Interrupted)
}

/// The libraries, and then the script or the code that the command line names.
fn run_program(machine: &mut Machine, options: &Options, script: Option<&Path>) -> Result<(), Error> {
    options.require.iter().try_for_each(|name| machine.require(name.as_encoded_bytes()))?;
    match script {
        Some(script) => machine.run_file(script),
        None => options.eval.iter().try_for_each(|code| machine.eval(code.as_encoded_bytes())),
    }
}
