//! Standard ML '97, lowered to Core one file at a time.
//!
//! [`lower`] parses a file, checks it, which also applies its functors, and builds its module. What the file declares
//! goes into an [`Interface`], from which later files are checked.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

// What a caller gives and gets.
mod dialect;
mod interface;
pub mod library;
pub mod mlb;
mod scope;

// What names and types mean.
mod default_types;
mod env;
mod foreign;
mod imports;
mod initial;
mod operator;
mod primitive;
mod types;

// The steps: text to a tree, the tree to terms, terms to Core.
mod check;
mod lower;
pub mod syntax;
mod term;
mod unoffered;

use modc_ir::report::Report;
use modc_ir::{Builder, Lines, Severity};

pub use default_types::DefaultTypes;
pub use dialect::{Checks, Dialect, MatchChecks, ResolveScope, Verdict};
use env::Entry;
use imports::Imports;
pub use interface::{Export, Interface, Namespace};
pub use modc_platform::Platform;
pub use scope::{Found, Lowered, Route, Scope, Unit, Usage};

/// Checks a file and lowers it to Core. The result depends on nothing but `unit` and the answers of `scope`.
pub fn lower(unit: &Unit<'_>, scope: &mut dyn Scope) -> Lowered {
    let errors = |lowered: &Lowered| lowered.diagnostics.iter().filter(|it| it.severity == Severity::Error).count();
    let mut imports = Imports::new(scope, unit.dialect);
    let strict = lower_with(unit, &mut imports);
    // A fixity or a constructor from the fallback could change a valid file's meaning, so only a faulty one gets any.
    if errors(&strict) == 0 || !imports.could_fall_back() {
        return strict;
    }
    let mut imports = Imports::new(scope, unit.dialect);
    imports.fallbacks = Some(Vec::new());
    let mut lenient = lower_with(unit, &mut imports);
    let mut report = Report::default();
    for (name, place) in syntax::first_places(unit.source, unit.dialect, &imports.fallbacks.unwrap_or_default()) {
        let message = format!("this use of `{name}` needs more of the Basis Library than the `.mlb` file lists");
        report.warning(place, message).help("MLton would refuse it; list `$(SML_LIB)/basis/basis.mlb`");
    }
    lenient.diagnostics.extend_from_slice(report.diagnostics());
    if errors(&lenient) < errors(&strict) { lenient } else { strict }
}

fn lower_with(unit: &Unit<'_>, imports: &mut Imports<'_>) -> Lowered {
    let mut builder = Builder::new(unit.identity);
    let (program, mut diagnostics) = syntax::parse(unit.source, unit.dialect, &mut |name| imports.fixity(name));
    let is_well_formed = diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error);
    let mut checked = check::check(&program, unit, imports, &mut builder);
    if !is_well_formed {
        // Whatever could not be read is missing, so its uses would all be errors.
        checked.report = Report::default();
    }
    checked.declarations.extend(program.fixities.iter().map(|(name, fixity)| (name.clone(), Entry::Fixity(*fixity))));

    let wants = unoffered::check(&checked.items, &checked.types, &mut checked.report);

    let lines = Lines::new(unit.source);
    let is_faulty = !is_well_formed || checked.report.errors() > 0 || imports.met_faults();
    let encoder = interface::Encoder::new(unit, &lines, &checked.types, &wants);
    let (mut interface, reached) = encoder.interface(&checked.declarations, is_faulty);
    interface.is_partial = !is_well_formed;
    interface.usage = std::mem::take(&mut checked.usage);
    reached.into_iter().for_each(|name| builder.export(name));
    let code = if is_faulty { None } else { lower::module(&mut checked, unit, &lines, imports, builder) };
    let (texts, directives) = (std::mem::take(&mut interface.places), || syntax::line_directives(unit.source));
    let code = code.map(|(module, places)| (module, places.with_texts(texts).renumbered(directives())));
    checked.report.sort();
    diagnostics.extend_from_slice(checked.report.diagnostics());
    Lowered { code, interface, diagnostics }
}
