//! Parses a stack comment into the stack effect that it promises.
//!
//! People write stack comments in many styles. An item whose size is uncertain gets a range of sizes, and a
//! comment that is not understood promises nothing.

use crate::outer::names::notes::JOINT;

/// Words that show that a comment contains prose, and not just the names of items.
const PROSE: [&str; 14] =
    ["the", "of", "is", "are", "and", "or", "if", "with", "when", "an", "on", "for", "as", "nothing"];
/// Substrings that mark an item as having no fixed size, as in `i*x` or `colon-sys`.
const UNSIZED: [&str; 9] = ["..", "*x", "x*", "*i", "*r", "sys", "orig", "dest", "args"];

/// The length of the usual names of single cells, such as `flag` and `count`.
const SHORT_NAME: usize = 5;

/// A count of cells or floats, as a range together with its likeliest value.
#[derive(Clone, Copy, Default)]
pub struct Size {
    pub least: i32,
    pub most: i32,
    pub usual: i32,
}

/// The effect that a comment declares for one stack.
#[derive(Clone, Copy, Default)]
pub struct Promise {
    pub inputs: Size,
    /// The size of the outputs minus the size of the inputs.
    pub change: Size,
    /// How often the inputs and the outputs have a name that may stand for a record of several cells.
    pub records: [i32; 2],
}

#[derive(Clone, Copy, Default)]
pub enum Declared {
    #[default]
    Nothing,
    /// The depth may vary, or the comment is not understood.
    Vague,
    Fixed(Promise),
    /// The comment lists several results with `|` between them. The promise's range covers them all.
    Choices(Promise),
}

/// The parsed stack comments of one definition.
#[derive(Clone, Copy, Default)]
pub struct Comment {
    pub data: Declared,
    pub floats: Declared,
    /// Whether the word may leave cells on the return stack without a warning. It may if the comment mentions
    /// the return stack, or an execution token that the word might jump to.
    pub excuses_returns: bool,
    /// Whether the comment says that the word changes the return stack or the locals stack.
    pub has_return_effect: bool,
    /// Whether an item has the usual name of a float.
    pub names_floats: bool,
    /// Whether an earlier comment of the program has an `F:` section, so that a comment without one means no floats.
    pub is_among_float_comments: bool,
    /// Whether the word may leave a locals frame without a warning. It may if the comment has an `L:`
    /// section.
    pub excuses_locals: bool,
    /// Whether the comment has an item such as `xt|0`, which may stand for results of different depths.
    pub has_alternatives: bool,
}

/// The features of a dialect that affect what the name of an item means.
#[derive(Clone, Copy)]
pub struct DialectFeatures {
    pub has_doubles: bool,
}

impl Size {
    const ONE: Self = Self::new(1, 1, 1);

    const fn new(least: i32, most: i32, usual: i32) -> Self {
        Self { least, most, usual }
    }

    fn plus(self, other: Self) -> Self {
        Self::new(self.least + other.least, self.most + other.most, self.usual + other.usual)
    }

    fn minus(self, other: Self) -> Self {
        self.plus(Self::new(-other.most, -other.least, -other.usual))
    }

    pub fn allows(self, size: i32) -> bool {
        (self.least..=self.most).contains(&size)
    }
}

/// Returns an item's name without the digits and marks that distinguish similar items: `n` for `+n2'`.
fn stem(item: &str) -> &str {
    item.trim_start_matches(['+', '-']).trim_end_matches(|it: char| it.is_ascii_digit() || "'+-".contains(it))
}

/// Returns true if an item stands for text that is parsed from the source, and so takes no cells.
fn is_text(item: &str) -> bool {
    let is_bracketed: bool = item.starts_with('<') && item.contains('>') && !item.contains("..");
    item.starts_with('"') || item.ends_with('"') || is_bracketed
}

/// Returns how many cells `item` takes. `others` are all the items of its comment, which show whether `d`
/// means a double cell or is just a letter, as in `a b c d`.
fn size(item: &str, others: &[&str], usage: DialectFeatures) -> Size {
    const DOUBLE: Size = Size::new(2, 2, 2);
    let kind: &str = stem(item.split([':', '|', '_']).next().unwrap_or(item));
    let is_plain_letter =
        || others.iter().any(|other| stem(other).len() == 1 && !"acdfnrux".contains(stem(other)));
    match kind {
        _ if is_text(item) => Size::default(),
        "d" if is_plain_letter() => Size::new(1, 2, 1),
        "d" | "ud" | "xd" if usage.has_doubles => DOUBLE,
        "d" | "ud" | "xd" => Size::new(1, 2, 1),
        "name" | "word" | "text" | "ccc" | "file" | "filename" => Size::new(0, 2, 1),
        "s" | "t" | "ut" | "q" | "uq" => Size::new(1, 4, 1),
        _ if kind.contains("str")
            || kind.contains('$')
            || kind.contains("name")
            || kind.ends_with("path") =>
        {
            Size::new(1, 2, 1)
        }
        _ if item.starts_with("d")
            || item.starts_with("ud")
            || item.starts_with('2')
            || item.ends_with('.') =>
        {
            Size::new(1, 2, 1)
        }
        _ => Size::ONE,
    }
}

/// Drops quoted text that contains blanks. Quoted text stands for parsed source, not for stack items.
fn unquoted<'a>(items: &[&'a str]) -> Vec<&'a str> {
    let mut is_quoted: bool = false;
    let is_outside = |item: &&str| {
        let was_quoted: bool = is_quoted;
        is_quoted ^= item.matches('"').count() % 2 == 1;
        !was_quoted && !is_quoted
    };
    items.iter().copied().filter(is_outside).collect()
}

/// Parses the items that a comment lists for one stack. `measure` returns the size of an item.
fn claim(items: &[&str], measure: impl Fn(&str, &[&str]) -> Size) -> Declared {
    let items: Vec<&str> = unquoted(items);
    let Some(dashes) = items.iter().position(|item| *item == "--").filter(|_| items.contains(&"|")) else {
        return single_claim(&items, &measure);
    };
    let (start, results): (&[&str], &[&str]) = items.split_at(dashes + 1);
    let promise_of = |results: &[&str]| match single_claim(&[start, results].concat(), &measure) {
        Declared::Fixed(promise) => Some(promise),
        _ => None,
    };
    // A bar may stand between whole results, as in `x true | false`, or between two items, as in `x | 0 flag`.
    let is_kept = |at: &usize| results[*at] != "|" && (*at == 0 || results[at - 1] != "|");
    let by_items: Vec<&str> = (0..results.len()).filter(is_kept).map(|at| results[at]).collect();
    let readings = results.split(|item| *item == "|").chain([&by_items[..]]);
    let covering = |all: Promise, next: Promise| Promise {
        change: Size {
            least: all.change.least.min(next.change.least),
            most: all.change.most.max(next.change.most),
            ..all.change
        },
        ..all
    };
    let promises: Option<Vec<Promise>> = readings.map(promise_of).collect();
    promises.and_then(|all| all.into_iter().reduce(covering)).map_or(Declared::Vague, Declared::Choices)
}

fn single_claim(items: &[&str], measure: &impl Fn(&str, &[&str]) -> Size) -> Declared {
    let is_vague = |item: &&str| {
        !is_text(item)
            && (PROSE.contains(item)
                || UNSIZED.iter().any(|part| item.contains(part))
                || item.contains(['(', '[', ']', '{', '}', ',', '…'])
                || item.starts_with('|')
                || item.ends_with(['|', ':'])
                || item.bytes().all(|byte| byte.is_ascii_punctuation()) && !item.starts_with("--"))
    };
    let sides: Vec<&[&str]> = items.split(|item| matches!(*item, "--" | "---")).collect();
    let ([inputs, outputs], false) = (&sides[..], items.iter().any(is_vague)) else { return Declared::Vague };
    // Parsed text cannot be a result, so the quotes stand for a string of unknown size.
    if outputs.iter().any(|item| item.starts_with('"')) {
        return Declared::Vague;
    }
    let total = |side: &[&str]| side.iter().fold(Size::default(), |sum, item| sum.plus(measure(item, items)));
    // An item that appears on both sides has the same size on both, so it cancels out even if that size is
    // uncertain.
    let (mut taken, mut given): (Vec<&str>, Vec<&str>) = (inputs.to_vec(), Vec::new());
    for &output in *outputs {
        match taken.iter().position(|&input| input == output) {
            Some(same) => _ = taken.remove(same),
            None => given.push(output),
        }
    }
    let is_record = |item: &&&str| {
        let is_repeated: bool = items.iter().filter(|other| stem(other) == stem(item)).count() > 1;
        stem(item).len() > SHORT_NAME
            && !item.contains("addr")
            && (is_repeated || item.matches('-').count() > 1)
    };
    let records: [i32; 2] = [inputs, outputs].map(|side| side.iter().filter(is_record).count() as i32);
    Declared::Fixed(Promise { inputs: total(inputs), change: total(&given).minus(total(&taken)), records })
}

/// Returns true if an item has a usual name for an execution token, such as `xt2`, `pxt` or `compare-xt`.
pub fn is_token(item: &str) -> bool {
    item.split(['-', '_'])
        .map(stem)
        .any(|part| part == "cfa" || (part.len() <= 3 && part.ends_with("xt") && part != "txt"))
}

/// Returns true if a sentence stands in place of the results, as in `( a b -- Copy a into b )`.
fn has_sentence(text: &str) -> bool {
    let words: Vec<&str> = text.split_whitespace().skip_while(|word| *word != "--").skip(1).take(4).collect();
    let is_capitalised = |word: &str| matches!(word.as_bytes(), [b'A'..=b'Z', b'a'..=b'z', b'a'..=b'z', ..]);
    words.len() == 4
        && is_capitalised(words[0])
        && !words[1..].iter().any(|word| is_capitalised(word) || *word == "=")
}

fn is_label(word: &str) -> bool {
    word.len() == 2 && word.ends_with(':')
}

impl Comment {
    /// Parses the comments that follow the name of a definition.
    pub fn new<'a>(texts: impl IntoIterator<Item = &'a [u8]>, usage: DialectFeatures) -> Self {
        let mut comment = Self::default();
        for text in texts {
            let text = String::from_utf8_lossy(text);
            let text: String = if has_sentence(&text) { "... --".into() } else { text.to_ascii_lowercase() };
            let words: Vec<&str> =
                text.split_whitespace().take_while(|word| !matches!(*word, "=" | "\\")).collect();
            comment.excuses_returns |= words.iter().any(|word| word.starts_with("r:") || is_token(word));
            comment.has_return_effect |= words.iter().any(|word| matches!(*word, "r:" | "l:"));
            comment.names_floats |= words.iter().any(|word| stem(word) == "r");
            comment.excuses_locals |= words.contains(&"l:");
            comment.has_alternatives |=
                words.iter().any(|word| word.contains(['|', '/']) || word.ends_with('?'));
            let sections =
                words.split(|word| *word == ";").flat_map(|part| part.chunk_by(|_, next| !is_label(next)));
            sections.for_each(|section| comment.add(section, usage));
        }
        comment
    }

    /// Parses comments that are joined as in a note.
    pub fn joined(text: &[u8], usage: DialectFeatures) -> Self {
        Self::new(String::from_utf8_lossy(text).split(JOINT).map(str::as_bytes), usage)
    }

    /// Returns true if the comment leaves no doubt about the size of any item.
    pub fn is_exact(&self) -> bool {
        let is_exact = |claim: Declared| match claim {
            Declared::Fixed(promise) => promise.change.least == promise.change.most,
            other => matches!(other, Declared::Nothing),
        };
        !self.has_alternatives && is_exact(self.data) && is_exact(self.floats)
    }

    /// Adds an input for the address that `does>` code receives. The comment may or may not list that
    /// address.
    pub fn given_address(mut self) -> Self {
        if let Declared::Fixed(Promise { inputs, change, .. }) = &mut self.data {
            let unlisted = Size::new(i32::from(inputs.most == 0), 1, 1);
            (*inputs, *change) = (inputs.plus(unlisted), change.minus(unlisted));
        }
        self
    }

    fn add(&mut self, section: &[&str], usage: DialectFeatures) {
        let (label, items): (&str, &[&str]) =
            if is_label(section[0]) { (section[0], &section[1..]) } else { ("s:", section) };
        let is_effect: bool = items.iter().any(|item| item.contains("--") || matches!(*item, "-" | "->"));
        let (old, new): (&mut Declared, Declared) = match label {
            "s:" | "d:" if is_effect => {
                (&mut self.data, claim(items, |item, others| size(item, others, usage)))
            }
            "f:" if is_effect => (&mut self.floats, claim(items, |_, _| Size::ONE)),
            "r:" | "l:" if is_effect => return,
            "s:" if !items.contains(&"|") => return,
            // This section is either the rest of another one that a label has cut in two, or is about
            // something other than the stacks.
            _ => (&mut self.data, Declared::Vague),
        };
        *old = if matches!(old, Declared::Nothing) { new } else { Declared::Vague };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn changes(text: &str) -> [Option<(i32, i32)>; 2] {
        let comment =
            Comment::new(text.split(") (").map(str::as_bytes), DialectFeatures { has_doubles: true });
        [comment.data, comment.floats].map(|claim| match claim {
            Declared::Fixed(promise) => Some((promise.change.least, promise.change.most)),
            _ => None,
        })
    }

    #[test]
    fn items_have_their_sizes() {
        for (text, least, most) in [
            ("n1 n2 -- n3", -1, -1),
            ("n -- d", 1, 1),
            ("ud1 u -- ud2", -1, -1),
            ("a b c d -- a b", -3, -2),
            ("c-addr u -- flag = Is it one of the words?", -1, -1),
            ("x \"<spaces> name\" --", -1, -1),
            ("str n -- str", -1, -1),
            ("-- xt|0 ; or so they say", 1, 1),
            ("n -- ) ( R: -- n", -1, -1),
        ] {
            assert_eq!(changes(text), [Some((least, most)), None], "{text}");
        }
        for text in ["n -- ; F: -- r", "n -- ) ( F: -- r", "n -- F: -- r"] {
            assert_eq!(changes(text), [Some((-1, -1)), Some((1, 1))], "{text}");
        }
    }

    #[test]
    fn some_comments_promise_nothing() {
        for text in [
            "n -- n n | 0",
            "i*x -- j*x",
            "x1 ... xn n --",
            "n -- the square of n",
            "a - b",
            "-- orig",
            "n F: r -- f",
            "the end",
            "a b -- Copy a into b",
            "\"abc\" -- \"bc\"",
        ] {
            assert_eq!(changes(text)[0], None, "{text}");
        }
    }
}
