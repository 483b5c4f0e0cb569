//! Intervals of 63-bit integers, and what arithmetic does to them.

use std::fmt;

use modc_abi::value::{MAX_INT, MIN_INT};
use modc_ir::{Arith, BitOp, Relation, WordOp};
use serde::{Deserialize, Serialize};

/// The integers from `low` to `high`. Every operation is monotone, and leaves out the results that would raise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Encoded", into = "Encoded")]
pub struct Ints {
    pub low: i64,
    pub high: i64,
}

/// Gives the commonest intervals one byte, where their bounds would take eighteen.
#[derive(Serialize, Deserialize)]
enum Encoded {
    None,
    Any,
    Between(i64, i64),
}

impl From<Ints> for Encoded {
    fn from(ints: Ints) -> Encoded {
        match ints {
            Ints::NONE => Encoded::None,
            Ints::ANY => Encoded::Any,
            Ints { low, high } => Encoded::Between(low, high),
        }
    }
}

impl From<Encoded> for Ints {
    fn from(encoded: Encoded) -> Ints {
        match encoded {
            Encoded::None => Ints::NONE,
            Encoded::Any => Ints::ANY,
            Encoded::Between(low, high) => Ints { low, high },
        }
    }
}

impl Default for Ints {
    fn default() -> Ints {
        Ints::NONE
    }
}

impl Ints {
    pub const NONE: Ints = Ints { low: MAX_INT, high: MIN_INT };
    pub const NATURAL: Ints = Ints { low: 0, high: MAX_INT };
    pub const ANY: Ints = Ints { low: MIN_INT, high: MAX_INT };

    pub const fn exactly(n: i64) -> Ints {
        Ints { low: n, high: n }
    }

    pub const fn between(low: i64, high: i64) -> Ints {
        if low <= high { Ints { low, high } } else { Ints::NONE }
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn constant(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    /// Whether no member is negative.
    pub fn is_natural(self) -> bool {
        self.low >= 0
    }

    pub fn contains(self, n: i64) -> bool {
        (self.low..=self.high).contains(&n)
    }

    pub fn join(self, other: Ints) -> Ints {
        Ints { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn meet(self, other: Ints) -> Ints {
        Ints::between(self.low.max(other.low), self.high.min(other.high))
    }

    /// Keeps only a constant or a sign. These form a finite lattice, so a fixpoint needs no widening.
    pub(crate) fn rounded(self) -> Ints {
        match self {
            _ if self.low >= self.high => self,
            _ if self.is_natural() => Ints::NATURAL,
            _ => Ints::ANY,
        }
    }

    /// Joins, and moves each bound that had to move on to a threshold.
    pub(crate) fn widened(self, other: Ints) -> Ints {
        let Ints { low, high } = self.join(other);
        let low = if low == self.low { low } else { [1, 0].into_iter().find(|n| *n <= low).unwrap_or(MIN_INT) };
        Ints { low, high: if high == self.high { high } else { MAX_INT } }
    }

    /// The members that have this relation to some member of `other`.
    pub fn such_that(self, relation: Relation, other: Ints) -> Ints {
        let Ints { low, high } = self;
        match relation {
            _ if self.is_empty() || other.is_empty() => Ints::NONE,
            Relation::Equal => self.meet(other),
            Relation::NotEqual if other.constant() == Some(low) => Ints::between(low + 1, high),
            Relation::NotEqual if other.constant() == Some(high) => Ints::between(low, high - 1),
            Relation::NotEqual => self,
            Relation::Less => Ints::between(low, high.min(other.high - 1)),
            Relation::LessOrEqual => Ints::between(low, high.min(other.high)),
            Relation::Greater => Ints::between(low.max(other.low + 1), high),
            Relation::GreaterOrEqual => Ints::between(low.max(other.low), high),
        }
    }

    /// The results that fit, and whether none overflows.
    pub fn arithmetic(self, op: Arith, other: Ints) -> (Ints, bool) {
        if self.is_empty() || other.is_empty() || op == Arith::Div && other.constant() == Some(0) {
            return (Ints::NONE, true);
        }
        let divisors = [other.low, other.high, -1, 1].into_iter().filter(|n| *n != 0 && other.contains(*n));
        let rights: smallvec::SmallVec<[i64; 4]> =
            if op == Arith::Div { divisors.collect() } else { [other.low, other.high][..].into() };
        let corners =
            [self.low, self.high].into_iter().flat_map(|x| rights.iter().map(move |y| (i128::from(x), i128::from(*y))));
        let results = corners.map(|(x, y)| match op {
            Arith::Add => x + y,
            Arith::Sub => x - y,
            Arith::Mul => x * y,
            Arith::Div => (x - floor_mod(x, y)) / y,
        });
        let (low, high) = results.fold((i128::MAX, i128::MIN), |(low, high), n| (low.min(n), high.max(n)));
        let (least, greatest) = (i128::from(MIN_INT), i128::from(MAX_INT));
        let fitting = if low > greatest || high < least {
            Ints::NONE
        } else {
            Ints::between(low.max(least) as i64, high.min(greatest) as i64)
        };
        (fitting, low >= least && high <= greatest)
    }

    /// The remainders, which have the divisor's sign.
    pub fn modulo(self, divisor: Ints) -> Ints {
        match (self.constant(), divisor.constant()) {
            _ if self.is_empty() || divisor.is_empty() || divisor.constant() == Some(0) => Ints::NONE,
            (Some(x), Some(y)) => Ints::exactly(floor_mod(x.into(), y.into()) as i64),
            _ => Ints::between((divisor.low + 1).min(0), (divisor.high - 1).max(0)),
        }
    }

    /// The quotients toward zero that fit.
    pub fn quotient(self, divisor: Ints) -> Ints {
        let divisors = [divisor.low, divisor.high, -1, 1].into_iter().filter(|n| *n != 0 && divisor.contains(*n));
        let corners = divisors.flat_map(|y| [self.low / y, self.high / y]).filter(|_| !self.is_empty());
        corners.fold(Ints { low: i64::MAX, high: i64::MIN }, |all, n| all.join(Ints::exactly(n))).meet(Ints::ANY)
    }

    /// The remainders, which have the dividend's sign.
    pub fn remainder(self, divisor: Ints) -> Ints {
        let most = divisor.low.abs().max(divisor.high.abs()) - 1;
        match (self.constant(), divisor.constant()) {
            _ if self.is_empty() || divisor.is_empty() || divisor.constant() == Some(0) => Ints::NONE,
            (Some(x), Some(y)) => Ints::exactly(x % y),
            _ => Ints::between(self.low.clamp(-most, 0), self.high.clamp(0, most)),
        }
    }

    pub fn unsigned(self, op: WordOp, other: Ints) -> Ints {
        let bits = |n: i64| n as u64 & u64::MAX >> 1;
        let wrapping = |op: Arith| match self.arithmetic(op, other) {
            (results, true) => results,
            _ => Ints::ANY,
        };
        let divides = matches!(op, WordOp::Div | WordOp::Mod);
        match (op, self.constant().map(bits), other.constant().map(bits)) {
            _ if self.is_empty() || other.is_empty() || divides && other.constant() == Some(0) => Ints::NONE,
            (_, Some(x), Some(y)) => {
                let result = match op {
                    WordOp::Add => x + y,
                    WordOp::Sub => x.wrapping_sub(y),
                    WordOp::Mul => x.wrapping_mul(y),
                    WordOp::Div => x / y,
                    WordOp::Mod => x % y,
                    WordOp::ShiftRight => x >> y.min(63),
                };
                Ints::exactly((result << 1) as i64 >> 1)
            }
            (WordOp::Add, ..) => wrapping(Arith::Add),
            (WordOp::Sub, ..) => wrapping(Arith::Sub),
            (WordOp::Mul, ..) => wrapping(Arith::Mul),
            (WordOp::Mod, ..) if other.is_natural() && self.is_natural() => self.remainder(other),
            (WordOp::Mod, ..) if other.is_natural() => self.modulo(other),
            (WordOp::Div, _, Some(y)) if self.is_natural() => Ints::between(0, self.high / y as i64),
            (WordOp::ShiftRight, ..) if self.is_natural() => self.bitwise(BitOp::ShiftRight, other),
            (WordOp::Div | WordOp::Mod, ..) if self.is_natural() => Ints::between(0, self.high),
            (WordOp::Div, ..) if other.low > 1 => Ints::between(0, i64::MAX / other.low),
            (WordOp::ShiftRight, ..) if other.low > 0 => Ints::between(0, i64::MAX >> other.low.min(63)),
            _ => Ints::ANY,
        }
    }

    pub fn bitwise(self, op: BitOp, other: Ints) -> Ints {
        let up_to = |ints: Ints| if ints.is_natural() { Ints::between(0, ints.high) } else { Ints::ANY };
        let count = |n: i64| if (0..63).contains(&n) { n } else { 63 };
        match (op, self.constant(), other.constant()) {
            _ if self.is_empty() || other.is_empty() => Ints::NONE,
            (BitOp::And, Some(x), Some(y)) => Ints::exactly(x & y),
            (BitOp::Or, Some(x), Some(y)) => Ints::exactly(x | y),
            (BitOp::Xor, Some(x), Some(y)) => Ints::exactly(x ^ y),
            (BitOp::ShiftLeft, Some(x), Some(y)) => Ints::exactly(x << count(y) << 1 >> 1),
            (BitOp::ShiftLeft, _, Some(y @ 0..62)) => self.unsigned(WordOp::Mul, Ints::exactly(1 << y)),
            (BitOp::ShiftRight, _, Some(y)) => Ints::between(self.low >> count(y), self.high >> count(y)),
            (BitOp::ShiftRight, ..) => up_to(self),
            (BitOp::And, ..) => up_to(self).meet(up_to(other)),
            (BitOp::Or | BitOp::Xor, ..) if self.is_natural() && other.is_natural() => {
                Ints::between(0, i64::MAX >> ((self.high | other.high | 1).leading_zeros() - 1))
            }
            _ => Ints::ANY,
        }
    }
}

fn floor_mod(a: i128, b: i128) -> i128 {
    let rest = a % b;
    if rest != 0 && (rest < 0) != (b < 0) { rest + b } else { rest }
}

impl fmt::Display for Ints {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.low, self.high) {
            (MIN_INT, MAX_INT) => f.write_str("int"),
            (low, high) if low == high => write!(f, "{low}"),
            (low, MAX_INT) => write!(f, "{low}.."),
            (MIN_INT, high) => write!(f, "..{high}"),
            (low, high) => write!(f, "{low}..{high}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EDGES: [i64; 13] = [MIN_INT, MIN_INT + 1, -64, -3, -2, -1, 0, 1, 2, 5, 63, MAX_INT - 1, MAX_INT];

    fn intervals() -> impl Iterator<Item = Ints> {
        EDGES.into_iter().flat_map(|low| EDGES.map(|high| Ints::between(low, high))).filter(|ints| !ints.is_empty())
    }

    #[test]
    fn an_interval_covers_what_its_members_give() {
        let operations = |a: Ints, b: Ints| {
            let arithmetic = [Arith::Add, Arith::Sub, Arith::Mul, Arith::Div].map(|op| a.arithmetic(op, b).0);
            let bits =
                [BitOp::And, BitOp::Or, BitOp::Xor, BitOp::ShiftLeft, BitOp::ShiftRight].map(|op| a.bitwise(op, b));
            let guards = [Relation::Equal, Relation::NotEqual, Relation::Less, Relation::GreaterOrEqual]
                .map(|r| a.such_that(r, b));
            let words = [WordOp::Add, WordOp::Sub, WordOp::Mul, WordOp::Div, WordOp::Mod, WordOp::ShiftRight]
                .map(|op| a.unsigned(op, b));
            [&arithmetic[..], &bits, &guards, &words, &[a.modulo(b), a.quotient(b), a.remainder(b)]].concat()
        };
        let members = |ints: Ints| EDGES.into_iter().filter(move |n| ints.contains(*n)).map(Ints::exactly);
        for (a, b) in intervals().flat_map(|a| intervals().map(move |b| (a, b))) {
            let wide = operations(a, b);
            for (x, y) in members(a).flat_map(|x| members(b).map(move |y| (x, y))) {
                for (index, (exact, wide)) in operations(x, y).into_iter().zip(&wide).enumerate() {
                    assert_eq!(wide.join(exact), *wide, "operation {index} on {x} in {a} and {y} in {b}");
                }
            }
        }
    }

    #[test]
    fn constants_follow_the_language() {
        let of = |op, a, b| Ints::exactly(a).arithmetic(op, Ints::exactly(b));
        assert_eq!(of(Arith::Div, -7, 2), (Ints::exactly(-4), true));
        assert_eq!(of(Arith::Div, MIN_INT, -1), (Ints::NONE, false));
        assert_eq!(of(Arith::Add, MAX_INT, 1), (Ints::NONE, false));
        assert_eq!(Ints::exactly(7).modulo(Ints::exactly(-2)), Ints::exactly(-1));
        assert_eq!(Ints::exactly(1).bitwise(BitOp::ShiftLeft, Ints::exactly(62)), Ints::exactly(MIN_INT));
    }
}
