//! The real binary on a pseudo-terminal, with an emulated screen to look at.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::ptr;
use std::time::{Duration, Instant};

use crate::support::{Folder, QWC};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

pub struct Terminal {
    child: Child,
    master: File,
    slave: File,
    emulator: vt100::Parser,
    pub raw: Vec<u8>,
    pub answers_queries: bool,
}

impl Terminal {
    pub fn qwc(folder: &Folder, arguments: &[&str]) -> Self {
        Self::start(folder.command(QWC).args(arguments).env("TERM", "xterm"))
    }

    pub fn start(command: &mut Command) -> Self {
        let (mut master, mut slave) = (0, 0);
        let mut size = libc::winsize { ws_row: 40, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: the descriptors are new, and the child makes only calls that are safe after a fork.
        let (master, slave) = unsafe {
            assert_eq!(
                libc::openpty(&mut master, &mut slave, ptr::null_mut(), ptr::null_mut(), &raw mut size),
                0
            );
            for descriptor in [master, slave] {
                libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC);
            }
            command.pre_exec(|| {
                libc::setsid();
                libc::ioctl(0, libc::TIOCSCTTY as _, 0);
                Ok(())
            });
            (File::from_raw_fd(master), File::from_raw_fd(slave))
        };
        let end = || slave.try_clone().unwrap();
        let child = command.stdin(end()).stdout(end()).stderr(end()).spawn().unwrap();
        Self {
            child,
            master,
            slave,
            emulator: vt100::Parser::new(40.try_into().unwrap(), 80.try_into().unwrap(), 0),
            raw: Vec::new(),
            answers_queries: true,
        }
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        self.send_bytes(keys.as_bytes())
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.master.write_all(bytes).unwrap();
        self
    }

    /// Takes the terminal away, and waits for the end.
    pub fn hang_up(&mut self) -> ExitStatus {
        self.master = File::open("/dev/null").unwrap();
        let started = Instant::now();
        while self.child.try_wait().unwrap().is_none() {
            assert!(started.elapsed() < PATIENCE, "it outlived its terminal");
            std::thread::sleep(Duration::from_millis(10));
        }
        self.child.wait().unwrap()
    }

    /// Takes what has been written, waiting a moment for it; false if there was nothing.
    fn pump(&mut self) -> bool {
        let mut ready = libc::pollfd { fd: self.master.as_raw_fd(), events: libc::POLLIN, revents: 0 };
        // SAFETY: the pointer is to one `pollfd`.
        if unsafe { libc::poll(&mut ready, 1, 10) } <= 0 {
            return false;
        }
        let mut buffer = [0; 4096];
        let count = self.master.read(&mut buffer).unwrap();
        for &byte in &buffer[..count] {
            self.raw.push(byte);
            self.emulator.process(&[byte]);
            if self.answers_queries && self.raw.ends_with(b"\x1b[6n") {
                let (row, column) = self.emulator.screen().cursor_position();
                self.send(&format!("\x1b[{};{}R", row + 1, column + 1));
            }
        }
        true
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.emulator.screen()
    }

    pub fn text(&self) -> String {
        let rows: Vec<String> = self.screen().rows(0, 80).map(|row| row.trim_end().into()).collect();
        rows.join("\n").trim_end().into()
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, mut holds: impl FnMut(&mut Self) -> bool) -> &mut Self {
        let started = Instant::now();
        while self.pump() && started.elapsed() < PATIENCE / 10 || !holds(self) {
            assert!(started.elapsed() < PATIENCE, "waited in vain for {what:?}:\n{}", self.text());
        }
        self
    }

    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Self {
        self.until(text, |terminal| terminal.text().contains(text))
    }

    #[track_caller]
    pub fn ends_with(&mut self, text: &str) -> &mut Self {
        self.until(text, |terminal| terminal.text().ends_with(text))
    }

    /// Whether the terminal echoes and edits lines, as a shell leaves it.
    pub fn is_normal(&self) -> bool {
        // SAFETY: `termios` is plain integers, and the call only fills it in.
        let modes = unsafe {
            let mut modes: libc::termios = std::mem::zeroed();
            assert_eq!(libc::tcgetattr(self.slave.as_raw_fd(), &mut modes), 0);
            modes
        };
        let wanted = libc::ECHO | libc::ICANON | libc::ISIG;
        modes.c_lflag & wanted == wanted
            && modes.c_iflag & libc::ICRNL != 0
            && modes.c_oflag & libc::OPOST != 0
    }

    pub fn reads_keys(&mut self) -> &mut Self {
        self.until("single keys", |terminal| !terminal.is_normal())
    }

    pub fn signal(&mut self, signal: i32) -> &mut Self {
        // SAFETY: the child has not been waited for, so the number is still its own.
        unsafe { libc::kill(self.child.id() as i32, signal) };
        self
    }

    /// Waits for the end, at which the terminal must be as it was.
    #[track_caller]
    pub fn status(&mut self) -> ExitStatus {
        self.until("the end", |terminal| terminal.child.try_wait().unwrap().is_some());
        while self.pump() {}
        assert!(self.is_normal() && !self.screen().bracketed_paste(), "the terminal was not restored");
        self.child.wait().unwrap()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
