//! What the verifier knows about values, from their definitions and from the guards passed so far.

use crate::jit::ir::{Condition, Sum, Value, Var};

/// The numbers from `min` to `max`, inclusive. The interval is empty if `min > max`.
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

    /// Returns the interval moved by `amount`, or `ALL` if a bound overflows.
    pub fn plus(self, amount: i64) -> Self {
        self.min
            .checked_add(amount)
            .zip(self.max.checked_add(amount))
            .map_or(Self::ALL, |(min, max)| Self { min, max })
    }

    /// Returns the interval shifted left, or `ALL` if a bound overflows.
    fn shifted(self, by: u8) -> Self {
        let [min, max]: [Option<i64>; 2] = [self.min, self.max].map(|bound| bound.checked_mul(1 << by));
        min.zip(max).map_or(Self::ALL, |(min, max)| Self { min, max })
    }

    fn intersection(self, other: Self) -> Self {
        Self::new(self.min.max(other.min), self.max.min(other.max))
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.min.min(other.min), self.max.max(other.max))
    }
}

/// A value expressed as `root * scale + offset`, wrapping. After a `Narrow`, `is_exact` is false and the
/// equation holds only for the low 32 bits.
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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fact {
    Within(Term, Interval),
    Divisor(Var),
    Holds(Condition),
}

/// The facts that hold at one point of the function, as the index of the newest link in a linked list.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Facts(Option<usize>);

pub struct Knowledge {
    /// For each variable, the term and the range that follow from its definition alone.
    definitions: Vec<(Term, Interval)>,
    /// For each variable, whether any range fact mentions it. Most have none, so this saves a search.
    has_facts: Vec<bool>,
    links: Vec<(Fact, Facts)>,
    pub facts: Facts,
}

impl Knowledge {
    pub fn new(vars: usize) -> Self {
        let definitions: Vec<(Term, Interval)> =
            (0..vars as Var).map(|var| (Term::of(var), Interval::ALL)).collect();
        Self { definitions, has_facts: vec![false; vars], links: Vec::new(), facts: Facts::default() }
    }

    /// Returns the current facts, newest first.
    fn chain(&self) -> impl Iterator<Item = &Fact> {
        std::iter::successors(self.facts.0, |&link| self.links[link].1.0).map(|link| &self.links[link].0)
    }

    fn learn(&mut self, fact: Fact) {
        self.links.push((fact, self.facts));
        self.facts = Facts(Some(self.links.len() - 1));
    }

    /// Returns the facts that the current path has in common with `other`.
    pub fn shared(&self, mut other: Facts) -> Facts {
        let mut own: Facts = self.facts;
        while own != other {
            let newer: &mut Facts = if own > other { &mut own } else { &mut other };
            *newer = newer.0.map_or(Facts::default(), |link| self.links[link].1);
        }
        own
    }

    pub fn term(&self, value: Value) -> Option<Term> {
        value.var().map(|var| self.definitions[var as usize].0)
    }

    /// Returns a sum's term and range, judging only by the definition of its root.
    fn definition(&self, Sum { root, shift, offset }: Sum) -> (Option<Term>, Interval) {
        let Some((term, range)) = root.map(|root| self.definitions[root as usize]) else {
            return (None, Interval::new(offset, offset));
        };
        (Some(term.times(1 << shift).plus(offset)), range.shifted(shift).plus(offset))
    }

    pub fn range(&self, sum: Sum) -> Interval {
        let (term, range): (Option<Term>, Interval) = self.definition(sum);
        let Some(term) = term.filter(|term| self.has_facts[term.root as usize]) else { return range };
        // The bounds of an index give bounds for the address of its element.
        let range: Interval = match sum.shift {
            0 => range,
            shift => range
                .intersection(self.range(Sum { shift: 0, offset: 0, ..sum }).shifted(shift).plus(sum.offset)),
        };
        if !term.is_exact && sum.shift == 0 && sum.offset != 0 {
            return self.range(Sum { offset: 0, ..sum }).plus(sum.offset);
        }
        // Each fact was intersected with the older facts that applied, so the newest match is enough.
        let narrowed = |fact: &Fact| {
            let Fact::Within(known, bounds) = *fact else { return None };
            ((known.root, known.scale) == (term.root, term.scale)).then_some(())?;
            let bounds: Interval = bounds.plus(term.offset.wrapping_sub(known.offset));
            // Two numbers of 32 bits that agree in those bits are equal.
            let applies: bool =
                (known.is_exact && term.is_exact) || bounds.hull(range).is_within(Interval::NARROW);
            (applies && bounds != Interval::ALL).then(|| range.intersection(bounds))
        };
        self.chain().find_map(narrowed).unwrap_or(range)
    }

    /// Returns true if a sum is known to be a multiple of `of`. `of` must be a small power of 2, so that
    /// wrapping and narrowing do not affect the answer.
    pub fn is_multiple(&self, sum: Sum, of: i64) -> bool {
        let (scale, offset): (i64, i64) =
            self.definition(sum).0.map_or((0, sum.offset), |term| (term.scale, term.offset));
        scale % of == 0 && offset % of == 0
    }

    /// Records that `sum` is within `bounds` from here on. Returns false if that is impossible.
    pub fn assume(&mut self, sum: Sum, bounds: Interval) -> bool {
        let range: Interval = self.range(sum).intersection(bounds);
        if let Some(term) = self.definition(sum).0.filter(|_| !range.is_empty()) {
            self.has_facts[term.root as usize] = true;
            self.learn(Fact::Within(term, range));
        }
        !range.is_empty()
    }

    pub fn assume_divisor(&mut self, var: Var) {
        self.learn(Fact::Divisor(var));
    }

    pub fn is_divisor(&self, value: Value) -> bool {
        match value {
            Value::Const(number) => !matches!(number, -1 | 0),
            Value::Var(var) => {
                self.range(Sum::of(value)).min > 0 || self.chain().any(|fact| *fact == Fact::Divisor(var))
            }
        }
    }

    pub fn assume_holds(&mut self, condition: Condition) {
        self.learn(Fact::Holds(condition));
    }

    pub fn holds(&self, condition: Condition) -> bool {
        condition.fold().unwrap_or_else(|| self.chain().any(|fact| *fact == Fact::Holds(condition)))
    }

    pub fn define(&mut self, var: Var, term: Option<Term>, range: Interval) {
        self.definitions[var as usize] = (term.unwrap_or(Term::of(var)), range);
    }

    pub fn define_narrow(&mut self, var: Var, wide: Value) {
        self.define(var, self.term(wide).map(|term| Term { is_exact: false, ..term }), Interval::NARROW);
    }

    pub fn define_sum(&mut self, var: Var, sum: Sum) {
        self.define(var, self.definition(sum).0, self.range(sum));
    }
}
