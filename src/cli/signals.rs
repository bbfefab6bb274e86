//! Ctrl-C, the time limit, and the signals that end the process.

use std::io::{self, Write};
use std::thread;
use std::time::Duration;

use qwc::Interrupter;
use signal_hook::consts::SIGINT;
use signal_hook::low_level;

use super::terminal;

/// How long a machine gets to stop by itself. It cannot while it writes to a pipe that nobody empties.
const GRACE: Duration = Duration::from_secs(1);

pub fn time_out_after(limit: Duration, interrupter: Interrupter) -> io::Result<()> {
    let timer = move || {
        thread::sleep(limit);
        interrupter.time_out();
        thread::sleep(GRACE);
        terminal::restore();
        let _ = writeln!(io::stderr(), "error: timed out");
        low_level::exit(1);
    };
    thread::Builder::new().spawn(timer).map(drop)
}

/// Makes Ctrl-C interrupt the machine. With no prompt to return to, it ends the process in any case.
#[cfg(unix)]
pub fn route(interrupter: &Interrupter, has_prompt: bool) -> io::Result<()> {
    let interrupter: Interrupter = interrupter.clone();
    // SAFETY: the handlers use only atomics and calls that are safe in a signal handler,
    // and `sigaction` gets back the structure that it filled in, less one flag.
    unsafe {
        low_level::register(SIGINT, move || {
            if !has_prompt && !interrupter.is_pending() {
                libc::alarm(GRACE.as_secs() as u32);
            }
            interrupter.interrupt();
        })?;
        low_level::register(libc::SIGALRM, || {
            terminal::restore();
            low_level::exit(130);
        })?;
        // A file that outgrows its limit is then a failed write like any other.
        low_level::register(libc::SIGXFSZ, || {})?;
        // Ctrl-C must end a read that is waiting.
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(SIGINT, std::ptr::null(), &mut action);
        action.sa_flags &= !libc::SA_RESTART;
        libc::sigaction(SIGINT, &action, std::ptr::null_mut());
    }
    Ok(())
}

/// Makes Ctrl-C interrupt the machine.
#[cfg(not(unix))]
pub fn route(interrupter: &Interrupter, _has_prompt: bool) -> io::Result<()> {
    let interrupter: Interrupter = interrupter.clone();
    // SAFETY: the handler only sets an atomic.
    unsafe { low_level::register(SIGINT, move || interrupter.interrupt()) }.map(drop)
}

/// Restores the terminal before a signal ends the process.
#[cfg(unix)]
pub fn guard_terminal() -> io::Result<()> {
    // SAFETY: the handlers use only atomics and calls that are safe in a signal handler.
    unsafe {
        for signal in [libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT] {
            low_level::register(signal, move || {
                terminal::restore();
                let _ = low_level::emulate_default_handler(signal);
            })?;
        }
        low_level::register(libc::SIGCONT, terminal::resume).map(drop)
    }
}
