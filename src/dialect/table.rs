//! The dialects: one row of data each.

use std::fmt;
use std::str::FromStr;

use crate::diagnostic::error::Error;
use crate::outer::rules::{self, Rules};
use crate::vm::encoding::Tag;
use crate::vm::instruction::Op::{self, *};

/// The language that a machine runs: standard Forth, or one of the small related dialects called the family.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// QWC: 64 primitives and NaN-boxed literals.
    #[default]
    Qwc,
    /// FWC: the same as QWC, except for the name of its boot file.
    Fwc,
    /// The earlier QWC, with 62 primitives.
    Qwc62,
    /// CF: 57 primitives.
    Cf,
    /// DWC: 46 primitives, 32-bit cells and ColorForth states.
    Dwc,
    /// Standard Forth, as defined by Forth-2012.
    Forth2012,
}

pub(crate) struct DialectRow {
    pub name: &'static str,
    pub boot_file: &'static str,
    pub lacks: &'static [Op],
    pub tag: Tag,
    /// The cell sizes that the dialect allows. The first is the default.
    pub cell_bits: &'static [u32],
    pub rules: Rules,
}

const QWC: DialectRow = DialectRow {
    name: "qwc",
    boot_file: "qwc-boot.fth",
    lacks: &[],
    tag: Tag::Nan,
    cell_bits: &[64, 32],
    rules: rules::FAMILY,
};
const FWC: DialectRow = DialectRow { name: "fwc", boot_file: "fwc-boot.fth", ..QWC };
const QWC62: DialectRow = DialectRow { name: "qwc62", lacks: &[Min, Max], tag: Tag::TopThreeBits, ..QWC };
const CF: DialectRow = DialectRow {
    name: "cf",
    boot_file: "cf-boot.fth",
    lacks: &[Min, Max, XFetchInc, YFetchInc, ZFetchInc, CMove, SLen],
    ..QWC62
};
const DWC: DialectRow = DialectRow {
    name: "dwc",
    boot_file: "dwc-boot.fth",
    lacks: &[
        Min, Max, XFetchInc, YFetchInc, ZFetchInc, CMove, SLen, Frame, Unframe, XStore, YStore, ZStore,
        XFetch, YFetch, ZFetch, Inc, Dec, IsZero,
    ],
    tag: Tag::Nan,
    cell_bits: &[32],
    rules: rules::COLOR,
};
const FORTH2012: DialectRow =
    DialectRow { name: "forth2012", boot_file: "forth2012-boot.fth", rules: rules::STANDARD, ..QWC };

impl Dialect {
    /// Every dialect.
    pub const ALL: &[Self] = &[Self::Qwc, Self::Fwc, Self::Qwc62, Self::Cf, Self::Dwc, Self::Forth2012];

    /// Returns the name that `--dialect` takes.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// Returns the name of the boot file that the command line looks for.
    pub fn boot_file(self) -> &'static str {
        self.row().boot_file
    }

    pub(crate) fn row(self) -> &'static DialectRow {
        match self {
            Self::Qwc => &QWC,
            Self::Fwc => &FWC,
            Self::Qwc62 => &QWC62,
            Self::Cf => &CF,
            Self::Dwc => &DWC,
            Self::Forth2012 => &FORTH2012,
        }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl FromStr for Dialect {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let mut all = Self::ALL.iter().copied();
        let full: &str = if name.eq_ignore_ascii_case("std") { FORTH2012.name } else { name };
        all.find(|dialect| dialect.name().eq_ignore_ascii_case(full)).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|dialect| dialect.name()).collect();
            Error::setup(format!("no dialect is called `{name}`; there are {}", names.join(", ")))
        })
    }
}
