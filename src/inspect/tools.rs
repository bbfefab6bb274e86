//! The host words for looking into a machine.

use super::{help, see};
use crate::words::table;

table! {
    "(words)" "n --" "List the newest n words, in lines that fit the terminal."
        help::list_words;
    "see"     "--"   "Show the code of the word named next."
        see::see;
    "help"    "--"   "Describe the word named next, or give an overview."
        help::help;
}
