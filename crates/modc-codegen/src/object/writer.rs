//! Declares the symbols of an object as they are used, and defines its functions.

use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::CallConv;
use cranelift_module::{DataId, FuncId, Module, ModuleReloc, ModuleRelocTarget, ModuleResult};
use cranelift_object::ObjectModule;
use modc_abi::layout::CONTEXT_SYMBOL;
use modc_low::{FunctionId, Linkage, Program};
use rustc_hash::FxHashMap;

use super::copies;
use super::statics::Statics;
use crate::Error;
use crate::code::MachineCode;
use crate::reference::Reference;

#[derive(Clone, Copy)]
pub(super) enum Declared {
    Function(FuncId),
    Data(DataId),
}

pub(super) struct ObjectWriter<'a> {
    pub program: &'a Program,
    pub module: ObjectModule,
    pub statics: Statics,
    /// A group of statics is under its leader.
    pub declared: FxHashMap<Reference, Declared>,
    /// The constants that may be shared with other objects.
    pub copied_data: Vec<(DataId, copies::Digest)>,
}

pub(super) fn linkage(linkage: Linkage) -> cranelift_module::Linkage {
    match linkage {
        Linkage::Local => cranelift_module::Linkage::Local,
        Linkage::Export => cranelift_module::Linkage::Export,
        Linkage::Import => cranelift_module::Linkage::Import,
    }
}

impl ObjectWriter<'_> {
    /// The symbol for a reference, which is declared at its first use, and the offset from it.
    pub(super) fn resolve(&mut self, reference: Reference) -> Result<(Declared, i64), Error> {
        let (reference, offset) = match reference {
            Reference::Static(id) => self.statics.locate(id),
            Reference::Global(global) => (reference, global.offset() as i64),
            _ => (reference, 0),
        };
        if let Some(&known) = self.declared.get(&reference) {
            return Ok((known, offset));
        }
        let (program, module) = (self.program, &mut self.module);
        let name = reference.name(program);
        // The functions are compiled already, so the module has no use for their signatures.
        let signature = Signature::new(CallConv::Tail);
        let declared: ModuleResult<_> = match reference {
            Reference::Function(id) => {
                let linkage = linkage(program.functions[id].symbol.linkage);
                module.declare_function(&name, linkage, &signature).map(Declared::Function)
            }
            Reference::Routine(_) | Reference::Foreign(_) => {
                module.declare_function(&name, linkage(Linkage::Import), &signature).map(Declared::Function)
            }
            Reference::Slot(id) => {
                module.declare_data(&name, linkage(program.slots[id].symbol.linkage), true, false).map(Declared::Data)
            }
            Reference::Global(_) => {
                module.declare_data(CONTEXT_SYMBOL, linkage(Linkage::Import), true, false).map(Declared::Data)
            }
            Reference::Static(_) | Reference::ForeignAddress(_) => {
                module.declare_anonymous_data(false, false).map(Declared::Data)
            }
            Reference::Landing => unreachable!("finishing the code resolves it"),
        };
        let declared = declared.map_err(Error::new)?;
        self.declared.insert(reference, declared);
        if let Reference::ForeignAddress(symbol) = reference {
            self.define_address(symbol)?;
        }
        Ok((declared, offset))
    }

    pub(super) fn define_function(&mut self, id: FunctionId, code: &MachineCode) -> Result<FuncId, Error> {
        let mut relocs = Vec::with_capacity(code.relocations.len());
        for relocation in &code.relocations {
            let (declared, offset) = self.resolve(relocation.target)?;
            let name: ModuleRelocTarget = match declared {
                Declared::Function(id) => id.into(),
                Declared::Data(id) => id.into(),
            };
            let addend = relocation.addend + offset;
            relocs.push(ModuleReloc { offset: relocation.offset, kind: relocation.kind, name, addend });
        }
        let (Declared::Function(id), _) = self.resolve(Reference::Function(id))? else {
            unreachable!("a function is declared as one")
        };
        self.module.define_function_bytes(id, code.alignment.into(), &code.bytes, &relocs).map_err(Error::new)?;
        Ok(id)
    }
}
