//! The rule for `{ r with f = v }`.
//!
//! A statement makes one object for each shape that it copies. Where many of them update one cell, each would copy the
//! objects of all the others. So only the first few of a shape have their own, and the rest make one object together,
//! whose fields hold all that they held before and all that any of those statements gives them.

use modc_ir::{Encoding, Shape, Stmt};

use super::state::Solver;
use crate::context::mix;
use crate::facts::{InstanceId, NodeId, ObjectId, ObjectKind};

/// How many statements may have their own copy of one shape, and how many fields those copies may have in all.
const OWN_COPIES: usize = 32;
const OWN_FIELDS: usize = 4096;

impl Solver<'_> {
    /// Copies `source` into the statement's one object of that shape, with `value` in the field at `replaced`.
    pub(super) fn replace(&mut self, site: (InstanceId, &Stmt), source: ObjectId, replaced: usize, value: NodeId) {
        let ObjectKind::Data(shape) = self.facts.objects[source].kind.clone() else { unreachable!("it is a record") };
        let header = *self.copies.headers.entry(source).or_insert_with(|| match shape.encoding() {
            Encoding::Object(header) => header.0,
            Encoding::Immediate(_) => unreachable!("a record has fields"),
        });
        let (result, count) = (self.facts.instances[site.0].node(site.1.var), shape.fields());
        let known = self.copies.made.get(&(result, header)).copied();
        let (copy, is_common) = known.unwrap_or_else(|| self.new_copy(site, shape, header, (replaced, value)));
        self.copies.made.insert((result, header), (copy, is_common));
        if is_common && !self.copies.pooled.insert(source) {
            return;
        }
        for index in (0..count).filter(|index| is_common || *index != replaced) {
            let from = self.field(source, index);
            self.flow(from, self.facts.objects[copy].fields[index]);
        }
    }

    fn new_copy(
        &mut self,
        site: (InstanceId, &Stmt),
        shape: Shape,
        header: u64,
        (replaced, value): (usize, NodeId),
    ) -> (ObjectId, bool) {
        let (count, own) = (shape.fields(), self.copies.own.entry(header).or_default());
        if *own < OWN_COPIES.min(OWN_FIELDS / count) {
            *own += 1;
            let fields = (0..count).map(|index| if index == replaced { value } else { self.new_node() }).collect();
            return (self.allocate(site, header, ObjectKind::Data(shape), fields), false);
        }
        let key = mix(header, self.policy.shared(false).key);
        let common = self.object(key, ObjectKind::Data(shape), |state| (0..count).map(|_| state.new_cut()).collect());
        self.give_object(site, common);
        self.flow(value, self.facts.objects[common].fields[replaced]);
        (common, true)
    }
}
