//! Lists the identities that this code gives a meaning, so that linking can refuse a collision of hashes.

use std::hash::BuildHasher;

use modc_abi::value::Header;
use modc_cfa::facts::{Escape, ObjectId};
use modc_ir::Shape;
use modc_low::{IdentityUse, Key};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::lowering::Lowering;
use crate::extract::identity;

impl Lowering<'_> {
    pub fn list_closure_identities(&mut self) {
        let (facts, layout) = (self.facts, self.layout);
        let open_calls = facts.calls.values().filter(|call| facts.values[call.callee].scalars.is_unknown());
        let tested: FxHashSet<ObjectId> = open_calls.flat_map(|call| &call.targets).map(|(id, _)| *id).collect();
        let mut seen = FxHashSet::default();
        let escaped = facts.objects.iter().filter(|(_, object)| object.escape != Escape::Never);
        for (id, object) in escaped.filter(|(id, _)| facts.missing(*id).is_some()) {
            if let Key::Header(header @ Header(identity)) = layout.key(id)
                && header.tag() != 0
            {
                // Two with one header matter only if one can be taken for the other: here, or from behind `unknown`.
                let is_relied_on = !seen.insert(identity) | tested.contains(&id);
                self.program().identity_uses.push(IdentityUse { identity, meaning: object.key, is_relied_on });
            }
        }
    }

    /// Also gives the runtime their names.
    pub fn list_shape_identities(&mut self) {
        let shapes = std::mem::take(&mut self.shapes);
        let is_named = |shape: &Shape| match shape {
            Shape::Tuple(_) => false,
            Shape::Constructor(constructor) => constructor.as_builtin().is_none(),
            Shape::Record(_) => true,
        };
        for shape in shapes.into_iter().filter(is_named) {
            let meaning = FxBuildHasher.hash_one(&shape);
            self.program().identity_uses.push(IdentityUse { identity: identity(&shape), meaning, is_relied_on: true });
            self.program().shapes.push(shape);
        }
    }
}
