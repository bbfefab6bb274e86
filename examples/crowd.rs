// A hundred scripted characters, each with a machine of its own, share every frame of a game.
// Their scripts are plain loops: a script that walks gives up its turn, and one that thinks
// for too long is paused in mid-thought.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use qwc::{Error, Machine, Progress};

const CHARACTERS: usize = 100;
const FRAMES: usize = 60;
const STEPS_PER_FRAME: u64 = 2000;

const SCRIPTS: [&str; 4] = [
    "begin  5 for 1 walk next  3 for -1 walk next  again",
    ": ponder ( -- ) 10000 for next ;  begin ponder 1 walk again",
    "10 for 2 walk next",
    "7 walk  1 0 / walk",
];

struct Character {
    mind: Machine,
    position: Arc<AtomicI64>,
}

impl Character {
    fn new(script: &str) -> Result<Self, Error> {
        let position: Arc<AtomicI64> = Arc::default();
        let moved: Arc<AtomicI64> = position.clone();
        let mut mind = Machine::builder().memory(256 << 10).build()?;
        mind.define("walk", move |mind| {
            moved.fetch_add(mind.pop()?, Ordering::Relaxed);
            mind.yield_now();
            Ok(())
        })?;
        mind.start(script)?;
        Ok(Self { mind, position })
    }
}

/// Where each character ends up, and how many are still at it.
fn play() -> Result<(Vec<i64>, usize), Error> {
    let scripts = SCRIPTS.into_iter().cycle().take(CHARACTERS);
    let mut crowd: Vec<Character> = scripts.map(Character::new).collect::<Result<_, _>>()?;
    for frame in 0..FRAMES {
        for (number, character) in crowd.iter_mut().enumerate().filter(|(_, it)| it.mind.is_paused()) {
            match character.mind.resume(STEPS_PER_FRAME) {
                Ok(Progress::Done) => println!("frame {frame}: character {number} has arrived"),
                Ok(_) => {}
                Err(error) => println!("frame {frame}: character {number} trips: {}", error.message()),
            }
        }
    }
    let positions = crowd.iter().map(|character| character.position.load(Ordering::Relaxed));
    Ok((positions.collect(), crowd.iter().filter(|character| character.mind.is_paused()).count()))
}

fn main() -> Result<(), Error> {
    let (positions, busy): (Vec<i64>, usize) = play()?;
    println!(
        "after {FRAMES} frames, {busy} are busy, and the first few stand at {:?}",
        &positions[..SCRIPTS.len()]
    );
    Ok(())
}
