//! Names of files and environment variables, which Forth holds as bytes.

use std::ffi::OsString;

/// Converts bytes to an `OsString`. Unix accepts any bytes. Elsewhere, invalid UTF-8 is replaced.
pub fn os_string(bytes: &[u8]) -> OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes.to_vec());
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}
