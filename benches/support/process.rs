//! Measuring whole processes.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use tempfile::NamedTempFile;

#[derive(Clone, Copy)]
pub struct Measure {
    pub seconds: f64,
    pub resident_mib: f64,
}

/// How commands are run against each other.
pub struct Race<'a> {
    pub rounds: usize,
    pub folder: &'a Path,
    /// Without one, standard input is a pipe that stays open and silent, like an untouched keyboard.
    pub input: Option<&'a Path>,
    pub must_print_the_same: bool,
}

impl<'a> Race<'a> {
    pub fn new(rounds: usize, folder: &'a Path) -> Self {
        Self { rounds, folder, input: Some(Path::new("/dev/null")), must_print_the_same: true }
    }

    #[allow(clippy::zombie_processes, reason = "wait4 reaps it")]
    fn measure(&self, command: &[&str], output: &Path) -> Measure {
        let input: Stdio = self.input.map_or_else(Stdio::piped, |file| File::open(file).unwrap().into());
        let output = File::create(output).unwrap();
        let started = Instant::now();
        let child: Child = Command::new(command[0])
            .args(&command[1..])
            .current_dir(self.folder)
            // `wc` should count bytes, and Gforth should read UTF-8.
            .env("LC_ALL", if command[0] == "wc" { "C" } else { "C.UTF-8" })
            .stdin(input)
            .stdout(output)
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut status: i32 = 0;
        // SAFETY: `rusage` is plain integers, and the call only fills it in.
        let usage: libc::rusage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::wait4(child.id() as i32, &mut status, 0, &mut usage);
            usage
        };
        assert_eq!(status, 0, "{command:?} failed");
        let unit: f64 = if cfg!(target_os = "macos") { 1024.0 * 1024.0 } else { 1024.0 };
        Measure { seconds: started.elapsed().as_secs_f64(), resident_mib: usage.ru_maxrss as f64 / unit }
    }

    /// The best time and the most memory of each command that there is.
    pub fn run<const N: usize>(&self, commands: [Option<Vec<&str>>; N]) -> [Option<Measure>; N] {
        let runners = commands.map(|command| Some((command?, NamedTempFile::new().unwrap())));
        let mut best: [Option<Measure>; N] = [None; N];
        for _ in 0..self.rounds {
            for (runner, best) in runners.iter().zip(&mut best) {
                let Some((command, output)) = runner else { continue };
                let new: Measure = self.measure(command, output.path());
                let old: Measure = best.unwrap_or(new);
                *best = Some(Measure {
                    seconds: new.seconds.min(old.seconds),
                    resident_mib: new.resident_mib.max(old.resident_mib),
                });
            }
        }
        // A child's peak starts at this process's own, so long outputs are compared without reading them in.
        let runners: Vec<_> = runners.iter().flatten().filter(|_| self.must_print_the_same).collect();
        for pair in runners.windows(2) {
            let outputs: [&Path; 2] = [pair[0].1.path(), pair[1].1.path()];
            let same: bool = Command::new("cmp").arg("-s").args(outputs).status().unwrap().success();
            let start = |output: &Path| {
                fs::read_to_string(output).unwrap_or_default().chars().take(500).collect::<String>()
            };
            assert!(same, "{:?} differs: {:?}", pair[1].0, outputs.map(start));
        }
        best
    }
}

/// Writes so many lines to a new file, and returns its path.
pub fn generate(file: &Path, count: usize, line: impl Fn(usize) -> String) -> String {
    let mut text: BufWriter<File> = BufWriter::new(File::create(file).unwrap());
    (0..count).for_each(|number| writeln!(text, "{}", line(number)).unwrap());
    file.display().to_string()
}
