//! From values to the [`Row`]s that stand for them in arrays and constructors, and back.
//!
//! A tuple that is read from a row is made again, and simplification removes it wherever only its fields are used.

use modc_abi::value::{Header, MAX_UNBOXED_FIELDS};
use modc_cfa::facts::{NodeId, ObjectId, ObjectKind, Sort};
use modc_ir::Shape;
use modc_low::{Cond, Key, Op, Operand, Operands, Ty};

use super::body::Body;
use crate::layout::{FieldSlot, Row};

impl Body<'_, '_> {
    /// The columns of a value that `node` describes.
    pub fn unpack(&mut self, node: NodeId, value: Operand, row: Row) -> Operands {
        let Some(shape) = row.tuple() else { return [self.out.coerce(value, row.types()[0])].into_iter().collect() };
        let (tuple, known) = (self.out.word(value), self.find_data(node, &shape));
        let column = |(index, &ty): (usize, &Ty)| {
            let field = match known.map_or(FieldSlot::Word(index as u32), |it| self.layout.fields(it).slots[index]) {
                FieldSlot::Word(_) if ty == Ty::FLOAT && self.may_be_unboxed(node, &shape, index) => {
                    self.maybe_unboxed(tuple, index, ty, |body, op| body.out.load_box(op, [tuple], ty))
                }
                FieldSlot::Word(at) => self.out.load_box(Op::Load(at), [tuple], ty),
                slot => self.load_columns(tuple, slot)[0],
            };
            self.out.coerce(field, ty)
        };
        row.types().iter().enumerate().map(column).collect()
    }

    /// The value with these columns, for `node`.
    pub fn pack(&mut self, node: NodeId, row: Row, columns: &[Operand]) -> Operand {
        let Some(shape) = row.tuple() else { return columns[0] };
        let floats: u32 = row.types().iter().enumerate().map(|(index, ty)| u32::from(*ty == Ty::FLOAT) << index).sum();
        let unboxed = match self.find_data(node, &shape).map(|object| (object, self.layout.key(object))) {
            // Where flows are merged the object may be of another type, with a float where this row has none.
            Some((_, Key::Header(header))) if header.has_unboxed() => header.tag() & floats,
            Some((object, _)) => return self.make(object, columns),
            None => floats,
        };
        let unboxed = if self.instance.body.is_typed { unboxed } else { 0 };
        self.make_tuple(Header::tuple(columns.len()).with_unboxed(unboxed), columns)
    }

    pub fn load_columns(&mut self, holder: Operand, slot: FieldSlot) -> Operands {
        slot.columns().into_iter().map(|(index, ty)| self.out.value(ty, Op::Load(index), [holder])).collect()
    }

    /// A tuple whose fields are in order, with the floats unboxed that its header says.
    pub fn make_tuple(&mut self, header: Header, parts: &[Operand]) -> Operand {
        let field = |(index, part): (usize, &Operand)| {
            self.out.coerce(*part, if header.is_raw(index) { Ty::FLOAT } else { Ty::Value })
        };
        let fields: Operands = parts.iter().enumerate().map(field).collect();
        self.out.alloc(header, fields)
    }

    /// The first object of a shape at a node.
    pub fn find_data(&self, node: NodeId, shape: &Shape) -> Option<ObjectId> {
        let is_it = |id: &ObjectId| matches!(&self.facts.objects[*id].kind, ObjectKind::Data(own) if own == shape);
        self.facts.values[node].objects.candidates(Sort::of_shape(shape)).iter().copied().find(is_it)
    }

    /// Whether data that reaches a node may have a float of its own at this index, in place of a box.
    pub fn may_be_unboxed(&self, node: NodeId, shape: &Shape, index: usize) -> bool {
        let flow = &self.facts.values[node];
        // Tuples of another size say nothing of these, whose fields may be in any order if they are out of sight.
        let has_shape =
            |id: &&ObjectId| matches!(&self.facts.objects[**id].kind, ObjectKind::Data(own) if own == shape);
        let mut tuples = flow.objects.candidates(Sort::Tuple).iter().filter(has_shape);
        // Untyped code takes a typed tuple apart only to store it as a row, and then knows its object.
        let may_be_typed = self.instance.body.is_typed && flow.scalars.is_unknown();
        matches!(shape, Shape::Tuple(_))
            && index < MAX_UNBOXED_FIELDS
            && (may_be_typed || tuples.any(|object| self.layout.may_have_unboxed(*object)))
    }

    /// Reads such a field as a `ty`. `boxed` emits the load for a tuple that holds it as a value.
    pub fn maybe_unboxed(
        &mut self,
        tuple: Operand,
        index: usize,
        ty: Ty,
        boxed: impl Fn(&mut Self, Op) -> Operand,
    ) -> Operand {
        if ty == Ty::FLOAT {
            return self.out.value(ty, Op::LoadFloat(index as u8), [tuple]);
        }
        let (yes, no) = self.out.branch(Cond::Unboxed(index as u8), [tuple]);
        self.out.function.blocks[yes].cold = true;
        let load = Op::Load(index as u32);
        self.join_cases(ty, [(yes, true), (no, false)], |body, is_unboxed| {
            if is_unboxed { body.out.value(Ty::FLOAT, load, [tuple]) } else { boxed(body, load) }
        })
    }
}
