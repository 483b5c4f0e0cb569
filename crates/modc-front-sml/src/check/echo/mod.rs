//! Says what a phrase of an interactive session has declared, as in `val xs = [1, 2] : int list`.

mod datum;
mod scalar;
mod value;

use rustc_hash::FxHashSet;

use super::Checker;
use super::lexical::{Bound, Mark};
use super::present::Presenter;
use crate::env::{EnvEntry, Status, Value};
use crate::imports::{Imports, parse};
use crate::syntax::ast::{Fixity, Symbol};
use crate::types::Head;
use crate::{InputFile, Scope};
pub use datum::{Datum, Held};

/// Checks a file that has no errors again, and gives its declarations, but for those that it hides itself.
fn with_declarations<T>(
    unit: &InputFile<'_>,
    scope: &mut dyn Scope,
    read: impl FnOnce(&mut Checker<'_, '_>, &[Bound]) -> T,
) -> T {
    let mut imports = Imports::new(scope, unit.dialect);
    let program = parse(unit, &mut imports);
    let mut checker = Checker::new(unit, &mut imports);
    checker.program(&program);
    checker.determine_the_rest();
    let fixity =
        |(name, it): &(Symbol, Fixity)| Bound { name: name.clone(), entry: EnvEntry::Fixity(*it), definition: None };
    let mut declared: Vec<_> = program.fixities.iter().map(fixity).chain(checker.scope.leave(Mark::START)).collect();
    let mut seen = FxHashSet::default();
    declared.reverse();
    // The checker has names of its own, which no source can spell.
    declared.retain(|it| !it.name.contains([' ', '.']) && seen.insert((it.entry.namespace(), it.name.clone())));
    declared.reverse();
    read(&mut checker, &declared)
}

/// The variable that is declared, unless it is a function.
fn data<'b>(checker: &Checker<'_, '_>, bound: &'b Bound) -> Option<&'b Value> {
    let EnvEntry::Value(value @ Value { status: Status::Variable, .. }) = &bound.entry else { return None };
    let is_typed = Presenter(checker).value_type(value).is_some();
    (is_typed && *checker.types.resolve(&value.scheme.ty).head() != Head::Function).then_some(value)
}

/// The variables whose values [`echo`] needs.
pub fn echoed_values(unit: &InputFile<'_>, scope: &mut dyn Scope) -> Vec<Symbol> {
    with_declarations(unit, scope, |checker, declared| {
        declared.iter().filter(|bound| data(checker, bound).is_some()).map(|bound| bound.name.clone()).collect()
    })
}

/// A line or more for each declaration, given the [values](echoed_values) and a way to `look` into them.
pub fn echo(
    unit: &InputFile<'_>,
    scope: &mut dyn Scope,
    values: &[Held],
    look: &mut dyn FnMut(i64) -> Datum,
) -> String {
    with_declarations(unit, scope, |checker, declared| {
        let (mut text, mut values) = (String::new(), values.iter());
        for bound @ Bound { name, entry, .. } in declared {
            let shown = data(checker, bound).and_then(|value| Some((values.next()?, &value.scheme.ty)));
            let shown = shown.map(|(held, ty)| value::show(checker, declared, look, held, ty));
            let presenter = Presenter(checker);
            text += &match entry {
                EnvEntry::Value(Value { status: Status::Constructor, .. }) => continue,
                EnvEntry::Value(value @ Value { status: Status::Variable, .. }) => {
                    let ty = presenter.value_type(value).map(|ty| format!(" : {ty}")).unwrap_or_default();
                    format!("val {name} = {}{ty}", shown.as_deref().unwrap_or("fn"))
                }
                EnvEntry::Type(definition) => presenter.type_definition(name, definition, " "),
                EnvEntry::Fixity(Fixity::Nonfix) => format!("nonfix {name}"),
                EnvEntry::Fixity(Fixity::Left(level)) => format!("infix {level} {name}"),
                EnvEntry::Fixity(Fixity::Right(level)) => format!("infixr {level} {name}"),
                _ => presenter.declaration(name, entry, None),
            };
            text.push('\n');
        }
        text
    })
}
