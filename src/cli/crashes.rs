//! The last words of a program that crashes or exits inside C.
//!
//! The handlers break the rules for signal handlers, because the process is lost anyway. A second fault or an alarm
//! ends it if they go wrong.

#![allow(unsafe_code, reason = "it calls the system, and uses the machine while C has interrupted it")]

use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::SeqCst;

use qwc::Machine;

static MACHINE: AtomicPtr<Machine> = AtomicPtr::new(std::ptr::null_mut());

/// Names the machine to report on, or none when the program has ended by itself.
pub fn watch(machine: Option<&mut Machine>) {
    MACHINE.store(machine.map_or(std::ptr::null_mut(), std::ptr::from_mut), SeqCst);
}

#[cfg(not(unix))]
pub fn install() {}

/// Installs the handlers. This is done only when a program loads C.
#[cfg(unix)]
pub fn install() {
    use libc::{SIGABRT, SIGALRM, SIGBUS, SIGFPE, SIGILL, SIGSEGV};

    use super::{screen, terminal};

    const FAULTS: [(i32, &str); 5] = [
        (SIGSEGV, "segmentation fault"),
        (SIGBUS, "bus error"),
        (SIGILL, "illegal instruction"),
        (SIGFPE, "arithmetic fault"),
        (SIGABRT, "abort"),
    ];
    const STACK_BYTES: usize = 256 << 10;
    const PATIENCE_SECONDS: u32 = 3;
    static INSTALLED: std::sync::Once = std::sync::Once::new();

    fn finish(cause: &str) -> Option<qwc::Error> {
        // SAFETY: `main` has leaked the machine, and the code that was using it will never continue.
        let error =
            unsafe { MACHINE.swap(std::ptr::null_mut(), SeqCst).as_mut() }.map(|it| it.report_crash(cause));
        terminal::restore();
        error
    }

    extern "C" fn on_fault(signal: i32) {
        // SAFETY: the calls take only numbers.
        unsafe { (libc::signal(SIGALRM, libc::SIG_DFL), libc::alarm(PATIENCE_SECONDS)) };
        let name: &str = FAULTS.iter().find(|fault| fault.0 == signal).map_or("fault", |fault| fault.1);
        finish(&format!("crashed in C or in C's memory: {name}")).iter().for_each(screen::report_error);
        // SAFETY: as above. The signal has its default action again.
        unsafe { libc::raise(signal) };
    }

    extern "C" fn on_exit() {
        finish("C has ended the program");
    }

    // SAFETY: both structs are plain data, and the stack is never freed.
    INSTALLED.call_once(|| unsafe {
        // The fault may be an overflow of the usual stack.
        let stack: &mut [u8] = vec![0; STACK_BYTES].leak();
        libc::sigaltstack(
            &libc::stack_t { ss_sp: stack.as_mut_ptr().cast(), ss_flags: 0, ss_size: STACK_BYTES },
            std::ptr::null_mut(),
        );
        let mut action: libc::sigaction = std::mem::zeroed();
        (action.sa_sigaction, action.sa_flags) =
            (on_fault as *const () as usize, libc::SA_ONSTACK | libc::SA_RESETHAND);
        FAULTS.iter().for_each(|fault| _ = libc::sigaction(fault.0, &action, std::ptr::null_mut()));
        libc::atexit(on_exit);
    });
}
