//! Writes what a name stands for as a signature would specify it, for an editor to show.

use modc_source::index::Kind;

use super::Checker;
use crate::env::{Access, Env, EnvEntry, Status, TypeDef, Value};
use crate::types::{Head, Printer, Scheme, Type};

/// How many components of a structure, or constructors of a type, are shown.
const MOST_LINES: usize = 40;
const LONGEST_TYPE: usize = 2000;

#[derive(Clone, Copy)]
pub(super) struct Presenter<'c, 'a, 's>(pub &'c Checker<'a, 's>);

impl<'c> Presenter<'c, '_, '_> {
    fn printer(self) -> Printer<'c> {
        let mut printer = self.0.printer();
        printer.longest = LONGEST_TYPE;
        printer
    }

    pub fn ty(self, ty: &Type) -> String {
        self.printer().bare(&ty.clone().into())
    }

    /// `instance` is the type of a value where it is used.
    pub fn declaration(self, name: &str, entry: &EnvEntry, instance: Option<&Type>) -> String {
        match entry {
            EnvEntry::Value(value) => {
                let (own, here) = (self.value_type(value), instance.map(|ty| self.ty(ty)));
                let shown = own.as_ref().or(here.as_ref()).map_or("_", String::as_str);
                let line = self.value(name, value, shown);
                match here.as_ref().filter(|here| *here != shown && !value.scheme.parameters.is_empty()) {
                    Some(here) => format!("{line}\n(* here: {here} *)"),
                    None => line,
                }
            }
            EnvEntry::Type(definition) => self.type_definition(name, definition, "\n  "),
            EnvEntry::Structure(env) => format!("structure {name} : {}", self.signature(env)),
            EnvEntry::Signature(signature) => format!("signature {name} = {}", self.signature(&signature.env)),
            EnvEntry::Functor(functor) => {
                format!(
                    "functor {name} ({}) : {}",
                    self.signature(&functor.parameter.env),
                    self.signature(&functor.result)
                )
            }
            EnvEntry::Fixity(_) => name.to_owned(),
        }
    }

    /// For a list of completions.
    pub fn summary(self, entry: &EnvEntry) -> (Kind, Option<String>) {
        match entry {
            EnvEntry::Value(value) => {
                let is_function = *self.0.types.resolve(&value.scheme.ty).head() == Head::Function;
                let kind = match value.status {
                    Status::Constructor => Kind::Constructor,
                    Status::Exception => Kind::Exception,
                    Status::Variable if is_function || matches!(value.access, Access::Operator(_)) => Kind::Function,
                    Status::Variable => Kind::Variable,
                };
                (kind, self.value_type(value))
            }
            EnvEntry::Type(_) => (Kind::Type, None),
            _ => (Kind::Module, None),
        }
    }

    /// An operator has one only where it is used.
    pub fn value_type(self, Value { scheme, access, .. }: &Value) -> Option<String> {
        let declared = |ty: &Type| Scheme::new(scheme.parameters.iter().copied(), ty.clone());
        match access {
            Access::Operator(_) => None,
            Access::Overloaded(..) => Some(self.printer().bare(&declared(scheme.ty.args().first()?))),
            _ => Some(self.printer().bare(scheme)),
        }
    }

    fn value(self, name: &str, value: &Value, ty: &str) -> String {
        match (value.status, self.argument(&mut self.printer(), value)) {
            (Status::Exception, argument) => format!("exception {name}{argument}"),
            (Status::Constructor, _) => format!("{name} : {ty}"),
            (Status::Variable, _) => format!("val {name} : {ty}"),
        }
    }

    /// ` of t`, or nothing.
    fn argument(self, printer: &mut Printer<'_>, constructor: &Value) -> String {
        match (constructor.scheme.ty.head(), constructor.scheme.ty.args()) {
            (Head::Function, [from, _]) => format!(" of {}", printer.bare(&from.clone().into())),
            _ => String::new(),
        }
    }

    /// `gap` stands before each constructor.
    pub fn type_definition(self, name: &str, definition: &TypeDef, gap: &str) -> String {
        let mut printer = self.printer();
        let letters: Vec<_> = (0..definition.arity).map(|index| printer.bare(&Type::parameter(index).into())).collect();
        let head = match &letters[..] {
            [] => name.to_owned(),
            [only] => format!("{only} {name}"),
            _ => format!("({}) {name}", letters.join(", ")),
        };
        if definition.constructors.is_empty() {
            let is_own = definition.as_tycon().is_some_and(|tycon| tycon.name.rsplit('.').next() == Some(name));
            let body = printer.bare(&definition.body.without_alias().clone().into());
            return if is_own { format!("type {head}") } else { format!("type {head} = {body}") };
        }
        let shown = definition.constructors.iter().take(MOST_LINES);
        let mut all: Vec<_> = shown.map(|(name, it)| format!("{name}{}", self.argument(&mut printer, it))).collect();
        all.extend((definition.constructors.len() > MOST_LINES).then(|| "...".to_owned()));
        format!("datatype {head}{gap}= {}", all.join(&format!("{gap}| ")))
    }

    fn signature(self, env: &Env) -> String {
        let is_shown = |entry: &EnvEntry| !matches!(entry, EnvEntry::Value(Value { status: Status::Constructor, .. }));
        let mut entries = env.entries().filter(|(_, entry)| is_shown(entry));
        let line = |(name, entry): (&smol_str::SmolStr, EnvEntry)| match &entry {
            EnvEntry::Type(definition) => format!("  {}\n", self.type_definition(name, definition, " ")),
            EnvEntry::Structure(_) => format!("  structure {name}\n"),
            _ => format!("  {}\n", self.declaration(name, &entry, None)),
        };
        let lines: String = entries.by_ref().take(MOST_LINES).map(line).collect();
        match entries.count() {
            0 => format!("sig\n{lines}end"),
            more => format!("sig\n{lines}  (* and {more} more *)\nend"),
        }
    }
}
