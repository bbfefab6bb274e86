//! The host words that standard Forth builds on: the source, the compiler, strings and time.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use crate::base::cell::ToUsize;
use crate::diagnostic::error::Result;
use crate::outer::Outer;
use crate::outer::compile::code_space::{body, compile_entry, compile_token, takes_return_addresses};
use crate::outer::compile::definitions;
use crate::outer::names::search_order;
use crate::outer::number::{self, Number};
use crate::outer::source::parse;
use crate::outer::source::strings::Lifetime;
use crate::outer::source::text::{Ending, Origin};
use crate::outer::variables::BASE;
use crate::vm::Vm;
use crate::vm::dictionary::entries::{Entry, Key};
use crate::words::common::getenv;
use crate::words::operands::{copy_out, pop_text};
use crate::words::system::{Outcome, System, table};

table! {
    #[waits]
    ":" "\"name\" --"
        "Start the definition of the word name, which cannot be found until `;` ends it."
        |s| definitions::new_name(&mut s.vm, &mut s.outer).and_then(|name| Ok(definitions::begin(&mut s.vm, &mut s.outer, Some(&name))?));
    ";" "--"
        "End a definition."
        |s| definitions::end(&mut s.vm, &mut s.outer);
    #[waits]
    "(" "\"text\" --"
        "Start a comment, which runs up to the next `)`."
        |s| definitions::stack_comment(&mut s.vm, &mut s.outer, &mut s.world);
    "\\" "\"text\" --"
        "Start a comment, which runs to the end of the line."
        |s| parse::skip_line(&mut s.vm, &s.outer.sources);
    "(header)" "addr u --"
        "Make a dictionary entry named by the string, whose code starts at the next free cell."
        |s| pop_text(&mut s.vm).and_then(|name| s.outer.names.define_here(&mut s.vm, &name, 0)).map(drop);
    "(compile)" "nt --"
        "Compile a call of the word nt, or a copy of its code if it is inline."
        |s| s.vm.pop().and_then(|at| s.vm.entry(at)).and_then(|entry| compile_entry(&mut s.vm, s.outer.rules(), entry));
    "(compile-token)" "xt --"
        "Compile a call of xt, or a copy of its code if it is an inline word that leaves the return stack \
         unbalanced."
        |s| s.vm.pop().and_then(|token| compile_token(&mut s.vm, s.outer.rules(), token));
    "(takes-returns?)" "xt -- flag"
        "Does the code of xt seem to take its caller's return address?"
        |s| s.vm.pop().and_then(|start| s.vm.push(-i64::from(takes_return_addresses(body(&s.vm, start.to_usize())))));
    "(number)" "addr u -- ... kind"
        "Convert a string to a number as the text interpreter would. The kind is 1 for a cell, 2 for a \
         double cell, -1 for a float, or 0 if the string is not a number."
        read_number;
    "exception" "addr u -- code"
        "Return a new throw code, whose message is a copy of the string."
        |s| pop_text(&mut s.vm).and_then(|message| s.messages.declare(&message)).and_then(|code| s.vm.push(code));
    "find-name" "addr u -- nt|0"
        "Look up a name in the search order, and return its name token, or 0 if it is not found."
        |s| find(s, None);
    "find-name-in" "addr u wid -- nt|0"
        "Look up a name in the word list wid, and return its name token, or 0 if it is not found."
        |s| s.vm.pop().and_then(|list| find(s, Some(list)));
    ">name" "xt -- nt|0"
        "Return the name token of the word xt, or 0 if it has none."
        |s| oldest(&mut s.vm, Key::Token).and_then(|entry| s.vm.push(entry.map_or(0, |it| it.address as i64)));
    "body>" "addr -- xt|0"
        "Return the execution token of the word whose data field is at addr, or 0 if there is none."
        |s| oldest(&mut s.vm, Key::Body).and_then(|entry| s.vm.push(entry.map_or(0, |it| it.token)));
    "(older-in)" "nt1 wid -- nt2|0"
        "Return the newest entry of the word list wid that is older than nt1, or 0 if there is none. If nt1 \
         is 0, return the list's newest entry."
        |s| older_in_list(&mut s.vm);
    "source" "-- addr u"
        "Return the line or string that is being interpreted."
        |s| give_range(&mut s.vm, s.outer.sources.line());
    "source-id" "-- id"
        "Identify the current source: 0 is standard input, -1 is a string, and any other number is a file."
        |s| s.vm.push(s.outer.sources.id());
    #[waits]
    "refill" "-- flag"
        "Move on to the next line of the source. Return false if there is none."
        |s| s.outer.sources.refill_or_end(&mut s.vm).and_then(|more| Ok(s.vm.push(-i64::from(more))?));
    "parse" "char \"text\" -- addr u"
        "Parse text up to the delimiter char. The result points into the source line and is not a copy."
        parse_delimited;
    "parse-name" "\"name\" -- addr u"
        "Parse the next word of the source. The result points into the source line and is not a copy."
        |s| parse::word(&mut s.vm, &mut s.outer.sources).and_then(|word| give_range(&mut s.vm, word));
    "(reposition)" "addr u -- flag"
        "Make an earlier result of `source` the current line again. Return true if that fails because the \
         line is gone."
        reposition;
    "evaluate" "... addr u -- ..."
        "Interpret the string as Forth source."
        evaluate;
    "execute-parsing" "... addr u xt -- ..."
        "Run xt ( ... -- ... ) with the string as the source that it parses."
        execute_parsing;
    "sourceline#" "-- n"
        "Return the number of the line that is being interpreted."
        |s| s.outer.sources.name_and_line(&s.vm).map_or(Ok(0), |(_, line)| Ok(line as i64)).and_then(|line| s.vm.push(line));
    "sourcefilename" "-- addr u"
        "Return the name of the file that is being interpreted. Do not free the string."
        source_name;
    "xc-width" "xchar -- n"
        "Return the number of terminal columns that a Unicode character takes."
        |s| s.vm.pop().and_then(|code| s.vm.push(char::from_u32(code as u32).and_then(UnicodeWidthChar::width).unwrap_or(1) as i64));
    "(transient)" "addr1 u -- addr2 u"
        "Copy a string to temporary storage, which the system frees after 32 newer strings."
        |s| transient(s, Lifetime::Held);
    "(passing)" "addr1 u -- addr2 u"
        "Copy a string as `(transient)` does, for a built-in word that uses it at once. The copy does not \
         count against the program's own temporary strings."
        |s| transient(s, Lifetime::Passing);
    "getenv" "addr1 u1 -- addr2 u2"
        "Return the value of the environment variable named by the string, or 0 0 if it is not set. Do not \
         free the result."
        |s| pop_text(&mut s.vm).and_then(|name| getenv(s, &name)).and_then(|value| s.vm.give(value));
    "utime" "-- ud"
        "Return the time in microseconds since the start of 1970."
        |s| s.vm.give(s.vm.layout().split(s.world.now().as_micros()));
    "(zone)" "-- seconds"
        "Return how far local time is ahead of UTC."
        |s| s.vm.push(s.world.zone());
    "cputime" "-- ud1 ud2"
        "Return the processor time used, in microseconds: ud1 is user time, and ud2 is system time."
        |s| s.world.processor_time().into_iter().try_for_each(|time| s.vm.give(s.vm.layout().split(time)));
}

fn give_range(vm: &mut Vm, range: Range<usize>) -> Result<()> {
    vm.give([range.start as i64, range.len() as i64])
}

/// Pushes a program's string as a source. A source must be in the machine, so a string of C's is copied.
fn push_string(vm: &mut Vm, outer: &mut Outer, address: i64, length: i64) -> Result<()> {
    match vm.permit_for(address) {
        Some(_) => copy_out(vm, address, length)
            .and_then(|text| outer.sources.push_text(vm, Origin::Eval, &text, Ending::Open)),
        None => outer.sources.push_memory(vm, vm.range(address, length)?),
    }
}

fn evaluate(System { vm, outer, .. }: &mut System) -> Result<Outcome> {
    let [address, length] = vm.take()?;
    push_string(vm, outer, address, length).map(|()| Outcome::Interpret)
}

fn execute_parsing(System { vm, outer, .. }: &mut System) -> Result<Outcome> {
    let [address, length, token] = vm.take()?;
    push_string(vm, outer, address, length)?;
    outer.sources.set_parser(token);
    Ok(Outcome::Interpret)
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
    let name: Vec<u8> =
        outer.sources.name_and_line(vm).map_or(Vec::new(), |(name, _)| name.as_bytes().into());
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
    outer.names.note_found(entry);
    vm.push(entry.map_or(0, |entry| entry.address as i64))
}

/// Pops a value, and returns the oldest entry whose `key` has that value.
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
