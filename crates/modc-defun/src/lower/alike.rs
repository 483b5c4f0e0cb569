//! Structural equality, specialised to the shapes that flow to it.
//!
//! What is known of either operand says how to compare them. Where only pairs of integers arrive, `a = b` in a
//! polymorphic function becomes
//!
//! ```text
//! a.0 == b.0 && a.1 == b.1
//! ```
//!
//! Whatever lies deeper than a budget of fields allows, or is unknown, is left to the runtime.

use modc_abi::service::Service;
use modc_abi::value::{self, Class, Header};
use modc_cfa::facts::{NodeId, ObjectId, ObjectKind};
use modc_ir::{self as core, Kind, Machine, MachineTest, Shape};
use modc_low::{BlockId, Cmp, Cond, Exit, Key, Op, Operand, Operands, Ty};

use super::body::Body;
use crate::edit::{FALSE, TRUE, ZERO, int};
use crate::layout::{FieldSlot, Fields};

/// How many fields one comparison may load, and how many constructors it may tell apart at one value.
const MAX_FIELDS: usize = 6;
const MAX_SHAPES: usize = 4;
/// More objects than this are not worth going through.
const MAX_OBJECTS: usize = 200;

/// Whose equality it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Equality {
    /// Both operands have one type, which has neither functions nor floats that compare as numbers.
    Typed,
    /// They may be of any two kinds, but hold no such function or float.
    Plain,
    /// They may hold anything. A function raises, and an object may differ from itself.
    Untyped,
}

struct Comparison {
    equality: Equality,
    differ: BlockId,
    /// How many more fields it may load.
    budget: usize,
}

/// What one side of a comparison may be.
struct Side<'a> {
    /// The data with fields, by shape.
    shapes: Vec<(&'a Shape, Vec<ObjectId>)>,
    /// Whether there are values that only equal their own word.
    has_words: bool,
    has_strings: bool,
}

impl<'a> Body<'a, '_> {
    pub fn alike(&mut self, a: core::Var, b: core::Var) -> Operand {
        if let Some(ty) = self.flow(a).machine().or(self.flow(b).machine()) {
            let values = [a, b].map(|it| self.get_as(it, Ty::Machine(ty)));
            let (cond, values) = self.same_bits(ty, values);
            return self.out.value(Ty::Scalar, Op::Test(cond), values);
        }
        if self.is_identified_by_word(a) || self.is_identified_by_word(b) {
            return self.identical(a, b);
        }
        self.compare_parts(a, b, Equality::Typed)
    }

    pub fn compare_parts(&mut self, a: core::Var, b: core::Var, equality: Equality) -> Operand {
        let values = [self.word(a), self.word(b)];
        let ((join, result), differ) = (self.out.new_join(Ty::Scalar), self.out.new_block());
        let comparison = &mut Comparison { equality, differ, budget: MAX_FIELDS };
        self.require_alike(values, [vec![self.node(a)], vec![self.node(b)]], comparison);
        self.out.jump(join, TRUE);
        self.out.block = differ;
        self.out.jump(join, FALSE);
        self.out.block = join;
        result
    }

    /// The condition that two values of a machine type have the same bits, with its operands.
    fn same_bits(&mut self, ty: Machine, values: [Operand; 2]) -> (Cond, [Operand; 2]) {
        let bits = if ty.is_float() { Machine::I64 } else { ty };
        (Cond::Machine(bits, MachineTest::Equal), values.map(|value| self.out.coerce(value, Ty::Machine(bits))))
    }

    /// `None` if the nodes may hold what only the runtime can compare.
    fn side(&self, nodes: &[NodeId]) -> Option<Side<'a>> {
        let mut side = Side { shapes: Vec::new(), has_words: false, has_strings: false };
        let mut count = 0;
        for flow in nodes.iter().map(|node| &self.facts.values[*node]) {
            count += flow.objects.len();
            // A field of an imported object is empty until the analysis reads it.
            if flow.is_empty() || flow.scalars.machines().any(Machine::is_boxed) || count > MAX_OBJECTS {
                return None;
            }
            side.has_strings |= flow.scalars.may_be(Kind::String);
            side.has_words |= flow.scalars != flow.scalars.restrict(Kind::String);
            for id in &flow.objects {
                match &self.facts.objects[*id].kind {
                    ObjectKind::Vector => return None,
                    ObjectKind::Data(shape) if shape.fields() > 0 && !shape.is_mutable() => {
                        match side.shapes.iter_mut().find(|(known, _)| *known == shape) {
                            Some((_, objects)) if objects.contains(id) => {}
                            Some((_, objects)) => objects.push(*id),
                            None => side.shapes.push((shape, vec![*id])),
                        }
                    }
                    _ => side.has_words = true,
                }
            }
        }
        side.shapes.sort_by_key(|(shape, _)| shape.fields());
        (!nodes.is_empty() && side.shapes.len() <= MAX_SHAPES).then_some(side)
    }

    /// Goes on if two values are alike, and otherwise to `differ`. No nodes for a side means that nothing is known.
    fn require_alike(&mut self, values: [Operand; 2], nodes: [Vec<NodeId>; 2], comparison: &mut Comparison) {
        let Comparison { equality, differ, .. } = *comparison;
        for (value, nodes) in values.into_iter().zip(&nodes).filter(|_| equality == Equality::Untyped) {
            if nodes.is_empty() || nodes.iter().any(|node| self.may_hold_function(*node)) {
                self.refuse_function(value);
            }
        }
        let [first, second] = nodes.map(|nodes| self.side(&nodes));
        let cost = |side: &Side<'_>| side.shapes.iter().map(|(shape, _)| shape.fields()).sum::<usize>();
        let ([a, b], known, other) = match (first, second) {
            (Some(first), second) if second.as_ref().is_none_or(|second| cost(&first) <= cost(second)) => {
                (values, Some(first), second)
            }
            (first, second) => ([values[1], values[0]], second, first),
        };
        let Some(mut known) = known else { return self.require_by_runtime([a, b], comparison) };
        let is_string = |side: &Side<'_>| side.has_strings && !side.has_words && side.shapes.is_empty();
        let is_other_string = other.as_ref().is_some_and(is_string);
        if is_string(&known) && (equality == Equality::Typed || is_other_string) {
            // A big integer is a string, and a small one of the same type is not.
            if !is_other_string {
                self.out.require(Cond::Pointers, [a, b], differ);
            }
            return self.require_same_text([a, b], differ);
        }
        // The smallest shapes are compared here, as far as the budget goes.
        let count = known.shapes.len();
        known.shapes.retain(|(shape, _)| {
            comparison.budget.checked_sub(shape.fields()).map(|left| comparison.budget = left).is_some()
        });
        let has_others = known.has_strings || known.shapes.len() < count;
        let (same, rest) = (self.out.new_block(), self.out.new_block());
        // A tuple with a float in place got here only because the analysis merged its type with another.
        let key = |objects: &[ObjectId]| match self.layout.key(objects[0]) {
            Key::Header(header) if header.has_unboxed() => Key::Header(Header::tuple(header.fields())),
            key => key,
        };
        let cases: Vec<(Key, BlockId)> = known.shapes.iter().map(|it| (key(&it.1), self.out.new_block())).collect();
        let default = (known.has_words || has_others).then_some(rest);
        self.out.end(match cases[..] {
            [] => Exit::Jump(rest, Operands::new()),
            _ => Exit::Match { value: a, cases: cases.clone(), default },
        });
        self.out.block = rest;
        match has_others {
            true => self.require_by_runtime([a, b], comparison),
            false => self.out.require(Cond::Word(Cmp::Eq), [a, b], differ),
        }
        self.out.end(Exit::Jump(same, Operands::new()));

        for ((shape, objects), (key, block)) in known.shapes.iter().zip(cases) {
            self.out.block = block;
            // A type that has a tuple has nothing else.
            if !(equality == Equality::Typed && matches!(shape, Shape::Tuple(_))) {
                self.out.require(Cond::Is(key), [b], differ);
            }
            let others = other.iter().flat_map(|other| &other.shapes).find(|(own, _)| own == shape);
            for (index, slot) in Fields::uniform(shape).slots.into_iter().enumerate() {
                let FieldSlot::Word(word) = slot else {
                    for (x, y) in self.load_columns(a, slot).into_iter().zip(self.load_columns(b, slot)) {
                        let ty = self.out.function.type_of(x).machine().expect("a declaration has no other columns");
                        let (cond, values) = self.same_bits(ty, [x, y]);
                        self.out.require(cond, values, differ);
                    }
                    continue;
                };
                let field = |id: &ObjectId| self.facts.objects[*id].fields[index];
                let nodes =
                    [objects.iter().map(field).collect(), others.iter().flat_map(|it| &it.1).map(field).collect()];
                let fields = [a, b].map(|object| self.out.value(Ty::Value, Op::Load(word), [object]));
                self.require_alike(fields, nodes, comparison);
            }
            self.out.end(Exit::Jump(same, Operands::new()));
        }
        self.out.block = same;
    }

    fn require_by_runtime(&mut self, values: [Operand; 2], &Comparison { equality, differ, .. }: &Comparison) {
        let done = self.out.new_block();
        if equality == Equality::Untyped {
            let (pointers, words) = self.out.branch(Cond::Pointers, values);
            self.out.block = words;
            self.out.require(Cond::Word(Cmp::Eq), values, differ);
            self.out.end(Exit::Jump(done, Operands::new()));
            self.out.block = pointers;
            return self.ask_runtime(Service::Equal, values, [done, differ]);
        }
        self.out.require(Cond::Word(Cmp::Ne), values, done);
        self.out.require(Cond::Pointers, values, differ);
        self.ask_runtime(Service::Alike, values, [done, differ]);
    }

    /// A string has at least one word, with zeros after its text. That settles a short one, and most that differ.
    fn require_same_text(&mut self, strings: [Operand; 2], differ: BlockId) {
        let (done, word) = (self.out.new_block(), Machine::I64);
        self.out.require(Cond::Word(Cmp::Ne), strings, done);
        let starts = strings.map(|string| self.out.value(Ty::Machine(word), Op::ReadBytes(word), [string, ZERO]));
        self.out.require(Cond::Machine(word, MachineTest::Equal), starts, differ);
        let lengths = strings.map(|string| self.out.value(Ty::Scalar, Op::Length, [string]));
        self.out.require(Cond::Word(Cmp::Eq), lengths, differ);
        // Bytes that may change are equal only to themselves.
        self.out.require(Cond::Is(Key::Class(Class::String)), [strings[0]], differ);
        self.out.require(Cond::Word(Cmp::Gt), [lengths[0], int(word.bytes() as i64)], done);
        self.ask_runtime(Service::Alike, strings, [done, differ]);
    }

    /// Goes on in `done`.
    fn ask_runtime(&mut self, service: Service, values: [Operand; 2], [done, differ]: [BlockId; 2]) {
        let answer = self.out.value(Ty::Scalar, Op::Service(service), values);
        self.out.require(Cond::Is(Key::Word(value::TRUE)), [answer], differ);
        self.out.end(Exit::Jump(done, Operands::new()));
        self.out.block = done;
    }
}
