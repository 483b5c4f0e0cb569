//! Writes static objects and slots.

use cranelift_module::{DataDescription, Module};
use modc_abi::value::POINTER_TAG;
use modc_ir::Foreign;
use modc_low::{Linkage, Operand, Static};

use super::copies;
use super::statics::size;
use super::writer::{Declared, ObjectWriter};
use crate::Error;
use crate::reference::Reference;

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

impl ObjectWriter<'_> {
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
            Operand::Place(_) => (modc_abi::origins::ExceptionPlace::UNKNOWN.0 as u64, None),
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
