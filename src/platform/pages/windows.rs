//! Windows charges for all memory that is committed, touched or not. So pages are only reserved,
//! and a handler of access violations commits them when they are first touched.

#![allow(unsafe_code, reason = "it calls the system")]

use std::ffi::c_void;
use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{io, ptr, slice};

use windows_sys::Win32::Foundation::EXCEPTION_ACCESS_VIOLATION;
use windows_sys::Win32::System::Diagnostics::Debug::{
    AddVectoredExceptionHandler, EXCEPTION_CONTINUE_EXECUTION, EXCEPTION_CONTINUE_SEARCH, EXCEPTION_POINTERS,
    EXCEPTION_RECORD, RemoveVectoredExceptionHandler,
};
use windows_sys::Win32::System::Memory::{
    MEM_COMMIT, MEM_RELEASE, MEM_RESERVE, MEMORY_BASIC_INFORMATION, PAGE_NOACCESS, PAGE_READWRITE,
    VirtualAlloc, VirtualFree, VirtualQuery,
};

/// The bytes that are committed at a time. Every reservation starts at a multiple of this size.
const CHUNK: usize = 64 << 10;

/// The exception handler's handle, and the number of reservations that need the handler. The handler itself
/// never takes this lock.
static HANDLER: Mutex<(usize, usize)> = Mutex::new((0, 0));

/// Keeps the exception handler installed. Dropping the last `Registration` removes the handler, so that the
/// library can be unloaded.
struct Registration;

fn handler() -> MutexGuard<'static, (usize, usize)> {
    HANDLER.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Registration {
    fn new() -> Option<Self> {
        let (handle, users): &mut (usize, usize) = &mut handler();
        if *users == 0 {
            // SAFETY: the handler has the signature that Windows requires.
            *handle = unsafe { AddVectoredExceptionHandler(1, Some(commit_on_touch)) } as usize;
        }
        (*handle != 0).then(|| {
            *users += 1;
            Self
        })
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        let (handle, users): &mut (usize, usize) = &mut handler();
        *users -= 1;
        if *users == 0 {
            // SAFETY: `AddVectoredExceptionHandler` returned this handle, and no reservation is left.
            unsafe { RemoveVectoredExceptionHandler(*handle as *const c_void) };
        }
    }
}

/// Reserved memory. An extra chunk before `start` holds the reservation's `mark`, which lets the exception
/// handler recognise the reservation without taking a lock.
pub struct Pages {
    start: usize,
    length: usize,
    _handler: Registration,
}

fn mark(reservation: usize) -> usize {
    !reservation ^ &raw const HANDLER as usize
}

pub fn reserve(length: usize) -> io::Result<Pages> {
    let whole: Option<usize> = length.checked_add(CHUNK).and_then(|it| it.checked_next_multiple_of(CHUNK));
    let (whole, handler): (usize, Registration) =
        whole.zip(Registration::new()).ok_or(io::ErrorKind::OutOfMemory)?;
    // SAFETY: the system chooses the address, so no existing memory is affected.
    let reservation: *mut c_void = unsafe { VirtualAlloc(ptr::null(), whole, MEM_RESERVE, PAGE_NOACCESS) };
    if reservation.is_null() {
        return Err(io::Error::last_os_error());
    }
    let pages = Pages { start: reservation as usize + CHUNK, length, _handler: handler };
    // SAFETY: the first page lies in the new reservation, and is written only once it is committed.
    unsafe {
        let first: *mut usize =
            VirtualAlloc(reservation, size_of::<usize>(), MEM_COMMIT, PAGE_READWRITE).cast();
        *first.as_mut().ok_or_else(io::Error::last_os_error)? = mark(reservation as usize);
    }
    Ok(pages)
}

fn region_at(address: usize) -> MEMORY_BASIC_INFORMATION {
    let mut region = MEMORY_BASIC_INFORMATION::default();
    // SAFETY: the call only fills in `region`.
    unsafe { VirtualQuery(address as *const c_void, &mut region, size_of_val(&region)) };
    region
}

/// Returns the end of the reserved but uncommitted region that contains `address`, if there is one.
fn end_of_reserved(address: usize) -> Option<usize> {
    let region: MEMORY_BASIC_INFORMATION = region_at(address);
    (region.State == MEM_RESERVE).then(|| region.BaseAddress as usize + region.RegionSize)
}

/// Returns true if the chunk belongs to a `Pages` and has not been committed.
fn awaits_commit(chunk: usize) -> bool {
    let region: MEMORY_BASIC_INFORMATION = region_at(chunk);
    let reservation = region.AllocationBase as usize;
    let first: MEMORY_BASIC_INFORMATION = region_at(reservation);
    (region.State, region.AllocationProtect, first.State, first.Protect) == (MEM_RESERVE, PAGE_NOACCESS, MEM_COMMIT, PAGE_READWRITE)
// SAFETY: the page has just been found to be readable.
&& unsafe { ptr::read_volatile(reservation as *const usize) } == mark(reservation)
}

/// Returns how many bytes at the start of `bytes` are reserved but not committed.
pub fn only_reserved(bytes: &[u8]) -> usize {
    let start = bytes.as_ptr() as usize;
    end_of_reserved(start).map_or(0, |end| bytes.len().min(end - start))
}

/// Commits `bytes` by touching each chunk. System calls refuse memory that is only reserved, so call this
/// before passing memory to the system.
#[inline]
pub fn commit(bytes: &[u8]) {
    // SAFETY: each pointer comes from a reference.
    bytes.iter().step_by(CHUNK).chain(bytes.last()).for_each(|byte| _ = unsafe { ptr::read_volatile(byte) });
}

unsafe extern "system" fn commit_on_touch(exception: *mut EXCEPTION_POINTERS) -> i32 {
    // SAFETY: the system passes valid pointers.
    let record: &EXCEPTION_RECORD = unsafe { &*(*exception).ExceptionRecord };
    let chunk: usize = record.ExceptionInformation[1] / CHUNK * CHUNK;
    let is_ours: bool = record.ExceptionCode == EXCEPTION_ACCESS_VIOLATION && awaits_commit(chunk);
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
        // SAFETY: `self` owns the reservation, and the exception handler commits any page that is accessed.
        unsafe { slice::from_raw_parts(self.start as *const u8, self.length) }
    }
}

impl DerefMut for Pages {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: `self` owns the reservation and is borrowed exclusively, and the exception handler commits
        // any page that is accessed.
        unsafe { slice::from_raw_parts_mut(self.start as *mut u8, self.length) }
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: nothing borrows the reservation any more.
        unsafe { VirtualFree((self.start - CHUNK) as *mut c_void, 0, MEM_RELEASE) };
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
