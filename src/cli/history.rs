//! The history file, which several qwc processes share. A problem with the file must never stop the prompt or
//! lose a line.

use std::fs::{DirBuilder, File, OpenOptions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use tempfile::NamedTempFile;

pub const LINES: usize = 10_000;
const LINE_END: &str = "<\\n>";
/// The delay before each attempt to lock the file. Another qwc holds the lock only for a moment.
const WAITS: [Duration; 3] = [Duration::ZERO, Duration::from_millis(5), Duration::from_millis(45)];

pub struct HistoryFile {
    path: PathBuf,
    /// The length that the file has unless another qwc has written to it.
    length: u64,
}

impl HistoryFile {
    pub fn new() -> Option<Self> {
        let folder: PathBuf = dirs::state_dir().or_else(dirs::data_local_dir)?.join("qwc");
        let mut builder = DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(&folder).ok()?;
        Some(Self { path: folder.join("history"), length: 0 })
    }

    /// Opens the file, and returns it with true if the lock was obtained. Appending is safe without the lock.
    fn open(&self) -> io::Result<(File, bool)> {
        if self.path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(io::ErrorKind::InvalidInput.into());
        }
        let mut options = OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        options.read(true).append(true).create(true);
        for wait in WAITS {
            thread::sleep(wait);
            // The lock's holder may have replaced the file, so it is reopened for each attempt.
            let file: File = options.open(&self.path)?;
            #[cfg(unix)]
            let _ = file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o600));
            if file.try_lock().is_ok() {
                return Ok((file, true));
            }
        }
        Ok((options.open(&self.path)?, false))
    }

    /// Appends `entry`, if there is one. Returns all entries if the file has changed since this process last
    /// saw it.
    pub fn exchange(&mut self, entry: Option<&str>) -> io::Result<Option<Vec<String>>> {
        let (mut file, is_locked): (File, bool) = self.open()?;
        let mut text: Vec<u8> = Vec::new();
        let has_news: bool = file.metadata()?.len() != self.length;
        if has_news {
            self.length = file.read_to_end(&mut text)? as u64;
        }
        let lead: &str = if text.last().is_some_and(|&last| last != b'\n') { "\n" } else { "" };
        let line: String = entry.map_or(String::new(), |entry| entry.replace('\n', LINE_END) + "\n");
        let added: Vec<u8> = [lead, &line].concat().into();
        file.write_all(&added)?;
        self.length += added.len() as u64;
        if !has_news {
            return Ok(None);
        }
        text.extend(added);
        let start: usize = memchr::memrchr_iter(b'\n', &text).nth(LINES).map_or(0, |end| end + 1);
        if start > 0 && is_locked && self.replace(&text[start..]).is_ok() {
            self.length = (text.len() - start) as u64;
        }
        Ok(Some(
            String::from_utf8_lossy(&text[start..])
                .lines()
                .map(|line| line.replace(LINE_END, "\n"))
                .collect(),
        ))
    }

    fn replace(&self, text: &[u8]) -> io::Result<()> {
        let path: PathBuf = self.path.canonicalize()?;
        let mut draft = NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
        draft.write_all(text).and_then(|()| draft.as_file().sync_all())?;
        Ok(draft.persist(path).map(drop)?)
    }
}
