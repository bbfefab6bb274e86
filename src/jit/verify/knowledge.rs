//! What the verifier knows of values: from their definitions, and from the guards on the way.

use crate::jit::ir::{Binary, Value, Var};

/// The numbers from `min` to `max`; none if those are the wrong way round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub min: i64,
    pub max: i64,
}

impl Interval {
    pub const ALL: Self = Self::new(i64::MIN, i64::MAX);
    pub const NARROW: Self = Self::new(i32::MIN as i64, i32::MAX as i64);

    pub const fn new(min: i64, max: i64) -> Self {
        Self { min, max }
    }

    pub fn is_empty(self) -> bool {
        self.min > self.max
    }

    pub fn is_within(self, other: Self) -> bool {
        self.is_empty() || (other.min <= self.min && self.max <= other.max)
    }

    /// The sums with `amount`; anything, if one of them wraps.
    pub fn plus(self, amount: i64) -> Self {
        self.min
            .checked_add(amount)
            .zip(self.max.checked_add(amount))
            .map_or(Self::ALL, |(min, max)| Self { min, max })
    }

    fn intersection(self, other: Self) -> Self {
        Self::new(self.min.max(other.min), self.max.min(other.max))
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.min.min(other.min), self.max.max(other.max))
    }
}

/// `root * scale + offset`, wrapping. After a `Narrow`, that holds only for the low 32 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    root: Var,
    scale: i64,
    offset: i64,
    is_exact: bool,
}

impl Term {
    pub fn of(root: Var) -> Self {
        Self { root, scale: 1, offset: 0, is_exact: true }
    }

    pub fn plus(self, amount: i64) -> Self {
        Self { offset: self.offset.wrapping_add(amount), ..self }
    }

    fn times(self, factor: i64) -> Self {
        Self { scale: self.scale.wrapping_mul(factor), offset: self.offset.wrapping_mul(factor), ..self }
    }
}

#[derive(Clone, Copy)]
enum Fact {
    Within(Term, Interval),
    Divisor(Value),
}

/// The facts that hold at some point: the newest, which is linked to the older ones.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Facts(Option<usize>);

pub struct Knowledge {
    /// For each variable, what it is and where it lies whenever it is defined.
    definitions: Vec<(Term, Interval)>,
    links: Vec<(Fact, Facts)>,
    pub facts: Facts,
}

impl Knowledge {
    pub fn new(vars: Var) -> Self {
        let definitions: Vec<(Term, Interval)> =
            (0..vars).map(|var| (Term::of(var), Interval::ALL)).collect();
        Self { definitions, links: Vec::new(), facts: Facts::default() }
    }

    fn chain(&self) -> impl Iterator<Item = usize> {
        std::iter::successors(self.facts.0, |&link| self.links[link].1.0)
    }

    fn learn(&mut self, fact: Fact) {
        self.links.push((fact, self.facts));
        self.facts = Facts(Some(self.links.len() - 1));
    }

    /// Whether all of `earlier` still holds.
    pub fn includes(&self, earlier: Facts) -> bool {
        earlier.0.is_none_or(|wanted| self.chain().any(|link| link == wanted))
    }

    pub fn term(&self, value: Value) -> Option<Term> {
        match value {
            Value::Const(_) => None,
            Value::Var(var) => Some(self.definitions[var as usize].0),
        }
    }

    pub fn range(&self, value: Value) -> Interval {
        let (term, mut range): (Term, Interval) = match value {
            Value::Const(number) => return Interval::new(number, number),
            Value::Var(var) => self.definitions[var as usize],
        };
        for link in self.chain() {
            if let Fact::Within(known, bounds) = self.links[link].0
                && (known.root, known.scale) == (term.root, term.scale)
            {
                let bounds: Interval = bounds.plus(term.offset.wrapping_sub(known.offset));
                // Two numbers of 32 bits that agree in those bits are equal.
                if (known.is_exact && term.is_exact) || bounds.hull(range).is_within(Interval::NARROW) {
                    range = range.intersection(bounds);
                }
            }
        }
        range
    }

    /// Notes that `value` is within `bounds` from here on. False if it cannot be.
    pub fn assume(&mut self, value: Value, bounds: Interval) -> bool {
        let range: Interval = self.range(value).intersection(bounds);
        if let Some(term) = self.term(value).filter(|_| !range.is_empty()) {
            self.learn(Fact::Within(term, range));
        }
        !range.is_empty()
    }

    pub fn assume_divisor(&mut self, value: Value) {
        self.learn(Fact::Divisor(value));
    }

    pub fn is_divisor(&self, value: Value) -> bool {
        matches!(value, Value::Const(..-1 | 1..))
            || self.chain().any(|link| matches!(self.links[link].0, Fact::Divisor(known) if known == value))
    }

    pub fn define(&mut self, var: Var, term: Option<Term>, range: Interval) {
        self.definitions[var as usize] = (term.unwrap_or(Term::of(var)), range);
    }

    pub fn define_narrow(&mut self, var: Var, wide: Value) {
        self.define(var, self.term(wide).map(|term| Term { is_exact: false, ..term }), Interval::NARROW);
    }

    pub fn define_binary(&mut self, var: Var, op: Binary, a: Value, b: Value) {
        let (term, range): (Option<Term>, Interval) = match (op, a, b) {
            (Binary::Add, _, Value::Const(n)) => (self.term(a).map(|it| it.plus(n)), self.range(a).plus(n)),
            (Binary::Mul, _, Value::Const(n)) => (self.term(a).map(|it| it.times(n)), Interval::ALL),
            (Binary::Sub, Value::Const(n), _) => (self.term(b).map(|it| it.times(-1).plus(n)), Interval::ALL),
            (Binary::ShiftRight, _, Value::Const(bits @ 0..64)) => match self.range(a) {
                Interval { min: min @ 0.., max } => (None, Interval::new(min >> bits, max >> bits)),
                _ => return,
            },
            _ => return,
        };
        self.define(var, term, range);
    }
}
