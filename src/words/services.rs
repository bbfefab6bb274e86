//! The primitives that reach the source or the outside world.

use std::path::PathBuf;
use std::time::Duration;

use super::path;
use crate::error::{Result, code};
use crate::host::Access;
use crate::host::files::Mode;
use crate::machine::Machine;
use crate::vm::dialect::Rules;
use crate::vm::layout::Variable;
use crate::vm::primitives::Op;

/// A budget must bound waiting too.
const STEPS_PER_MILLISECOND: u64 = 1000;

impl Machine {
    #[inline]
    pub(super) fn serve_primitive(&mut self, op: Op) -> Result<()> {
        match op {
            Op::Emit => self.vm.pop().and_then(|byte| self.print(&[byte as u8])),
            Op::ZType => {
                let address: i64 = self.vm.pop()?;
                self.write_from(address, self.vm.string(address)?.len() as i64, self.output())
            }
            Op::Type => {
                self.vm.take().and_then(|[address, length]| self.write_from(address, length, self.output()))
            }
            Op::Key => self.world.key().and_then(|key| self.vm.push(key.map_or(-1, i64::from))),
            Op::KeyReady => self.world.has_key().and_then(|ready| self.vm.push(ready.into())),
            Op::Timer => self.vm.push(self.world.clock.microseconds() as i64),
            Op::Ms => {
                let milliseconds: u64 = self.vm.pop()?.max(0) as u64;
                self.vm.spend(milliseconds.saturating_mul(STEPS_PER_MILLISECOND))?;
                self.world.sleep(Duration::from_millis(milliseconds))
            }
            Op::Find => {
                let name: Vec<u8> = self.next_word()?;
                self.vm.refresh_index()?;
                self.vm.push(self.vm.find(&name).map_or(0, |entry| entry.address as i64))
            }
            Op::AddWord => self.name().and_then(|name| self.add_word(&name)).map(drop),
            Op::Outer => {
                let address: i64 = self.vm.pop()?;
                let start: usize = self.vm.range(address, 1)?.start;
                // Family rules find the end as they go.
                let is_standard: bool = self.vm.rules == Rules::Standard;
                let length: usize = if is_standard { self.vm.string(address)?.len() } else { 0 };
                self.interpret_memory(start..start + length)
            }
            Op::Throw => {
                let code: i64 = self.vm.pop()?;
                Err(self.runs.messages.recall(&self.vm, code))
            }
            Op::FOpen => self.fopen(),
            Op::FClose => self.vm.pop().and_then(|handle| self.world.close(handle)),
            Op::FRead => {
                let [address, length, handle] = self.vm.take()?;
                let count: usize = self.world.read(handle, self.vm.buffer(address, length)?)?;
                self.vm.push(count as i64)
            }
            Op::FWrite => {
                let [address, length, handle] = self.vm.take()?;
                self.write_from(address, length, handle).and_then(|()| self.vm.push(length))
            }
            Op::System => self.pop_string().and_then(|line| self.world.system(&line)),
            _ => Ok(()),
        }
    }

    pub(crate) fn add_word(&mut self, name: &[u8]) -> Result<usize> {
        let entry: usize = self.vm.define(name, self.vm.get(Variable::Here), 0)?;
        self.notes.forget(entry);
        Ok(entry)
    }

    fn fopen(&mut self) -> Result<()> {
        self.world.require(Access::Files)?;
        let mode: Option<Mode> = Mode::parse(&self.pop_string()?);
        let name: PathBuf = path(self.pop_string()?);
        match mode.map(|mode| self.world.open(&name, mode)) {
            Some(Ok(handle)) => self.vm.push(handle),
            Some(Err(error)) if !matches!(error.code(), code::FILE | code::NOT_FOUND) => Err(error),
            _ => self.vm.push(0),
        }
    }
}
