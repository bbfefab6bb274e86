//! Nothing that a sandboxed machine is given may panic, crash or outrun its budget.
//!
//! Each target tries a few seeds. `QWC_FUZZ_SECONDS` keeps it going, from `QWC_SEED` on.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use fastrand::Rng;
use qwc::{Capture, Dialect, Error, Machine, Native, Word};

use crate::support::files_in;

const VARIABLES: &str = "(h) (l) base state >in (sp) (rsp) (lsp) (tsp) (vh) (code-end) output-fp";
const PLACES: &str = "mem stk rstk lstk tstk mem-sz (scratch)";
const SYNTAX: &str =
    ": ; ( ) \\ \n [ ] \" t0 t1 w w w 'a' $ff -1. 1e0 \u{1} \u{2} \u{3} \u{4} é \u{a0} \t \r ! @ c! dup over";

struct Case {
    rng: Rng,
    machine: Machine,
    console: Capture,
    /// Values that lie at the edge of something.
    edges: Vec<i64>,
    variables: Vec<i64>,
    is_metered: bool,
}

impl Case {
    fn new(seed: u64, dialects: &[Dialect], native: Native) -> Self {
        let mut rng = Rng::with_seed(seed);
        let dialect = *rng.choice(dialects).unwrap();
        let bits = if dialect == Dialect::Dwc || rng.u8(..3) == 0 { 32 } else { 64 };
        let console = Capture::default();
        console.feed("some input\n1 2 +\n\x1b[A");
        let builder = Machine::builder().dialect(dialect).cell_bits(bits).memory(512 << 10).heap(8 << 20);
        let mut machine = builder.host(console.clone()).arguments(["qwc"]).native(native).build().unwrap();
        let mut values = |names: &str| {
            machine.eval(names).unwrap();
            std::iter::from_fn(|| machine.pop().ok()).collect::<Vec<i64>>()
        };
        let variables = values(VARIABLES);
        let mut edges =
            [variables.clone(), values(PLACES), values("(h) @ (l) @ (vh) @ pad mem mem-sz +")].concat();
        let heap = values("mem mem-sz + 65536 cells +")[0];
        edges.extend([
            0,
            0,
            1,
            3,
            64,
            255,
            999,
            4096,
            65535,
            heap,
            heap + (4 << 20),
            values("(scratch)")[0] + 65536,
        ]);
        edges.extend([i64::MAX, i64::MIN, i32::MAX.into(), i32::MIN.into()]);
        let is_metered = rng.u8(..4) > 0;
        Self { rng, machine, console, edges, variables, is_metered }
    }

    fn value(&mut self) -> i64 {
        let edge = *self.rng.choice(&self.edges).unwrap();
        match self.rng.u8(..8) {
            0 => self.rng.i64(..) >> self.rng.u32(..64),
            1 | 2 => self.rng.i64(-3..70),
            3 | 4 => edge,
            5 => edge.wrapping_add(self.rng.i64(-300..300)),
            _ => edge.wrapping_add(self.rng.i64(-9..9)),
        }
    }

    /// Spoils a system variable, a dictionary entry, or anything else.
    fn poke(&mut self) {
        let last = self.machine.fetch(self.variables[self.variables.len() - 2]).unwrap();
        let address = match self.rng.u8(..4) {
            0 => last.wrapping_add(self.rng.i64(0..2000)),
            1 => self.value(),
            _ => *self.rng.choice(&self.variables).unwrap(),
        };
        let value = self.value();
        let _ = if self.rng.bool() {
            self.machine.store(address, value)
        } else {
            self.machine.write(address, &[value as u8])
        };
    }

    /// The fast loop runs only without a budget, so some cases are stopped by an interrupt instead.
    fn limited(&mut self, work: impl FnOnce(&mut Machine) -> Result<(), Error>) {
        self.machine.set_budget(self.is_metered.then_some(30_000));
        let interrupter = self.machine.interrupter();
        let (done, waiting) = mpsc::channel::<()>();
        let result = std::thread::scope(|scope| {
            if !self.is_metered {
                scope.spawn(move || {
                    while waiting.recv_timeout(Duration::from_millis(3)) == Err(RecvTimeoutError::Timeout) {
                        interrupter.interrupt();
                    }
                });
            }
            let _done = done;
            work(&mut self.machine)
        });
        self.machine.interrupter().withdraw();
        self.console.take();
        if let Err(error) = result {
            let report = error.to_string();
            assert!(!report.contains(|it: char| it.is_control() && it != '\n'), "{report:?}");
        }
    }

    fn text(&mut self, corpus: &[String]) {
        let names: Vec<String> =
            self.machine.vocabulary().starting_with("").map(|word| word.0.into()).collect();
        for _ in 0..30 {
            let mut words: Vec<Vec<u8>> = Vec::new();
            if self.rng.bool() {
                let first = self.rng.usize(..corpus.len());
                let lines = corpus[first..].iter().take(self.rng.usize(1..5));
                words.extend(lines.flat_map(|line| line.split(' ')).map(Vec::from));
            } else {
                words.extend((0..6).map(|_| self.value().to_string().into()));
            }
            for _ in 0..self.rng.usize(..10) {
                let word: Vec<u8> = match self.rng.u8(..16) {
                    0..7 => self.rng.choice(&names).unwrap().clone().into(),
                    7..10 => self.value().to_string().into(),
                    10..13 => self.rng.choice(SYNTAX.split(' ').collect::<Vec<_>>()).unwrap().into(),
                    13 => format!("{} {} !", self.value(), self.rng.choice(&self.variables).unwrap()).into(),
                    14 => (0..self.rng.usize(..6)).map(|_| self.rng.u8(..)).collect(),
                    _ => vec![b'x'; self.rng.usize(190..270)],
                };
                let at = if self.rng.bool() { words.len() } else { self.rng.usize(..=words.len()) };
                words.insert(at, word);
            }
            let mut text = words.join(&b' ');
            if self.rng.u8(..4) == 0 {
                text = [b": w ", &text[..], b" ; w ' w catch w"].concat();
            }
            if self.rng.u8(..12) == 0 {
                self.poke();
            }
            self.machine.set_trace(self.rng.u8(..40) == 0);
            if self.rng.u8(..4) == 0 {
                self.console.feed(
                    text.iter()
                        .map(|&byte| if byte == b' ' && self.rng.bool() { b'\n' } else { byte })
                        .collect::<Vec<_>>(),
                );
                self.limited(Machine::run_input);
            } else {
                self.limited(|machine| machine.eval(text));
            }
        }
        self.machine.vocabulary();
    }

    fn cells(&mut self) {
        self.machine.eval("mem cell (h) @  : n 0 ; ' n cells mem + @  ' negate cells mem + @").unwrap();
        let [mem, cell, here, literal, host] = self.machine.stack()[..] else { unreachable!() };
        for round in 0..6 {
            // Some code goes at the very end of what can be run.
            let start =
                if round == 5 { self.edges[self.edges.len() - 5] - 40 } else { here + 10 + round / 2 * 30 };
            for number in start..start + self.rng.i64(4..60) {
                let value = match self.rng.u8(..20) {
                    0..8 => self.rng.i64(0..48),
                    8 => self.rng.i64(0..66),
                    9 | 10 => start + self.rng.i64(-2..50),
                    11 => self.rng.i64(64..here),
                    12 => host + if self.rng.bool() { self.rng.i64(0..18) } else { self.rng.i64(0..100) },
                    13 => self.value(),
                    14 => literal | (mem + (start + self.rng.i64(0..50)) * cell),
                    _ => literal | (self.value() & 0xFFF_FFFF),
                };
                let _ = self.machine.store(mem + number * cell, value);
            }
            for _ in 0..4 {
                for _ in 0..12 {
                    let value = self.value();
                    let _ = self.machine.push(value);
                }
                if self.rng.u8(..4) == 0 {
                    self.poke();
                }
                let word = Word::from_token(start + self.rng.i64(0..8));
                self.limited(|machine| machine.call(word));
            }
        }
        self.limited(|machine| machine.eval("words see n 1 2 + . : a b ;"));
    }
}

fn fuzz(dialects: &[Dialect], target: impl Fn(&mut Case)) {
    let setting = |name| std::env::var(name).map_or(0, |value| value.parse::<u64>().unwrap());
    let (first, time) = (setting("QWC_SEED"), Duration::from_secs(setting("QWC_FUZZ_SECONDS")));
    let (started, mut seed) = (Instant::now(), first);
    while seed < first + 160 || started.elapsed() < time {
        if !time.is_zero() {
            println!("seed {seed}");
        }
        // Compiling takes many times as long as the rest, so this shares the time about evenly.
        let native = if seed.is_multiple_of(8) { Native::Forced } else { Native::Off };
        target(&mut Case::new(seed, dialects, native));
        seed += 1;
    }
}

/// The lines of the language tests, as a start for text that gets far.
fn corpus(folder: &str) -> Vec<String> {
    let texts: String = files_in(folder).iter().map(|file| std::fs::read_to_string(file).unwrap()).collect();
    let code = texts.lines().filter_map(|line| line.split("\\ ").next()).map(str::trim);
    code.filter(|line| !line.is_empty()).map(String::from).collect()
}

#[test]
fn family_text() {
    let corpus = corpus("tests/forth/family");
    fuzz(&Dialect::ALL[..5], |case| case.text(&corpus));
}

#[test]
fn standard_text() {
    let corpus = corpus("tests/forth/standard");
    fuzz(&[Dialect::Forth2012], |case| case.text(&corpus));
}

#[test]
fn arbitrary_cells() {
    fuzz(Dialect::ALL, Case::cells);
}
