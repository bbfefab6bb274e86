//! The playground's WebAssembly module, which embeds qwc through its public API.
//!
//! The page writes a request in JSON to the buffer from `request_buffer`, and calls `respond`. `page/engine.ts` has the
//! types of the requests and the replies. The module imports nothing, so it can reach nothing.

mod canvas;
mod console;
mod language;
mod session;

use std::cell::RefCell;

use jzon::{JsonValue, object};
use language::Language;
use session::Session;

#[derive(Default)]
struct Module {
    buffer: Vec<u8>,
    session: Option<Session>,
    language: Language,
}

thread_local! {
    static MODULE: RefCell<Module> = RefCell::default();
}

impl Module {
    fn answer(&mut self, request: &JsonValue) -> Result<JsonValue, qwc::Error> {
        match (request["action"].as_str().unwrap_or_default(), &mut self.session) {
            ("boot", session) => {
                // The old machine goes first, so that the new one gets its memory.
                *session = None;
                Ok(session.insert(Session::boot(request)?).introduction().into())
            }
            (action @ ("analyze" | "hover" | "complete"), _) => self.language.answer(action, request),
            (action, Some(session)) => session.answer(action, request),
            (_, None) => Ok(JsonValue::Null),
        }
    }
}

/// Returns the address at which to write a request of `length` bytes.
#[unsafe(no_mangle)]
pub extern "C" fn request_buffer(length: usize) -> *mut u8 {
    MODULE.with_borrow_mut(|module| {
        module.buffer = vec![0; length];
        module.buffer.as_mut_ptr()
    })
}

/// Answers the request, and returns the address of the reply, which ends with a 0.
#[unsafe(no_mangle)]
pub extern "C" fn respond() -> *const u8 {
    MODULE.with_borrow_mut(|module| {
        let request: JsonValue =
            jzon::parse(&String::from_utf8_lossy(&module.buffer)).unwrap_or(JsonValue::Null);
        let reply: JsonValue = match module.answer(&request) {
            Ok(result) => object! { "result": result },
            Err(error) => object! { "failure": error.to_string() },
        };
        module.buffer = (reply.dump() + "\0").into();
        module.buffer.as_ptr()
    })
}
