//! Writes types as the user would.

use std::fmt::Write;

use smol_str::SmolStr;

use super::difference::OTHER_FIELDS;
use super::{Base, Head, Inference, Scheme, Sort, Type};
use crate::DefaultTypes;

/// In a message, a type is cut short past about this many bytes.
const LONGEST: usize = 300;

/// Shows the types of one message, so that a variable has the same name in all of them.
pub(crate) struct Printer<'a> {
    types: &'a Inference,
    defaults: DefaultTypes,
    /// The variables and parameters that have been given a letter, in order.
    lettered: Vec<Head>,
    /// The names that the user has written, without their primes.
    taken: Vec<SmolStr>,
    pub longest: usize,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Function,
    Tuple,
    Atom,
}

impl<'a> Printer<'a> {
    pub fn new(
        types: &'a Inference,
        defaults: DefaultTypes,
        explicit: impl Iterator<Item = &'a SmolStr>,
    ) -> Printer<'a> {
        let taken = explicit.map(|name| name.trim_start_matches('\'').into()).collect();
        Printer { types, defaults, lettered: Vec::new(), taken, longest: LONGEST }
    }

    /// In backticks.
    pub fn ty(&mut self, ty: &Type) -> String {
        self.scheme(&ty.clone().into())
    }

    pub fn scheme(&mut self, scheme: &Scheme) -> String {
        let text = self.bare(scheme);
        // Each scheme has parameters of its own.
        self.lettered.retain(|head| !matches!(head, Head::Parameter(_)));
        format!("`{text}`")
    }

    /// Without backticks. Its parameters keep their letters in the next.
    pub fn bare(&mut self, scheme: &Scheme) -> String {
        let (mut text, scheme) = (String::new(), scheme.written_out(self.types));
        self.write(&mut text, &scheme.ty, Binding::Function, &scheme.parameters);
        if text.len() > self.longest {
            text.replace_range(text.floor_char_boundary(self.longest).., "...");
        }
        text
    }

    fn write(&mut self, out: &mut String, ty: &Type, context: Binding, equality: &[bool]) {
        if out.len() > self.longest {
            return;
        }
        let ty = self.types.follow(ty);
        let own = match ty.head() {
            Head::Function => Binding::Function,
            Head::Tuple if !ty.args().is_empty() => Binding::Tuple,
            _ => Binding::Atom,
        };
        out.extend((own < context).then_some('('));
        match (ty.head(), ty.args()) {
            (Head::Variable(_), _) => self.variable(out, ty),
            (Head::Parameter(index), _) => self.letter(out, ty, equality.get(*index as usize) == Some(&true)),
            (Head::Con(tycon), args) => {
                out.extend((args.len() > 1).then_some('('));
                self.list(out, args, ", ", if args.len() > 1 { Binding::Function } else { Binding::Atom }, equality);
                out.extend((args.len() > 1).then_some(')'));
                out.extend((!args.is_empty()).then_some(' '));
                out.push_str(Base::of(ty).map_or(&tycon.name, |base| self.defaults.show(base)));
            }
            (Head::Tuple, []) => out.push_str("unit"),
            (Head::Tuple, args) => self.list(out, args, " * ", Binding::Atom, equality),
            (Head::Record(labels), args) => self.fields(out, labels.iter().zip(args), "}", equality),
            (Head::Function, args) => {
                self.write(out, &args[0], Binding::Tuple, equality);
                out.push_str(" -> ");
                self.write(out, &args[1], Binding::Function, equality);
            }
            (Head::Alias(alias), _) => out.push_str(&alias.name),
            (Head::Error, _) => out.push('_'),
        }
        out.extend((own < context).then_some(')'));
    }

    fn list(&mut self, out: &mut String, items: &[Type], separator: &str, context: Binding, equality: &[bool]) {
        for (index, item) in items.iter().enumerate().take(self.longest) {
            out.push_str(if index > 0 { separator } else { "" });
            self.write(out, item, context, equality);
        }
    }

    fn fields<'f>(
        &mut self,
        out: &mut String,
        fields: impl Iterator<Item = (&'f SmolStr, &'f Type)>,
        end: &str,
        equality: &[bool],
    ) {
        out.push('{');
        for (index, (label, ty)) in fields.enumerate().take(self.longest) {
            let _ = write!(out, "{}{label}", if index > 0 { ", " } else { "" });
            if label != OTHER_FIELDS {
                out.push_str(" : ");
                self.write(out, ty, Binding::Function, equality);
            }
        }
        out.push_str(end);
    }

    fn variable(&mut self, out: &mut String, ty: &Type) {
        let Some(variable) = self.types.unsolved(ty) else { return };
        match &variable.sort {
            Sort::Any => self.letter(out, ty, variable.needs_equality),
            Sort::Overloaded(class) => out.push_str(class.default().name()),
            Sort::Record(fields) if fields.is_empty() => out.push_str("{...}"),
            Sort::Record(fields) => self.fields(out, fields.iter().map(|(label, ty)| (label, ty)), ", ...}", &[]),
            Sort::Explicit(name) => out.push_str(name),
        }
    }

    fn letter(&mut self, out: &mut String, ty: &Type, is_equality: bool) {
        let index = self.lettered.iter().position(|head| head == ty.head()).unwrap_or_else(|| {
            self.lettered.push(ty.head().clone());
            self.lettered.len() - 1
        });
        let spell = |n: usize| {
            format!("{}{}", (b'a' + (n % 26) as u8) as char, if n < 26 { "".into() } else { (n / 26).to_string() })
        };
        let mut free = (0..).map(spell).filter(|name| !self.taken.iter().any(|taken| taken == name));
        out.push_str(if is_equality { "''" } else { "'" });
        out.extend(free.nth(index));
    }
}
