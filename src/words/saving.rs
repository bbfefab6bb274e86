//! Saves the state of the built-in words into an image, and restores it.

use std::ops::Range;

use serde_bytes::Bytes;

use super::boot_state::{BootFile, Extent};
use super::common::EXIT_WORDS;
use super::messages::{HeldError, KEPT, Messages};
use super::system::System;
use super::tester::Tester;
use super::user_area::{NumberBuffer, UserArea, UserValues};
use crate::base::cell::ToUsize;
use crate::diagnostic::code::DECLARED;
use crate::diagnostic::error::{Error, Result};
use crate::host::files::blocks::BLOCK_BYTES;
use crate::host::text::{SOURCE_LIMIT, too_large};
use crate::image::bounded::ListLimits;
use crate::image::{at_most, format, impossible};
use crate::outer::variables::{ARGUMENT_BLOCK, BLOCK_BUFFERS, PER_RUN};
use crate::vm::dictionary::entries::Entry;
use crate::vm::heap::blocks::Owner;
use crate::vm::stack::SLOTS;
use crate::vm::{Coverage, Vm};

impl Messages {
    /// Returns the errors that the running task holds, each with its count of `older_copies`.
    pub fn save_held(&self) -> Vec<(format::Failure, u32)> {
        self.held.iter().map(|held| ((&held.error).into(), held.older_copies as u32)).collect()
    }

    pub fn restore_held(&mut self, saved: &[(format::Failure, u32)]) {
        let restore = |(error, copies): &(format::Failure, u32)| HeldError {
            error: error.into(),
            older_copies: *copies as usize,
        };
        self.held = saved.iter().take(KEPT).map(restore).collect();
    }
}

impl UserArea {
    pub fn describe(&self) -> format::UserArea {
        let buffer = |(it, last): &(NumberBuffer, i64)| {
            ([it.bytes.start, it.bytes.len(), it.pointer].map(|number| number as i64), *last)
        };
        format::UserArea {
            users: self.cells.iter().map(|&(address, last)| (address as i64, last)).collect(),
            buffer: self.buffer.as_ref().map(buffer),
        }
    }

    pub fn restore(&mut self, vm: &Vm, saved: &format::UserArea) -> Result<()> {
        for &(address, last) in &saved.users {
            self.add_cell(vm, address, last).map_err(|_| impossible("user variable"))?;
        }
        saved.buffer.map_or(Ok(()), |(buffer, last)| {
            self.set_buffer(vm, buffer, last).map_err(|_| impossible("number buffer"))
        })
    }
}

impl UserValues {
    pub fn save(&self) -> format::UserValues {
        format::UserValues {
            cells: self.cells.clone(),
            picture: [&self.long_picture[..], &self.picture].concat().into(),
        }
    }

    pub fn restore(saved: &format::UserValues) -> Self {
        Self::new(saved.cells.clone(), &saved.picture)
    }
}

impl System {
    /// Returns the ranges of memory, sorted by address, that an image leaves out because they belong to this
    /// run. These are the arguments and the values of environment variables. Unless the run is suspended,
    /// they also include the block buffers, the `PER_RUN` variables and the built-in words' temporary
    /// strings.
    ///
    /// A string or buffer stays in the image if the program has kept its address. `roots` are the cells that
    /// the program holds outside memory.
    pub fn memory_of_this_run(&self, coverage: Coverage, roots: &[i64]) -> Vec<Range<usize>> {
        let is_paused: bool = coverage == Coverage::All;
        let Self { vm, outer, arguments, .. } = self;
        let block = |start: usize, owner: Owner| Some(start..start + vm.block_size(start, owner)?);
        let strings = arguments
            .addresses()
            .iter()
            .map(|address| address.to_usize())
            .chain(outer.strings.lasting_addresses());
        let mut omitted: Vec<Range<usize>> =
            strings.filter_map(|start| block(start, Owner::Kernel)).collect();
        if !is_paused {
            omitted.extend(outer.strings.passing_addresses().filter_map(|start| block(start, Owner::Kernel)));
            omitted.extend(
                [ARGUMENT_BLOCK, BLOCK_BUFFERS]
                    .into_iter()
                    .filter_map(|it| block(vm.get(it).to_usize(), Owner::Program)),
            );
        }
        let may_be_referenced: bool = arguments.are_lent || omitted.len() > arguments.addresses().len();
        omitted.extend(
            PER_RUN
                .into_iter()
                .filter(|_| !is_paused)
                .map(|it| it.address()..it.address() + vm.layout().cell),
        );
        omitted.sort_by_key(|range| range.start);
        omitted.dedup();
        if may_be_referenced {
            vm.keep_referenced(coverage, roots, &mut omitted);
        }
        omitted
    }

    /// Prepares a restored machine that has no suspended run for a new run. The caller must have refreshed
    /// the dictionary index.
    pub fn begin_new_run(&mut self) {
        PER_RUN.into_iter().for_each(|variable| self.vm.set(variable, 0));
        self.drop_old_block_buffers();
    }

    /// Discards the block buffers of an image whose boot file keeps them in its own variables `(buffers)` and
    /// `(buffer)`, as older standard boot files do. The blocks are then read again from their file. Does
    /// nothing if any buffer has a change that was never written.
    fn drop_old_block_buffers(&mut self) -> Option<()> {
        const BUFFERS: i64 = 8;
        let Self { vm, boot, .. } = self;
        let is_in_boot_file =
            |entry: &Entry| (boot.booted.last..boot.kernel.last).contains(&(entry.address as i64));
        let variable = |name: &[u8]| {
            vm.first_number(
                vm.named_in(name, [1].into_iter(), |entry, _| is_in_boot_file(&entry))?.token.to_usize(),
            )
        };
        let variables: [i64; 2] = [variable(b"(buffers)")?, variable(b"(buffer)")?];
        let (first, cell): (i64, i64) = (vm.fetch(variables[0]).ok()?, vm.layout().cell as i64);
        let is_unchanged = |number: i64| {
            vm.fetch(first.wrapping_add(number * (2 * cell + BLOCK_BYTES as i64) + cell))
                .is_ok_and(|flag| flag == 0)
        };
        (0..BUFFERS).all(is_unchanged).then_some(())?;
        vm.free(first.to_usize(), Owner::Program);
        variables.into_iter().try_for_each(|address| vm.store(address, 0).ok())
    }

    pub fn save_words(&self, is_paused: bool) -> format::Words<'_> {
        let Self { messages, boot, .. } = self;
        let (next_handle, shell_status, input): (i64, i64, &[u8]) = self.world.save();
        let held = messages.held.iter().filter(|it| is_paused || it.is_still_held(&self.vm)).map(|it| {
            format::Held {
                code: it.error.code(),
                message: it.error.message(),
                older_copies: it.older_copies as u32,
            }
        });
        format::Words {
            boot: match &boot.file {
                BootFile::Nothing => format::Boot::Nothing,
                BootFile::BuiltIn => format::Boot::BuiltIn,
                // Only the text is saved. `rb` reads a boot file without needing a grant, so an image must
                // not be able to name a path.
                BootFile::Custom(_, text) => format::Boot::Text(Bytes::new(text)),
            },
            extents: [boot.kernel, boot.booted]
                .map(|Extent { here, last, variables }| [here, last, variables]),
            buffers: boot.buffers.iter().map(|&address| address as u64).collect(),
            declared: messages.declared.iter().map(String::as_str).collect(),
            held: held.collect(),
            abort: messages.abort_message(),
            tester: self.tester.save(),
            next_handle: next_handle as u32,
            shell_status,
            input: Bytes::new(if is_paused { input } else { &[] }),
        }
    }

    pub fn list_limits(&self) -> ListLimits {
        vec![
            ("buffers", self.vm.most_blocks()),
            ("declared", DECLARED.count()),
            ("held", KEPT),
            ("exit_words", EXIT_WORDS),
            ("users", self.vm.layout().code_cells()),
            ("results", 2 * SLOTS),
            ("c_libraries", self.vm.layout().code_cells()),
            ("c_functions", self.vm.layout().code_cells()),
            ("c_callbacks", self.vm.layout().code_cells()),
        ]
    }

    pub fn restore_words(&mut self, saved: &format::Words) -> Result<()> {
        let Self { vm, messages, boot, .. } = self;
        boot.file = match saved.boot {
            format::Boot::Nothing => BootFile::Nothing,
            format::Boot::BuiltIn => BootFile::BuiltIn,
            format::Boot::Text(text) if text.len() > 2 * SOURCE_LIMIT => {
                return Err(too_large("the image's boot file"));
            }
            format::Boot::Text(text) => BootFile::Custom(None, text.to_vec()),
        };
        [boot.kernel, boot.booted] =
            saved.extents.map(|[here, last, variables]| Extent { here, last, variables });
        boot.buffers =
            saved.buffers.iter().map(|&it| at_most(it, vm.bytes().len(), "buffer")).collect::<Result<_>>()?;
        boot.is_restored = true;
        let held = |it: &format::Held| HeldError {
            error: Error::new(it.code, it.message.to_owned()),
            older_copies: it.older_copies as usize,
        };
        messages.held = saved.held.iter().map(held).collect();
        saved.declared.iter().try_for_each(|message| messages.declare(message.as_bytes()).map(drop))?;
        saved.abort.into_iter().for_each(|message| messages.set_abort(message.as_bytes()));
        self.tester = Tester::restore(&saved.tester);
        self.world.restore(saved.next_handle.into(), saved.shell_status, saved.input)
    }
}
