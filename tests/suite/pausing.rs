//! Runs in slices.

use std::fs;
use std::time::Duration;

use qwc::{Access, Capture, Dialect, Error, ErrorKind, Machine, Native, Progress, Word, code};

use crate::support::{Folder, files_in};

const TIERS: [Native; 3] = [Native::Off, Native::Hot, Native::Forced];

fn machine(dialect: Dialect, native: Native) -> (Machine, Capture) {
    let console = Capture::default();
    let builder = Machine::builder().dialect(dialect).memory(1 << 20).native(native);
    (builder.host(console.clone()).budget(1 << 20).build().unwrap(), console)
}

/// Runs `text` whole, or in slices with its input coming a byte at a time, and gives all that shows.
fn observe((mut forth, console): (Machine, Capture), text: &str, slice: Option<u64>) -> String {
    let mut input = &b"one\r\ntwo 2\nthree\n\x1b"[..];
    let result = match slice {
        None => {
            console.feed(input);
            forth.eval(text)
        }
        Some(steps) => forth.start(text).and_then(|()| {
            console.set_open(true);
            loop {
                match forth.resume(steps)? {
                    Progress::Done => return Ok(()),
                    Progress::AwaitingInput => match input.split_off_first() {
                        Some(&byte) => console.feed([byte]),
                        None => console.set_open(false),
                    },
                    _ => {}
                }
            }
        }),
    };
    let report = result.map_err(|error| error.to_string());
    format!(
        "{report:?} {:?} {:?} {:?}",
        String::from_utf8_lossy(&console.take()),
        forth.stack(),
        forth.budget()
    )
}

#[test]
fn the_language_tests_do_the_same_in_slices_of_any_size() {
    let mut compared = 0;
    for (folder, dialect) in
        [("family", Dialect::Qwc), ("family", Dialect::Dwc), ("standard", Dialect::Forth2012)]
    {
        for file in [folder, "both"].into_iter().flat_map(|folder| files_in(&format!("tests/forth/{folder}")))
        {
            let text = fs::read_to_string(file).unwrap();
            // These see the clock, or when input comes.
            let is_repeatable =
                |case: &&str| !["time", "key?", "ekey"].iter().any(|word| case.contains(word));
            for (number, case) in text.split("\n\n").filter(is_repeatable).enumerate() {
                let whole = observe(machine(dialect, Native::Off), case, None);
                for (steps, native) in
                    [(1, Native::Off), (7, Native::Hot), (100 + number as u64, Native::Forced)]
                {
                    assert_eq!(
                        observe(machine(dialect, native), case, Some(steps)),
                        whole,
                        "{steps} steps:\n{case}"
                    );
                    compared += 1;
                }
            }
        }
    }
    assert!(compared > 500);
}

#[test]
fn a_run_pauses_inside_included_files_evaluated_strings_catch_and_a_reboot() {
    let folder = Folder::new().with(
        "a",
        ": a z\" 3 for i . next 1 0 /\" outer ; ' a catch . 2 ms rb pad 9 accept . pad 4 stdin fread .",
    );
    let text = format!("include {} 1 . oops", folder.path("a").display());
    let run = |native, slice| {
        let (mut forth, console) = machine(Dialect::Qwc, native);
        forth.set_allowed(Access::Files, true);
        observe((forth, console), &text, slice)
    };
    let whole = run(Native::Off, None);
    assert!(whole.contains("\"0 1 2 -10 3 4 1 \"") && whole.contains("undefined word"), "{whole}");
    TIERS.into_iter().for_each(|native| assert_eq!(run(native, Some(3)), whole));
}

#[test]
fn a_slice_takes_exactly_its_steps_in_every_tier() {
    for native in TIERS {
        let (mut forth, _) = machine(Dialect::Qwc, native);
        forth.set_budget(Some(u64::MAX >> 1));
        forth.start(": f dup 1 > if 1- dup f swap 1- f + then ; begin 20 f drop 5 ms again").unwrap();
        for steps in [0, 1, 5, 100, 3000, 1_000_000].repeat(3) {
            let before = forth.budget().unwrap();
            assert_eq!(forth.resume(steps.min(200_000)).unwrap(), Progress::OutOfSteps);
            assert_eq!(before - forth.budget().unwrap(), steps.min(200_000));
        }
        forth.set_budget(Some(50));
        assert_eq!(forth.resume(9999).unwrap_err().kind(), ErrorKind::OutOfSteps);
        assert!(!forth.is_paused());
    }
}

#[test]
fn a_host_word_yields_only_where_a_run_can_pause() {
    for native in TIERS {
        let (mut forth, console) = machine(Dialect::Qwc, native);
        let rest = |forth: &mut Machine| {
            forth.yield_now();
            Ok(())
        };
        forth.define("rest", rest).unwrap();
        forth.define("nested", |forth| forth.eval("2 . rest 999 for next 3 .")).unwrap();
        forth.eval(": a 1 . rest nested 4 . ; a").unwrap();
        assert_eq!(console.take(), b"1 2 3 4 ");

        let word = forth.find("a").unwrap();
        forth.start_call(word).unwrap();
        for (progress, output) in
            [(Progress::Yielded, "1 "), (Progress::Yielded, "2 3 "), (Progress::Done, "4 ")]
        {
            assert_eq!((forth.resume(500).unwrap(), console.take()), (progress, output.into()));
        }
    }
}

#[test]
fn a_paused_machine_can_be_looked_at_used_and_moved() {
    let (mut forth, console) = machine(Dialect::Qwc, Native::Forced);
    forth.start("variable n  7 8 begin 1 n +! n @ 0< until + .").unwrap();
    assert_eq!(forth.resume(1000).unwrap(), Progress::OutOfSteps);
    assert_eq!(forth.peek(forth.depth() - 1).unwrap(), 7);
    let stack = forth.stack();
    assert_eq!(forth.eval("1 2 : half [ 0 @").unwrap_err().code(), code::INVALID_ADDRESS);
    assert_eq!((forth.stack(), forth.find("half")), (stack, None));
    assert_eq!(forth.start("").unwrap_err().code(), code::REFUSED);
    forth.eval("-9 n !").unwrap();
    let progress = std::thread::spawn(move || forth.resume(1000)).join().unwrap();
    assert_eq!((progress.unwrap(), console.take()), (Progress::Done, b"15 ".into()));
}

#[test]
fn a_dropped_run_leaves_nothing_behind() {
    let (mut forth, console) = machine(Dialect::Forth2012, Native::Off);
    forth.start("1 2 : spin s\" begin again\" ['] evaluate catch ; : half [ spin").unwrap();
    assert_eq!(forth.resume(5000).unwrap(), Progress::OutOfSteps);
    assert_eq!(forth.eval("1").unwrap_err().code(), code::UNBALANCED);
    forth.cancel().unwrap();
    assert_eq!((forth.depth(), forth.find("half"), forth.resume(9).unwrap()), (0, None, Progress::Done));
    forth.eval("source-id 0> . 3 0 do i . loop").unwrap();
    assert_eq!(console.take(), b"-1 0 1 2 ");
}

#[test]
fn no_input_yet_is_an_error_where_a_run_cannot_pause() {
    let (mut forth, console) = machine(Dialect::Forth2012, Native::Off);
    console.set_open(true);
    assert_eq!(forth.eval("key").unwrap_err().code(), code::FILE);
    forth.eval("key? pad 1 stdin read-file").unwrap();
    assert_eq!(forth.stack(), [0, 0, code::FILE]);
}

#[test]
fn a_host_word_cannot_drive_the_run_that_it_is_in() {
    type Deed = fn(&mut Machine) -> Result<(), Error>;
    let deeds: [Deed; 4] = [
        |it| it.start(""),
        |it| it.start_call(Word::from_token(0)),
        |it| it.resume(1).map(drop),
        Machine::cancel,
    ];
    for deed in deeds {
        let (mut forth, _) = machine(Dialect::Qwc, Native::Off);
        forth.define("meddle", deed).and_then(|()| forth.start("' meddle catch")).unwrap();
        assert_eq!((forth.resume(999).unwrap(), forth.stack()), (Progress::Done, vec![code::REFUSED]));
    }
}

#[allow(dead_code, reason = "its `main` only prints")]
mod example {
    include!("../../examples/crowd.rs");

    #[test]
    fn every_character_gets_its_turns() {
        assert_eq!(play().unwrap(), ([18, 10, 20, 7].repeat(25), 50));
    }
}

/// Calls `between` at each place where `script` can pause, and gives all that is then printed.
fn at_every_pause(dialect: Dialect, script: &str, between: impl Fn(&mut Machine, &Capture)) -> Vec<String> {
    let mut outputs = Vec::new();
    for steps in 1.. {
        let (mut forth, console) = machine(dialect, Native::Off);
        forth.start(script).unwrap();
        if forth.resume(steps).unwrap() == Progress::Done {
            break;
        }
        let before = console.take();
        between(&mut forth, &console);
        assert_eq!(forth.resume(u64::MAX).unwrap(), Progress::Done);
        outputs.push(String::from_utf8([before, console.take()].concat()).unwrap());
    }
    outputs
}

#[test]
fn what_runs_between_slices_cannot_spoil_a_built_in_word() {
    for dialect in [Dialect::Qwc, Dialect::Forth2012] {
        let outputs =
            at_every_pause(dialect, "5 constant k  variable v  123 v !  v @ k + .", |forth, console| {
                assert_eq!(forth.define_constant("a", 9).unwrap_err().code(), code::REFUSED);
                for text in [": b 9 ;", "variable c", "drop 1 0 /", "999 state !"] {
                    forth.eval(text).unwrap_err();
                }
                assert_eq!(forth.run_input().unwrap_err().code(), code::REFUSED);
                forth.eval("hex 987 .").unwrap();
                assert_eq!(console.take(), b"987 ");
            });
        assert!(outputs.len() > 50 && outputs.iter().all(|output| output == "128 "), "{outputs:?}");
    }
}

#[test]
fn a_cancelled_run_leaves_no_word_half_made() {
    for dialect in [Dialect::Qwc, Dialect::Forth2012] {
        let outputs = at_every_pause(dialect, "5 constant five", |forth, console| {
            forth.interrupter().interrupt();
            forth.cancel().and_then(|()| forth.eval(": other 42 . ;")).unwrap();
            assert!(forth.eval("five .").is_err() || console.take() == b"5 ");
        });
        assert!(outputs.len() > 5);
    }
}

#[test]
fn words_can_be_defined_at_a_yield_and_a_failed_word_does_not_yield() {
    let (mut forth, console) = machine(Dialect::Qwc, Native::Off);
    let yielding = |forth: &mut Machine| {
        forth.yield_now();
        forth.pop().map(drop)
    };
    forth.define("wait", yielding).and_then(|()| forth.define("nothing", |_| Ok(()))).unwrap();
    forth.start("' wait catch . nothing 0 wait later").unwrap();
    assert_eq!(forth.resume(999).unwrap(), Progress::Yielded);
    forth.eval(": later 7 . ;").unwrap();
    assert_eq!((forth.resume(999).unwrap(), console.take()), (Progress::Done, b"-4 7 ".into()));
}

#[test]
fn a_sleep_can_be_a_pause_that_says_how_long_it_is() {
    let mut forth = Machine::builder().build().unwrap();
    forth.set_pauses_to_sleep(true);
    forth.start("3600000 ms 7").unwrap();
    assert_eq!(forth.resume(100).unwrap(), Progress::Sleeping(Duration::from_secs(3600)));
    assert_eq!((forth.resume(100).unwrap(), forth.stack()), (Progress::Done, vec![7]));

    forth.eval("require tasks  : nap 60000 ms ;").unwrap();
    forth.start("0 ' nap spawn drop  3600000 ms").unwrap();
    let Progress::Sleeping(time) = forth.resume(10_000).unwrap() else { panic!("all tasks sleep") };
    assert!((30..=60).contains(&time.as_secs()), "{time:?}");
    forth.cancel().unwrap();
}

#[test]
fn a_typed_line_may_leave_a_definition_open() {
    for dialect in [Dialect::Qwc, Dialect::Forth2012] {
        let mut forth = Machine::builder().dialect(dialect).build().unwrap();
        for (line, is_open) in [(": f 1 if", true), ("5 then ;", false), ("f : g", true)] {
            forth.start_line(line).unwrap();
            assert_eq!((forth.resume(u64::MAX).unwrap(), forth.is_defining()), (Progress::Done, is_open));
        }
        assert_eq!(forth.stack(), [5]);
        forth.cancel().unwrap();
        assert!(!forth.is_defining() && forth.find("g").is_none());
    }
}

#[test]
fn a_file_can_run_in_slices() {
    let folder = Folder::new().with("a.fth", "100 for next\nnope");
    let mut forth = Machine::builder().build().unwrap();
    assert!(forth.start_file(folder.path("missing.fth")).is_err());
    forth.start_file(folder.path("a.fth")).unwrap();
    assert_eq!(forth.resume(10).unwrap(), Progress::OutOfSteps);
    assert!(forth.resume(u64::MAX).unwrap_err().to_string().contains("a.fth:2:1"));
}
