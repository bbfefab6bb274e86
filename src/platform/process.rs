//! Starts a shell command, and terminates it together with its descendants.
//!
//! The command stays in qwc's process group, so that it can use the terminal and receives Ctrl-C. It
//! therefore has no group of its own to signal, and its descendants are found by their parent ids.

#![allow(unsafe_code, reason = "it calls the system")]

use std::ffi::OsStr;
use std::fs::File;
use std::process::{Child, Command, ExitStatus};

#[cfg(not(windows))]
pub fn shell(line: &OsStr) -> Command {
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(line);
    command
}

#[cfg(windows)]
pub fn shell(line: &OsStr) -> Command {
    let mut command = Command::new("cmd");
    std::os::windows::process::CommandExt::raw_arg(command.arg("/C"), line);
    command
}

/// Returns the exit status as shells report it. A process that a signal killed has 128 plus the signal's
/// number.
pub fn status_number(status: ExitStatus) -> i64 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 128 + i64::from(signal);
    }
    status.code().unwrap_or(-1).into()
}

/// Returns the status in the form of C's `wait`: 256 times the exit status, or the number of a signal.
pub fn wait_status(status: ExitStatus) -> i64 {
    status.code().map_or_else(|| status_number(status) - 128, |code| i64::from(code) << 8)
}

/// Takes the pipe to a child's input or from its output.
#[cfg(any(unix, windows))]
pub fn take_pipe(child: &mut Child) -> Option<File> {
    #[cfg(unix)]
    use std::os::fd::OwnedFd as Owned;
    #[cfg(windows)]
    use std::os::windows::io::OwnedHandle as Owned;

    child.stdin.take().map(Owned::from).or_else(|| child.stdout.take().map(Owned::from)).map(File::from)
}

#[cfg(not(any(unix, windows)))]
pub fn take_pipe(_child: &mut Child) -> Option<File> {
    None
}

#[cfg(not(target_os = "linux"))]
pub fn end(child: &mut Child) {
    let _ = child.kill().and_then(|()| child.wait());
}

/// Sends SIGTERM to the child and its descendants, and then SIGKILL to any that outlast a short grace period.
#[cfg(target_os = "linux")]
pub fn end(child: &mut Child) {
    use std::time::{Duration, Instant};
    const GRACE: Duration = Duration::from_millis(300);

    let mut tree: Vec<i32> = linux::signal_tree(vec![child.id() as i32], libc::SIGTERM);
    let started = Instant::now();
    while !tree.is_empty() && started.elapsed() < GRACE {
        std::thread::sleep(GRACE / 100);
        tree.retain(|&process| linux::parent(process).is_some());
    }
    linux::signal_tree(tree, libc::SIGKILL);
    let _ = child.kill().and_then(|()| child.wait());
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs;

    /// Returns the id of the process's parent, or None if the process has ended.
    pub fn parent(process: i32) -> Option<i32> {
        let status: Vec<u8> = fs::read(format!("/proc/{process}/stat")).ok()?;
        // The state and the parent follow the name, which is in parentheses and may hold anything.
        let fields: &[u8] = status.rsplit(|&byte| byte == b')').next()?;
        let mut fields = std::str::from_utf8(fields).ok()?.split_whitespace();
        fields.next().filter(|&state| state != "Z").and(fields.next()?.parse().ok())
    }

    fn send(processes: &[i32], signal: i32) {
        for &process in processes {
            // SAFETY: `kill` takes only numbers.
            unsafe { libc::kill(process, signal) };
        }
    }

    /// Sends `signal` to the processes in `tree` and their descendants, and returns all their ids. Each
    /// process is stopped before its children are listed, so that it cannot start a child that is missed.
    pub fn signal_tree(mut tree: Vec<i32>, signal: i32) -> Vec<i32> {
        let mut stopped: usize = 0;
        while stopped < tree.len() {
            send(&tree[stopped..], libc::SIGSTOP);
            stopped = tree.len();
            for entry in fs::read_dir("/proc").into_iter().flatten().flatten() {
                if let Some(process) = entry.file_name().to_str().and_then(|name| name.parse().ok())
                    && !tree.contains(&process)
                    && parent(process).is_some_and(|parent| tree.contains(&parent))
                {
                    tree.push(process);
                }
            }
        }
        send(&tree, signal);
        send(&tree, libc::SIGCONT);
        tree
    }
}
