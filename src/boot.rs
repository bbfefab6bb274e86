//! The built-in boot files, and loading one boot file or another.

use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::inspect::help::documented;
use crate::machine::Machine;
use crate::outer::source::Origin;
use crate::vm::dialect::Dialect;
use crate::vm::dictionary::NO_TRANSIENTS;
use crate::vm::heap::Owner;
use crate::vm::layout::Variable;
use crate::vm::primitives::Op;
use crate::words::{host_words, intrinsics};

macro_rules! part {
    ($name:literal) => {
        include_str!(concat!("../boot/", $name, ".fth"))
    };
}

/// The family's one vocabulary. A part that names a primitive is only for dialects that lack it.
static FAMILY: [(&str, Option<Op>); 12] = [
    (part!("family/compiler"), None),
    (part!("family/control"), None),
    (part!("family/lacks-locals"), Some(Op::Frame)),
    (part!("family/lacks-cmove"), Some(Op::CMove)),
    (part!("family/lacks-min"), Some(Op::Min)),
    (part!("family/stack"), None),
    (part!("family/data"), None),
    (part!("family/locals"), None),
    (part!("family/output"), None),
    (part!("family/strings"), None),
    (part!("family/files"), None),
    (part!("family/blocks"), None),
];

static STANDARD: [&str; 14] = [
    part!("forth2012/compiler"),
    part!("forth2012/stack"),
    part!("forth2012/control"),
    part!("forth2012/data"),
    part!("forth2012/double"),
    part!("forth2012/text"),
    part!("forth2012/output"),
    part!("forth2012/locals"),
    part!("forth2012/search"),
    part!("forth2012/strings"),
    part!("forth2012/files"),
    part!("forth2012/facility"),
    part!("forth2012/tools"),
    part!("forth2012/environment"),
];

impl Dialect {
    /// The built-in boot file as one text.
    pub fn boot_source(self) -> String {
        self.boot_parts().join("\n")
    }

    /// Whether the built-in boot file or the host words have this lower-case name.
    pub(crate) fn has_word(self, name: &str) -> bool {
        self.boot_parts().into_iter().flat_map(documented).any(|(word, ..)| word == name)
            || host_words(self.row().rules).any(|word| word.doc.name == name)
            || intrinsics(self.row().rules).iter().any(|op| op.doc().name == name)
    }

    fn boot_parts(self) -> Vec<&'static str> {
        if self == Self::Forth2012 {
            return STANDARD.to_vec();
        }
        let needed = |lacking: &Option<Op>| lacking.is_none_or(|op| self.row().lacks.contains(&op));
        FAMILY.iter().filter(|(_, lacking)| needed(lacking)).map(|(text, _)| *text).collect()
    }
}

/// The boot file that a machine was started with.
pub enum Loaded {
    Nothing,
    BuiltIn,
    /// The file's path, if it is one, and its text.
    Custom(Option<PathBuf>, Vec<u8>),
}

impl Machine {
    /// The source of the boot file in use, in parts.
    pub(crate) fn boot_texts(&self) -> Vec<&str> {
        match &self.boot {
            Loaded::Nothing => Vec::new(),
            Loaded::BuiltIn => self.dialect.boot_parts(),
            Loaded::Custom(_, text) => text.utf8_chunks().map(|chunk| chunk.valid()).collect(),
        }
    }

    pub(crate) fn load_boot(&mut self) -> Result<()> {
        let traces: bool = std::mem::take(&mut self.traces);
        let result: Result<()> = match &mut self.boot {
            Loaded::Nothing => Ok(()),
            Loaded::BuiltIn => {
                self.is_booting = true;
                let mut parts = self.dialect.boot_parts().into_iter();
                let loaded: Result<()> =
                    parts.try_for_each(|text| self.interpret_text(Origin::BuiltIn, text, true));
                loaded.map(|()| self.vm.set_transients(&NO_TRANSIENTS))
            }
            Loaded::Custom(path, text) => {
                if let Some(path) = path {
                    *text = self.world.open_own(path).and_then(|file| self.world.drain_source(file))?;
                }
                let (origin, text): (Origin, Vec<u8>) =
                    (path.clone().map_or(Origin::Eval, Origin::File), text.clone());
                self.vm.forgives_drop = true;
                self.interpret_text(origin, text, true)
            }
        };
        if result.as_ref().is_err_and(Error::abandons_run) {
            return result;
        }
        (self.traces, self.is_booting, self.vm.forgives_drop) = (traces, false, false);
        self.booted = self.extent();
        result
    }

    /// Forgets all but the kernel, and loads the boot file again.
    pub(crate) fn reboot(&mut self) -> Result<()> {
        self.abandon_constructs(0);
        for buffer in self.boot_buffers.drain(..) {
            self.vm.heap.free(buffer, Owner::Kernel);
        }
        self.vm.set(Variable::Here, self.kernel.here);
        self.vm.set(Variable::Last, self.kernel.last);
        self.vm.reset_variables();
        self.vm.set_transients(&NO_TRANSIENTS);
        self.notes.forget(usize::MAX);
        self.load_boot()
    }
}
