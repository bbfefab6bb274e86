//! An image's description, which postcard encodes field by field, in this order.
//! Version 1 has an `Image`, and version 2 has `Additions` after that.
//!
//! Released images must always open. So a released type never changes: a later version adds types, or variants at the end.
//! Nothing here is trusted until the part that takes it has checked it.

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
        /// What each number in a host word's cell stands for.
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

    /// The first fields of an `Image`, which set the limits for the rest.
    pub struct Head<'a> {
        pub dialect: &'a str,
        pub cell_bits: u32,
        pub mem_size: u64,
        pub heap_size: u64,
    }

    /// A version 1 image has the default.
    #[derive(Default)]
    pub struct Additions {
        /// For each of the source map's definitions, the bytes of its text before and from its defining word.
        pub phrases: Vec<(u16, u16)>,
        /// The start and end of each running structure's scratch code. This replaces `scratch_in_use` and `outer_scratch`, which are 0.
        pub scratch: Vec<(i64, i64)>,
        pub user_area: UserArea,
        pub tasks: Tasks,
    }

    /// Each variable and the number buffer come with `(l)` as it was when they were declared.
    #[derive(Default)]
    pub struct UserArea {
        pub users: Vec<(i64, i64)>,
        /// Its address, its length, and the address of its pointer.
        pub buffer: Option<([i64; 3], i64)>,
    }

    #[derive(Default)]
    pub struct Tasks {
        pub next_handle: i64,
        /// In the order of their handles, so the main task comes first.
        pub tasks: Vec<Task>,
        /// Those that wait for the same thing are in the order of their coming.
        pub waiters: Vec<(i64, Wait)>,
        pub channels: Vec<(i64, Channel)>,
        /// The tasks that have ended and have not been awaited: a handle divided by 64, and a bit for each remainder.
        pub ended: Vec<(i64, u64)>,
        /// The errors of those tasks, and whether each has been reported.
        pub failures: Vec<(i64, Failure, bool)>,
    }

    pub struct Task {
        pub handle: i64,
        /// None for the running task, which the `Image` describes.
        pub parked: Option<Parked>,
        /// The value that the task waits to send.
        pub parcel: i64,
        pub reply: Reply,
        pub is_suspended: bool,
    }

    pub struct Parked {
        pub frames: Vec<ControlFrame>,
        pub pc: u64,
        pub stacks: Stacks,
        /// `state`, `base`, `>in`, `output-fp` and `blk`.
        pub variables: Vec<i64>,
        pub user: UserValues,
        pub reader: Reader,
        /// The errors that the task holds as codes, each with its `older_copies`.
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
        /// The end of the number buffer.
        pub picture: ByteBuf,
    }

    /// A task's part of a `Reading`.
    pub struct Reader {
        pub sources: Vec<Source>,
        pub strings: Vec<HeapString>,
    }

    pub enum Wait {
        End(i64),
        Room(i64),
        Value(i64),
        Input,
        /// The time that was left.
        Time { microseconds: u64 },
    }

    /// How a wait has ended, if the task has not run since.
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
        /// The first address that is invalid.
        pub end: u64,
        /// The address and length of each stretch that follows the description. All else is 0.
        pub stretches: Vec<(u64, u64)>,
        /// The heap's blocks, in order.
        pub blocks: Vec<Block>,
    }

    /// Sizes are in units of 16 bytes.
    pub struct Block {
        pub gap_before: u64,
        pub size: u32,
        pub is_programs: bool,
    }

    /// With no frames, the machine is not paused.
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
        /// These two are new in version 2.
        Start { token: i64 },
        Waiting,
    }

    pub struct HeapString {
        pub address: u64,
        pub is_held: bool,
    }

    /// The text interpreter's state.
    pub struct Reading {
        /// Outermost first, as are the constructs.
        pub sources: Vec<Source>,
        pub constructs: Vec<Construct>,
        /// Those that are ageing, oldest first.
        pub strings: Vec<HeapString>,
        pub scratch_in_use: i64,
        /// Each file or library that was loaded, with `(l)` as it was then.
        pub included: Vec<(ByteBuf, i64)>,
    }

    /// A start and an end.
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
        /// The line before the word, the word, and the line after it.
        pub text: [String; 3],
    }

    pub struct Construct {
        pub form: Form,
        pub place: Option<Place>,
        pub start: i64,
        pub depth: i64,
        /// `(h)`, `(l)` and `(vh)`, and the entries of `t0` to `t9`, as they were before it.
        pub pointers: [i64; 3],
        pub transients: ByteBuf,
        pub controls: Vec<Control>,
        /// Each open `for`.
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

    /// What the built-in words keep.
    pub struct Words<'a> {
        #[serde(borrow)]
        pub boot: Boot<'a>,
        /// `(h)`, `(l)` and `(vh)` at the end of the kernel, and of the boot file.
        pub extents: [[i64; 3]; 2],
        pub buffers: Vec<u64>,
        /// The messages of the codes that `exception` has given out.
        pub declared: Vec<&'a str>,
        /// Errors that the program holds as codes, and the one that `abort"` is about to throw.
        pub held: Vec<Held<'a>>,
        pub abort: Option<&'a str>,
        pub tester: Tester,
        pub next_handle: u32,
        pub shell_status: i64,
        /// Standard input that a paused run has read and not used.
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
        pub older_copies: u32,
    }

    pub struct Tester {
        pub tolerance: f64,
        pub tried: u32,
        pub failed: u32,
        /// The depths of the data and float stacks at the start of a test that is open.
        pub depths: Option<[i64; 2]>,
        /// Its cells and floats, and how many it took from below.
        pub results: Option<(Vec<i64>, Vec<f64>, u32)>,
    }

    pub struct Names<'a> {
        /// The entry that was made last, and `(l)` after that.
        pub newest: (u64, i64),
        /// The token and digit of each transient word.
        pub transients: Vec<(i64, u8)>,
        /// The stack comment of each entry that has one, oldest first.
        #[serde(borrow)]
        pub notes: Vec<(u64, &'a Bytes)>,
    }

    /// The source map. A position counts the bytes of all the pieces.
    pub struct Places<'a> {
        #[serde(borrow)]
        pub pieces: Vec<Piece<'a>>,
        /// In the order of their cells.
        pub spans: Vec<Span>,
        pub definitions: Vec<Definition>,
        /// A cell, and the names of the locals from there on, each with a 0.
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
    /// The cells that tasks and channels hold. Any of them may be an address.
    pub fn cells(&self) -> impl Iterator<Item = i64> {
        let of_parked = |it: &Parked| {
            [&it.stacks.slots[..], &it.variables, &it.user.cells, &Source::lines(&it.reader.sources)].concat()
        };
        let of_task = move |it: &Task| {
            let received: Option<i64> =
                if let Reply::Received { value, .. } = it.reply { Some(value) } else { None };
            it.parked.as_ref().map(of_parked).into_iter().flatten().chain(received).chain([it.parcel])
        };
        self.tasks
            .iter()
            .flat_map(of_task)
            .chain(self.channels.iter().flat_map(|(_, it)| it.values.iter().copied()))
    }
}

impl Source {
    /// The address of each source's line.
    pub fn lines(sources: &[Self]) -> Vec<i64> {
        sources.iter().map(|source| source.line.0 as i64).collect()
    }
}
