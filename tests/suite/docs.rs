//! The examples in the manual are run, and its lists of words are made from the source.

use std::fmt::Write;
use std::fs;

use qwc::{Dialect, Machine, Rank};

use crate::cases::check;
use crate::support::{Folder, files_in, project, read};

/// The fenced blocks of one language in all the pages.
fn blocks(language: &str) -> Vec<String> {
    let pages = files_in("docs")
        .into_iter()
        .chain([project("README.md")])
        .map(|page| fs::read_to_string(page).unwrap());
    let of_page = |page: String| {
        let fenced = page.split("```").skip(1).step_by(2);
        fenced
            .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n').map(String::from))
            .collect::<Vec<_>>()
    };
    let blocks: Vec<String> = pages.flat_map(of_page).collect();
    assert!(!blocks.is_empty(), "no {language} blocks");
    blocks
}

#[test]
fn forth_examples_do_what_they_say() {
    blocks("forth").iter().for_each(|block| check(block, "qwc/64"));
    blocks("forth standard").iter().for_each(|block| check(block, "forth2012/64"));
}

#[test]
fn shell_examples_are_real() {
    for block in blocks("console") {
        let folder = Folder::new();
        std::os::unix::fs::symlink(project("examples"), folder.path("examples")).unwrap();
        for step in format!("\n{block}").split("\n$ ").skip(1) {
            let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
            let out = folder.shell(&format!("exec 2>&1; {command}")).out;
            assert!(out.trim_end().lines().map(str::trim_end).eq(expected.lines()), "$ {command}\n{out}");
        }
    }
}

#[test]
fn rust_and_c_examples_are_excerpts_of_tested_programs() {
    let (rust, c) = (read("examples/embed.rs") + &read("examples/crowd.rs"), read("examples/embed.c"));
    for (language, program) in [("rust", rust), ("c", c)] {
        let lines: Vec<&str> = program.lines().map(str::trim).collect();
        for block in blocks(language) {
            assert!(block.lines().all(|line| lines.contains(&line.trim())), "not in an example:\n{block}");
        }
    }
}

const TOOLS: [&str; 9] = ["help", "apropos", "see", "see-code", "locate", "edit", "~~", "break:", "dbg"];

/// One table of the kernel's words, and one for each part of the boot file.
fn reference(dialect: Dialect, title: &str) -> String {
    let vocabulary = Machine::builder().dialect(dialect).arguments(["qwc"]).build().unwrap().vocabulary();
    let source = dialect.boot_source();
    let (internal, mut words): (Vec<Row>, Vec<Row>) =
        vocabulary.starting_with("").partition(|word| vocabulary.rank(word.0) == Some(Rank::Internal));
    let folder = if dialect == Dialect::Forth2012 { "boot/forth2012" } else { "boot/family" };
    let files = files_in(folder).into_iter().chain([project("boot/floats.fth")]);
    let mut parts: Vec<String> = files.map(|file| fs::read_to_string(file).unwrap()).collect();
    parts.retain(|part| source.contains(part));
    parts.sort_by_key(|part| source.find(part));
    let mut sections = Vec::new();
    for part in &parts {
        let position = |word: &(&str, &str, &str)| {
            part.find(&format!(" {} ( {} )", word.0, word.1)).filter(|_| part.contains(word.2))
        };
        let mut own: Vec<_> = words.extract_if(.., |word| position(word).is_some()).collect();
        own.sort_by_key(position);
        sections.push((part[2..].split(['.', '\n']).next().unwrap(), own));
    }
    // The words for compiling are the first to be defined, and the last that a reader looks for.
    sections.rotate_left(1);
    let tools = words.extract_if(.., |word| TOOLS.contains(&word.0)).collect();
    sections.splice(
        0..0,
        [("The kernel: primitives, constants and host words", words), ("Finding mistakes", tools)],
    );
    if dialect != Dialect::Forth2012 {
        sections.push(("Internal words, for boot files", internal));
    }
    page(title, sections)
}

type Row<'a> = (&'a str, &'a str, &'a str);

fn page<'a>(title: &str, sections: impl IntoIterator<Item = (&'a str, Vec<Row<'a>>)>) -> String {
    let mut page = format!("# {title}\n\n`help name` shows the same text.\n");
    for (heading, words) in sections.into_iter().filter(|(_, words)| !words.is_empty()) {
        write!(page, "\n## {heading}\n\n| word | stack | what it does |\n|---|---|---|\n").unwrap();
        for (name, effect, help) in words {
            let [name, effect, help] = [name, effect, help].map(|text| text.replace('|', "\\|"));
            writeln!(page, "| `{name}` | `{effect}` | {help} |").unwrap();
        }
    }
    page
}

/// One table for each library, of the words that it adds to those before it. `floats` adds those of standard Forth.
fn library_reference() -> String {
    let family = ["loops", "heap", "random", "array", "map", "sort", "strings", "tester", "tasks"];
    let loaded = [(Dialect::Qwc, &family[..]), (Dialect::Forth2012, &["random", "gforth", "tasker"])].map(
        |(dialect, names)| {
            let mut forth = Machine::builder().dialect(dialect).build().unwrap();
            let load = |&name| {
                let before = forth.vocabulary();
                forth.require(name).unwrap();
                (name, before, forth.vocabulary())
            };
            names.iter().map(load).collect::<Vec<_>>()
        },
    );
    let sections = loaded[0].iter().chain(loaded[1].last()).map(|(name, before, after)| {
        let is_new =
            |word: &Row| !word.0.starts_with('(') && before.starting_with(word.0).next() != Some(*word);
        (*name, after.starting_with("").filter(is_new).collect())
    });
    page("The words of the libraries", sections)
}

#[test]
fn the_lists_of_words_are_current() {
    for (file, page) in [
        ("docs/words.md", reference(Dialect::Qwc, "The words of the family's dialects")),
        ("docs/words-forth2012.md", reference(Dialect::Forth2012, "The words of forth2012")),
        ("docs/words-libraries.md", library_reference()),
    ] {
        if std::env::var_os("QWC_BLESS").is_some() {
            fs::write(project(file), &page).unwrap();
        }
        assert!(read(file) == page, "{file} is out of date: run `QWC_BLESS=1 cargo test docs`");
    }
}
