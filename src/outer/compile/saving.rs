//! Saves open constructs and running control structures to an image, and restores them.

use serde_bytes::ByteBuf;

use super::constructs::{Construct, Constructs, Control, Form};
use super::scratch::Scratch;
use super::structures::Structure;
use crate::diagnostic::error::Result;
use crate::image::{format, impossible};
use crate::outer::source::saving::{
    restore_entry, restore_mark, restore_opener, restore_strings, save_mark, save_opener, save_strings,
};
use crate::outer::source::stack::Sources;
use crate::vm::Vm;

fn save_construct(vm: &Vm, sources: &mut Sources, construct: &Construct) -> format::Construct {
    let mut control = |it: &Control| format::Control {
        opener: save_opener(vm, sources, &it.opener),
        cell: it.cell,
        loops: it.loops as u32,
    };
    format::Construct {
        form: match &construct.form {
            Form::Definition(entry) => format::Form::Definition { entry: entry.map(|entry| entry as u64) },
            Form::Loose => format::Form::Loose,
            Form::Structure(strings) => format::Form::Structure { strings: save_strings(strings) },
        },
        controls: construct.controls.iter().map(&mut control).collect(),
        place: save_mark(vm, sources, &construct.mark),
        start: construct.start,
        depth: construct.depth,
        pointers: construct.pointers,
        transients: ByteBuf::from(construct.transients),
        loops: construct.loops.iter().map(|mark| save_mark(vm, sources, mark)).collect(),
    }
}

fn restore_construct(vm: &Vm, saved: &format::Construct, outer_controls: usize) -> Result<Construct> {
    let control = |it: &format::Control| {
        Ok(Control { opener: restore_opener(vm, &it.opener)?, cell: it.cell, loops: it.loops as usize })
    };
    Ok(Construct {
        form: match &saved.form {
            format::Form::Definition { entry } => {
                Form::Definition(entry.map(|it| restore_entry(vm, it)).transpose()?.map(|it| it.address))
            }
            format::Form::Loose => Form::Loose,
            format::Form::Structure { strings } => Form::Structure(restore_strings(vm, strings)?),
        },
        mark: restore_mark(&saved.place),
        start: saved.start,
        depth: saved.depth,
        comments: Vec::new(),
        hint: None,
        pointers: saved.pointers,
        transients: saved.transients[..].try_into().map_err(|_| impossible("definition"))?,
        outer_controls,
        controls: saved.controls.iter().map(control).collect::<Result<_>>()?,
        loops: saved.loops.iter().map(restore_mark).collect(),
    })
}

impl Constructs {
    pub fn save(&self, vm: &Vm, sources: &mut Sources) -> Vec<format::Construct> {
        self.0.iter().map(|construct| save_construct(vm, sources, construct)).collect()
    }

    pub fn restore(&mut self, vm: &Vm, saved: &[format::Construct]) -> Result<()> {
        for construct in saved {
            let outer_controls: usize = self.top().map_or(0, Construct::all_controls);
            self.0.push(restore_construct(vm, construct, outer_controls)?);
        }
        Ok(())
    }
}

impl Structure {
    pub fn save(&self) -> format::ControlFrame {
        format::ControlFrame::Structure {
            start: self.start,
            strings: save_strings(&self.strings),
            outer_scratch: 0,
        }
    }

    pub fn restore(vm: &Vm, start: i64, strings: &[format::HeapString]) -> Result<Self> {
        Ok(Self { start, strings: restore_strings(vm, strings)? })
    }
}

impl Scratch {
    pub fn save(&self) -> Vec<(i64, i64)> {
        self.0.iter().map(|used| (used.start, used.end)).collect()
    }

    /// Restores the ranges of scratch code in use. An image of version 1 records only where the innermost
    /// structure ends, so each structure is assumed to reach that far.
    pub fn restore(&mut self, image: &format::Image, saved: &[(i64, i64)]) {
        self.0 = saved.iter().map(|&(start, end)| start..end).collect();
        for frame in image.run.frames.iter().filter(|_| saved.is_empty()) {
            if let format::ControlFrame::Structure { start, .. } = *frame {
                self.0.push(start..image.reading.scratch_in_use);
            }
        }
        self.0.sort_by_key(|used| used.start);
    }
}
