//! Guesses from a boot file's text which of the family's dialects, and which cell size, it was written for.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::dialect::table::Dialect;
use crate::outer::rules::WordSet;
use crate::vm::instruction::{Op, PRIMITIVES};

/// The colour byte that starts a definition in DWC.
const DEFINE: u8 = 2;
/// The longest text that is analysed, in bytes. The analysis needs many times the text's size in memory.
pub const LONGEST: usize = 128 << 10;

/// The evidence that a boot file's text holds about its dialect. Names are in lower case.
#[derive(Default)]
struct Clues<'a> {
    defined: FxHashSet<&'a [u8]>,
    /// The words that the file uses before it defines them, and so expects the kernel to have.
    assumed: FxHashSet<&'a [u8]>,
    /// The number that each definition starts with, which is an opcode or the cell size. The key is the name
    /// without its decoration: `emit` for both `(emit)` and `#emit`.
    numbers: FxHashMap<&'a [u8], usize>,
    has_colors: bool,
}

fn number(word: &[u8]) -> Option<usize> {
    str::from_utf8(word).ok()?.trim_start_matches('#').parse().ok()
}

/// Returns the words outside comments. A colour byte that starts a definition is returned as `:`.
fn words(text: &[u8]) -> Vec<&[u8]> {
    let (mut words, mut is_comment): (Vec<&[u8]>, bool) = (Vec::new(), false);
    for line in text.split(|&byte| byte == b'\n') {
        for piece in line.split_inclusive(|&byte| byte <= b' ') {
            let word: &[u8] = piece.split(|&byte| byte <= b' ').next().unwrap_or_default();
            match word {
                _ if is_comment => is_comment = !word.ends_with(b")"),
                b"(" | b"\\" if words.last() == Some(&&b":"[..]) => words.push(word),
                b"(" => is_comment = true,
                b"\\" => break,
                b"" => {}
                _ => words.push(word),
            }
            words.extend(piece.ends_with(&[DEFINE]).then_some(&b":"[..]));
        }
    }
    words
}

impl<'a> Clues<'a> {
    fn of(text: &'a [u8]) -> Self {
        let mut clues = Self { has_colors: text.contains(&DEFINE), ..Self::default() };
        for window in [vec![&b""[..]], words(text), vec![b"", b""]].concat().windows(4) {
            let (name, value): (&[u8], Option<usize>) = match *window {
                [b":", name, first, b";" | b"*" | b"+"] => (name, number(first)),
                [b":", name, ..] => (name, None),
                [first, b"const", name, _] => (name, number(first)),
                [_, word, ..] => {
                    clues.assumed.extend(Some(word).filter(|word| !clues.defined.contains(word)));
                    continue;
                }
                _ => continue,
            };
            clues.defined.insert(name);
            let bare: Option<&[u8]> = match name {
                [b'(', bare @ .., b')'] | [b'#', bare @ ..] => Some(bare),
                b"cell" | b"cells" | b"cell+" => Some(b"cell"),
                _ => None,
            };
            clues.numbers.extend(bare.zip(value));
        }
        clues
    }

    /// Counts the evidence against a dialect. Returns the count of things that cannot work in the dialect,
    /// and then the count of definitions that are merely redundant in it.
    fn against(&self, dialect: Dialect) -> (usize, usize) {
        let name = |op: &Op| op.doc().name.to_ascii_lowercase().into_bytes();
        let (lacks, has_colors): (&[Op], bool) = (dialect.row().lacks, dialect.row().rules.has_colors);
        let own = PRIMITIVES.iter().filter(|op| !lacks.contains(op)).map(name);
        let missing: usize = lacks.iter().filter(|op| self.assumed.contains(&name(op)[..])).count();
        let is_misnumbered = |(opcode, name): &(usize, Vec<u8>)| {
            self.numbers.get(&name[..]).is_some_and(|number| number != opcode)
        };
        let misnumbered: usize = own.clone().enumerate().filter(is_misnumbered).count();
        let needless: usize = own.filter(|name| self.defined.contains(&name[..])).count();
        (missing + misnumbered + usize::from(self.has_colors && !has_colors), needless)
    }
}

/// Command-line options that suit a boot file better than the current ones.
pub struct Misfit {
    pub options: String,
    /// Whether the boot file cannot work with the current options, even though it may load.
    pub is_certain: bool,
}

pub fn misfit(text: &[u8], dialect: Dialect, bits: u32) -> Option<Misfit> {
    let is_family = |dialect: &Dialect| dialect.row().rules.words == WordSet::Family;
    let text: Vec<u8> = (is_family(&dialect) && text.len() <= LONGEST).then(|| text.to_ascii_lowercase())?;
    let clues: Clues = Clues::of(&text);
    // The current dialect comes first, so that it wins a tie.
    let candidates = [dialect].into_iter().chain(Dialect::ALL.iter().copied().filter(is_family));
    let best: Dialect = candidates.min_by_key(|&candidate| clues.against(candidate))?;
    let sizes: &[u32] = best.row().cell_bits;
    let stated: Option<u32> =
        sizes.iter().copied().find(|&size| clues.numbers.get(&b"cell"[..]) == Some(&(size as usize / 8)));
    // CF's original boot file has 4-byte cells, whether or not it says so. The built-in boot file for cf can
    // be told from it because it compiles through `(literal)`.
    let is_cfs_own: bool = best == Dialect::Cf && !clues.assumed.contains(&b"(literal)"[..]);
    let wanted: u32 =
        stated.or(is_cfs_own.then_some(32)).unwrap_or(if sizes.contains(&bits) { bits } else { sizes[0] });
    let options: Vec<String> = [
        (best != dialect).then(|| format!("--dialect {best}")),
        (wanted != bits && sizes.len() > 1).then(|| format!("--cell {wanted}")),
    ]
    .into_iter()
    .flatten()
    .collect();
    let is_certain: bool =
        clues.against(best).0 < clues.against(dialect).0 || stated.is_some_and(|it| it != bits);
    (!options.is_empty()).then(|| Misfit { options: options.join(" "), is_certain })
}

/// Returns a hint for a script that has failed, if the script looks like a boot file because it defines `if`.
pub fn script_hint(text: &[u8], dialect: Dialect, bits: u32) -> Option<String> {
    Clues::of(text).defined.contains(&b"if"[..]).then(|| {
        let more: String =
            misfit(text, dialect, bits).map_or_else(String::new, |it| format!("{} ", it.options));
        format!("this looks like a boot file, but it was run as a script; try `{more}--boot` before its name")
    })
}
