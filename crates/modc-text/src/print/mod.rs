//! From Core to text that reads back as the same Core. All that it prints is trusted, since Core has its checks already.

mod code;
mod printer;
mod spelling;

use std::collections::BTreeSet;
use std::fmt;

use modc_ir::text::commas;
use modc_ir::{Constructor, Control, Directive, Encoding, Function, Name, Op, Role, Shape};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use crate::VERSION;
use crate::lexer::{name, string};
pub use printer::Printer;
pub(crate) use spelling::{builtin_name, usual_sign};

/// What the text says of a module beside its Core.
#[derive(Clone, Copy, Default)]
pub struct Surroundings<'a> {
    /// The file that its places point into.
    pub source: &'a str,
    /// The modules that start before it, in that order. Any other that it names is imported after them.
    pub imports: &'a [SmolStr],
    pub is_library: bool,
    /// The C libraries that it needs.
    pub libraries: &'a [SmolStr],
}

impl<'a> Printer<'a> {
    /// The line with which a file begins.
    pub fn version() -> String {
        format!("core {VERSION}\n")
    }

    pub fn module(mut self, surroundings: Surroundings<'_>) -> String {
        let outermost = self.module.functions.iter().filter(|function| !matches!(function.role, Role::Nested { .. }));
        let code: String = outermost.map(|function| format!("\n{}", self.function(function))).collect();
        fmt::from_fn(|f| self.header(f, surroundings)).to_string() + &code
    }

    /// A function with those inside it. A nested one is printed as if the variables that it captures were in scope.
    pub fn function(&mut self, function: &'a Function) -> String {
        code::definition(self, function)
    }

    fn header(&self, f: &mut fmt::Formatter<'_>, surroundings: Surroundings<'_>) -> fmt::Result {
        let (module, word) = (self.module, |is_wanted, word| if is_wanted { word } else { "" });
        let (typed, library) = (word(self.is_typed, " typed"), word(surroundings.is_library, " library"));
        writeln!(f, "module {} trusted{typed}{library}", name(&module.name))?;
        writeln!(f, "source {}", string(surroundings.source.as_bytes()))?;
        let ops = || module.functions.iter().flat_map(|function| function.ops());
        let named: BTreeSet<_> = ops().filter_map(Op::named).map(Name::module).collect();
        let mut seen = FxHashSet::from_iter([&module.name]);
        for import in surroundings.imports.iter().chain(named).filter(|import| seen.insert(*import)) {
            writeln!(f, "import {}", name(import))?;
        }
        if module.control != Control::NONE {
            writeln!(f, "control {}", module.control)?;
        }
        surroundings.libraries.iter().try_for_each(|library| writeln!(f, "link {}", string(library.as_bytes())))?;
        for Directive { at, to, file } in self.places.renumbering().directives() {
            let file = file.as_ref().map(|file| format!("{} ", string(file.as_bytes()))).unwrap_or_default();
            writeln!(f, "renumber @{}:{} -> {file}@{}:{}", at.line, at.column, to.line, to.column)?;
        }
        self.constructors.iter().try_for_each(|(constructor, word)| declare(f, constructor, word))?;
        for (constructor, word) in &self.constructors {
            if let Some(format) = header_of(constructor).and_then(|header| self.places.format(header)) {
                writeln!(f, "format {word} {}", string(format))?;
            }
        }
        let set: FxHashSet<_> =
            ops().filter_map(|op| if let Op::SetGlobal(name, _) = op { Some(name) } else { None }).collect();
        for value in module.values.iter().filter(|value| !set.contains(value)) {
            writeln!(f, "declare ${}", name(value.path()))?;
        }
        for exports in module.exports.chunks(6) {
            writeln!(f, "export {}", commas(exports.iter().map(|export| self.global(export))))?;
        }
        Ok(())
    }
}

/// That of the objects which it makes, if it has fields.
pub(crate) fn header_of(constructor: &Constructor) -> Option<u64> {
    if let Encoding::Object(header) = Shape::Constructor(constructor.clone()).encoding() {
        Some(header.0)
    } else {
        None
    }
}

fn declare(f: &mut fmt::Formatter<'_>, constructor: &Constructor, word: &str) -> fmt::Result {
    write!(f, "constructor {}{word}", if constructor.is_mutable() { "mutable " } else { "" })?;
    let shape = Shape::Constructor(constructor.clone());
    let field = |index| shape.columns(index).map_or_else(|| "_".to_owned(), |columns| columns.to_string());
    if shape.fields() > 0 {
        write!(f, "({})", commas((0..shape.fields()).map(field)))?;
    }
    write!(f, " = {:#x}", constructor.identity())?;
    if word == constructor.name() { writeln!(f) } else { writeln!(f, " {}", string(constructor.name().as_bytes())) }
}
