//! What a machine costs to make, and a call in each direction: `cargo bench --bench embedding`.

use std::hint::black_box;
use std::time::Instant;

use qwc::{Dialect, Error, Machine, Word};

const MACHINES: u32 = 1000;
const CALLS: u32 = 5_000_000;

/// This process's resident KiB, where Linux says.
fn resident() -> Option<f64> {
    let status: String = std::fs::read_to_string("/proc/self/status").ok()?;
    status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()
}

fn timed(count: u32, work: impl FnOnce() -> Result<(), Error>) -> Result<f64, Error> {
    let started = Instant::now();
    work().map(|()| started.elapsed().as_secs_f64() / f64::from(count))
}

fn main() -> Result<(), Error> {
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
