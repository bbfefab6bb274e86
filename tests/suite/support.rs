//! Running the real binary in a folder of its own.

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub const QWC: &str = env!("CARGO_BIN_EXE_qwc");
/// Every test of behaviour runs in both.
pub const TIERS: [&str; 2] = ["--no-jit", "--force-jit"];

/// The program that `Folder::qwc` runs, which may be a build for another platform.
pub fn under_test() -> PathBuf {
    std::env::var_os("QWC_UNDER_TEST").map_or(QWC.into(), PathBuf::from)
}

pub fn is_windows() -> bool {
    under_test().extension().is_some_and(|it| it == "exe")
}

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn read(path: &str) -> String {
    fs::read_to_string(project(path)).unwrap()
}

/// The files of a project folder, in order.
pub fn files_in(folder: &str) -> Vec<PathBuf> {
    let mut files: Vec<_> =
        fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

#[derive(Debug, PartialEq)]
pub struct Run {
    pub out: String,
    pub err: String,
    pub status: i32,
}

impl Run {
    #[track_caller]
    pub fn prints(&self, out: &str) {
        assert_eq!((&self.out[..], &self.err[..], self.status), (out, "", 0));
    }

    #[track_caller]
    pub fn fails(&self, status: i32, texts: &[&str]) {
        assert!(
            self.status == status && texts.iter().all(|text| self.err.contains(text)),
            "wanted {status} and {texts:?}: {self:?}"
        );
    }
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn with(self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// A command with `qwc` on its path, and nothing of the user's in reach.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        let path =
            format!("{}:{}", Path::new(QWC).parent().unwrap().display(), std::env::var("PATH").unwrap());
        command.current_dir(self.0.path()).env("PATH", path).env("QWC_BIN_DIR", self.path("bin"));
        command.env("HOME", self.0.path()).env("XDG_STATE_HOME", self.path("state")).env_remove("NO_COLOR");
        command.env_remove("XDG_CACHE_HOME");
        // An editor that types the file's name into it.
        command.env("VISUAL", r#"sh -c 'printf %s "$0" > "$0"'"#);
        command
    }

    /// A command for a program of the platform under test.
    pub fn emulated(&self, program: &Path) -> Command {
        let emulator = std::env::var("QWC_EMULATOR").unwrap_or_default();
        let mut words = emulator.split_whitespace().chain(program.to_str());
        let mut command = self.command(words.next().unwrap());
        command.args(words);
        command
    }

    pub fn qwc(&self, arguments: &[impl AsRef<OsStr>], input: impl AsRef<[u8]>) -> Run {
        finish(self.emulated(&under_test()).args(arguments), input.as_ref())
    }

    pub fn shell(&self, line: &str) -> Run {
        finish(self.command("bash").args(["-c", line]), b"")
    }
}

pub fn qwc(arguments: &[&str]) -> Run {
    Folder::new().qwc(arguments, "")
}

pub fn finish(command: &mut Command, input: &[u8]) -> Run {
    let (reader, mut stdin) = std::io::pipe().unwrap();
    // What a pipe can hold is there from the start, with its end, so that `key?` does not race with it.
    let (first, rest) = input.split_at(input.len().min(4096));
    stdin.write_all(first).unwrap();
    let stdin = (!rest.is_empty()).then_some(stdin);
    let child = command.stdin(reader).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    command.stdin(Stdio::null());
    let output = std::thread::scope(|scope| {
        // A program may end without reading all of its input.
        scope.spawn(move || stdin.map(|mut stdin| stdin.write_all(rest)));
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Run { out: text(&output.stdout), err: text(&output.stderr), status: output.status.code().unwrap_or(-1) }
}
