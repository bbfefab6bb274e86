//! A cell as a number of the host's, which may have fewer bits.

pub trait ToUsize {
    /// Like `as usize`, but that what does not fit becomes a number beyond all memory, not a small one.
    fn to_usize(self) -> usize;
}

impl ToUsize for i64 {
    #[inline(always)]
    fn to_usize(self) -> usize {
        isize::try_from(self).unwrap_or(isize::MIN) as usize
    }
}
