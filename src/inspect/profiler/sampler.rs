//! Takes the profiler's samples of a run.
//!
//! A thread asks for a sample every millisecond. The faster tiers can stop only at loops and calls, and
//! native code cannot stop even at the calls that it has inlined, so sampling where they stop would be
//! biased. The run therefore continues for a pseudo-random count of single steps, called a walk, and the
//! sample is taken where the walk ends.

use std::collections::BTreeMap;
use std::sync::{Arc, Weak};
use std::thread;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::profile::{Label, Profile};
use crate::base::interrupt::Interrupter;
use crate::diagnostic::error::{Error, Result};
use crate::diagnostic::frame::Role;
use crate::inspect::calls::naming::{place_of_word, role, word_around};
use crate::inspect::calls::walker::{Activation, Walker};
use crate::outer::variables::HERE;
use crate::vm::dictionary::entries::Key;
use crate::words::System;

const INTERVAL: Duration = Duration::from_millis(1);
/// A walk has at most 2 to the power of `WALK_BITS` steps.
const WALK_BITS: u32 = 9;
/// The most slots of the return stack that a sample looks at.
const SLOTS: usize = 256;
/// Once the profile has this many distinct call stacks, a new stack keeps only `ENDS` words at each end.
const STACK_LIMIT: usize = 1 << 15;
const ENDS: usize = 2;
const TEXT: &str = "(interpreter)";
const STRUCTURE: &str = "(top level)";

pub struct Profiler {
    profile: Profile,
    /// The sampling thread ends when this value is dropped.
    _life: Arc<()>,
    last_sample: Instant,
    walks: u32,
    /// The steps that remain in the current walk, or 0 if there is no walk.
    walk: u32,
    numbers: BTreeMap<Label, usize>,
    /// `walker` and `labels` cache facts about the code. They stay valid while `here` and the count of names
    /// equal `known_at`.
    walker: Walker,
    labels: FxHashMap<usize, Option<usize>>,
    known_at: (i64, u64),
}

impl Profiler {
    pub fn start(interrupter: Interrupter) -> Result<Self> {
        let life: Arc<()> = Arc::new(());
        let is_wanted: Weak<()> = Arc::downgrade(&life);
        let ask = move || {
            while is_wanted.strong_count() > 0 {
                interrupter.ask_for_sample();
                thread::sleep(INTERVAL);
            }
        };
        thread::Builder::new()
            .spawn(ask)
            .map_err(|cause| Error::setup(format!("cannot start the profiler's thread: {cause}")))?;
        Ok(Self {
            profile: Profile::default(),
            _life: life,
            last_sample: Instant::now(),
            walks: 0,
            walk: 0,
            numbers: BTreeMap::new(),
            walker: Walker::default(),
            labels: FxHashMap::default(),
            known_at: (0, 0),
        })
    }

    pub fn finish(self) -> Profile {
        self.profile
    }

    /// Leaves the time since the last sample out of the profile, because the program did not spend it.
    pub fn skip_time(&mut self) {
        self.last_sample = Instant::now();
    }

    pub fn begin_walk(&mut self) {
        const GOLDEN_RATIO: u32 = 0x9E37_79B9;
        // Stepping by the golden ratio spreads the lengths of successive walks evenly over their range.
        self.walks = self.walks.wrapping_add(GOLDEN_RATIO);
        self.walk = 1 + (self.walks >> (u32::BITS - WALK_BITS));
    }

    pub fn is_walking(&self) -> bool {
        self.walk > 0
    }

    /// Counts one step of a walk. Returns true if the step ends the walk.
    pub fn count_step(&mut self) -> bool {
        let before: u32 = self.walk;
        self.walk = before.saturating_sub(1);
        before == 1
    }

    fn number(&mut self, name: &str, place: String) -> usize {
        let (label, labels): (Label, &mut Vec<Label>) =
            (Label { name: name.into(), place }, &mut self.profile.labels);
        *self.numbers.entry(label.clone()).or_insert_with(|| {
            labels.push(label);
            labels.len() - 1
        })
    }

    fn label(&mut self, system: &System, cell: usize) -> Option<usize> {
        if let Some(&known) = self.labels.get(&cell) {
            return known;
        }
        let label: Option<usize> = match role(system, cell) {
            Some(Role::Structure) => Some(self.number(STRUCTURE, String::new())),
            _ => word_around(system, cell).map(|(start, name)| {
                self.number(
                    &name,
                    place_of_word(system, start)
                        .map_or(String::new(), |it| format!("{}:{}", it.file(), it.line())),
                )
            }),
        };
        *self.labels.entry(cell).or_insert(label)
    }

    /// Attributes the time since the last sample to the call stack of `activations`, which are listed
    /// outermost first. If `is_in_text`, the text interpreter is the innermost entry of that stack.
    pub fn sample(&mut self, system: &mut System, activations: &[Activation], is_in_text: bool) {
        let time: Duration = self.last_sample.elapsed();
        system.outer.record(&system.vm);
        let now: (i64, u64) = (system.vm.get(HERE), system.outer.names.count());
        let has_scratch: bool = activations.iter().any(|it| it.start >= system.vm.layout().scratch());
        if std::mem::replace(&mut self.known_at, now) != now || self.walker.is_full() {
            (self.walker, self.labels) = Default::default();
        } else if has_scratch {
            self.walker.forget_from(system.vm.layout().scratch());
        }
        let is_indexed: bool = system.vm.refresh_index_by(Key::Token).is_ok();
        let sites = activations
            .iter()
            .filter(|_| is_indexed)
            .flat_map(|it| self.walker.sites(&system.vm, it, SLOTS).into_iter().rev());
        let mut cells: Vec<usize> = sites.map(|site| site.cell).collect();
        // The only built-in word that is shown is the one that the user's innermost word has called.
        let called: usize =
            cells.iter().rposition(|&cell| role(system, cell).is_some()).map_or(0, |last| last + 1);
        let built_in: Option<usize> = cells.get(called).copied().filter(|_| !is_in_text);
        cells.retain(|&cell| role(system, cell).is_some());
        let mut stack: Vec<usize> =
            cells.into_iter().chain(built_in).filter_map(|cell| self.label(system, cell)).collect();
        if is_in_text || stack.is_empty() {
            stack.push(self.number(TEXT, String::new()));
        }
        stack.dedup();
        if self.profile.stacks.len() >= STACK_LIMIT
            && stack.len() > 2 * ENDS
            && !self.profile.stacks.contains_key(&stack)
        {
            stack.drain(ENDS..stack.len() - ENDS);
        }
        *self.profile.stacks.entry(stack).or_default() += time;
        (self.walk, self.last_sample) = (0, Instant::now());
    }
}
