//! What the checker tells an analysis about a definition, apart from its mistakes.

use std::ops::Range;

use super::comment::{Comment, Declared, DialectFeatures, Promise};
use super::paths::Paths;
use super::state::State;
use crate::vm::stack::Stack;

/// The most different depths that are shown for one instruction. A loop that drifts has more.
const MOST_DEPTHS: usize = 3;
/// The most items that are written on one side of a stack comment.
const MOST_ITEMS: i32 = 32;

#[derive(Default)]
pub struct Outline {
    /// The address of the definition's entry.
    pub entry: Option<usize>,
    pub cells: Range<usize>,
    /// Each instruction's cell, with each count of cells and floats before it, in order.
    pub(super) depths: Vec<(usize, (i32, i32))>,
    /// The effect of the code, as the text of a stack comment.
    pub effect: Option<String>,
}

fn items(name: &str, count: i32) -> impl Iterator<Item = &str> {
    std::iter::repeat_n(name, count.clamp(0, MOST_ITEMS) as usize)
}

fn effect_text(name: &str, takes: i32, leaves: i32) -> String {
    items(name, takes).chain(["--"]).chain(items(name, leaves)).collect::<Vec<&str>>().join(" ")
}

impl Outline {
    /// Adds the paths of the definition's own code, and then those of each of its parts.
    pub(super) fn add(&mut self, paths: &Paths, comment: &Comment) {
        let sure = || paths.states.values().flatten().filter(|state| state.is_sure());
        let needs = |stack: Stack| sure().map(|state| -state.lowest[stack as usize]).max().unwrap_or(0);
        let inputs = |claim: Declared, stack: Stack| match claim {
            Declared::Fixed(Promise { inputs, .. }) => inputs.usual,
            _ => needs(stack),
        };
        let (cells, floats): (i32, i32) =
            (inputs(comment.data, Stack::Data), inputs(comment.floats, Stack::Float));
        let counts = |state: &State| (cells + state.depth(Stack::Data), floats + state.depth(Stack::Float));
        let ends: Vec<Option<(i32, i32)>> =
            paths.endings().map(|(_, state)| state.is_sure().then(|| counts(state))).collect();
        if self.depths.is_empty()
            && let Some(&Some((left, floats_left))) =
                ends.first().filter(|first| ends.iter().all(|end| end == *first))
        {
            let of_floats: Option<String> = (floats + floats_left > 0)
                .then(|| format!(" ; F: {}", effect_text("r", floats, floats_left)));
            self.effect = Some(effect_text("x", cells, left) + &of_floats.unwrap_or_default());
        }
        for (&cell, states) in paths.states.iter().filter(|(_, states)| states.iter().all(State::is_sure)) {
            self.depths.extend(
                states.iter().map(|state| (cell, counts(state))).filter(|_| states.len() <= MOST_DEPTHS),
            );
        }
        self.depths.sort_unstable();
        self.depths.dedup();
    }

    pub fn depths_at(&self, cell: usize) -> impl Iterator<Item = (i32, i32)> {
        let first: usize = self.depths.partition_point(|&(own, _)| own < cell);
        self.depths[first..].iter().take_while(move |(own, _)| *own == cell).map(|&(_, counts)| counts)
    }
}

/// Returns a stack comment that has these numbers of inputs and results, and keeps what it can of the comment `old`.
pub fn corrected(old: &str, (takes, leaves): (i32, i32), has_doubles: bool) -> String {
    let words: Vec<&str> = old.split_whitespace().collect();
    let end: usize = words
        .iter()
        .position(|word| matches!(*word, "=" | ";" | "\\") || word.ends_with(':'))
        .unwrap_or(words.len());
    let dashes: usize = words[..end].iter().position(|word| word.starts_with("--")).unwrap_or(end);
    let (mut inputs, mut outputs): (Vec<&str>, Vec<&str>) =
        (words[..dashes].into(), words[end.min(dashes + 1)..end].into());
    let cells = |items: &[&str]| {
        let comment =
            Comment::new([format!("{} --", items.join(" ")).as_bytes()], DialectFeatures { has_doubles });
        if let Declared::Fixed(promise) = comment.data { promise.inputs.usual } else { i32::MAX }
    };
    while !inputs.is_empty() && cells(&inputs) > takes {
        inputs.remove(0);
    }
    while !outputs.is_empty() && cells(&outputs) > leaves {
        outputs.pop();
    }
    let (more_inputs, more_outputs) =
        (items("x", takes - cells(&inputs)), items("x", leaves - cells(&outputs)));
    let all = more_inputs
        .chain(inputs)
        .chain(["--"])
        .chain(outputs)
        .chain(more_outputs)
        .chain(words[end..].iter().copied());
    all.collect::<Vec<&str>>().join(" ")
}
