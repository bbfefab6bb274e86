//! Whatever safe Rust does in a closure, a host or a prompt, the machine survives it.

use std::io;
use std::panic::resume_unwind;
use std::sync::{Arc, Mutex};

use qwc::{Error, Host, Machine, Native, Prompt};

const TIERS: [Native; 3] = [Native::Off, Native::Hot, Native::Forced];
/// Each runs `act` when its loop is hot, from another kind of nesting.
const CALLERS: [&str; 4] = ["act", "z\" act\" outer", "['] act catch throw", "z\" ' act\" outer nested"];

fn machine(native: Native) -> Machine {
    let mut forth = Machine::builder().native(native).build().unwrap();
    forth
        .define("nested", |forth| forth.pop().and_then(|token| forth.call(qwc::Word::from_token(token))))
        .unwrap();
    forth
}

fn run_hot(forth: &mut Machine, caller: &str) -> Result<(), Error> {
    forth.eval(format!(": step 1999000 = if {caller} then ; : hot 0 2000000 for i step 1+ next ; hot"))
}

#[track_caller]
fn assert_usable(forth: &mut Machine) {
    assert_eq!(forth.eval("1 2 : half 0 @ [ 0 @").unwrap_err().code(), -9);
    forth.eval(": sum 0 100000 for i + next 65535 and ; sum").unwrap();
    assert_eq!((forth.stack(), forth.find("half")), (vec![11952], None));
}

fn in_every_setting(test: impl Fn(Native, &str)) {
    TIERS.into_iter().for_each(|native| CALLERS.into_iter().for_each(|caller| test(native, caller)));
}

#[test]
fn a_closure_may_replace_its_machine() {
    in_every_setting(|native, caller| {
        let mut forth = machine(native);
        let replace = move |forth: &mut Machine| {
            *forth = machine(native);
            forth.push(7)
        };
        forth.define("act", replace).unwrap();
        assert!(run_hot(&mut forth, caller).unwrap_err().message().contains("replaced"));
        assert_eq!(forth.pop().unwrap(), 7);
        assert_usable(&mut forth);
    });
}

#[test]
fn a_closure_may_swap_its_machine_and_both_go_on() {
    in_every_setting(|native, caller| {
        let (mut forth, spare) = (machine(native), Arc::new(Mutex::new(machine(native))));
        let (theirs, mut swaps) = (spare.clone(), true);
        let swap = move |forth: &mut Machine| {
            if std::mem::take(&mut swaps) {
                std::mem::swap(forth, &mut theirs.lock().unwrap());
            }
            Ok(())
        };
        forth.define("act", swap).unwrap();
        assert_eq!(run_hot(&mut forth, caller).unwrap_err().code(), -21);
        assert_usable(&mut forth);
        let mut first = std::mem::replace(&mut *spare.lock().unwrap(), forth);
        assert_usable(&mut first);
        run_hot(&mut first, caller).unwrap();
    });
}

#[test]
fn a_closure_may_run_its_machine_elsewhere_and_put_it_back() {
    in_every_setting(|native, caller| {
        let mut forth = machine(native);
        let detour = move |forth: &mut Machine| {
            let mut taken = std::mem::replace(forth, machine(native));
            let work = move || taken.eval(": more 300000 for 1+ next ; more").map(|()| taken);
            *forth = std::thread::spawn(work).join().unwrap()?;
            Ok(())
        };
        forth.define("act", detour).unwrap();
        run_hot(&mut forth, caller).unwrap();
        assert_eq!(forth.stack(), [2_300_000]);
    });
}

struct Panicky;

impl Host for Panicky {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if bytes == b"!" { resume_unwind(Box::new(())) } else { Ok(()) }
    }

    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        resume_unwind(Box::new(()))
    }

    fn has_keys(&mut self) -> io::Result<bool> {
        resume_unwind(Box::new(()))
    }

    fn columns(&self) -> usize {
        resume_unwind(Box::new(()))
    }
}

#[test]
fn a_panic_in_the_host_is_an_error() {
    for (native, word) in
        TIERS.into_iter().flat_map(|native| ["33 emit", "key", "key?"].map(|it| (native, it)))
    {
        let mut forth = Machine::builder().native(native).host(Panicky).build().unwrap();
        forth.define("nested", move |forth| forth.eval(word)).unwrap();
        for caller in [word, "nested"] {
            let error = run_hot(&mut forth, caller).unwrap_err();
            assert!(error.code() == -37 && error.message().contains("panicked"), "{error}");
        }
        forth.eval("words").unwrap();
        assert_usable(&mut forth);
    }
}

/// Gives one line, and then does something to the machine.
struct Meddler(Option<&'static str>, fn(&mut Machine));

impl Prompt for Meddler {
    fn read(&mut self, machine: &mut Machine, _: bool) -> io::Result<Option<Vec<u8>>> {
        let line = self.0.take();
        if line.is_none() {
            self.1(machine);
        }
        Ok(line.map(Vec::from))
    }

    fn report(&mut self, _: &Error) {
        resume_unwind(Box::new(()))
    }
}

#[test]
fn a_prompt_may_replace_its_machine_or_panic() {
    let deeds: [fn(&mut Machine); 2] =
        [|forth| *forth = machine(Native::Off), |_| resume_unwind(Box::new(()))];
    for (native, deed) in TIERS.into_iter().flat_map(|native| deeds.map(|deed| (native, deed))) {
        for line in ["oops", ": a 2000000 for i 1999000 = if find drop then next ; a", ": b ( open"] {
            let mut forth = machine(native);
            assert!(forth.interact(Meddler(Some(line), deed)).is_err());
            assert_usable(&mut forth);
        }
    }
}
