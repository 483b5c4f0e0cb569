//! Values. No operation on them recurses, since data may be as deep as memory allows.

use std::cell::{Ref, RefCell};
use std::hash::Hasher;
use std::rc::Rc;

use indexmap::IndexSet;
use modc_abi::fault::Fault;
use modc_ir::{Builtin, Constant, Kind, Machine, MachineTest, Shape};
use rustc_hash::{FxBuildHasher, FxHasher};
use smallvec::SmallVec;

/// The index of a function in the program.
pub(crate) type FunctionId = u32;

/// The index of a shape in [`Shapes`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ShapeId(u32);

impl ShapeId {
    pub const UNIT: ShapeId = ShapeId((Builtin::ALL.len() + Builtin::SEALED.len()) as u32);
    pub const BIG_INT: ShapeId = ShapeId::builtin(Builtin::BigInt);
    pub const INT64: ShapeId = ShapeId::builtin(Builtin::Int64);
    pub const NIL: ShapeId = ShapeId::builtin(Builtin::Nil);
    pub const CONS: ShapeId = ShapeId::builtin(Builtin::Cons);

    const fn builtin(builtin: Builtin) -> ShapeId {
        ShapeId(builtin as u32)
    }
}

pub(crate) struct Shapes(IndexSet<Shape, FxBuildHasher>);

impl Shapes {
    pub fn new() -> Shapes {
        Shapes(Builtin::ALL.into_iter().chain(Builtin::SEALED).map(Shape::from).chain([Shape::UNIT]).collect())
    }

    pub fn intern(&mut self, shape: &Shape) -> ShapeId {
        ShapeId(self.0.insert_full(shape.clone()).0 as u32)
    }

    pub fn get(&self, id: ShapeId) -> &Shape {
        &self.0[id.0 as usize]
    }
}

// With a tag of one byte, each copy stalls on the odd pieces after it.
#[derive(Clone)]
#[repr(u32)]
pub(crate) enum Value {
    Int(i64),
    Float(f64),
    /// Any machine value but an `f64`.
    Machine(Machine, u64),
    Bool(bool),
    /// Data without fields.
    Atom(ShapeId),
    /// A function without captures.
    Function(FunctionId),
    String(Rc<Text>),
    Data(ShapeId, Rc<Fields>),
    Mutable(ShapeId, Rc<RefCell<Fields>>),
    Closure(FunctionId, Rc<Fields>),
    /// A function or a closure, and then the arguments that it has been given so far.
    Partial(Rc<Fields>),
    Ref(Rc<RefCell<Fields>>),
    Array(Rc<RefCell<Fields>>),
    Vector(Rc<RefCell<Fields>>),
}

/// A string, or bytes.
pub(crate) struct Text {
    pub bytes: RefCell<Vec<u8>>,
    /// Whether it is equal only to itself.
    pub has_identity: bool,
}

impl Text {
    pub fn read(&self) -> Ref<'_, Vec<u8>> {
        self.bytes.borrow()
    }
}

pub(crate) struct Fields(pub SmallVec<[Value; 2]>);

impl FromIterator<Value> for Fields {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Fields {
        Fields(values.into_iter().collect())
    }
}

impl Drop for Fields {
    fn drop(&mut self) {
        // An object that dies with this one hands its fields over first, so that its own drop has nothing to do.
        let dying = &mut self.0;
        while let Some(value) = dying.pop() {
            let fields = match value {
                Value::Data(_, fields) | Value::Closure(_, fields) | Value::Partial(fields) => Rc::into_inner(fields),
                Value::Mutable(_, cells) | Value::Ref(cells) | Value::Array(cells) | Value::Vector(cells) => {
                    Rc::into_inner(cells).map(RefCell::into_inner)
                }
                _ => None,
            };
            if let Some(mut fields) = fields {
                dying.append(&mut fields.0);
            }
        }
    }
}

impl Value {
    pub const UNIT: Value = Value::Atom(ShapeId::UNIT);

    pub fn string(bytes: impl Into<Vec<u8>>) -> Value {
        Value::String(Rc::new(Text { bytes: RefCell::new(bytes.into()), has_identity: false }))
    }

    pub fn data(shape: ShapeId, fields: impl IntoIterator<Item = Value>) -> Value {
        Value::Data(shape, Rc::new(fields.into_iter().collect()))
    }

    pub fn failure(message: impl Into<Vec<u8>>) -> Value {
        Value::data(ShapeId::builtin(Builtin::Failure), [Value::string(message)])
    }

    pub fn machine(ty: Machine, bits: u64) -> Value {
        if ty == Machine::F64 { Value::Float(f64::from_bits(bits)) } else { Value::Machine(ty, bits) }
    }

    /// Its bits, if it has this machine type.
    pub fn bits(&self, ty: Machine) -> Option<u64> {
        match *self {
            Value::Float(number) if ty == Machine::F64 => Some(number.to_bits()),
            Value::Machine(own, bits) if own == ty => Some(bits),
            _ => None,
        }
    }

    pub fn kind(&self) -> Option<Kind> {
        match self {
            Value::Int(_) => Some(Kind::Int),
            Value::Float(_) => Some(Kind::FLOAT),
            Value::Machine(ty, _) => Some(Kind::Machine(*ty)),
            Value::Bool(_) => Some(Kind::Bool),
            Value::String(_) => Some(Kind::String),
            Value::Ref(_) => Some(Kind::Ref),
            Value::Array(_) | Value::Vector(_) => Some(Kind::Array),
            _ => self.is_function().then_some(Kind::Function),
        }
    }

    pub fn is_function(&self) -> bool {
        matches!(self, Value::Function(_) | Value::Closure(..) | Value::Partial(_))
    }

    /// The heads of a chain of `::`, and what ends it.
    pub fn spine(&self) -> (Vec<&Value>, &Value) {
        let (mut items, mut rest) = (Vec::new(), self);
        while let Value::Data(ShapeId::CONS, fields) = rest {
            items.push(&fields.0[0]);
            rest = &fields.0[1];
        }
        (items, rest)
    }

    /// Whether both are the same value without fields.
    pub fn is_same_scalar(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Int(a), Value::Int(b)) => a == b,
            (Value::Float(a), Value::Float(b)) => a == b,
            (&Value::Machine(ty, a), &Value::Machine(other, b)) => ty == other && MachineTest::Equal.holds(ty, a, b),
            (Value::Bool(a), Value::Bool(b)) => a == b,
            (Value::Atom(a), Value::Atom(b)) => a == b,
            (Value::String(a), Value::String(b)) if a.has_identity || b.has_identity => Rc::ptr_eq(a, b),
            (Value::String(a), Value::String(b)) => *a.read() == *b.read(),
            _ => false,
        }
    }

    pub fn is_identical(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Mutable(_, a), Value::Mutable(_, b))
            | (Value::Ref(a), Value::Ref(b))
            | (Value::Array(a), Value::Array(b))
            | (Value::Vector(a), Value::Vector(b)) => Rc::ptr_eq(a, b),
            (Value::String(a), Value::String(b)) => Rc::ptr_eq(a, b),
            (Value::Data(_, a), Value::Data(_, b))
            | (Value::Closure(_, a), Value::Closure(_, b))
            | (Value::Partial(a), Value::Partial(b)) => Rc::ptr_eq(a, b),
            (Value::Function(a), Value::Function(b)) => a == b,
            (Value::Float(a), Value::Float(b)) => a.to_bits() == b.to_bits(),
            _ => self.is_same_scalar(other),
        }
    }

    pub fn is_alike(&self, other: &Value) -> bool {
        let (mut next, mut later) = (Some((self.clone(), other.clone())), Vec::new());
        while let Some((a, b)) = next {
            let mut defer = |a: &Fields, b: &Fields| {
                later.extend(a.0.iter().cloned().zip(b.0.iter().cloned()).rev());
                a.0.len() == b.0.len()
            };
            let same = match (&a, &b) {
                _ if a.is_identical(&b) => true,
                (Value::Data(shape, a), Value::Data(other_shape, b)) => shape == other_shape && defer(a, b),
                (Value::Vector(a), Value::Vector(b)) => defer(&a.borrow(), &b.borrow()),
                (Value::String(_), Value::String(_)) => a.is_same_scalar(&b),
                _ => false,
            };
            if !same {
                return false;
            }
            next = later.pop();
        }
        true
    }

    /// The same for values that are alike.
    pub fn hash(&self) -> u32 {
        let (mut hasher, mut later) = (FxHasher::default(), vec![self.clone()]);
        while let Some(value) = later.pop() {
            match &value {
                Value::Int(n) => hasher.write_i64(*n),
                Value::Float(number) => hasher.write_u64(number.to_bits()),
                Value::Machine(_, bits) => hasher.write_u64(*bits),
                Value::Bool(truth) => hasher.write_u8((*truth).into()),
                Value::Atom(shape) => hasher.write_u32(shape.0),
                Value::String(text) if !text.has_identity => hasher.write(&text.read()),
                Value::Data(shape, fields) => {
                    hasher.write_u32(shape.0);
                    later.extend(fields.0.iter().cloned());
                }
                Value::Vector(items) => later.extend(items.borrow().0.iter().cloned()),
                _ => hasher.write_u8(1),
            }
        }
        hasher.finish() as u32
    }

    /// Compares structure, from left to right, up to the first difference.
    pub fn equal(&self, other: &Value) -> Result<bool, Fault> {
        let (mut next, mut later) = (Some((self, other)), Vec::new());
        while let Some((a, b)) = next {
            let same = match (a, b) {
                _ if a.is_function() || b.is_function() => return Err(Fault::ComparedFunction),
                (Value::Data(shape, a), Value::Data(other_shape, b)) if shape == other_shape => {
                    later.extend(a.0.iter().zip(&b.0).rev());
                    true
                }
                (Value::Mutable(_, a), Value::Mutable(_, b))
                | (Value::Ref(a), Value::Ref(b))
                | (Value::Array(a), Value::Array(b))
                | (Value::Vector(a), Value::Vector(b)) => Rc::ptr_eq(a, b),
                _ => a.is_same_scalar(b),
            };
            if !same {
                return Ok(false);
            }
            next = later.pop();
        }
        Ok(true)
    }
}

impl From<&Constant> for Value {
    fn from(constant: &Constant) -> Value {
        match constant {
            Constant::Int(n) => Value::Int(*n),
            Constant::Machine(ty, bits) => Value::machine(*ty, *bits),
            Constant::Bool(truth) => Value::Bool(*truth),
            Constant::String(bytes) => Value::string(&bytes[..]),
        }
    }
}

/// Why an operation gave no value.
pub(crate) enum Stop {
    Raise(Value),
    Exit(i32),
    OutOfFuel,
    /// Nothing reads standard output any more.
    ClosedPipe,
    /// The program cannot go on, for this reason.
    Fatal(String),
}

impl Stop {
    pub fn unsupported(action: &str) -> Stop {
        Stop::Fatal(format!("the interpreter cannot {action}; compile the program"))
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Stop {
        let shape = ShapeId::builtin(fault.constructor());
        Stop::Raise(match fault.constructor().fields() {
            0 => Value::Atom(shape),
            _ => Value::data(shape, [Value::string(fault.message())]),
        })
    }
}
