//! What a machine, an image, a call in each direction, a budget and slices cost: `cargo bench --bench embedding`.

use std::hint::black_box;
use std::time::Instant;

use qwc::{Capture, Dialect, Error, ErrorKind, Machine, Native, Progress, Word};

const MACHINES: u32 = 1000;
const SAVES: u32 = 100;
const CALLS: u32 = 5_000_000;
const KERNELS: [&str; 6] = ["collatz", "dispatch", "fib", "matrix", "sieve", "sort"];
const SLICE: u64 = 100_000;
const ROUNDS: usize = 3;

type Runner = fn(&mut Machine, &str) -> Result<(), Error>;

/// Free, under a budget, and in slices.
const RUNNERS: [Runner; 3] = [
    |forth, text| forth.eval(text),
    |forth, text| {
        forth.set_budget(Some(u64::MAX));
        forth.eval(text)
    },
    |forth, text| {
        forth.start(text)?;
        while forth.resume(SLICE)? != Progress::Done {}
        Ok(())
    },
];

/// This process's resident KiB, where Linux says.
fn resident() -> Option<f64> {
    let status: String = std::fs::read_to_string("/proc/self/status").ok()?;
    status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()
}

fn timed(count: u32, work: impl FnOnce() -> Result<(), Error>) -> Result<f64, Error> {
    let started = Instant::now();
    work().map(|()| started.elapsed().as_secs_f64() / f64::from(count))
}

/// The best time under a budget, and in slices, over that of a free run.
fn cost_of_counting(text: &str, native: Native) -> Result<[f64; 2], Error> {
    let mut best: [f64; 3] = [f64::MAX; 3];
    for (run, number) in RUNNERS.iter().zip(0..).cycle().take(ROUNDS * RUNNERS.len()) {
        let mut forth = Machine::builder().native(native).host(Capture::default()).build()?;
        let up_to_bye = |error: Error| if error.kind() == ErrorKind::Exit(0) { Ok(()) } else { Err(error) };
        best[number] = timed(1, || run(&mut forth, text).or_else(up_to_bye))?.min(best[number]);
    }
    Ok([best[1] / best[0], best[2] / best[0]])
}

fn counting() -> Result<(), Error> {
    println!("\n| over a free run | budget | slices | budget, `Native::Off` | slices, `Native::Off` |");
    println!("|---|---|---|---|---|");
    for name in KERNELS {
        let path = format!("{}/benches/kernels/{name}.fth", env!("CARGO_MANIFEST_DIR"));
        let text: String = std::fs::read_to_string(path).expect("the kernels are part of the project");
        let ([a, b], [c, d]) = (cost_of_counting(&text, Native::Hot)?, cost_of_counting(&text, Native::Off)?);
        println!("| {name} | {a:.2} | {b:.2} | {c:.2} | {d:.2} |");
    }
    Ok(())
}

fn main() -> Result<(), Error> {
    machines_and_calls().and_then(|()| counting())
}

fn machines_and_calls() -> Result<(), Error> {
    println!("| | cost |\n|---|---|");
    let mut machines: Vec<Machine> = Vec::new();
    for dialect in [Dialect::Qwc, Dialect::Forth2012] {
        let before: Option<f64> = resident();
        let make = |_| Machine::builder().dialect(dialect).build().map(|machine| machines.push(machine));
        let seconds: f64 = timed(MACHINES, || (0..MACHINES).try_for_each(make))?;
        let kib: f64 =
            resident().zip(before).map_or(f64::NAN, |(after, before)| (after - before) / f64::from(MACHINES));
        println!(
            "| each of {MACHINES} {dialect} machines | {:.2} ms, {kib:.0} KiB resident |",
            seconds * 1e3
        );
    }

    let standard: &mut Machine = machines.last_mut().expect("they were just made");
    let mut image: Vec<u8> = Vec::new();
    let seconds: f64 =
        timed(SAVES, || (0..SAVES).try_for_each(|_| standard.save().map(|bytes| image = bytes)))?;
    println!("| saving a forth2012 machine | {:.2} ms |", seconds * 1e3);
    let restore = |_| Machine::builder().restore(&image).map(|machine| machines.push(machine));
    println!(
        "| restoring it, {MACHINES} times over | {:.2} ms each |",
        timed(MACHINES, || (0..MACHINES).try_for_each(restore))? * 1e3
    );

    let forth: &mut Machine = &mut machines[0];
    forth.define("host", |forth| forth.pop().and_then(|n| forth.push(black_box(n) + 1)))?;
    forth.eval(": guest 1+ ;  : calls 0 swap for host next drop ;")?;
    let guest: Word = forth.find("guest").expect("it was just defined");
    let call =
        |n: u32| forth.push(n.into()).and_then(|()| forth.call(guest)).and_then(|()| forth.pop().map(drop));
    println!(
        "| Rust calls Forth, with a push and a pop | {:.0} ns |",
        timed(CALLS, || (0..CALLS).try_for_each(call))? * 1e9
    );
    let seconds: f64 = timed(CALLS, || forth.eval(format!("{CALLS} calls")))?;
    println!("| Forth calls Rust, with a pop and a push | {:.0} ns |", seconds * 1e9);
    Ok(())
}
