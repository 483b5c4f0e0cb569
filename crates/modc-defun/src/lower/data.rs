//! Makes objects and takes them apart, in the layouts that were chosen for them.

use modc_abi::fault::Fault;
use modc_abi::service::Service;
use modc_abi::value::{self, Builtin};
use modc_cfa::facts::{NodeId, ObjectId, ObjectKind, Sort};
use modc_ir::{self as core, Encoding, Machine, Shape};
use modc_low::{BlockId, Cmp, Cond, Key, Op, Operand, Operands, Ty};
use smol_str::SmolStr;

use super::application::PendingFunction;
use super::body::Body;
use crate::edit::{UNIT, ZERO, int};
use crate::layout::{FieldSlot, Fields};

/// The index and the type of the one word that a mutable field takes.
fn word_of(slot: FieldSlot) -> (u32, Ty) {
    if let FieldSlot::Word(at) = slot { (at, Ty::Value) } else { slot.columns()[0] }
}

impl<'a> Body<'a, '_> {
    /// Allocates an object from the values of its fields.
    pub fn make(&mut self, object: ObjectId, parts: &[Operand]) -> Operand {
        let kind = &self.facts.objects[object].kind;
        if let ObjectKind::Data(shape) = kind {
            self.note_shape(shape);
        }
        let header = match self.layout.key(object) {
            Key::Header(header) => header,
            Key::Word(word) => return Operand::Word(word),
            _ => unreachable!("arrays are made elsewhere"),
        };
        if header.has_unboxed() {
            return self.make_tuple(header, parts);
        }
        let fields = self.layout.fields(object);
        let mut words = vec![self.shared.code_of(object); fields.words];
        for ((slot, part), node) in fields.slots.iter().zip(parts).zip(&self.facts.objects[object].fields) {
            match *slot {
                FieldSlot::Omitted => {}
                FieldSlot::Word(index) => words[index as usize] = self.out.word(*part),
                FieldSlot::Unboxed { row, .. } => {
                    for ((index, _), column) in slot.columns().into_iter().zip(self.unpack(*node, *part, row)) {
                        words[index as usize] = column;
                    }
                }
            }
        }
        if kind.is_cell() { self.out.alloc_mutable(header, words) } else { self.out.alloc(header, words) }
    }

    pub fn note_shape(&mut self, shape: &Shape) {
        if !matches!(shape, Shape::Tuple(_)) && !self.shared.shapes.contains(shape) {
            self.shared.shapes.insert(shape.clone());
        }
    }

    pub fn atom(&mut self, op: &core::Op) -> Operand {
        let core::Op::Make(shape, _) = op else { unreachable!("every closure has an object") };
        let Encoding::Immediate(word) = shape.encoding() else { unreachable!("data with fields has an object") };
        self.note_shape(shape);
        Operand::Word(word)
    }

    pub fn list(&mut self, node: NodeId, items: &[core::Var]) -> Operand {
        let cell = self.facts.made(node)[0];
        items
            .iter()
            .rev()
            .fold(Operand::Word(Builtin::Nil.word()), |rest, item| self.make(cell, &[self.get(*item), rest]))
    }

    /// Reads a field whose contents flow to `node`.
    pub fn load(&mut self, node: NodeId, holder: Operand, slot: FieldSlot) -> Operand {
        match (self.shared.constant(node), slot) {
            (Some(constant), _) => constant,
            (None, FieldSlot::Omitted) => ZERO,
            (None, FieldSlot::Word(index)) => self.read(node, Op::Load(index), [holder]),
            (None, FieldSlot::Unboxed { row, .. }) => {
                let columns = self.load_columns(holder, slot);
                self.pack(node, row, &columns)
            }
        }
    }

    pub fn captured(&mut self, index: usize) -> Operand {
        let frame = self.instance.frame;
        self.load(self.facts.frames[frame].captures[index], self.closure, self.layout.captures(frame).slots[index])
    }

    /// A call of a sibling can pass the running closure on, whose captures are the same. Any other use needs a copy.
    pub fn sibling(&mut self, var: core::Var) -> Operand {
        let object = self.facts.made(self.node(var))[0];
        if !self.uses[var.index()].1 && self.flow(var).scalars.is_empty() && self.flow(var).objects[..] == [object] {
            self.pending.insert(var, PendingFunction::Sibling(object));
            return ZERO;
        }
        self.copy_running_closure(object)
    }

    pub fn copy_running_closure(&mut self, object: ObjectId) -> Operand {
        let captures: Operands = (0..self.instance.body.captures as usize).map(|index| self.captured(index)).collect();
        self.make(object, &captures)
    }

    /// The first object of a sort at `holder`. All the cells of one sort there are laid out alike.
    pub fn find_object(&self, holder: core::Var, sort: Sort) -> Option<ObjectId> {
        let mut candidates = self.flow(holder).objects.candidates(sort).iter().copied();
        candidates.find(|object| Sort::of_object(&self.facts.objects[*object].kind) == sort)
    }

    /// Whether `wanted` accepts all the objects at `holder`.
    pub fn holds_only(&self, holder: core::Var, wanted: impl Fn(&ObjectKind) -> bool) -> bool {
        self.flow(holder).objects.iter().all(|object| wanted(&self.facts.objects[*object].kind))
    }

    /// Where data of a shape has a field, given one such object if any is known.
    fn slot_of(&self, known: Option<ObjectId>, shape: &Shape, index: usize) -> FieldSlot {
        match known {
            Some(object) => self.layout.fields(object).slots[index],
            None if matches!(shape, Shape::Constructor(_)) => Fields::uniform(shape).slots[index],
            None => FieldSlot::Word(index as u32),
        }
    }

    pub fn set_field(&mut self, holder: core::Var, shape: &Shape, index: usize, value: core::Var) -> Operand {
        let (at, ty) = word_of(self.slot_of(self.find_data(self.node(holder), shape), shape, index));
        let operands = [self.word(holder), self.get_as(value, ty)];
        self.out.effect(Op::Store(at), operands);
        UNIT
    }

    pub fn field(&mut self, result: core::Var, holder: core::Var, shape: &Shape, index: usize) -> Operand {
        let known = self.find_data(self.node(holder), shape);
        let (slot, node, object) = (self.slot_of(known, shape, index), self.node(result), self.word(holder));
        if shape.is_mutable() && known.is_none_or(|it| self.layout.may_change(it, index)) {
            return match word_of(slot) {
                (at, Ty::Value) => self.read(node, Op::LoadMutable(at), [object]),
                (at, ty) => self.out.value(ty, Op::LoadMutable(at), [object]),
            };
        }
        let may_be_float = self.layout.known(node).is_none() && self.machines(result).any(|ty| ty == Machine::F64);
        if may_be_float && matches!(slot, FieldSlot::Word(_)) && self.may_be_unboxed(self.node(holder), shape, index) {
            return self.maybe_unboxed(object, index, self.ty(result), |body, load| body.read(node, load, [object]));
        }
        self.load(node, object, slot)
    }

    /// Branches on the shape of a record. Gives a block, an object and the field's index for each shape that has
    /// the field, and goes on in the block for all other values.
    pub fn by_shape(&mut self, record: core::Var, name: &SmolStr) -> Vec<(BlockId, ObjectId, usize)> {
        let mut cases: Vec<(Key, BlockId)> = Vec::new();
        let mut shapes = Vec::new();
        for object in self.flow(record).objects.candidates(Sort::Record) {
            let (ObjectKind::Data(shape), key) = (&self.facts.objects[*object].kind, self.layout.key(*object)) else {
                continue;
            };
            if let Some(index) = shape.find_field(name).filter(|_| cases.iter().all(|(seen, _)| *seen != key)) {
                let block = self.out.new_block();
                cases.push((key, block));
                shapes.push((block, *object, index));
            }
        }
        let (value, other) = (self.word(record), self.out.new_block());
        self.branch_by_flow(value, self.flow(record), cases, Some(other));
        self.out.block = other;
        shapes
    }

    /// Asks the runtime where a record has a field.
    pub fn find_field(&mut self, record: Operand, name: &SmolStr) -> Operand {
        self.out.value(Ty::Scalar, Op::Service(Service::FindField), [record, int(value::field_hash(name.as_bytes()))])
    }

    /// The index of a field in a record of a shape that the flows do not know. Raises if there is none.
    fn unknown_field(&mut self, record: core::Var, name: &SmolStr) -> Option<Operand> {
        if !self.flow(record).scalars.is_unknown() {
            self.out.fail(Fault::NoField);
            return None;
        }
        let index = self.find_field(self.get(record), name);
        self.out.effect(Op::Guard(Cond::Word(Cmp::Ge), Fault::NoField), [index, ZERO]);
        Some(index)
    }

    pub fn select(&mut self, node: NodeId, record: core::Var, name: &SmolStr) -> Operand {
        let ty = self.layout.ty(node);
        let (join, result) = self.out.new_join(ty);
        let shapes = self.by_shape(record, name);
        if let Some(index) = self.unknown_field(record, name) {
            let value = self.out.value(Ty::Value, Op::Get, [self.get(record), index]);
            let value = self.out.coerce(value, ty);
            self.out.jump(join, value);
        }
        for (block, object, index) in shapes {
            self.out.block = block;
            let value = self.load(node, self.get(record), self.layout.fields(object).slots[index]);
            let value = self.out.coerce(value, ty);
            self.out.jump(join, value);
        }
        self.out.block = join;
        result
    }

    pub fn replace(&mut self, node: NodeId, record: core::Var, name: &SmolStr, value: core::Var) -> Operand {
        let (join, result) = self.out.new_join(Ty::Value);
        let shapes = self.by_shape(record, name);
        if let Some(index) = self.unknown_field(record, name) {
            let copy = self.replace_in_runtime(record, index, value);
            self.out.jump(join, copy);
        }
        for (block, source, replaced) in shapes {
            self.out.block = block;
            let same_shape = |copy: &&ObjectId| self.layout.have_same_shape(**copy, source);
            let copy = *self.facts.made(node).iter().find(same_shape).expect("each shape is copied");
            if self.layout.is_copied_by_runtime(copy) {
                let copy = self.replace_in_runtime(record, int(replaced as i64), value);
                self.out.jump(join, copy);
                continue;
            }
            if self.flow(record).scalars.is_unknown() {
                let copy = self.replace_uniformly(record, source, replaced, value);
                self.out.jump(join, copy);
                continue;
            }
            let fields = self.facts.objects[copy].fields.iter().zip(&self.layout.fields(source).slots).enumerate();
            let parts: Operands = fields
                .map(
                    |(index, (field, slot))| {
                        if index == replaced { self.get(value) } else { self.load(*field, self.get(record), *slot) }
                    },
                )
                .collect();
            let copy = self.make(copy, &parts);
            self.out.jump(join, copy);
        }
        self.out.block = join;
        result
    }

    fn replace_in_runtime(&mut self, record: core::Var, index: Operand, value: core::Var) -> Operand {
        let args = [self.get(record), index, self.word(value)];
        self.out.value(Ty::Value, Op::Service(Service::ReplaceField), args)
    }

    /// An unknown record with the shape of `source` takes the same branch, so the flows say nothing of the fields. The
    /// copy goes nowhere without `unknown`, and is therefore read as uniform.
    fn replace_uniformly(&mut self, record: core::Var, source: ObjectId, replaced: usize, value: core::Var) -> Operand {
        let Key::Header(header) = self.layout.key(source) else { unreachable!("a record has fields") };
        let (record, value) = (self.get(record), self.word(value));
        let mut fields = vec![value; header.fields()];
        for (index, field) in fields.iter_mut().enumerate().filter(|(index, _)| *index != replaced) {
            *field = self.out.value(Ty::Value, Op::Load(index as u32), [record]);
        }
        self.out.alloc(header, fields)
    }
}
