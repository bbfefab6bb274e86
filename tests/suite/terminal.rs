//! The prompt and the keyboard.

use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::ExitStatusExt;

use crate::pty::Terminal;
use crate::support::{Folder, QWC, TIERS, project, read};

fn prompt(folder: &Folder) -> Terminal {
    let mut terminal = Terminal::qwc(folder, &[]);
    terminal.ends_with("For standard Forth, run qwc -d std.\n>");
    terminal
}

#[test]
fn the_transcripts_in_the_manual_are_real() {
    let pages = read("README.md") + &read("docs/tutorial-standard.md");
    let sessions: Vec<&str> =
        pages.split("```text\n$ qwc -d std\n").skip(1).map(|it| it.split_once("\n```").unwrap().0).collect();
    assert_eq!(sessions.len(), 5);
    for transcript in sessions {
        let folder = Folder::new();
        let mut terminal = Terminal::qwc(&folder, &["-d", "std"]);
        let lines: Vec<&str> = transcript.lines().collect();
        for (number, line) in lines.iter().enumerate() {
            if let Some((prompt @ (">" | "debug>"), typed)) = line.split_once(' ') {
                terminal
                    .ends_with(&format!("{}\n{prompt}", lines[..number].join("\n")))
                    .send(typed)
                    .send("\r");
            }
        }
        assert!(terminal.status().success());
        assert_eq!(terminal.text(), transcript);
    }
}

#[test]
fn lines_can_be_edited_and_pasted() {
    let folder = Folder::new();
    let mut terminal = prompt(&folder);
    terminal.send("2 4\x7f3 .\x1b[D* \x011\r").ends_with("> 12 3 * .\n36 ok\n>");
    terminal.send("\x1b[200~: a \\ note\r  7 ;\ra a\x1b[201~\r").ends_with("ok ( 7 7 )\n>");
    terminal.send("require floats 2.5e\r").ends_with("ok ( 7 7 ) ( F: 2.5 )\n>");
    terminal.send("fdrop hex 3 +\r").ends_with("ok ( $7 $A )\n>");
    terminal
        .send("never")
        .ends_with("never")
        .send("\x03")
        .ends_with(">")
        .send("\r")
        .ends_with("ok ( $7 $A )\n>");
    assert!(terminal.send("\x04").status().success());
}

#[test]
fn tab_completes_from_the_live_dictionary() {
    let folder = Folder::new();
    let mut terminal = prompt(&folder);
    terminal.send(": zebra ( -- stripes ) 26 ; : zebu ( hay -- ) drop ;\r").ends_with("ok\n>");
    terminal.send("zebr\t").ends_with("> zebra").send(".\r").ends_with("26 ok\n>");
    terminal.send("ze\t").shows("( -- stripes )\nzebu").ends_with("( hay -- )");
}

#[test]
fn numbers_known_and_unknown_words_differ_in_colour() {
    let folder = Folder::new();
    let mut terminal = prompt(&folder);
    terminal.send("12 dup nonsense").ends_with("nonsense");
    let [number, known, unknown] =
        [2, 5, 9].map(|column| terminal.screen().cell(2, column).unwrap().fgcolor());
    assert!(number != known && known != unknown && unknown != number);

    let mut plain = Terminal::start(folder.command(QWC).env("TERM", "xterm").env("NO_COLOR", "1"));
    plain.ends_with(">").send("12 dup\r").ends_with(")\n>").send("nonsense\r").shows("error:");
    let mut cells = (0..8).flat_map(|row| (0..70).map(move |column| (row, column)));
    assert!(cells.all(|(row, column)| plain.screen().cell(row, column).unwrap().fgcolor() == vt100::Color::Default));
}

#[test]
fn history_is_shared_searched_and_optional() {
    let folder = Folder::new();
    let (mut first, mut second) = (prompt(&folder), prompt(&folder));
    first.send("111 .\r").ends_with("111 ok\n>");
    second.send("222 .\r").ends_with("222 ok\n>");
    assert!(first.send("\x04").status().success() && second.send("\x04").status().success());
    assert_eq!(folder.read("state/qwc/history"), "111 .\n222 .\n");

    let mut third = prompt(&folder);
    third.send("\x1b[A").ends_with("> 222 .").send("\r").ends_with("222 ok\n>");
    third.send("\x1211").shows("111 .").send("\r").ends_with("> 111 .").send("\r").ends_with("111 ok\n>");

    prompt(&Folder::new().with("state", "not a folder")).send("3 .\r").ends_with("std.\n> 3 .\n3 ok\n>");
}

#[test]
fn history_is_private_and_survives_a_bad_byte_and_a_held_lock() {
    let old = [&b"0 drop\n".repeat(10_000)[..], b"caf\xE9\n: a<\\n>7 . ; a"].concat();
    let folder = Folder::new().with("state/qwc/history", &old);
    let path = folder.path("state/qwc/history");
    let lock = File::open(&path).unwrap();
    lock.lock().unwrap();
    prompt(&folder).send("\x1b[A\r").ends_with("7 ok\n>").send("8 .\r").ends_with("8 ok\n>");
    assert_eq!(fs::read(&path).unwrap(), [&old[..], b"\n8 .\n"].concat());
    assert_eq!(path.metadata().unwrap().mode() & 0o777, 0o600);

    drop(lock);
    prompt(&folder);
    assert_eq!(fs::read(&path).unwrap(), [&old[21..], b"\n8 .\n"].concat());
}

#[test]
fn a_long_line_may_come_all_at_once() {
    let folder = Folder::new();
    let mut terminal = prompt(&folder);
    terminal.send(&format!("0 {}.\r", "1+ ".repeat(600))).ends_with("600 ok\n>");
    assert!(terminal.raw.len() < 500_000, "the line was drawn again for each key");
}

#[test]
fn half_a_character_blocks_nothing() {
    let folder = Folder::new();
    let mut terminal = prompt(&folder);
    terminal
        .send("1 . 300 ms key? drop 2 . key . key .\r")
        .ends_with("\n1")
        .send_bytes(b"\xC3")
        .ends_with("\n1 2");
    terminal.send_bytes(b"\xA9").ends_with("195 169 ok\n>");
    terminal.send_bytes(b"key? drop 3 . 99999 ms\r\xC3").ends_with("\n3");
}

#[test]
fn the_prompt_ends_with_its_terminal() {
    let folder = Folder::new();
    let mut command = folder.command("sh");
    let mut terminal = Terminal::start(command.args(["-c", "trap '' HUP; exec qwc"]).env("TERM", "xterm"));
    terminal.ends_with(">");
    assert!(terminal.hang_up().success());
}

#[test]
fn an_error_takes_back_the_half_made_definition() {
    for dialect in ["qwc", "dwc", "cf", "forth2012"] {
        let folder = Folder::new();
        let mut terminal = Terminal::qwc(&folder, &["-d", dialect]);
        terminal.ends_with(">").send(": a 1 ; 9\r").ends_with("ok ( 9 )\n>");
        terminal
            .send(": a 2\r")
            .ends_with("|")
            .send("oops ;\r")
            .shows("<stdin>:3:1: error: undefined word `oops`");
        terminal.ends_with(">").send(": a 3\r").ends_with("|").send("\x03").ends_with(">");
        terminal.send("a .\r").ends_with("1 ok\n>");
    }
}

#[test]
fn ctrl_c_stops_any_program_and_keeps_the_dictionary() {
    for tier in TIERS {
        let folder = Folder::new();
        let mut terminal = Terminal::qwc(&folder, &[tier]);
        terminal
            .ends_with(">")
            .send(": kept 42 ; : fib dup 2 < if exit then 1- dup fib swap 1- fib + ;\r")
            .ends_with("ok\n>");
        let programs = [
            "begin again",
            "99999 ms",
            "key",
            "begin key? until",
            "90 fib",
            "pad 9 accept",
            "z\" printf .; exec sleep 99\" system",
        ];
        for (number, program) in programs.iter().enumerate() {
            let started = if program.ends_with("system") { " ." } else { "" };
            terminal
                .send(&format!("\x0c{number} 100 + . {program}\r"))
                .ends_with(&format!("\n10{number}{started}"));
            terminal.send("\x03").shows("interrupted").ends_with(">").send("kept .\r").ends_with("42 ok\n>");
        }
    }
}

#[test]
fn ctrl_c_ends_a_script_with_its_signal() {
    for program in ["1 . begin again", "1 . key"] {
        let folder = Folder::new();
        assert_eq!(
            Terminal::qwc(&folder, &["-e", program]).shows("1").send("\x03").status().signal(),
            Some(libc::SIGINT)
        );
    }
}

#[test]
fn keys_come_one_at_a_time_unechoed() {
    let folder = Folder::new();
    let mut terminal = Terminal::qwc(&folder, &["-e", "key? . begin key dup . 'q' = until cr 1 . cr 2 ."]);
    assert!(terminal.shows("0").reads_keys().send("a\r\x1b[A\x1bOP\x1b[15~é\x01\nq").status().success());
    assert_eq!(terminal.text(), "0 97 13 27 91 65 27 79 80 27 91 49 53 126 195 169 1 10 113\n1\n2");
}

#[test]
fn keys_typed_ahead_reach_the_program() {
    let folder = Folder::new();
    let mut terminal = prompt(&folder);
    terminal.send("3 for begin 5 ms key? until key . next\rabc").ends_with("97 98 99 ok\n>");
    terminal.send("key drop pad 9 accept .\rxyz\r").ends_with("2 ok\n>");
    terminal.send("pad 9 accept .\rhello\r111 111 * .\r").ends_with("12321 ok\n>");
}

#[test]
fn other_programs_get_a_normal_terminal() {
    let folder = Folder::new();
    let mut terminal =
        Terminal::qwc(&folder, &["-e", "key drop z\" echo ready; read line; echo got $line\" system"]);
    assert!(terminal.reads_keys().send("k").shows("ready").is_normal());
    assert!(terminal.send("hello\r").status().success());
    assert_eq!(terminal.text(), "ready\nhello\ngot hello");
}

#[test]
fn the_terminal_is_restored_on_every_way_out() {
    let folder = Folder::new();
    for (program, status) in [("key? 0 @", 1), ("key? 7 (bye)", 7), ("key?", 0)] {
        assert_eq!(Terminal::qwc(&folder, &["-e", program]).status().code(), Some(status));
    }
    assert_eq!(Terminal::qwc(&folder, &["--timeout", "0.2", "-e", "key"]).status().code(), Some(1));
    for signal in [libc::SIGTERM, libc::SIGHUP] {
        assert_eq!(
            Terminal::qwc(&folder, &["-e", "key"]).reads_keys().signal(signal).status().signal(),
            Some(signal)
        );
        assert_eq!(prompt(&folder).signal(signal).status().signal(), Some(signal));
    }
}

#[test]
fn simple_terminals_get_a_plain_prompt() {
    let folder = Folder::new();
    let mut dumb = Terminal::start(folder.command(QWC).env("TERM", "dumb"));
    dumb.ends_with(">").send(": a\r").ends_with("|").send("2 . ; a\r").ends_with("2 ok\n>");
    assert!(dumb.send("\x04").status().success() && !dumb.raw.contains(&0x1b));

    let mut silent = Terminal::qwc(&folder, &[]);
    silent.answers_queries = false;
    silent.shows("-d std.").send("1 2 + .\r").ends_with("3 ok\n>").send("4 .\r").ends_with("4 ok\n>");
    assert!(silent.send("bye\r").status().success());
}

#[test]
fn the_prompt_can_follow_a_script() {
    let folder = Folder::new().with("s.fth", ": a 5 ; .\" no line end\" oops");
    let mut terminal = Terminal::qwc(&folder, &["-i", "s.fth"]);
    terminal.shows("no line end\ns.fth:1:").ends_with(">").send("a .\r").ends_with("5 ok\n>");
    terminal.send("40 words-n\r").ends_with("ok\n>");
    assert!((0..40).all(|row| !terminal.screen().row_wrapped(row)));
}

#[test]
fn snake_can_be_played() {
    let folder = Folder::new();
    let mut terminal = Terminal::qwc(&folder, &[project("examples/snake.fth").to_str().unwrap()]);
    terminal.shows("[][][]").send("\x1b[A");
    terminal.until("the snake to reach the top", |it| it.text().lines().nth(1).unwrap().contains("[]"));
    assert!(terminal.status().success() && terminal.text().contains("Game over"));
}

#[test]
fn the_greeting_names_the_dialect_and_a_boot_file_from_disk() {
    let folder = Folder::new().with("qwc-boot.fth", ": one 1 ;");
    Terminal::qwc(&folder, &[])
        .ends_with("run qwc -d std.\nIts words come from the boot file qwc-boot.fth.\n>");
    Terminal::qwc(&folder, &["-d", "std"]).ends_with("This is standard Forth, the forth2012 dialect.\n>");
}

#[test]
fn a_tight_comment_does_not_swallow_the_next_lines() {
    let folder = Folder::new();
    let mut terminal = prompt(&folder);
    terminal.send(": twice ( a -- b) 2 * ;\r").shows("no closing `)`").ends_with("before it\n>");
    terminal.send("7 .\r").ends_with("7 ok\n>");
}

#[test]
fn the_prompt_warns_and_fits_its_excerpts_to_the_terminal() {
    let folder = Folder::new();
    let mut terminal = prompt(&folder);
    terminal
        .send("1 . : f ( -- ) 1 ;\r")
        .shows("\n1\n<stdin>:1:7: warning: `f` leaves 1 cell more")
        .ends_with("ok\n>");
    let padding = "0 drop ".repeat(12);
    terminal.send(&format!("{padding}oops {padding}\r")).shows("undefined word `oops`").ends_with(">");
    let text = terminal.text();
    let lines: Vec<&str> = text.lines().skip_while(|line| !line.contains("undefined")).collect();
    assert!(lines[1].starts_with("    ...") && lines[1].ends_with("..."), "{text}");
    assert_eq!(lines[1].find("oops"), lines[2].find("^^^^"));
}

#[test]
fn up_recalls_a_whole_definition() {
    let folder = Folder::new();
    let mut terminal = prompt(&folder);
    terminal.send(": nine\r").ends_with("|").send("9 ;\r").ends_with("ok\n>");
    terminal.send("\x1b[A").ends_with("ok\n> : nine\n| 9 ;");
    assert!(folder.read("state/qwc/history").ends_with(": nine<\\n>9 ;\n"));
}

#[test]
fn tab_completes_files_after_include_and_offers_own_words_first() {
    let folder = Folder::new().with("parts/seven.fth", "7 .");
    let mut terminal = prompt(&folder);
    terminal.send("include pa\t").ends_with("> include parts/").send("\t").ends_with("parts/seven.fth");
    terminal
        .send("\r")
        .ends_with("7 ok\n>")
        .send(": spz ;\r")
        .ends_with("ok\n>")
        .send("sp\t")
        .shows("spaces");
    let text = terminal.text();
    assert!(text.rfind("spz") < text.rfind("spaces"), "{text}");
}
