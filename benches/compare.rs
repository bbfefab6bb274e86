//! Times qwc beside C and the `gforth-fast` that `GFORTH` names:
//! `cargo bench --bench compare [-- PART...]`.
//!
//! The parts are `speed`, `cliffs`, `start` and `scale`. Each time is the best of several runs of
//! the whole process, taken in turn, and every figure that matters is a ratio within this one run.

#[cfg(unix)]
mod support {
    pub mod parts;
    mod process;
}

fn main() {
    #[cfg(unix)]
    {
        use support::parts;
        let chosen: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
        let all: [(&str, fn()); 4] = [
            ("speed", parts::speed),
            ("cliffs", parts::cliffs),
            ("start", parts::start),
            ("scale", parts::scale),
        ];
        for (_, part) in
            all.iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|it| it == name))
        {
            part();
            println!();
        }
    }
}
