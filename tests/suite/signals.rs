//! Signals and the time limit: what is written first, and how the process ends.

use std::io::Read;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::pty::Terminal;
use crate::support::{Folder, QWC};

/// Leaves something in a file's buffer, and makes the file `ready`.
const LOG: &str =
    r#"z" log" fopen-w const log  z" kept" 4 log fwrite drop  : ready z" ready" fopen-w drop ;"#;

fn start(folder: &Folder, command: &mut Command) -> Child {
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while !folder.path("ready").exists() {
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

fn send(child: &Child, signal: i32) {
    // SAFETY: the child has not been waited for, so the number is still its own.
    unsafe { libc::kill(child.id() as i32, signal) };
}

#[test]
fn output_is_written_before_qwc_dies_of_a_signal() {
    for signal in [libc::SIGTERM, libc::SIGHUP, libc::SIGINT] {
        let folder = Folder::new();
        let child =
            start(&folder, folder.command(QWC).args(["-e", &format!("{LOG} 42 . ready begin again")]));
        send(&child, signal);
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.signal(), &output.stdout[..]), (Some(signal), &b"42 "[..]));
        assert_eq!((&folder.read("log")[..], output.stderr.is_empty()), ("kept", signal != libc::SIGINT));
    }
}

#[test]
fn files_are_written_while_standard_output_is_blocked() {
    let program = format!("{LOG} ready begin 1 . again");
    for (signal, timeout) in [(Some(libc::SIGINT), "99"), (Some(libc::SIGTERM), "99"), (None, "0.3")] {
        let folder = Folder::new();
        let mut child = start(&folder, folder.command(QWC).args(["--timeout", timeout, "-e", &program]));
        std::thread::sleep(Duration::from_millis(200));
        signal.into_iter().for_each(|signal| send(&child, signal));
        let mut report = String::new();
        child.stderr.take().unwrap().read_to_string(&mut report).unwrap();
        assert_eq!((child.wait().unwrap().signal(), &folder.read("log")[..]), (signal, "kept"));
        assert!(report.contains("cannot write standard output"), "{report}");
    }
}

#[test]
fn a_pipe_that_nothing_reads_does_not_outlast_the_time_limit() {
    let program = format!("z\" p\" z\" r+\" fopen {LOG} ->file begin 1 . again");
    let folder = Folder::new().with("s", program);
    folder.shell("mkfifo p; qwc --timeout 0.2 s").fails(1, &["timed out", "cannot write p"]);
    assert_eq!(folder.read("log"), "kept");
}

#[test]
fn ignored_signals_stay_ignored() {
    for signal in [libc::SIGINT, libc::SIGHUP, libc::SIGTERM] {
        let folder = Folder::new();
        let mut command = folder.command(QWC);
        // SAFETY: the call is safe after a fork.
        unsafe { command.pre_exec(move || Ok(_ = libc::signal(signal, libc::SIG_IGN))) };
        let mut child =
            start(&folder, command.stdin(Stdio::piped()).args(["-e", &format!("{LOG} ready key .")]));
        send(&child, signal);
        drop(child.stdin.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(0), &b"-1 "[..]));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_time_limit_ends_a_whole_pipeline() {
    // The output stays open for as long as any of these lives.
    let folder =
        Folder::new().with("s", "z\" (trap '' TERM; sleep 9; touch late) | (sleep 9; touch late)\" system");
    folder.shell("qwc --timeout 0.2 s").fails(1, &["timed out"]);
    assert!(!folder.path("late").exists());
}

#[test]
fn a_child_handles_its_own_ctrl_c() {
    let folder = Folder::new();
    let program = "z\" trap 'exit 5' INT; echo ready; while :; do sleep 0.01; done\" system $? .";
    let mut terminal = Terminal::qwc(&folder, &["-e", program]);
    assert!(terminal.shows("ready").send("\x03").shows("5").status().success());

    let mut terminal = Terminal::qwc(&folder, &["-e", "z\" echo ready; exec sleep 99\" system 1 ."]);
    assert_eq!(terminal.shows("ready").send("\x03").status().signal(), Some(libc::SIGINT));
}

fn shell(folder: &Folder) -> Terminal {
    let mut command = folder.command("bash");
    let mut terminal =
        Terminal::start(command.args(["--norc", "--noediting"]).env("TERM", "xterm").env("PS1", "sh$ "));
    terminal.ends_with("sh$");
    terminal
}

#[test]
fn ctrl_c_stops_a_shell_loop() {
    let folder = Folder::new();
    let mut terminal = shell(&folder);
    terminal.send("for n in 1 2; do qwc -e \"$n 40 + . begin again\"; done\r").ends_with("41").send("\x03");
    terminal.ends_with("sh$").send("echo $?\r").ends_with("130\nsh$");
}

#[test]
fn ctrl_z_suspends_and_the_terminal_is_restored_both_ways() {
    let folder = Folder::new();
    let mut terminal = shell(&folder);
    terminal.send("qwc\r").ends_with("std.\n>").send("1 2").ends_with("> 1 2").send("\x1a");
    assert!(terminal.shows("Stopped").ends_with("sh$").is_normal() && !terminal.screen().bracketed_paste());
    terminal.send("fg\r").ends_with("> 1 2").send(" + . key .\r").ends_with("\n3").reads_keys().send("\x1a");
    assert!(terminal.ends_with("sh$").is_normal());
    terminal.send("fg\r").reads_keys().send("a").ends_with("97 ok\n>");
}
