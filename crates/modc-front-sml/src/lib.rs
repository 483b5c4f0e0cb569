//! Standard ML '97, checked one file at a time and lowered to Core one application of a functor at a time.
//!
//! [`check`] parses and checks a file. What it declares goes into an [`Interface`], from which later files are checked,
//! and its code into [`Terms`]. A [`Planner`] then finds the modules that each file makes, and lowers them.
//!
//! This crate is internal to modc and may change in any release. The stable interface is `modc-plugin`.

// What a caller gives and gets.
mod dialect;
mod input;
mod interface;
pub mod library;
pub mod mlb;
mod namespace;
mod scope;

// What names and types mean.
mod border;
mod default_types;
mod env;
mod foreign;
mod imports;
mod initial;
mod operator;
mod primitive;
mod types;

// The steps: text to a tree, the tree to terms, terms to those of an instance, and those to Core.
mod check;
mod instance;
mod lexer;
mod lower;
pub mod syntax;
mod term;
mod unoffered;

// What errors and editors ask, and no build does.
mod error_context;
mod index;
mod related;

pub use modc_platform::Platform;
use modc_source::Severity;
use modc_source::report::Report;

pub use border::{Border, lower_border};
pub use check::{Datum, Held, complete, describe, echo, echoed_values};
pub use default_types::DefaultTypes;
pub use dialect::{Checks, Dialect, MatchChecks, ResolveScope, Verdict};
use env::EnvEntry;
pub use error_context::ErrorContexts;
use imports::Imports;
pub use index::{Indexer, Project, find_declaration};
pub use input::InputFile;
pub use instance::{CheckedFiles, Consulted, Cuts, Group, Lowered, Piece, Plan, Planner};
pub use interface::{Export, Interface, Terms};
pub use namespace::Namespace;
pub use scope::{Checked, FoundExport, MemberReads, Missing, Route, Scope, Usage};

/// The result depends on nothing but `unit` and the answers of `scope`.
pub fn check(unit: &InputFile<'_>, scope: &mut dyn Scope) -> Checked {
    let errors = |checked: &Checked| checked.diagnostics.iter().filter(|it| it.severity == Severity::Error).count();
    let mut imports = Imports::new(scope, unit.dialect);
    let strict = check_with(unit, &mut imports);
    // A fixity or a constructor from the fallback could change a valid file's meaning, so only a faulty one gets any.
    if errors(&strict) == 0 || !imports.could_fall_back() {
        let unparsed = (errors(&strict) > 0).then(|| lacking_operators(unit, &mut imports)).flatten();
        return unparsed.unwrap_or_else(|| Checked { member_reads: imports.member_reads(), ..strict });
    }
    let mut imports = Imports::new(scope, unit.dialect);
    imports.fallbacks = Some(Vec::new());
    let mut lenient = check_with(unit, &mut imports);
    let mut report = Report::default();
    for (name, place) in syntax::first_places(unit.source, unit.dialect, &imports.fallbacks.unwrap_or_default()) {
        let message = format!("this use of `{name}` needs more of the Basis Library than the `.mlb` file lists");
        report.warning(place, message).help("MLton would refuse it; list `$(SML_LIB)/basis/basis.mlb`");
    }
    lenient.diagnostics.extend_from_slice(report.diagnostics());
    if errors(&lenient) < errors(&strict) { lenient } else { strict }
}

/// A file that does not see the fixities of the Basis Library is misread throughout, which is then its only error.
fn lacking_operators(unit: &InputFile<'_>, imports: &mut Imports<'_>) -> Option<Checked> {
    let offering = |name: &str| library::offering(Namespace::Fixity, name);
    let span =
        syntax::first_operator(unit.source, unit.dialect, |it| offering(it).is_some() && imports.fixity(it).is_none())?;
    let (name, mut report) = (&unit.source[span.clone()], Report::default());
    let message = format!("there is no infix operator `{name}`");
    report.error(span.clone(), &message).help(offering(name)?.advice());
    let (types, wants, usage, error_contexts, member_reads) = Default::default();
    let interface = Interface::new(unit, &[], &[], true, || interface::Encoder::new(&types, &wants));
    let missing = vec![Missing { namespace: Namespace::Fixity, name: name.into(), span, message, uses: 1 }];
    Some(Checked {
        interface,
        terms: None,
        diagnostics: report.diagnostics().to_vec(),
        missing,
        error_contexts,
        usage,
        member_reads,
        borders: Vec::new(),
    })
}

fn check_with(unit: &InputFile<'_>, imports: &mut Imports<'_>) -> Checked {
    let (program, mut diagnostics) = syntax::parse(unit.source, unit.dialect, &mut |name| imports.fixity(name));
    let is_well_formed = diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error);
    let check::CheckedBodies {
        bodies,
        mut declarations,
        usage,
        types,
        mut report,
        is_partial,
        mut missing,
        mut error_contexts,
        borders,
    } = check::check(&program, unit, imports);
    declarations.extend(program.fixities.iter().map(|(name, fixity)| (name.clone(), EnvEntry::Fixity(*fixity))));
    drop(program);
    // Whatever could not be read is missing, so its uses would all be errors.
    if is_well_formed {
        report.sort();
        diagnostics.extend_from_slice(report.diagnostics());
    } else {
        (missing, error_contexts) = Default::default();
    }

    let is_faulty = !is_well_formed || report.errors() > 0 || imports.met_faults();
    let bodies = if is_faulty { &[] } else { &bodies[..] };
    let wants = bodies.iter().flat_map(|body| unoffered::functions(body, &types)).collect();
    let encoder = || interface::Encoder::new(&types, &wants);
    let interface = Interface::new(unit, &declarations, bodies, is_partial || !is_well_formed, encoder);
    let terms = bodies
        .split_last()
        .map(|(top, functors)| [std::slice::from_ref(top), functors].map(|bodies| Terms::new(unit, bodies, encoder)));
    Checked { interface, terms, diagnostics, missing, error_contexts, usage, member_reads: Vec::new(), borders }
}
