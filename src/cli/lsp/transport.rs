//! Reads the protocol's messages.
//!
//! The reader of `lsp-server` ends at the first malformed message, and allocates whatever length a header names. This one
//! skips to the next header.

use std::io::{self, BufRead, Read};

use lsp_server::{ErrorCode, Message};
use serde_json::Value;

const LONGEST_HEADER: u64 = 1 << 16;
const LONGEST_MESSAGE: u64 = 256 << 20;
const LENGTH: &[u8] = b"content-length:";

/// A message that cannot be understood, with its id if that is known.
pub struct Malformed {
    pub id: Value,
    pub code: ErrorCode,
    pub problem: String,
}

/// Reads headers up to the end of a group that has a usable length. Returns None at the end of the input.
fn read_length(input: &mut impl BufRead) -> Option<u64> {
    let mut length: Option<u64> = None;
    loop {
        let mut line: Vec<u8> = Vec::new();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        line.make_ascii_lowercase();
        // What is left of a malformed message may stand before the header.
        if let Some(start) = memchr::memmem::rfind(&line, LENGTH) {
            let number: Option<u64> =
                str::from_utf8(&line[start + LENGTH.len()..]).ok().and_then(|it| it.trim().parse().ok());
            length = number.filter(|&length| length <= LONGEST_MESSAGE);
        } else if line.trim_ascii().is_empty() && length.is_some() {
            return length;
        }
    }
}

/// Returns the next message, or None at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Malformed>> {
    let (length, mut body): (u64, Vec<u8>) = (read_length(input)?, Vec::new());
    io::copy(&mut input.take(length), &mut body).ok().filter(|&count| count == length)?;
    Some(match serde_json::from_str::<Value>(&String::from_utf8_lossy(&body)) {
        Ok(value) => {
            let id: Value = value.get("id").cloned().unwrap_or_default();
            let malformed = |_| Malformed {
                id,
                code: ErrorCode::InvalidRequest,
                problem: "this is no message of the protocol".into(),
            };
            serde_json::from_value(value).map_err(malformed)
        }
        Err(problem) => {
            Err(Malformed { id: Value::Null, code: ErrorCode::ParseError, problem: problem.to_string() })
        }
    })
}
