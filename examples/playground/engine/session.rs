//! A machine that runs a program, or a line of the prompt, in slices.

use std::time::Duration;

use jzon::{JsonValue, object};
use qwc::{Builder, Diagnostic, Dialect, Error, ErrorKind, Machine, Note, Progress, Warnings};

use crate::canvas::Canvas;
use crate::console::{Console, Stream};

/// With the default `mem`, this keeps a machine under 32 MiB.
const HEAP: usize = 4 << 20;
/// The budget of the words of `at-exit`, which cannot be paused.
const EXIT_STEPS: u64 = 2_000_000;
/// The most items of each stack that the page shows.
const SHOWN: usize = 24;

pub struct Session {
    machine: Machine,
    console: Console,
    canvas: Canvas,
    /// True if the run is that of a whole program, and not of a line.
    is_program: bool,
}

fn text<'a>(request: &'a JsonValue, field: &str) -> &'a str {
    request[field].as_str().unwrap_or_default()
}

fn number(request: &JsonValue, field: &str) -> Option<usize> {
    request[field].as_usize()
}

pub fn builder(request: &JsonValue) -> Result<Builder, Error> {
    let builder: Builder =
        Machine::builder().dialect(text(request, "dialect").parse::<Dialect>()?).heap(HEAP);
    let builder: Builder =
        number(request, "bits").into_iter().fold(builder, |it, bits| it.cell_bits(bits as u32));
    Ok(number(request, "memory").into_iter().fold(builder, |it, bytes| it.memory(bytes).heap(bytes)))
}

fn stop_reply(stop: &Diagnostic) -> JsonValue {
    let place = stop.place().map(|it| object! { "file": it.file(), "line": it.line(), "column": it.column(), "endColumn": it.end_column() });
    let notes: Vec<&str> = stop.notes().iter().map(Note::text).collect();
    object! { "message": stop.message(), "place": place, "notes": notes, "report": stop.to_string() }
}

impl Session {
    pub fn boot(request: &JsonValue) -> Result<Self, Error> {
        let console = Console::default();
        let mut machine: Machine =
            builder(request)?.host(console.clone()).arguments(["qwc", text(request, "file")]).build()?;
        let canvas = Canvas::attach(&mut machine)?;
        machine.set_pauses_to_sleep(true);
        machine.warn_about(if request["warns"] == true { Warnings::Own } else { Warnings::Off });
        Ok(Self { machine, console, canvas, is_program: false })
    }

    pub fn introduction(&self) -> String {
        self.machine.introduction()
    }

    pub fn answer(&mut self, action: &str, request: &JsonValue) -> Result<JsonValue, Error> {
        match action {
            "run" => {
                self.console.state().program =
                    Some((text(request, "file").into(), text(request, "text").into()));
                self.machine.set_debug(request["debugs"] == true);
                self.machine.start_file(text(request, "file"))?;
                self.is_program = true;
            }
            "enter" => self.machine.start_line(text(request, "text"))?,
            "feed" => {
                let mut state = self.console.state();
                state.input.extend(text(request, "text").bytes());
                (state.has_ended, state.wanted) = (request["isEnd"] == true, None);
            }
            "resume" => return Ok(self.resume(request)),
            "stop" => {
                let cancelled: Result<(), Error> = self.machine.cancel();
                return Ok(self.end(cancelled, Machine::abandon));
            }
            _ => return Ok(self.stacks()),
        }
        Ok(JsonValue::Null)
    }

    fn resume(&mut self, request: &JsonValue) -> JsonValue {
        {
            let mut state = self.console.state();
            state.now = Duration::try_from_secs_f64(request["now"].as_f64().unwrap_or(0.0) / 1000.0)
                .unwrap_or_default();
            (state.columns, state.rows) =
                (number(request, "columns").unwrap_or(80), number(request, "rows").unwrap_or(24));
        }
        let (progress, sleep): (&str, Duration) =
            match self.machine.resume(request["steps"].as_u64().unwrap_or(1)) {
                Ok(Progress::Done) => return self.end(Ok(()), Machine::finish),
                Err(error) => return self.end(Err(error), Machine::finish),
                Ok(Progress::AwaitingInput) => ("waiting", Duration::ZERO),
                Ok(Progress::Sleeping(time)) => ("sleeping", time),
                Ok(_) => ("running", Duration::ZERO),
            };
        let mut state = self.console.state();
        let stop: Option<JsonValue> =
            state.stop.as_ref().filter(|_| state.debugger_prompt.is_some()).map(stop_reply);
        object! {
            "progress": progress,
            "sleep": sleep.as_secs_f64() * 1000.0,
            "wanted": state.wanted,
            "stop": stop,
            "output": state.take_output(false),
            "pixels": self.canvas.take_change(),
        }
    }

    /// Ends a run. The end of a program also gets `conclude`, which runs its exit words.
    fn end(
        &mut self,
        outcome: Result<(), Error>,
        conclude: fn(&mut Machine) -> Result<(), Error>,
    ) -> JsonValue {
        self.machine.set_debug(false);
        self.machine.set_budget(Some(EXIT_STEPS));
        let concluded: Result<(), Error> =
            if std::mem::take(&mut self.is_program) { conclude(&mut self.machine) } else { Ok(()) };
        self.machine.set_budget(None);
        let (mut state, mut status) = (self.console.state(), 0);
        let mut output: Vec<JsonValue> = state.take_output(true);
        for error in [outcome, concluded].into_iter().filter_map(Result::err) {
            status = if let ErrorKind::Exit(status) = error.kind() { status } else { 1 };
            if !matches!(error.kind(), ErrorKind::Exit(_)) {
                let report: String = format!("{error:0$}\n", state.columns);
                // The output has just been taken, so there is room for the report.
                let _ = state.print(Stream::Messages, report.as_bytes());
            }
        }
        output.extend(state.take_output(true));
        (state.input, state.has_ended, state.wanted, state.stop, state.debugger_prompt) = Default::default();
        object! {
            "progress": "done",
            "status": status,
            "isDefining": self.machine.is_defining(),
            "output": output,
            "pixels": self.canvas.take_change(),
        }
    }

    fn stacks(&self) -> JsonValue {
        fn top<T>(items: &[T], show: impl Fn(&T) -> String) -> JsonValue {
            object! { "depth": items.len(), "top": items[items.len().saturating_sub(SHOWN)..].iter().map(show).collect::<Vec<String>>() }
        }
        object! { "cells": top(&self.machine.stack(), i64::to_string), "floats": top(&self.machine.floats(), |float| format!("{float:?}")) }
    }
}
