//! Generates small random programs for any dialect. They may do anything except read a slot above a stack's
//! pointer, whose contents are undefined.

use fastrand::Rng;

use super::program::{Generator, Program};
use crate::vm::instruction::{INTRINSICS, Op, PRIMITIVES};
use crate::vm::stack::Stack;

const FAMILY: &str = "
    : skip rdrop ;  : yield r> r> swap >r >r ;  : jump >r ;  : leave-loop -3 (lsp) +! ;
    : drop-loop (lsp) @ 3 - 0 max (lsp) ! ;  val v (val) (v)  26 cells var targets  variable deferred  256 var buf  256 var spare";
const STANDARD: &str = "
    : skip rdrop ;  : yield r> r> swap >r >r ;  : jump >r ;  : leave-loop -3 (lsp) +! ;
    : drop-loop (lsp) @ 3 - 0 max (lsp) ! ;  : code! (code!) ;  : 0sp 0 (sp) ! ;  0 value v  ' v >body constant (v)
    : giver create , does> @ + ;  7 giver seven+  : taker create , does> @ 3 for over + next nip ;
    26 cells buffer: targets  variable deferred  256 buffer: buf  256 buffer: spare";

const NUMBERS: &str = "0 1 2 3 5 7 8 31 32 63 64 100 255 -1 -2 -9 $7FFFFFFF $-80000000 $40000000 123456789";

/// Well-behaved phrases, which leave their callers' part of the stacks alone. The phrases of a row take `.0`
/// cells and leave `.1` cells.
const TAME: [(usize, usize, &str); 10] = [
    (
        0,
        1,
        "x@|y@|z@|x@+|z@+|v|depth|buf @|buf 9 + c@|(tsp) @|(lsp) @|(rsp) @|base @|spare 3 + @|tstk (tsp) @ 1+ cells + @",
    ),
    (
        1,
        0,
        "drop|x!|y!|z!|(v) !|(v) +!|buf !|buf 5 + c!|spare 3 + +!|.|63 and 48 + emit|3 and buf swap type|tstk (tsp) @ cells + !",
    ),
    (
        1,
        1,
        "1+|1-|0=|negate|abs|invert|3 +|5 *|7 and|3 /|4 mod|2 /|1000 /|$7FFFFFFF mod|24 * 7 +|16 * 3 +|0< invert|-7 /|2 lshift|33 rshift|9 <|0 =|31 and cells buf + @|127 and buf + c@|63 and buf + @|stk cell + @ +|7 and stacked|3 and 0 >r 1+ begin dup >r 1- dup 0= until begin r> tuck + swap 0= until|stk zero @ xor cell + @ +|-1 /|zero @ 1- /|63 and buf + zero @ xor dup cell + @ swap c@ +",
    ),
    (
        1,
        2,
        "dup|dup 1+|5 /mod|dup >r r@ r> +|stk (sp) @ 2 - cells + @|(sp) @ cells $5A000000 + negate cell + @",
    ),
    (
        2,
        0,
        "2drop|31 and cells buf + !|127 and buf + c!|63 and buf + !|15 and cells buf + +!|63 and buf + zero @ xor 2dup 9 + c! !|stk (sp) @ 3 - cells + ! 0 drop|7 and negate cells spare + 128 + !",
    ),
    (
        2,
        1,
        "+|-|*|and|or|xor|<|=|>|min|max|u<|lshift|rshift|nip|<>|1 or /|over + nip|1+ swap 2 + 4 * +|2dup < -rot = or|0< swap 0= and|15 and over buf 9 + -rot fill|255 and over spare -rot fill|255 and spare buf rot cmove|drop buf s-len +|7 and buf over + buf rot cmove|63 and buf + buf 9 + 19 cmove|63 and buf + spare swap 6 cmove|63 and buf + 48 third' fill|buf 1+ 3 rot fill|63 and buf + buf 97 cmove|63 and buf + buf 9 + 96 cmove",
    ),
    (
        2,
        2,
        "swap|1 or /mod|1 or (floored/mod)|255 and 1+ (floored/mod)|+ 7 (floored/mod)|+ 16 (floored/mod)|+ -3 (floored/mod)|255 and 10 /mod +|buf 3 + l! buf 2 + ul@|buf l! buf ul@|>r 1+ r>|over +",
    ),
    // These phrases overwrite memory between accesses, so the compiler must not reuse a value that it loaded
    // or stored earlier.
    (
        2,
        2,
        "buf ! 7 and buf + 9 swap c! buf @ buf 1+ c@|buf @ >r 15 and buf + ! buf @ r>|spare zero @ + tuck ! tuck 3 + ! dup @ swap 8 + @|spare ! buf @ swap if 5 buf ! then buf @ + spare @|buf ! buf @ swap buf 3 rot fill buf @",
    ),
    (2, 4, "2dup"),
    (3, 3, "rot|-rot"),
];
const STANDARD_TAME: [(usize, usize, &str); 5] = [
    (
        1,
        1,
        "2/|7 and buf swap spare 4 compare|seven+|0<>|to v v|0 10 um/mod xor|0 16 um/mod +|try picky endtry-iferror nip then|dup 63 and allocate drop 2dup ! dup @ swap free + nip|255 and 8 allocate drop swap resize drop free",
    ),
    (2, 2, "um*|m*|dnegate|d2/|1 swap 2 or um/mod"),
    (3, 4, "2 pick|dup 1 and pick"),
    (3, 3, "2 roll"),
    (4, 2, "d+|d-|dmax"),
];

/// Short words, and the parts of phrases that the fast loop fuses into one instruction.
const SHORT_WORDS: &str = "
    : item cells buf + ;  : item@ item @ ;  : odd? 1 and ;  : less? < ;  : twice dup + ;  : far twice item ;
    : stacked 0 >r 1+ begin dup >r 1- dup 0= until begin r> tuck + swap 0= until ;
    : peek-r r@ ;  : third' >r over r> swap ;";
const OPERANDS: &str = "dup|over|third'|3|-5|200|$7FFFFFFF|x@|z@|0 (local@)|2 (local@)|peek-r|v|k|i|j|r@|swap|dup >r r>|1 drop 2";
const ADJUSTMENTS: &str =
    "|||1+|1-|negate|twice|3 *|200 *|7 -|2 lshift|9 swap -|noop|swap 1+ swap|over +|dup -|0 *";
const ACTIONS: &str =
    "+|-|*|and|or|xor|<|=|>|u<|less?|lshift|rshift|nip|swap - |x!|z!|2 (local!)|drop|0= +|odd? +";
const TESTS: &str = "|0=|odd?|3 <|3 >|3 =|9 u<|-1 >|5 and|4 swap <|4 swap u<|over <|over =|over u<|over swap less?|3000000 <|x@ >";

/// Phrases that take `.0` floats and `.1` cells, and leave `.2` floats and `.3` cells.
const FLOATING: [(usize, usize, usize, usize, &str); 8] = [
    (
        0,
        0,
        1,
        0,
        "buf f@|buf 3 + f@|spare zero @ + f@|1 2 3 stk 8 + f@ drop 2drop|3 s>f|$7FFFFFFF 0 (bits>f)|-1 0 (bits>f)",
    ),
    (0, 1, 1, 0, "s>f|dup (bits>f)|63 and buf + f@|s>f 7 s>f f/"),
    (1, 0, 0, 0, "fdrop|buf f!|buf 13 + f!|spare zero @ + f!"),
    (1, 0, 0, 1, "f>s|(f>bits) xor|fdup f="),
    (
        1,
        0,
        1,
        0,
        "fnegate|fabs|fsqrt|fdup f*|fsin|floor|fround|ftrunc|fexp|fln|buf sf! buf sf@|buf 5 + sf! buf 4 + sf@|(f>bits) (bits>f)|buf f@ fswap f+|buf f@ f*",
    ),
    (2, 0, 0, 1, "f<|f<=|f="),
    (2, 0, 1, 0, "f+|f-|f*|f/|f**|fswap f+|fnegate fswap fnegate f*|fover f* f+"),
    (3, 0, 3, 0, "frot|fswap|fswap frot"),
];

/// Zeros, infinities, NaNs of both signs, a signalling NaN, the smallest and very large floats, and the
/// limits of a cell's range.
const EXTREME_FLOATS: &str = "0 s>f|0 s>f fnegate|1 s>f|-1 s>f|1 s>f 0 s>f f/|-1 s>f 0 s>f f/|0 s>f fdup f/|\
    0 s>f fdup f/ fabs|-1 -1 (bits>f)|$7FF00000 32 lshift 5 + $7FF00000 (bits>f)|1 0 (bits>f)|\
    $7FE00000 32 lshift $7FE00000 (bits>f)|-1 1 rshift s>f|-1 1 rshift invert s>f|5 s>f 2 s>f f/";

/// Phrases that may fail, change the depth, or disturb their callers.
const WILD: &str = "?dup|/|mod|0 @|stk cell + buf cell cmove|0 1 type|mem -1 0 fill|buf (v) 2 cmove|dup 7 and 0= if -8 c@ then|dup 3 and 0= if 1 0 ! then|dup 15 and 9 = throw|\
    skip|yield|>r|r>|r@|rdrop|i|j|unloop|leave-loop|drop-loop|+L|-L|exit|drop drop|1 2 3|0sp 1 2|\
    depth 1- (sp) !|-1 (sp) +!|dup 1 and if exit then|99999 (lsp) !|-1 (tsp) !|(rsp) @ 1- (rsp) !|\
    rstk (rsp) @ cells + @|0 rstk (rsp) @ cells + !|(lsp) @ if 2 lstk (lsp) @ 1- cells + ! then|\
    3 and depth 1- min cells stk + @|9 over 3 and depth 3 - min 1 max cells stk + !|dup 63 and 0= if -5 jump then|\
    fdrop|fdup f+|0 f@|0 s>f (v) f!|1 s>f end 4 - f!|fstk (fsp) @ 8 * + @|fstk (fsp) @ 8 * + f@ f>s|\
    deferred @ execute|['] + execute|['] dup deferred !";

/// Boundary values for cells, shifts, stacks and memory. `end` is the first address past the memory.
const EXTREMES: &str = "0|1|-1|2|-2|3|7|8|31|32|33|63|64|65|255|256|4095|65533|65535|65536|$7FFFFFFF|$-80000000|\
    -1 1 rshift|-1 1 rshift invert|-1 1 rshift 1-|1 cell 4 * lshift|end|end 1-|end cell -|end 1032 -|end 1033 -|buf";

/// Instructions that are never generated on their own. Most of them wait, read the source or the clock, or
/// must balance when they are compiled. `allocate` and `resize` could move the end of memory, and a lone `(catch)` lets a
/// `throw` uncover undefined slots.
const UNTRIED: [Op; 11] = [
    Op::Catch,
    Op::Exit,
    Op::For,
    Op::Next,
    Op::Find,
    Op::AddWord,
    Op::Outer,
    Op::Ms,
    Op::Timer,
    Op::Allocate,
    Op::Resize,
];

/// Phrases that take a cell, leave a cell, and catch what they throw. They read no slot that a `throw` has
/// uncovered.
const CATCHING: &str = "['] picky catch if drop 7 then|['] picky catch dup if nip else drop then|['] nested catch ?dup if nip then|\
    ['] chatty catch ?dup if nip then|['] looping catch ?dup if nip then|['] framed catch ?dup if nip x@ + then|\
    ['] picky deferred ! deferred @ catch ?dup if nip then|dup (catch) drop 1+ (uncatch)|\
    7 and ['] sinking catch ?dup if nip then|63 and ['] wrapping catch ?dup if nip then|['] aborting catch ?dup if nip then|\
    ['] passing catch ?dup if nip then|7 and ['] recovering catch +";
const THROWERS: &str = "
    : picky dup 3 and 1- throw 1+ ;  : nested ['] picky catch 1 = 5 and throw drop 3 ;
    : chatty dup 1 and if 42 emit then picky noop ;  : looping 3 for picky next ;  : framed +L dup x! 8 >r picky r> + -L ;
    : sinking dup 0= if -24 throw then 1- recurse 1+ ;  variable wrapper
    : wrapping dup 0= if -13 throw then 1- wrapper @ catch dup 1 and throw + ;  ' wrapping wrapper !
    : aborting dup 1 and abort\" odd\" dup 2 and abort\" two\" ;  : passing ['] aborting catch throw ;
    : recovering ['] sinking catch nip ;";

/// Phrases to repeat until a stack is exhausted, or a native function reaches its size limit.
const REPEATED: &str = "fdrop|1 s>f|255 (-local)|200 (-local)|1 (-local)|-63 (lsp) +!|-63 (tsp) +!|drop|1|dup|+L|-L|unloop|\
    1 (>local)|0 0 (do)|0 >r|255 (local@) drop|1+|over xor|dup buf !|buf @ +|swap|op 3|dup if 1+ then|2 for 1+ next";

/// Values that are out of range for every stack pointer.
const WILD_POINTERS: &str =
    "-1|-70000|65600|99999|$7FFFFFFF|$-80000000|-1 1 rshift|-1 1 rshift invert|1 cell 8 * 3 - lshift";

/// Phrases that raise a pointer to the top of its stack. Each phrase then fails or lowers the pointer again,
/// without reading the slots that it has uncovered.
const RAISING: &str = "65533 (sp) ! 1 2 3|65535 (sp) ! 0|65533 (tsp) ! +L|65530 (tsp) ! +L 9 z! z@ 0 (tsp) !|\
    65531 (tsp) ! 1 (>local) 2 (>local) 3 (>local)|65534 (tsp) ! x@|65533 (lsp) ! 1 for next|65536 (lsp) ! i|\
    65532 (lsp) ! 2 for i + next 0 (lsp) !|65535 (rsp) ! 0 >r|65534 (rsp) ! 1 >r 2 >r";

pub struct Wild {
    rng: Rng,
    is_standard: bool,
    text: String,
    /// The count of words defined so far in this program. Word 0 is tame, and is the only one run under
    /// `catch`.
    words: usize,
    /// An estimate of the data stack's depth, which keeps most programs from failing at once.
    depth: usize,
    /// An estimate of the float stack's depth.
    floats: usize,
    loops: usize,
    wildness: u32,
    uncovers: bool,
}

impl Generator for Wild {
    const BATCH: u64 = 40;
    const BUDGET: u64 = 30_000;

    fn prelude(&self) -> String {
        let target = |number: usize| match (self.is_standard, number % 2) {
            (true, _) if number > 18 => format!("{number} giver t{number} "),
            (true, 1) => format!("{number} taker t{number} "),
            _ => format!(": t{number} {number} {} ; ", ["+", "xor", "- dup 2 and if 1+ then"][number % 3]),
        };
        let targets =
            (0..26).map(|number| format!("{} ' t{number} targets {number} cells + !\n", target(number)));
        let parts = [if self.is_standard { STANDARD } else { FAMILY }, THROWERS, SHORT_WORDS, "\n"];
        parts.into_iter().map(String::from).chain(targets).collect()
    }

    /// Returns a new random program. A long program has no wild phrases.
    fn program(&mut self, is_long: bool) -> Program {
        self.text = ": op + ; : k 5 -6 + ; ' 1+ deferred !\n".into();
        let wildness = if is_long { 0 } else { self.rng.u32(..4) };
        for word in 0..if self.rng.u32(..16) == 0 { 9 } else { self.rng.usize(2..5) } {
            (self.words, self.depth, self.wildness) = (word, 3, if word == 0 { 0 } else { wildness });
            // Patches replace this first `swap`, where they cannot turn a phrase into one that raises a
            // pointer.
            self.say(&format!(": w{word} swap"));
            if self.is_standard && self.rng.u32(..4) == 0 {
                self.say("{: a b | c :} a b to c c a + to b b");
            }
            self.block(2);
            self.say(";\n");
        }
        (self.words, self.depth) = (self.words + 1, 6);
        let rounds = if is_long { 100_000 } else { self.rng.u32(1..12) };
        let last = self.words - 1;
        self.say(&format!(": main 4 9 -3 70 2 11 {rounds} for w{last}"));
        self.block(1);
        self.say("next ;");
        let pointers = std::array::from_fn(|_| match self.rng.u32(..40) {
            0 if !is_long => 65535 - self.rng.i64(..).rem_euclid(60),
            1 => self.rng.i64(0..65000),
            2..8 => self.rng.i64(0..9),
            _ => 0,
        });
        Program {
            source: std::mem::take(&mut self.text),
            pointers,
            uncovers: std::mem::take(&mut self.uncovers),
        }
    }
}

impl Wild {
    pub fn new(seed: u64, is_standard: bool) -> Self {
        Self {
            rng: Rng::with_seed(seed),
            is_standard,
            text: String::new(),
            words: 0,
            depth: 0,
            floats: 0,
            loops: 0,
            wildness: 0,
            uncovers: false,
        }
    }

    fn say(&mut self, text: &str) {
        self.text.extend([text, " "]);
    }

    fn pick<'a>(&mut self, choices: &'a str, separator: char) -> &'a str {
        self.rng.choice(choices.split(separator).collect::<Vec<_>>()).unwrap()
    }

    fn need(&mut self, cells: usize) {
        while self.depth < cells {
            let number = self.pick(NUMBERS, ' ');
            self.say(number);
            self.depth += 1;
        }
    }

    /// Pushes extreme floats until there are `floats` of them. Some are hidden from the translator by adding
    /// a 0 from memory, so that they are not constants.
    fn need_floats(&mut self, floats: usize) {
        while self.floats < floats {
            let (float, disguise) =
                (self.pick(EXTREME_FLOATS, '|'), self.pick("|(f>bits) swap zero @ + swap (bits>f)", '|'));
            self.say(&format!("{float} {disguise}"));
            self.floats += 1;
        }
    }

    fn floating(&mut self) {
        let (takes_floats, takes, gives_floats, gives, phrases) = FLOATING[self.rng.usize(..FLOATING.len())];
        let phrase = self.pick(phrases, '|');
        self.need_floats(takes_floats);
        self.phrase(takes, gives, phrase);
        self.floats = self.floats - takes_floats + gives_floats;
    }

    fn phrase(&mut self, takes: usize, gives: usize, text: &str) {
        self.need(takes);
        self.say(text);
        self.depth = self.depth - takes + gives;
    }

    /// Generates some phrases that leave the depths unchanged.
    fn block(&mut self, nesting: u32) {
        let (depth, floats) = (self.depth, self.floats);
        for _ in 0..self.rng.u32(1..7) {
            self.statement(nesting);
        }
        self.need_floats(floats);
        while self.floats > floats {
            self.floats -= 1;
            self.phrase(1, 1, "(f>bits) xor xor");
        }
        self.need(depth);
        while self.depth > depth {
            self.phrase(
                2.min(self.depth),
                1.min(self.depth - 1),
                if self.depth > 1 { "xor" } else { "drop" },
            );
        }
    }

    fn around(&mut self, takes: usize, opener: &str, closer: &str, nesting: u32) {
        self.phrase(takes, 0, opener);
        self.block(nesting - 1);
        self.say(closer);
    }

    fn structure(&mut self, nesting: u32) {
        match self.rng.u32(..if self.is_standard { 10 } else { 8 }) {
            0 => self.around(1, "if", "then", nesting),
            1 => {
                self.around(2, "< if", "", nesting);
                self.around(0, "else", "then", nesting);
            }
            2 | 3 => {
                self.loops += 1;
                self.around(1, "7 and for", "next", nesting);
                self.loops -= 1;
            }
            4 => self.around(1, "3 and 1+ begin >r", "r> 1- dup 0= until drop", nesting),
            5 => self.around(1, "+L x!", "-L", nesting),
            6 => self.around(1, ">r", "r> x!", nesting),
            7 if self.is_standard => self.around(1, "7 and 0 ?do i 5 = if leave then", "loop", nesting),
            7 => self.around(0, "x@ -if", "then drop", 1.max(nesting)),
            8 => self.around(1, "7 and -4 swap do i y!", "-3 +loop", nesting),
            _ => self.around(1, "7 and 9 swap do", "4 +loop", nesting),
        }
    }

    fn call(&mut self) {
        let word = format!("w{}", self.rng.usize(..self.words));
        let text = match self.rng.u32(..9) {
            0 => format!("['] {word} execute"),
            1 => format!("['] {word} deferred ! deferred @ execute"),
            2 => format!("['] {word} jump"),
            3 => "['] w0 catch ?dup if . 0sp 1 2 3 4 5 6 then".into(),
            4 if self.wildness > 0 && !self.text.contains("main") => {
                "x@ 3 and if x@ 1- x! recurse then".into()
            }
            _ => word,
        };
        self.phrase(3, 3, &text);
    }

    fn patch(&mut self) {
        let op = self.pick("+ xor swap dup drop and -", ' ');
        let (takes, gives, text) = match self.rng.u32(..6) {
            0 => (0, 0, format!("['] {} ['] op code!", self.pick("+ xor and -", ' '))),
            1 => (1, 0, "['] k 2 + code!".into()),
            2 if self.words > 1 && self.wildness > 0 => {
                (0, 0, format!("['] {op} ['] w{} code!", self.rng.usize(1..self.words)))
            }
            3 => (0, 1, "k".into()),
            4 if self.rng.bool() => (0, 0, format!("['] {} ['] twice 1+ code!", self.pick("+ and xor", ' '))),
            _ => (2, 1, "op".into()),
        };
        self.phrase(takes, gives, &text);
    }

    /// Pushes an extreme number. It is sometimes hidden from the translator by adding a 0 from memory.
    fn extreme(&mut self, choices: &str) {
        let (number, disguise) = (self.pick(choices, '|'), self.pick("||zero @ +", '|'));
        self.phrase(0, 1, &format!("{number} {disguise}"));
    }

    /// Generates a random instruction with extreme operands.
    fn instruction(&mut self) {
        let ops = if self.rng.bool() { INTRINSICS } else { PRIMITIVES };
        let op = *self.rng.choice(ops).unwrap();
        if op.has_operand() || UNTRIED.contains(&op) {
            return;
        }
        let effect_on = |stack| {
            op.effects().iter().find(|it| it.stack == stack).map_or((0, 0), |it| (it.takes, it.gives))
        };
        let ((takes, gives), (takes_floats, gives_floats)) =
            (effect_on(Stack::Data), effect_on(Stack::Float));
        self.need_floats(self.floats + takes_floats);
        self.floats = self.floats - takes_floats + gives_floats;
        (0..takes).for_each(|_| self.extreme(EXTREMES));
        self.phrase(takes, gives, op.doc().name);
    }

    fn repeat(&mut self) {
        let phrase = self.pick(REPEATED, '|');
        let count = match self.rng.u32(..8) {
            0 => self.rng.usize(1000..1400) / phrase.split(' ').count().div_ceil(2),
            1 | 2 if phrase.contains("local") => self.rng.usize(250..340),
            _ => self.rng.usize(2..70),
        };
        self.phrase(2, 2, &format!("{phrase} ").repeat(count));
    }

    /// Generates more live values than there are registers, and then a control structure that they must
    /// survive.
    fn crowd(&mut self, nesting: u32) {
        let (cells, floats) = (self.rng.usize(6..20), self.rng.usize(..20));
        (0..cells).for_each(|n| self.phrase(1, 2, &format!("dup {} xor", n * 37 + 1)));
        (0..floats).for_each(|_| self.phrase(1, 1, "dup s>f"));
        self.floats += floats;
        self.structure(nesting);
    }

    /// Generates an operand, some arithmetic with constants, and an instruction or a branch that uses the result.
    fn fusable(&mut self) {
        let operand = match self.pick(OPERANDS, '|') {
            "i" | "j" | "r@" | "swap" if self.wildness == 0 => "dup",
            operand => operand,
        };
        let (adjustment, flag) = (self.pick(ADJUSTMENTS, '|'), self.pick("||0=|negate|0= 0=", '|'));
        let action = match self.rng.u32(..8) {
            0..3 => self.pick(ACTIONS, '|').into(),
            3..6 => format!("{} {flag} if 1+ then", self.pick(TESTS, '|')),
            6 => format!("7 and {}", self.pick("item@ +|far c@ +|1+ item ! 5|item +! 5|buf + c! 5", '|')),
            _ => format!(
                "7 and +L x! {} -L",
                self.pick("x@ item @ +|x@ item ! 5|x@ far c! 5|x@ 1- x! x@ +", '|')
            ),
        };
        self.phrase(3, 3, &format!("{operand} {adjustment} {action}"));
    }

    /// Generates a row of comparisons, which may be long enough for a jump table.
    fn long_case(&mut self, nesting: u32) {
        let (count, stride, first) = (self.rng.i32(9..30), self.rng.i32(1..5), self.rng.i32(-3..2));
        let (is_case, falls_through) = (self.is_standard && self.rng.bool(), self.rng.bool());
        self.phrase(2, 2, if is_case { "31 and case" } else { "31 and" });
        for number in 0..count {
            let key =
                if self.rng.u32(..8) == 0 { self.rng.i32(..16 << 4) >> 26 } else { first + number * stride };
            self.say(&if is_case { format!("{key} of {key}") } else { format!("dup {key} = if") });
            self.say(&format!("swap {number} + swap"));
            if self.rng.u32(..8) == 0 {
                self.block(nesting - 1);
            }
            self.say(if is_case {
                "endof"
            } else if falls_through {
                "then"
            } else {
                "else"
            });
        }
        self.say(&if is_case {
            "0 endcase".into()
        } else {
            "then ".repeat(if falls_through { 0 } else { count as usize })
        });
    }

    /// Generates an `execute` that runs many different words.
    fn many_targets(&mut self) {
        let (count, first) = (self.rng.u32(2..20), self.rng.u32(..8));
        self.phrase(1, 1, &format!("+L x! 24 for x@ i + abs {count} mod abs {first} + cells targets + @ x@ swap execute x! next x@ -L"));
    }

    fn wild_pointer(&mut self) {
        let pointer = self.rng.choice(Stack::ALL).unwrap().row().pointer;
        match self.rng.u32(..4) {
            0 => {
                self.uncovers = true;
                let phrase = self.pick(RAISING, '|');
                self.phrase(1, 1, phrase);
            }
            1 => self.say(&format!("64 {pointer} cell + 2 - c!")),
            _ => {
                self.extreme(WILD_POINTERS);
                self.phrase(1, 0, &format!("{pointer} !"));
            }
        }
    }

    fn statement(&mut self, nesting: u32) {
        match self.rng.u32(..64) {
            58.. => self.fusable(),
            57 if nesting > 0 => self.long_case(nesting),
            55..57 => self.many_targets(),
            54 if nesting > 0 => self.crowd(nesting),
            52.. => {
                let phrase = self.pick(CATCHING, '|');
                self.phrase(1, 1, phrase);
            }
            44.. => self.floating(),
            40.. if self.wildness == 0 => {}
            40 | 41 => self.instruction(),
            42 if self.rng.u32(..3) < self.wildness => self.repeat(),
            43 if self.rng.u32(..6) < self.wildness => self.wild_pointer(),
            roll if roll < self.wildness => {
                let phrase = self.pick(WILD, '|');
                self.phrase(1, 1, phrase);
            }
            4..12 if nesting > 0 => self.structure(nesting),
            12..17 if self.words > 0 => self.call(),
            17..19 => self.patch(),
            19 if self.words == 0 => self.phrase(1, 1, "dup 7 and 3 = throw"),
            20..23 if self.loops > 0 => self.phrase(0, 1, if self.loops > 1 { "j i +" } else { "i" }),
            23..26 => self.need(self.depth + 1),
            roll => {
                let table: &[_] = if roll > 36 && self.is_standard { &STANDARD_TAME } else { &TAME };
                let (takes, gives, phrases) = table[self.rng.usize(..table.len())];
                let phrase = self.pick(phrases, '|');
                self.phrase(takes, gives, phrase);
            }
        }
    }
}
