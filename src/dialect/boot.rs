//! The built-in boot files.

use super::table::Dialect;
use crate::outer::rules::WordSet;
use crate::vm::instruction::Op;

macro_rules! part {
    ($name:literal) => {
        include_str!(concat!("../../boot/", $name, ".fth"))
    };
}

/// The family's one vocabulary. A part that names a primitive is only for dialects that lack it.
static FAMILY: [(&str, Option<Op>); 12] = [
    (part!("family/compiler"), None),
    (part!("family/control"), None),
    (part!("family/lacks-locals"), Some(Op::Frame)),
    (part!("family/lacks-cmove"), Some(Op::CMove)),
    (part!("family/lacks-min"), Some(Op::Min)),
    (part!("family/stack"), None),
    (part!("family/data"), None),
    (part!("family/locals"), None),
    (part!("family/output"), None),
    (part!("family/strings"), None),
    (part!("family/files"), None),
    (part!("family/blocks"), None),
];

static STANDARD: [&str; 31] = [
    part!("forth2012/compiler"),
    part!("forth2012/stack"),
    part!("forth2012/control"),
    part!("forth2012/data"),
    part!("forth2012/double"),
    part!("forth2012/utf8"),
    part!("forth2012/text"),
    part!("forth2012/output"),
    part!("forth2012/deferred"),
    part!("forth2012/blocks"),
    part!("forth2012/input"),
    part!("forth2012/names"),
    part!("floats"),
    part!("forth2012/locals"),
    part!("forth2012/values"),
    part!("forth2012/definitions"),
    part!("forth2012/quotations"),
    part!("forth2012/search"),
    part!("forth2012/strings"),
    part!("forth2012/floats"),
    part!("forth2012/files"),
    part!("forth2012/facility"),
    part!("terminal"),
    part!("forth2012/xchars"),
    part!("forth2012/tools"),
    part!("forth2012/macros"),
    part!("forth2012/loops"),
    part!("forth2012/errors"),
    part!("forth2012/structs"),
    part!("forth2012/interpreting"),
    part!("forth2012/environment"),
];

impl Dialect {
    /// The built-in boot file as one text.
    pub fn boot_source(self) -> String {
        self.boot_parts().join("\n")
    }

    pub(crate) fn boot_parts(self) -> Vec<&'static str> {
        let is_needed = |lacking: &Option<Op>| lacking.is_none_or(|op| self.row().lacks.contains(&op));
        match self.row().rules.words {
            WordSet::Family => {
                FAMILY.iter().filter(|(_, lacking)| is_needed(lacking)).map(|(text, _)| *text).collect()
            }
            WordSet::Standard => STANDARD.to_vec(),
        }
    }
}
