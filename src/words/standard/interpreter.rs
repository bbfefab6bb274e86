//! The host words that standard Forth builds on: the source, the compiler, strings and time.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use crate::base::cell::ToUsize;
use crate::diagnostic::error::{Error, Result};
use crate::outer::compile::code_space::{body, compile_entry, compile_token, takes_return_addresses};
use crate::outer::compile::definitions;
use crate::outer::names::search_order;
use crate::outer::number::{self, Number};
use crate::outer::source::parse;
use crate::outer::source::strings::Lifetime;
use crate::outer::variables::BASE;
use crate::vm::Vm;
use crate::vm::dictionary::entries::{Entry, Key};
use crate::words::common::getenv;
use crate::words::operands::pop_text;
use crate::words::system::{Outcome, System, table};

table! {
    #[waits]
    ":"             "--"              "Start a definition, which is hidden until `;`."
        |s| definitions::new_name(&mut s.vm, &mut s.outer).and_then(|name| Ok(definitions::begin(&mut s.vm, &mut s.outer, Some(&name))?));
    ";"             "--"              "End a definition."
        |s| definitions::end(&mut s.vm, &mut s.outer);
    #[waits]
    "("             "--"              "Skip the source up to the next `)`."
        |s| definitions::stack_comment(&mut s.vm, &mut s.outer, &mut s.world);
    "\\"            "--"              "Skip the rest of the line."
        |s| parse::skip_line(&mut s.vm, &s.outer.sources);
    "(noname)"      "--"              "Start a definition that has no name."
        |s| definitions::begin(&mut s.vm, &mut s.outer, None);
    "(header)"      "a n --"          "Make an entry of that name, with its code at the next free cell."
        |s| pop_text(&mut s.vm).and_then(|name| s.outer.names.define_here(&mut s.vm, &name, 0)).map(drop);
    "(compile)"     "nt --"           "Compile a use of a word, copying it if it is inline."
        |s| s.vm.pop().and_then(|at| s.vm.entry(at)).and_then(|entry| compile_entry(&mut s.vm, s.outer.rules(), entry));
    "(compile-token)" "xt --"         "Compile a use of a word, copying it if it works only so."
        |s| s.vm.pop().and_then(|token| compile_token(&mut s.vm, s.outer.rules(), token));
    "(takes-returns?)" "k -- f"       "Does the code at cell k seem to take its caller's return address?"
        |s| s.vm.pop().and_then(|start| s.vm.push(-i64::from(takes_return_addresses(body(&s.vm, start.to_usize())))));
    "(number)"      "a n -- ... k"    "Read a string as the text interpreter would: k is 1 for a cell, 2 for a double, -1 for a float, or else 0."
        read_number;
    "(fail)"        "code a n --"     "Throw a code with a message."
        |s| pop_text(&mut s.vm).and_then(|text| Err::<(), _>(Error::new(s.vm.pop()?, String::from_utf8_lossy(&text).into_owned())));
    "exception"     "a n -- code"     "A new code to throw, which has this message."
        |s| pop_text(&mut s.vm).and_then(|message| s.messages.declare(&message)).and_then(|code| s.vm.push(code));
    "find-name"     "a n -- nt|0"     "Look a name up in the search order."
        |s| find(s, None);
    "find-name-in"  "a n wid -- nt|0" "Look a name up in one word list."
        |s| s.vm.pop().and_then(|list| find(s, Some(list)));
    ">name"         "xt -- nt|0"      "The name token of a word, or 0."
        |s| oldest(&mut s.vm, Key::Token).and_then(|entry| s.vm.push(entry.map_or(0, |it| it.address as i64)));
    "body>"         "a -- xt|0"       "The word whose data is at an address, or 0."
        |s| oldest(&mut s.vm, Key::Body).and_then(|entry| s.vm.push(entry.map_or(0, |it| it.token)));
    "(older-in)"    "nt wid -- nt|0"  "The newest entry of a word list that is older than nt, or with 0 its newest of all."
        |s| older_in_list(&mut s.vm);
    "source"        "-- a n"          "The line or string that is being interpreted."
        |s| give_range(&mut s.vm, s.outer.sources.line());
    "source-id"     "-- id"           "0 for standard input, -1 for a string, and another number for a file."
        |s| s.vm.push(s.outer.sources.id());
    #[waits]
    "refill"        "-- f"            "Move on to the next line of the source, if there is one."
        |s| s.outer.sources.refill_or_end(&mut s.vm).and_then(|more| Ok(s.vm.push(-i64::from(more))?));
    "parse"         "c -- a n"        "Take the source up to the delimiter c."
        parse_delimited;
    "parse-name"    "-- a n"          "Take the next word of the source."
        |s| parse::word(&mut s.vm, &mut s.outer.sources).and_then(|word| give_range(&mut s.vm, word));
    "(reposition)"  "a n -- f"        "Make an earlier `source` the current line again; true if it is gone."
        reposition;
    "evaluate"      "... a n -- ..."  "Interpret a string."
        evaluate;
    "execute-parsing" "... a n xt -- ..." "Run a word with a string as its source."
        execute_parsing;
    "sourceline#"   "-- n"            "The number of the line that is being interpreted."
        |s| s.outer.sources.whereabouts(&s.vm).map_or(Ok(0), |(_, line)| Ok(line as i64)).and_then(|line| s.vm.push(line));
    "sourcefilename" "-- a n"         "The name of the file that is being interpreted."
        source_name;
    #[waits]
    "(peek-key)"    "n -- c"          "The byte that `key` would give after n others, at most 255, or -1. It stays unread."
        |s| s.world.peek_key(usize::from(s.vm.pop()? as u8)).and_then(|byte| Ok(s.vm.push(byte.map_or(-1, i64::from))?));
    "form"          "-- rows columns" "The size of the terminal."
        |s| s.vm.give([s.world.rows() as i64, s.world.columns() as i64]);
    "xc-width"      "xc -- n"         "The columns that a character takes."
        |s| s.vm.pop().and_then(|code| s.vm.push(char::from_u32(code as u32).and_then(UnicodeWidthChar::width).unwrap_or(1) as i64));
    "(transient)"   "a n -- a n"      "Copy a string to where it stays valid for a while."
        |s| transient(s, Lifetime::Held);
    "(passing)"     "a n -- a n"      "Like `(transient)`, for a string that a built-in word uses at once."
        |s| transient(s, Lifetime::Passing);
    "getenv"        "a n -- a n"      "The value of an environment variable, or 0 0."
        |s| pop_text(&mut s.vm).and_then(|name| getenv(s, &name)).and_then(|value| s.vm.give(value));
    "(search)"      "a n a n -- n"    "Where the second string starts in the first, or -1."
        |s| search(&mut s.vm);
    "utime"         "-- ud"           "The microseconds since 1970."
        |s| s.vm.give(s.vm.layout().split(s.world.now().as_micros()));
    "(zone)"        "-- seconds"      "How far local time is ahead of UTC."
        |s| s.vm.push(s.world.zone());
    "(script?)"     "-- f"            "Is command-line string 1 the name of the script?"
        |s| s.vm.push(-i64::from(s.arguments.has_script()));
    "cputime"       "-- ud ud"        "The microseconds of user and of system time used."
        |s| s.world.processor_time().into_iter().try_for_each(|time| s.vm.give(s.vm.layout().split(time)));
}

fn give_range(vm: &mut Vm, range: Range<usize>) -> Result<()> {
    vm.give([range.start as i64, range.len() as i64])
}

fn evaluate(System { vm, outer, .. }: &mut System) -> Result<Outcome> {
    let [address, length] = vm.take()?;
    outer.sources.push_memory(vm, vm.range(address, length)?).map(|()| Outcome::Interpret)
}

fn execute_parsing(System { vm, outer, .. }: &mut System) -> Result<Outcome> {
    let [address, length, token] = vm.take()?;
    outer.sources.push_for_parser(vm, vm.range(address, length)?, token).map(|()| Outcome::Interpret)
}

fn parse_delimited(System { vm, outer, .. }: &mut System) -> Result<()> {
    let delimiter: i64 = vm.pop()?;
    let (text, is_closed): (Range<usize>, bool) = parse::delimited(vm, &outer.sources, delimiter)?;
    if !is_closed && delimiter == i64::from(b'"') {
        outer.constructs.note_open_string(&vm.bytes()[text.clone()]);
    }
    give_range(vm, text)
}

fn read_number(System { vm, outer, .. }: &mut System) -> Result<()> {
    let text: Vec<u8> = pop_text(vm)?;
    match number::parse(&text, vm.get(BASE), vm.layout().bits(), outer.rules()) {
        Some(Number::Single(value)) => vm.give([value, 1]),
        Some(Number::Double(value)) => vm.give(vm.layout().split(value)).and_then(|()| vm.push(2)),
        _ if let Some(value) = number::float_literal(vm, &text) => {
            vm.push_float(value).and_then(|()| vm.push(-1))
        }
        _ => vm.push(0),
    }
}

fn source_name(System { vm, outer, .. }: &mut System) -> Result<()> {
    let name: Vec<u8> = outer.sources.whereabouts(vm).map_or(Vec::new(), |(name, _)| name.as_bytes().into());
    let length = name.len() as i64;
    outer.strings.lasting(vm, name).and_then(|address| vm.give([address, length]))
}

fn transient(System { vm, outer, .. }: &mut System, lifetime: Lifetime) -> Result<()> {
    let text: Vec<u8> = pop_text(vm)?;
    let address: i64 = outer.transient_string(vm, &text, lifetime)?;
    vm.give([address, text.len() as i64])
}

fn find(System { vm, outer, .. }: &mut System, list: Option<i64>) -> Result<()> {
    let [address, length] = vm.take()?;
    vm.refresh_index()?;
    let name: &[u8] = vm.read(address, length)?;
    let entry: Option<Entry> = match list {
        _ if name.len() > usize::from(u8::MAX) => None,
        Some(list) => search_order::find_in(vm, name, list),
        None => outer.names.find(vm, name),
    };
    vm.push(entry.map_or(0, |entry| entry.address as i64))
}

/// The oldest entry whose key is the top cell.
fn oldest(vm: &mut Vm, key: Key) -> Result<Option<Entry>> {
    vm.refresh_index_by(key)?;
    let value: i64 = vm.pop()?;
    Ok(vm.entries_by(key, value, 0).next_back())
}

fn older_in_list(vm: &mut Vm) -> Result<()> {
    vm.refresh_index_by(Key::List)?;
    let [entry, list] = vm.take()?;
    let older: Option<Entry> = vm.entries_by(Key::List, list, entry.to_usize().saturating_add(1)).next();
    vm.push(older.map_or(0, |entry| entry.address as i64))
}

fn reposition(System { vm, outer, .. }: &mut System) -> Result<()> {
    let [address, length] = vm.take()?;
    let is_back: bool =
        outer.sources.return_to(vm, address.to_usize()..address.saturating_add(length).to_usize());
    vm.push(-i64::from(!is_back))
}

fn search(vm: &mut Vm) -> Result<()> {
    let [text, text_length, part, part_length] = vm.take()?;
    let found: Option<usize> = memchr::memmem::find(vm.read(text, text_length)?, vm.read(part, part_length)?);
    vm.meter_mut().spend_on_bytes(text_length as usize)?;
    vm.push(found.map_or(-1, |at| at as i64))
}
