//! Handles Ctrl-C, Ctrl-Z, the time limit, and the signals that end the process.
//!
//! A fatal signal first stops the machine, so that its output gets written, and qwc then dies of that signal.
//! Meanwhile a timer keeps interrupting any blocked write. After `LAST_TICK` ticks, the timer kills qwc
//! whatever it is doing.

#![allow(unsafe_code, reason = "it calls the system")]

pub use platform::*;

#[cfg(unix)]
mod platform {
    use std::io;
    use std::sync::OnceLock;
    use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU32, Ordering::SeqCst};
    use std::time::{Duration, Instant};

    use libc::{SIGALRM, SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGXFSZ};
    use qwc::Interrupter;
    use signal_hook::low_level;

    use crate::cli::terminal;

    const TICK: Duration = Duration::from_millis(50);
    /// After this many ticks, qwc gives up on output that nobody is reading.
    const PATIENCE: u32 = 20;
    const LAST_TICK: u32 = 100;
    /// The value of `ENDING`, in place of a signal's number, when the time limit has expired.
    const TIMEOUT: i32 = -1;

    static INTERRUPTER: OnceLock<Interrupter> = OnceLock::new();
    static DEADLINE: OnceLock<Instant> = OnceLock::new();
    /// The signal that is ending the process, or `TIMEOUT`, or 0 if the process is not ending.
    static ENDING: AtomicI32 = AtomicI32::new(0);
    static TICKS: AtomicU32 = AtomicU32::new(0);
    /// The prompt is waiting, and all output has been written.
    static IS_IDLE: AtomicBool = AtomicBool::new(false);
    static CHILD_RUNS: AtomicBool = AtomicBool::new(false);
    static CHILD_GOT_CTRL_C: AtomicBool = AtomicBool::new(false);

    fn action(signal: i32) -> libc::sigaction {
        // SAFETY: `sigaction` is plain data, and the call only fills it in.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action);
            action
        }
    }

    fn set_action(signal: i32, action: &libc::sigaction) {
        // SAFETY: the handler is the default, or the one that the signal had.
        unsafe { libc::sigaction(signal, action, std::ptr::null_mut()) };
    }

    fn is_ignored(signal: i32) -> bool {
        action(signal).sa_sigaction == libc::SIG_IGN
    }

    fn unblock(signal: i32) {
        // SAFETY: the set is made here, and the calls read or fill in nothing else.
        unsafe {
            let mut set: libc::sigset_t = std::mem::zeroed();
            libc::sigemptyset(&mut set);
            libc::sigaddset(&mut set, signal);
            libc::pthread_sigmask(libc::SIG_UNBLOCK, &set, std::ptr::null_mut());
        }
    }

    fn set_timer(first: Duration) {
        let time = |time: Duration| libc::timeval {
            tv_sec: time.as_secs().min(i32::MAX as u64) as _,
            tv_usec: time.subsec_micros() as _,
        };
        let timer: libc::itimerval =
            libc::itimerval { it_interval: time(TICK), it_value: time(first + Duration::from_micros(1)) };
        // SAFETY: the call only reads `timer`.
        unsafe { libc::setitimer(libc::ITIMER_REAL, &timer, std::ptr::null_mut()) };
    }

    /// Installs the signal handlers, and starts the time limit. A signal that was ignored at startup stays
    /// ignored.
    pub fn route(interrupter: &Interrupter, has_prompt: bool, limit: Option<Duration>) -> io::Result<()> {
        INTERRUPTER.get_or_init(|| interrupter.clone());
        let ignores_alarms: bool = is_ignored(SIGALRM);
        let handle = move |signal: i32| match signal {
            SIGINT if CHILD_RUNS.load(SeqCst) => CHILD_GOT_CTRL_C.store(true, SeqCst),
            SIGINT if has_prompt => INTERRUPTER.get().into_iter().for_each(Interrupter::interrupt),
            SIGALRM if ENDING.load(SeqCst) != 0 => tick(),
            SIGALRM if DEADLINE.get().is_some_and(|&deadline| Instant::now() >= deadline) => end(TIMEOUT),
            SIGALRM if ignores_alarms => {}
            // With this signal handled, exceeding the file size limit is an ordinary failed write.
            SIGXFSZ => {}
            SIGQUIT => die(signal),
            SIGTSTP => terminal::with_original_modes(stop),
            SIGCONT => terminal::resume(),
            _ => end(signal),
        };
        let ending: [i32; 4] = [SIGINT, SIGTERM, SIGHUP, SIGALRM];
        let others: &[i32] =
            if terminal::is_present() { &[SIGXFSZ, SIGQUIT, SIGTSTP, SIGCONT] } else { &[SIGXFSZ] };
        for &signal in ending.iter().chain(others).filter(|&&signal| signal == SIGALRM || !is_ignored(signal))
        {
            // SAFETY: the handler uses only atomics and calls that are safe in a signal handler.
            unsafe { low_level::register(signal, move || handle(signal)) }?;
            if ending.contains(&signal) {
                let old: libc::sigaction = action(signal);
                set_action(signal, &libc::sigaction { sa_flags: old.sa_flags & !libc::SA_RESTART, ..old });
            }
        }
        unblock(SIGALRM);
        if let Some((limit, deadline)) =
            limit.and_then(|limit| Some((limit, Instant::now().checked_add(limit)?)))
        {
            DEADLINE.get_or_init(|| deadline);
            set_timer(limit);
        }
        Ok(())
    }

    /// Asks the machine to stop. Any cause but Ctrl-C counts as a timeout, because the prompt would continue
    /// after an interrupt.
    fn stop_machine() {
        let request =
            if ENDING.load(SeqCst) == SIGINT { Interrupter::interrupt } else { Interrupter::time_out };
        INTERRUPTER.get().into_iter().for_each(request);
    }

    fn end(cause: i32) {
        if IS_IDLE.load(SeqCst) {
            die(cause);
        } else if ENDING.compare_exchange(0, cause, SeqCst, SeqCst).is_ok() {
            stop_machine();
            set_timer(TICK);
        }
    }

    fn tick() {
        match TICKS.fetch_add(1, SeqCst) {
            ..PATIENCE => {}
            PATIENCE..LAST_TICK => stop_machine(),
            _ => die(ENDING.load(SeqCst)),
        }
    }

    fn die(cause: i32) -> ! {
        terminal::restore();
        if cause == TIMEOUT {
            terminal::write_if_ready(libc::STDERR_FILENO, b"error: timed out\n");
        } else {
            let _ = low_level::emulate_default_handler(cause);
        }
        low_level::exit(1)
    }

    /// Does what Ctrl-Z does to a process with no handler.
    fn stop() {
        let own: libc::sigaction = action(SIGTSTP);
        set_action(SIGTSTP, &libc::sigaction { sa_sigaction: libc::SIG_DFL, ..own });
        unblock(SIGTSTP);
        let _ = low_level::raise(SIGTSTP);
        set_action(SIGTSTP, &own);
    }

    /// Suspends the job when Ctrl-Z arrives as a key, as it does in the line editor.
    pub fn suspend() {
        // SAFETY: `kill` takes only numbers.
        unsafe { libc::kill(0, SIGTSTP) };
    }

    /// Limits the time that a stopped program gets for its exit words. The timer already does so here.
    pub fn allow_a_moment() {}

    /// Returns true if the machine was stopped by a signal that needs no error message.
    pub fn was_terminated() -> bool {
        !matches!(ENDING.load(SeqCst), 0 | SIGINT | TIMEOUT)
    }

    /// Raises the signal that stopped the machine again, if there was one, so that the parent process sees
    /// it.
    pub fn pass_on() {
        if let signal @ 1.. = ENDING.load(SeqCst) {
            die(signal);
        }
    }

    /// Runs `wait`. No output is pending meanwhile, so a fatal signal ends the process at once.
    pub fn while_idle<T>(wait: impl FnOnce() -> T) -> T {
        IS_IDLE.store(true, SeqCst);
        if ENDING.load(SeqCst) != 0 {
            die(ENDING.load(SeqCst));
        }
        let result: T = wait();
        IS_IDLE.store(false, SeqCst);
        result
    }

    /// Returns true if a blocked write should give up.
    pub fn is_stop_requested() -> bool {
        INTERRUPTER.get().is_some_and(Interrupter::is_pending)
    }

    /// Leaves Ctrl-C to a child process that is about to run.
    pub fn child_starts() {
        CHILD_RUNS.store(true, SeqCst);
    }

    /// Takes Ctrl-C back from a child process. As in a shell, a Ctrl-C that ended the child interrupts qwc
    /// too.
    pub fn child_ended(status: i64) {
        CHILD_RUNS.store(false, SeqCst);
        if CHILD_GOT_CTRL_C.swap(false, SeqCst) && status == 128 + i64::from(SIGINT) {
            let _ = low_level::raise(SIGINT);
        }
    }
}

/// On Windows, Ctrl-C and the time limit only interrupt the machine.
#[cfg(windows)]
mod platform {
    use std::sync::OnceLock;
    use std::time::Duration;
    use std::{io, thread};

    use qwc::Interrupter;
    use windows_sys::Win32::System::Console::{CTRL_C_EVENT, SetConsoleCtrlHandler};

    static INTERRUPTER: OnceLock<Interrupter> = OnceLock::new();

    /// Handles Ctrl-C. Other console events are not handled, and so end the process.
    extern "system" fn handle(event: u32) -> i32 {
        INTERRUPTER.get().filter(|_| event == CTRL_C_EVENT).map(Interrupter::interrupt).is_some().into()
    }

    pub fn route(interrupter: &Interrupter, _has_prompt: bool, limit: Option<Duration>) -> io::Result<()> {
        INTERRUPTER.get_or_init(|| interrupter.clone());
        limit.into_iter().try_for_each(time_out_after)?;
        // SAFETY: the handler only sets an atomic.
        if unsafe { SetConsoleCtrlHandler(Some(handle), true.into()) } == 0 {
            Err(io::Error::last_os_error())
        } else {
            Ok(())
        }
    }

    /// Stops the machine after `limit`, and again and again from then on, so that no exit word can run long.
    fn time_out_after(limit: Duration) -> io::Result<()> {
        const MOMENT: Duration = Duration::from_secs(1);
        let stop = move || {
            for wait in [limit].into_iter().chain(std::iter::repeat(MOMENT)) {
                thread::sleep(wait);
                INTERRUPTER.get().into_iter().for_each(Interrupter::time_out);
            }
        };
        thread::Builder::new().spawn(stop).map(drop)
    }

    pub fn allow_a_moment() {
        // Without the thread, a second Ctrl-C still stops an exit word.
        let _ = time_out_after(Duration::from_secs(1));
    }

    pub fn suspend() {}

    pub fn was_terminated() -> bool {
        false
    }

    pub fn pass_on() {}

    pub fn while_idle<T>(wait: impl FnOnce() -> T) -> T {
        wait()
    }

    pub fn is_stop_requested() -> bool {
        false
    }

    pub fn child_starts() {}

    pub fn child_ended(_status: i64) {}
}
