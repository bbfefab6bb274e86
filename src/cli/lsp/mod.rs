//! `qwc --lsp`, the language server. This folder is the only code that knows the protocol.
//!
//! One thread reads messages, and the main thread answers them in order. Whenever no message is waiting, the main thread
//! analyses a document that has changed. A new message interrupts that analysis.

mod appearance;
mod diagnostics;
mod documents;
mod navigation;
mod positions;
mod requests;
mod transport;
mod words;

use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::mpsc::{self, TryRecvError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use diagnostics::Published;
use documents::Documents;
use gen_lsp_types as lsp;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use positions::{Encoding, path_of};
use qwc::Interrupter;
use requests::Answer;
use serde_json::{Value, json};
use transport::Malformed;

use super::options::Options;
use super::project::{Project, settings};

/// The interrupter of the analysis that a new message may interrupt.
#[derive(Clone, Default)]
struct Background(Arc<Mutex<Option<Interrupter>>>);

impl Background {
    fn replace(&self, new: Option<Interrupter>) -> Option<Interrupter> {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), new)
    }
}

struct Server<'a> {
    options: &'a Options,
    /// None until the client has sent `initialize`.
    documents: Option<Documents>,
    published: Published,
    is_shut_down: bool,
}

fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

/// Answers a message that has no usable id, which `lsp-server` cannot express.
fn refuse(Malformed { id, code, problem }: Malformed) -> io::Result<()> {
    let body: String =
        json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": problem } })
            .to_string();
    let mut output = io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| output.flush())
}

/// Serves the client until it sends `exit` or closes the input. Returns the exit status.
pub fn serve(options: &Options) -> anyhow::Result<i32> {
    let (sender, receiver) = mpsc::channel::<Result<Message, Malformed>>();
    let background = Background::default();
    let interruptible: Background = background.clone();
    thread::Builder::new().spawn(move || {
        while transport::read(&mut io::stdin().lock()).is_some_and(|message| sender.send(message).is_ok()) {
            interruptible.replace(None).into_iter().for_each(|interrupter| interrupter.interrupt());
        }
    })?;
    let mut server =
        Server { options, documents: None, published: Published::default(), is_shut_down: false };
    loop {
        let interrupter = Interrupter::default();
        background.replace(Some(interrupter.clone()));
        let due: Option<PathBuf> =
            server.documents.as_ref().filter(|_| !server.is_shut_down).and_then(Documents::next_due);
        let received = match (receiver.try_recv(), due) {
            (Err(_), Some(path)) => {
                server.publish(path, &interrupter, &background)?;
                continue;
            }
            (Err(TryRecvError::Empty), None) => receiver.recv().ok(),
            (received, _) => received.ok(),
        };
        match received {
            Some(Ok(Message::Notification(notice))) if notice.method == "exit" => break,
            Some(Ok(Message::Notification(notice))) => server.note(notice)?,
            Some(Ok(Message::Request(request))) => server.respond(request)?,
            Some(Ok(Message::Response(_))) => {}
            Some(Err(malformed)) => refuse(malformed)?,
            None => break,
        }
    }
    Ok(i32::from(!server.is_shut_down))
}

impl Server<'_> {
    fn initialize(&mut self, params: &Value) -> Answer {
        let list = |value: &'_ Value| value.as_array().cloned().unwrap_or_default();
        let offered: Vec<Value> = list(&params["capabilities"]["general"]["positionEncodings"]);
        let (encoding, name): (Encoding, &str) = Encoding::choose(offered.iter().filter_map(Value::as_str));
        let roots: Vec<Value> = list(&params["workspaceFolders"]);
        let uris =
            roots.iter().map(|folder| &folder["uri"]).chain([&params["rootUri"]]).filter_map(Value::as_str);
        let folders: Vec<PathBuf> = uris.map(|uri| path_of(&uri.into())).collect();
        // A program's relative paths start in the workspace, as when the program is run from there.
        folders.first().into_iter().for_each(|folder| _ = std::env::set_current_dir(folder));
        let words = list(&params["initializationOptions"]["options"])
            .into_iter()
            .filter_map(|word| word.as_str().map(String::from));
        let of_client: Options =
            settings::parse(words).map_err(|problem| (ErrorCode::InvalidParams, problem))?;
        let project = Project::new(settings::merged(self.options.clone(), of_client), folders, None);
        self.documents = Some(Documents::new(project, encoding));
        Ok(
            json!({ "capabilities": requests::capabilities(name), "serverInfo": { "name": "qwc", "version": env!("CARGO_PKG_VERSION") } }),
        )
    }

    fn respond(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        let answer: Answer = match (&method[..], &mut self.documents) {
            _ if self.is_shut_down => {
                Err((ErrorCode::InvalidRequest, "the server has been shut down".into()))
            }
            ("initialize", None) => self.initialize(&params),
            ("initialize", Some(_)) => {
                Err((ErrorCode::InvalidRequest, "the server is initialized already".into()))
            }
            (_, None) => {
                Err((ErrorCode::ServerNotInitialized, "the first request must be `initialize`".into()))
            }
            ("shutdown", _) => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            (_, Some(documents)) => {
                panic::catch_unwind(AssertUnwindSafe(|| requests::answer(documents, &method, &params)))
                    .unwrap_or_else(|_| Err((ErrorCode::InternalError, "qwc has a bug here".into())))
            }
        };
        send(match answer {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        })
    }

    /// Handles a notification. The protocol has no way to refuse one that is malformed or unknown.
    fn note(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let Some(documents) = &mut self.documents else { return Ok(()) };
        let (document, uri): (&Value, Option<lsp::Uri>) =
            (&params["textDocument"], params["textDocument"]["uri"].as_str().map(Into::into));
        match (&method[..], uri) {
            ("textDocument/didOpen", Some(uri)) if let Some(text) = document["text"].as_str() => {
                documents.project.forget_disk();
                documents.set(uri, document["version"].as_i64().unwrap_or(0) as i32, text.into());
            }
            ("textDocument/didChange", _) => {
                serde_json::from_value(params).into_iter().for_each(|change| documents.change(change))
            }
            ("textDocument/didClose", Some(uri)) => {
                documents.close(&uri);
                return self.send_diagnostics(path_of(&uri), uri);
            }
            ("textDocument/didSave" | "workspace/didChangeWatchedFiles", _) => {
                documents.project.forget_disk();
                documents.invalidate(None);
            }
            _ => {}
        }
        Ok(())
    }

    /// Analyses a document and sends its diagnostics, unless a message interrupts.
    fn publish(
        &mut self,
        path: PathBuf,
        interrupter: &Interrupter,
        background: &Background,
    ) -> io::Result<()> {
        let Some(documents) = &mut self.documents else { return Ok(()) };
        let was_known: bool = documents.open.get(&path).is_some_and(|document| document.outcome.is_some());
        let has_panicked: bool =
            panic::catch_unwind(AssertUnwindSafe(|| documents.examine(&path, interrupter))).is_err();
        let Some(document) = documents.open.get_mut(&path) else { return Ok(()) };
        if has_panicked {
            document.outcome = Some(Err("qwc has a bug here".into()));
        } else if background.replace(None).is_none() && !was_known {
            document.outcome = None;
            documents.project.forget_program(&path);
            return Ok(());
        }
        document.is_due = false;
        let uri: lsp::Uri = document.uri.clone();
        self.send_diagnostics(path, uri)
    }

    fn send_diagnostics(&mut self, path: PathBuf, uri: lsp::Uri) -> io::Result<()> {
        let mut all =
            self.documents.iter().flat_map(|documents| self.published.update(documents, &path, uri.clone()));
        all.try_for_each(|params| send(Notification::new("textDocument/publishDiagnostics".into(), params)))
    }
}
