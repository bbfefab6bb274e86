//! The word `main` of a script: running it for `--run`, and noticing a script that only defines it.

use std::fs;
use std::path::Path;

use qwc::{Error, Machine, code};

use super::options::Options;
use super::{output, screen};

/// Gives the loaded script the arguments that its executable would have, and runs its main word.
pub fn run(machine: &mut Machine, options: &Options) -> Result<(), Error> {
    let missing = || {
        Error::new(code::UNDEFINED_WORD, format!("there is no word `{}` for --run", options.main.display()))
    };
    let word = machine.find(options.main.as_encoded_bytes()).ok_or_else(missing)?;
    machine.set_arguments(options.arguments_of_main())?;
    machine.call(word)
}

/// Returns true if the only mention of `main` in the script's code is its definition.
fn only_defines_main(script: &Path) -> bool {
    let text: Vec<u8> = if script.is_file() { fs::read(script).unwrap_or_default() } else { Vec::new() };
    let code = |line| {
        <[u8]>::split(line, u8::is_ascii_whitespace)
            .filter(|word| !word.is_empty())
            .take_while(|&word| word != b"\\")
    };
    let (mut previous, mut is_defined): (&[u8], bool) = (b"", false);
    for word in text.split(|&byte| byte == b'\n').flat_map(code) {
        match word.eq_ignore_ascii_case(b"main") {
            true if previous == b":" => is_defined = true,
            true => return false,
            false => {}
        }
        previous = word;
    }
    is_defined
}

/// Suggests `--run` if a script has printed nothing, and has left its `main` unused.
pub fn hint_if_unused(machine: &mut Machine, script: &Path) {
    if !output::has_printed() && machine.find("main").is_some() && only_defines_main(script) {
        let name = script.display();
        screen::report_plainly(&format!(
            "hint: {name} defines `main` but never runs it; try `qwc --run {name}`"
        ));
    }
}
