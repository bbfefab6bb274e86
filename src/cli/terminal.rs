//! Standard input's modes, and waiting for it.
//!
//! Keys are read with only echo and line editing off. Unlike in raw mode, Ctrl-C is then still a
//! signal, which can stop a loop that reads nothing, and a line feed still returns the cursor.

pub use platform::*;

#[cfg(unix)]
mod platform {
    use std::io;
    use std::sync::OnceLock;
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
    use std::time::Duration;

    use libc::{STDIN_FILENO, termios};

    static ORIGINAL: OnceLock<termios> = OnceLock::new();
    static READS_KEYS: AtomicBool = AtomicBool::new(false);
    static IS_EDITING: AtomicBool = AtomicBool::new(false);

    fn checked(result: isize) -> io::Result<usize> {
        result.try_into().map_err(|_| io::Error::last_os_error())
    }

    /// The modes as they were before qwc first changed them.
    fn original() -> io::Result<termios> {
        if let Some(modes) = ORIGINAL.get() {
            return Ok(*modes);
        }
        // SAFETY: `termios` is plain integers, and the call only fills it in.
        let modes: termios = unsafe {
            let mut modes: termios = std::mem::zeroed();
            checked(libc::tcgetattr(STDIN_FILENO, &mut modes) as isize)?;
            modes
        };
        crate::cli::signals::guard_terminal()?;
        Ok(*ORIGINAL.get_or_init(|| modes))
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

    /// After a suspension, the shell may have put its own modes back.
    pub fn resume() {
        if READS_KEYS.swap(false, Relaxed) {
            let _ = read_keys();
        }
    }

    /// Runs the line editor, which has modes of its own, so that a signal can undo those too.
    pub fn while_editing<T>(edit: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
        original()?;
        restore();
        IS_EDITING.store(true, Relaxed);
        let result: io::Result<T> = edit();
        IS_EDITING.store(false, Relaxed);
        result
    }

    /// Safe in a signal handler.
    pub fn restore() {
        let was_editing: bool = IS_EDITING.swap(false, Relaxed);
        if was_editing {
            const PASTE_OFF_CURSOR_ON: &[u8] = b"\x1b[?2004l\x1b[?25h\r\n";
            // SAFETY: the pointer and length are those of one slice.
            unsafe {
                libc::write(
                    libc::STDOUT_FILENO,
                    PASTE_OFF_CURSOR_ON.as_ptr().cast(),
                    PASTE_OFF_CURSOR_ON.len(),
                )
            };
        }
        if let Some(modes) = ORIGINAL.get().filter(|_| READS_KEYS.swap(false, Relaxed) || was_editing) {
            let _ = set(modes);
        }
    }

    pub fn has_input(patience: Duration) -> io::Result<bool> {
        let mut input: libc::pollfd = libc::pollfd { fd: STDIN_FILENO, events: libc::POLLIN, revents: 0 };
        // SAFETY: the pointer is to one `pollfd`.
        match checked(unsafe { libc::poll(&mut input, 1, patience.as_millis() as i32) } as isize) {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => Ok(false),
            ready => Ok(ready? > 0),
        }
    }

    /// Reads past the standard library's buffer, which would hide input from `has_input`.
    pub fn read_input(buffer: &mut [u8], patience: Duration) -> io::Result<usize> {
        if !has_input(patience)? {
            return Err(io::ErrorKind::Interrupted.into());
        }
        // SAFETY: the pointer and length are those of one slice.
        checked(unsafe { libc::read(STDIN_FILENO, buffer.as_mut_ptr().cast(), buffer.len()) })
    }
}

/// The Windows console gives key events without a change of mode.
#[cfg(not(unix))]
mod platform {
    use std::io::{self, Read};
    use std::time::Duration;

    pub fn read_keys() -> io::Result<()> {
        Ok(())
    }

    pub fn while_editing<T>(edit: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
        edit()
    }

    pub fn restore() {
        let _ = crossterm::terminal::disable_raw_mode();
    }

    pub fn has_input(_patience: Duration) -> io::Result<bool> {
        Ok(true)
    }

    pub fn read_input(buffer: &mut [u8], _patience: Duration) -> io::Result<usize> {
        io::stdin().read(buffer)
    }
}
