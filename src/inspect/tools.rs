//! The host words for looking into a machine.

use super::help::words;
use super::source::{decompile, see};
use crate::base::attempt::Attempt;
use crate::diagnostic::error::Result;
use crate::diagnostic::place::Place;
use crate::vm::dictionary::entries::Entry;
use crate::words::ToolRequest;
use crate::words::operands::named_entry;
use crate::words::{Outcome, System, table};

table! {
    "(words)"  "n --"       "List the newest n words, in lines that fit the terminal."
        words::list_words;
    #[waits]
    "help"     "--"         "Describe the word or topic named next, or give an overview."
        words::help;
    #[waits]
    "apropos"  "--"         "List the words whose names or descriptions contain the text that comes next."
        words::apropos;
    #[waits]
    "see"      "--"         "Show the source of the word named next, or its code if it has none."
        |s| on_named(s, see::see);
    #[waits]
    "see-code" "--"         "Show the code that the word named next was compiled to."
        |s| on_named(s, decompile::see_code);
    #[waits]
    "locate"   "--"         "Show where the word named next was defined."
        |s| on_named(s, see::locate);
    #[waits]
    "edit"     "--"         "Open $VISUAL or $EDITOR where the word named next was defined."
        |s| on_named(s, see::edit);
    "~~"       "--"         "Print this place and the stack on standard error."
        |_| Ok(Outcome::Tool(ToolRequest::AtPlace(show_stacks)));
    "break:"   "--"         "Stop in the debugger."
        |_| Ok(Outcome::Tool(ToolRequest::Break));
    #[waits]
    "dbg"      "... -- ..." "Run the word named next in the debugger."
        |s| named_entry(&mut s.vm, &mut s.outer).map(|entry| Outcome::Tool(ToolRequest::Debug(entry.token)));
}

fn on_named(system: &mut System, action: fn(&mut System, Entry) -> Result<()>) -> Attempt<()> {
    named_entry(&mut system.vm, &mut system.outer).and_then(|entry| Ok(action(system, entry)?))
}

fn show_stacks(System { vm, world, .. }: &mut System, place: Option<Place>) -> Result<()> {
    world.say(&format!("{}: {}\n", place.map_or("~~".into(), |place| place.to_string()), vm.stacks()))
}
