//! The Rust API.

use std::thread;
use std::time::Duration;

use qwc::{Access, Boot, Capture, Dialect, Error, ErrorKind, Machine, Native, Word};

/// Runs a test with native code off and forced.
fn in_each_tier(test: impl Fn(&mut Machine, &Capture)) {
    for native in [Native::Off, Native::Forced] {
        let console = Capture::default();
        test(&mut Machine::builder().native(native).host(console.clone()).build().unwrap(), &console);
    }
}

#[test]
fn data_goes_both_ways() {
    in_each_tier(|forth, console| {
        console.feed("hi\n");
        forth.define_constant("answer", -42).unwrap();
        forth.eval("variable v  pad 9 accept drop  answer v ! pad v").unwrap();
        let [pad, v] = forth.stack()[..] else { panic!() };
        assert_eq!((forth.read_string(pad).unwrap(), forth.fetch(v).unwrap()), (&b"hi"[..], -42));
        forth.store(v, 7).and(forth.write(pad, b"H")).unwrap();
        let text = forth.new_string("!").unwrap();
        forth.push(text).and(forth.eval("-rot ? ztype ztype")).unwrap();
        assert_eq!(console.take(), b"7 Hi!");
        assert!(forth.free(text).is_ok() && forth.free(text).is_err());
        assert_eq!([forth.read(0, 1).unwrap_err().code(), forth.pop().unwrap_err().code()], [-9, -4]);
        assert_eq!(forth.find("nothing"), None);
    });
}

#[test]
fn an_error_says_where_and_leaves_the_machine_usable() {
    in_each_tier(|forth, _| {
        let error = forth.eval(": a 0 / ; : b a 1+ ;\n 5 : half [ 1 b").unwrap_err();
        let place = error.place().unwrap();
        assert_eq!(
            (error.kind(), error.code(), error.message()),
            (ErrorKind::Throw, -10, "division by zero")
        );
        assert_eq!((place.file(), place.line(), place.column()), ("<eval>", 2, 15));
        assert_eq!(error.backtrace(), ["a", "b"]);
        assert!(forth.stack().is_empty() && forth.find("half").is_none() && forth.find("b").is_some());
        assert_eq!(
            (error.hint(), forth.eval("dupp").unwrap_err().hint()),
            (None, Some("did you mean `dup`?"))
        );
        assert_eq!(forth.eval("3 (bye)").unwrap_err().kind(), ErrorKind::Exit(3));
        assert_eq!(forth.call(Word::from_token(-1)).unwrap_err().code(), -9);
        forth.eval("1 2 +").unwrap();
        assert_eq!(forth.stack(), [3]);
    });
}

#[test]
fn host_words_may_call_back_fail_and_panic() {
    in_each_tier(|forth, console| {
        forth
            .define("twice", |forth| {
                let word = Word::from_token(forth.pop()?);
                forth.call(word).and_then(|()| forth.call(word))
            })
            .unwrap();
        forth.define("refuse", |_| Err(Error::new(99, "not today"))).unwrap();
        forth.define("crash", |_| std::panic::resume_unwind(Box::new(()))).unwrap();
        forth
            .eval(": a 0 3 for ['] 1+ twice next ; a .  ' refuse catch .  : b crash 1 ; ' b catch .")
            .unwrap();
        forth.eval(": c ['] a twice ; ' c catch .").unwrap();
        assert_eq!(console.take(), b"6 99 -21 -21 ");
        assert_eq!(forth.eval("refuse").unwrap_err().message(), "not today");
    });
}

#[test]
fn memory_may_move_under_native_code() {
    in_each_tier(|forth, console| {
        forth
            .define("big", |forth| forth.new_string(vec![b'x'; 3 << 20]).and_then(|at| forth.push(at)))
            .unwrap();
        forth.eval("variable v : a 8 for big c@ v +! next ; : b a v ? ; b").unwrap();
        assert_eq!(console.take(), b"960 ");
    });
}

#[test]
fn a_budget_counts_the_same_steps_in_every_tier() {
    let left = [Native::Off, Native::Hot, Native::Forced].map(|native| {
        let mut forth = Machine::builder().native(native).budget(5_000_000).build().unwrap();
        let error =
            forth.eval("variable n : spin begin 1 n +! again ; begin ['] spin catch again").unwrap_err();
        assert_eq!((error.kind(), forth.budget()), (ErrorKind::OutOfSteps, Some(0)));
        forth.set_budget(Some(1000));
        assert_eq!(forth.eval("99999 ms").unwrap_err().kind(), ErrorKind::OutOfSteps);
        forth.set_budget(None);
        forth.eval("n @").and_then(|()| forth.pop()).unwrap()
    });
    assert!(left[0] > 900_000 && left == [left[0]; 3], "{left:?}");
}

#[test]
fn another_thread_can_interrupt() {
    in_each_tier(|forth, _| {
        for program in ["begin again", ": f -if 1- dup f f exit then drop ; 99 f", "99999 ms"] {
            let interrupter = forth.interrupter();
            let helper = thread::spawn(move || {
                thread::sleep(Duration::from_millis(20));
                interrupter.interrupt();
            });
            assert_eq!(forth.eval(program).unwrap_err().kind(), ErrorKind::Interrupted);
            helper.join().unwrap();
        }
        forth.eval("1").unwrap();
    });
}

#[test]
fn machines_run_side_by_side_on_small_stacks() {
    let workers = Dialect::ALL.iter().zip(1..).map(|(&dialect, step)| {
        let mut forth = Machine::builder().dialect(dialect).build().unwrap();
        forth.define_constant("step", step).unwrap();
        let work = move || {
            forth
                .eval(": deep dup if 1- recurse step + then ; : all 0 100 for 30000 deep + next ; all")
                .unwrap();
            assert_eq!(forth.pop().unwrap(), 3_000_000 * step);
            let endless = if dialect == Dialect::Forth2012 {
                ": e s\" e\" evaluate ; e"
            } else {
                ": e z\" e\" outer ; e"
            };
            assert_eq!(forth.eval(endless).unwrap_err().code(), -5);
        };
        thread::Builder::new().stack_size(1 << 20).spawn(work).unwrap()
    });
    workers.collect::<Vec<_>>().into_iter().for_each(|worker| worker.join().unwrap());
}

#[test]
fn access_must_be_granted() {
    let program = "z\" PATH\" getenv";
    assert_eq!(
        Machine::builder().allow(Access::Files).build().unwrap().eval(program).unwrap_err().code(),
        -21
    );
    let mut forth = Machine::builder().allow(Access::Environment).build().unwrap();
    forth.eval(program).unwrap();
    forth.set_allowed(Access::Environment, false);
    assert_eq!(forth.eval(program).unwrap_err().code(), qwc::code::REFUSED);
}

#[test]
fn the_builder_checks_and_obeys_its_settings() {
    let failure = |builder: qwc::Builder| builder.build().err().unwrap().kind();
    assert_eq!(failure(Machine::builder().cell_bits(16)), ErrorKind::Setup);
    assert_eq!(
        failure(Machine::builder().budget(99).boot(Boot::Text(": a a ; a".into()))),
        ErrorKind::OutOfSteps
    );
    let builder = Machine::builder().cell_bits(32).memory(1 << 20).arguments(["x", "y"]);
    let mut forth = builder.boot(Boot::Text(": all cell mem-sz argc ;".into())).build().unwrap();
    forth.eval("all").unwrap();
    assert_eq!((forth.stack(), forth.find("cr")), (vec![4, 1 << 20, 2], None));
    let mut forth = Machine::builder().dialect(Dialect::Forth2012).heap(4 << 20).build().unwrap();
    forth.eval("5000000 allocate").unwrap();
    assert_eq!(forth.stack(), [0, -59]);
}

#[allow(dead_code, reason = "its `main` only prints")]
mod example {
    include!("../../examples/embed.rs");

    #[test]
    fn the_example_survives_its_scripts() {
        assert_eq!(
            SCRIPTS.map(|script| shots_fired(script).map_err(|error| error.code())),
            [Ok(6), Err(-28), Err(-10), Err(-21)]
        );
    }
}
