//! Writes a value of the running program by following its type.
//!
//! A datatype's constructors are found under the name of the type. So a value is `-` if its type is abstract, or if that
//! name has come to mean another.

use modc_plugin::Columns;

use super::{Datum, Held, scalar};
use crate::Namespace;
use crate::check::Checker;
use crate::check::lexical::Bound;
use crate::env::{EnvEntry, Status, Value};
use crate::types::{Base, Head, Tycon, Type};

/// These end a cycle through references, too.
const DEEPEST: usize = 20;
const MOST_ELEMENTS: usize = 100;
const MOST_VALUES: usize = 2000;

const HIDDEN: &str = "-";
const OMITTED: &str = "...";

struct Writer<'w, 'a, 's> {
    checker: &'w mut Checker<'a, 's>,
    declared: &'w [Bound],
    look: &'w mut dyn FnMut(i64) -> Datum,
    depth: usize,
    written: usize,
}

pub(super) fn show(
    checker: &mut Checker<'_, '_>,
    declared: &[Bound],
    look: &mut dyn FnMut(i64) -> Datum,
    value: &Held,
    ty: &Type,
) -> String {
    Writer { checker, declared, look, depth: 0, written: 0 }.value(value, ty, false)
}

fn argument_type(constructor: &Value) -> Option<&Type> {
    let ty = constructor.scheme.ty.without_alias();
    ty.args().first().filter(|_| *ty.head() == Head::Function)
}

impl Writer<'_, '_, '_> {
    fn open(&mut self, value: &Held) -> Datum {
        match value {
            Held::Word(word) => (self.look)(*word),
            Held::Bits(bits) => Datum::Bits(*bits),
            Held::Row(fields) => Datum::Fields(fields.clone()),
        }
    }

    fn value(&mut self, value: &Held, ty: &Type, is_argument: bool) -> String {
        if self.depth >= DEEPEST || self.written >= MOST_VALUES {
            return OMITTED.to_owned();
        }
        (self.depth, self.written) = (self.depth + 1, self.written + 1);
        let text = self.by_type(value, &self.checker.types.resolve(ty).clone(), is_argument);
        self.depth -= 1;
        text.unwrap_or_else(|| HIDDEN.to_owned())
    }

    fn by_type(&mut self, value: &Held, ty: &Type, is_argument: bool) -> Option<String> {
        let (name, argument) = match (ty.head(), Base::of(ty), self.open(value)) {
            (Head::Function, ..) => return Some("fn".to_owned()),
            (Head::Tuple, ..) if ty.args().is_empty() => return Some("()".to_owned()),
            (Head::Tuple | Head::Record(_), _, Datum::Fields(fields)) => return Some(self.record(&fields, ty)),
            (_, Some(Base::List), first) => return Some(format!("[{}]", self.list(first, &ty.args()[0]))),
            (_, Some(Base::Vector), Datum::Fields(all)) => {
                return Some(format!("#[{}]", self.row(&all, &ty.args()[0])));
            }
            (_, Some(Base::Array), Datum::Fields(all)) => {
                return Some(format!("[|{}|]", self.row(&all, &ty.args()[0])));
            }
            (_, Some(Base::Ref), Datum::Fields(cell)) => {
                ("ref".into(), Some((cell.first()?.clone(), ty.args()[0].clone())))
            }
            (_, Some(Base::Bool), Datum::Constructor(name, _)) => (name, None),
            (_, Some(Base::Option), Datum::Constructor(_, words)) => match words.first() {
                Some(word) => ("SOME".into(), Some((word.clone(), ty.args()[0].clone()))),
                None => ("NONE".into(), None),
            },
            (_, Some(Base::Exn), Datum::Constructor(name, words)) => {
                let argument = (!words.is_empty()).then(|| self.of_exception(&name, &words));
                (name, argument.map(|found| found.unwrap_or((Held::Bits(0), Type::error()))))
            }
            (_, Some(base), datum) => return scalar::literal(base, &datum),
            (Head::Con(tycon), None, datum) => self.constructor(tycon, ty.args(), value, datum)?,
            _ => return None,
        };
        let Some((argument, ty)) = argument else { return Some(name) };
        let text = format!("{name} {}", self.value(&argument, &ty, true));
        Some(if is_argument { format!("({text})") } else { text })
    }

    fn record(&mut self, fields: &[Held], ty: &Type) -> String {
        let texts = fields.iter().zip(ty.args()).map(|(field, ty)| self.value(field, ty, false));
        match ty.head() {
            Head::Record(labels) => {
                let texts: Vec<_> = labels.iter().zip(texts).map(|(label, text)| format!("{label} = {text}")).collect();
                format!("{{{}}}", texts.join(", "))
            }
            _ => format!("({})", texts.collect::<Vec<_>>().join(", ")),
        }
    }

    fn list(&mut self, mut rest: Datum, element: &Type) -> String {
        let mut elements = Vec::new();
        while let Datum::Fields(cons) = rest
            && let [head, tail] = &cons[..]
            && elements.len() <= MOST_ELEMENTS
        {
            elements.push(head.clone());
            rest = self.open(tail);
        }
        self.row(&elements, element)
    }

    fn row(&mut self, elements: &[Held], ty: &Type) -> String {
        let mut texts = Vec::new();
        for element in elements {
            if texts.len() == MOST_ELEMENTS || self.written >= MOST_VALUES {
                texts.push(OMITTED.to_owned());
                break;
            }
            texts.push(self.value(element, ty, false));
        }
        texts.join(", ")
    }

    /// The name of a value's constructor, and its argument with the type of that.
    fn constructor(
        &mut self,
        tycon: &Tycon,
        args: &[Type],
        value: &Held,
        datum: Datum,
    ) -> Option<(String, Option<(Held, Type)>)> {
        let EnvEntry::Type(definition) = self.find(Namespace::Type, &tycon.name)? else { return None };
        definition.as_tycon().filter(|found| *found == tycon)?;
        if let [(name, only)] = &definition.constructors[..]
            && let Some(ty) = argument_type(only)
        {
            return Some((name.to_string(), Some((value.clone(), ty.substitute(args)))));
        }
        let Datum::Constructor(name, words) = datum else { return None };
        let (_, constructor) = definition.constructors.iter().find(|(known, _)| *known == name)?;
        let Some(ty) = argument_type(constructor) else { return Some((name, None)) };
        Some((name, Some((self.argument(&words, ty)?, ty.substitute(args)))))
    }

    fn of_exception(&mut self, name: &str, words: &[Held]) -> Option<(Held, Type)> {
        let EnvEntry::Value(exception @ Value { status: Status::Exception, .. }) = self.find(Namespace::Value, name)?
        else {
            return None;
        };
        let ty = argument_type(&exception)?;
        Some((self.argument(words, ty)?, ty.clone()))
    }

    /// Puts together the argument of the declared type `ty`. The constructor holds it whole or as its fields, and those
    /// with or without boxes, as [`crate::env::Datatype::variants`] says.
    fn argument(&self, words: &[Held], ty: &Type) -> Option<Held> {
        let (types, record) = (&self.checker.types, self.checker.types.resolve(ty));
        let fields = |all: &[Type]| {
            let columns: Vec<_> = all.iter().map(|ty| types.representation(ty).columns()).collect();
            gather(words, &columns).or_else(|| gather(words, &vec![None; all.len()]))
        };
        let spread = (record.is_record() && record.args().len() > 1).then(|| fields(record.args())).flatten();
        spread.map(Held::Row).or_else(|| fields(std::slice::from_ref(ty))?.pop())
    }

    /// What a long name means after the phrase.
    fn find(&mut self, namespace: Namespace, path: &str) -> Option<EnvEntry> {
        let last = path.matches('.').count();
        let mut steps = path
            .split('.')
            .zip(0..)
            .map(|(name, at)| (if at == last { namespace } else { Namespace::Structure }, name));
        let (namespace, root) = steps.next()?;
        let own = self.declared.iter().find(|it| it.entry.namespace() == namespace && it.name == root);
        let first = own.map(|it| it.entry.clone()).or_else(|| self.checker.imports.find(namespace, &root.into()))?;
        steps.try_fold(first, |entry, (namespace, name)| {
            if let EnvEntry::Structure(env) = entry { env.find(namespace, &name.into()) } else { None }
        })
    }
}

/// The fields of an object, if its words are just those of fields with these columns.
fn gather(words: &[Held], columns: &[Option<Columns>]) -> Option<Vec<Held>> {
    let (mut tagged, mut bare) = words.split_at(words.partition_point(|word| matches!(word, Held::Word(_))));
    let field = |columns: &Option<Columns>| match columns.map(|it| it.types().len()).filter(|it| *it <= bare.len()) {
        Some(1) => bare.split_off_first().cloned(),
        Some(count) => bare.split_off(..count).map(|row| Held::Row(row.to_vec())),
        None => tagged.split_off_first().cloned(),
    };
    let fields: Vec<_> = columns.iter().map(field).collect::<Option<_>>()?;
    (tagged.is_empty() && bare.is_empty()).then_some(fields)
}
