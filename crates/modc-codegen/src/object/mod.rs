//! Writes the ELF object. Each function and slot has its own section, so the linker drops what nothing reaches.

mod copies;
mod data;
mod origins;
mod tables;

use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::{CallConv, OwnedTargetIsa};
use cranelift_module::{DataId, FuncId, Module, ModuleReloc, ModuleRelocTarget, ModuleResult};
use cranelift_object::object::read::elf::{FileHeader, SectionHeader};
use cranelift_object::object::write::{Symbol, SymbolSection};
use cranelift_object::object::{LittleEndian, SectionKind, SymbolKind, SymbolScope, elf};
use cranelift_object::{ObjectBuilder, ObjectModule};
use modc_abi::layout::CONTEXT_SYMBOL;
use modc_abi::places;
use modc_ir::Reach;
use modc_low::{FunctionId, Linkage, Program};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::compile::Code;
use crate::plan::Schedule;
use crate::reference::Reference;
use crate::{Error, Options};

const METADATA_SECTION: &str = ".modc.metadata";

pub fn write(
    program: &Program,
    schedule: &Schedule<'_>,
    functions: &[(FunctionId, Code)],
    options: &Options<'_>,
    isa: OwnedTargetIsa,
) -> Result<Vec<u8>, Error> {
    let mut builder = ObjectBuilder::new(isa, "modc", cranelift_module::default_libcall_names()).map_err(Error::new)?;
    builder.per_function_section(true).per_data_object_section(true);
    let module = places::tables(options.places).next().and_then(|table| table.module_id());
    let describe = |(id, code): &(FunctionId, Code)| {
        let origins = origins::table(code);
        (copies::of_function(&program.functions[*id], code, &origins, module), origins)
    };
    let (digests, origins): (Vec<_>, Vec<_>) = functions.par_iter().map(describe).unzip();
    let statics = data::Statics::new(program, functions, &digests);
    let module = ObjectModule::new(builder);
    let mut writer = Writer { program, module, statics, declared: FxHashMap::default(), copied_data: Vec::new() };
    let ids = functions.iter().map(|(id, code)| writer.define_function(*id, code));
    let ids = ids.collect::<Result<Vec<FuncId>, Error>>()?;
    writer.define_data()?;

    let mut product = writer.module.finish();
    let machine = options.target.machine();
    for (stages, &id) in functions.iter().map(|(id, _)| schedule.of(&program.functions[*id])).zip(&ids) {
        // What was never declared is used only in code that was left out.
        let uses = stages.into_iter().flat_map(|stages| &stages.uses).filter_map(|(used, last)| {
            Some(match *writer.declared.get(used)? {
                Declared::Function(id) => (product.function_symbol(id), *last),
                Declared::Data(id) => (product.data_symbol(id), *last),
            })
        });
        let (uses, function): (Vec<_>, _) = (uses.collect(), product.function_symbol(id));
        tables::last_uses(&mut product.object, function, &uses, machine).map_err(Error::new)?;
    }
    for (reference, declared) in writer.declared {
        if let (Reference::Foreign(variable), Declared::Function(id)) = (reference, declared)
            && variable.reach() == Reach::Define
        {
            let symbol = product.function_symbol(id);
            make_common(product.object.symbol_mut(symbol));
        }
    }
    let copied_code = ids.iter().zip(digests).filter_map(|(id, digest)| Some((product.function_symbol(*id), digest?)));
    let copied_data = writer.copied_data.into_iter().map(|(id, digest)| (product.data_symbol(id), digest));
    let copies: Vec<_> = copied_code.chain(copied_data).collect();
    let symbols = ids.into_iter().map(|id| product.function_symbol(id));
    let functions: Vec<_> = symbols.zip(functions.iter().map(|(_, code)| code)).collect();
    let object = &mut product.object;
    object.flags = tables::FILE_FLAGS;
    tables::frames(object, &functions, machine).map_err(Error::new)?;
    tables::unwind(object, &functions, machine).map_err(Error::new)?;
    tables::origins(object, &functions, &origins, machine).map_err(Error::new)?;
    copies::write(object, &copies, machine).map_err(Error::new)?;
    tables::shapes(object, program);
    tables::places(object, options.places);
    tables::counting(object, program);
    let metadata = tables::section(object, METADATA_SECTION, SectionKind::Other, elf::SHF_EXCLUDE);
    object.append_section_data(metadata, options.metadata, 1);
    product.emit().map_err(Error::new)
}

/// Makes a symbol a variable of one word that the linker allocates, so that any number of objects may define it.
fn make_common(symbol: &mut Symbol) {
    (symbol.kind, symbol.scope, symbol.section) = (SymbolKind::Data, SymbolScope::Dynamic, SymbolSection::Common);
    // The value is its alignment.
    (symbol.size, symbol.value) = (8, 8);
}

pub fn read_metadata(object: &[u8]) -> Option<&[u8]> {
    let sections = elf::FileHeader64::<LittleEndian>::parse(object).ok()?.sections(LittleEndian, object).ok()?;
    sections.section_by_name(LittleEndian, METADATA_SECTION.as_bytes())?.1.data(LittleEndian, object).ok()
}

pub fn read_function_sizes(object: &[u8]) -> Option<Vec<(&[u8], u64)>> {
    let sections = elf::FileHeader64::<LittleEndian>::parse(object).ok()?.sections(LittleEndian, object).ok()?;
    let symbols = sections.symbols(LittleEndian, object, elf::SHT_SYMTAB).ok()?;
    let functions = symbols.iter().filter(|it| it.st_type() == elf::STT_FUNC && it.st_size.get(LittleEndian) > 0);
    functions.map(|it| Some((symbols.symbol_name(LittleEndian, it).ok()?, it.st_size.get(LittleEndian)))).collect()
}

#[derive(Clone, Copy)]
enum Declared {
    Function(FuncId),
    Data(DataId),
}

struct Writer<'a> {
    program: &'a Program,
    module: ObjectModule,
    statics: data::Statics,
    /// A group of statics is under its leader.
    declared: FxHashMap<Reference, Declared>,
    /// The constants that may be shared with other objects.
    copied_data: Vec<(DataId, copies::Digest)>,
}

fn linkage(linkage: Linkage) -> cranelift_module::Linkage {
    match linkage {
        Linkage::Local => cranelift_module::Linkage::Local,
        Linkage::Export => cranelift_module::Linkage::Export,
        Linkage::Import => cranelift_module::Linkage::Import,
    }
}

impl Writer<'_> {
    /// The symbol for a reference, which is declared at its first use, and the offset from it.
    fn resolve(&mut self, reference: Reference) -> Result<(Declared, i64), Error> {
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

    fn define_function(&mut self, id: FunctionId, code: &Code) -> Result<FuncId, Error> {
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
