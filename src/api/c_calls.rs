//! Calls of C that may call back into Forth.
//!
//! Such a call is made from here, where no native code is running and nothing else has borrowed the machine. A
//! callback is then a nested run, like a closure's call of `Machine::call`.

#![allow(unsafe_code, reason = "C calls back into it")]

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::machine::{Driven, Machine};
use crate::diagnostic::code;
use crate::diagnostic::error::{Error, Result};
use crate::platform::c::{Slots, Wrapper};
use crate::vm::Vm;
use crate::vm::foreign::Function;
use crate::vm::foreign::signature::{Kind, Signature};
use crate::vm::stack::Stack;
use crate::words::System;
use crate::words::c::callbacks::Recipe;

/// What a C function needs to run its word. C may keep the function for ever, so a record is never freed.
struct Record {
    was_refused: Arc<AtomicBool>,
    signature: Arc<Signature>,
    token: i64,
}

/// A call of C that is in progress.
struct Call<'a> {
    machine: &'a mut Machine,
    /// A callback's error cannot pass through C, so it waits here. Later callbacks do nothing.
    outcome: Driven<()>,
}

thread_local! {
    /// The call during which C is running on this thread. It is null while Forth or Rust runs.
    static CURRENT: Cell<*mut ()> = const { Cell::new(std::ptr::null_mut()) };
}

extern "C" fn call_back(record: &Record, slots: &mut Slots) {
    let current: *mut () = CURRENT.take();
    // SAFETY: `call_c` has stored this pointer, and is waiting for C on this thread. The pointer has been taken, so
    // no other callback can use it meanwhile.
    let has_result: bool = match unsafe { current.cast::<Call>().as_mut() } {
        Some(Call { outcome: Err(_) | Ok(Err(_)), .. }) => false,
        Some(call)
            if Arc::ptr_eq(&call.machine.engine.system.c.callbacks.was_refused, &record.was_refused) =>
        {
            call.outcome = call.machine.run_callback(record, slots);
            matches!(call.outcome, Ok(Ok(())))
        }
        _ => {
            record.was_refused.store(true, Relaxed);
            false
        }
    };
    if !has_result {
        slots.fill(0);
    }
    CURRENT.set(current);
}

impl Machine {
    fn vm(&mut self) -> &mut Vm {
        &mut self.engine.system.vm
    }

    /// Runs a callback's word on the arguments in `slots`, stores its result there, and leaves the stacks as they were.
    fn run_callback(&mut self, Record { signature, token, .. }: &Record, slots: &mut Slots) -> Driven<()> {
        let depths: [i64; 2] = self.vm().depths();
        let ran: Result<()> = self.run(|engine| {
            engine.system.vm.push_from_c(&signature.arguments, slots)?;
            engine.begin_word(*token)
        })?;
        let returned: Result<()> = ran.and_then(|()| self.vm().pop_for_c(&signature.results, slots));
        [Stack::Data, Stack::Float]
            .into_iter()
            .zip(depths)
            .for_each(|(stack, depth)| self.vm().set_pointer(stack, depth));
        Ok(returned.and_then(|()| self.engine.system.world.give_turn_to_c()))
    }

    /// Returns the C function of a callback, and makes the function if it is new.
    fn callback_for(&mut self, recipe @ (maker, token): Recipe) -> Result<i64> {
        let System { vm, world, c, .. } = &mut self.engine.system;
        if let Some(pointer) = c.callbacks.pointer_of(recipe) {
            return Ok(pointer);
        }
        let signature: Option<Arc<Signature>> = vm.foreign().function(maker)?.callback.clone();
        let signature: Arc<Signature> = signature.ok_or_else(|| Error::from_code(code::INVALID_ARGUMENT))?;
        let record = Box::new(Record { was_refused: c.callbacks.was_refused.clone(), signature, token });
        let mut slots: Slots = [0; _];
        (slots[0], slots[1]) = (&raw const *record as i64, call_back as *const () as i64);
        c.wrapper(vm, world, maker)?.call(&mut slots);
        if slots[0] == 0 {
            return Err(Error::new(
                code::OUT_OF_MEMORY,
                "out of memory: this word has made all the callbacks that it can",
            ));
        }
        Box::leak(record);
        c.callbacks.add(recipe, slots[0]);
        vm.expect_callbacks();
        Ok(slots[0])
    }

    /// Like `callback_for`, but first makes the callbacks that the machine has inherited from an image.
    fn callback_after_inherited(&mut self, recipe: Recipe) -> Result<i64> {
        while let Some(inherited) = self.engine.system.c.callbacks.next_to_remake() {
            // A callback that cannot be made is an error only if it is used.
            let _ = self.callback_for(inherited);
        }
        self.callback_for(recipe)
    }

    /// Pops the number of a function and its arguments. Returns None if the function makes callbacks, since that
    /// finishes the work.
    fn prepare_call(&mut self, slots: &mut Slots) -> Result<Option<(Wrapper, Arc<Signature>)>> {
        let number: i64 = self.vm().pop()?;
        let Function { signature, callback, wrapper } = self.vm().foreign().function(number)?.clone();
        if callback.is_some() {
            let token: i64 = self.vm().pop()?;
            self.vm().start_of(token)?;
            let pointer: i64 = self.callback_after_inherited((number, token))?;
            return self.vm().push_pointer(pointer).map(|()| None);
        }
        self.vm().pop_for_c(&signature.arguments, slots)?;
        for &(_, slot) in
            signature.arguments.items.iter().filter(|it| matches!(it.0, Kind::Function | Kind::Address))
        {
            if let Some(recipe) = self.engine.system.c.callbacks.inherited_at(slots[slot]) {
                slots[slot] = self.callback_after_inherited(recipe)?;
            }
        }
        Ok(Some((wrapper.ok_or_else(|| Error::from_code(code::REFUSED))?, signature)))
    }

    /// Finishes a `(c-call)` that the driver has left to the machine.
    #[inline(never)]
    pub(super) fn call_c(&mut self) -> Driven<()> {
        let mut slots: Slots = [0; _];
        let (wrapper, signature) = match self.prepare_call(&mut slots) {
            Ok(Some(prepared)) => prepared,
            done => return Ok(done.map(drop)),
        };
        let mut call = Call { machine: self, outcome: Ok(Ok(())) };
        let outer: *mut () = CURRENT.replace((&raw mut call).cast());
        wrapper.call(&mut slots);
        CURRENT.set(outer);
        let outcome: Result<()> = call.outcome?;
        let was_refused: &AtomicBool = &self.engine.system.c.callbacks.was_refused;
        if was_refused.load(Relaxed) && was_refused.swap(false, Relaxed) {
            let refusal =
                Error::new(code::REFUSED, "a callback was refused, because C called it from another thread");
            return Ok(outcome.and(Err(refusal)));
        }
        Ok(outcome.and_then(|()| self.vm().push_from_c(&signature.results, &slots)))
    }

    /// Writes all buffered output, and returns an error that names the running word and its line.
    ///
    /// This is for the handler of a crash in C, which has no other way to know where the program was. The machine
    /// must not run again afterwards.
    pub fn report_crash(&mut self, cause: &str) -> Error {
        let error: Error = self.engine.locate_crash(Error::new(code::INVALID_ADDRESS, cause.to_owned()));
        self.engine
            .system
            .world
            .finish(Err(error))
            .err()
            .unwrap_or_else(|| Error::from_code(code::INVALID_ADDRESS))
    }
}
