//! Pages from the ordinary allocator, for a platform that cannot map memory.

use std::io;
use std::ops::{Deref, DerefMut};

pub struct Pages {
    /// The storage. Its element type keeps the bytes aligned for any use.
    units: Vec<u128>,
    length: usize,
}

pub fn reserve(length: usize) -> io::Result<Pages> {
    let (mut units, count): (Vec<u128>, usize) = (Vec::new(), length.div_ceil(size_of::<u128>()));
    units.try_reserve_exact(count)?;
    units.resize(count, 0);
    Ok(Pages { units, length })
}

impl Deref for Pages {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &bytemuck::cast_slice(&self.units)[..self.length]
    }
}

impl DerefMut for Pages {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut bytemuck::cast_slice_mut(&mut self.units)[..self.length]
    }
}
