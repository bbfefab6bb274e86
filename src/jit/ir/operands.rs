//! What each instruction reads and defines.

use std::ops::Range;

use super::{BlockId, Condition, End, Guard, Inst, Sum, Value, Var};

/// A part of the IR that reads variables. `visit` can also replace those variables.
pub trait Reads {
    fn visit(&mut self, visit: &mut impl FnMut(&mut Var));
}

impl Reads for Value {
    #[inline]
    fn visit(&mut self, visit: &mut impl FnMut(&mut Var)) {
        if let Self::Var(var) = self {
            visit(var);
        }
    }
}

impl Reads for [Value] {
    #[inline]
    fn visit(&mut self, visit: &mut impl FnMut(&mut Var)) {
        self.iter_mut().for_each(|value| value.visit(visit));
    }
}

impl Reads for Sum {
    #[inline]
    fn visit(&mut self, visit: &mut impl FnMut(&mut Var)) {
        self.root.iter_mut().for_each(visit);
    }
}

impl Reads for Condition {
    #[inline]
    fn visit(&mut self, visit: &mut impl FnMut(&mut Var)) {
        self.a.visit(visit);
        self.b.visit(visit);
    }
}

impl Reads for Inst {
    #[inline(always)]
    fn visit(&mut self, visit: &mut impl FnMut(&mut Var)) {
        match self {
            Self::Add(_, other, sum) => {
                other.iter_mut().for_each(&mut *visit);
                sum.visit(visit);
            }
            Self::Binary(_, _, a, b) | Self::Divide(_, a, b) | Self::Float(_, _, a, b) => {
                a.visit(visit);
                b.visit(visit);
            }
            Self::DivideWide(_, values) => values.visit(visit),
            Self::Flag(_, condition) | Self::Guard(Guard::Holds(condition), _) => condition.visit(visit),
            Self::Select(_, condition, yes, no) => {
                condition.visit(visit);
                yes.visit(visit);
                no.visit(visit);
            }
            Self::Narrow(_, value) => value.visit(visit),
            Self::Load(_, location) => location.index.visit(visit),
            Self::Store(location, value) => {
                location.index.visit(visit);
                value.visit(visit);
            }
            Self::Guard(
                Guard::Within(sum, ..) | Guard::AboveFloor(sum) | Guard::Unwatched { address: sum, .. },
                _,
            ) => sum.visit(visit),
            Self::Guard(Guard::Divisor(var), _) => visit(var),
            Self::Call { arguments, .. } => arguments.visit(visit),
            Self::CallHost(_, _, operands) => operands.iter_mut().flatten().for_each(|it| it.visit(visit)),
            Self::Guard(Guard::Never | Guard::NoInterrupt(_) | Guard::NativeStack, _)
            | Self::Interpret(..)
            | Self::Count(_) => {}
        }
    }
}

impl Reads for End {
    fn visit(&mut self, visit: &mut impl FnMut(&mut Var)) {
        match self {
            Self::Open => {}
            Self::Jump(_, arguments) => arguments.visit(visit),
            Self::Branch(condition, ..) => condition.visit(visit),
            Self::Switch { index, .. } => index.visit(visit),
            Self::Return(outcome) => outcome.visit(visit),
            Self::TailCall(arguments) => arguments.visit(visit),
        }
    }
}

impl Inst {
    #[inline(always)]
    pub fn for_each_operand(mut self, mut visit: impl FnMut(Var)) {
        self.visit(&mut |var| visit(*var));
    }

    #[inline]
    pub fn results(&self) -> &[Var] {
        match self {
            Self::Add(var, ..)
            | Self::Binary(var, ..)
            | Self::Flag(var, _)
            | Self::Select(var, ..)
            | Self::Narrow(var, _)
            | Self::Float(var, ..)
            | Self::Load(var, _)
            | Self::Interpret(var, ..)
            | Self::CallHost(var, ..) => std::slice::from_ref(var),
            Self::Divide(results, ..) | Self::DivideWide(results, _) => results,
            Self::Call { results, .. } => results,
            Self::Store(..) | Self::Guard(..) | Self::Count(_) => &[],
        }
    }

    /// Returns true if the instruction must be kept even when its results are unused.
    #[inline]
    pub fn has_effect(&self) -> bool {
        matches!(
            self,
            Self::Store(..)
                | Self::Count(_)
                | Self::Guard(..)
                | Self::Call { .. }
                | Self::Interpret(..)
                | Self::CallHost(..)
        )
    }

    /// Returns true if the instruction is fast and pure, so that it may be moved, copied or run
    /// speculatively.
    pub fn is_cheap(&self) -> bool {
        matches!(
            self,
            Self::Add(..) | Self::Binary(..) | Self::Flag(..) | Self::Select(..) | Self::Narrow(..)
        )
    }
}

impl End {
    #[inline]
    pub fn for_each_operand(&self, mut visit: impl FnMut(Var)) {
        let values: &[Value] = match self {
            Self::Open => &[],
            Self::Jump(_, arguments) => arguments,
            Self::Branch(condition, ..) => &[condition.a, condition.b],
            Self::Switch { index, .. } => &[*index],
            Self::Return(outcome) => outcome,
            Self::TailCall(arguments) => arguments,
        };
        values.iter().filter_map(|value| value.var()).for_each(&mut visit);
    }

    #[inline]
    pub fn successors(&self) -> impl DoubleEndedIterator<Item = BlockId> + use<> {
        let (blocks, last): (Range<BlockId>, Option<BlockId>) = match *self {
            Self::Jump(target, _) => (0..0, Some(target)),
            Self::Branch(_, first, second) => (first..first + 1, Some(second)),
            Self::Switch { first, ref table, .. } => {
                (first..first + table.iter().max().map_or(0, |&last| usize::from(last) + 1), None)
            }
            _ => (0..0, None),
        };
        blocks.chain(last)
    }
}
