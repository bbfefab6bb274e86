//! Parses words and delimited text from the source's current text. Nothing here fetches another line;
//! `spanning.rs` does that.

use std::ops::Range;

use super::stack::Sources;
use super::text::{BLOCK_LINE, Origin};
use crate::diagnostic::error::Result;
use crate::outer::rules::{InputPointer, color};
use crate::outer::variables::STATE;
use crate::vm::Vm;
use crate::vm::layout::GUARD;

/// Returns the address of the first `delimiter`, or of the end of the text.
#[inline]
fn scan(vm: &Vm, sources: &Sources, within: Range<usize>, delimiter: u8) -> usize {
    let text: &[u8] = &vm.bytes()[within.clone()];
    let found: Option<usize> = match sources.rules().position {
        InputPointer::Offset => memchr::memchr(delimiter, text),
        InputPointer::Address => memchr::memchr2(delimiter, 0, text),
    };
    found.map_or(within.end, |at| within.start + at)
}

/// Parses the next word, and returns its addresses. The range is empty at the end of the text.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
pub fn word(vm: &mut Vm, sources: &mut Sources) -> Result<Range<usize>> {
    let unread: Range<usize> = sources.unread(vm)?;
    let has_lines: bool = sources.rules().position == InputPointer::Offset;
    let text: &[u8] = &vm.bytes()[unread.clone()];
    let blank: usize = text.iter().take_while(|&&byte| byte <= b' ' && (byte != 0 || has_lines)).count();
    let length: usize = text[blank..].iter().take_while(|&&byte| byte > b' ').count();
    if sources.rules().has_colors
        && let Some(&state) = text[..blank].iter().rfind(|&&byte| i64::from(byte) <= color::COMMENT)
    {
        vm.set(STATE, state.into());
    }
    vm.meter_mut().spend_on_bytes(blank + length)?;
    let word: Range<usize> = unread.start + blank..unread.start + blank + length;
    sources.seek(vm, (word.end + usize::from(has_lines)).min(unread.end));
    if let Some(source) = sources.top().filter(|source| length > 0 && source.holds(&word)) {
        source.word = word.clone();
    }
    Ok(word)
}

/// Parses up to and past `delimiter`. Returns the text before the delimiter, and whether it was found.
#[inline]
pub fn until(vm: &mut Vm, sources: &Sources, delimiter: u8) -> Result<(Range<usize>, bool)> {
    let unread: Range<usize> = sources.unread(vm)?;
    let end: usize = scan(vm, sources, unread.clone(), delimiter);
    let is_found: bool = end < unread.end && vm.bytes()[end] == delimiter;
    vm.meter_mut().spend_on_bytes(end - unread.start)?;
    sources.seek(vm, end + usize::from(is_found));
    Ok((unread.start..end, is_found))
}

/// Does `until` for standard Forth's `parse`, where a blank matches any white space and the delimiter may be
/// a UTF-8 character.
pub fn delimited(vm: &mut Vm, sources: &Sources, delimiter: i64) -> Result<(Range<usize>, bool)> {
    let unread: Range<usize> = sources.unread(vm)?;
    let text: &[u8] = &vm.bytes()[unread.clone()];
    let found: Option<(usize, usize)> = match u32::try_from(delimiter).ok().and_then(char::from_u32) {
        Some(' ') => text.iter().position(|&byte| byte <= b' ').map(|at| (at, 1)),
        Some(wide) if !wide.is_ascii() => {
            memchr::memmem::find(text, wide.encode_utf8(&mut [0; 4]).as_bytes())
                .map(|at| (at, wide.len_utf8()))
        }
        _ => None,
    };
    let Some((length, skipped)) = found else {
        return until(vm, sources, u8::try_from(delimiter).unwrap_or(b'\n'));
    };
    vm.meter_mut().spend_on_bytes(length)?;
    sources.seek(vm, unread.start + length + skipped);
    Ok((unread.start..unread.start + length, true))
}

/// Skips the rest of the line. In a block, lines have a fixed length.
#[inline]
pub fn skip_line(vm: &mut Vm, sources: &Sources) -> Result<()> {
    let Some(Origin::Block(_)) = sources.origin() else { return until(vm, sources, b'\n').map(drop) };
    let (block, position): (Range<usize>, usize) = (sources.line(), sources.unread(vm)?.start);
    // The blank after the backslash may already belong to the next line.
    let line: usize = (position - block.start).saturating_sub(2) / BLOCK_LINE;
    sources.seek(vm, (block.start + (line + 1) * BLOCK_LINE).max(position).min(block.end));
    Ok(())
}

/// Returns true if the word that was parsed last has ended its line. The family's parser then stands on the next line.
pub fn is_at_line_start(vm: &Vm, sources: &Sources) -> Result<bool> {
    Ok(vm.bytes()[..sources.unread(vm)?.start].ends_with(b"\n"))
}

/// Returns true if another word follows, with only spaces and tabs before it.
pub fn word_follows(vm: &Vm, sources: &Sources) -> Result<bool> {
    let mut unread = vm.bytes()[sources.unread(vm)?].iter();
    Ok(unread.find(|byte| !b" \t".contains(byte)).is_some_and(|&byte| byte > b' '))
}

/// Returns the next word without consuming it. In a file, the word may be on a later line.
pub fn peek<'a>(vm: &'a Vm, sources: &mut Sources) -> Result<&'a [u8]> {
    let unread: Range<usize> = sources.unread(vm)?;
    let end: usize = sources.top().map_or(0, |source| source.text.end).max(unread.end);
    let text: &[u8] = &vm.bytes()[unread.start..end];
    let blank: usize = text.iter().take_while(|&&byte| (1..=b' ').contains(&byte)).count();
    Ok(text[blank..].split(|&byte| byte <= b' ').next().unwrap_or_default())
}

/// Returns the words that have just been read, newest first.
pub fn just_read<'a>(vm: &'a Vm, sources: &Sources) -> impl Iterator<Item = &'a [u8]> + use<'a> {
    const REACH: usize = 512;
    let end: usize = sources.unread(vm).map_or(0, |unread| unread.start);
    vm.bytes()[end.saturating_sub(REACH).max(GUARD).min(end)..end]
        .rsplit(|&byte| byte <= b' ')
        .filter(|word| !word.is_empty())
}

/// Skips the rest of the top source's text, and drops any parsing that was waiting for another line.
pub fn skip_text(vm: &mut Vm, sources: &mut Sources) -> Result<()> {
    let Some(source) = sources.top() else { return Ok(()) };
    (source.unfinished, source.opener) = (None, None);
    let end: usize = if source.text.start == 0 {
        scan(vm, sources, sources.unread(vm)?, 0)
    } else {
        source.line = source.text.end..source.text.end;
        source.text.end
    };
    sources.seek(vm, end);
    Ok(())
}
