//! Saves the source map to an image, and restores it.

use std::ops::Range;

use serde_bytes::Bytes;

use super::archive::{Kind, Piece, TextOffset};
use super::source_map::{Definition, NOWHERE, Phrase, SourceMap};
use crate::diagnostic::error::Result;
use crate::diagnostic::text::printable;
use crate::image::{at_most, format, impossible};
use crate::vm::Vm;

impl SourceMap {
    pub fn most_pieces(&self) -> usize {
        self.archive.limit / size_of::<Piece>() + 1
    }

    pub fn newest_reading(&self) -> u32 {
        self.archive.pieces.iter().map(|piece| piece.reading).max().unwrap_or(0)
    }

    pub fn save(&self) -> format::Places<'_> {
        let pieces = self.archive.pieces.iter().map(|piece| format::Piece {
            name: &piece.name,
            first_line: piece.first_line as u32,
            kind: match piece.kind {
                Kind::File => format::Kind::File,
                Kind::Library => format::Kind::Library,
                Kind::Other => format::Kind::Other,
            },
            reading: piece.reading,
            text: Bytes::new(self.archive.rest(piece.start)),
        });
        let spans = self.regions.iter().flat_map(|region| {
            (region.spans.iter().enumerate()).map(|(number, it)| (region.cells(number), it.position))
        });
        let spans = spans.filter(|(cells, position)| *position != NOWHERE && !cells.is_empty()).scan(
            0,
            |end, (cells, position)| {
                let gap: usize = cells.start - std::mem::replace(end, cells.end);
                Some(format::Span { gap_before: gap as u32, cells: cells.len() as u32, position })
            },
        );
        let definition = |&Definition { entry, token, position, .. }| format::Definition {
            entry: entry as u64,
            token,
            position,
        };
        format::Places {
            pieces: pieces.collect(),
            spans: spans.collect(),
            definitions: self.definitions.iter().map(definition).collect(),
            scopes: self.scopes.iter().map(|scope| (scope.cell as u32, Bytes::new(&scope.names))).collect(),
        }
    }

    pub fn save_phrases(&self) -> Vec<(u16, u16)> {
        self.definitions.iter().map(|it| (it.phrase.before, it.phrase.after)).collect()
    }

    pub fn restore(&mut self, vm: &Vm, places: &format::Places, phrases: &[(u16, u16)]) -> Result<()> {
        for &format::Piece { name, first_line, ref kind, reading, text } in &places.pieces {
            let kind: Kind = match kind {
                format::Kind::File => Kind::File,
                format::Kind::Library => Kind::Library,
                format::Kind::Other => Kind::Other,
            };
            let start = self.archive.text.len() as TextOffset;
            if text.is_empty()
                || start as usize + text.len() > self.archive.limit
                || first_line > i32::MAX as u32
            {
                return Err(impossible("piece of source"));
            }
            self.archive.pieces.push(Piece {
                start,
                name: printable(name.as_bytes()).into(),
                first_line: first_line as usize,
                kind,
                reading,
            });

            self.archive.text.extend_from_slice(text);
        }
        let kept = self.archive.text.len() as TextOffset;
        self.archive.kept = kept;
        self.archive.add_checkpoints();
        let position = |saved: TextOffset| (saved < kept).then_some(saved).ok_or_else(|| impossible("place"));
        let (mut end, limit): (usize, usize) = (0, vm.layout().code_cells());
        for span in &places.spans {
            let start: usize = at_most(end as u64 + u64::from(span.gap_before), limit, "cell")?;
            end = at_most(start as u64 + u64::from(span.cells.max(1)), limit, "cell")?;
            let cells: Range<usize> = (self.region_of(start) == self.region_of(end))
                .then_some(start..end)
                .ok_or_else(|| impossible("cell"))?;
            self.add_code(cells, Some(position(span.position)?));
        }
        for (number, saved) in places.definitions.iter().enumerate() {
            let entry: usize = at_most(saved.entry, vm.layout().mem_end(), "entry")?;
            self.definitions.push(Definition {
                entry,
                token: saved.token,
                position: position(saved.position)?,
                phrase: phrases
                    .get(number)
                    .map_or(Phrase::UNKNOWN, |&(before, after)| Phrase { before, after }),
            });
            self.highest_token = self.highest_token.max(saved.token);
        }
        places.scopes.iter().for_each(|&(cell, names)| self.add_scope(cell as usize, names.to_vec()));
        Ok(())
    }
}
