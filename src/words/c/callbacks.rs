//! The callbacks that a program has made, and those that it has inherited from an image.
//!
//! A program keeps a callback as a pointer to a C function, and that pointer means nothing in another process. So a
//! restored machine makes its callbacks again, and replaces an old pointer with the new one on its way to C.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// What a callback is made from: the number of the word that makes it, and the execution token that it runs.
pub type Recipe = (i64, i64);

#[derive(Default)]
pub struct Callbacks {
    /// Set when C has called back from elsewhere. The flag's address also identifies the machine.
    pub was_refused: Arc<AtomicBool>,
    /// Each callback of this process, with its pointer.
    made: Vec<(Recipe, i64)>,
    /// Each callback of the processes that saved the machine, with the pointer that it had there.
    inherited: Vec<(Recipe, i64)>,
    /// The number of inherited callbacks that `next_to_remake` has returned.
    remade: usize,
}

impl Callbacks {
    pub fn pointer_of(&self, recipe: Recipe) -> Option<i64> {
        self.made.iter().find(|made| made.0 == recipe).map(|made| made.1)
    }

    pub fn add(&mut self, recipe: Recipe, pointer: i64) {
        self.made.push((recipe, pointer));
    }

    /// Returns the recipe of the inherited callback that had this pointer, unless the pointer is a current one.
    pub fn inherited_at(&self, pointer: i64) -> Option<Recipe> {
        let recipe: Recipe = self.inherited.iter().find(|old| old.1 == pointer)?.0;
        self.made.iter().all(|made| made.1 != pointer).then_some(recipe)
    }

    /// Returns the inherited callbacks one by one, in their original order. A system that loads a library at the
    /// same address each time then gives each callback its old pointer, and never another callback's.
    pub fn next_to_remake(&mut self) -> Option<Recipe> {
        let recipe: Recipe = self.inherited.get(self.remade)?.0;
        self.remade += 1;
        Some(recipe)
    }

    #[cfg(feature = "image")]
    pub(super) fn save(&self) -> Vec<(Recipe, i64)> {
        self.inherited
            .iter()
            .chain(self.made.iter().filter(|it| !self.inherited.contains(it)))
            .copied()
            .collect()
    }

    #[cfg(feature = "image")]
    pub(super) fn restore(&mut self, vm: &mut crate::vm::Vm, saved: &[(Recipe, i64)]) {
        self.inherited = saved.into();
        if !saved.is_empty() {
            vm.expect_callbacks();
        }
    }
}
