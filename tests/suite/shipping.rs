//! `--save-image`, `--image` and `--build`.

use std::fs;

use qwc::Dialect;

use crate::cases::{cases, check_with};
use crate::pty::Terminal;
use crate::support::{Folder, Run, TIERS, files_in, finish, project, read};

const MAIN_PRINTS: &str = "3 42 896 6 -9 ";

fn saved(options: &[&str], script: &str) -> Folder {
    let folder = Folder::new().with("app", script);
    folder.qwc(&[options, &["--save-image", "app.img", "app"]].concat(), "").prints("");
    fs::remove_file(folder.path("app")).unwrap();
    folder
}

fn from_image(folder: &Folder, arguments: &[&str]) -> Run {
    folder.qwc(&[&["--image", "app.img"], arguments].concat(), "")
}

fn check_program(folder: &Folder) {
    for tier in TIERS {
        from_image(
            folder,
            &[tier, "-e", "main", "-e", "require strings require sort : new 1.5e f>s . ; new", "x"],
        )
        .prints(&format!("{MAIN_PRINTS}2 1 "));
    }
    from_image(folder, &["-e", "fail"])
        .fails(1, &[":10:17: error: invalid address 0\n    : fail ( -- ) 0 @ drop ;"]);
}

#[test]
fn an_image_has_all_that_the_program_made() {
    for (dialect, bits) in
        Dialect::ALL.iter().map(|it| (it.name(), "32")).chain([("qwc", "64"), ("forth2012", "64")])
    {
        check_program(&saved(&["-d", dialect, "--cell", bits], &read("tests/images/program.fth")));
    }
    let folder = saved(
        &["-d", "std"],
        "vocabulary v  also v definitions  : w ( -- n ) 7 ;  s\" oops\" exception constant e  1 2",
    );
    from_image(&folder, &["-e", "w . . . help w previous [defined] w ."]).prints("7 2 1 w ( -- n )\n0 ");
    from_image(&folder, &["-e", "e throw"]).fails(1, &["error: oops"]);
    folder.qwc(&["--image", "app.img"], "w .").prints("7 ");
    Terminal::qwc(&folder, &["--image", "app.img"])
        .ends_with("the forth2012 dialect.\n>")
        .send("w\r")
        .ends_with("ok ( 1 2 7 )\n>");
}

#[test]
fn the_images_of_every_release_open() {
    let folders: Vec<_> = files_in("tests/images").into_iter().filter(|it| it.is_dir()).collect();
    assert!(!folders.is_empty());
    for (folder, dialect) in folders.iter().flat_map(|folder| Dialect::ALL.iter().map(move |it| (folder, it)))
    {
        check_program(
            &Folder::new().with("app.img", fs::read(folder.join(format!("{dialect}.img"))).unwrap()),
        );
    }
}

/// A library is loaded into the dictionary that an image has, which may be an earlier release's.
#[test]
fn every_library_works_in_the_images_of_every_release() {
    let both: String =
        files_in("tests/forth/both").iter().map(|file| fs::read_to_string(file).unwrap() + "\n").collect();
    let family =
        [&both[..], &read("tests/forth/family/libraries.fth"), "\n", &read("tests/forth/family/common.fth")]
            .concat();
    let standard = both + &read("tests/forth/standard/libraries.fs");
    for release in files_in("tests/images").into_iter().filter(|it| it.is_dir()) {
        for &dialect in Dialect::ALL {
            let image = release.join(format!("bare/{dialect}.img"));
            let options = ["--image", image.to_str().unwrap()];
            let machine = format!("{dialect}/{}", if dialect == Dialect::Dwc { 32 } else { 64 });
            let text = if dialect == Dialect::Forth2012 { &standard } else { &family };
            // `at-exit` is a kernel word, which an older image lacks.
            cases(text)
                .filter(|case| !case.contains("at-exit"))
                .for_each(|case| check_with(case, &machine, &options));
            for library in
                files_in("boot/lib").into_iter().chain(files_in(if dialect == Dialect::Forth2012 {
                    "boot/lib/forth2012"
                } else {
                    "boot/lib/family"
                }))
            {
                let name = library.file_stem().unwrap().to_str().unwrap();
                if (library.is_file() && name != "structures")
                    || (name, dialect) == ("gforth", Dialect::Forth2012)
                {
                    Folder::new().qwc(&[&options[..], &["-r", name, "-e", ""]].concat(), "").prints("");
                }
            }
        }
    }
}

#[test]
fn an_image_reads_its_blocks_again() {
    let folder = Folder::new().with("blocks.fb", format!("{:1024}old text", ""));
    folder.qwc(&["-d", "std", "--save-image", "app.img", "-e", "1 block drop"], "").prints("");
    folder.shell("grep -c 'old text' app.img; true").prints("0\n");
    let released = fs::read(project("tests/images/1/blocks.img")).unwrap();
    let folder = folder.with("released.img", released);
    for image in ["app.img", "released.img"] {
        fs::write(folder.path("blocks.fb"), format!("{:1024}new", "")).unwrap();
        folder.qwc(&["--image", image, "-e", "'!' 1 block 3 + c! update"], "").prints("");
        assert_eq!(folder.read("blocks.fb").trim(), "new!");
    }
}

#[test]
fn an_image_has_an_argument_or_a_variable_only_if_the_program_has_kept_it() {
    let has_secret = |options: &str, script: &str| {
        let folder = Folder::new().with("s", script);
        let run = folder.shell(&format!(
            "KEY=tangerine qwc {options} --save-image app.img s x tangerine && grep -c tangerine app.img"
        ));
        assert_eq!(run.err, "");
        (run.out != "0\n", folder)
    };
    for (options, script) in [
        ("", ""),
        ("", "arg3 drop  z\" KEY\" getenv drop  arg2 const kept"),
        ("-d std --cell 32", "3 arg 2drop  s\" KEY\" getenv 2drop"),
        ("-d std -r gforth", "next-arg 2drop next-arg 2drop"),
        ("-d std", "3 arg file-status 2drop  s\" : \" 3 arg s+ 2dup system erase"),
    ] {
        assert!(!has_secret(options, script).0, "{script}");
    }
    for script in ["arg3 const kept", "3 allot variable v  z\" KEY\" getenv v !  : kept v @ ;"] {
        from_image(&has_secret("", script).1, &["-e", "kept ztype", "other"]).prints("tangerine");
    }
}

#[test]
fn random_numbers_differ_between_runs_unless_the_program_has_chosen_a_seed() {
    for (script, differs) in [("rnd drop", true), ("7 seed! rnd drop", false), ("7 seed !", false)] {
        for dialect in ["qwc", "std"] {
            let folder = saved(&["-d", dialect, "-r", "random"], script);
            folder.qwc(&["--image", "app.img", "--save-image", "app.img", "-e", "rnd drop"], "").prints("");
            let [first, second] = [(); 2].map(|()| from_image(&folder, &["-e", "rnd ."]).out);
            assert_eq!(first != second, differs, "{script}");
        }
    }
}

#[test]
fn the_seed_can_be_put_aside_and_back_in_an_image() {
    let folder = saved(&["-r", "random"], "");
    let [first, second] = [(); 2].map(|()| from_image(&folder, &["-e", "seed @ 1 seed! seed ! rnd ."]).out);
    assert_ne!(first, second);
}

#[test]
fn only_an_image_an_executable_or_an_empty_file_is_replaced() {
    let folder = (Folder::new().with("notes", "dear").with("dear.fth", ": dear ;").with("blocks.fb", ""))
        .with("data", [0, 1, 2])
        .with("wide", b"\xFF\xFE1\0")
        .with("main", ": main ; 1 .");
    folder.shell("ln -s dear.fth link; ln notes twin; cp $(which qwc) q").prints("");
    for option in ["--build", "--save-image"] {
        for target in ["notes", "twin", "link", "blocks.fb", "data", "wide", "main", "q", "./q"] {
            let before = fs::read(folder.path(target)).unwrap();
            let run = folder.shell(&format!("./q {option} {target} main"));
            run.fails(2, &[target, "will not be replaced"]);
            assert!(run.out.is_empty() && fs::read(folder.path(target)).unwrap() == before);
        }
        let late = ": main ; z\" late\" fopen-w ->file 1 . ->stdout!";
        folder.qwc(&[option, "late", "-e", late], "").fails(1, &["will not be replaced"]);
        folder.shell("cat late; rm late").prints("1 ");
    }
    folder.qwc(&["--save-image", "qwc-boot.fth", "main"], "").fails(2, &["will not be replaced"]);
    folder.qwc(&["--profile-stacks", "link", "main"], "").fails(2, &["is Forth source"]);
    folder.qwc(&["--build", "new", "--save-image", "./new", "main"], "").fails(2, &["would both write"]);
    let build = "qwc --build app -e ': main ;'; stat -c %a app";
    folder
        .shell(&format!(
            "touch app; chmod 640 app; {build}; chmod 700 app; ln app old; {build}; stat -c %h old"
        ))
        .prints("750\n700\n1\n");
}

#[test]
fn a_program_may_be_named_after_a_library() {
    let source = "require sort  : main pad 0 ['] < sort 1 . ;";
    let folder = Folder::new().with("app.fs", source).with("sort.fs", "require sort.fs ' sort drop 2 .");
    folder
        .shell("qwc --build sort app.fs && qwc --build sort app.fs && ./sort && qwc sort.fs")
        .prints("1 2 ");
    folder.with("sort", "#!/bin/sh\nexit").qwc(&["--run", "app.fs"], "").prints("1 ");
}

#[test]
fn refill_in_a_built_program_reads_standard_input() {
    let source = ": main source-id . begin refill while parse-name type source nip . repeat source nip . ;";
    let folder = Folder::new().with("app.fs", source);
    folder.shell("qwc --build app app.fs; printf 'one two\\nthree' | ./app").prints("0 one7 three5 0 ");
}

#[test]
fn see_shows_the_same_in_an_image() {
    let folder = saved(&["-d", "std"], "2 3 * constant six  synonym twin dup");
    from_image(&folder, &["-e", "see twin"]).prints("\\ app:1\nsynonym twin dup\n");
}

#[cfg(target_os = "linux")]
#[test]
fn an_image_opens_under_the_limit_that_it_was_saved_under() {
    let script = "20000000 dup allocate throw dup constant data swap 7 fill";
    let line =
        format!("ulimit -v 1000000; qwc -d std --save-image a -e '{script}' && qwc --image a -e 'data c@ .'");
    Folder::new().shell(&line).prints("7 ");
}

#[test]
fn an_image_is_small_and_the_same_each_time() {
    let script = "8 mb var space  require heap  1 mb allocate drop dup 1 mb 7 fill free drop  : hot 0 3000000 for i + next drop ; hot";
    let [first, second] =
        [(); 2].map(|()| fs::read(saved(&["--mem", "256M"], script).path("app.img")).unwrap());
    // A host pointer would differ from run to run. The one thing that does is the script's folder.
    assert!(first.len() < 32 << 10 && first.len() == second.len());
    assert!(first.iter().zip(&second).filter(|(a, b)| a != b).count() <= 16);
}

#[test]
fn arguments_files_grants_and_chance_are_the_new_runs() {
    let folder = saved(
        &[],
        "require random  z\" f\" fopen-w const old  : main argc . arg1 ztype space arg3 . ;  saving? const was",
    );
    from_image(&folder, &["-e", "main was . saving? .", "one"]).prints("2 one 0 1 0 ");
    from_image(&folder, &[&["-e", "arg11 ztype"], &["x"; 11][..]].concat()).prints("x");
    from_image(&folder, &["-e", "z\" g\" fopen-w drop pad 1 old fwrite"]).fails(1, &["bad file handle"]);
    from_image(&folder, &["--sandbox", "-e", "z\" f\" fopen-r"]).fails(1, &["sandbox"]);
    assert_ne!(from_image(&folder, &["-e", "rnd ."]), from_image(&folder, &["-e", "rnd ."]));

    for library in ["loops", "gforth"] {
        let folder = saved(&["-d", "std", "-r", library], "next-arg 2drop").with("s.fs", "next-arg type");
        from_image(&folder, &["s.fs", "first"]).prints("first");
    }
}

#[test]
fn an_image_keeps_its_boot_file_and_reads_none() {
    let folder = Folder::new().with("qwc-boot.fth", ": star 42 emit ;");
    folder.qwc(&["--save-image", "app.img", "-e", ": gone ;"], "").prints("");
    let folder = folder.with("qwc-boot.fth", "nonsense");
    from_image(&folder, &["-e", "star gone rb", "-e", "star arg0 ztype gone"]).fails(1, &["`gone`"]);
    assert_eq!(from_image(&folder, &["-e", "rb", "-e", "star arg0 ztype"]).out, "*qwc");
    from_image(&saved(&[], ": a ;"), &["-e", "rb", "-e", "1 if 2 . then find a ."]).prints("2 0 ");
}

#[test]
fn a_bad_image_is_refused_with_the_cause() {
    let good = fs::read(saved(&["--mem", "128M"], "").path("app.img")).unwrap();
    let changed = |at: usize| [&good[..at], &[good[at] ^ 2], &good[at + 1..]].concat();
    for (bytes, cause) in [
        (Vec::new(), "not a qwc image"),
        (b": main ;\n".to_vec(), "not a qwc image"),
        (good[..5].to_vec(), "truncated"),
        (good[..good.len() - 1].to_vec(), "truncated"),
        (changed(23), "truncated"),
        (changed(good.len() / 2), "damaged"),
        ([&good[..], b"\n"].concat(), "damaged"),
        ([&good[..8], &[99], &good[9..]].concat(), "format 99, from a newer qwc"),
    ] {
        from_image(&Folder::new().with("app.img", bytes), &["-e", "1 ."]).fails(2, &["app.img: ", cause]);
    }
    let folder = Folder::new().with("app.img", good);
    from_image(&folder, &["-e", "mem-sz 1 mb / ."]).prints("128 ");
    from_image(&folder, &["--sandbox", "-e", ""]).fails(2, &["needs a `--mem` of 131072K"]);
    from_image(&folder, &["-d", "std"]).fails(2, &["cannot be used with"]);
    for file in ["none", ".", "/dev/zero"] {
        folder.qwc(&["--image", file], "").fails(2, &[file]);
    }
}

#[test]
fn a_failure_leaves_the_old_file() {
    let folder = saved(&[], ": old 1 . ;").with("app.fs", "1 drop");
    let save = |code: &str| folder.qwc(&["--save-image", "app.img", "-e", code], "");
    save("0 @").fails(1, &["invalid address"]);
    assert_eq!(save("3 (bye)").status, 3);
    folder.shell("ulimit -f 8; qwc --save-image app.img -e ''").fails(1, &["cannot write app.img"]);
    from_image(&folder, &["-e", "old"]).prints("1 ");
    folder.qwc(&["--save-image", "app.fs"], "").fails(2, &["is Forth source"]);
    folder.qwc(&["--build", "app", "app.fs"], "").fails(1, &["no word `main`"]);
    folder.shell("ls -A").prints("app.fs\napp.img\n");

    folder.shell("chmod 600 app.img; ln -s app.img link; qwc --image link --save-image link -e ': new 2 . ; bye'; stat -c %a app.img").prints("600\n");
    from_image(&folder, &["-e", "old new"]).prints("1 2 ");
}

#[test]
fn a_built_program_has_its_own_arguments_errors_and_status() {
    let source = ": go ( -- )\n begin next-arg dup while 2dup type space s\" fail\" compare 0= if 0 @ drop then repeat 7 (bye) ;";
    let home = Folder::new().with("app.fs", source).with("p.fth", read("tests/images/program.fth"));
    home.qwc(&["--build", "app", "--main", "go", "app.fs"], "").prints("");
    home.qwc(&["--build", "p", "p.fth"], "").prints("");
    let elsewhere = Folder::new().with("forth2012-boot.fth", "nonsense").with("qwc-boot.fth", "nonsense");
    let run = |name: &str, arguments: &[&str]| {
        finish(elsewhere.command(home.path(name).to_str().unwrap()).args(arguments), b"")
    };
    assert_eq!(
        run("app", &["--help", "-e", "--"]),
        Run { out: "--help -e -- ".into(), err: String::new(), status: 7 }
    );
    run("app", &["fail"]).fails(1, &["app.fs:2:68: error: invalid address 0", "in `go`"]);
    run("p", &[]).prints(&format!("{MAIN_PRINTS}1 "));
    home.shell("truncate -s -1 app; ./app").fails(2, &["./app: the image is truncated"]);
}

#[test]
fn the_snake_game_can_be_built_and_played_in_another_folder() {
    let home = Folder::new();
    home.qwc(&["--build", "snake", project("examples/snake.fth").to_str().unwrap()], "").prints("");
    let elsewhere = Folder::new();
    let mut terminal =
        Terminal::start(elsewhere.command(home.path("snake").to_str().unwrap()).env("TERM", "xterm"));
    terminal.shows("[][][]").send("q");
    assert!(terminal.status().success() && terminal.text().contains("Game over"));
}
