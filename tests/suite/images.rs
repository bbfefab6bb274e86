//! Saving and restoring machines through the API.

use std::fs;

use qwc::{Access, Builder, Capture, Dialect, ErrorKind, Machine, Progress};

use crate::hostile::{BUSY, reseal};
use crate::support::{Folder, project};

fn small() -> Builder {
    Machine::builder().memory(512 << 10).heap(2 << 20)
}

#[test]
fn a_run_may_be_restored_at_any_step() {
    for (dialect, text, stride) in [(Dialect::Qwc, BUSY[0], 7), (Dialect::Forth2012, BUSY[1], 23)] {
        let [whole, restored] = [u64::MAX, stride].map(|steps| {
            let console = Capture::default();
            console.feed("abc\n");
            let mut forth = small().dialect(dialect).host(console.clone()).build().unwrap();
            forth.start(text).unwrap();
            let error = loop {
                match forth.resume(steps) {
                    Ok(Progress::Done) => panic!("it ends with an error"),
                    Ok(_) => forth = small().host(console.clone()).restore(&forth.save().unwrap()).unwrap(),
                    Err(error) => break error,
                }
            };
            (String::from_utf8(console.take()).unwrap(), error.to_string())
        });
        assert!(whole.0.ends_with("end ") && whole.1.contains("error: kept"), "{whole:?}");
        assert_eq!(whole, restored);
    }
}

#[test]
fn a_paused_run_goes_on_in_another_process() {
    let mut forth = Machine::builder().build().unwrap();
    forth.start(": sum 0 1000 for i + next ; sum .").unwrap();
    assert_eq!(forth.resume(500).unwrap(), Progress::OutOfSteps);
    Folder::new()
        .with("a", forth.save().unwrap())
        .qwc(&["--image", "a", "-e", "sum ."], "")
        .prints("499500 499500 ");
}

#[test]
fn host_words_are_linked_by_name_and_grants_are_not_restored() {
    let mut forth = small().allow(Access::Environment).build().unwrap();
    forth.define("one", |forth| forth.push(1)).unwrap();
    forth.define("save", |forth| forth.save().map(drop)).unwrap();
    assert!(forth.eval("save").unwrap_err().message().contains("a host word cannot"));
    forth.eval(": use one ;").unwrap();
    let image = forth.save().unwrap();

    let error = small().link("save", |_| Ok(())).restore(&image).unwrap_err();
    assert!(error.kind() == ErrorKind::Setup && error.message().contains("the host word `one`"));
    let mut copy = small()
        .link("spare", |_| Ok(()))
        .link("save", |_| Ok(()))
        .link("ONE", |forth| forth.push(11))
        .restore(&image)
        .unwrap();
    copy.define("two", |forth| forth.push(2)).unwrap();
    copy.eval("use two").unwrap();
    assert_eq!(copy.stack(), [11, 2]);
    assert_eq!(copy.eval("z\" HOME\" getenv").unwrap_err().code(), qwc::code::REFUSED);
    assert!(Machine::builder().memory(256 << 10).restore(&image).unwrap_err().message().contains("`--mem`"));
}

/// Swapping two names in an image's table makes it one of a release that numbered those words the other way round.
#[test]
fn built_in_words_are_linked_by_name() {
    let mut forth = small().dialect(Dialect::Forth2012).build().unwrap();
    forth.eval(": shift 8 1 lshift ;").unwrap();
    let image = forth.save().unwrap();
    let renamed = |pairs: &[(&str, &str)]| {
        let mut changed = image.clone();
        for (old, new) in pairs {
            let at = image.windows(old.len()).position(|it| it == old.as_bytes()).unwrap();
            changed[at..][..new.len()].copy_from_slice(new.as_bytes());
        }
        small().restore(&reseal(changed))
    };
    let swaps =
        [("lshift", "rshift"), ("rshift", "lshift"), ("(bits>f)", "(f>bits)"), ("(f>bits)", "(bits>f)")];
    let mut swapped = renamed(&swaps).unwrap();
    for mut forth in [small().restore(&swapped.save().unwrap()).unwrap(), swapped] {
        forth.eval("shift : half 0.5e ; half").unwrap();
        assert_eq!((forth.stack(), forth.floats()), (vec![4], vec![0.5]));
    }
    assert!(renamed(&[("lshift", "xshift")]).unwrap_err().message().contains("`xshift`, from a newer qwc"));
    assert!(renamed(&[("lshift", "rshift")]).unwrap_err().message().contains("damaged"));
}

#[test]
fn a_paused_image_of_the_first_format_goes_on() {
    let console = Capture::default();
    let image = fs::read(project("tests/images/1/paused.img")).unwrap();
    let mut forth =
        small().host(console.clone()).link("seven", |forth| forth.push(7)).restore(&image).unwrap();
    assert_eq!(forth.resume(u64::MAX).unwrap(), Progress::Done);
    assert_eq!(console.take(), b"0 1 2 -10 7 ");
}

/// Replaces the first stretch of an image that has these bytes.
fn crafted(image: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let at = image.windows(old.len()).position(|it| it == old).unwrap();
    reseal([&image[..at], new, &image[at + old.len()..]].concat())
}

fn varint(mut number: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while number > 0x7F {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    [bytes, vec![number as u8]].concat()
}

#[test]
fn a_source_cannot_lie_outside_its_text() {
    let mut forth = small().dialect(Dialect::Forth2012).build().unwrap();
    forth.start("source begin again").unwrap();
    forth.resume(100).unwrap();
    let ([start, length], image) = ([0, 1].map(|it| forth.stack()[it] as u64), forth.save().unwrap());
    let range = |start, end| [varint(start), varint(end)].concat();
    let with_line = |line: Vec<u8>| [range(start, start + length), vec![1], line].concat();
    let honest = with_line(range(start, start + length));
    assert!(small().restore(&crafted(&image, &honest, &honest)).is_ok());
    for line in [range(0, 0), range(8, 64), range(4095, 4100), range(start - 1, start), range(start, 1 << 40)]
    {
        let error = small().restore(&crafted(&image, &honest, &with_line(line))).unwrap_err();
        assert!(error.message().contains("damaged"), "{error}");
    }
}

#[test]
fn a_list_cannot_be_longer_than_the_machine_could_have_made_it() {
    let mut forth = small().build().unwrap();
    forth.start(": open 1 2 3 4 5 6 7 8 9 ;").unwrap();
    forth.resume(5).unwrap();
    // The entries of the transient words are followed by the lists of open control structures and of open loops.
    let (image, transients) = (forth.save().unwrap(), [varint(160), vec![0; 161]].concat());
    let with_loops = |count: usize| {
        let loops = [&transients[..], &varint(count as u64), &vec![0; count]].concat();
        small().restore(&crafted(&image, &[&transients[..], &[0]].concat(), &loops))
    };
    assert!(with_loops(1 << 16).is_ok());
    assert!(with_loops((1 << 16) + 1).unwrap_err().message().contains("list of `loops` is too long"));
}
