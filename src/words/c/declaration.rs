//! Reads the types in a declaration, such as `n a{*(point*)} -- r`.

use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::text::abridged;
use crate::platform::c::SLOTS;
use crate::vm::foreign::signature::{Kind, Signature};

pub struct Type {
    pub kind: Kind,
    /// The C text in braces after the type's name, which is put before the value.
    pub cast: String,
}

pub struct Types {
    pub arguments: Vec<Type>,
    pub result: Type,
    /// True if the result is a struct, which is stored at an address that comes before the arguments.
    pub stores_result: bool,
}

pub fn malformed(why: &str) -> Error {
    Error::new(code::INVALID_NAME, format!("malformed C declaration: {why}"))
}

/// Takes the next word from `text`. A part in braces may contain blanks.
pub fn take_word<'a>(text: &mut &'a str) -> Result<&'a str> {
    let (rest, mut depth): (&str, i32) = (text.trim_start(), 0);
    let is_end = |character: char| {
        depth += i32::from(character == '{') - i32::from(character == '}');
        depth <= 0 && character.is_whitespace()
    };
    let word: &str;
    (word, *text) = rest.split_at(rest.find(is_end).unwrap_or(rest.len()));
    match word {
        "" => {
            Err(malformed("the line ends too early; write the arguments' types, `--` and the result's type"))
        }
        _ if word.contains('{') && !word.ends_with('}') => Err(malformed("a `{` has no `}`")),
        _ => Ok(word),
    }
}

/// Splits a word into its name, and the text in the braces after the name.
pub fn split_cast(word: &str) -> (&str, &str) {
    word.strip_suffix('}').and_then(|word| word.split_once('{')).unwrap_or((word, ""))
}

fn read_type(name: &str, cast: &str) -> Result<Type> {
    let name: String = name.to_ascii_lowercase();
    let kind: Option<Kind> = if name == "0" { Some(Kind::Void) } else { Kind::named(&name) };
    let unknown = || {
        malformed(&format!("`{}` is not a type", abridged(name.as_bytes()))).with_hint(
            "the types are n u d ud a func r s void 0, and `t{...}` for a struct that is returned".into(),
        )
    };
    Ok(Type { kind: kind.ok_or_else(unknown)?, cast: cast.into() })
}

impl Types {
    /// Takes the arguments' types, `--` and the result's type from `text`.
    pub fn take(text: &mut &str) -> Result<Self> {
        let mut arguments: Vec<Type> = Vec::new();
        loop {
            match split_cast(take_word(text)?) {
                ("--", _) => break,
                ("..." | "void", _) => {}
                (name, cast) => arguments.push(read_type(name, cast)?),
            }
        }
        let (name, cast): (&str, &str) = split_cast(take_word(text)?);
        let stores_result: bool = name.eq_ignore_ascii_case("t");
        Ok(Self {
            arguments,
            result: read_type(if stores_result { "void" } else { name }, cast)?,
            stores_result,
        })
    }

    /// Returns the types of a word that takes nothing.
    pub fn returning(kind: Kind) -> Self {
        Self { arguments: Vec::new(), result: Type { kind, cast: String::new() }, stores_result: false }
    }

    /// Returns the signature. `last` is the kind of an extra argument, which is on top.
    pub fn signature(&self, last: Kind) -> Result<Signature> {
        let first: Kind = if self.stores_result { Kind::Address } else { Kind::Void };
        let kinds: Vec<Kind> =
            [first].into_iter().chain(self.arguments.iter().map(|it| it.kind)).chain([last]).collect();
        Signature::new(&kinds, self.result.kind).ok_or_else(|| {
            malformed(&format!(
                "a function may take {SLOTS} floats and {SLOTS} other values, and a string counts as two"
            ))
        })
    }
}
