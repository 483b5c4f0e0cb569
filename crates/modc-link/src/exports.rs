//! The C text for what a program exports: the header, and the functions that pass each call on to the runtime.
//!
//! Those functions are C so that the C compiler, and not modc, knows where a target's callers put their arguments.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use modc_ir::{CType, Export, Machine, Sign};

use crate::{Error, Libraries, Library, TYPES_HEADER};

/// What C sees of a program.
pub struct Exports<'a> {
    /// `None` for an executable.
    pub library: Option<&'a Library>,
    /// Each name once.
    pub all: &'a [Export],
}

const STUBS_START: &str = "#include <stdint.h>
#define HIDDEN __attribute__((visibility(\"hidden\")))
#define VISIBLE __attribute__((visibility(\"default\")))
#define WORD __attribute__((aligned(8)))
HIDDEN void modc_rt_open(const char *name, int count, const char **arguments);
HIDDEN void modc_rt_close(const char *name);
HIDDEN void modc_rt_call_in(uint64_t *variable, const char *name, void *block);
";

impl Exports<'_> {
    /// With `has_ml_types` it also has MLton's names for C's types.
    pub fn header(&self, path: &Path, has_ml_types: bool) -> String {
        let name = self.library.map_or_else(|| Library::name_for(path), |library| library.name.clone()).to_uppercase();
        let kind = if self.library.is_some() { "LIBRARY" } else { "PROGRAM" };
        let mut text = format!("/* Made by modc. */\n\n#ifndef MODC_{kind}_{name}_H\n#define MODC_{kind}_{name}_H\n\n");
        text += if has_ml_types { TYPES_HEADER } else { "#include <stdint.h>\n" };
        text += "\n#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n";
        if let Some(Library { name, .. }) = self.library {
            _ = writeln!(text, "void {name}_open(int argc, const char **argv);\nvoid {name}_close(void);\n");
        }
        let declarations = |is_public: bool| -> String {
            let scope = if is_public { "" } else { "__attribute__((visibility(\"hidden\"))) " };
            let declaration = |export: &Export| {
                let result = if has_ml_types && export.result.is_lent() { "Pointer " } else { spelling(export.result) };
                match &export.params {
                    Some(params) => format!("{scope}{result}{}({});\n", export.name, parameters(params)),
                    None => format!("{scope}extern {result}{};\n", export.name),
                }
            };
            self.all.iter().filter(|it| it.is_public == is_public && !it.is_keyword()).map(declaration).collect()
        };
        text += &declarations(true);
        match declarations(false) {
            private if self.library.is_none() || private.is_empty() => text += &private,
            private => _ = write!(text, "\n#ifdef PART_OF_{name}\n{private}#endif\n"),
        }
        text + "\n#ifdef __cplusplus\n}\n#endif\n\n#endif\n"
    }

    /// The names that code outside a library sees.
    pub(crate) fn public(&self) -> impl Iterator<Item = String> {
        let ends = self.library.into_iter().flat_map(Library::functions);
        ends.chain(self.all.iter().filter(|export| export.is_public).map(|export| export.name.to_string()))
    }

    /// Compiles the functions in the folder `scratch`, if any are needed, and gives their object.
    pub fn compile(&self, libraries: &Libraries, scratch: &Path) -> Result<Option<PathBuf>, Error> {
        if self.library.is_none() && self.all.iter().all(|export| export.params.is_none()) {
            return Ok(None);
        }
        let (source, object) = (scratch.join("exports.c"), scratch.join("exports.o"));
        std::fs::write(&source, self.stubs()).map_err(|cause| Error::io(&source, &cause))?;
        // The user's options are for the user's files.
        Libraries { c_options: Vec::new(), ..libraries.clone() }.compile(&source, scratch, &object)?;
        Ok(Some(object))
    }

    /// Labels give the symbols their names, which the C compiler might take for its own built-in functions.
    fn stubs(&self) -> String {
        let mut text = STUBS_START.to_owned();
        if let Some([open, close]) = self.library.map(Library::functions) {
            _ = writeln!(text, "VISIBLE void {open}(int c, const char **v) {{ modc_rt_open(\"{open}\", c, v); }}");
            _ = writeln!(text, "VISIBLE void {close}(void) {{ modc_rt_close(\"{close}\"); }}");
        }
        for (index, export @ Export { name, is_public, params, result }) in self.all.iter().enumerate() {
            let visibility = |is_public| if is_public { "VISIBLE" } else { "HIDDEN" };
            let (variable, scope) = (export.variable(), visibility(*is_public && params.is_none()));
            _ = writeln!(text, "{scope} __attribute__((common)) uint64_t v{index} __asm__(\"{variable}\");");
            let Some(params) = params else { continue };
            let prototype = format!("{}f{index}({})", spelling(*result), parameters(params));
            let (first, end) = if *result == CType::Void { ("char ", "") } else { (spelling(*result), "return b.r;") };
            let fields: String =
                params.iter().zip(0..).map(|(ty, at)| format!("WORD {}x{at}; ", spelling(*ty))).collect();
            let values: String = (0..params.len()).map(|at| format!(", x{at}")).collect();
            _ = writeln!(text, "{} {prototype} __asm__(\"{name}\");\n{prototype} {{", visibility(*is_public));
            _ = writeln!(text, "  struct {{ WORD {first}r; {fields}}} b = {{0{values}}};");
            _ = writeln!(text, "  modc_rt_call_in(&v{index}, \"{name}\", &b);\n  {end}\n}}");
        }
        text
    }
}

fn parameters(types: &[CType]) -> String {
    let all: Vec<_> = types.iter().zip(0..).map(|(ty, at)| format!("{}x{at}", spelling(*ty))).collect();
    if all.is_empty() { "void".to_owned() } else { all.join(", ") }
}

/// What goes before a name of this type.
fn spelling(ty: CType) -> &'static str {
    match ty {
        CType::Machine(Machine::I8, Sign::Signed) => "int8_t ",
        CType::Machine(Machine::I16, Sign::Signed) => "int16_t ",
        CType::Machine(Machine::I32, Sign::Signed) => "int32_t ",
        CType::Machine(Machine::I64, Sign::Signed) => "int64_t ",
        CType::Machine(Machine::I8, Sign::Unsigned) => "uint8_t ",
        CType::Machine(Machine::I16, Sign::Unsigned) => "uint16_t ",
        CType::Machine(Machine::I32, Sign::Unsigned) => "uint32_t ",
        CType::Machine(Machine::I64, Sign::Unsigned) => "uint64_t ",
        CType::Machine(Machine::F32, _) => "float ",
        CType::Machine(Machine::F64, _) => "double ",
        CType::Machine(Machine::Address, _) | CType::Elements => "void *",
        CType::Buffer => "const char *",
        CType::Void => "void ",
    }
}
