//! From a syntax tree to Core, resolving names on the way.

mod apply;
mod declaration;
mod expression;
mod hole;
mod operator;
mod order;
mod pattern;
mod resolve;
mod scope;

use indexmap::IndexSet;
use modc_plugin::{Builder, Builtin, Constructor, Module};
use modc_source::report::{Report, quote};
use modc_source::{Diagnostic, Lines};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::interface::{Exported, Extent, Interface, Signature};
use crate::syntax::{Parsed, Span};
pub(crate) use scope::Names;
use scope::{BROKEN, Level, ModuleId, Scope, Value};

/// What a file's meaning depends on, beside its text.
#[derive(Clone, Copy, Debug)]
pub struct FileContext<'a> {
    /// The module's name in Core, such as `Geo.WordCount` or `Std.List`.
    pub identity: &'a str,
    /// One for each import. `None` stands for one that has failed, and silences the errors that follow from that.
    pub imports: &'a [Option<&'a Interface>],
    /// Every module but the prelude itself has one.
    pub prelude: Option<&'a Interface>,
    /// Whether it may name primitives.
    pub library: bool,
}

#[derive(Debug)]
pub struct Lowered {
    /// There is none if there were errors, or if an import has failed.
    pub code: Option<Module>,
    pub interface: Interface,
    /// In the order of the file, the parser's among them.
    pub diagnostics: Vec<Diagnostic>,
}

/// `source` is the text that was parsed.
pub fn lower(parsed: &Parsed, source: &str, unit: &FileContext<'_>) -> Lowered {
    let mut lowerer = Lowerer {
        b: Builder::trusted(unit.identity),
        lines: Lines::new(source),
        report: parsed.report.clone(),
        scope: Scope::default(),
        signatures: vec![Signature::new(Extent::Broken)],
        doubtful: FxHashSet::default(),
        used_imports: vec![false; parsed.imports.len()],
        library: unit.library,
        incomplete: false,
        unknown: Vec::new(),
        unknown_modules: FxHashSet::default(),
    };
    // `convert` bounds a pattern's depth.
    lowerer.b.max_pattern_depth(usize::MAX);
    lowerer.enter_surroundings(parsed, unit);
    let file = lowerer.module_body(&parsed.declarations, &Level::Top(SmolStr::default()));
    lowerer.warn_of_unused_imports(parsed);
    let interface = lowerer.export(file, unit.identity);

    let Lowerer { b, lines, mut report, incomplete, unknown, .. } = lowerer;
    let code = (report.errors() == 0 && !incomplete).then(|| b.finish()).transpose().unwrap_or_else(|error| {
        let offset = error.position().map_or(0, |position| lines.offset(position.into()));
        report.error(offset..source.ceil_char_boundary(offset + 1), error.message());
        None
    });
    report.sort();
    let mut diagnostics = report.diagnostics().to_vec();
    if !unknown.is_empty() {
        order::explain(&mut diagnostics, &unknown, source);
    }
    Lowered { code, interface, diagnostics }
}

struct Lowerer {
    b: Builder,
    lines: Lines,
    report: Report,
    scope: Scope,
    /// By [`ModuleId`].
    signatures: Vec<Signature<Value>>,
    /// The names that declarations with syntax errors may have defined.
    doubtful: FxHashSet<SmolStr>,
    used_imports: Vec<bool>,
    library: bool,
    /// Whether some name may be unresolved without an error to show for it here.
    incomplete: bool,
    /// Where a short name has been reported as unknown.
    unknown: Vec<Span>,
    /// Each is reported only once.
    unknown_modules: FxHashSet<SmolStr>,
}

impl Lowerer {
    /// Sets the position of the code that follows.
    fn at(&mut self, span: Span) {
        let position = self.lines.position(span.start);
        self.b.at(position.line, position.column);
    }

    fn enter_surroundings(&mut self, parsed: &Parsed, unit: &FileContext<'_>) {
        let exceptions = [Builtin::TypeError, Builtin::MatchFailure, Builtin::DivideByZero, Builtin::Overflow];
        let others = [Builtin::OutOfBounds, Builtin::Failure, Builtin::None, Builtin::Some];
        for constructor in exceptions.into_iter().chain(others).map(Constructor::from) {
            self.scope.constructors.bind(constructor.name().into(), constructor);
        }
        if let Some(prelude) = unit.prelude {
            let prelude = self.import(prelude);
            self.scope.open(&self.signatures[prelude]);
        }
        let mut bound = FxHashMap::default();
        for (index, (import, name)) in parsed.imports.iter().zip(&parsed.import_names).enumerate() {
            if let Some((path, first)) = bound.insert(&name.text, (&import.path, name.span))
                && *path != import.path
            {
                self.report
                    .error(name.span, format!("two imports are named {}", quote(&name.text)))
                    .related(first, "the first is here")
                    .help("give one another name with `as`");
            }
            let module = unit.imports.get(index).copied().flatten().map_or(BROKEN, |interface| self.import(interface));
            self.incomplete |= module == BROKEN;
            self.scope.modules.bind(name.text.clone(), (module, Some(index)));
        }
    }

    fn import(&mut self, interface: &Interface) -> ModuleId {
        let (first, count) = (self.signatures.len(), interface.signatures.len());
        let module = |index| if index < count { first + index } else { BROKEN };
        let value = |Exported { name, primitive }: &Exported| {
            Some(Value::Global { name: name.clone(), arity: 0, primitive: *primitive })
        };
        self.signatures.extend(interface.signatures.iter().map(|signature| signature.map(value, module)));
        module(0)
    }

    fn warn_of_unused_imports(&mut self, parsed: &Parsed) {
        if parsed.report.errors() > 0 || self.incomplete {
            return;
        }
        for (import, _) in parsed.imports.iter().zip(&self.used_imports).filter(|(_, used)| !**used) {
            self.report
                .warning(import.span.clone(), format!("unused import {}", quote(&import.path.join("."))))
                .help("its declarations still run; remove it unless that is its purpose");
        }
    }

    /// Gathers what can be reached from the file's signature, and exports it from Core.
    fn export(&mut self, file: ModuleId, identity: &str) -> Interface {
        let (mut reached, mut signatures) = (IndexSet::from([file]), Vec::new());
        while let Some(&module) = reached.get_index(signatures.len()) {
            let value = |value: &Value| {
                let Value::Global { name, primitive, .. } = value else { return None };
                if name.module() == identity {
                    self.b.export(name.name());
                }
                Some(Exported { name: name.clone(), primitive: *primitive })
            };
            signatures.push(self.signatures[module].map(value, |inner| reached.insert_full(inner).0));
        }
        Interface { signatures }
    }
}
