//! References, arrays and vectors.
//!
//! One that stays out of sight is laid out as its flows allow. In sight, those of an untyped language hold only
//! values, and those of a typed one follow two rules:
//!
//! - An array of machine values, or of tuples of them, is always packed. Code that knows the type of the elements
//!   therefore knows their layout. Other code asks the header, and leaves all but a column of 64 bits to the runtime.
//! - A reference has a machine value in place of its box if the code that makes it knows that much. Code that may meet
//!   one asks the header.

use modc_abi::fault::Fault;
use modc_abi::service::Service;
use modc_abi::value::{self, Class, Header, MAX_LENGTH};
use modc_cfa::facts::{Ints, LENGTHS, ObjectId, ObjectKind, Sort};
use modc_ir::{self as core, Columns, Kind, Machine, Prim, Promise};
use modc_low::{Cmp, Cond, IntOp, Key, Op, Operand, Operands, Ty};

use super::body::Body;
use crate::edit::{UNIT, ZERO, int, zero};
use crate::layout::{Row, tuple_size};

/// How an array holds its elements.
#[derive(Clone, Copy)]
enum Elements {
    Values,
    Packed(Row),
    /// Only the array's header, or an element itself, can tell.
    Either,
}

impl Body<'_, '_> {
    pub fn cell(&mut self, var: core::Var, prim: Prim, args: &[core::Var]) -> Operand {
        match prim {
            Prim::RefNew => self.new_reference(self.facts.made(self.node(var))[0], args[0]),
            Prim::RefGet => self.reference(args[0], var, var, |body, cell, unboxed| match unboxed {
                Some(ty) => body.out.value(Ty::Machine(ty), Op::LoadMutable(0), [cell]),
                None => body.read(body.node(var), Op::LoadMutable(0), [cell]),
            }),
            Prim::RefSet => self.reference(args[0], args[1], var, |body, cell, unboxed| {
                let value = body.get_as(args[1], unboxed.into());
                body.out.effect(Op::Store(0), [cell, value]);
                UNIT
            }),
            Prim::ArrayGet => {
                let operands = self.checked_index(args, 1);
                self.array(args[0], var, var, |body, elements| body.get_element(var, operands, elements))
            }
            Prim::ArraySet => {
                let operands = self.checked_index(args, 1);
                self.array(args[0], args[2], var, |body, elements| body.set_element(args[2], operands, elements))
            }
            _ => self.new_array(self.facts.made(self.node(var))[0], args),
        }
    }

    /// Whether the cells that reach a variable follow the rules for typed languages, given one of them.
    fn is_by_type(&self, known: Option<ObjectId>) -> bool {
        self.instance.body.is_typed && known.is_none_or(|cell| self.layout.is_uniform(cell))
    }

    fn row_of(&self, cell: Option<ObjectId>) -> Option<Row> {
        self.layout.fields(cell?).slots[0].row()
    }

    fn new_reference(&mut self, cell: ObjectId, contents: core::Var) -> Operand {
        let ty = self.flow(contents).machine().filter(|ty| ty.is_boxed() && self.is_by_type(Some(cell)));
        let Some(ty) = ty else { return self.make(cell, &[self.get(contents)]) };
        let contents = self.get_as(contents, Ty::Machine(ty));
        self.out.alloc_mutable(Header::UNBOXED_REF, [contents])
    }

    /// Emits an access to `contents` for each way in which a reference may hold it, and gives the value of `result`.
    fn reference(
        &mut self,
        cell: core::Var,
        contents: core::Var,
        result: core::Var,
        access: impl Fn(&mut Self, Operand, Option<Machine>) -> Operand,
    ) -> Operand {
        let (known, cell) = (self.find_object(cell, Sort::Ref), self.word(cell));
        if !self.is_by_type(known) || !self.machines(contents).any(Machine::is_boxed) {
            return access(self, cell, self.row_of(known).and_then(|row| row.types()[0].machine()));
        }
        let ty = self.ty(contents).machine().filter(|ty| ty.is_boxed());
        let (unboxed, boxed) = self.out.branch(Cond::Unboxed(0), [cell]);
        self.out.function.blocks[if ty.is_some() { boxed } else { unboxed }].cold = true;
        // Boxes do not tell their types, so any will do for bits that only pass through.
        let ways = [(unboxed, Some(ty.unwrap_or(Machine::I64))), (boxed, None)];
        self.join_cases(self.ty(result), ways, |body, way| access(body, cell, way))
    }

    /// How any array in sight holds an element, if the language is typed.
    fn elements_by_type(&self, element: core::Var) -> Elements {
        let flow = self.flow(element);
        let may_be_machine = |node: &_| {
            let field = &self.facts.values[*node];
            field.is_empty() || field.scalars.machines().next().is_some()
        };
        let may_be_row = |object: &ObjectId| {
            tuple_size(self.facts, *object).is_some() && self.facts.objects[*object].fields.iter().all(may_be_machine)
        };
        let row = Row::of_machines([flow].into_iter()).or_else(|| Row::of_tuples(self.facts, [flow].into_iter()));
        let mut tuples = flow.objects.candidates(Sort::Tuple).iter();
        match (self.instance.body.vars[element].promise, row) {
            (Some(Promise::Kind(Kind::Machine(ty))), _) => Elements::Packed(Columns::single(ty).into()),
            (Some(Promise::Kind(_) | Promise::Packed { .. } | Promise::Other), _) => Elements::Values,
            (_, Some(row)) if row.machines() == row.types().len() => Elements::Packed(row),
            _ if flow.scalars.machines().next().is_some() || tuples.any(may_be_row) => Elements::Either,
            _ => Elements::Values,
        }
    }

    fn elements(&self, known: Option<ObjectId>, element: Option<core::Var>) -> Elements {
        match element {
            Some(element) if self.is_by_type(known) => self.elements_by_type(element),
            _ => self.row_of(known).map_or(Elements::Values, Elements::Packed),
        }
    }

    fn new_array(&mut self, array: ObjectId, args: &[core::Var]) -> Operand {
        let (element, is_vector) = (args.get(1).copied(), self.facts.objects[array].kind == ObjectKind::Vector);
        let length = args.first().map_or(ZERO, |length| {
            let length = self.word(*length);
            self.out.effect(Op::Guard(Cond::Below, Fault::OutOfBounds), [length, int(MAX_LENGTH + 1)]);
            length
        });
        let (header, columns): (Header, Operands) = match (self.elements(Some(array), element), element) {
            (Elements::Packed(row), _) => {
                let zeros = || row.types().iter().map(|ty| zero(*ty)).collect();
                let columns = element.map_or_else(zeros, |it| self.unpack(self.node(it), self.get(it), row));
                (Header::packed(row.packing(), is_vector), columns)
            }
            (Elements::Either, Some(element)) => {
                let args = [length, self.word(element), Operand::Word(value::boolean(is_vector))];
                return self.out.value(Ty::Value, Op::Service(Service::TypedArray), args);
            }
            _ => {
                let class = if is_vector { Class::Vector } else { Class::Array };
                (Header::sequence(class, 0), [element.map_or(ZERO, |it| self.word(it))].into_iter().collect())
            }
        };
        self.out.value(Ty::Value, Op::NewArray(header), [length].into_iter().chain(columns))
    }

    /// Like [`Body::reference`]. `access` gets [`Elements::Either`] for an array that is packed in some way.
    fn array(
        &mut self,
        array: core::Var,
        element: core::Var,
        result: core::Var,
        access: impl Fn(&mut Self, Elements) -> Operand,
    ) -> Operand {
        let elements = self.elements(self.find_object(array, Sort::Array), Some(element));
        if !matches!(elements, Elements::Either) {
            return access(self, elements);
        }
        let array = self.word(array);
        let (packed, plain) = self.out.branch_on(array, Key::Class(Class::Packed));
        self.out.function.blocks[packed].cold = true;
        let ty = self.ty(result);
        self.join_cases(ty, [(packed, true), (plain, false)], |body, is_packed| {
            if !is_packed || !body.machines(element).any(Machine::is_boxed) {
                return access(body, if is_packed { Elements::Either } else { Elements::Values });
            }
            let wide = Row::from(Columns::single(Machine::F64));
            let (yes, no) = body.out.branch(Cond::Packing(wide.packing()), [array]);
            body.join_cases(ty, [(yes, Elements::Packed(wide)), (no, Elements::Either)], &access)
        })
    }

    fn get_element(&mut self, result: core::Var, operands: [Operand; 2], elements: Elements) -> Operand {
        match elements {
            Elements::Values => self.read(self.node(result), Op::Get, operands),
            Elements::Either => self.out.value(Ty::Value, Op::Service(Service::PackedGet), operands),
            Elements::Packed(row) => {
                let get = |(ty, column): (&Ty, u8)| self.out.value(*ty, Op::GetPacked(row.packing(), column), operands);
                let columns: Operands = row.types().iter().zip(0..).map(get).collect();
                self.pack(self.node(result), row, &columns)
            }
        }
    }

    fn set_element(&mut self, element: core::Var, [array, index]: [Operand; 2], elements: Elements) -> Operand {
        if let Elements::Packed(row) = elements {
            for (value, column) in self.unpack(self.node(element), self.get(element), row).into_iter().zip(0..) {
                self.out.effect(Op::SetPacked(row.packing(), column), [array, index, value]);
            }
            return UNIT;
        }
        let args = [array, index, self.word(element)];
        match elements {
            Elements::Either => _ = self.out.value(Ty::Scalar, Op::Service(Service::PackedSet), args),
            _ => self.out.effect(Op::Set, args),
        }
        UNIT
    }

    /// Checks that a sequence has `count` elements from an index on, and gives the two.
    ///
    /// A signed check, where that will do, is one that the program's own `i < length` can make redundant.
    pub fn checked_index(&mut self, args: &[core::Var], count: usize) -> [Operand; 2] {
        let (sequence, index, more) = (self.word(args[0]), self.word(args[1]), count as i64 - 1);
        let (flow, indices) = (self.flow(args[0]), self.ints(args[1]));
        let candidates = flow.objects.candidates(Sort::Array).iter().map(|id| &self.facts.objects[*id]);
        let arrays = candidates.filter(|cell| cell.kind.is_array());
        let lengths = arrays.map(|array| self.facts.values[array.fields[1]].scalars.ints);
        // An imported array's length is empty here unless the analysis has read it.
        let lengths = lengths.map(|length| if length.is_empty() { LENGTHS } else { length }).reduce(Ints::join);
        let lengths = lengths.filter(|_| flow.scalars.is_empty()).unwrap_or(LENGTHS);
        if indices.is_natural() && indices.high < lengths.low - more {
            return [sequence, index];
        }
        let mut limit = lengths.constant().map_or_else(|| self.out.value(Ty::Scalar, Op::Length, [sequence]), int);
        if more > 0 {
            limit = self.out.value(Ty::Scalar, Op::Int(IntOp::Sub), [limit, int(more)]);
            if !indices.is_natural() {
                self.out.effect(Op::Guard(Cond::Word(Cmp::Ge), Fault::OutOfBounds), [index, ZERO]);
            }
        }
        let cond = if indices.is_natural() || more > 0 { Cond::Word(Cmp::Lt) } else { Cond::Below };
        self.out.effect(Op::Guard(cond, Fault::OutOfBounds), [index, limit]);
        [sequence, index]
    }
}
