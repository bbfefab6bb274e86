//! Saving a machine to bytes, and restoring it.

use std::io::Read;
use std::ops::Range;

use rustc_hash::FxHashMap;
use serde_bytes::Bytes;

use super::builder::Restoring;
use super::builder::{Builder, LastSettings};
use super::callbacks::Callback;
use super::machine::Machine;
use crate::base::headroom;
use crate::diagnostic::error::{Error, ErrorKind, Result};
use crate::diagnostic::text::abridged;
use crate::image::bounded::ListLimits;
use crate::image::envelope::{self, Body, Contents};
use crate::image::format::{Additions, Head, Image, Link, Reading, Source, Tasks};
use crate::image::impossible;
use crate::run::Engine;
use crate::vm::Coverage;
use crate::vm::instruction::INTRINSICS;
use crate::words::System;
use crate::words::kernel::define_arguments;

/// Returns the names of the intrinsics and built-in host words, in the order of their numbers.
fn built_in_names(system: &System) -> Vec<&'static str> {
    INTRINSICS
        .iter()
        .map(|op| op.doc().name)
        .chain(system.host_words.iter().map(|word| word.doc.name))
        .collect()
}

impl Machine {
    /// Returns an image of the machine, which [`Builder::restore`] can load in any process and on any
    /// platform.
    ///
    /// The image includes tasks, channels and a paused run. It does not include open files, access grants,
    /// the budget or native code. Saving fails inside a host word, and while the run is in its boot file or
    /// in the debugger. Saving compiles any C declarations that have not been needed yet, and fails if they are wrong.
    ///
    /// ```
    /// use qwc::Machine;
    ///
    /// let mut forth = Machine::builder().build()?;
    /// forth.define("ten", |forth| forth.push(10))?;
    /// forth.start("0 100 for ten + next")?;
    /// forth.resume(50)?;
    /// let image: Vec<u8> = forth.save()?;
    ///
    /// let mut copy = Machine::builder().link("ten", |forth| forth.push(10)).restore(&image)?;
    /// copy.resume(u64::MAX)?;
    /// assert_eq!(copy.pop()?, 1000);
    /// # Ok::<(), qwc::Error>(())
    /// ```
    pub fn save(&mut self) -> Result<Vec<u8>> {
        self.require_no_host_word()?;
        self.engine.system.c.compile_all(&self.engine.system.world)?;
        let run = self.engine.save_run(self.has_yielded)?;
        let mut reading: Reading = self.engine.system.outer.save_reading(&self.engine.system.vm)?;
        let tasks: Tasks = self.engine.save_tasks()?;
        let coverage: Coverage = match self.is_paused() {
            true => Coverage::All,
            false if self.engine.has_tasks() => Coverage::WithScratch,
            false => Coverage::InUse,
        };
        let roots: Vec<i64> = tasks.cells().chain(Source::lines(&reading.sources)).collect();
        let omitted: Vec<Range<usize>> = self.engine.system.memory_of_this_run(coverage, &roots);
        reading
            .strings
            .retain(|string| omitted.binary_search_by_key(&string.address, |it| it.start as u64).is_err());
        let (System { vm, outer, boot, user_area, .. }, built_in) =
            (&self.engine.system, built_in_names(&self.engine.system));
        let link = |number: usize| match vm.encoding().meaning(number).checked_sub(built_in.len()) {
            Some(closure) => Link::Embedders(Bytes::new(&self.callbacks.names()[closure])),
            None => Link::BuiltIn(built_in[vm.encoding().meaning(number)]),
        };
        let (memory, stretches) = vm.save_memory(coverage, &omitted)?;
        let image = Image {
            dialect: boot.dialect().name(),
            cell_bits: vm.layout().bits(),
            mem_size: vm.layout().mem_size as u64,
            heap_size: vm.heap_size() as u64,
            links: (0..built_in.len() + self.callbacks.names().len()).map(link).collect(),
            run,
            reading,
            words: self.engine.system.save_words(self.is_paused()),
            names: outer.names.save(),
            places: outer.map.save(),
            memory,
        };
        envelope::seal(
            &image,
            &Additions {
                phrases: outer.map.save_phrases(),
                scratch: outer.save_scratch(),
                user_area: user_area.describe(),
                exit_words: self.engine.system.exit_words.clone(),
                tasks,
                c: self.engine.system.c.save(vm),
            },
            &stretches,
        )
    }

    /// Maps each host word number in an image to a built-in word of this release, or to a closure in
    /// `offered`.
    fn link(&mut self, links: &[Link], offered: Vec<(Vec<u8>, Callback<Self>)>) -> Result<()> {
        let built_in: Vec<&str> = built_in_names(&self.engine.system);
        let mut places: FxHashMap<&str, usize> = FxHashMap::default();
        let mut meanings: Vec<usize> = Vec::new();
        let mut actions: FxHashMap<Vec<u8>, Vec<Callback<Self>>> = FxHashMap::default();
        offered
            .into_iter()
            .rev()
            .for_each(|(name, action)| actions.entry(name.to_ascii_lowercase()).or_default().push(action));
        for (number, link) in links.iter().enumerate() {
            meanings.push(match *link {
                Link::BuiltIn(name) if built_in.get(number) == Some(&name) => number,
                Link::BuiltIn(name) => {
                    if places.is_empty() {
                        places.extend(built_in.iter().copied().zip(0..));
                    }
                    let missing = || {
                        format!(
                            "the image needs the built-in word `{}`, from a newer qwc",
                            abridged(name.as_bytes())
                        )
                    };
                    *places.get(name).ok_or_else(|| Error::setup(missing()))?
                }
                Link::Embedders(name) => {
                    let missing = || {
                        format!(
                            "the image needs the host word `{}`, which has not been linked",
                            abridged(name)
                        )
                    };
                    let found: Option<Callback<Self>> =
                        actions.get_mut(&name.to_ascii_lowercase()).and_then(Vec::pop);
                    self.callbacks.add(name, found.ok_or_else(|| Error::setup(missing()))?);
                    built_in.len() + self.callbacks.names().len() - 1
                }
            });
        }
        self.engine.system.vm.link(meanings, built_in.len() + self.callbacks.names().len())
    }

    /// Returns the length limit for each list in an image, given this machine's size and the number of
    /// closures to link.
    fn list_limits(&self, closures: usize) -> ListLimits {
        /// An upper bound on the number of built-in words, far more than a later release will have.
        const BUILT_IN_WORDS: usize = 1 << 12;
        let System { vm, outer, .. } = &self.engine.system;
        let mut limits: ListLimits = [
            vec![("links", BUILT_IN_WORDS + closures)],
            vm.list_limits(),
            outer.list_limits(vm),
            self.engine.system.list_limits(),
            Engine::list_limits(),
        ]
        .concat();
        self.engine.task_list_limits(&mut limits);
        limits
    }

    fn restore_contents(&mut self, contents: &Contents, last: &LastSettings) -> Result<()> {
        /// The memory needed, as a multiple of the image's description. Each part copies its lists and texts
        /// into vectors that grow by doubling.
        const COPIES: usize = 3;
        let (system, image): (&mut System, &Image) = (&mut self.engine.system, &contents.image);
        system.vm.restore_memory(&image.memory, contents.memory)?;
        if contents.footprint > 1 << 20 && !headroom::allows(contents.footprint.saturating_mul(COPIES)) {
            return Err(headroom::exhausted("the image's description"));
        }
        system.outer.restore(&system.vm, image, &contents.additions)?;
        system.restore_words(&image.words)?;
        system.user_area.restore(&system.vm, &contents.additions.user_area)?;
        system.c.restore(&mut system.vm, &contents.additions.c)?;
        system.exit_words.clone_from(&contents.additions.exit_words);
        self.engine.restore_run(image)?;
        self.engine.restore_tasks(&contents.additions.tasks)?;
        let system: &mut System = &mut self.engine.system;
        self.has_yielded = image.run.has_yielded;
        // Build the index now, because building it later would be charged to the budget.
        system.vm.refresh_index()?;
        last.give_arguments(system)?;
        if !self.is_paused() {
            self.engine.system.begin_new_run();
        }
        if !self.is_paused() && self.require_no_definition().is_ok() {
            // If the program has filled or corrupted its dictionary, it can do without the arguments' names.
            let _ = define_arguments(&mut self.engine.system);
        }
        last.apply_to_runs(self)?;
        Ok(())
    }
}

impl Builder {
    /// Declares that the machine will be saved and run elsewhere. `saving?` is then true, and the words
    /// `arg0` to `arg9` all exist.
    pub fn for_saving(mut self) -> Self {
        self.is_saving = true;
        self
    }

    /// Supplies [`Builder::restore`] with the closure for a word that [`Machine::define`] added before the
    /// machine was saved. If a name was defined twice, link it twice, in the same order.
    pub fn link(
        mut self,
        name: impl Into<Vec<u8>>,
        action: impl FnMut(&mut Machine) -> Result<()> + Send + 'static,
    ) -> Self {
        self.restoring.links.push((name.into(), Box::new(action)));
        self
    }

    /// Lets a restored machine have the memory and heap sizes that it was saved with, however large. A size
    /// set with [`Builder::heap`] still takes precedence.
    pub fn trust_sizes(mut self) -> Self {
        self.restoring.trusts_sizes = true;
        self
    }

    /// Makes a machine from an image that [`Machine::save`] returned. The image need not be trusted.
    ///
    /// The dialect, the cell size, the boot file and the size of `mem` come from the image, whose `mem` may
    /// be no larger than this builder's. All other settings come from the builder. Any failure has the kind
    /// [`ErrorKind::Setup`].
    pub fn restore(mut self, image: &[u8]) -> Result<Machine> {
        let body: Body = envelope::open(image)?;
        let image: Head = body.head()?;
        let Restoring { links, trusts_sizes } = std::mem::take(&mut self.restoring);
        let [memory, heap] =
            [image.mem_size, image.heap_size].map(|size| usize::try_from(size).unwrap_or(usize::MAX));
        if !trusts_sizes && memory.saturating_sub(size_of::<u64>() - 1) > self.memory {
            return Err(Error::setup(format!(
                "the image needs a `--mem` of {}K, which is more than is allowed",
                memory.div_ceil(1 << 10)
            )));
        } else if !memory.is_multiple_of(size_of::<u64>()) {
            return Err(impossible("size"));
        }
        let foreign = |_| {
            Error::setup(format!(
                "the image has the dialect `{}`, from a newer qwc",
                abridged(image.dialect.as_bytes())
            ))
        };
        self.heap = self.heap.or(Some(if trusts_sizes { heap } else { heap.min(self.heap_size()) }));
        (self.dialect, self.cell_bits, self.memory) =
            (image.dialect.parse().map_err(foreign)?, Some(image.cell_bits), memory);
        let last: LastSettings = self.take_last_settings();
        let mut machine: Machine = self.build_empty()?;
        let contents: Contents = body.contents(machine.list_limits(links.len()))?;
        machine.link(&contents.image.links, links)?;
        machine.restore_contents(&contents, &last).map_err(|error| match error.kind() {
            ErrorKind::Setup => error,
            _ => Error::setup(error.message().into()),
        })?;
        Ok(machine)
    }

    /// Reads an image from `file`, and restores it. Reading stops just past the image's stated length.
    pub fn restore_from(self, file: impl Read) -> Result<Machine> {
        self.restore(&envelope::read(file)?)
    }
}
