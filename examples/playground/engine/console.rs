//! The machine's host. It holds the input that the page has sent, and the output that the page has not taken yet.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use jzon::{JsonValue, object};
use qwc::{Diagnostic, Host, Severity};

use crate::canvas;

/// The most output that waits for the page. Only code that cannot pause, such as an exit word, can write so much.
const MOST_OUTPUT: usize = 8 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Stream {
    Output,
    Messages,
}

#[derive(Default)]
pub struct State {
    pub input: VecDeque<u8>,
    /// True if the end of the input comes after `input`.
    pub has_ended: bool,
    /// The kind of input that the machine has asked for in vain.
    pub wanted: Option<&'static str>,
    /// The latest report, which is the debugger's stop if the debugger's prompt follows.
    pub stop: Option<Diagnostic>,
    /// The debugger's prompt, while the debugger waits for a command.
    pub debugger_prompt: Option<&'static str>,
    pub program: Option<(String, String)>,
    pub now: Duration,
    pub columns: usize,
    pub rows: usize,
    chunks: Vec<(Stream, Vec<u8>)>,
    waiting_bytes: usize,
}

#[derive(Clone, Default)]
pub struct Console(Arc<Mutex<State>>);

impl Console {
    pub fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    pub fn print(&mut self, stream: Stream, bytes: &[u8]) -> io::Result<()> {
        self.waiting_bytes += bytes.len();
        match self.chunks.last_mut() {
            _ if self.waiting_bytes > MOST_OUTPUT => {
                return Err(io::Error::other("there is too much output"));
            }
            Some((last, text)) if *last == stream => text.extend_from_slice(bytes),
            _ => self.chunks.push((stream, bytes.into())),
        }
        Ok(())
    }

    /// Takes the output. Unless `is_final`, a character whose last bytes have not been written yet stays behind.
    pub fn take_output(&mut self, is_final: bool) -> Vec<JsonValue> {
        let mut chunks: Vec<(Stream, Vec<u8>)> = std::mem::take(&mut self.chunks);
        if let Some((stream, text)) = chunks.last_mut().filter(|_| !is_final) {
            let unfinished: usize = text.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
            self.chunks.push((*stream, text.split_off(text.len() - unfinished)));
        }
        self.waiting_bytes = 0;
        let chunk = |(stream, text): &(Stream, Vec<u8>)| object! { "isMessage": *stream == Stream::Messages, "text": String::from_utf8_lossy(text).as_ref() };
        chunks.iter().filter(|(_, text)| !text.is_empty()).map(chunk).collect()
    }

    fn has(&mut self, wanted: &'static str) -> bool {
        let is_ready: bool = self.has_ended || !self.input.is_empty();
        self.wanted = (!is_ready).then_some(wanted);
        is_ready
    }

    fn read(&mut self, buffer: &mut [u8], wanted: &'static str) -> io::Result<usize> {
        if !self.has(wanted) {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        self.debugger_prompt = None;
        self.input.read(buffer)
    }
}

impl Host for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.state().print(Stream::Output, bytes)
    }

    fn write_error(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut state: MutexGuard<State> = self.state();
        // The page shows the debugger's prompt itself.
        let is_prompt: bool = state.debugger_prompt.is_some_and(|prompt| prompt.as_bytes() == bytes);
        if is_prompt { Ok(()) } else { state.print(Stream::Messages, bytes) }
    }

    fn report(&mut self, diagnostic: &Diagnostic) -> io::Result<()> {
        let mut state: MutexGuard<State> = self.state();
        state.stop = Some(diagnostic.clone());
        // The page shows a stop of the debugger in the editor, unless the input has ended and the debugger cannot wait.
        if diagnostic.message().starts_with("stopped")
            && diagnostic.severity() == Severity::Information
            && !state.has_ended
        {
            return Ok(());
        }
        let text: String = format!("{diagnostic:0$}\n", state.columns);
        state.print(Stream::Messages, text.as_bytes())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.state().read(buffer, "line")
    }

    fn has_input(&mut self) -> io::Result<bool> {
        Ok(self.state().has("line"))
    }

    /// Gives one byte at a time, so that the machine holds no keys when its run ends.
    fn read_keys(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.state().read(buffer.get_mut(..1).unwrap_or_default(), "key")
    }

    fn has_keys(&mut self) -> io::Result<bool> {
        Ok(self.state().has("key"))
    }

    fn edit_line(&mut self, prompt: &'static str) -> Option<Option<Vec<u8>>> {
        self.state().debugger_prompt = Some(prompt);
        None
    }

    fn source(&mut self, path: &Path) -> Option<Vec<u8>> {
        let program: Option<Vec<u8>> = self
            .state()
            .program
            .as_ref()
            .filter(|(name, _)| path == name)
            .map(|(_, text)| text.clone().into());
        program.or_else(|| (path == canvas::LIBRARY_NAME).then(|| canvas::LIBRARY.into()))
    }

    fn clock(&mut self) -> Option<Duration> {
        Some(self.state().now)
    }

    fn sleep(&mut self, _duration: Duration) {}

    fn columns(&self) -> usize {
        self.state().columns
    }

    fn rows(&self) -> usize {
        self.state().rows
    }
}
