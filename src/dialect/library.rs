//! The bundled libraries, which are Forth text that costs nothing until it is required.

use crate::outer::rules::WordSet;

pub struct Library {
    pub name: &'static str,
    /// The library's source files for the family and for standard Forth. The list is empty if the words are
    /// built in, and None if the library is not available.
    parts: [Option<&'static [&'static str]>; 2],
}

macro_rules! libraries {
    ($($name:literal $family:tt $standard:tt,)*) => {
        pub static LIBRARIES: &[Library] = &[$(Library { name: $name, parts: [parts!($family), parts!($standard)] },)*];
    };
}

macro_rules! parts {
    (none) => { None };
    ([$($file:literal)*]) => { Some(&[$(include_str!(concat!("../../boot/", $file, ".fth"))),*]) };
}

libraries! {
    "loops"   ["lib/family/loops"]                 ["lib/forth2012/loops"],
    "heap"    ["lib/family/heap"]                  [],
    "floats"  ["lib/family/floats" "floats"]       [],
    "random"  ["lib/random"]                       ["lib/random"],
    "array"   ["lib/array"]                        ["lib/array"],
    "map"     ["lib/family/map" "lib/map"]         ["lib/map"],
    "sort"    ["lib/sort"]                         ["lib/sort"],
    "strings" ["lib/family/strings" "lib/strings"] ["lib/strings"],
    "tester"  ["lib/tester"]                       ["lib/tester"],
    "tasks"   ["lib/tasks" "lib/family/tasks"]     ["lib/tasks" "lib/forth2012/tasks"],
    "tasker"  none                                 ["lib/forth2012/tasker"],
    "gforth"  none                                 ["lib/forth2012/gforth"],
    // Programs written for Gforth require these. Their words are built in.
    "assert"  none                                 [],
    "float"   none                                 [],
    "string"  none                                 [],
    "struct"  none                                 [],
}

impl Library {
    pub fn parts(&self, words: WordSet) -> Option<&'static [&'static str]> {
        self.parts[usize::from(words == WordSet::Standard)]
    }
}

/// Returns the name and text of a bundled library. `name` may end in `.fs` or `.fth`.
pub fn find(name: &[u8], words: WordSet) -> Option<(&'static str, String)> {
    let bare: &[u8] = name.strip_suffix(b".fs").or(name.strip_suffix(b".fth")).unwrap_or(name);
    let library: &Library = LIBRARIES.iter().find(|library| library.name.as_bytes() == bare)?;
    Some((library.name, library.parts(words)?.join("\n")))
}
