//! Times qwc beside other systems: `cargo bench --bench compare [-- PART...]`.
//!
//! `GFORTH` names the `gforth-fast` to compare with, and `APPBENCH` the folder of that suite. Each time
//! is the best of several runs of the whole process, taken in turn, and every figure that matters is a
//! ratio within this one run.

#[cfg(unix)]
mod support {
    pub mod cliffs;
    pub mod editing;
    pub mod everyday;
    pub mod kernels;
    pub mod loading;
    pub mod peers;
    mod process;
    pub mod programs;
    pub mod shipping;
    mod table;
    pub mod tasks;
    pub mod tools;
}

fn main() {
    #[cfg(unix)]
    {
        use support::{cliffs, editing, everyday, kernels, loading, peers, programs, shipping, tasks, tools};
        let chosen: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
        let all: [(&str, fn()); 16] = [
            ("appbench", programs::appbench),
            ("shapes", programs::shapes),
            ("idioms", programs::idioms),
            ("kernels", kernels::integers),
            ("floats", kernels::floats),
            ("filter", programs::filter),
            ("everyday", everyday::everyday),
            ("c", programs::calling_c),
            ("cliffs", cliffs::cliffs),
            ("limits", cliffs::limits),
            ("tasks", tasks::tasks),
            ("start", loading::start),
            ("scale", loading::scale),
            ("tools", tools::tools),
            ("editing", editing::editing),
            ("shipping", shipping::shipping),
        ];
        peers::print_versions();
        for (_, part) in
            all.iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|it| it == name))
        {
            println!();
            part();
        }
    }
}
