//! Saves a task's control frames to an image, and restores them.

use super::engine::Engine;
use super::task::{ControlFrame, Handler, Task};
use super::unwind::FRAME_LIMIT;
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::image::bounded::ListLimits;
use crate::image::{at_most, format, impossible};
use crate::outer::compile::structures::Structure;
use crate::vm::Vm;
use crate::vm::instruction::Op;
use crate::vm::stack::{PerStack, Stack};

fn save_frame(frame: &ControlFrame) -> Result<format::ControlFrame> {
    Ok(match *frame {
        ControlFrame::Word { start, floor, outer_floor, outer_pc } => {
            let [start, floor, outer_floor, outer_pc] =
                [start, floor, outer_floor, outer_pc].map(|it| it as u64);
            format::ControlFrame::Word { start, floor, outer_floor, outer_pc }
        }
        ControlFrame::Catch(Handler { pointers, outer_floor, constructs }) => format::ControlFrame::Catch {
            pointers: pointers.into(),
            outer_floor: outer_floor as u64,
            constructs: constructs as u64,
        },
        ControlFrame::Text => format::ControlFrame::Text,
        ControlFrame::Structure(ref structure) => structure.save(),
        ControlFrame::Sleep(microseconds) => format::ControlFrame::Sleep { microseconds },
        ControlFrame::Start(token) => format::ControlFrame::Start { token },
        ControlFrame::Waiting => format::ControlFrame::Waiting,
        ControlFrame::Boot { .. } | ControlFrame::Line { .. } | ControlFrame::Debugger(_) => {
            return Err(Error::new(
                code::REFUSED,
                "a machine cannot be saved while it boots or is stopped in the debugger",
            ));
        }
    })
}

/// Validates a saved floor of the return stack, because native code relies on the floor without checking it.
fn floor(saved: u64) -> Result<usize> {
    at_most(saved, Stack::Return.capacity(), "return stack")
}

/// Validates a saved cell number. A run may have just stepped off the end of the code, so the limit allows
/// for one more instruction.
fn cell(vm: &Vm, saved: u64) -> Result<usize> {
    at_most(saved, vm.layout().code_cells() + Op::Lit.length(), "cell")
}

fn restore_frame(vm: &Vm, saved: &format::ControlFrame) -> Result<ControlFrame> {
    Ok(match *saved {
        format::ControlFrame::Word { start, floor: own, outer_floor, outer_pc } => ControlFrame::Word {
            start: cell(vm, start)?,
            floor: floor(own)?,
            outer_floor: floor(outer_floor)?,
            outer_pc: cell(vm, outer_pc)?,
        },
        format::ControlFrame::Catch { ref pointers, outer_floor, constructs } => {
            // A stack that is newer than the image is empty.
            let pointers: PerStack<i64> =
                std::array::from_fn(|stack| pointers.get(stack).copied().unwrap_or(0));
            ControlFrame::Catch(Handler {
                pointers,
                outer_floor: floor(outer_floor)?,
                constructs: constructs as usize,
            })
        }
        format::ControlFrame::Text => ControlFrame::Text,
        format::ControlFrame::Structure { start, ref strings, .. } => {
            ControlFrame::Structure(Box::new(Structure::restore(vm, start, strings)?))
        }
        format::ControlFrame::Sleep { microseconds } => ControlFrame::Sleep(microseconds),
        format::ControlFrame::Start { token } => ControlFrame::Start(token),
        format::ControlFrame::Waiting => ControlFrame::Waiting,
    })
}

impl Task {
    pub(super) fn save_frames(&self) -> Result<Vec<format::ControlFrame>> {
        self.frames.iter().map(save_frame).collect()
    }

    /// Restores a task that has `sources` sources. Fails unless each source has its `Text` frame.
    pub(super) fn restore(vm: &Vm, frames: &[format::ControlFrame], pc: u64, sources: usize) -> Result<Self> {
        if frames.iter().filter(|frame| matches!(frame, format::ControlFrame::Text)).count() != sources
            || frames.len() > 2 * FRAME_LIMIT
        {
            return Err(impossible("run"));
        }
        Ok(Self {
            frames: frames.iter().map(|frame| restore_frame(vm, frame)).collect::<Result<_>>()?,
            pc: cell(vm, pc)?,
        })
    }
}

impl Engine {
    pub fn save_run(&self, has_yielded: bool) -> Result<format::Run> {
        Ok(format::Run {
            frames: self.task.save_frames()?,
            pc: self.task.pc as u64,
            floor: self.system.vm.floor() as u64,
            has_yielded,
            wants_reboot: self.wants_reboot,
        })
    }

    pub fn list_limits() -> ListLimits {
        vec![("frames", 2 * FRAME_LIMIT), ("pointers", FRAME_LIMIT * Stack::ALL.len())]
    }

    pub fn restore_run(&mut self, image: &format::Image) -> Result<()> {
        let vm: &mut Vm = &mut self.system.vm;
        let saved: &format::Run = &image.run;
        self.task = Task::restore(vm, &saved.frames, saved.pc, image.reading.sources.len())?;
        self.wants_reboot = saved.wants_reboot;
        vm.replace_floor(floor(saved.floor)?);
        Ok(())
    }
}
