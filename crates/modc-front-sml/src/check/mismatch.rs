//! Words the error for two types that do not unify. Small ones are shown whole, and large ones only where they differ.

use modc_source::report::{enumerate, nearest, quote};

use super::Checker;
use crate::error_context::Subject;
use crate::syntax::ast::{Exp, ExpKind, Span, Symbol};
use crate::types::{Clash, Difference, Disagreement, Head, Printer, Scheme, Sort, Tycon, Type, TypeStep};

/// A type that takes more bytes than this is hard to compare by eye.
const LONGEST_WHOLE: usize = 48;
const MOST_LABELS: usize = 6;
/// Of the way to a difference, only so many of the last steps are told.
const MOST_STEPS: usize = 5;

pub(super) struct Mismatch {
    /// These two are in backticks.
    pub should: String,
    pub has: String,
    pub help: Vec<String>,
    /// The differences that the help tells of.
    told: Vec<Difference>,
    /// A wanted and a found type that are declared under one name.
    pub namesakes: Option<[Tycon; 2]>,
    /// Whether the two first differ where the wanted one has a specification's type variable.
    pub is_too_special: bool,
}

impl Checker<'_, '_> {
    /// Unifies the type that something should have with the one that it has. `what` names it, as "this pattern".
    pub(super) fn expect(&mut self, span: Span, wanted: &Type, found: &Type, what: impl FnOnce() -> String) -> bool {
        self.expect_of(None, span, [wanted, found], what)
    }

    /// With the expression, the error points to the part of it that differs.
    pub(super) fn expect_of(
        &mut self,
        exp: Option<&Exp>,
        span: Span,
        [wanted, found]: [&Type; 2],
        what: impl FnOnce() -> String,
    ) -> bool {
        let Err(clash) = self.types.unify(wanted, found) else { return true };
        if !self.report.is_full() {
            let whole = [wanted, found].map(|ty| Scheme::from(ty.clone()));
            let Mismatch { should, has, help, told, namesakes, .. } =
                self.mismatch([wanted, found], whole.each_ref(), &clash);
            let span = exp.zip(told.first()).map_or(span, |(exp, first)| narrow(exp, first));
            let message = format!("{} should have type {should}, but has type {has}", what());
            self.note_context(span, &message, namesakes.map(Subject::namesakes));
            self.error(span, message).maybe_help((!help.is_empty()).then(|| help.join("\n")));
        }
        for ty in [wanted, found] {
            // That its fields stay unknown is no further error.
            if self.types.unsolved(ty).is_some_and(|variable| matches!(variable.sort, Sort::Record(_))) {
                self.types.force(ty, Type::error());
            }
        }
        false
    }

    /// `whole` is how the two types are shown if they are small.
    pub(super) fn mismatch(&mut self, [wanted, found]: [&Type; 2], whole: [&Scheme; 2], clash: &Clash) -> Mismatch {
        let differences = self.types.differences(wanted, found);
        let mut printer = self.printer();
        let [mut should, mut has] = whole.map(|scheme| printer.scheme(scheme));
        let is_large = should.len().max(has.len()) > LONGEST_WHOLE;
        let (mut told, mut is_obscure) = (Vec::new(), false);
        if let Some(differences) = differences {
            is_obscure = is_large || differences.is_abbreviated;
            if is_large || should == has && differences.is_abbreviated {
                printer = self.printer();
                [should, has] = differences.pruned.each_ref().map(|ty| printer.ty(ty));
            }
            told = differences.found;
        }
        let pairs =
            told.iter().filter_map(|it| if let Disagreement::Types(pair) = &it.kind { Some(pair) } else { None });
        let is_too_special = pairs.clone().next().is_some_and(|[wanted, _]| is_arbitrary(wanted));
        let namesakes = pairs.clone().find_map(namesakes);
        told.retain(|it| is_obscure || !matches!(it.kind, Disagreement::Types(_)));
        let mut help: Vec<String> = told.iter().flat_map(|it| describe(&mut printer, it)).collect();
        help.extend(match (clash, &namesakes) {
            (Clash::NoField(_), _) if !told.is_empty() => None,
            (Clash::Different, Some([a, b])) if a.name == b.name => {
                Some(format!("there are two different types named `{}`", a.name))
            }
            _ => explain(&mut printer, clash),
        });
        Mismatch { should, has, help, told, namesakes, is_too_special }
    }
}

/// Whether it stands for a type variable of a specification.
pub(super) fn is_arbitrary(ty: &Type) -> bool {
    ty.tycon().is_some_and(|tycon| tycon.is_arbitrary)
}

fn namesakes([wanted, found]: &[Type; 2]) -> Option<[Tycon; 2]> {
    let (a, b) = (wanted.without_alias().tycon()?, found.without_alias().tycon()?);
    (a != b && a.name.rsplit('.').next() == b.name.rsplit('.').next()).then(|| [a.clone(), b.clone()])
}

fn explain(printer: &mut Printer<'_>, clash: &Clash) -> Option<String> {
    Some(match clash {
        Clash::Different => return None,
        Clash::Circular => "the type would have to contain itself".into(),
        Clash::NoEquality(ty) => format!("values of type {} cannot be compared with `=`", printer.ty(ty)),
        Clash::NotInClass(class) => format!("the overloaded operators here work on {}", class.describe()?),
        Clash::NoField(label) => format!("the record has no field `{label}`"),
        Clash::Explicit(name) => format!("`{name}` stands for every type, so it cannot be made a particular one"),
        Clash::DeclaredLater(tycon) => format!("the type `{}` would be used outside its declaration", tycon.name),
    })
}

/// A sentence for each thing that is wrong at one place.
fn describe(printer: &mut Printer<'_>, Difference { path, kind }: &Difference) -> Vec<String> {
    let sentences = match kind {
        Disagreement::Types(pair) => {
            let [wanted, found] = pair.each_ref().map(Type::without_alias);
            let widths = [wanted, found].map(|ty| if *ty.head() == Head::Tuple { ty.args().len() } else { 0 });
            let [should, has] = [wanted, found].map(|ty| printer.ty(ty));
            match widths {
                [wanted, found] if wanted.min(found) > 1 => {
                    vec![format!("it has {found} components, and should have {wanted}")]
                }
                _ if should == has || path.is_empty() && pair.iter().all(|ty| ty.args().is_empty()) => Vec::new(),
                _ if path.is_empty() && should.len().max(has.len()) > LONGEST_WHOLE => Vec::new(),
                _ => vec![format!("it has {has} where {should} is expected")],
            }
        }
        Disagreement::Selected(label, labels) => {
            let advice = match nearest(label, labels.iter().map(Symbol::as_str)) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("it has {}", fields(labels.iter().collect())),
            };
            vec![format!("the record has no field `{label}`; {advice}")]
        }
        Disagreement::Labels { missing, extra } => labels(missing, extra),
    };
    let way = if path.is_empty() { String::new() } else { format!("in {}, ", way(path)) };
    sentences.into_iter().map(|sentence| format!("{way}{sentence}")).collect()
}

fn labels(missing: &[Symbol], extra: &[Symbol]) -> Vec<String> {
    let (mut sentences, mut missing, mut unwanted) = (Vec::new(), missing.iter().collect::<Vec<_>>(), Vec::new());
    for (index, label) in extra.iter().enumerate() {
        let near = (index < MOST_LABELS).then(|| nearest(label, missing.iter().map(|it| it.as_str()))).flatten();
        match near.and_then(|near| missing.iter().position(|it| *it == near)) {
            Some(at) => {
                sentences.push(format!("it has the field `{label}` where `{}` is expected", missing.remove(at)))
            }
            None => unwanted.push(label),
        }
    }
    sentences.extend((!missing.is_empty()).then(|| format!("it lacks {}", fields(missing))));
    sentences.extend((!unwanted.is_empty()).then(|| format!("it should not have {}", fields(unwanted))));
    sentences
}

fn fields(labels: Vec<&Symbol>) -> String {
    let quoted: Vec<String> = labels.iter().map(|label| quote(label)).collect();
    format!("the field{} {}", if quoted.len() == 1 { "" } else { "s" }, enumerate(&quoted, MOST_LABELS))
}

/// As "the field `port` of argument 2", for a function that is curried.
fn way(path: &[TypeStep]) -> String {
    let (mut steps, mut results) = (Vec::new(), 0);
    for (index, part) in path.iter().enumerate() {
        steps.push(match (part, std::mem::take(&mut results)) {
            (TypeStep::Result, before)
                if matches!(path.get(index + 1), Some(TypeStep::Argument | TypeStep::Result)) =>
            {
                results = before + 1;
                continue;
            }
            (TypeStep::Result, _) => "the result".to_owned(),
            (TypeStep::Argument, 0) => "the argument".to_owned(),
            (TypeStep::Argument, before) => format!("argument {}", before + 1),
            (TypeStep::Field(label), _) => format!("the field {}", quote(label)),
            (TypeStep::Component(index), _) => format!("component {}", index + 1),
            (TypeStep::Parameter(name), _) if matches!(name.as_str(), "list" | "vector" | "array") => {
                "the items".to_owned()
            }
            (TypeStep::Parameter(name), _) => format!("the contents of the {}", quote(name)),
        });
    }
    steps.into_iter().rev().take(MOST_STEPS).collect::<Vec<_>>().join(" of ")
}

/// The part of an expression that has the difference, as far as records and tuples are written out.
fn narrow(mut exp: &Exp, Difference { path, kind }: &Difference) -> Span {
    for part in path {
        let inner = match (&exp.kind, part) {
            (ExpKind::Record(fields), TypeStep::Field(label)) => {
                fields.iter().find(|it| it.0.name == *label).map(|it| &it.1)
            }
            (ExpKind::Tuple(items), TypeStep::Component(index)) => items.get(*index),
            (ExpKind::List(items), TypeStep::Parameter(_)) => items.first(),
            _ => None,
        };
        let Some(inner) = inner else { return exp.span };
        exp = inner;
    }
    match (&exp.kind, kind) {
        (ExpKind::Record(fields), Disagreement::Labels { extra, .. }) => {
            fields.iter().find(|(label, _)| extra.contains(&label.name)).map_or(exp.span, |(label, _)| label.span)
        }
        _ => exp.span,
    }
}
