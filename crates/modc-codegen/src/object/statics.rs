//! Groups the static objects into sections.
//!
//! A static closure keeps its code alive, so it must not share a section with statics that outlive it. Nor must a
//! static that a [copy](super::copies) reaches, which is compared with those of other objects. A section for each
//! static would make a long list slow to link, so they are grouped: all that are of neither kind are one group, and
//! any other joins the group of its users if they are all statics of one group.

use modc_low::{FunctionId, Operand, Program, Static, StaticId};

use super::copies;
use crate::code::MachineCode;
use crate::reference::Reference;

pub struct Statics {
    /// By static, the one that names its group. An unused static has none.
    pub(crate) leaders: Vec<Option<StaticId>>,
    /// By static, its offset in its group.
    offsets: Vec<i64>,
    /// By static, whether a copy reaches it.
    pub(crate) in_copy: Vec<bool>,
}

pub(super) fn fields(item: &Static) -> &[Operand] {
    match item {
        Static::Object(_, fields) => fields,
        Static::String(_) => &[],
    }
}

pub(super) fn size(item: &Static) -> usize {
    match item {
        Static::Object(_, fields) => 8 + 8 * fields.len(),
        Static::String(bytes) => 8 + (bytes.len() + 1).next_multiple_of(8),
    }
}

impl Statics {
    /// `digests` says for each function whether it is a copy.
    pub fn new(
        program: &Program,
        functions: &[(FunctionId, MachineCode)],
        digests: &[Option<copies::Digest>],
    ) -> Statics {
        let mut reaches_code = Vec::with_capacity(program.statics.len());
        for item in program.statics.values() {
            reaches_code.push(fields(item).iter().any(|field| match field {
                Operand::Static(id) => reaches_code[id.index()],
                _ => matches!(field, Operand::Code(_)),
            }));
        }

        let (mut leaders, mut in_copy) = (vec![None; program.statics.len()], vec![false; program.statics.len()]);
        for ((_, code), digest) in functions.iter().zip(digests) {
            for relocation in &code.relocations {
                if let Reference::Static(id) = relocation.target {
                    leaders[id.index()] = Some(id);
                    in_copy[id.index()] |= digest.is_some();
                }
            }
        }
        for slot in program.slots.values() {
            if let Some(Operand::Static(id)) = slot.constant {
                leaders[id.index()] = Some(id);
            }
        }
        let mut plain_leader = None;
        let (mut offsets, mut sizes) = (vec![0; leaders.len()], vec![0; leaders.len()]);
        for (id, item) in program.statics.iter().rev() {
            let Some(leader) = &mut leaders[id.index()] else { continue };
            if !reaches_code[id.index()] && !in_copy[id.index()] {
                *leader = *plain_leader.get_or_insert(id);
            }
            let leader = *leader;
            offsets[id.index()] = sizes[leader.index()];
            sizes[leader.index()] += size(item) as i64;
            for field in fields(item) {
                if let &Operand::Static(inner) = field {
                    let is_shared = leaders[inner.index()].is_some_and(|other| other != leader);
                    leaders[inner.index()] = Some(if is_shared { inner } else { leader });
                    in_copy[inner.index()] |= in_copy[id.index()];
                }
            }
        }
        Statics { leaders, offsets, in_copy }
    }

    /// The leader of a used static's group, and the static's offset in it.
    pub fn locate(&self, id: StaticId) -> (Reference, i64) {
        (Reference::Static(self.leaders[id.index()].unwrap_or(id)), self.offsets[id.index()])
    }
}
