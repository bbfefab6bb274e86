//! The manual's lists of words are made from the words' own descriptions, and from the tables in `tests/words`.

use std::fmt::Write;
use std::fs;

use qwc::{Dialect, Machine, Rank, Vocabulary};

use crate::support::{files_in, project, read};

/// A word's name, stack comment and description.
type Row<'a> = (&'a str, &'a str, &'a str);

const NOTATION: &str = "\
`help name` shows the same text at the prompt. A stack comment lists what a word takes before the `--` and what it leaves after it,
with the top of the stack at the right. `F:` starts the effect on the float stack. A name in quotes is parsed from the source after the word.";

/// The lines of a table, each as a heading and its words.
fn table(text: &str) -> Vec<(&str, Vec<&str>)> {
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    lines
        .map(|line| line.split_once(": ").unwrap())
        .map(|(heading, words)| (heading, words.split(' ').collect()))
        .collect()
}

fn page(
    title: &str,
    introduction: &str,
    sections: Vec<(&str, Vec<Row>)>,
    origin: Option<&dyn Fn(&str) -> String>,
) -> String {
    let sections: Vec<_> = sections.into_iter().filter(|(_, words)| !words.is_empty()).collect();
    let link =
        |(heading, _): &(&str, _)| format!("[{heading}](#{})", heading.to_lowercase().replace(' ', "-"));
    let mut page = format!(
        "# {title}\n\n{introduction}\n\n{NOTATION}\n\n{}\n",
        sections.iter().map(link).collect::<Vec<_>>().join(" ·\n")
    );
    let (column, rule) = if origin.is_some() { (" from |", "---|") } else { ("", "") };
    for (heading, words) in sections {
        write!(page, "\n## {heading}\n\n| word | stack | what it does |{column}\n|---|---|---|{rule}\n")
            .unwrap();
        for (name, effect, help) in words {
            let from = origin.map_or(String::new(), |origin| format!(" {} |", origin(name)));
            let [name, effect, help] = [name, effect, help].map(|text| text.replace('|', "\\|"));
            writeln!(page, "| `{name}` | `{effect}` | {help} |{from}").unwrap();
        }
    }
    page
}

/// Sorts the words into topics. A topic has the words that it names first, and then the rest of its boot files, in their order.
fn by_topic<'a>(topics: &'a str, mut words: Vec<Row<'a>>, folder: &str) -> Vec<(&'a str, Vec<Row<'a>>)> {
    let topics = table(topics);
    let mut sections: Vec<(&str, Vec<Row>)> = Vec::new();
    for (heading, names) in &topics {
        let named = names
            .iter()
            .filter_map(|name| Some(words.remove(words.iter().position(|word| word.0 == *name)?)));
        sections.push((heading, named.collect()));
    }
    for file in
        files_in(folder).into_iter().chain(["boot/floats.fth", "boot/terminal.fth"].map(project)).rev()
    {
        let (text, tag) =
            (fs::read_to_string(&file).unwrap(), format!("<{}>", file.file_stem().unwrap().display()));
        let Some(topic) = topics.iter().position(|(_, names)| names.contains(&tag.as_str())) else {
            continue;
        };
        let position =
            |word: &Row| text.find(&format!(" {} ( {} )", word.0, word.1)).filter(|_| text.contains(word.2));
        let mut own: Vec<Row> = words.extract_if(.., |word| position(word).is_some()).collect();
        own.sort_by_key(position);
        sections[topic].1.extend(own);
    }
    assert!(
        words.is_empty(),
        "tests/words/topics.txt has no topic for {:?}",
        words.iter().map(|word| word.0).collect::<Vec<_>>()
    );
    sections
}

fn vocabulary(dialect: Dialect, libraries: &[&str]) -> Vocabulary {
    let mut forth = Machine::builder().dialect(dialect).arguments(["qwc"]).build().unwrap();
    libraries.iter().for_each(|library| forth.require(library).unwrap());
    forth.vocabulary()
}

fn is_internal(vocabulary: &Vocabulary, word: &Row) -> bool {
    vocabulary.rank(word.0) == Some(Rank::Internal)
}

fn family_page(topics: &str) -> String {
    /// The text interpreter knows these itself, so they are in no dictionary.
    const SYNTAX: [Row; 4] = [
        (":", "\"name\" --", "Start the definition of a word."),
        (";", "--", "End the definition."),
        ("(", "--", "Start a comment, which ends at a `)` with spaces around it."),
        ("\\", "--", "Start a comment, which ends with the line."),
    ];
    let vocabulary = vocabulary(Dialect::Qwc, &[]);
    let (internal, words): (Vec<Row>, Vec<Row>) =
        vocabulary.starting_with("").chain(SYNTAX).partition(|word| is_internal(&vocabulary, word));
    let mut sections = by_topic(topics, words, "boot/family");
    sections.push(("Internal words for boot files", internal));
    let introduction = "These are the words of [the qwc dialect](language.md) and the rest of the family. None of them is standard Forth:\n\
        a word with a standard name may behave differently here.";
    page("The words of the family", introduction, sections, None)
}

fn standard_page(topics: &str) -> String {
    let (vocabulary, origins) = (vocabulary(Dialect::Forth2012, &[]), read("tests/words/origins.txt"));
    let words: Vec<Row> =
        vocabulary.starting_with("").filter(|word| !is_internal(&vocabulary, word)).collect();
    let origins = table(&origins);
    let origin =
        |name: &str| origins.iter().find(|(_, names)| names.contains(&name)).map_or("qwc", |it| it.0).into();
    let introduction = "These are the words of [standard Forth](forth2012.md). The last column names the word set of Forth-2012 that a word belongs to.\n\
        A word that is not standard is marked as Gforth's or as qwc's own.";
    page(
        "The words of standard Forth",
        introduction,
        by_topic(topics, words, "boot/forth2012"),
        Some(&origin),
    )
}

/// Each library is listed with the words that it adds to the libraries that it requires.
fn libraries_page() -> String {
    const FAMILY: [&str; 19] = [
        "heap", "loops", "text", "array", "files", "strings", "map", "sort", "random", "format", "options",
        "csv", "json", "os", "common", "tasks", "tester", "floats", "c",
    ];
    const STANDARD: [&str; 4] = ["random", "tasks", "gforth", "tasker"];
    let family = (0..FAMILY.len()).map(|number| (Dialect::Qwc, &FAMILY[..], number));
    let standard = (2..STANDARD.len()).map(|number| (Dialect::Forth2012, &STANDARD[..], number));
    let load = |(dialect, names, number): (Dialect, &[&'static str], usize)| {
        (names[number], vocabulary(dialect, &names[..number]), vocabulary(dialect, &names[..=number]))
    };
    let loaded: Vec<_> = family.chain(standard).map(load).collect();
    let sections = loaded.iter().map(|(name, before, after)| {
        let is_new =
            |word: &Row| !word.0.starts_with('(') && before.starting_with(word.0).next() != Some(*word);
        (*name, after.starting_with("").filter(is_new).collect())
    });
    let introduction = "These are the words of [the bundled libraries](libraries.md). The words of `gforth` and `tasker` are Gforth's.\n\
        `heap`, `files`, `floats` and `common` bring standard words to the family. `c` has Gforth's words. The other libraries are qwc's own.";
    page("The words of the libraries", introduction, sections.collect(), None)
}

#[test]
fn the_lists_of_words_are_current() {
    let topics = read("tests/words/topics.txt");
    for (file, page) in [
        ("docs/words.md", family_page(&topics)),
        ("docs/words-forth2012.md", standard_page(&topics)),
        ("docs/words-libraries.md", libraries_page()),
    ] {
        if std::env::var_os("QWC_BLESS").is_some() {
            fs::write(project(file), &page).unwrap();
        }
        assert!(read(file) == page, "{file} is out of date: run `QWC_BLESS=1 cargo test word_lists`");
    }
}
