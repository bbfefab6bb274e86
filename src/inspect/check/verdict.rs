//! Compares the paths through a word with its stack comment, and words the warnings.

use super::comment::{Comment, Declared, Promise};
use super::paths::Paths;
use super::state::{Doubt, State};
use crate::diagnostic::report::Diagnostic;
use crate::vm::Vm;
use crate::vm::instruction::{Instruction, Op};
use crate::vm::stack::Stack::{self, Data, Float, Locals, Loop, Return};

/// A loop whose backward jump is reached with this many different depths is taken to change the depth on each
/// iteration.
const DRIFTING: usize = 5;

pub struct Warning {
    /// The instruction that the warning points to, or None if the warning is about the whole word.
    pub cell: Option<usize>,
    pub diagnostic: Diagnostic,
}

fn items(count: i32, stack: Stack) -> String {
    let count: u32 = count.unsigned_abs();
    format!("{count} {}{}", if stack == Float { "float" } else { "cell" }, if count == 1 { "" } else { "s" })
}

/// Checks the return, loop and locals stacks, which a word must leave as it found them.
pub fn on_balance(vm: &Vm, paths: &Paths, comment: &Comment, name: &str) -> Option<Warning> {
    // If the depths are unknown on one path, the depths on the others may come from paths that are never
    // taken.
    if paths.endings().any(|(_, state)| state.doubt == Doubt::Everything) {
        return None;
    }
    // Dropping the return address is a known trick, but computing with it is probably a mistake.
    let takes_address = |(&cell, states): (&usize, &Vec<State>)| {
        let is_used: bool = vm.instruction(cell) == Some(Instruction::Op(Op::RFrom))
            && vm.instruction(cell + 1) != Some(Instruction::Op(Op::Drop));
        (is_used && states.iter().all(|state| state.depth(Return) == 0)).then_some(cell)
    };
    let is_plain: bool = matches!(comment.data, Declared::Fixed(_)) && !comment.excuses_returns;
    if is_plain
        && paths.endings().all(|(_, state)| state.depth(Return) < 0)
        && let Some(cell) = paths.states.iter().find_map(takes_address)
    {
        return Some(Warning {
            cell: Some(cell),
            diagnostic: Diagnostic::warning(format!("this `r>` in {name} has no `>r`")),
        });
    }
    paths.endings().find_map(|(exit, state)| {
        let is_left_open = |stack: Stack| {
            // If another path reaches this exit with a negative depth, a flag that the checker does not track
            // may decide between the two paths.
            state.depth(stack) > 0
                && state.lowest[stack as usize] == 0
                && paths.states[&exit].iter().all(|other| other.depth(stack) >= 0)
        };
        let message: String = match () {
            _ if is_left_open(Loop) => format!("{name} leaves a loop here without `unloop`"),
            _ if is_left_open(Return) && !comment.excuses_returns => {
                format!("{name} ends here with a `>r` that has no matching `r>`")
            }
            _ if is_left_open(Locals) && !comment.excuses_locals => {
                format!("{name} ends here with a `+L` that has no matching `-L`")
            }
            _ => return None,
        };
        Some(Warning { cell: Some(exit), diagnostic: Diagnostic::warning(message) })
    })
}

/// Checks the data and float stacks against the stack comment, and the word's paths against each other.
pub fn on_depths(vm: &Vm, paths: &Paths, comment: &Comment, name: &str) -> Option<Warning> {
    if matches!(comment.data, Declared::Vague)
        || matches!(comment.floats, Declared::Vague | Declared::Choices(_))
    {
        return None;
    }
    if let Some((&cell, drifting)) = paths.loops.iter().find(|(_, it)| it.iterations.len() >= DRIFTING) {
        // A word that uses `depth` can cope with any number of cells.
        let is_pointer = |it: Instruction| it == Instruction::Literal(Data.pointer() as i64);
        let reads_depth = |it: Instruction| match it {
            Instruction::Call(word) => vm.instruction(word as usize).is_some_and(is_pointer),
            _ => is_pointer(it),
        };
        if paths.states.keys().filter_map(|&cell| vm.instruction(cell)).any(reads_depth) {
            return None;
        }
        return on_iterations(
            paths,
            comment,
            name,
            cell,
            [0, 1].map(|it| drifting.iterations[1][it] - drifting.iterations[0][it]),
        );
    }
    let endings: Vec<(usize, &State)> = paths.endings().collect();
    if endings.iter().any(|(_, state)| state.lowest[Return as usize] < 0 || state.depth(Return) != 0) {
        return None;
    }
    let sure: Vec<(usize, &State)> = endings.iter().copied().filter(|(_, state)| state.is_sure()).collect();
    if let Declared::Choices(promise) = comment.data {
        return on_choices(promise, name, &sure);
    }
    let differing: Option<Stack> = [Data, Float].into_iter().find(|&stack| depths(&sure, stack).len() > 1);
    match differing {
        Some(stack) => on_branches(vm, paths, comment, name, &sure, stack),
        None if sure.len() < endings.len() && comment.has_alternatives => None,
        None => on_comment(
            comment,
            name,
            sure.iter().map(|it| it.1).min_by_key(|state| state.lowest[Data as usize])?,
        ),
    }
}

/// Returns the different depths that a stack has at some endings.
fn depths(endings: &[(usize, &State)], stack: Stack) -> Vec<i32> {
    endings.iter().map(|(_, state)| state.depth(stack)).fold(Vec::new(), |mut all, depth| {
        all.extend((!all.contains(&depth)).then_some(depth));
        all
    })
}

fn promise(comment: &Comment, stack: Stack) -> Option<Promise> {
    if let Declared::Fixed(promise) = if stack == Data { comment.data } else { comment.floats } {
        Some(promise)
    } else {
        None
    }
}

/// Warns about the loop that jumps back at `cell`, each iteration of which changes the depths by `cells` and
/// `floats`. Returns None if the change may be intended.
fn on_iterations(
    paths: &Paths,
    comment: &Comment,
    name: &str,
    cell: usize,
    [cells, floats]: [i32; 2],
) -> Option<Warning> {
    let (stack, drift): (Stack, i32) = if cells != 0 { (Data, cells) } else { (Float, floats) };
    // A later loop may consume what this loop has left.
    let is_undone: bool = paths
        .loops
        .values()
        .any(|it| it.head > cell && it.iterations[0] != paths.states[&it.head][0].data_depths());
    let known = paths
        .endings()
        .filter(|(_, state)| state.knows_data())
        .map(|(_, state)| state.depth(stack) * drift.signum());
    let shortest: Option<i32> = known.min();
    // The stack comment may assume a particular number of iterations.
    let counts_iterations =
        |promise: Promise| shortest.is_some_and(|shortest| promise.change.usual * drift.signum() > shortest);
    let is_lost_later: bool = shortest.is_none() && !paths.exits.is_empty();
    // The word may have pushed a list for the loop to consume.
    let pushed: i32 = paths.states[&paths.loops[&cell].head][0].depth(stack);
    if is_undone
        || (drift < 0 && pushed >= -drift * DRIFTING as i32)
        || is_lost_later
        || comment.has_alternatives
        || promise(comment, stack).is_some_and(counts_iterations)
    {
        return None;
    }
    let (verb, more): (&str, &str) = if drift > 0 { ("leaves", "on") } else { ("takes", "from") };
    Some(Warning {
        cell: Some(cell),
        diagnostic: Diagnostic::warning(format!(
            "each iteration of this loop in {name} {verb} {} {more} the stack",
            items(drift, stack)
        ))
        .with_hint("if the loop is meant to do that, say so in the stack comment with `...` or `i*x`"),
    })
}

/// Warns that a word's endings differ in the depth of `stack`. Returns None if that may be intended.
fn on_branches(
    vm: &Vm,
    paths: &Paths,
    comment: &Comment,
    name: &str,
    endings: &[(usize, &State)],
    stack: Stack,
) -> Option<Warning> {
    let all: Vec<i32> = depths(endings, stack);
    let (least, most): (i32, i32) = (*all.iter().min()?, *all.iter().max()?);
    let promise: Option<Promise> = promise(comment, stack);
    // Two branches on the same untracked flag can cancel each other out. The checker then sees three depths,
    // of which only the middle one occurs.
    let may_cancel: bool =
        all.len() > 2 && promise.is_none_or(|promise| (least + 1..most).any(|it| promise.change.allows(it)));
    let has_flag: bool = endings.iter().all(|(_, state)| state.top[0].is_true().is_some());
    if may_cancel || comment.has_alternatives || (promise.is_none() && has_flag) {
        return None;
    }
    let is_mixed = |cell: usize| {
        let mut depths = paths
            .states
            .get(&cell)
            .into_iter()
            .flatten()
            .filter(|state| state.is_sure())
            .map(|state| state.depth(stack));
        depths.next().is_some_and(|first| depths.any(|other| other != first))
    };
    // Point to the branch whose paths are the first to join with different depths. One path may reach the
    // join through the jump of an `else`.
    let join: Option<usize> = paths.states.keys().copied().find(|&cell| is_mixed(cell));
    let leads_to = |target: usize, join: usize| {
        let before: usize = target.wrapping_sub(Op::Jmp.length());
        target == join
            || (vm.instruction(before) == Some(Instruction::Op(Op::Jmp))
                && vm.code(before + 1) == Some(join as i64))
    };
    let fork: Option<usize> =
        join.and_then(|join| paths.forks.iter().find(|&&(_, target)| leads_to(target, join))).map(|it| it.0);
    let is_odd = |state: &State| {
        promise.map_or(state.depth(stack) != endings[endings.len() - 1].1.depth(stack), |it| {
            !it.change.allows(state.depth(stack))
        })
    };
    let by: String = items(most - least, stack);
    let (cell, message): (Option<usize>, String) = match fork {
        Some(fork) => {
            (Some(fork), format!("the two paths from this branch in {name} leave stacks that differ by {by}"))
        }
        None => (
            endings.iter().find(|it| is_odd(it.1)).map(|it| it.0),
            format!("{name} ends here with a stack that differs by {by} from the stack at its other ends"),
        ),
    };
    Some(Warning {
        cell,
        diagnostic: Diagnostic::warning(message)
            .with_hint("if both results are intended, list them in the stack comment with `|` between them"),
    })
}

/// Warns if a word ends with a depth that none of the results in its stack comment has.
fn on_choices(
    Promise { change, records, .. }: Promise,
    name: &str,
    endings: &[(usize, &State)],
) -> Option<Warning> {
    // With over two depths, some may come from paths that are never taken. Records and floats have no certain size.
    if depths(endings, Data).len() > 2 || records != [0, 0] || endings.iter().any(|it| it.1.uses_floats) {
        return None;
    }
    let &(exit, state) = endings.iter().find(|(_, state)| !change.allows(state.depth(Data)))?;
    let surplus: i32 = state.depth(Data) - state.depth(Data).clamp(change.least, change.most);
    let more: &str = if surplus > 0 { "more" } else { "fewer" };
    let message = format!(
        "{name} can end here with {} {more} than any result in its stack comment",
        items(surplus, Data)
    );
    Some(Warning { cell: Some(exit), diagnostic: Diagnostic::warning(message) })
}

/// Checks a word that uses floats, and whose stack comment has no `F:` section. Many programs list floats among the
/// cells, and some leave them out.
fn on_mixed_comment(comment: &Comment, name: &str, ending: &State) -> Option<Warning> {
    let Promise { inputs, change, .. } = promise(comment, Data)?;
    let (cells, floats): (i32, i32) = (ending.depth(Data), ending.depth(Float));
    let is_complete: bool =
        comment.names_floats || comment.is_among_float_comments || (inputs.most, change.most) == (0, 0);
    if change.allows(cells + floats) || (change.allows(cells) && !is_complete) {
        return None;
    }
    let side = |cells: i32, floats: i32| format!("{} and {}", items(cells, Data), items(floats, Float));
    let [cells_taken, floats_taken]: [i32; 2] = [Data, Float].map(|stack| -ending.lowest[stack as usize]);
    let note = format!(
        "the code takes {}, and leaves {}",
        side(cells_taken, floats_taken),
        side(cells_taken + cells, floats_taken + floats)
    );
    let diagnostic = Diagnostic::warning(format!("{name} does not do what its stack comment says"))
        .with_note(note, None)
        .with_hint("floats have their own part of a stack comment, as in `( n -- ; F: -- r )`");
    Some(Warning { cell: None, diagnostic })
}

/// Warns if the state in which a word ends contradicts its stack comment.
fn on_comment(comment: &Comment, name: &str, ending: &State) -> Option<Warning> {
    let mixes_floats: bool = ending.uses_floats && matches!(comment.floats, Declared::Nothing);
    let touches_floats: bool = (ending.lowest[Float as usize], ending.depth(Float)) != (0, 0);
    if mixes_floats
        && touches_floats
        && let Some(warning) = on_mixed_comment(comment, name, ending)
    {
        return Some(warning);
    }
    [Data, Float].into_iter().find_map(|stack| {
        let Promise { inputs, change, records: [taken, given] } = promise(comment, stack)?;
        let (depth, needed): (i32, i32) = (ending.depth(stack), -ending.lowest[stack as usize]);
        let fits: bool = change.allows(depth) || (mixes_floats && change.allows(depth + ending.depth(Float)));
        let is_mixed_up: bool = stack == Float
            && matches!(comment.data, Declared::Nothing)
            && ending.lowest[Data as usize] + ending.depth(Data) != 0;
        // One name may stand for a record of three or more cells, as in `( point1 point2 -- flag )`.
        let explains = |extra: i32, records: i32| if records == 0 { extra == 0 } else { extra >= 2 * records };
        let extra: i32 = needed - inputs.usual;
        let fits_records: bool = explains(extra, taken) && explains(depth - change.usual + extra, given);
        if (fits && needed <= inputs.most) || is_mixed_up || fits_records {
            return None;
        }
        let (left, promised, listed): (i32, i32, i32) = (needed + depth, inputs.usual + change.usual, inputs.usual);
        let (taken, surplus): (String, i32) = (items(needed, stack), depth - change.usual);
        let message: String = if needed > inputs.most {
            format!("{name} needs {taken}, but its stack comment lists {listed}")
        } else if left == promised && needed < listed {
            // The count of results matches the comment, so the mistake is in the inputs.
            format!("{name} takes {taken}, but its stack comment lists {listed}")
        } else {
            let more: &str = if surplus > 0 { "more" } else { "fewer" };
            format!("{name} leaves {} {more} than its stack comment says", items(surplus, stack))
        };
        // A word may leave alone some inputs that its comment lists among the results too.
        let takes: i32 = if left == promised { needed } else { needed.max(listed) };
        let effect: Option<(i32, i32)> = (stack == Data).then_some((takes, takes + depth));
        let note = format!("the code takes {needed} and leaves {left}; the comment says that it takes {listed} and leaves {promised}");
        Some(Warning { cell: None, diagnostic: Diagnostic::warning(message).with_note(note, None).with_true_effect(effect) })
    })
}
