//! The examples in the manual are run, and its lists of words are made from the source.

use std::fmt::Write;
use std::fs;

use qwc::{Dialect, Machine};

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

/// One table of the kernel's words, and one for each part of the boot file.
fn reference(dialect: Dialect, title: &str) -> String {
    let vocabulary = Machine::builder().dialect(dialect).arguments(["qwc"]).build().unwrap().vocabulary();
    let source = dialect.boot_source();
    let is_public = |name: &str| {
        dialect != Dialect::Forth2012 || !name.starts_with('(') || ["(", "(bye)", "(local)"].contains(&name)
    };
    let mut words: Vec<_> = vocabulary.starting_with("").filter(|word| is_public(word.0)).collect();
    let folder = if dialect == Dialect::Forth2012 { "boot/forth2012" } else { "boot/family" };
    let mut parts: Vec<String> =
        files_in(folder).iter().map(|file| fs::read_to_string(file).unwrap()).collect();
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
    sections.insert(0, ("The kernel: primitives, constants and host words", words));
    let mut page = format!(
        "# {title}\n\n`help name` shows the same text. `QWC_BLESS=1 cargo test docs` writes this page from the source.\n"
    );
    for (heading, words) in sections {
        write!(page, "\n## {heading}\n\n| word | stack | what it does |\n|---|---|---|\n").unwrap();
        for (name, effect, help) in words {
            let [name, effect, help] = [name, effect, help].map(|text| text.replace('|', "\\|"));
            writeln!(page, "| `{name}` | `{effect}` | {help} |").unwrap();
        }
    }
    page
}

#[test]
fn the_lists_of_words_are_current() {
    for (dialect, file, title) in [
        (Dialect::Qwc, "docs/words.md", "The words of the family's dialects"),
        (Dialect::Forth2012, "docs/words-forth2012.md", "The words of forth2012"),
    ] {
        let page = reference(dialect, title);
        if std::env::var_os("QWC_BLESS").is_some() {
            fs::write(project(file), &page).unwrap();
        }
        assert!(read(file) == page, "{file} is out of date: run `QWC_BLESS=1 cargo test docs`");
    }
}
