//! `--profile`. Its shares are measured, so only what must hold on any machine is asserted.

use crate::support::Folder;

const PROGRAM: &str = "\
: stir ( n -- n ) dup 7 * xor dup 3 rshift + dup 5 * xor dup 2 rshift + ;
: work ( n -- n ) 100000 0 do stir loop ;
: never ( -- ) ;
: main ( -- ) 1 timer begin swap work swap timer over - 150000 > until 2drop  30 ms 1 . ;
main
";

#[test]
fn every_word_that_ran_has_its_share_in_every_tier() {
    for tier in ["--no-jit", "--force-jit", "--"] {
        let folder = Folder::new().with("a.fs", PROGRAM);
        let run = folder.qwc(&["--profile-stacks", "stacks", "--profile", tier, "a.fs"], "");
        let shares = |name: &str| -> Vec<f64> {
            let row = run.err.lines().find(|row| row.contains(&format!("%  {name} "))).expect(&run.err);
            row.split('%').take(2).map(|share| share.trim().parse().unwrap()).collect()
        };
        let [stir, work, main] = ["stir", "work", "main"].map(shares);
        assert!(stir[0] > 0.0 && stir[1] <= work[1] && work[1] < main[1] && main[0] > 0.0, "{}", run.err);
        assert!(run.out == "1 " && run.err.contains("a.fs:2") && !run.err.contains("never"));
        let stacks = folder.read("stacks");
        assert!(stacks.lines().any(|line| line.starts_with("main;work;stir ")), "{stacks}");
        assert!(stacks.lines().all(|line| line.rsplit_once(' ').unwrap().1.parse::<u64>().is_ok()));
    }
}

#[test]
fn a_run_that_fails_or_is_stopped_has_a_profile_too() {
    let run = Folder::new().qwc(&["--profile", "--timeout", "0.2", "-e", ": spin begin again ; spin"], "");
    run.fails(1, &["timed out", "%  spin"]);
    Folder::new().qwc(&["--profile-stacks", "no/such", "-e", "1 ."], "").fails(1, &["cannot write no/such"]);
}
