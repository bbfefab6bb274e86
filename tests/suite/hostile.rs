//! Nothing that a sandboxed machine is given may panic, crash or outrun its budget.
//!
//! Each target makes its choices from a string of bytes. The seeded tests and the fuzzers supply those.

use std::ops::Range;
use std::sync::LazyLock;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use arbitrary::Unstructured;
use arbitrary::unstructured::Int;
use qwc::{Capture, Dialect, Error, ErrorKind, Machine, Native, Word};

const VARIABLES: &str = "(h) (l) base state >in (sp) (rsp) (lsp) (tsp) (fsp) (vh) (code-end) output-fp";
const PLACES: &str = "mem stk rstk lstk tstk fstk mem-sz (scratch)";
const SYNTAX: &str =
    ": ; ( ) \\ \n [ ] \" t0 t1 w w w 'a' $ff -1. 1e0 \u{1} \u{2} \u{3} \u{4} é \u{a0} \t \r ! @ c! dup over";

/// When the bytes run out, every choice is the first.
struct Choices<'a>(Unstructured<'a>);

impl Choices<'_> {
    fn within<T: Int>(&mut self, range: Range<T>) -> T {
        self.0.int_in_range(range.start..=range.end.wrapping_sub(T::ONE)).unwrap()
    }

    fn byte(&mut self) -> u8 {
        self.0.arbitrary().unwrap()
    }

    fn bool(&mut self) -> bool {
        self.0.arbitrary().unwrap()
    }

    fn choice<'a, T>(&mut self, all: &'a [T]) -> &'a T {
        &all[self.within(0..all.len())]
    }
}

struct Case<'a> {
    choices: Choices<'a>,
    machine: Machine,
    console: Capture,
    /// Values that lie at the edge of something.
    edges: Vec<i64>,
    variables: Vec<i64>,
    is_metered: bool,
    /// How much longer a run may last, so that the default tier gets to compile.
    stretch: u32,
}

impl<'a> Case<'a> {
    fn new(bytes: &'a [u8], dialects: &[Dialect]) -> Self {
        let mut choices = Choices(Unstructured::new(bytes));
        // Compiling takes many times as long as the rest, so this shares the time about evenly.
        let (native, stretch) = match choices.within(0..8) {
            6 => (Native::Forced, 1),
            7 => (Native::Hot, if cfg!(fuzzing) { 1 } else { 8 }),
            _ => (Native::Off, 1),
        };
        let dialect = *choices.choice(dialects);
        let bits = if dialect == Dialect::Dwc || choices.within::<u8>(0..3) == 0 { 32 } else { 64 };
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
        let is_metered = choices.within::<u8>(0..4) > 0;
        Self { choices, machine, console, edges, variables, is_metered, stretch }
    }

    fn value(&mut self) -> i64 {
        let edge = *self.choices.choice(&self.edges);
        match self.choices.within::<u8>(0..8) {
            0 => self.choices.within(i64::MIN..i64::MAX) >> self.choices.within::<u32>(0..64),
            1 | 2 => self.choices.within::<i64>(-3..70),
            3 | 4 => edge,
            5 => edge.wrapping_add(self.choices.within::<i64>(-300..300)),
            _ => edge.wrapping_add(self.choices.within::<i64>(-9..9)),
        }
    }

    /// Spoils a system variable, a dictionary entry, or anything else.
    fn poke(&mut self) {
        let last = self.machine.fetch(self.variables[self.variables.len() - 2]).unwrap();
        let address = match self.choices.within::<u8>(0..4) {
            0 => last.wrapping_add(self.choices.within::<i64>(0..2000)),
            1 => self.value(),
            _ => *self.choices.choice(&self.variables),
        };
        let value = self.value();
        let _ = if self.choices.bool() {
            self.machine.store(address, value)
        } else {
            self.machine.write(address, &[value as u8])
        };
    }

    /// The tiers run other code without a budget, so some cases are stopped by an interrupt instead.
    fn limited(&mut self, work: impl FnOnce(&mut Machine) -> Result<(), Error>) {
        self.machine.set_budget(self.is_metered.then_some(30_000 * u64::from(self.stretch)));
        let patience = Duration::from_millis(3) * self.stretch;
        let interrupter = self.machine.interrupter();
        let (done, waiting) = mpsc::channel::<()>();
        let result = std::thread::scope(|scope| {
            if !self.is_metered {
                scope.spawn(move || {
                    while waiting.recv_timeout(patience) == Err(RecvTimeoutError::Timeout) {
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

    fn text(&mut self, corpus: &[&str]) {
        let names: Vec<String> =
            self.machine.vocabulary().starting_with("").map(|word| word.0.into()).collect();
        for _ in 0..30 {
            if self.choices.0.is_empty() {
                break;
            }
            let mut words: Vec<Vec<u8>> = Vec::new();
            if self.choices.bool() {
                let first = self.choices.within::<usize>(0..corpus.len());
                let lines = corpus[first..].iter().take(self.choices.within::<usize>(1..5));
                words.extend(lines.flat_map(|line| line.split(' ')).map(Vec::from));
            } else {
                words.extend((0..6).map(|_| self.value().to_string().into()));
            }
            for _ in 0..self.choices.within::<usize>(0..10) {
                let word: Vec<u8> = match self.choices.within::<u8>(0..16) {
                    0..7 => self.choices.choice(&names).clone().into(),
                    7..10 => self.value().to_string().into(),
                    10..13 => (*self.choices.choice(&SYNTAX.split(' ').collect::<Vec<_>>())).into(),
                    13 => format!("{} {} !", self.value(), self.choices.choice(&self.variables)).into(),
                    14 => (0..self.choices.within::<usize>(0..24)).map(|_| self.choices.byte()).collect(),
                    _ => vec![b'x'; self.choices.within::<usize>(190..270)],
                };
                let at =
                    if self.choices.bool() { words.len() } else { self.choices.within(0..words.len() + 1) };
                words.insert(at, word);
            }
            let mut text = words.join(&b' ');
            text = match self.choices.within(0..12) {
                0..3 => [b": w ", &text[..], b" ; w ' w catch w"].concat(),
                3 => [b": w ", &text[..], b" ; : v 99999 for 1 2 3 ['] w catch drop 0 (sp) ! next ; v"]
                    .concat(),
                4 => [b": w 99999 for ", &text[..], b" next ; w"].concat(),
                5 => [&b": w "[..], &[&text[..], b" "].concat().repeat(self.choices.within(2..400)), b"; w"]
                    .concat(),
                _ => text,
            };
            if self.choices.within::<u8>(0..12) == 0 {
                self.poke();
            }
            self.machine.set_trace(self.choices.within::<u8>(0..40) == 0);
            self.machine.set_warnings(self.choices.bool());
            if self.choices.within::<u8>(0..4) == 0 {
                self.console.feed(
                    text.iter()
                        .map(|&byte| if byte == b' ' && self.choices.bool() { b'\n' } else { byte })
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
            if self.choices.0.is_empty() {
                break;
            }
            // Some code goes at the very end of what can be run.
            let start =
                if round == 5 { self.edges[self.edges.len() - 5] - 40 } else { here + 10 + round / 2 * 30 };
            for number in start..start + self.choices.within::<i64>(4..60) {
                let value = match self.choices.within::<u8>(0..20) {
                    0..8 => self.choices.within::<i64>(0..48),
                    8 => self.choices.within::<i64>(0..66),
                    9 | 10 => start + self.choices.within::<i64>(-2..50),
                    11 => self.choices.within::<i64>(64..here),
                    12 => {
                        host + if self.choices.bool() {
                            self.choices.within::<i64>(0..18)
                        } else {
                            self.choices.within::<i64>(0..100)
                        }
                    }
                    13 => self.value(),
                    14 => literal | (mem + (start + self.choices.within::<i64>(0..50)) * cell),
                    _ => literal | (self.value() & 0xFFF_FFFF),
                };
                let _ = self.machine.store(mem + number * cell, value);
            }
            for _ in 0..4 {
                for _ in 0..12 {
                    let value = self.value();
                    let _ = self.machine.push(value);
                }
                if self.choices.within::<u8>(0..4) == 0 {
                    self.poke();
                }
                let word = Word::from_token(start + self.choices.within::<i64>(0..8));
                self.limited(|machine| machine.call(word));
            }
        }
        self.limited(|machine| machine.eval("words see n 1 2 + . : a b ;"));
    }
}

/// The lines of the language tests, as a start for text that gets far.
fn corpus(texts: &[&'static str]) -> Vec<&'static str> {
    let code = texts.iter().flat_map(|text| text.lines()).filter_map(|line| line.split("\\ ").next());
    code.map(str::trim).filter(|line| !line.is_empty()).collect()
}

macro_rules! texts {
    ($folder:literal: $($name:literal)*) => { &[$(include_str!(concat!("../forth/", $folder, "/", $name))),*] };
}

pub fn family_text(bytes: &[u8]) {
    static CORPUS: LazyLock<Vec<&str>> = LazyLock::new(|| {
        corpus(
            texts!("family": "errors.fth" "interpreter.fth" "machine.fth" "primitives.fth" "tasks.fth" "vocabulary.fth"),
        )
    });
    Case::new(bytes, &Dialect::ALL[..5]).text(&CORPUS);
}

pub fn standard_text(bytes: &[u8]) {
    static CORPUS: LazyLock<Vec<&str>> = LazyLock::new(|| {
        corpus(texts!("standard": "core.fs" "double.fs" "exception.fs" "facility.fs" "file.fs" "locals.fs"
            "memory.fs" "search.fs" "string.fs" "tasks.fs" "tools.fs"))
    });
    Case::new(bytes, &[Dialect::Forth2012]).text(&CORPUS);
}

pub fn arbitrary_cells(bytes: &[u8]) {
    Case::new(bytes, Dialect::ALL).cells();
}

/// For the family and for standard Forth: text that has every kind of frame and construct open at some step.
pub const BUSY: [&str; 2] = [
    "require tester  key emit  : t0 ( n -- n ) 1+ ;  : fail 1 abort\" kept\" ;
    : a 2 for i if z\" 1 t0 .\" outer then next ;  ' a catch .
    2 for i if z\" x\" ztype then next  T{ 1 t0 -> 2 }T  1 ms  key emit
    ' fail catch  see a  .\" end \"  : last throw ; last",
    "require tester  key emit  : fail 1 abort\" kept\" ;  9 allocate throw constant block
    : a {: n :} n 0 do i if s\" 1 2 + .\" evaluate then loop [: 5 . ;] execute ;  2 ' a catch .
    2 0 do i if s\" x\" type then loop  T{ 1e -> 1e }T  s\" b\" ' create execute-parsing  key emit
    block free .  ' fail catch  see a  .( end )  : last throw ; last",
];

/// Text that leaves tasks in every state. The error of its first task is the last thing in an image's description.
const WITH_TASKS: &str =
    "require tasks  user mine  0 :noname 777 throw ; spawn drop  0 channel constant a  1 channel constant b
    0 :noname begin a receive . again ; spawn  0 :noname s\" 9 0 do i b send loop\" evaluate ; spawn
    0 :noname 20 0 do i loop 1 ms 1 0 / ; spawn  pause  5 a send  b receive mine !  await";
const LAST_TASK_ERROR: &[u8] = b"uncaught throw 777";

/// Makes an image's header fit its body, as someone who crafts one would.
pub fn reseal(mut image: Vec<u8>) -> Vec<u8> {
    let (header, body) = image.split_at_mut(24);
    header[12..16].copy_from_slice(&crc32fast::hash(body).to_le_bytes());
    header[16..].copy_from_slice(&(body.len() as u64).to_le_bytes());
    image
}

pub fn crafted_image(bytes: &[u8]) {
    static IMAGES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
        let mut images = Vec::new();
        for (dialect, text, steps) in [
            (Dialect::Qwc, BUSY[0], 29),
            (Dialect::Dwc, BUSY[0], 97),
            (Dialect::Forth2012, BUSY[1], 211),
            (Dialect::Forth2012, WITH_TASKS, 53),
        ] {
            let builder = Machine::builder().dialect(dialect).memory(256 << 10).heap(2 << 20);
            let mut machine = builder.host(Capture::default()).build().unwrap();
            machine.start(text).unwrap();
            while machine.resume(steps).is_ok() {
                images.push(machine.save().unwrap());
            }
            images.push(machine.save().unwrap());
        }
        images
    });
    let mut case = Case::new(bytes, &[Dialect::Qwc]);
    let mut image = case.choices.choice(&IMAGES).clone();
    // The run's state follows the table of names, and the rest of the description is not much longer.
    let run = image.windows(9).position(|it| it == b"set-exact").unwrap();
    let tasks = image
        .windows(LAST_TASK_ERROR.len())
        .position(|it| it == LAST_TASK_ERROR)
        .map_or(run..run + 60, |end| end - 1000..end);
    for _ in 0..case.choices.within(1..5) {
        let span = *case.choices.choice(
            &[24..48, run..run + 60, run..run + 400, run..run + 4000, tasks.clone(), 24..image.len()]
                .map(|it| (it.start, it.end)),
        );
        let at = case.choices.within(span.0..span.1).min(image.len() - 1);
        let mut number = case.value() as u64;
        let mut varint = Vec::new();
        while number > 0x7F {
            varint.push(number as u8 | 0x80);
            number >>= 7;
        }
        varint.push(number as u8);
        let old = image[at..].iter().position(|byte| byte & 0x80 == 0).map_or(1, |last| last + 1);
        match case.choices.within::<u8>(0..3) {
            0 => image[at] = case.choices.byte(),
            1 => image[at] = image[at].wrapping_add(case.choices.within::<u8>(0..3)).wrapping_sub(1),
            _ => _ = image.splice(at..at + old, varint),
        }
    }
    let native = if case.choices.within::<u8>(0..4) == 0 { Native::Forced } else { Native::Off };
    let builder = Machine::builder().memory(1 << 20).heap(4 << 20).native(native).host(case.console.clone());
    match builder.restore(&reseal(image)) {
        Ok(machine) => case.machine = machine,
        Err(error) => return assert_eq!(error.kind(), ErrorKind::Setup),
    }
    case.limited(|machine| machine.resume(20_000).map(drop));
    case.limited(|machine| machine.save().map(drop));
    case.limited(Machine::cancel);
    for text in ["see a locate a see fail see block words", "fail", "2 a", ": new 1 if 0 @ then ; new", "rb"]
    {
        case.limited(|machine| machine.eval(text));
    }
    case.machine.vocabulary();
}
