//! Converting a cell to a `usize`, which has fewer bits on a 32-bit platform.

pub trait ToUsize {
    /// Converts like `as usize`, except that a value that does not fit becomes a number beyond all memory.
    /// Truncating could turn it into a valid address.
    fn to_usize(self) -> usize;
}

impl ToUsize for i64 {
    #[inline(always)]
    fn to_usize(self) -> usize {
        isize::try_from(self).unwrap_or(isize::MIN) as usize
    }
}
