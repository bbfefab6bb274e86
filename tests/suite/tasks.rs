//! Tasks together with time, input, limits, images and the tools.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use qwc::{Capture, Diagnostic, Dialect, ErrorKind, Host, Machine, Progress, Severity, code};

use crate::pty::Terminal;
use crate::support::{Folder, Run};

const OPTIONS: [&str; 4] = ["-d", "std", "-r", "tasks"];

fn run(options: &[&str], source: &str) -> Run {
    Folder::new().qwc(&[&OPTIONS, options, &["-e", source]].concat(), "")
}

fn machine(host: impl Host + 'static) -> Machine {
    let mut forth = Machine::builder().dialect(Dialect::Forth2012).host(host).build().unwrap();
    forth.require("tasks").unwrap();
    forth
}

/// A host with its own files, and a clock that moves only while the machine sleeps.
#[derive(Clone, Default)]
struct Simulation {
    console: Capture,
    time: Arc<Mutex<Duration>>,
    files: HashMap<PathBuf, &'static str>,
    reports: Arc<Mutex<Vec<Diagnostic>>>,
}

impl Host for Simulation {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<()> {
        self.console.write(bytes)
    }

    fn report(&mut self, diagnostic: &Diagnostic) -> std::io::Result<()> {
        self.reports.lock().unwrap().push(diagnostic.clone());
        Ok(())
    }

    fn source(&mut self, path: &Path) -> Option<Vec<u8>> {
        self.files.get(path).map(|text| text.as_bytes().into())
    }

    fn clock(&mut self) -> Option<Duration> {
        Some(*self.time.lock().unwrap())
    }

    fn sleep(&mut self, duration: Duration) {
        *self.time.lock().unwrap() += duration;
    }
}

#[test]
fn tasks_sleep_side_by_side_on_the_hosts_clock() {
    let host = Simulation::default();
    let naps = ": nap ms timer 1000 / . ;  3000 1 ' nap spawn  1000 1 ' nap spawn  2000 1 ' nap spawn  await await await";
    machine(host.clone()).eval(naps).unwrap();
    assert_eq!(host.console.take(), b"1000 2000 3000 ");
    assert_eq!(*host.time.lock().unwrap(), Duration::from_secs(3));
}

#[test]
fn the_host_supplies_sources_and_takes_diagnostics() {
    let files =
        [("app/main.fs", "require part.fs require part.fs\n: two ( -- n ) 1 2 ;"), ("app/part.fs", "7 .")];
    let host =
        Simulation { files: files.map(|(name, text)| (name.into(), text)).into(), ..Simulation::default() };
    let mut forth = machine(host.clone());
    forth.set_warnings(true);
    forth.run_file("app/main.fs").unwrap();
    assert_eq!(host.console.take(), b"7 ");
    assert!(forth.eval("include other.fs").unwrap_err().message().contains("files"));
    let reports = host.reports.lock().unwrap();
    let [warning] = &reports[..] else { panic!("{reports:?}") };
    let place = warning.place().unwrap();
    assert_eq!(
        (warning.severity(), place.line(), place.column(), place.end_column()),
        (Severity::Warning, 2, 3, 6)
    );
}

#[test]
fn a_task_that_waits_for_input_lets_the_others_run() {
    // The input comes only when the other task has made a file.
    let folder = Folder::new()
        .with("s.fs", "require tasks  0 :noname 5 ms s\" go\" w/o create-file 2drop ; spawn key emit await");
    folder.shell("(until [ -e go ]; do sleep 0.01; done; echo x) | qwc s.fs").prints("x");
    let reader =
        "require tasks 0 :noname pad 9 s\" p\" r/w open-file throw read-line 2drop pad swap type ; spawn
        pause 1 .  s\" echo two > p\" system  await";
    Folder::new().with("s.fs", reader).shell("mkfifo p; qwc s.fs").prints("1 two");
}

#[test]
fn a_sliced_run_awaits_input_only_when_nothing_else_can_run() {
    let console = Capture::default();
    console.set_open(true);
    let mut forth = machine(console.clone());
    forth
        .start("0 :noname key emit ; spawn  0 :noname key emit ; spawn  3 0 do i . pause loop await await")
        .unwrap();
    assert_eq!(
        (forth.resume(u64::MAX).unwrap(), console.take()),
        (Progress::AwaitingInput, b"0 1 2 ".into())
    );
    console.feed("ab");
    assert_eq!((forth.resume(u64::MAX).unwrap(), console.take()), (Progress::Done, b"ab".into()));
}

#[test]
fn the_end_of_the_budget_ends_all_tasks() {
    let console = Capture::default();
    let mut forth = machine(console.clone());
    forth.set_budget(Some(100_000));
    let error = forth
        .eval("0 ' abort spawn drop  : spin begin pause again ; 0 ' spin spawn 0 ' spin spawn await")
        .unwrap_err();
    assert_eq!((error.kind(), error.later()[0].code()), (ErrorKind::OutOfSteps, code::ABORT));
    forth.set_budget(Some(100_000));
    assert_eq!(forth.eval("0 channel receive").unwrap_err().code(), code::DEADLOCK);
    assert_eq!(
        forth.eval("0 :noname begin 50 ms again ; spawn await").unwrap_err().kind(),
        ErrorKind::OutOfSteps
    );
    run(&["--timeout", "0.05"], "0 :noname begin again ; spawn await").fails(1, &["timed out"]);
}

#[test]
fn tasks_last_from_run_to_run_until_a_run_is_cancelled() {
    let console = Capture::default();
    let mut forth = machine(console.clone());
    forth.define("nested", |forth| forth.eval("pause 0 channel receive")).unwrap();
    forth
        .eval(": count-up 9 0 do i . pause loop ;  0 ' count-up spawn drop")
        .and_then(|()| forth.eval("pause pause"))
        .unwrap();
    assert_eq!(forth.eval("nested").unwrap_err().code(), code::REFUSED);
    forth.start("0 :noname s\" 1 0 do begin again loop\" evaluate ; spawn await").unwrap();
    assert_eq!(forth.resume(10_000).unwrap(), Progress::OutOfSteps);
    forth.cancel().and_then(|()| forth.eval("pause depth .")).unwrap();
    assert_eq!(console.take(), b"0 1 2 0 ");
}

#[test]
fn tasks_and_channels_are_bounded_by_the_heap() {
    let deep = ": deep 60000 0 do i loop begin pause again ;  begin 0 ['] deep spawn pause again";
    for source in [
        "begin 0 ['] pause spawn drop again",
        "begin 1 channel drop again",
        "-1 1 rshift channel begin 1 over send again",
    ] {
        run(&["--heap", "2M"], source).fails(1, &["tasks and channels need more than the heap's size"]);
    }
    run(&["--heap", "2M"], deep).fails(1, &["tasks and channels need more than the heap's size"]);
    run(&["--heap", "2M"], "100000 0 do 0 ['] noop spawn drop pause loop 1 .").prints("1 ");
    run(&[], "20 0 do 0 ['] abort spawn drop loop pause").fails(1, &["12 more tasks have failed"]);
}

#[test]
fn an_image_keeps_its_tasks_and_channels() {
    let folder = Folder::new();
    let source = "user n  0 channel constant c  2 channel constant d  8 d send
        0 :noname hex 10 n ! s\" 1 0 do begin n @ c send 1 n +! again loop\" evaluate ; spawn drop
        0 :noname 50 ms 9 d send ; spawn drop  pause";
    folder.qwc(&[&OPTIONS[..], &["--save-image", "t.img", "-e", source]].concat(), "").prints("");
    folder
        .qwc(&["--image", "t.img", "-e", "c receive . c receive . d receive . d receive . n ?"], "")
        .prints("10 11 8 9 0 ");
}

#[test]
fn a_step_over_pause_stays_in_its_task() {
    let script =
        "require tasks\n: other 5 . pause 6 . ;\n: main 0 ['] other spawn break: pause 1 . await ;\nmain";
    let run = Folder::new().with("s.fs", script).qwc(&["s.fs"], "n\nn\nc\n");
    assert_eq!(run.out, "5 1 6 ");
    assert_eq!(
        (run.err.matches("stopped in `main`").count(), run.err.contains("`other`")),
        (3, false),
        "{}",
        run.err
    );
}

#[test]
fn the_profiler_sees_other_tasks() {
    let run =
        run(&["--profile"], ": busy timer 50000 + begin dup timer < until drop ;  0 ' busy spawn await");
    assert!(run.status == 0 && run.err.contains("busy"), "{}", run.err);
}

#[test]
fn tasks_run_while_the_prompt_waits() {
    let folder = Folder::new();
    let mut terminal = Terminal::qwc(&folder, &OPTIONS);
    terminal
        .ends_with(">")
        .send("0 :noname 20 ms 6 7 * . 1 0 / ; spawn drop\r")
        .shows("42")
        .shows("division by zero");
    terminal.ends_with(">").send("0 :noname begin 1 ms again ; spawn constant t 8 8 * .\r").shows("64");
    terminal.send("9 9 * .\r").shows("81").ends_with(">").send("\x03").shows("interrupted");
    terminal.ends_with(">").send("t await 10 10 * .\r").shows("100");
}
