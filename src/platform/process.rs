//! Starting a shell command, and ending it with all that it has started.
//!
//! The command stays in qwc's process group, so that it has the terminal and its Ctrl-C.
//! Its processes are therefore found by their parents.

#![allow(unsafe_code, reason = "it calls the system")]

use std::ffi::OsStr;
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

/// As shells report it: a signal counts as 128 and its number.
pub fn status_number(status: ExitStatus) -> i64 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 128 + i64::from(signal);
    }
    status.code().unwrap_or(-1).into()
}

#[cfg(not(target_os = "linux"))]
pub fn end(child: &mut Child) {
    let _ = child.kill().and_then(|()| child.wait());
}

/// Asks each process to end, and kills those that have not done so after a moment.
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

    /// None if the process has ended.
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

    /// Signals these processes and their descendants, and returns them all.
    /// Each is stopped before its children are looked for, so that none slips away.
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
