//! The text of a value.

use modc_ir::Shape;

use crate::value::{ShapeId, Shapes, Stop, Value};
use crate::{big, memory};

/// The room that is made before each piece, besides that for a string's bytes.
const PIECE_BYTES: usize = 64;

/// Where a value stands, which decides whether it needs parentheses.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Free,
    BeforeCons,
    Argument,
}

enum Piece<'a> {
    Text(&'a str),
    Value(&'a Value, Position),
}

/// A shared part is written wherever it occurs, so even a small value can exhaust the memory.
pub(crate) fn show(value: &Value, shapes: &Shapes) -> Result<Vec<u8>, Stop> {
    let (mut text, mut pending) = (Vec::<u8>::new(), vec![Piece::Value(value, Position::Free)]);
    while let Some(piece) = pending.pop() {
        let length = if let Piece::Value(Value::String(bytes), _) = &piece { bytes.read().len() } else { 0 };
        memory::reserve(&mut text, PIECE_BYTES + length)?;
        match piece {
            Piece::Text(piece) => text.extend(piece.bytes()),
            Piece::Value(Value::Int(n), context) => number(&n.to_string(), context, &mut text),
            Piece::Value(Value::Float(x), context) => number(&format!("{x:?}"), context, &mut text),
            Piece::Value(Value::Machine(ty, bits), context) => number(&ty.show(*bits).to_string(), context, &mut text),
            Piece::Value(Value::Bool(truth), _) => text.extend(truth.to_string().bytes()),
            Piece::Value(Value::String(bytes), _) => string(&bytes.read(), &mut text),
            Piece::Value(Value::Function(_) | Value::Closure(..) | Value::Partial(_), _) => text.extend(b"<fn>"),
            Piece::Value(Value::Mutable(shape, _), _) => text.extend(format!("<{}>", shapes.get(*shape)).bytes()),
            Piece::Value(Value::Ref(_), _) => text.extend(b"<ref>"),
            Piece::Value(Value::Array(_) | Value::Vector(_), _) => text.extend(b"<array>"),
            Piece::Value(Value::Atom(shape), _) => text.extend(shapes.get(*shape).to_string().bytes()),
            Piece::Value(list @ Value::Data(ShapeId::CONS, _), context) => {
                pending.extend(conses(list, context).into_iter().rev());
            }
            Piece::Value(Value::Data(ShapeId::BIG_INT, fields), context) => {
                number(&big::read(&fields.0[0]).to_string(), context, &mut text);
            }
            Piece::Value(Value::Data(ShapeId::INT64, fields), context) if let Value::Machine(_, bits) = fields.0[0] => {
                number(&(bits as i64).to_string(), context, &mut text);
            }
            Piece::Value(Value::Data(shape, fields), context) => {
                pending.extend(data(shapes.get(*shape), &fields.0, context).into_iter().rev());
            }
        }
    }
    Ok(text)
}

fn number(digits: &str, context: Position, text: &mut Vec<u8>) {
    if context == Position::Argument && digits.starts_with('-') {
        text.extend(format!("({digits})").bytes());
    } else {
        text.extend(digits.bytes());
    }
}

fn string(bytes: &[u8], text: &mut Vec<u8>) {
    text.push(b'"');
    for &byte in bytes {
        match byte {
            b'\n' => text.extend(b"\\n"),
            b'\t' => text.extend(b"\\t"),
            b'\r' => text.extend(b"\\r"),
            b'\\' | b'"' => text.extend([b'\\', byte]),
            0..32 | 127 => text.extend(format!("\\x{byte:02x}").bytes()),
            _ => text.push(byte),
        }
    }
    text.push(b'"');
}

fn conses(list: &Value, context: Position) -> Vec<Piece<'_>> {
    let (items, end) = list.spine();
    if matches!(end, Value::Atom(ShapeId::NIL)) {
        return enclosed("[", items.into_iter().map(|item| [Piece::Value(item, Position::Free)]), ", ", "]");
    }
    let (open, close) = if context == Position::Free { ("", "") } else { ("(", ")") };
    enclosed(open, items.into_iter().chain([end]).map(|item| [Piece::Value(item, Position::BeforeCons)]), " :: ", close)
}

fn data<'a>(shape: &'a Shape, fields: &'a [Value], context: Position) -> Vec<Piece<'a>> {
    let free = |field| Piece::Value(field, Position::Free);
    match shape {
        Shape::Tuple(_) => enclosed("(", fields.iter().map(|field| [free(field)]), ", ", ")"),
        Shape::Record(names) => {
            let fields =
                names.iter().zip(fields).map(|(name, field)| [Piece::Text(name), Piece::Text(" = "), free(field)]);
            enclosed("{ ", fields, ", ", " }")
        }
        Shape::Constructor(constructor) => {
            let (open, close) = if context == Position::Argument { ("(", ")") } else { ("", "") };
            let fields = fields.iter().map(|field| [Piece::Value(field, Position::Argument)]);
            enclosed(open, [[Piece::Text(constructor.name())]].into_iter().chain(fields), " ", close)
        }
    }
}

/// There is at least one item.
fn enclosed<'a, const N: usize>(
    open: &'a str,
    items: impl Iterator<Item = [Piece<'a>; N]>,
    separator: &'a str,
    close: &'a str,
) -> Vec<Piece<'a>> {
    let mut pieces = vec![Piece::Text(open)];
    for item in items {
        pieces.extend(item);
        pieces.push(Piece::Text(separator));
    }
    pieces.pop();
    pieces.push(Piece::Text(close));
    pieces
}
