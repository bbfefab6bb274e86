//! The host words for looking into a machine.

use super::check;
use super::help::words;
use super::source::{decompile, see};
use crate::base::attempt::Attempt;
use crate::diagnostic::error::Result;
use crate::diagnostic::place::Place;
use crate::outer::variables::BASE;
use crate::vm::dictionary::entries::Entry;
use crate::words::ToolRequest;
use crate::words::operands::named_entry;
use crate::words::{Outcome, System, table};

table! {
    "(words)" "n --"
        "List the newest n words, in lines that fit the terminal."
        words::list_words;
    #[waits]
    "help" "\"name\" --"
        "Describe the word or topic called name. Without a name, give an overview."
        words::help;
    #[waits]
    "apropos" "\"text\" --"
        "List the words whose names or descriptions contain text."
        words::apropos;
    #[waits]
    "see" "\"name\" --"
        "Show the source of the word name, or its compiled code if it has no source."
        |s| on_named(s, see::see);
    #[waits]
    "see-code" "\"name\" --"
        "Show the code that the word name was compiled to."
        |s| on_named(s, decompile::see_code);
    #[waits]
    "locate" "\"name\" --"
        "Show the file and the lines where the word name was defined."
        |s| on_named(s, see::locate);
    #[waits]
    "edit" "\"name\" --"
        "Open the definition of the word name in the editor $VISUAL or $EDITOR."
        |s| on_named(s, see::edit);
    "unchecked" "--"
        "List the program's definitions whose stack effects the checker cannot check, and say why."
        |s| check::unchecked(s)?.iter().try_for_each(|remark| s.world.report(remark));
    "~~" "--"
        "Print the source location of this `~~` and the stack on standard error."
        |_| Ok(Outcome::Tool(ToolRequest::AtPlace(show_stacks)));
    "break:" "--"
        "Stop in the debugger at the next word."
        |_| Ok(Outcome::Tool(ToolRequest::Break));
    #[waits]
    "dbg" "... \"name\" -- ..."
        "Run the word name in the debugger, one step at a time."
        |s| named_entry(&mut s.vm, &mut s.outer).map(|entry| Outcome::Tool(ToolRequest::Debug(entry.token)));
}

fn on_named(system: &mut System, action: fn(&mut System, Entry) -> Result<()>) -> Attempt<()> {
    named_entry(&mut system.vm, &mut system.outer).and_then(|entry| Ok(action(system, entry)?))
}

fn show_stacks(System { vm, world, .. }: &mut System, place: Option<Place>) -> Result<()> {
    world.say(&format!(
        "{}: {}\n",
        place.map_or("~~".into(), |place| place.to_string()),
        vm.stacks().in_base(vm.get(BASE))
    ))
}
