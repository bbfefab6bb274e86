//! Windows charges for all memory that is committed, touched or not. So pages are only reserved,
//! and a handler of access violations commits them when they are first touched.

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::{io, ptr, slice};

use windows_sys::Win32::Foundation::EXCEPTION_ACCESS_VIOLATION;
use windows_sys::Win32::System::Diagnostics::Debug::{
    AddVectoredExceptionHandler, EXCEPTION_CONTINUE_EXECUTION, EXCEPTION_CONTINUE_SEARCH, EXCEPTION_POINTERS,
    EXCEPTION_RECORD,
};
use windows_sys::Win32::System::Memory::{
    MEM_COMMIT, MEM_RELEASE, MEM_RESERVE, MEMORY_BASIC_INFORMATION, PAGE_NOACCESS, PAGE_READWRITE,
    VirtualAlloc, VirtualFree, VirtualQuery,
};

/// So much is committed at a time. Every reservation starts at a multiple of it.
const CHUNK: usize = 64 << 10;

/// The start and end of each reservation. None is touched while this is locked.
static RESERVATIONS: Mutex<BTreeMap<usize, usize>> = Mutex::new(BTreeMap::new());

fn reservations() -> MutexGuard<'static, BTreeMap<usize, usize>> {
    RESERVATIONS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Pages {
    start: usize,
    length: usize,
}

pub fn reserve(length: usize) -> io::Result<Pages> {
    static HAS_HANDLER: OnceLock<bool> = OnceLock::new();
    // SAFETY: the handler has the signature that is asked for.
    let install = || !unsafe { AddVectoredExceptionHandler(1, Some(commit_on_touch)) }.is_null();
    let whole: Option<usize> = length.max(1).checked_next_multiple_of(CHUNK);
    let whole: usize =
        whole.filter(|_| *HAS_HANDLER.get_or_init(install)).ok_or(io::ErrorKind::OutOfMemory)?;
    // SAFETY: the system chooses the place.
    let start = unsafe { VirtualAlloc(ptr::null(), whole, MEM_RESERVE, PAGE_NOACCESS) } as usize;
    if start == 0 {
        return Err(io::Error::last_os_error());
    }
    reservations().insert(start, start + whole);
    Ok(Pages { start, length })
}

/// Where the memory that is only reserved ends, if `address` is in any.
fn end_of_reserved(address: usize) -> Option<usize> {
    let mut region = MEMORY_BASIC_INFORMATION::default();
    // SAFETY: the call only fills in `region`.
    unsafe { VirtualQuery(address as *const c_void, &mut region, size_of_val(&region)) };
    (region.State == MEM_RESERVE).then(|| region.BaseAddress as usize + region.RegionSize)
}

/// How many of the first bytes are only reserved.
pub fn only_reserved(bytes: &[u8]) -> usize {
    let start = bytes.as_ptr() as usize;
    end_of_reserved(start).map_or(0, |end| bytes.len().min(end - start))
}

/// The system itself refuses memory that is only reserved, so what it may be given must be touched first.
#[inline]
pub fn commit(bytes: &[u8]) {
    // SAFETY: each is a reference.
    bytes.iter().step_by(CHUNK).chain(bytes.last()).for_each(|byte| _ = unsafe { ptr::read_volatile(byte) });
}

unsafe extern "system" fn commit_on_touch(exception: *mut EXCEPTION_POINTERS) -> i32 {
    // SAFETY: the system passes valid pointers.
    let record: &EXCEPTION_RECORD = unsafe { &*(*exception).ExceptionRecord };
    let chunk: usize = record.ExceptionInformation[1] / CHUNK * CHUNK;
    let is_ours: bool = record.ExceptionCode == EXCEPTION_ACCESS_VIOLATION
        && reservations().range(..=chunk).next_back().is_some_and(|(_, &end)| chunk < end)
        && end_of_reserved(chunk).is_some();
    // SAFETY: the chunk lies in a reservation that is being used, and holds nothing yet.
    if is_ours
        && !unsafe { VirtualAlloc(chunk as *const c_void, CHUNK, MEM_COMMIT, PAGE_READWRITE) }.is_null()
    {
        EXCEPTION_CONTINUE_EXECUTION
    } else {
        EXCEPTION_CONTINUE_SEARCH
    }
}

impl Deref for Pages {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        // SAFETY: the reservation is this one's own, and any access to it succeeds.
        unsafe { slice::from_raw_parts(self.start as *const u8, self.length) }
    }
}

impl DerefMut for Pages {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as above.
        unsafe { slice::from_raw_parts_mut(self.start as *mut u8, self.length) }
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        reservations().remove(&self.start);
        // SAFETY: nothing borrows the reservation any more.
        unsafe { VirtualFree(self.start as *mut c_void, 0, MEM_RELEASE) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_touched_is_committed() {
        let mut pages = reserve(256 << 20).unwrap();
        pages[5 * CHUNK + 1] = 7;
        super::super::grow(&mut pages, (256 << 20) + CHUNK).unwrap();
        assert_eq!(only_reserved(&pages), 5 * CHUNK);
        assert_eq!(only_reserved(&pages[6 * CHUNK..]), pages.len() - 6 * CHUNK);
        assert_eq!(pages[5 * CHUNK..][..2], [0, 7]);
    }
}
