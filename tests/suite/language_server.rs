//! `qwc --lsp`, driven as an editor drives it.

use std::io::{BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::support::{Folder, QWC};

struct Editor {
    folder: Folder,
    server: Child,
    output: BufReader<ChildStdout>,
    capabilities: Value,
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

impl Editor {
    fn start(folder: Folder, mut params: Value) -> Self {
        let mut server =
            folder.command(QWC).arg("--lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let mut editor = Self { folder, server, output, capabilities: Value::Null };
        params["rootUri"] = editor.uri("");
        editor.capabilities = editor.request("initialize", params).unwrap()["capabilities"].take();
        editor
    }

    fn with(name: &str, text: &str) -> Self {
        let mut editor = Self::start(Folder::new(), json!({}));
        editor.open(name, text);
        editor
    }

    fn uri(&self, name: &str) -> Value {
        format!("file://{}", self.folder.path(name).display()).replace(' ', "%20").into()
    }

    fn notify(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params))
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
    }

    fn request(&mut self, method: &str, params: Value) -> Result<Value, String> {
        Message::from(Request::new(1.into(), method.into(), params))
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
        loop {
            // An answer to a malformed message has no id, and so is no `Message`.
            if let Ok(Message::Response(response)) = Message::read(&mut self.output).map(Option::unwrap) {
                return response.response_result.map_err(|error| error.message);
            }
        }
    }

    fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        loop {
            if let Some(Message::Notification(notice)) =
                Some(Message::read(&mut self.output).unwrap().unwrap())
                && notice.params["uri"] == self.uri(name)
            {
                return notice.params["diagnostics"].as_array().unwrap().clone();
            }
        }
    }

    fn open(&mut self, name: &str, text: &str) -> Vec<Value> {
        let document = json!({ "uri": self.uri(name), "languageId": "forth", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.diagnostics(name)
    }

    fn change(&mut self, name: &str, change: Value) {
        let document = json!({ "uri": self.uri(name), "version": 2 });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        );
    }

    /// Sends a request with the parameters of all requests about a document.
    fn ask(&mut self, method: &str, name: &str, (line, character): (u32, u32)) -> Result<Value, String> {
        let params = json!({
            "textDocument": { "uri": self.uri(name) },
            "position": { "line": line, "character": character },
            "range": { "start": { "line": line, "character": 0 }, "end": { "line": 999, "character": 0 } },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
            "options": { "tabSize": 2, "insertSpaces": true },
            "newName": "fresh",
        });
        self.request(&format!("textDocument/{method}"), params)
    }

    fn list(&mut self, method: &str, name: &str, position: (u32, u32)) -> Vec<Value> {
        self.ask(method, name, position).unwrap().as_array().unwrap().clone()
    }

    fn hover(&mut self, name: &str, position: (u32, u32)) -> String {
        self.ask("hover", name, position).unwrap()["contents"]["value"].as_str().unwrap().into()
    }
}

/// The file and start of a location.
fn spot(location: &Value) -> String {
    let (start, file) =
        (&location["range"]["start"], location["uri"].as_str().unwrap_or("").rsplit('/').next().unwrap());
    format!("{file}:{}:{}", start["line"], start["character"])
}

/// Applies edits, which are in order, to an ASCII text.
fn edited(text: &str, edits: &Value) -> String {
    let offset = |position: &Value| {
        let lines = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
        lines.map(str::len).sum::<usize>() + position["character"].as_u64().unwrap() as usize
    };
    edits.as_array().unwrap().iter().rfold(text.into(), |mut text: String, edit| {
        text.replace_range(
            offset(&edit["range"]["start"])..offset(&edit["range"]["end"]),
            edit["newText"].as_str().unwrap(),
        );
        text
    })
}

#[test]
fn diagnostics_follow_the_edits_in_the_clients_encoding() {
    for (offered, column) in [(json!(null), 9), (json!(["utf-8", "utf-16"]), 12), (json!(["utf-32"]), 8)] {
        let mut editor = Editor::start(
            Folder::new(),
            json!({ "capabilities": { "general": { "positionEncodings": offered } } }),
        );
        let found = editor.open("a b.fs", "\u{FEFF}\\ one\r\n: é😀 1  dupp ;\r\n");
        assert_eq!(spot(&found[0]), format!(":1:{column}"));
        editor.change("a b.fs", json!({ "range": found[0]["range"], "text": "drop" }));
        assert_eq!(editor.diagnostics("a b.fs"), [] as [Value; 0]);
    }
}

#[test]
fn each_quick_fix_mends_its_mistake() {
    for (name, text, fixed) in [
        ("a.fs", ": a 1 dupp ;", ": a 1 dup ;"),
        (
            "a.fth",
            "\\ Title.\n\n\\ Of a.\n: a map-new ;",
            "\\ Title.\n\nrequire map\n\\ Of a.\n: a map-new ;",
        ),
        ("a.fth", "#!/usr/bin/qwc\n1.5e fdrop", "#!/usr/bin/qwc\nrequire floats\n1.5e fdrop"),
        ("a.fth", ": a ( n -- n ) dup ;", ": a ( n -- n x ) dup ;"),
        ("a.fs", ": a ( n -- sum = Add. ) + ;", ": a ( x n -- sum = Add. ) + ;"),
        ("a.fs", ": a ( d -- d flag ) ;", ": a ( d -- d ) ;"),
    ] {
        let mut editor = Editor::with(name, text);
        let actions = editor.list("codeAction", name, (0, 0));
        assert_eq!(edited(text, &actions[0]["edit"]["changes"][editor.uri(name).as_str().unwrap()]), fixed);
        assert!(editor.open(name, fixed).is_empty(), "{fixed}");
    }
}

#[test]
fn hover_gives_the_effect_the_description_and_the_home() {
    let text = "require map\n\\ Square a number.\n: sq ( n -- n2 ) dup * ;\n: two 1 2 ;\n: a {: x :} x sq two map-new ;";
    let mut editor = Editor::with("a.fs", text);
    assert_eq!(
        editor.hover("a.fs", (4, 14)),
        "```forth\nsq ( n -- n2 )\n```\n\nSquare a number.\n\nDefined at a.fs:3."
    );
    for (position, parts) in [
        ((2, 17), ["dup ( x -- x x )", "Built in."]),
        ((4, 17), ["two ( -- x x )", "a.fs:4"]),
        ((4, 12), ["x", "A local"]),
        ((4, 22), ["map-new ( -- map )", "library `map`"]),
    ] {
        let text = editor.hover("a.fs", position);
        assert!(parts.iter().all(|part| text.contains(part)), "{text}");
    }
}

#[test]
fn a_use_leads_to_what_it_means_in_every_file() {
    let library = ": w 1 ;\n0 value v";
    let folder = Folder::new()
        .with("lib/words.fs", library)
        .with("other.fs", "require lib/words.fs\n: b w ;")
        .with("main.fs", "require lib/words.fs include part.fs");
    let part = ": a w ['] w drop s\" w\" to v ; \\ w\nwordlist dup >order set-current : w w ;\nw previous w";
    let mut editor = Editor::start(folder, json!({}));
    assert!(editor.open("part.fs", part).is_empty());
    for (position, target) in [
        ((0, 4), "words.fs:0:2"),
        ((0, 26), "words.fs:1:8"),
        ((1, 36), "words.fs:0:2"),
        ((2, 0), "part.fs:1:34"),
        ((2, 11), "words.fs:0:2"),
    ] {
        assert_eq!(spot(&editor.ask("definition", "part.fs", position).unwrap()), target);
    }
    let uses: Vec<String> = editor.list("references", "part.fs", (0, 4)).iter().map(spot).collect();
    assert_eq!(
        uses,
        ["words.fs:0:2", "other.fs:1:4", "part.fs:0:4", "part.fs:0:10", "part.fs:1:36", "part.fs:2:11"]
    );
    let changes = editor.ask("rename", "part.fs", (0, 4)).unwrap()["changes"].take();
    assert_eq!(
        edited(library, &changes[editor.uri("lib/words.fs").as_str().unwrap()]),
        ": fresh 1 ;\n0 value v"
    );
    assert_eq!(changes.as_object().unwrap().len(), 3);
    assert!(editor.ask("rename", "part.fs", (0, 13)).unwrap_err().contains("not one of the program's own"));
    let found = editor.request("workspace/symbol", json!({ "query": "W" })).unwrap();
    assert_eq!(
        found.as_array().unwrap().iter().map(|it| spot(&it["location"])).collect::<Vec<_>>(),
        ["words.fs:0:2", "part.fs:1:34"]
    );

    // Unsaved text counts at once, for the files that depend on it too.
    editor.open("lib/words.fs", ": fresh ; 0 value v");
    assert!(editor.diagnostics("part.fs")[0]["message"].as_str().unwrap().contains("undefined word `w`"));
    assert!(editor.ask("rename", "lib/words.fs", (0, 18)).unwrap_err().contains("already uses"));
}

#[test]
fn completion_offers_words_locals_and_libraries() {
    let mut editor =
        Editor::with("a.fs", ": own ( -- n ) 1 ;\n: a {: loc :} lo ;\n: b map- ;\nrequire cs\n: later ;");
    let mut complete = |position, label: &str| {
        let items = editor.ask("completion", "a.fs", position).unwrap()["items"].take();
        items.as_array().unwrap().iter().find(|item| item["label"] == label).cloned()
    };
    assert_eq!(complete((1, 16), "own").unwrap()["detail"], "( -- n )");
    assert_eq!(complete((1, 16), "loc").unwrap()["textEdit"]["range"]["start"]["character"], 14);
    assert!(
        complete((1, 16), "loop").is_some()
            && complete((1, 16), "later").is_none()
            && complete((2, 8), "loc").is_none()
    );
    assert_eq!(complete((2, 8), "map-new").unwrap()["additionalTextEdits"][0]["newText"], "require map\n");
    assert!(complete((3, 10), "csv").is_some());
}

#[test]
fn a_programs_own_words_are_coloured_by_what_they_do() {
    let text = ": def create ;\n: now ; immediate\n: skip parse-name 2drop ;\ndef x skip me now $F ( a\nb )";
    let mut editor = Editor::with("a.fs", text);
    let types = editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    let data = editor.ask("semanticTokens/full", "a.fs", (0, 0)).unwrap()["data"].take();
    let all: Vec<&str> = data
        .as_array()
        .unwrap()
        .chunks(5)
        .map(|it| types[it[3].as_u64().unwrap() as usize].as_str().unwrap())
        .collect();
    assert_eq!(
        all[all.len() - 8..],
        ["keyword", "variable", "macro", "string", "macro", "number", "comment", "comment"]
    );
}

#[test]
fn control_structures_are_indented_and_folded_and_have_depths() {
    let tidy = "\
: unless postpone 0= postpone if ; immediate
: a ( n -- n )
  dup unless
    1+
  else
    begin
      dup
    while
      case
        1 of
          5
        endof
        0 swap
      endcase ( a comment
of two lines )
    repeat
  then
;
";
    let flat: String = tidy.lines().map(|line| format!("{}\n", line.trim_start())).collect();
    let mut editor = Editor::with("a.fs", &flat);
    assert_eq!(edited(&flat, &editor.ask("formatting", "a.fs", (0, 0)).unwrap()), tidy);
    let folds: Vec<String> = editor
        .list("foldingRange", "a.fs", (0, 0))
        .iter()
        .map(|it| format!("{}-{}", it["startLine"], it["endLine"]))
        .collect();
    assert_eq!(folds, ["1-17", "2-16", "5-15", "8-13", "9-11"]);
    let outline = editor.list("documentSymbol", "a.fs", (0, 0));
    assert_eq!((&outline[1]["name"], &outline[1]["range"]["end"]["line"]), (&json!("a"), &json!(17)));

    let family = ": b ( n -- n )\n  0 swap for\n    i dup\n    + +\n  next\n;";
    editor.open("b.fth", &family.replace("  ", ""));
    assert_eq!(
        edited(&family.replace("  ", ""), &editor.ask("formatting", "b.fth", (0, 0)).unwrap()),
        family
    );
    let hints: Vec<Value> =
        editor.list("inlayHint", "b.fth", (0, 0)).iter().map(|hint| hint["label"].clone()).collect();
    assert_eq!(hints, ["( 1 )", "( 1 )", "( 3 )", "( 1 )", "( 1 )", "( 1 )"]);
}

#[test]
fn a_word_that_two_programs_supply_to_one_file_is_not_renamed() {
    let folder = Folder::new().with("b.fs", ": setup 2 ;\ninclude part.fs").with("part.fs", ": p setup ;");
    let mut editor = Editor::start(folder, json!({}));
    editor.open("a.fs", ": setup 1 ;\ninclude part.fs");
    assert!(editor.ask("rename", "a.fs", (0, 3)).unwrap_err().contains("b.fs shares a file"));
}

#[test]
fn a_text_that_is_being_typed_gets_help() {
    let text = "variable v\r\n: a ( n -- n )\r\n  dup if\r\n  1+ then ;\r\n: b {: alpha :} map-";
    let mut editor = Editor::with("a.fs", text);
    assert!(editor.hover("a.fs", (0, 9)).contains("v ( -- addr )"));
    assert!(editor.list("inlayHint", "a.fs", (0, 0)).iter().any(|hint| hint["position"]["line"] == 2));
    let items = editor.ask("completion", "a.fs", (4, 20)).unwrap()["items"].take();
    let item = |label: &str| items.as_array().unwrap().iter().find(|item| item["label"] == label);
    assert!(item("alpha").is_some());
    assert_eq!(item("map-new").unwrap()["additionalTextEdits"][0]["newText"], "require map\r\n");
}

#[test]
fn a_client_can_set_options() {
    let mut editor = Editor::start(
        Folder::new(),
        json!({ "initializationOptions": { "options": ["-d", "std", "-r", "gforth"] } }),
    );
    assert!(editor.open("a.fth", ": a 1 2 3 dlshift ;").is_empty());
}

#[test]
fn nothing_ends_or_blocks_the_server() {
    let mut editor = Editor::with("a.fs", ": a begin again ; a\nkey\n100000 ms\n");
    let deep = "[".repeat(100_000);
    let bodies = [
        "{",
        "[]",
        r#"{"id": 1.5, "method": 7}"#,
        &deep,
        r#"{"method": "textDocument/didChange", "params": 3}"#,
    ];
    let framed = bodies.map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len())).concat();
    let input = editor.server.stdin.as_mut().unwrap();
    write!(
        input,
        "{framed}nonsense\r\n\r\nContent-Length: 99999999999999\r\n\r\nContent-Length: -1\r\n\r\n{{}}"
    )
    .unwrap();
    assert!(
        editor.request("nonsense", json!({})).is_err()
            && editor.request("textDocument/hover", json!(5)).is_err()
    );
    assert_eq!(editor.ask("hover", "a.fs", (u32::MAX, u32::MAX)), Ok(Value::Null));
    assert_eq!(editor.ask("hover", "absent.fs", (0, 0)), Ok(Value::Null));
    assert!(
        editor.open("huge.fs", &"1 drop\n".repeat(1 << 20))[0]["message"]
            .as_str()
            .unwrap()
            .contains("larger than")
    );
    assert!(editor.hover("a.fs", (1, 0)).contains("key"));
    assert_eq!(editor.request("shutdown", Value::Null), Ok(Value::Null));
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));
}
