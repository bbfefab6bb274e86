//! Parses names, strings and comments that may continue on later lines.
//!
//! Only the driver can fetch a stream's next line. So each function here can stop at the end of a line, save
//! its progress in the source, and continue when it is called again.

use std::ops::Range;

use super::parse;
use super::stack::Sources;
use super::text::{Mark, OpenComment, Origin, Unfinished};
use crate::base::attempt::{Attempt, Awaited, NotDone};
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::place::Place;
use crate::diagnostic::report::Diagnostic;
use crate::diagnostic::text::lookalike;
use crate::host::World;
use crate::host::text::{SOURCE_LIMIT, reserve, too_large};
use crate::outer::rules::InputPointer;
use crate::vm::Vm;

/// Longer words are truncated to this length, which is far beyond any limit on a name or a path.
const LONGEST_WORD: usize = 1 << 16;
const TIGHT: &str = "the `)` that ends a comment needs a space before it";

#[inline]
pub fn take_unfinished(sources: &mut Sources) -> Option<Unfinished> {
    sources.top()?.unfinished.take().map(|unfinished| *unfinished)
}

/// Saves `unfinished` in the source, and returns the request to wait for the next line.
pub fn await_line(vm: &Vm, sources: &mut Sources, mut unfinished: Unfinished) -> NotDone {
    let (Unfinished::Colon(start)
    | Unfinished::Quoted { start, .. }
    | Unfinished::Comment(OpenComment { start, .. })) = &mut unfinished;
    sources.resolve(vm, start);
    if let Some(source) = sources.top() {
        source.unfinished = Some(Box::new(unfinished));
    }
    NotDone::Waiting(Awaited::Line)
}

/// Parses the next word. The family looks on later lines too, and standard Forth only on the current line.
pub fn next_word(vm: &mut Vm, sources: &mut Sources) -> Attempt<Vec<u8>> {
    loop {
        let word: Range<usize> = parse::word(vm, sources)?;
        if !word.is_empty() || sources.rules().position == InputPointer::Offset || !sources.refill(vm)? {
            return Ok(vm.bytes()[word.start..word.end.min(word.start + LONGEST_WORD)].to_vec());
        }
    }
}

/// Parses the next word, and fails if there is none.
pub fn name(vm: &mut Vm, sources: &mut Sources) -> Attempt<Vec<u8>> {
    Some(next_word(vm, sources)?)
        .filter(|name| !name.is_empty())
        .ok_or_else(|| Error::from_code(code::MISSING_NAME).into())
}

/// Parses a string as the family does: skips one blank, and takes the text up to the next `"`.
pub fn quoted(vm: &mut Vm, sources: &mut Sources) -> Attempt<Vec<u8>> {
    let (start, mut text): (Mark, Vec<u8>) = match take_unfinished(sources) {
        Some(Unfinished::Quoted { start, text }) => (start, text),
        _ => (sources.mark(), Vec::new()),
    };
    loop {
        let (part, is_closed): (Range<usize>, bool) = parse::until(vm, sources, b'"')?;
        reserve(&mut text, part.len())?;
        text.extend_from_slice(&vm.bytes()[part]);
        if is_closed {
            text.drain(..text.len().min(1));
            return Ok(text);
        } else if text.len() > SOURCE_LIMIT {
            return Err(too_large("the string").into());
        }
        match sources.try_refill(vm)? {
            None => return Err(await_line(vm, sources, Unfinished::Quoted { start, text })),
            Some(true) => {}
            Some(false) => {
                let error = Error::new(code::UNBALANCED, "unbalanced: this string has no closing `\"`");
                return Err(sources.blame(vm, error.with_any_hint(lookalike(&text)), start).into());
            }
        }
    }
}

fn unclosed_comment(has_tight_closer: bool) -> Error {
    Error::new(code::UNBALANCED, "unbalanced: this comment has no closing `)`")
        .with_any_hint(has_tight_closer.then_some(TIGHT))
}

/// The most bytes that are kept of a comment's earlier lines.
pub const LONGEST_COMMENT: usize = 1024;

/// Skips the rest of a `(` comment. Returns the text of its earlier lines, and the addresses of its last part.
pub fn comment(vm: &mut Vm, sources: &mut Sources, world: &mut World) -> Attempt<(Vec<u8>, Range<usize>)> {
    let mut open: OpenComment = match take_unfinished(sources) {
        Some(Unfinished::Comment(open)) => open,
        _ => OpenComment {
            start: sources.mark(),
            is_on_first_line: true,
            has_tight_closer: false,
            earlier: Vec::new(),
        },
    };
    loop {
        let (text, is_closed): (Range<usize>, bool) = match sources.rules().has_tight_comments {
            true => parse::until(vm, sources, b')')?,
            false => until_lone_closer(vm, sources, world, &mut open)?,
        };
        if is_closed {
            return Ok((open.earlier, text));
        }
        let room: usize = LONGEST_COMMENT.saturating_sub(open.earlier.len());
        open.earlier.extend(vm.bytes()[text.clone()].iter().chain(b" ").take(room));
        match sources.try_refill(vm)? {
            None => return Err(await_line(vm, sources, Unfinished::Comment(open))),
            Some(true) => {}
            Some(false) if matches!(sources.origin(), None | Some(Origin::Memory | Origin::Block(_))) => {
                return Ok((open.earlier, text.start..text.start));
            }
            Some(false) => {
                return Err(sources.blame(vm, unclosed_comment(open.has_tight_closer), open.start).into());
            }
        }
    }
}

/// Parses the current text up to a `)` that stands alone. Returns the text, and whether the `)` was found.
fn until_lone_closer(
    vm: &mut Vm,
    sources: &mut Sources,
    world: &mut World,
    open: &mut OpenComment,
) -> Result<(Range<usize>, bool)> {
    let (from, mut depth): (usize, usize) = (sources.unread(vm)?.start, 0);
    let mut before: usize = from;
    loop {
        let word: Range<usize> = parse::word(vm, sources)?;
        let (gap, text): (&[u8], &[u8]) = (&vm.bytes()[before..word.start], &vm.bytes()[word.clone()]);
        if open.is_on_first_line && !gap.contains(&b'\n') {
            depth += text.iter().filter(|&&byte| byte == b'(').count();
            let closers: usize = text.iter().filter(|&&byte| byte == b')').count();
            open.has_tight_closer |= closers > depth && text.ends_with(b")");
            depth = depth.saturating_sub(closers);
        } else if std::mem::take(&mut open.is_on_first_line) && open.has_tight_closer {
            // The comment probably should have ended on its first line. At the prompt this is an error,
            // because the user would not see why the following lines do nothing.
            if let Some(Origin::Prompt) = sources.origin() {
                let start: Mark = std::mem::replace(&mut open.start, Mark::Resolved(None));
                return Err(sources.blame(vm, unclosed_comment(true), start));
            }
            let place: Option<Place> = sources.resolve(vm, &mut open.start).cloned();
            world
                .report(&Diagnostic::warning("this comment runs past its line").at(place).with_hint(TIGHT))?;
        }
        if text == b")" || text.is_empty() {
            return Ok((from..word.start, !text.is_empty()));
        }
        before = word.end;
    }
}
