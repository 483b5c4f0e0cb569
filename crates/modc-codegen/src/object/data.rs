//! Static objects and slots.
//!
//! A static closure keeps its code alive, so it must not share a section with statics that outlive it. Nor must a
//! static that a [copy](super::copies) reaches, which is compared with those of other objects. A section for each
//! static would make a long list slow to link, so they are grouped: all that are of neither kind are one group, and
//! any other joins the group of its users if they are all statics of one group.

use cranelift_module::{DataDescription, Module};
use modc_abi::value::POINTER_TAG;
use modc_ir::Foreign;
use modc_low::{FunctionId, Linkage, Operand, Program, Static, StaticId};

use super::{Declared, Writer, copies};
use crate::Error;
use crate::compile::Code;
use crate::reference::Reference;

pub struct Statics {
    /// By static, the one that names its group. An unused static has none.
    leaders: Vec<Option<StaticId>>,
    /// By static, its offset in its group.
    offsets: Vec<i64>,
    /// By static, whether a copy reaches it.
    in_copy: Vec<bool>,
}

fn fields(item: &Static) -> &[Operand] {
    match item {
        Static::Object(_, fields) => fields,
        Static::String(_) => &[],
    }
}

fn size(item: &Static) -> usize {
    match item {
        Static::Object(_, fields) => 8 + 8 * fields.len(),
        Static::String(bytes) => 8 + (bytes.len() + 1).next_multiple_of(8),
    }
}

impl Statics {
    /// `digests` says for each function whether it is a copy.
    pub fn new(program: &Program, functions: &[(FunctionId, Code)], digests: &[Option<copies::Digest>]) -> Statics {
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

/// The contents of one section.
struct Contents {
    bytes: Vec<u8>,
    description: DataDescription,
}

impl Contents {
    fn new() -> Contents {
        Contents { bytes: Vec::new(), description: DataDescription::new() }
    }
}

impl Writer<'_> {
    pub(super) fn define_data(&mut self) -> Result<(), Error> {
        let program = self.program;
        let members = program.statics.ids().rev().filter_map(|id| Some((self.statics.leaders[id.index()]?, id)));
        let mut members: Vec<_> = members.collect();
        members.sort_by_key(|(leader, _)| *leader);
        for group in members.chunk_by(|a, b| a.0 == b.0) {
            let mut contents = Contents::new();
            for &(_, id) in group {
                let item = &program.statics[id];
                let end = contents.bytes.len() + size(item);
                contents.bytes.extend(item.header().0.to_le_bytes());
                match item {
                    Static::String(bytes) => contents.bytes.extend_from_slice(bytes),
                    Static::Object(_, fields) => {
                        fields.iter().try_for_each(|&field| self.append(&mut contents, field))?
                    }
                }
                contents.bytes.resize(end, 0);
            }
            self.define(Reference::Static(group[0].0), contents)?;
        }
        for (id, slot) in program.slots.iter().filter(|(_, slot)| slot.symbol.linkage != Linkage::Import) {
            let mut contents = Contents::new();
            self.append(&mut contents, slot.constant.unwrap_or(Operand::Word(0)))?;
            self.define(Reference::Slot(id), contents)?;
        }
        Ok(())
    }

    pub(super) fn define_address(&mut self, symbol: Foreign) -> Result<(), Error> {
        // An undefined symbol has no kind, so a variable can be declared as a function.
        let (Declared::Function(id), _) = self.resolve(Reference::Foreign(symbol))? else {
            unreachable!("what C defines is declared as a function")
        };
        let mut contents = Contents { bytes: vec![0; 8], ..Contents::new() };
        let target = self.module.declare_func_in_data(id, &mut contents.description);
        contents.description.write_function_addr(0, target);
        self.define(Reference::ForeignAddress(symbol), contents)
    }

    fn append(&mut self, contents: &mut Contents, constant: Operand) -> Result<(), Error> {
        let at = contents.bytes.len() as u32;
        let (bits, reference) = match constant {
            Operand::Word(word) => (word as u64, None),
            Operand::Machine(_, bits) => (bits, None),
            Operand::Static(id) => (0, Some(Reference::Static(id))),
            // Only code has a table in which to find it again.
            Operand::Place(_) => (modc_abi::origins::Place::UNKNOWN.0 as u64, None),
            Operand::Code(id) => (0, Some(Reference::Function(id))),
            Operand::Var(_) => return Err(Error::new("a static object or a slot holds a variable")),
        };
        contents.bytes.extend(bits.to_le_bytes());
        let description = &mut contents.description;
        match reference.map(|reference| self.resolve(reference)).transpose()? {
            Some((Declared::Function(id), _)) => {
                let function = self.module.declare_func_in_data(id, description);
                description.write_function_addr(at, function);
            }
            Some((Declared::Data(id), offset)) => {
                let data = self.module.declare_data_in_data(id, description);
                description.write_data_addr(at, data, offset + POINTER_TAG);
            }
            None => {}
        }
        Ok(())
    }

    fn define(&mut self, reference: Reference, Contents { bytes, mut description }: Contents) -> Result<(), Error> {
        let (Declared::Data(id), _) = self.resolve(reference)? else { unreachable!("data is declared as such") };
        let is_copy = match reference {
            Reference::Static(leader) => self.statics.in_copy[leader.index()],
            _ => matches!(reference, Reference::ForeignAddress(_)),
        };
        if is_copy {
            self.copied_data.push((id, copies::of_data(&bytes)));
        }
        description.define(bytes.into());
        description.set_align(8);
        self.module.define_data(id, &description).map_err(Error::new)
    }
}
