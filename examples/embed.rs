// A game lets its players script a turret in Forth, and survives whatever they write.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use qwc::{Error, Machine, Word};

const SCRIPTS: [&str; 4] = [
    ": think ( distance -- ) range < if 3 fire then ;",
    ": think ( distance -- ) begin again ;",
    ": think ( distance -- ) 0 / fire ;",
    ": think ( distance -- ) z\" echo out\" system ;",
];

fn shots_fired(script: &str) -> Result<i64, Error> {
    let shots: Arc<AtomicI64> = Arc::default();
    let counter: Arc<AtomicI64> = shots.clone();
    let mut forth = Machine::builder().memory(1 << 20).budget(10_000).build()?;
    forth.define_constant("range", 50)?;
    forth.define("fire", move |forth| {
        counter.fetch_add(forth.pop()?, Ordering::Relaxed);
        Ok(())
    })?;
    forth.eval(script)?;
    let think: Word = forth.find("think").ok_or_else(|| Error::new(-13, "the script defines no `think`"))?;
    for distance in [80, 40, 10] {
        forth.set_budget(Some(10_000));
        forth.push(distance)?;
        forth.call(think)?;
    }
    Ok(shots.load(Ordering::Relaxed))
}

fn main() {
    for script in SCRIPTS {
        match shots_fired(script) {
            Ok(shots) => println!("{shots} shots"),
            Err(error) => println!("{} in {:?}: {}", error.code(), error.backtrace(), error.message()),
        }
    }
}
