//! Copies the start of an uncaught exception, for its [report](modc_abi::argument).

use modc_abi::argument::{Datum, MAX_DEPTH, MAX_ELEMENTS, MAX_VALUES, spelling};
use modc_ir::{Constructor, Encoding, Shape};

use crate::value::{ShapeId, Shapes, Value};

pub(crate) fn of(value: &Value, shapes: &Shapes) -> Datum {
    copy(value, shapes, 0, &mut { MAX_VALUES })
}

fn name_of(constructor: &Constructor) -> &str {
    constructor.as_builtin().map_or(constructor.name().as_str(), |builtin| spelling(builtin))
}

fn as_cons(value: &Value) -> Option<&[Value]> {
    if let Value::Data(ShapeId::CONS, fields) = value { Some(&fields.0) } else { None }
}

fn copy(value: &Value, shapes: &Shapes, depth: usize, budget: &mut usize) -> Datum {
    *budget = budget.saturating_sub(1);
    let is_cut = depth == MAX_DEPTH || *budget == 0;
    let mut inner = |field: &Value| copy(field, shapes, depth + 1, budget);
    match value {
        Value::Int(number) => Datum::Int(*number),
        Value::Float(number) => Datum::Bits(number.to_bits()),
        Value::Machine(_, bits) => Datum::Bits(*bits),
        Value::Bool(truth) => Datum::name(&truth.to_string()),
        Value::Atom(shape) if let Shape::Constructor(constructor) = shapes.get(*shape) => {
            Datum::name(name_of(constructor))
        }
        Value::Atom(_) => Datum::name("()"),
        Value::Function(_) | Value::Closure(..) | Value::Partial(_) => Datum::name("fn"),
        Value::Ref(_) => Datum::name("<ref>"),
        Value::Mutable(..) => Datum::name("<mutable>"),
        Value::String(text) if !text.has_identity => Datum::Bytes(text.read().clone()),
        Value::String(_) | Value::Array(_) | Value::Vector(_) => Datum::name("<sequence>"),
        Value::Data(..) if is_cut => Datum::name("..."),
        Value::Data(ShapeId::CONS, _) => {
            let mut cells = std::iter::successors(as_cons(value), |cell| as_cons(&cell[1]));
            let mut elements: Vec<_> = cells.by_ref().take(MAX_ELEMENTS).map(|cell| inner(&cell[0])).collect();
            elements.extend(cells.next().map(|_| Datum::name("...")));
            Datum::List(elements)
        }
        Value::Data(shape, fields) => {
            let (shape, fields) = (shapes.get(*shape), fields.0.iter().map(inner).collect());
            match (shape, shape.encoding()) {
                (Shape::Constructor(constructor), Encoding::Object(header)) => Datum::Constructor {
                    name: name_of(constructor).as_bytes().into(),
                    header: header.0,
                    fields,
                    raw: Vec::new(),
                },
                _ => Datum::Tuple(fields),
            }
        }
    }
}
