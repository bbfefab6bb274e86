//! The bundled libraries, which are Forth text that costs nothing until it is required.

use crate::outer::rules::WordSet;

pub const GFORTH: &str = "gforth";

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
    "text"    ["lib/text"]                         ["lib/text"],
    "files"   ["lib/family/files"]                 ["lib/forth2012/files"],
    "strings" ["lib/family/strings" "lib/strings"] ["lib/strings"],
    "map"     ["lib/family/map" "lib/map"]         ["lib/map"],
    "sort"    ["lib/sort"]                         ["lib/sort"],
    "format"  ["lib/family/format" "lib/format"]   ["lib/forth2012/format" "lib/format"],
    "options" ["lib/options"]                      ["lib/options"],
    "csv"     ["lib/csv/reading" "lib/csv/numbers" "lib/csv/writing"] ["lib/csv/reading" "lib/csv/numbers" "lib/csv/writing"],
    "json"    ["lib/json/values" "lib/json/strings" "lib/json/reading" "lib/json/writing"]
        ["lib/json/values" "lib/json/strings" "lib/json/reading" "lib/json/writing"],
    "os"      ["lib/os"]                           ["lib/os"],
    "common"  ["lib/family/common" "lib/family/structures" "terminal"] [],
    "tester"  ["lib/tester"]                       ["lib/tester"],
    "tasks"   ["lib/tasks" "lib/family/tasks"]     ["lib/tasks" "lib/forth2012/tasks"],
    "c"       ["lib/family/c"]                     ["lib/forth2012/c"],
    "tasker"  none                                 ["lib/forth2012/tasker"],
    "gforth"  none                                 ["lib/gforth/numbers" "lib/gforth/stacks" "lib/gforth/strings" "lib/gforth/files"
        "lib/gforth/output" "lib/gforth/names" "lib/gforth/values" "lib/gforth/compiler" "lib/gforth/meanings"],
    "test/tester" none                             ["lib/forth2012/test/tester"],
    // Programs written for Gforth require these. Their words are built in.
    "libcc"   none                                 [],
    "assert"  none                                 [],
    "float"   none                                 [],
    "string"  none                                 [],
    "struct"  none                                 [],
}

impl Library {
    pub fn parts(&self, words: WordSet) -> Option<&'static [&'static str]> {
        self.parts[usize::from(words == WordSet::Standard)]
    }

    pub fn text(&self, words: WordSet) -> String {
        self.parts(words).unwrap_or_default().join("\n")
    }
}

/// Files of Gforth's library, and the bundled library that has their words.
const GFORTH_FILES: [(&str, &str); 2] = [
    ("tester", "test/ttester ttester"),
    (
        GFORTH,
        "blocks closures debug debugs ekey environ except extend forward glocals iloops look mkdir search see \
         stagediv str-exec struct-val struct0x stuff substitute table utf-8 vt100 compat/anslocal compat/assert \
         compat/control compat/defer compat/exception compat/loops compat/macros compat/required compat/strcomp \
         compat/struct compat/vocabulary",
    ),
];

/// Returns the bundled library called `name`, which may end in `.fs` or `.fth`.
pub fn find(name: &[u8], words: WordSet) -> Option<&'static Library> {
    let bare: &[u8] = name.strip_suffix(b".fs").or(name.strip_suffix(b".fth")).unwrap_or(name);
    let has_file = |(_, files): &(&str, &str)| {
        name.ends_with(b".fs") && files.split(' ').any(|file| file.as_bytes() == bare)
    };
    let wanted: &[u8] =
        GFORTH_FILES.into_iter().find(has_file).map_or(bare, |(library, _)| library.as_bytes());
    LIBRARIES.iter().find(|library| library.name.as_bytes() == wanted && library.parts(words).is_some())
}
