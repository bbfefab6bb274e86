//! What the built-in words keep, into an image and out of one.

use serde_bytes::Bytes;

use super::boot_state::{BootFile, Extent};
use super::messages::Held;
use super::system::System;
use super::tester::{Results, Test, Tester};
use crate::error::{Error, Result};
use crate::image::{at_most, format};

impl Tester {
    fn save(&self) -> format::Tester {
        let results: Option<&Results> = self.open.as_ref().and_then(|test| test.results.as_ref());
        format::Tester {
            tolerance: self.tolerance,
            tried: self.tried as u32,
            failed: self.failed as u32,
            depths: self.open.as_ref().map(|test| test.depths),
            results: results.map(|it| (it.cells.clone(), it.floats.clone(), it.missing as u32)),
        }
    }

    fn restore(saved: &format::Tester) -> Self {
        let results: Option<Results> = saved.results.clone().map(|(cells, floats, missing)| Results {
            cells,
            floats,
            missing: (missing as u16).into(),
        });
        let open: Option<Test> = saved.depths.map(|depths| Test { depths, results });
        Self { open, tolerance: saved.tolerance, tried: saved.tried.into(), failed: saved.failed.into() }
    }
}

impl System {
    pub fn save_words(&self, is_paused: bool) -> format::Words<'_> {
        let Self { messages, boot, .. } = self;
        let (next_handle, shell_status, input): (i64, i64, &[u8]) = self.world.save();
        let held = messages.held.iter().map(|it| format::Held {
            code: it.error.code(),
            message: it.error.message(),
            older_copies: it.older_copies as u32,
        });
        format::Words {
            boot: match &boot.file {
                BootFile::Nothing => format::Boot::Nothing,
                BootFile::BuiltIn => format::Boot::BuiltIn,
                // `rb` reads a boot file without a grant, so an image may not name one.
                BootFile::Custom(_, text) => format::Boot::Text(Bytes::new(text)),
            },
            extents: [boot.kernel, boot.booted]
                .map(|Extent { here, last, variables }| [here, last, variables]),
            buffers: boot.buffers.iter().map(|&address| address as u64).collect(),
            declared: messages.declared.iter().map(String::as_str).collect(),
            held: held.collect(),
            abort: messages.abort.as_ref().map(Error::message),
            tester: self.tester.save(),
            next_handle: next_handle as u32,
            shell_status,
            input: Bytes::new(if is_paused { input } else { &[] }),
        }
    }

    pub fn restore_words(&mut self, saved: &format::Words) -> Result<()> {
        let Self { vm, messages, boot, .. } = self;
        boot.file = match saved.boot {
            format::Boot::Nothing => BootFile::Nothing,
            format::Boot::BuiltIn => BootFile::BuiltIn,
            format::Boot::Text(text) => BootFile::Custom(None, text.to_vec()),
        };
        [boot.kernel, boot.booted] =
            saved.extents.map(|[here, last, variables]| Extent { here, last, variables });
        boot.buffers =
            saved.buffers.iter().map(|&it| at_most(it, vm.bytes().len(), "buffer")).collect::<Result<_>>()?;
        boot.is_restored = true;
        let held = |it: &format::Held| Held {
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
