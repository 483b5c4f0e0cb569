//! The structural equality of typed languages, specialised to the shapes that flow to it.
//!
//! Both operands have one type, so what is known of either says how to compare them. Where only pairs of integers
//! arrive, `a = b` in a polymorphic function becomes
//!
//! ```text
//! a.0 == b.0 && a.1 == b.1
//! ```
//!
//! Whatever lies deeper than a budget of fields allows, or is unknown, is left to the runtime.

use modc_abi::service::Service;
use modc_abi::value::{self, Header};
use modc_cfa::facts::{NodeId, ObjectId, ObjectKind};
use modc_ir::{self as core, Kind, Machine, MachineTest, Shape};
use modc_low::{BlockId, Cmp, Cond, Exit, Key, Op, Operand, Operands, Ty};

use super::body::Body;
use crate::edit::{FALSE, TRUE};
use crate::layout::{Fields, Slot};

/// How many fields one comparison may load, and how many constructors it may tell apart at one value.
const MAX_FIELDS: usize = 6;
const MAX_SHAPES: usize = 2;
/// More objects than this are not worth going through.
const MAX_OBJECTS: usize = 200;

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
        let ((join, result), differ) = (self.out.new_join(Ty::Scalar), self.out.new_block());
        let mut budget = MAX_FIELDS;
        self.require_alike([self.get(a), self.get(b)], [vec![self.node(a)], vec![self.node(b)]], differ, &mut budget);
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
                    ObjectKind::Data(shape) if shape.fields() > 0 => {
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
        (!nodes.is_empty() && (side.shapes.is_empty() || !side.has_strings)).then_some(side)
    }

    /// Goes on if two values are alike, and otherwise to `differ`. No nodes for a side means that nothing is known.
    fn require_alike(&mut self, values: [Operand; 2], nodes: [Vec<NodeId>; 2], differ: BlockId, budget: &mut usize) {
        let [first, second] = nodes.map(|nodes| self.side(&nodes));
        let cost = |side: &Side<'_>| side.shapes.iter().map(|(shape, _)| shape.fields()).sum::<usize>();
        let ([a, b], known, other) = match (first, second) {
            (Some(first), second) if second.as_ref().is_none_or(|second| cost(&first) <= cost(second)) => {
                (values, Some(first), second)
            }
            (first, second) => ([values[1], values[0]], second, first),
        };
        let Some(known) = known.filter(|known| known.shapes.len() <= MAX_SHAPES && cost(known) <= *budget) else {
            return self.require_by_runtime([a, b], false, differ);
        };
        if known.has_strings {
            let is_string = |side: &Side<'_>| side.has_strings && !side.has_words;
            return self.require_by_runtime([a, b], is_string(&known) && other.as_ref().is_some_and(is_string), differ);
        }
        if known.shapes.is_empty() {
            return self.out.require(Cond::Word(Cmp::Eq), [a, b], differ);
        }
        *budget -= cost(&known);
        let (same, by_word) = (self.out.new_block(), self.out.new_block());
        // A tuple with a float in place got here only because the analysis merged its type with another.
        let key = |objects: &[ObjectId]| match self.layout.key(objects[0]) {
            Key::Header(header) if header.has_unboxed() => Key::Header(Header::tuple(header.fields())),
            key => key,
        };
        let cases: Vec<(Key, BlockId)> = known.shapes.iter().map(|it| (key(&it.1), self.out.new_block())).collect();
        self.out.end(Exit::Match { value: a, cases: cases.clone(), default: known.has_words.then_some(by_word) });
        self.out.block = by_word;
        self.out.require(Cond::Word(Cmp::Eq), [a, b], differ);
        self.out.end(Exit::Jump(same, Operands::new()));

        for ((shape, objects), (key, block)) in known.shapes.iter().zip(cases) {
            self.out.block = block;
            // A type that has a tuple has nothing else.
            if !matches!(shape, Shape::Tuple(_)) {
                self.out.require(Cond::Is(key), [b], differ);
            }
            let others = other.iter().flat_map(|other| &other.shapes).find(|(own, _)| own == shape);
            for (index, slot) in Fields::uniform(shape).slots.into_iter().enumerate() {
                let Slot::Word(word) = slot else {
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
                self.require_alike(fields, nodes, differ, budget);
            }
            self.out.end(Exit::Jump(same, Operands::new()));
        }
        self.out.block = same;
    }

    fn require_by_runtime(&mut self, values: [Operand; 2], are_strings: bool, differ: BlockId) {
        let (same, different) = self.out.branch(Cond::Word(Cmp::Eq), values);
        let done = self.out.new_block();
        self.out.function.blocks[same].exit = Exit::Jump(done, Operands::new());
        self.out.block = different;
        if are_strings {
            let lengths = values.map(|string| self.out.value(Ty::Scalar, Op::Length, [string]));
            self.out.require(Cond::Word(Cmp::Eq), lengths, differ);
        } else {
            self.out.require(Cond::Pointers, values, differ);
        }
        let alike = self.out.value(Ty::Scalar, Op::Service(Service::Alike), values);
        self.out.require(Cond::Is(Key::Word(value::TRUE)), [alike], differ);
        self.out.end(Exit::Jump(done, Operands::new()));
        self.out.block = done;
    }
}
