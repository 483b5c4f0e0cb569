//! What types say of the packed arrays that unknown code makes or writes.
//!
//! All the elements of a typed array have one type. So unknown code can store only reals in an array that is seen to
//! hold a real, and what is promised to be an array of reals holds nothing else, wherever it was made. Code that is
//! cloned for such an array then reads it without asking its header, and without a box.
//!
//! An *external* object describes what unknown code may have made: all its arrays of one element type, or all the
//! tuples that it may store in one array.

use modc_ir::{Columns, Shape};
use smallvec::{SmallVec, smallvec};

use super::rule::Rule;
use super::state::{Solver, SolverState};
use crate::context::mix;
use crate::facts::{LENGTHS, NodeId, ObjectId, ObjectKind, Scalars};
use crate::values::Cause;

impl SolverState {
    /// Stands for every array or vector of these elements that has escaped.
    pub(super) fn unknown_array(&mut self, element: Columns, is_vector: bool) -> ObjectId {
        let module = xxhash_rust::xxh3::xxh3_64(self.facts.modules[0].name.as_bytes());
        let key = mix(mix(module, element.code().into()), is_vector.into());
        if let Some(array) = self.objects.get(&key) {
            return *array;
        }
        let (contents, length) = (self.new_node(), self.new_node());
        let kind = if is_vector { ObjectKind::Vector } else { ObjectKind::Array };
        let array = self.external(key, kind, |_| smallvec![contents, length]);
        self.add_scalars(length, Scalars::of_ints(LENGTHS));
        let columns = if element.types().len() == 1 {
            smallvec![contents]
        } else {
            self.unknown_tuple(array, element.types().len())
        };
        columns.into_iter().zip(element.types()).for_each(|(node, ty)| self.add_scalars(node, Scalars::of_machine(ty)));
        array
    }

    /// The fields of the tuples of this size that unknown code may store in an array.
    fn unknown_tuple(&mut self, array: ObjectId, size: usize) -> SmallVec<[NodeId; 4]> {
        let key = mix(mix(self.facts.objects[array].key, size as u64), u64::MAX);
        let fields = |state: &mut SolverState| (0..size).map(|_| state.new_node()).collect();
        let tuple = self.external(key, ObjectKind::Data(Shape::Tuple(size as u32)), fields);
        self.add_object(self.facts.objects[array].fields[0], tuple);
        self.facts.objects[tuple].fields.clone()
    }

    pub(super) fn external(
        &mut self,
        key: u64,
        kind: ObjectKind,
        fields: impl FnOnce(&mut SolverState) -> SmallVec<[NodeId; 4]>,
    ) -> ObjectId {
        let id = self.object(key, kind, fields);
        (self.facts.objects[id].is_typed, self.facts.objects[id].is_external) = (true, true);
        self.add_object(self.sinks.escaped, id);
        id
    }

    /// Gives a node all that may have the same type as these scalars.
    pub(super) fn overwrite(&mut self, array: ObjectId, scalars: Scalars, node: NodeId) {
        self.add_scalars_for(node, scalars.as_machines().unwrap_or(Scalars::UNKNOWN), Cause::EscapedCell(array));
    }
}

impl Solver<'_> {
    /// Gives an array all that may have the same type as an object in it.
    pub(super) fn overwrite_object(&mut self, array: ObjectId, object: ObjectId) {
        let contents = self.facts.objects[array].fields[0];
        let size = match self.facts.objects[object].kind {
            ObjectKind::Data(Shape::Tuple(size)) if Columns::suit_tuple(size as usize) => size as usize,
            _ => return self.add_unknown(contents, Cause::EscapedCell(array)),
        };
        for (index, unknown) in self.unknown_tuple(array, size).into_iter().enumerate() {
            let field = self.field(object, index);
            if field != unknown {
                self.add_rule(field, Rule::OverwriteField(array, unknown));
            }
        }
    }
}
