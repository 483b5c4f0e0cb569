//! Writes the ELF object. Each function and slot has its own section, so the linker drops what nothing reaches.

mod copies;
mod data;
mod origins;
mod statics;
mod tables;
mod writer;

use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_module::FuncId;
use cranelift_object::object::read::elf::{FileHeader, SectionHeader};
use cranelift_object::object::write::{Symbol, SymbolSection};
use cranelift_object::object::{LittleEndian, SectionKind, SymbolKind, SymbolScope, elf};
use cranelift_object::{ObjectBuilder, ObjectModule};
use modc_abi::places;
use modc_ir::ForeignAccess;
use modc_low::{FunctionId, Program};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Error;
use crate::code::MachineCode;
use crate::plan::Schedule;
use crate::reference::Reference;
use crate::target::Target;
use statics::Statics;
use writer::{Declared, ObjectWriter};

/// What goes into an object besides its program.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    /// The module's [table of places](modc_ir::SourceMap::table), for whichever object's code comes from there.
    pub places: &'a [u8],
    pub target: Target,
    /// Bytes for `read_metadata`. They stay out of the executable.
    pub metadata: &'a [u8],
    /// Run Cranelift's verifier.
    pub verify: bool,
}

const METADATA_SECTION: &str = ".modc.metadata";

pub fn write(
    program: &Program,
    schedule: &Schedule<'_>,
    functions: &[(FunctionId, MachineCode)],
    options: &Options<'_>,
    isa: OwnedTargetIsa,
) -> Result<Vec<u8>, Error> {
    let mut builder = ObjectBuilder::new(isa, "modc", cranelift_module::default_libcall_names()).map_err(Error::new)?;
    builder.per_function_section(true).per_data_object_section(true);
    let module = places::tables(options.places).next().and_then(|table| table.module_id());
    let describe = |(id, code): &(FunctionId, MachineCode)| {
        let origins = origins::table(code);
        (copies::of_function(&program.functions[*id], code, &origins, module), origins)
    };
    let (digests, origins): (Vec<_>, Vec<_>) = functions.par_iter().map(describe).unzip();
    let statics = Statics::new(program, functions, &digests);
    let module = ObjectModule::new(builder);
    let mut writer = ObjectWriter { program, module, statics, declared: FxHashMap::default(), copied_data: Vec::new() };
    let ids = functions.iter().map(|(id, code)| writer.define_function(*id, code));
    let ids = ids.collect::<Result<Vec<FuncId>, Error>>()?;
    writer.define_data()?;

    let mut product = writer.module.finish();
    let processor = options.target.processor();
    for (stages, &id) in functions.iter().map(|(id, _)| schedule.of(&program.functions[*id])).zip(&ids) {
        // What was never declared is used only in code that was left out.
        let uses = stages.into_iter().flat_map(|stages| &stages.uses).filter_map(|(used, last)| {
            Some(match *writer.declared.get(used)? {
                Declared::Function(id) => (product.function_symbol(id), *last),
                Declared::Data(id) => (product.data_symbol(id), *last),
            })
        });
        let (uses, function): (Vec<_>, _) = (uses.collect(), product.function_symbol(id));
        tables::last_uses(&mut product.object, function, &uses, processor).map_err(Error::new)?;
    }
    for (reference, declared) in writer.declared {
        if let (Reference::Foreign(variable), Declared::Function(id)) = (reference, declared)
            && variable.reach() == ForeignAccess::Define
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
    tables::frames(object, &functions, processor).map_err(Error::new)?;
    tables::unwind(object, &functions, processor).map_err(Error::new)?;
    tables::origins(object, &functions, &origins, processor).map_err(Error::new)?;
    copies::write(object, &copies, processor).map_err(Error::new)?;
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
