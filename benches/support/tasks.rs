//! The time of a switch beside that of Lua's coroutines, and the memory of idle tasks.

use tempfile::TempDir;

use super::peers::{QWC, idle_lua};
use super::process::{Measure, Race};
use super::table::{header, number, ratio, row};

const SWITCHES: u32 = 20_000_000;
const IDLE_TASKS: u32 = 10_000;

fn forth(source: &str) -> Option<Vec<&str>> {
    Some(vec![QWC, "-d", "std", "-r", "tasks", "-e", source])
}

pub fn tasks() {
    let scratch: TempDir = TempDir::new().unwrap();
    let nanoseconds =
        |measure: Option<Measure>| number(measure.map(|it| it.seconds * 1e9 / f64::from(SWITCHES)), 0);
    header(&["switching", "ns a switch", "Lua's", "over Lua"]);
    for (name, tasks, depth) in
        [("2 tasks", 2, 0), ("2 tasks, each 100 cells deep", 2, 100), ("1,000 tasks", 1000, 0)]
    {
        let turns: u32 = SWITCHES / tasks;
        let own: String = format!(
            ": turns {depth} 0 ?do i loop {turns} 0 do pause loop ;  {tasks} 1 do 0 ['] turns spawn drop loop turns"
        );
        // A resume and a yield are a switch each.
        let lua: String = format!(
            "local yield, all = coroutine.yield, {{}}
            for n = 1, {tasks} // 2 do all[n] = coroutine.wrap(function() while true do yield() end end) end
            for _ = 1, {turns} do for n = 1, #all do all[n]() end end"
        );
        let peer: Option<Vec<&str>> = idle_lua().map(|command| vec![command[0], "-e", &lua]);
        let [own, peer] = Race::new(5, scratch.path()).run([forth(&own), peer]);
        row(name, &[nanoseconds(own), nanoseconds(peer), ratio(own, peer)]);
    }
    let idle: String = format!("0 channel {IDLE_TASKS} 0 do dup 1 ['] receive spawn drop loop pause");
    let [many, none] = Race::new(5, scratch.path()).run([forth(&idle), forth("")]);
    let each: Option<f64> = many
        .zip(none)
        .map(|(many, none)| (many.resident_mib - none.resident_mib) * 1024.0 / f64::from(IDLE_TASKS));
    println!("\nEach of {IDLE_TASKS} idle tasks takes {} KiB.", number(each, 1));
}
