//! The host words with which a boot file tells the checker, and the memory checks, what its words have made.

use crate::base::cell::ToUsize;
use crate::diagnostic::error::Result;
use crate::outer::map::facts::Fact;
use crate::outer::rules::WordSet;
use crate::outer::variables::{HERE, VARS_HERE};
use crate::words::operands::pop_text;
use crate::words::system::{System, table};

/// About the size of a word's header in Gforth.
const HEADER_GAP: i64 = 64;

table! {
    "(data-gap)" "-- u"
        "Note that a new word's data starts, and return the bytes to leave free before that data."
        data_gap;
    "(is-variable)" "float? --"
        "Note that the newest word is a variable, whose data ends at the next free address."
        note_variable;
    "(is-quotation)" "--"
        "Note that the code of a quotation starts at the next free cell."
        |s| note(s, Fact::Quotation);
    "(is-does)" "--"
        "Note that the code after `does>` starts at the next free cell."
        |s| note(s, Fact::Does);
    "(is-effect)" "addr u --"
        "Note that a declaration of locals stands for this stack comment."
        |s| pop_text(&mut s.vm).and_then(|text| note(s, Fact::Effect(text.into())));
}

fn note(System { vm, outer, .. }: &mut System, fact: Fact) -> Result<()> {
    let here: usize = vm.get(HERE).to_usize();
    if here < vm.layout().scratch() {
        outer.map.facts.add(here, fact);
    }
    Ok(())
}

fn note_variable(System { vm, outer, .. }: &mut System) -> Result<()> {
    let fact = Fact::Variable { is_float: vm.pop()? != 0, end: vm.get(VARS_HERE) };
    let token: usize = vm.entry(outer.names.newest(vm))?.token.to_usize();
    if token < vm.layout().scratch() {
        outer.map.facts.add(token, fact);
    }
    Ok(())
}

/// Gforth has a header before each word's data, so a program written for Gforth survives when C fills a buffer that
/// is slightly too small. A program in standard Forth that declares C gets a gap of that size.
fn data_gap(System { vm, outer, c, .. }: &mut System) -> Result<()> {
    outer.end_data(vm, true);
    let is_like_gforth: bool = c.has_declarations() && outer.rules().words == WordSet::Standard;
    vm.push(if is_like_gforth && vm.shadow().is_none() { HEADER_GAP } else { 0 })
}
