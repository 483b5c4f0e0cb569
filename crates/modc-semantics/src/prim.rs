//! The primitive operations, but for services.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

use modc_abi::fault::Fault;
use modc_abi::value::{MAX_INT, MAX_LENGTH, MIN_INT};
use modc_ir::{Arith, BitOp, Compare, Machine, MachineOp, Operands, Prim, WordOp};

use crate::memory;
use crate::value::{Fields, Stop, Value};

/// Operands past the primitive's arity are ignored.
pub(crate) fn apply(prim: Prim, a: &Value, b: &Value, c: &Value) -> Result<Value, Stop> {
    use Operands::Any;
    use Value::{Array, Bool, Float, Int, Ref, String, Vector};
    Ok(match (prim, a, b) {
        (Prim::Assume(_), ..) => a.clone(),
        (Prim::Expect(kind) | Prim::Trust(kind), ..) if a.kind() == Some(kind) => a.clone(),
        (Prim::Expect(kind), ..) => return Err(kind.fault().into()),

        (Prim::Arith(op, Any | Operands::Int), &Int(a), &Int(b)) => integer(integer_arith(op, a, b)?)?,
        (Prim::Arith(op, Any), &Float(a), &Float(b)) => Float(float_arith(op, a, b)),
        (Prim::Arith(_, Any), ..) => return Err(Fault::NotNumbers.into()),
        (Prim::Fits(op), &Int(a), &Int(b)) => Bool(integer_arith(op, a, b).and_then(integer).is_ok()),
        (Prim::Modulo, &Int(a), &Int(b)) => Int(a - floor_divide(a, b)? * b),
        (Prim::Quot, &Int(a), &Int(b)) => integer(a.checked_div(b).ok_or(Fault::DivideByZero)?)?,
        (Prim::Rem, &Int(a), &Int(b)) => Int(a.checked_rem(b).ok_or(Fault::DivideByZero)?),
        (Prim::Negate(Any | Operands::Int), &Int(n), _) => integer(-n)?,
        (Prim::Negate(Any), &Float(x), _) => Float(-x),
        (Prim::Negate(Any), ..) => return Err(Fault::NotNumber.into()),

        (Prim::Compare(op, Any | Operands::Int), Int(a), Int(b)) => Bool(holds(op, a.cmp(b))),
        (Prim::Compare(op, Any), Float(a), Float(b)) => Bool(a.partial_cmp(b).is_some_and(|order| holds(op, order))),
        (Prim::Compare(op, Any | Operands::String), String(a), String(b)) => Bool(holds(op, a.read().cmp(&b.read()))),
        (Prim::Compare(_, Any), ..) => return Err(Fault::NotOrdered.into()),
        (Prim::Equal, Int(a), Int(b)) => Bool(a == b),
        (Prim::Equal, ..) => Bool(a.equal(b)?),
        (Prim::Alike, ..) => Bool(a.is_alike(b)),
        (Prim::Identical, ..) => Bool(a.is_identical(b)),
        (Prim::Not, Bool(truth), _) => Bool(!truth),
        (Prim::Bit(op), &Int(a), &Int(b)) => Int(bits(op, a, b)),
        (Prim::Word(op), &Int(a), &Int(b)) => wrapped(word(op, unsigned(a), unsigned(b)).ok_or(Fault::DivideByZero)?),
        (Prim::Below, &Int(a), &Int(b)) => Bool(unsigned(a) < unsigned(b)),

        (Prim::Machine(ty, op), ..)
            if let Some(x) = a.bits(ty)
                && op.arity() == 1 =>
        {
            machine(ty, op, x, 0)?
        }
        (Prim::Machine(ty, op), ..) if let Some((x, y)) = a.bits(ty).zip(b.bits(ty)) => machine(ty, op, x, y)?,
        (Prim::MachineTest(ty, test), ..) if let Some((x, y)) = a.bits(ty).zip(b.bits(ty)) => {
            Bool(test.holds(ty, x, y))
        }
        (Prim::Convert(how), ..) if let Some(bits) = a.bits(how.from) => Value::machine(how.to, how.apply(bits)),
        (Prim::FromInt(ty), &Int(n), _) => Value::machine(ty, ty.of_int(n)),
        (Prim::ToInt(ty, sign), ..) if let Some(bits) = a.bits(ty) => Int(ty.to_int(sign, bits)),
        (Prim::FloatToInt, &Float(x), _) if x.is_nan() => return Err(Fault::Overflow.into()),
        (Prim::FloatToInt, &Float(x), _) => integer(x as i64)?,

        (Prim::RefNew, ..) => Ref(Rc::new(RefCell::new(Fields::from_iter([a.clone()])))),
        (Prim::RefGet, Ref(cell), _) => cell.borrow().0[0].clone(),
        (Prim::RefSet, Ref(cell), _) => store(cell, 0, b)?,
        (Prim::ArrayEmpty, ..) => Array(cells(0, &Value::UNIT)?),
        (Prim::ArrayMake, &Int(length), _) => Array(cells(length, b)?),
        (Prim::VectorEmpty, ..) => Vector(cells(0, &Value::UNIT)?),
        (Prim::VectorMake, &Int(length), _) => Vector(cells(length, b)?),
        (Prim::ArrayLength, Array(cells) | Vector(cells), _) => Int(cells.borrow().0.len() as i64),
        (Prim::ArrayGet, Array(cells) | Vector(cells), &Int(at)) => {
            cells.borrow().0.get(index(at)).ok_or(Fault::OutOfBounds)?.clone()
        }
        (Prim::ArraySet, Array(cells) | Vector(cells), &Int(at)) => store(cells, at, c)?,
        (Prim::StringLength, String(bytes), _) => Int(bytes.read().len() as i64),
        (Prim::StringGet, String(bytes), &Int(at)) => {
            Int((*bytes.read().get(index(at)).ok_or(Fault::OutOfBounds)?).into())
        }
        (Prim::StringSet, String(text), &Int(at)) if let &Int(byte) = c => {
            *text.bytes.borrow_mut().get_mut(index(at)).ok_or(Fault::OutOfBounds)? = byte as u8;
            Value::UNIT
        }
        (Prim::ReadBytes(ty), String(text), &Int(at)) => {
            let mut bits = [0; 8];
            bits[..ty.bytes()].copy_from_slice(text.read().get(span(at, ty)).ok_or(Fault::OutOfBounds)?);
            Value::machine(ty, u64::from_le_bytes(bits))
        }
        (Prim::WriteBytes(ty), String(text), &Int(at)) if let Some(bits) = c.bits(ty) => {
            let mut bytes = text.bytes.borrow_mut();
            bytes.get_mut(span(at, ty)).ok_or(Fault::OutOfBounds)?.copy_from_slice(&bits.to_le_bytes()[..ty.bytes()]);
            Value::UNIT
        }

        _ => panic!("{prim} was given the wrong kind of value"),
    })
}

/// A negative index becomes one that is too large.
pub(crate) fn index(at: i64) -> usize {
    usize::try_from(at).unwrap_or(usize::MAX)
}

/// Where a machine value at an offset has its bytes.
fn span(at: i64, ty: Machine) -> std::ops::Range<usize> {
    index(at)..index(at).saturating_add(ty.bytes())
}

fn machine(ty: Machine, op: MachineOp, a: u64, b: u64) -> Result<Value, Fault> {
    let bits = op.apply(ty, a, b);
    assert!(bits.is_some() || op.is_checked(), "{} was given a divisor that is not allowed", Prim::Machine(ty, op));
    Ok(Value::machine(ty, bits.ok_or(Fault::Overflow)?))
}

fn integer(n: i64) -> Result<Value, Fault> {
    if (MIN_INT..=MAX_INT).contains(&n) { Ok(Value::Int(n)) } else { Err(Fault::Overflow) }
}

fn integer_arith(op: Arith, a: i64, b: i64) -> Result<i64, Fault> {
    match op {
        Arith::Add => Ok(a + b),
        Arith::Sub => Ok(a - b),
        Arith::Mul => a.checked_mul(b).ok_or(Fault::Overflow),
        Arith::Div => floor_divide(a, b),
    }
}

fn floor_divide(a: i64, b: i64) -> Result<i64, Fault> {
    let quotient = a.checked_div(b).ok_or(Fault::DivideByZero)?;
    Ok(quotient - i64::from(quotient * b != a && (a < 0) != (b < 0)))
}

fn float_arith(op: Arith, a: f64, b: f64) -> f64 {
    match op {
        Arith::Add => a + b,
        Arith::Sub => a - b,
        Arith::Mul => a * b,
        Arith::Div => a / b,
    }
}

fn holds(op: Compare, order: Ordering) -> bool {
    match op {
        Compare::Less => order.is_lt(),
        Compare::LessOrEqual => order.is_le(),
        Compare::Greater => order.is_gt(),
        Compare::GreaterOrEqual => order.is_ge(),
    }
}

fn bits(op: BitOp, a: i64, b: i64) -> i64 {
    let count = if (0..=62).contains(&b) { b } else { 63 };
    match op {
        BitOp::And => a & b,
        BitOp::Or => a | b,
        BitOp::Xor => a ^ b,
        BitOp::ShiftLeft => a << count << 1 >> 1,
        BitOp::ShiftRight => a >> count,
    }
}

fn unsigned(n: i64) -> u64 {
    n as u64 & u64::MAX >> 1
}

fn wrapped(bits: u64) -> Value {
    Value::Int((bits << 1) as i64 >> 1)
}

fn word(op: WordOp, a: u64, b: u64) -> Option<u64> {
    match op {
        WordOp::Add => Some(a.wrapping_add(b)),
        WordOp::Sub => Some(a.wrapping_sub(b)),
        WordOp::Mul => Some(a.wrapping_mul(b)),
        WordOp::Div => a.checked_div(b),
        WordOp::Mod => a.checked_rem(b),
        WordOp::ShiftRight => Some(if b < 63 { a >> b } else { 0 }),
    }
}

fn cells(length: i64, element: &Value) -> Result<Rc<RefCell<Fields>>, Stop> {
    Ok(Rc::new(RefCell::new(Fields(repeated(length, element)?.into()))))
}

pub(crate) fn repeated<T: Clone>(length: i64, element: &T) -> Result<Vec<T>, Stop> {
    if !(0..=MAX_LENGTH).contains(&length) {
        return Err(Fault::OutOfBounds.into());
    }
    let mut elements: Vec<T> = Vec::new();
    memory::reserve(&mut elements, index(length))?;
    elements.resize(index(length), element.clone());
    Ok(elements)
}

pub(crate) fn store(cells: &RefCell<Fields>, at: i64, value: &Value) -> Result<Value, Fault> {
    *cells.borrow_mut().0.get_mut(index(at)).ok_or(Fault::OutOfBounds)? = value.clone();
    Ok(Value::UNIT)
}
