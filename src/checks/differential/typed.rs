//! Generates large random programs in standard Forth, whose stacks always balance.
//!
//! Their words have more locals and live values than there are registers, and many words are longer than a
//! native function may be. Every value ends up in a checksum, so a read from a wrong slot changes the output.

use fastrand::Rng;

use super::program::{Generator, Program};

const PRELUDE: &str = "
variable sum  variable credit  0 value v  0e fvalue fv  0. 2value dv  64 cells buffer: table  defer hook
: mix ( x -- ) sum @ 31 * + sum ! ;
: f>x ( -- x ; F: r -- ) (f>bits) xor ;
: may-recurse? ( -- f ) credit @ 0>  dup credit +! ;
: giver ( n -- ) create , does> @ + ;  5 giver five+
: nothing ( -- ) ;  : stir ( -- ) 1 mix ;  : ask ( -- ) source nip mix ;
: refuse ( -- ) sum @ 1 and if -24 throw then ;
: picky ( x -- x ) dup 3 and 0= if 7 throw then 1+ ;
require tasks  user mine  2 channel constant pipe
: in-task ( x xt -- task ) 1 swap spawn ;
: join ( task -- ) ['] await catch ?dup if nip mix then ;
: count-off ( n -- ) 3 and 0 ?do i mine +! pause loop  mine @ mix ;
: feed ( x channel -- ) {: x c :} 4 0 do x i + c send loop ;
: drain ( x n -- x ) channel {: c :} c 2 ['] feed spawn  0 4 0 do 3 * c receive + loop  swap join  c channel-free ;";

const MOST_CELL_LOCALS: usize = 20;
const MOST_FLOAT_LOCALS: usize = 10;
const MOST_DOUBLE_LOCALS: usize = 3;
const MOST_LIVE_VALUES: usize = 20;
/// A word gets no more loops or calls once one call of it is expected to run this many phrases.
const COST_LIMIT: usize = 4000;
/// The most calls that may be recursive in one iteration of `main`.
const CREDIT: usize = 3;

/// A count of cells and a count of floats.
type Depth = [usize; 2];

/// Each row has the depths that its phrases take, the depths that they leave, and the phrases, split by `|`.
const PHRASES: [(Depth, Depth, &str); 22] = [
    ([0, 0], [0, 0], "nothing|stir|ask|['] nothing catch drop|['] refuse catch mix|['] hook catch mix"),
    ([0, 0], [0, 0], "['] stir is hook|['] ask is hook|['] refuse is hook|['] nothing is hook"),
    ([0, 0], [1, 0], "0|1|-1|7|255|-1000|$7FFFFFFF|123456789|v|sum @|table @|depth|fdepth"),
    ([0, 0], [1, 0], "source nip|argc|$?|source-id|s\" dup\" find-name 0<>|s\" 3 4 +\" evaluate"),
    ([1, 0], [0, 0], "mix|to v|+to v|table !|table 5 th +!|15 and 65 + emit|dup 63 and table swap th!"),
    ([1, 0], [1, 0], "1+|negate|abs|invert|2*|2/|0=|0<|3 *|7 mod|5 /|9 rshift|five+|63 and table swap th@"),
    ([1, 0], [1, 0], "['] picky catch if drop 9 then|[: 3 + ;] execute|127 and xc-width|0 <# #s #> nip"),
    (
        [0, 0],
        [0, 0],
        "pause|1 mine +! pause mine @ mix|s\" 2 0 do pause loop\" evaluate|['] stir 0 swap spawn cancel",
    ),
    ([1, 0], [0, 0], "['] count-off in-task join|['] picky in-task join|['] count-off in-task pause cancel"),
    ([1, 0], [1, 0], "0 drain|1 drain|9 drain|pipe send pipe receive|0 <# #s pause #> drop c@"),
    ([1, 0], [2, 0], "dup|s>d|dup 1+|10 /mod"),
    ([2, 0], [1, 0], "+|-|*|and|or|xor|min|max|<|u<|=|tuck + xor|255 and 1+ /|d0=|umin"),
    ([2, 0], [2, 0], "swap|m*|um*|dnegate|dabs|d2*|d2/|10 ud/mod rot mix|dv d+|2dup to dv|over +"),
    (
        [3, 0],
        [3, 0],
        "rot|-rot|dup >r m+ r>|>r 255 and 1000 sm/rem r>|>r 255 and -1000 fm/mod r>|s>d 7 fm/mod +|2 roll",
    ),
    ([4, 0], [2, 0], "d+|d-|dmax|dmin|2over 2over d< mix d+|2swap d-"),
    ([0, 0], [0, 1], "1e|-2.5e|0e|1e10|fv|table 7 th f@"),
    ([1, 0], [0, 1], "s>f|s>d d>f|255 and s>f fsqrt"),
    ([0, 1], [0, 0], "f>x mix|to fv|table 7 th f!"),
    ([0, 1], [1, 0], "f>x|f0<|f>d xor|fabs 1e6 fmin f>s"),
    ([0, 1], [0, 1], "fnegate|fabs|f2/|fsin|floor|fdup f+|table 9 th sf! table 9 th sf@"),
    ([0, 2], [0, 1], "f+|f-|f*|f/|fmax|fover f* f+"),
    ([0, 3], [0, 3], "frot|fswap|f-rot"),
];

const C_PRELUDE: &str = r"
c-library differential
\c static __thread Cell block[64];
\c static Cell stir(Cell a, UCell b) { return a * 3u + b; }
\c static double blend(double x, Cell n, double y) { return n & 1 ? x : y; }
\c static Cell bump(Cell *at, Cell n) { return at ? *at ^= n : n; }
\c static Cell *after(Cell *at) { return at + 1; }
\c static Cell eight(Cell a, Cell b, Cell c, Cell d, Cell e, Cell f, Cell g, Cell h) { return a - b + c - d + e - f + g - h; }
\c static Cell count(Cell n, const char *a, double x, const char *b) { return n + (x > 0) + (a ? __builtin_strlen(a) : 7) + b[0]; }
\c static const char *text(const char *at) { return at; }
c-value c-block block -- a
c-function c-stir stir n u -- n
c-function c-blend blend r n r -- r
c-function c-bump bump a n -- n
c-function c-after after a -- a
c-function c-eight eight n n n n n n n n -- n
c-function c-length __builtin_strlen s -- n
c-function c-count count n s r s -- n
c-function c-text text a -- s
c-function c-signed stir d n -- d
c-function c-unsigned stir n ud -- ud
end-c-library
: somewhere ( n -- addr ) dup 63 and swap 64 and if c-block else table then swap th ;
: through-c ( x -- x ) dup somewhere 2dup ! dup 5 c-bump drop tuck @ xor 0 rot ! ;
: through-local ( x -- x ) {: w^ x :} x 9 c-bump x @ + ;
: as-text ( x -- x ) dup 63 and c-block 2dup ! swap 32 < if drop table then  swap 7 and c-length ;
: local-text ( x -- x ) {: w^ x :} x 8 c-length ;
: from-text ( x -- x ) 65535 and pad !  pad c-text swap pad - + ;
: bad-text ( x -- x ) 1 63 lshift or table swap ['] c-length catch nip nip ;";

/// Phrases for programs that call C. C's memory is shared by all machines, so each phrase writes before it reads.
const C_PHRASES: [(Depth, Depth, &str); 7] = [
    (
        [1, 0],
        [1, 0],
        "as-text|local-text|from-text|bad-text|0 0 1e s\" b\" c-count|table 9 -1e s\" \" c-count",
    ),
    ([3, 0], [2, 0], "c-signed|c-unsigned"),
    (
        [0, 0],
        [1, 0],
        "table c-after|s\" four\" c-length|0 7 c-bump|sum @ sum 5 c-bump - sum @ +|1 2 3 4 5 6 7 8 c-eight",
    ),
    (
        [1, 0],
        [1, 0],
        "through-c|through-local|c-block ! 3 c-block +! c-block @|c-block c! c-block c@|c-block l! c-block ul@\
         |63 and table swap th dup @ swap 77 c-bump +|c-block ! c-block 3 c-bump c-block @ +",
    ),
    ([2, 0], [1, 0], "c-stir|2dup 2dup 2dup c-eight|table addr>c ! table @ +"),
    ([0, 1], [0, 1], "c-block f! c-block f@|c-block sf! c-block sf@"),
    ([1, 2], [0, 1], "c-blend"),
];

/// Phrases that look at the top cell and sometimes throw.
const THROWING: &str = "dup 15 and 3 = if 5 throw then|dup 31 and 9 = -11 and throw|dup 31 and 2 = abort\" no\"|9 over 31 and / mix";

/// The opening and closing words of each counted loop, and its most iterations. Each opener takes one cell.
const COUNTED_LOOPS: [(&str, &str, usize); 6] = [
    ("mix 1 0 do", "loop", 1),
    ("mix 3 0 do", "loop", 3),
    ("3 and 0 ?do", "loop", 3),
    ("3 and 7 swap do", "3 +loop", 3),
    ("3 and 0 swap do", "-2 +loop", 2),
    ("3 and 1+ for", "next", 4),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Cell,
    Float,
    Double,
}

impl Kind {
    fn size(self) -> Depth {
        match self {
            Self::Cell => [1, 0],
            Self::Float => [0, 1],
            Self::Double => [2, 0],
        }
    }
}

#[derive(Clone, Copy)]
struct Word {
    takes: Depth,
    gives: Depth,
    /// An estimate of how many phrases one call runs.
    cost: usize,
}

pub struct Typed {
    rng: Rng,
    calls_c: bool,
    text: String,
    /// The words of the program. Word n is named `wn`, and the deferred word `dn` runs it.
    words: Vec<Word>,
    /// The number of the word that is being generated.
    current: usize,
    /// The depths of the stacks in the current word, not counting what belongs to its caller.
    depth: Depth,
    /// The locals in scope. Local n is named `ln`.
    locals: Vec<Kind>,
    /// The open counted loops, innermost last. An element is true if `leave` can end that loop.
    loops: Vec<bool>,
    /// The count of cells that the current word has on the return stack.
    parked: usize,
    /// How often the current phrase runs in one call of the word.
    weight: usize,
}

impl Generator for Typed {
    const BATCH: u64 = 10;
    const BUDGET: u64 = 2_000_000;

    fn prelude(&self) -> String {
        [PRELUDE, if self.calls_c { C_PRELUDE } else { "" }].concat()
    }

    fn program(&mut self, is_long: bool) -> Program {
        self.text = "' stir is hook\n".into();
        self.words = (0..self.rng.usize(2..5))
            .map(|_| Word { takes: self.some_depth(4), gives: self.some_depth(3), cost: 0 })
            .collect();
        (0..self.words.len()).for_each(|number| self.say(&format!("defer d{number}")));
        (0..self.words.len()).for_each(|number| self.define(number));

        let (last, rounds) = (self.words.len() - 1, if is_long { 12 } else { self.rng.u32(1..3) });
        self.depth = [0, 0];
        self.say(&format!("\n: main {rounds} 0 do {CREDIT} credit !"));
        self.catch(last);
        self.settle([0, 0]);
        self.say("loop sum ? v . dv d. fv f>x . ;");
        let pointers = std::array::from_fn(|_| if self.rng.u32(..4) == 0 { self.rng.i64(0..9) } else { 0 });
        Program { source: std::mem::take(&mut self.text), pointers, uncovers: false }
    }
}

impl Typed {
    pub fn new(seed: u64, calls_c: bool) -> Self {
        let (text, words, locals, loops) = Default::default();
        Self {
            rng: Rng::with_seed(seed),
            calls_c,
            text,
            words,
            current: 0,
            depth: [0, 0],
            locals,
            loops,
            parked: 0,
            weight: 1,
        }
    }

    fn say(&mut self, text: &str) {
        self.text.extend([text, " "]);
    }

    fn pick<'a>(&mut self, choices: &'a str) -> &'a str {
        self.rng.choice(choices.split('|').collect::<Vec<_>>()).unwrap()
    }

    fn some_depth(&mut self, most: usize) -> Depth {
        [self.rng.usize(..=most), self.rng.usize(..=most / 2)]
    }

    fn some_local(&mut self, kind: Kind) -> Option<usize> {
        let numbers: Vec<usize> = (0..self.locals.len()).filter(|&it| self.locals[it] == kind).collect();
        self.rng.choice(numbers)
    }

    /// Pushes values until the stacks are at least as deep as `depth`.
    fn need(&mut self, depth: Depth) {
        for (stack, kind, others) in [(0, Kind::Cell, "3|-8|v|sum @"), (1, Kind::Float, "2e|fv|sum @ s>f")] {
            while self.depth[stack] < depth[stack] {
                let local = self.some_local(kind).filter(|_| self.rng.u32(..4) > 0);
                let value = local.map_or_else(|| self.pick(others).into(), |number| format!("l{number}"));
                self.say(&value);
                self.depth[stack] += 1;
            }
        }
    }

    fn phrase(&mut self, takes: Depth, gives: Depth, text: &str) {
        self.need(takes);
        self.say(text);
        self.depth = [0, 1].map(|stack| self.depth[stack] - takes[stack] + gives[stack]);
        self.words[self.current].cost += self.weight;
    }

    /// Brings the stacks to exactly `depth`. Surplus values are folded into other values or into the
    /// checksum.
    fn settle(&mut self, depth: Depth) {
        while self.depth[1] > depth[1] {
            self.phrase([0, 1], [1, 0], "f>x");
        }
        while self.depth[0] > depth[0] {
            match self.depth[0] > 1 && self.rng.u32(..4) > 0 {
                true => self.phrase([2, 0], [1, 0], "3 * +"),
                false => self.phrase([1, 0], [0, 0], "mix"),
            }
        }
        self.need(depth);
    }

    /// Declares up to `most` locals of each kind, as far as the limits allow.
    fn declare(&mut self, most: usize) {
        let (mut names, mut takes): (String, Depth) = (String::new(), [0, 0]);
        let first: usize = self.locals.len();
        let mut new: Vec<Kind> = Vec::new();
        for (kind, limit) in [
            (Kind::Cell, MOST_CELL_LOCALS),
            (Kind::Float, MOST_FLOAT_LOCALS),
            (Kind::Double, MOST_DOUBLE_LOCALS),
        ] {
            let room: usize = limit - self.locals.iter().filter(|&&it| it == kind).count();
            new.extend(std::iter::repeat_n(kind, self.rng.usize(..=room.min(most))));
        }
        self.rng.shuffle(&mut new);
        for (number, kind) in (first..).zip(&new) {
            names += &format!("{} l{number} ", ["", "f:", "d:"][*kind as usize]);
            takes = [0, 1].map(|stack| takes[stack] + kind.size()[stack]);
        }
        self.phrase(takes, [0, 0], &format!("{{: {names}:}}"));
        self.locals.extend(new);
    }

    /// Ends the scope of the locals numbered `first` and up, and adds their values to the checksum.
    fn end_scope(&mut self, first: usize) {
        for number in first..self.locals.len() {
            let folding: &str = ["", "f>x", "+"][self.locals[number] as usize];
            self.phrase([0, 0], [0, 0], &format!("l{number} {folding} mix"));
        }
        self.locals.truncate(first);
    }

    fn define(&mut self, number: usize) {
        (self.current, self.depth) = (number, self.words[number].takes);
        self.say(&format!("\n: w{number}"));
        let most_locals: usize = *self.rng.choice(&[0, 1, 2, 4, MOST_CELL_LOCALS]).unwrap();
        self.declare(most_locals);
        for _ in 0..*self.rng.choice(&[1, 2, 3, 6, 12, 40]).unwrap() {
            self.statement(4);
        }
        self.end_scope(0);
        self.settle(self.words[number].gives);
        self.say(&format!("; ' w{number} is d{number}"));
    }

    /// Generates some statements, in a scope of their own, that leave the depths of the stacks unchanged.
    fn block(&mut self, nesting: u32) {
        let (depth, locals): (Depth, usize) = (self.depth, self.locals.len());
        if self.rng.u32(..8) == 0 {
            self.declare(2);
        }
        for _ in 0..self.rng.u32(..5) {
            self.statement(nesting - 1);
        }
        self.end_scope(locals);
        self.settle(depth);
    }

    fn repeated_block(&mut self, iterations: usize, nesting: u32) {
        self.weight *= iterations;
        self.block(nesting);
        self.weight /= iterations;
    }

    fn can_afford(&self, cost: usize) -> bool {
        self.words[self.current].cost + self.weight * cost < COST_LIMIT
    }

    fn branch(&mut self, nesting: u32) {
        if self.rng.u32(..6) == 0 {
            self.phrase([1, 0], [0, 0], "3 and case 0 of");
            for next in ["endof 2 of", "endof >r"] {
                self.block(nesting);
                self.say(next);
            }
            return self.parked_block(nesting, "r> endcase");
        }
        let test: &str = self.pick("if|1 and if|0< if|6 and 0= if");
        self.phrase([1, 0], [0, 0], test);
        self.block(nesting);
        if self.rng.bool() {
            self.say("else");
            self.block(nesting);
        }
        self.say("then");
    }

    /// Generates a block that runs with one more cell on the return stack, and then `closer`, which must deal
    /// with that cell.
    fn parked_block(&mut self, nesting: u32, closer: &str) {
        self.parked += 1;
        self.block(nesting);
        self.parked -= 1;
        self.say(closer);
    }

    fn counted_loop(&mut self, nesting: u32) {
        let (opener, closer, iterations) = *self.rng.choice(&COUNTED_LOOPS).unwrap();
        self.phrase([1, 0], [0, 0], opener);
        self.loops.push(closer != "next");

        self.repeated_block(iterations, nesting);
        if self.loops.last() == Some(&true) && self.rng.u32(..4) == 0 {
            self.say("sum @ 3 and 0= if leave then");
            self.repeated_block(iterations, nesting);
        }
        self.loops.pop();
        self.say(closer);
    }

    /// Generates a `begin` loop. Its counter is on the return stack, or else in the variable `credit`.
    fn indefinite_loop(&mut self, nesting: u32) {
        const ITERATIONS: usize = 3;
        self.weight *= ITERATIONS;
        match self.rng.u32(..3) {
            0 => {
                self.phrase([1, 0], [0, 0], "1 and 1+ >r begin");
                self.parked_block(nesting, "r> 1- dup >r 0< until rdrop");
            }
            1 => {
                self.phrase([1, 0], [0, 0], "3 and >r begin");
                self.parked_block(nesting, "r@ while");
                self.parked_block(nesting, "r> 1- >r repeat rdrop");
            }
            _ => {
                self.say("begin");
                self.block(nesting);
                self.say("may-recurse? 0= until");
            }
        }
        self.weight /= ITERATIONS;
    }

    /// Generates a call under `catch`. The slots that a `throw` uncovers are undefined, so they are dropped
    /// unread.
    fn catch(&mut self, number: usize) {
        let Word { takes, gives, .. } = self.words[number];
        let recovery: String =
            [("drop ", takes[0]), ("fdrop ", takes[1]), ("4 ", gives[0]), ("4e ", gives[1])]
                .map(|(text, count)| text.repeat(count))
                .concat();
        self.phrase(takes, gives, &format!("['] d{number} catch ?dup if mix {recovery} then"));
    }

    /// Generates code that runs a word in a task of its own, which takes turns with a few phrases of the
    /// current word. The results go into the checksum.
    fn spawn(&mut self, number: usize) {
        let Word { takes, gives, .. } = self.words[number];
        let body: String = [
            "3e ".repeat(takes[1]),
            format!("w{number} "),
            "mix ".repeat(gives[0]),
            "f>x mix ".repeat(gives[1]),
        ]
        .concat();
        self.phrase(
            [takes[0], 0],
            [0, 0],
            &format!("{} [: {body} ;] spawn >r pause 1 mix pause 2 mix r> join", takes[0]),
        );
    }

    fn call(&mut self) {
        let number: usize = self.rng.usize(..self.words.len());
        let Word { takes, gives, cost } = self.words[number];
        if number >= self.current {
            // The callee may call back into the current word, so the call uses up credit, which bounds the
            // recursion.
            let name: String = if number == self.current { "recurse".into() } else { format!("d{number}") };
            let depth: Depth = self.depth;
            self.say("may-recurse? if");
            if self.rng.u32(..3) == 0 {
                self.catch(number)
            } else {
                self.phrase(takes, gives, &name)
            }
            self.settle(depth);
            self.say("then");
        } else if self.can_afford(cost) {
            self.words[self.current].cost += self.weight * cost;
            match self.rng.u32(..7) {
                6 => self.spawn(number),
                0 | 1 => self.catch(number),
                2 => self.phrase(takes, gives, &format!("d{number}")),
                3 => self.phrase(takes, gives, &format!("['] w{number} execute")),
                _ => self.phrase(takes, gives, &format!("w{number}")),
            }
        }
    }

    fn early_exit(&mut self) {
        let depth: Depth = self.depth;
        self.say("sum @ 7 and 0= if");
        self.settle(self.words[self.current].gives);
        self.say(
            &["unloop ".repeat(self.loops.len()), "rdrop ".repeat(self.parked), "exit then".into()].concat(),
        );
        self.depth = depth;
    }

    fn use_local(&mut self) {
        let Some(number) = self.rng.choice(0..self.locals.len()) else { return };
        let size: Depth = self.locals[number].size();
        match self.rng.u32(..4) {
            0 => self.phrase(size, [0, 0], &format!("to l{number}")),
            1 => self.phrase(size, [0, 0], &format!("+to l{number}")),
            _ => self.phrase([0, 0], size, &format!("l{number}")),
        }
    }

    fn statement(&mut self, nesting: u32) {
        let can_nest: bool = nesting > 0 && self.can_afford(30);
        match self.rng.u32(..40) {
            0..5 if can_nest => self.branch(nesting),
            5..9 if can_nest => self.counted_loop(nesting),
            9..12 if can_nest => self.indefinite_loop(nesting),
            12..16 => self.call(),
            16 => {
                let depth: Depth = self.some_depth(MOST_LIVE_VALUES);
                self.need(depth);
            }
            17 if self.rng.bool() => self.early_exit(),
            17 => {
                let phrase: &str = self.pick(THROWING);
                self.phrase([1, 0], [1, 0], phrase);
            }
            18..21 if !self.loops.is_empty() => {
                let index: &str = ["i", "j", "k"][self.rng.usize(..self.loops.len().min(3))];
                self.phrase([0, 0], [1, 0], index);
            }
            21..26 => self.use_local(),
            roll => {
                // Calls, `catch` and host words make the translator forget what it knows of the stacks, so
                // the first four rows, which have them, are chosen more often.
                let rows: usize = if roll < 30 { 4 } else { PHRASES.len() };
                let table =
                    if self.calls_c && self.rng.u32(..3) == 0 { &C_PHRASES[..] } else { &PHRASES[..rows] };
                let (takes, gives, phrases) = table[self.rng.usize(..table.len())];
                let phrase: &str = self.pick(phrases);
                self.phrase(takes, gives, phrase);
            }
        }
    }
}
