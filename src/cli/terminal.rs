//! Sets the terminal modes of standard input, and waits for input.
//!
//! To read keys, qwc turns off echo and line editing, but does not use raw mode. Ctrl-C therefore remains a
//! signal, which can stop a loop that reads nothing, and a line feed still returns the cursor.

#![allow(unsafe_code, reason = "it calls the system")]

use std::io::{self, IsTerminal};
use std::time::Duration;

pub use platform::*;

/// How long a wait may last before the machine checks for an interrupt.
pub const PATIENCE: Duration = Duration::from_millis(50);

pub fn is_present() -> bool {
    io::stdin().is_terminal()
}

#[cfg(unix)]
mod platform {
    use std::io;
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
    use std::sync::{Once, OnceLock};
    use std::thread;
    use std::time::Duration;

    use libc::{STDIN_FILENO, termios};

    static ORIGINAL: OnceLock<termios> = OnceLock::new();
    static READS_KEYS: AtomicBool = AtomicBool::new(false);
    static IS_EDITING: AtomicBool = AtomicBool::new(false);

    const PASTE_ON: &[u8] = b"\x1b[?2004h";
    const PASTE_OFF_CURSOR_ON: &[u8] = b"\x1b[?2004l\x1b[?25h\r\n";

    fn checked(result: isize) -> io::Result<usize> {
        result.try_into().map_err(|_| io::Error::last_os_error())
    }

    fn current() -> io::Result<termios> {
        // SAFETY: `termios` is plain integers, and the call only fills it in.
        unsafe {
            let mut modes: termios = std::mem::zeroed();
            checked(libc::tcgetattr(STDIN_FILENO, &mut modes) as isize).map(|_| modes)
        }
    }

    /// Returns the modes as they were before qwc first changed them.
    fn original() -> io::Result<termios> {
        match ORIGINAL.get() {
            Some(modes) => Ok(*modes),
            None => current().map(|modes| *ORIGINAL.get_or_init(|| modes)),
        }
    }

    fn set(modes: &termios) -> io::Result<()> {
        // SAFETY: the call only reads `modes`.
        checked(unsafe { libc::tcsetattr(STDIN_FILENO, libc::TCSANOW, modes) } as isize).map(drop)
    }

    pub fn read_keys() -> io::Result<()> {
        if READS_KEYS.load(Relaxed) {
            return Ok(());
        }
        let mut modes: termios = original()?;
        modes.c_lflag &= !(libc::ICANON | libc::ECHO | libc::IEXTEN);
        modes.c_iflag &= !(libc::ICRNL | libc::IXON);
        (modes.c_cc[libc::VMIN], modes.c_cc[libc::VTIME]) = (1, 0);
        READS_KEYS.store(true, Relaxed);
        set(&modes)
    }

    /// Sets the modes for reading keys again, because the shell may have reset them while qwc was suspended.
    pub fn resume() {
        if READS_KEYS.swap(false, Relaxed) {
            let _ = read_keys();
        }
    }

    /// Runs `read` with the terminal set to return no bytes instead of blocking.
    pub fn without_waiting<T>(read: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
        let modes: termios = current()?;
        let mut impatient: termios = modes;
        impatient.c_cc[libc::VMIN] = 0;
        set(&impatient)?;
        let result: io::Result<T> = read();
        set(&modes).and(result)
    }

    /// Runs the line editor, which sets its own modes, and records that so that a signal handler can undo
    /// them.
    pub fn while_editing<T>(edit: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
        static WATCH: Once = Once::new();
        WATCH.call_once(|| _ = thread::Builder::new().spawn(end_with_the_terminal));
        original()?;
        restore();
        IS_EDITING.store(true, Relaxed);
        let result: io::Result<T> = edit();
        IS_EDITING.store(false, Relaxed);
        result
    }

    /// Exits if the terminal hangs up during editing, because the editor would keep reading it for ever. No
    /// output is pending while the editor runs, so none is lost.
    fn end_with_the_terminal() {
        const NO_EVENT_BUT_HANG_UP: i16 = 0;
        loop {
            if matches!(is_ready(STDIN_FILENO, NO_EVENT_BUT_HANG_UP, Duration::from_secs(3600)), Ok(true))
                && IS_EDITING.load(Relaxed)
            {
                signal_hook::low_level::exit(0);
            }
            thread::sleep(super::PATIENCE);
        }
    }

    /// Restores the terminal's original modes. This is safe in a signal handler.
    pub fn restore() {
        let was_editing: bool = IS_EDITING.swap(false, Relaxed);
        if was_editing {
            write_if_ready(libc::STDOUT_FILENO, PASTE_OFF_CURSOR_ON);
        }
        if let Some(modes) = ORIGINAL.get().filter(|_| READS_KEYS.swap(false, Relaxed) || was_editing) {
            let _ = set(modes);
        }
    }

    /// Runs `suspend` with the terminal as the shell expects it. This is safe in a signal handler.
    pub fn with_original_modes(suspend: fn()) {
        let (modes, was_editing): (io::Result<termios>, bool) = (current(), IS_EDITING.load(Relaxed));
        let read_keys: bool = READS_KEYS.load(Relaxed);
        restore();
        suspend();
        if let Some(modes) = modes.ok().filter(|_| was_editing || read_keys) {
            let _ = set(&modes);
            IS_EDITING.store(was_editing, Relaxed);
            READS_KEYS.store(read_keys, Relaxed);
        }
        if was_editing {
            write_if_ready(libc::STDOUT_FILENO, PASTE_ON);
        }
    }

    /// Writes `bytes` only if the descriptor is ready for output. This is safe in a signal handler.
    pub fn write_if_ready(descriptor: i32, bytes: &[u8]) {
        if let Ok(true) = is_ready(descriptor, libc::POLLOUT, Duration::ZERO) {
            // SAFETY: the pointer and length are those of one slice.
            unsafe { libc::write(descriptor, bytes.as_ptr().cast(), bytes.len()) };
        }
    }

    pub fn is_ready(descriptor: i32, events: i16, patience: Duration) -> io::Result<bool> {
        let mut wanted: libc::pollfd = libc::pollfd { fd: descriptor, events, revents: 0 };
        // SAFETY: the pointer is to one `pollfd`.
        match checked(unsafe { libc::poll(&mut wanted, 1, patience.as_millis() as i32) } as isize) {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => Ok(false),
            ready => Ok(ready? > 0),
        }
    }

    pub fn has_input(patience: Duration) -> io::Result<bool> {
        is_ready(STDIN_FILENO, libc::POLLIN, patience)
    }

    /// Reads standard input directly, because the standard library's buffer would hide input from
    /// `has_input`.
    pub fn read_input(buffer: &mut [u8], patience: Duration) -> io::Result<usize> {
        if !has_input(patience)? {
            return Err(io::ErrorKind::Interrupted.into());
        }
        // SAFETY: the pointer and length are those of one slice.
        checked(unsafe { libc::read(STDIN_FILENO, buffer.as_mut_ptr().cast(), buffer.len()) })
    }
}

/// The Windows console delivers key events without a change of mode.
#[cfg(windows)]
mod platform {
    use std::fs::File;
    use std::io::{self, Read};
    use std::os::windows::io::{AsHandle, AsRawHandle};
    use std::ptr::null_mut;
    use std::time::{Duration, Instant};

    use windows_sys::Win32::System::Pipes::PeekNamedPipe;

    pub fn read_keys() -> io::Result<()> {
        Ok(())
    }

    pub fn without_waiting<T>(read: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
        read()
    }

    pub fn while_editing<T>(edit: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
        edit()
    }

    pub fn restore() {
        let _ = crossterm::terminal::disable_raw_mode();
    }

    /// Waits up to `patience` for input on a pipe. Anything else counts as ready; keys are polled as events.
    pub fn has_input(patience: Duration) -> io::Result<bool> {
        let deadline: Instant = Instant::now() + patience;
        loop {
            let mut waiting: u32 = 0;
            // SAFETY: the call only fills in `waiting`. It fails if the handle is not a pipe, or the pipe has
            // ended.
            let is_open_pipe: bool = unsafe {
                PeekNamedPipe(
                    io::stdin().as_raw_handle(),
                    null_mut(),
                    0,
                    null_mut(),
                    &mut waiting,
                    null_mut(),
                )
            } != 0;
            if !is_open_pipe || waiting > 0 || Instant::now() >= deadline {
                return Ok(!is_open_pipe || waiting > 0);
            }
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// Reads standard input directly, except from a console, whose input the standard library must decode.
    pub fn read_input(buffer: &mut [u8], patience: Duration) -> io::Result<usize> {
        if super::is_present() {
            return io::stdin().read(buffer);
        } else if !has_input(patience)? {
            return Err(io::ErrorKind::Interrupted.into());
        }
        File::from(io::stdin().as_handle().try_clone_to_owned()?).read(buffer)
    }
}
