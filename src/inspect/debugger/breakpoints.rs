//! Breakpoints. They go by name and line, since most are set before their code has been compiled.

use crate::outer::variables::HERE;
use crate::words::System;

const LIMIT: usize = 64;

enum Breakpoint {
    Word(String),
    Line(String, usize),
}

#[derive(Default)]
pub struct Breakpoints {
    wanted: Vec<Breakpoint>,
    cells: Vec<usize>,
    /// `here` and the number of names when those were looked for.
    found_at: Option<(i64, u64)>,
}

impl Breakpoints {
    pub fn is_empty(&self) -> bool {
        self.wanted.is_empty()
    }

    /// Adds one, or with no place forgets all. Gives what to say.
    pub fn set(&mut self, place: &str, current_file: &str) -> String {
        let (file, line): (&str, &str) = place.rsplit_once(':').unwrap_or((current_file, place));
        self.found_at = None;
        let (breakpoint, answer): (Breakpoint, String) = match line.parse() {
            _ if place.is_empty() => {
                *self = Self::default();
                return "No breakpoints are set.".into();
            }
            _ if self.wanted.len() == LIMIT => return format!("There can be only {LIMIT} breakpoints."),
            Ok(line) => (Breakpoint::Line(file.into(), line), format!("the code of {file}:{line}")),
            Err(_) => (Breakpoint::Word(place.into()), format!("the start of `{place}`")),
        };
        self.wanted.push(breakpoint);
        format!("It will stop at {answer}.")
    }

    pub fn has(&mut self, System { vm, outer, .. }: &mut System, pc: usize) -> bool {
        let now: Option<(i64, u64)> = Some((vm.get(HERE), outer.names.count()));
        // Scratch code comes and goes with no change in those.
        let starts_structure: bool = pc >= vm.layout().scratch() && outer.map.word_at(pc - 1).is_none();
        if !self.is_empty() && (self.found_at != now || starts_structure) {
            (self.found_at, self.cells) = (now, Vec::new());
            outer.record(vm);
            for breakpoint in &self.wanted {
                match breakpoint {
                    Breakpoint::Word(name) => {
                        let found = outer.names.look_up(vm, name.as_bytes()).ok().flatten();
                        self.cells.extend(found.map(|entry| entry.token as usize));
                    }
                    Breakpoint::Line(file, line) => {
                        let copies = outer.map.archive.copies_of_line(file, *line);
                        self.cells.extend(copies.flat_map(|text| outer.map.code_of(text)));
                    }
                }
            }
        }
        self.cells.contains(&pc)
    }
}
