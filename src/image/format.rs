//! The types of an image's description, which is all of the image except its header and the bytes of memory.
//! Postcard encodes the types field by field, in the order given here. Version 1 has an `Image`, and version
//! 2 has `Additions` after the `Image`.
//!
//! Images from earlier releases must always load, so a released type never changes. A later version may only
//! add types, or add variants at the end of an enum. No value here is trusted until the module that restores
//! it has checked it.
//!
//! Several fields hold the values of `(h)`, `(l)` and `(vh)`. Those variables mark the end of the code, the
//! newest dictionary entry and the end of the variables.

use serde::{Deserialize, Serialize};
use serde_bytes::{ByteBuf, Bytes};

macro_rules! format_types {
    ($($item:item)*) => { $(#[derive(Serialize, Deserialize)] $item)* };
}

format_types! {
    pub struct Image<'a> {
        pub dialect: &'a str,
        pub cell_bits: u32,
        pub mem_size: u64,
        pub heap_size: u64,
        /// The word that each host word number in the image's code refers to.
        #[serde(borrow)]
        pub links: Vec<Link<'a>>,
        pub run: Run,
        pub reading: Reading,
        #[serde(borrow)]
        pub words: Words<'a>,
        #[serde(borrow)]
        pub names: Names<'a>,
        #[serde(borrow)]
        pub places: Places<'a>,
        pub memory: Memory,
    }

    /// The first fields of an `Image`. They are decoded first, because they set the limits for the rest.
    pub struct Head<'a> {
        pub dialect: &'a str,
        pub cell_bits: u32,
        pub mem_size: u64,
        pub heap_size: u64,
    }

    /// The fields that version 2 added. A version 1 image gets the default values.
    #[derive(Default)]
    pub struct Additions {
        /// For each definition in the source map, how many bytes its text extends before, and from, the start
        /// of its defining word.
        pub phrases: Vec<(u16, u16)>,
        /// The start and end of the scratch code of each running control structure. This supersedes
        /// `scratch_in_use` and `outer_scratch`, which version 2 saves as 0.
        pub scratch: Vec<(i64, i64)>,
        pub user_area: UserArea,
        pub tasks: Tasks,
        pub c: CLibraries,
        /// The execution tokens that `at-exit` was given, oldest first.
        pub exit_words: Vec<i64>,
    }

    #[derive(Default)]
    pub struct CLibraries {
        /// The processor and the system that the libraries were compiled for.
        pub platform: String,
        pub c_libraries: Vec<CLibrary>,
        /// The functions, in the order of their numbers.
        pub c_functions: Vec<CFunction>,
        /// For each callback, the number of the function that made it and its execution token, and then its pointer.
        pub c_callbacks: Vec<((i64, i64), i64)>,
    }

    pub struct CLibrary {
        pub text: ByteBuf,
        pub compiler_options: ByteBuf,
        pub linker_options: ByteBuf,
        pub binary: Option<ByteBuf>,
    }

    pub struct CFunction {
        pub library: u64,
        pub c_name: String,
        /// The names of the arguments' types and of the result's type, separated by spaces.
        pub types: String,
        /// For a word that makes callbacks, their types.
        pub callback_types: Option<String>,
    }

    /// The declarations of each task's own variables and number buffer. Each is paired with the value that
    /// `(l)` had when it was declared.
    #[derive(Default)]
    pub struct UserArea {
        pub users: Vec<(i64, i64)>,
        /// The number buffer's address, its length, and the address of its pointer.
        pub buffer: Option<([i64; 3], i64)>,
    }

    #[derive(Default)]
    pub struct Tasks {
        pub next_handle: i64,
        /// The tasks in the order of their handles, so the main task comes first.
        pub tasks: Vec<Task>,
        /// The waiting tasks. Tasks that wait for the same thing are in the order that they began to wait.
        pub waiters: Vec<(i64, Wait)>,
        pub channels: Vec<(i64, Channel)>,
        /// A bitmap of the tasks that have ended and have not been awaited. Each pair holds a handle divided
        /// by 64, and a bit for each remainder.
        pub ended: Vec<(i64, u64)>,
        /// The error of each ended task that failed, and whether the error has been reported.
        pub failures: Vec<(i64, Failure, bool)>,
    }

    pub struct Task {
        pub handle: i64,
        /// The task's saved state. It is None for the running task, whose state is in the `Image`.
        pub parked: Option<Parked>,
        /// The value that the task waits to send.
        pub value_to_send: i64,
        pub reply: Reply,
        pub is_suspended: bool,
    }

    pub struct Parked {
        pub frames: Vec<ControlFrame>,
        pub pc: u64,
        pub stacks: Stacks,
        /// The values of `state`, `base`, `>in`, `output-fp` and `blk`.
        pub variables: Vec<i64>,
        pub user: UserValues,
        pub reader: Reader,
        /// The errors whose throw codes the task has caught, each with its `Held::older_copies`.
        pub errors: Vec<(Failure, u32)>,
    }

    pub struct Stacks {
        pub pointers: Vec<i64>,
        pub floor: u64,
        /// The live slots of one stack after another.
        pub slots: Vec<i64>,
    }

    pub struct UserValues {
        pub cells: Vec<i64>,
        /// The bytes at the end of the number buffer, where pictured numeric output is built.
        pub picture: ByteBuf,
    }

    /// The part of the text interpreter's state (`Reading`) that each task has for itself.
    pub struct Reader {
        pub sources: Vec<Source>,
        pub strings: Vec<HeapString>,
    }

    /// What a task is waiting for: another task to end, room or a value in a channel, input, or a time.
    pub enum Wait {
        End(i64),
        Room(i64),
        Value(i64),
        Input,
        /// A sleep, with the time that remained when the image was saved.
        Time { microseconds: u64 },
    }

    /// The result of a task's wait, kept until the task runs again.
    pub enum Reply {
        Done,
        Received { value: i64, channel: i64 },
        Retry,
        Failed { error: Failure, task: i64 },
    }

    pub struct Channel {
        pub capacity: u64,
        pub values: Vec<i64>,
    }

    pub struct Failure {
        pub code: i64,
        pub message: String,
    }

    pub enum Link<'a> {
        /// An intrinsic or a built-in host word.
        BuiltIn(&'a str),
        Embedders(&'a Bytes),
    }

    pub struct Memory {
        /// The address just past the end of memory.
        pub end: u64,
        /// The address and length of each stretch of bytes that follows the description. All other memory is
        /// 0.
        pub stretches: Vec<(u64, u64)>,
        /// The heap's blocks, in order.
        pub blocks: Vec<Block>,
    }

    /// A heap block. `gap_before` and `size` are in units of 16 bytes.
    pub struct Block {
        pub gap_before: u64,
        pub size: u32,
        pub is_programs: bool,
    }

    /// The state of a paused run. If there are no control frames, the machine was not paused.
    pub struct Run {
        pub frames: Vec<ControlFrame>,
        pub pc: u64,
        pub floor: u64,
        pub has_yielded: bool,
        pub wants_reboot: bool,
    }

    pub enum ControlFrame {
        Word { start: u64, floor: u64, outer_floor: u64, outer_pc: u64 },
        /// The pointers are those of the data, return, loop, locals and float stacks.
        Catch { pointers: Vec<i64>, outer_floor: u64, constructs: u64 },
        Text,
        Structure { start: i64, strings: Vec<HeapString>, outer_scratch: i64 },
        Sleep { microseconds: u64 },
        /// `Start` and `Waiting` exist only from version 2 on.
        Start { token: i64 },
        Waiting,
    }

    pub struct HeapString {
        pub address: u64,
        pub is_held: bool,
    }

    /// The text interpreter's state.
    pub struct Reading {
        /// The open sources, outermost first. `constructs` is in the same order.
        pub sources: Vec<Source>,
        pub constructs: Vec<Construct>,
        /// The temporary strings that will be freed as newer ones are made, oldest first.
        pub strings: Vec<HeapString>,
        pub scratch_in_use: i64,
        /// Each file or library that was loaded, with the value that `(l)` had at the time.
        pub included: Vec<(ByteBuf, i64)>,
    }

    /// A range of addresses, as its start and its end.
    pub struct Range(pub u64, pub u64);

    pub struct Source {
        pub origin: Origin,
        pub ending: Ending,
        pub parser: Parser,
        pub text: Range,
        pub first_line: u32,
        pub line: Range,
        pub taken: u64,
        pub id: i64,
        pub word: Range,
        pub outer_in: i64,
        pub opener: Option<Opener>,
    }

    pub enum Origin {
        Library(String),
        File(ByteBuf),
        Block(i64),
        Eval,
        Memory,
    }

    pub enum Ending {
        Open,
        Closed,
        Replaces,
    }

    pub enum Parser {
        Interpreter,
        Word(i64),
        Started,
    }

    pub struct Opener {
        pub entry: u64,
        pub flags: u8,
        pub place: Option<Place>,
        pub depth: i64,
    }

    pub struct Place {
        pub file: String,
        pub line: u32,
        pub column: u32,
        /// The text of the line before the word, the word itself, and the text after it.
        pub text: [String; 3],
    }

    pub struct Construct {
        pub form: Form,
        pub place: Option<Place>,
        pub start: i64,
        pub depth: i64,
        /// The values of `(h)`, `(l)` and `(vh)` before the construct began. `transients` holds the entries
        /// of `t0` to `t9` from the same moment.
        pub pointers: [i64; 3],
        pub transients: ByteBuf,
        pub controls: Vec<Control>,
        /// The source location of each open `for`.
        pub loops: Vec<Option<Place>>,
    }

    pub enum Form {
        Definition { entry: Option<u64> },
        Loose,
        Structure { strings: Vec<HeapString> },
    }

    pub struct Control {
        pub opener: Opener,
        pub cell: i64,
        pub loops: u32,
    }

    /// The state that the built-in words keep outside the machine's memory.
    pub struct Words<'a> {
        #[serde(borrow)]
        pub boot: Boot<'a>,
        /// The values of `(h)`, `(l)` and `(vh)` after the kernel was set up, and after the boot file was
        /// loaded.
        pub extents: [[i64; 3]; 2],
        pub buffers: Vec<u64>,
        /// The message of each throw code that `exception` has allocated.
        pub declared: Vec<&'a str>,
        /// The errors whose throw codes the program has caught. `abort` is the message that `abort"` is about
        /// to throw.
        pub held: Vec<Held<'a>>,
        pub abort: Option<&'a str>,
        pub tester: Tester,
        pub next_handle: u32,
        pub shell_status: i64,
        /// Standard input that a paused run has buffered but not consumed.
        pub input: &'a Bytes,
    }

    pub enum Boot<'a> {
        Nothing,
        BuiltIn,
        Text(#[serde(borrow)] &'a Bytes),
    }

    pub struct Held<'a> {
        pub code: i64,
        pub message: &'a str,
        /// The number of copies of the code that the program already had when it caught this error.
        pub older_copies: u32,
    }

    pub struct Tester {
        pub tolerance: f64,
        pub tried: u32,
        pub failed: u32,
        /// The depths of the data and float stacks at the start of the test in progress.
        pub depths: Option<[i64; 2]>,
        /// The cells and floats that the test produced, and how many items it took from below its starting
        /// depth.
        pub results: Option<(Vec<i64>, Vec<f64>, u32)>,
    }

    pub struct Names<'a> {
        /// The most recently made entry, and the value of `(l)` just after it was made.
        pub newest: (u64, i64),
        /// The execution token and the digit of each transient word, `t0` to `t9`.
        pub transients: Vec<(i64, u8)>,
        /// The stack comment of each entry that has one, oldest first.
        #[serde(borrow)]
        pub notes: Vec<(u64, &'a Bytes)>,
    }

    /// The source map. A `position` is a text offset: a byte offset into all the pieces' texts joined
    /// together.
    pub struct Places<'a> {
        #[serde(borrow)]
        pub pieces: Vec<Piece<'a>>,
        /// The spans of code, in the order of their cell numbers.
        pub spans: Vec<Span>,
        pub definitions: Vec<Definition>,
        /// A cell number, and the 0-terminated names of the locals that are in scope from that cell on.
        pub scopes: Vec<(u32, &'a Bytes)>,
    }

    pub struct Piece<'a> {
        pub name: &'a str,
        pub first_line: u32,
        pub kind: Kind,
        pub reading: u32,
        pub text: &'a Bytes,
    }

    pub enum Kind {
        File,
        Library,
        Other,
    }

    pub struct Span {
        pub gap_before: u32,
        pub cells: u32,
        pub position: u32,
    }

    pub struct Definition {
        pub entry: u64,
        pub token: u32,
        pub position: u32,
    }
}

impl Tasks {
    /// Iterates over the cells that tasks and channels hold. Any of them may be an address.
    pub fn cells(&self) -> impl Iterator<Item = i64> {
        let of_parked = |it: &Parked| {
            [&it.stacks.slots[..], &it.variables, &it.user.cells, &Source::lines(&it.reader.sources)].concat()
        };
        let of_task = move |it: &Task| {
            let received: Option<i64> =
                if let Reply::Received { value, .. } = it.reply { Some(value) } else { None };
            it.parked.as_ref().map(of_parked).into_iter().flatten().chain(received).chain([it.value_to_send])
        };
        self.tasks
            .iter()
            .flat_map(of_task)
            .chain(self.channels.iter().flat_map(|(_, it)| it.values.iter().copied()))
    }
}

impl Source {
    /// Returns the address of each source's current line.
    pub fn lines(sources: &[Self]) -> Vec<i64> {
        sources.iter().map(|source| source.line.0 as i64).collect()
    }
}
