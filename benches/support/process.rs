//! Measuring whole processes.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use tempfile::NamedTempFile;

#[derive(Clone, Copy)]
pub struct Measure {
    pub seconds: f64,
    pub resident_mib: f64,
}

#[allow(clippy::zombie_processes, reason = "wait4 reaps it")]
fn measure(command: &[&str], input: Option<&Path>, output: &Path) -> Measure {
    let input: Stdio = input.map_or_else(Stdio::null, |file| File::open(file).unwrap().into());
    let output = File::create(output).unwrap();
    let started = Instant::now();
    let child: Child = Command::new(command[0])
        .args(&command[1..])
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

/// The best of so many rounds for each command. All must print the same.
pub fn race(commands: &[Vec<&str>], input: Option<&Path>, rounds: usize) -> Vec<Measure> {
    let outputs: Vec<NamedTempFile> = commands.iter().map(|_| NamedTempFile::new().unwrap()).collect();
    let mut best: Vec<Measure> = vec![Measure { seconds: f64::MAX, resident_mib: 0.0 }; commands.len()];
    for _ in 0..rounds {
        for ((command, output), best) in commands.iter().zip(&outputs).zip(&mut best) {
            let Measure { seconds, resident_mib } = measure(command, input, output.path());
            *best = Measure {
                seconds: seconds.min(best.seconds),
                resident_mib: resident_mib.max(best.resident_mib),
            };
        }
    }
    // A child's peak starts at this process's own, so long outputs are compared without reading them in.
    for output in &outputs[1..] {
        let same: bool = Command::new("cmp")
            .arg("-s")
            .args([outputs[0].path(), output.path()])
            .status()
            .unwrap()
            .success();
        assert!(same, "{commands:?} differ: {:?}", fs::read_to_string(output.path()));
    }
    best
}
