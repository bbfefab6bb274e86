//! The manual page, and the part of it that `--help` shows after the options.

use std::io::{self, Write};

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

/// Terms, each with its explanation.
type List = &'static [(&'static str, &'static str)];

const DESCRIPTION: [&str; 4] = [
    "qwc runs Forth. It runs the script, or the code that -e gives. With neither, it shows a prompt on a terminal, \
     and otherwise runs standard input line by line. Everything after the script is an argument of the script.",
    "qwc has two languages. Standard Forth is Forth-2012 with many of Gforth's extensions. The default dialect, \
     qwc, is a smaller language that follows Chris Curl's QWC. At the prompt of either, type help.",
    "A checker warns of stack mistakes before the code runs. A bad address or a stack underflow is an error that \
     points at the source. Words that run often are compiled to native code.",
    "A boot file builds the language from the machine's primitives. qwc uses the file that --boot names, or else \
     the dialect's boot file, such as qwc-boot.fth, from the working directory, from $QWC_BIN_DIR or from beside \
     the program. If there is none, it uses the built-in boot file.",
];

const EXAMPLES: List = &[
    ("qwc -d std", "Start the prompt in standard Forth."),
    ("qwc -W game.fs easy", "Check a script and run it with one argument."),
    ("qwc -e '2 3 + .'", "Run one line."),
    ("qwc -r gforth old.fs", "Run a program that was written for Gforth."),
    ("qwc --run tool.fs -v data", "Load a script, and run its word main with two arguments."),
    ("qwc --build game game.fs", "Make an executable that runs the word main."),
];

const ENVIRONMENT: List = &[
    ("QWC_PATH", "Folders in which require and include look for files, separated as in PATH."),
    ("QWC_BIN_DIR", "The folder in which to look for a boot file, in place of the program's own folder."),
    ("QWC_BACKTRACE", "If 1, a built program and --run give the full report for every error."),
    (
        "CC",
        "The C compiler, in place of cc. Its results are kept in qwc under XDG_CACHE_HOME, or under ~/.cache.",
    ),
    ("VISUAL, EDITOR", "The editor that the words edit and ed start."),
    ("NO_COLOR", "If set, the prompt uses no colours."),
    (
        "XDG_STATE_HOME",
        "The prompt keeps its history in qwc/history under this folder. The default is ~/.local/state.",
    ),
];

const EXIT_STATUS: List = &[
    ("0", "The program has ended, or has run bye."),
    ("1", "An error was not caught, a write, test or task has failed, or the timeout has passed."),
    ("2", "The options are wrong, or the script, boot file or image cannot be read."),
    ("130", "Ctrl-C has stopped the program."),
    ("n", "The program has run n (bye)."),
];

pub fn help_ending() -> String {
    let section = |(title, list): (&str, List)| {
        let width: usize = list.iter().map(|(term, _)| term.len()).max().unwrap_or(0);
        let rows: String = list.iter().map(|(term, text)| format!("  {term:width$}  {text}\n")).collect();
        format!("{title}:\n{rows}\n")
    };
    [("Examples", EXAMPLES), ("Exit status", EXIT_STATUS)].map(section).concat()
        + "To read the manual page, run: qwc --man | man -l -"
}

pub fn write(command: Command, out: &mut impl Write) -> io::Result<()> {
    let man: Man = Man::new(command);
    man.render_title(out)?;
    man.render_name_section(out)?;
    let mut start: Roff = Roff::new();
    start
        .control("SH", ["SYNOPSIS"])
        .text([bold("qwc"), roman(" [OPTIONS] [SCRIPT [ARGS...]]")])
        .control("SH", ["DESCRIPTION"]);
    for paragraph in DESCRIPTION {
        start.control("PP", []).text([roman(paragraph)]);
    }
    start.to_writer(out)?;
    man.render_options_section(out)?;
    let mut end: Roff = Roff::new();
    for (title, list) in [("EXAMPLES", EXAMPLES), ("ENVIRONMENT", ENVIRONMENT), ("EXIT STATUS", EXIT_STATUS)]
    {
        end.control("SH", [title]);
        for &(term, text) in list {
            end.control("TP", []).text([bold(term)]).text([roman(text)]);
        }
    }
    end.to_writer(out)?;
    man.render_version_section(out)
}
