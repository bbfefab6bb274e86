//! The examples in the manual are run, and its links are followed.

use std::fs;
use std::path::PathBuf;

use crate::cases::check;
use crate::support::{Folder, files_in, project, read};

fn pages() -> Vec<PathBuf> {
    files_in("docs").into_iter().chain([project("README.md")]).collect()
}

fn blocks_in(page: &str, language: &str) -> Vec<String> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n').map(String::from)).collect()
}

/// The fenced blocks of one language in all the pages.
fn blocks(language: &str) -> Vec<String> {
    let blocks: Vec<String> =
        pages().iter().flat_map(|page| blocks_in(&fs::read_to_string(page).unwrap(), language)).collect();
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

/// All the examples of a tutorial run in one session, with the checker on, as they do for a reader who types along.
#[test]
fn typing_along_with_a_tutorial_gives_what_it_shows() {
    for (page, language, dialect) in
        [("docs/tutorial.md", "forth", "qwc"), ("docs/tutorial-standard.md", "forth standard", "std")]
    {
        let typed = blocks_in(&read(page), language).concat().replace("\\ input: ", "");
        let shown =
            typed.lines().filter_map(|line| line.split_once("\\ => ")).flat_map(|it| it.1.split_whitespace());
        let run = Folder::new().qwc(&["-W", "-d", dialect], typed.clone() + "depth .");
        assert_eq!(
            (run.out.split_whitespace().collect::<String>(), run.err),
            (shown.collect::<String>() + "0", String::new())
        );
    }
}

#[test]
fn the_contents_page_lists_every_page_and_example() {
    let contents = read("docs/README.md");
    for file in files_in("docs").into_iter().chain(files_in("examples")) {
        let name = file.file_name().unwrap().to_str().unwrap();
        assert!(
            name == "README.md"
                || contents.contains(&format!("({name})"))
                || contents.contains(&format!("`{name}`")),
            "{name}"
        );
    }
}

#[test]
fn links_lead_to_pages_and_headings() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose
            .split("](")
            .skip(1)
            .map(|it| it.split_once(')').unwrap().0)
            .filter(|it| !it.starts_with("http"))
        {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target =
                fs::read(if file.is_empty() { page.clone() } else { page.with_file_name(file) }).expect(link);
            let target = String::from_utf8_lossy(&target);
            let is_anchor = |heading: &str| {
                heading
                    .trim_start_matches('#')
                    .trim()
                    .to_lowercase()
                    .replace(|it: char| it.is_ascii_punctuation() && !"-_".contains(it), "")
                    .replace(' ', "-")
                    == anchor
            };
            assert!(
                anchor.is_empty() || target.lines().filter(|line| line.starts_with('#')).any(is_anchor),
                "{page:?}: {link}"
            );
        }
    }
}
