//! How soon the language server answers a change, and whether its memory grows.

use std::fs;
use std::io::BufReader;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::peers::QWC;
use super::table::{header, number, row};

const LINES: usize = 2000;
const EDITS: usize = 10_000;

/// Returns a program in standard Forth whose definitions have five lines and about 30 words.
fn program() -> String {
    let definition = |n: usize| {
        let callee: String = n.checked_sub(1).map_or("1+".into(), |earlier| format!("word{earlier}"));
        format!(
            "\\ Step {n} of the calculation.\n: word{n} ( n -- n )\n  dup 0< if negate else {callee} then\n  \
             4 0 do i + dup total +! loop\n  dup 100 > if .\" large\" cr then {n} max ;\n"
        )
    };
    ["variable total\n".into()].into_iter().chain((0..LINES / 5).map(definition)).collect()
}

fn resident_mib(server: &Child) -> Option<f64> {
    let status: String = fs::read_to_string(format!("/proc/{}/status", server.id())).ok()?;
    Some(status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}

pub fn editing() {
    header(&["2,000 lines", "median, ms", "99th percentile, ms", "MiB"]);
    let scratch = TempDir::new().unwrap();
    let mut server: Child =
        Command::new(QWC).arg("--lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) =
        (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
    let mut exchange = |message: Message| {
        let start = Instant::now();
        message.write(&mut input).unwrap();
        Message::read(&mut output).unwrap().unwrap();
        start.elapsed().as_secs_f64() * 1000.0
    };
    let notice = |method: &str, params: Value| {
        Message::from(Notification::new(format!("textDocument/{method}"), params))
    };
    let uri = format!("file://{}/program.fs", scratch.path().display());
    exchange(Request::new(1.into(), "initialize".into(), json!({})).into());
    exchange(notice("didOpen", json!({ "textDocument": { "uri": uri, "version": 0, "text": program() } })));
    let mut times: Vec<f64> = Vec::new();
    for edit in 0..EDITS {
        // Each even edit makes a mistake, and the next edit corrects it.
        let (line, is_mistake): (usize, bool) = (edit / 2 % (LINES / 5) * 5 + 3, edit.is_multiple_of(2));
        let [start, end] = [2, if is_mistake { 2 } else { 3 }]
            .map(|character| json!({ "line": line, "character": character }));
        let change: Value =
            json!({ "range": { "start": start, "end": end }, "text": if is_mistake { "d" } else { "" } });
        times.push(exchange(notice(
            "didChange",
            json!({ "textDocument": { "uri": uri, "version": edit + 1 }, "contentChanges": [change] }),
        )));
        if [EDITS / 10, EDITS].contains(&times.len()) {
            times.sort_by(f64::total_cmp);
            let cells =
                [Some(times[times.len() / 2]), Some(times[times.len() * 99 / 100]), resident_mib(&server)];
            row(&format!("after {} edits", times.len()), &cells.map(|cell| number(cell, 1)));
        }
    }
    server.kill().and_then(|()| server.wait()).unwrap();
}
