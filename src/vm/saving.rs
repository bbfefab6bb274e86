//! Saves memory and the heap's metadata to an image, and restores them.

use std::ops::Range;

use super::heap::allocation::has_room_for;
use super::heap::blocks::{ALIGNMENT, LARGEST, Owner};
use super::instruction::Instruction;
use super::layout::{FIRST_STACK, GUARD, VARIABLES};
use super::parked::ParkedStacks;
use super::stack::{PerStack, Stack};
use super::state::Vm;
use crate::base::cell::ToUsize;
use crate::base::headroom;
use crate::diagnostic::error::{Error, Result};
use crate::image::bounded::ListLimits;
use crate::image::format::{Block, Memory};
use crate::image::{at_most, format, impossible};
use crate::platform::pages;

/// Memory is saved in pieces of this many bytes. Pieces that are all zeros are left out.
const PIECE: usize = 64;
const WHAT: &str = "the image";

/// Which parts of memory an image includes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coverage {
    /// The live stack slots, the system variables, `mem` and the allocated heap blocks.
    InUse,
    /// The parts in use and also scratch code, which a task may be running.
    WithScratch,
    /// All of memory, including what a program should not rely on, such as blocks that it has freed.
    All,
}

impl ParkedStacks {
    pub fn save(&self, vm: &Vm) -> format::Stacks {
        let (pointers, slots): (PerStack<i64>, Vec<i64>) = self.contents(vm.layout);
        format::Stacks { pointers: pointers.into(), floor: self.floor as u64, slots }
    }

    /// Restores parked stacks from an image. A stack that did not exist when the image was saved starts
    /// empty.
    pub fn restore(vm: &Vm, saved: &format::Stacks) -> Result<Self> {
        let pointers: PerStack<i64> =
            std::array::from_fn(|stack| saved.pointers.get(stack).copied().unwrap_or(0));
        let floor: usize = at_most(saved.floor, Stack::Return.capacity(), "return stack")?;
        Ok(Self::new(vm.layout, pointers, floor, saved.slots.iter().copied()))
    }
}

impl Vm {
    /// Iterates over the ranges to save, in address order. `omitted` must also be in address order.
    fn areas<'a>(
        &'a self,
        coverage: Coverage,
        omitted: &'a [Range<usize>],
    ) -> impl Iterator<Item = Range<usize>> + 'a {
        let slots = |stack: Stack| {
            stack.start()..self.slot(stack, self.require(stack, 0, 0).unwrap_or(0) + stack.overhang() + 1)
        };
        let whole: Box<dyn Iterator<Item = Range<usize>>> = match coverage == Coverage::All {
            true => Box::new(std::iter::once(GUARD..self.bytes.len())),
            false => Box::new(
                std::iter::once(GUARD..FIRST_STACK)
                    .chain(Stack::ALL.map(slots))
                    .chain(std::iter::once(
                        VARIABLES..if coverage == Coverage::InUse {
                            self.layout.mem_end()
                        } else {
                            self.layout.heap()
                        },
                    ))
                    .chain(self.heap.blocks().map(|(block, _)| block)),
            ),
        };
        whole.flat_map(|area| {
            let holes: &[Range<usize>] = &omitted[omitted.partition_point(|hole| hole.end <= area.start)..];
            let holes: &[Range<usize>] = &holes[..holes.partition_point(|hole| hole.start < area.end)];
            let starts = std::iter::once(area.start).chain(holes.iter().map(|hole| hole.end));
            starts
                .zip(holes.iter().map(|hole| hole.start).chain([area.end]))
                .map(|(start, end)| start..end.max(start))
        })
    }

    /// Removes from `omitted` each heap block that `roots` or the saved memory may point into. The scan is
    /// conservative: it treats the cell at every byte offset as a possible address.
    pub fn keep_referenced(&self, coverage: Coverage, roots: &[i64], omitted: &mut Vec<Range<usize>>) {
        let (cell, heap): (usize, usize) = (self.layout.cell, self.layout.heap());
        loop {
            let end: usize = omitted.last().map_or(0, |last| last.end);
            let mut is_referenced: Vec<bool> = vec![false; omitted.len()];
            let mut note = |address: usize| {
                if (heap..end).contains(&address) {
                    let number: usize = omitted.partition_point(|block| block.end <= address);
                    is_referenced[number] |= omitted[number].contains(&address);
                }
            };
            roots.iter().for_each(|root| note(root.to_usize()));
            for area in self.areas(coverage, omitted).filter(|_| end > heap) {
                let starts = pages::used(&self.bytes, area.clone())
                    .flat_map(|page| page.start.saturating_sub(cell - 1).max(area.start)..page.end);
                for value in starts.filter(|start| start + cell <= area.end).map(|start| self.load(start)) {
                    note(
                        if let Instruction::Literal(number) = self.encoding.decode(value) {
                            number
                        } else {
                            value
                        }
                        .to_usize(),
                    );
                }
            }
            if !is_referenced.contains(&true) {
                return;
            }
            // A block that is now kept may point into other omitted blocks, so scan again.
            let mut flags = is_referenced.into_iter();
            omitted.retain(|_| flags.next() == Some(false));
        }
    }

    /// Returns the description of memory for an image, and the stretches of bytes that follow the
    /// description. `omitted` lists the variables and heap blocks to leave out, in address order.
    pub fn save_memory(&self, coverage: Coverage, omitted: &[Range<usize>]) -> Result<(Memory, Vec<&[u8]>)> {
        let mut stretches: Vec<Range<usize>> = Vec::new();
        for area in self.areas(coverage, omitted) {
            for page in pages::used(&self.bytes, area) {
                let pieces = page.clone().step_by(PIECE).map(|start| start..page.end.min(start + PIECE));
                for piece in pieces.filter(|piece| self.bytes[piece.clone()] != [0; PIECE][..piece.len()]) {
                    match stretches.last_mut() {
                        Some(last) if last.end == piece.start => last.end = piece.end,
                        _ => headroom::push(&mut stretches, piece, WHAT)?,
                    }
                }
            }
        }
        let (mut blocks, mut top): (Vec<Block>, usize) = (Vec::new(), self.heap.start());
        let is_kept = |(block, _): &(Range<usize>, Owner)| {
            omitted.binary_search_by_key(&block.start, |it| it.start).is_err()
        };
        for (block, owner) in self.heap.blocks().filter(is_kept) {
            let gap: usize = block.start - std::mem::replace(&mut top, block.end);
            let (gap_before, size): (u64, u32) = ((gap / ALIGNMENT) as u64, (block.len() / ALIGNMENT) as u32);
            headroom::push(
                &mut blocks,
                Block { gap_before, size, is_programs: owner == Owner::Program },
                WHAT,
            )?;
        }
        let memory = Memory {
            end: if coverage == Coverage::All { self.bytes.len() } else { top } as u64,
            stretches: stretches.iter().map(|stretch| (stretch.start as u64, stretch.len() as u64)).collect(),
            blocks,
        };
        Ok((memory, stretches.into_iter().map(|stretch| &self.bytes[stretch]).collect()))
    }

    /// Returns the most blocks that the heap can hold.
    pub fn most_blocks(&self) -> usize {
        self.heap_size() / ALIGNMENT
    }

    pub fn list_limits(&self) -> ListLimits {
        vec![("blocks", self.most_blocks()), ("stretches", self.most_blocks() + self.layout.heap() / PIECE)]
    }

    /// Restores an image's memory and heap blocks. The machine must be new.
    pub fn restore_memory(&mut self, memory: &Memory, mut contents: &[u8]) -> Result<()> {
        let end: usize = usize::try_from(memory.end).unwrap_or(usize::MAX).min(self.heap.limit());
        if end > self.bytes.len() && !(has_room_for(end - self.bytes.len()) && self.map(end)) {
            return Err(Error::setup("out of memory: cannot reserve the image's heap".into()));
        }
        let size: usize = self.bytes.len();
        let within = |start: u64, length: u64| match start.checked_add(length) {
            Some(last) if start >= GUARD as u64 && last <= size as u64 => Ok(start as usize..last as usize),
            Some(last) if start >= GUARD as u64 && last <= memory.end => {
                Err(Error::setup("the image needs a larger `--heap`".into()))
            }
            _ => Err(impossible("address")),
        };
        for &(start, length) in &memory.stretches {
            let stretch: Range<usize> = within(start, length)?;
            self.heap.note_use(stretch.end);
            let bytes: &[u8] = contents.split_off(..stretch.len()).ok_or_else(|| impossible("length"))?;
            self.bytes[stretch].copy_from_slice(bytes);
        }
        let mut top = self.heap.start() as u64;
        for &Block { gap_before, size, is_programs } in &memory.blocks {
            let size: usize = at_most(size.into(), LARGEST / ALIGNMENT, "block")?.max(1) * ALIGNMENT;
            let block: Range<usize> =
                within(top.saturating_add(gap_before.saturating_mul(ALIGNMENT as u64)), size as u64)?;
            top = block.end as u64;
            self.heap.append(block, if is_programs { Owner::Program } else { Owner::Kernel });
        }
        if contents.is_empty() { Ok(()) } else { Err(impossible("length")) }
    }

    /// Links an image's code to this release's host words. `meanings` maps each number in the image's cells
    /// to an index among the `count` intrinsics and host words. Words that the image does not list get the
    /// next free numbers.
    pub fn link(&mut self, mut meanings: Vec<usize>, count: usize) -> Result<()> {
        let mut numbers: Vec<Option<usize>> = vec![None; count];
        if !meanings.iter().enumerate().all(|(number, &place)| numbers[place].replace(number).is_none()) {
            return Err(impossible("table of host words"));
        }
        let mut next_number = |place: usize| {
            meanings.push(place);
            meanings.len() - 1
        };
        self.encoding.numbers = numbers
            .into_iter()
            .enumerate()
            .map(|(place, it)| it.unwrap_or_else(|| next_number(place)))
            .collect();
        self.encoding.meanings = meanings;
        Ok(())
    }

    /// Validates an address range from an image. The range must lie in memory that Forth can address, or be
    /// `0..0`, which means no range.
    pub fn saved_range(&self, start: u64, end: u64) -> Result<Range<usize>> {
        let end: usize = at_most(end, self.bytes.len(), "address")?;
        Some(at_most(start, end, "address")?..end)
            .filter(|range| range.start >= GUARD || range.end == 0)
            .ok_or_else(|| impossible("address"))
    }
}
