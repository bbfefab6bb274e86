//! Captures: handles that collect output in memory, so that a program can print to a string.

use std::collections::BTreeMap;

use crate::base::headroom;

use crate::diagnostic::error::{Error, Result};

const WHAT: &str = "captured output";
/// An estimate of the memory that an empty capture takes.
const CAPTURE_BYTES: usize = 128;

#[derive(Default)]
pub struct Captures {
    texts: BTreeMap<i64, Vec<u8>>,
    /// The bytes that all captures hold, and the most that they may hold.
    bytes: usize,
    limit: usize,
}

impl Captures {
    fn charge(&mut self, bytes: usize) -> Result<()> {
        self.bytes = Some(self.bytes + bytes)
            .filter(|&total| total <= self.limit)
            .ok_or_else(|| Error::out_of_memory(WHAT))?;
        Ok(())
    }

    pub(super) fn open(&mut self, handle: i64, limit: usize) -> Result<()> {
        self.limit = limit;
        if !headroom::allows_item(self.texts.len(), CAPTURE_BYTES) {
            return Err(headroom::exhausted(WHAT));
        }
        self.charge(CAPTURE_BYTES).map(|()| _ = self.texts.insert(handle, Vec::new()))
    }

    #[inline]
    pub(super) fn has(&self, handle: i64) -> bool {
        self.texts.contains_key(&handle)
    }

    pub(super) fn write(&mut self, handle: i64, bytes: &[u8]) -> Result<()> {
        self.charge(bytes.len())?;
        let text: &mut Vec<u8> = self.texts.entry(handle).or_default();
        headroom::reserve(text, bytes.len(), WHAT).inspect_err(|_| self.bytes -= bytes.len())?;
        text.extend_from_slice(bytes);
        Ok(())
    }

    /// Ends a capture, and returns its text.
    pub fn close(&mut self, handle: i64) -> Result<Vec<u8>> {
        let text: Option<Vec<u8>> = self.texts.remove(&handle);
        text.inspect(|text| self.bytes -= text.len() + CAPTURE_BYTES)
            .ok_or_else(|| Error::bad_handle("file", handle))
    }
}
