//! Declares a module's top-level names, and resolves those and the members of its imports.

use std::collections::BTreeMap;
use std::fmt::Write;

use modc_ir::report::{nearest, quote};
use modc_ir::{Builder, Builtin, Constructor, Lines, Members, Module, Name, Renumbering, Shape, SourceMap};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::error::{Result, advise, error};
use crate::ast::{self, Case, Header, Ident, Item, Path};

/// What the code of a module can name.
pub struct Names<'a> {
    pub header: &'a Header,
    pub(crate) identity: &'a str,
    /// By the name as it is written. One that has failed has no members.
    pub(crate) imports: FxHashMap<&'a str, Option<&'a Members>>,
    /// Each with how many values and initializers must have run before it can be used.
    pub(crate) globals: FxHashMap<&'a str, (Name, usize)>,
    pub(crate) constructors: FxHashMap<&'a str, Constructor>,
    pub(crate) data: FxHashMap<&'a str, &'a [Case]>,
    /// The positions in the text itself, if the module names no source.
    pub lines: Option<Lines>,
}

impl<'a> Names<'a> {
    pub(super) fn check_import(&self, import: &Ident, members: Option<&Members>) -> Result<()> {
        if members.is_some_and(|members| members.is_typed) && !self.header.is_trusted {
            let message =
                format!("{} is typed and trusts its callers, so only a trusted module may import it", import.text);
            return error(&import.span, message);
        }
        Ok(())
    }

    /// The compiler makes its own names and symbols with some characters, so a checked module has those as escapes.
    pub fn escape(&self, text: &str) -> String {
        text.chars().fold(String::new(), |mut escaped, c| {
            match !self.header.is_trusted && (c.is_whitespace() || "./#$@%".contains(c)) {
                true => _ = write!(escaped, "%{:02X}", u32::from(c)),
                false => escaped.push(c),
            }
            escaped
        })
    }

    pub fn own(&self, name: &Ident) -> Name {
        Name::new(self.identity, self.escape(&name.text))
    }

    pub(super) fn declare(&mut self, item: &'a Item<'_>, stage: &mut usize) -> Result<()> {
        *stage += usize::from(matches!(item, Item::Value(..) | Item::Initializer(..)));
        match item {
            Item::Function(name, _) | Item::Value(name, _) | Item::Declare(name) => self.declare_global(name, *stage),
            Item::Initializer(_, _, sets) => sets.iter().try_for_each(|name| self.declare_global(name, *stage)),
            Item::Data(name, cases) => {
                once(self.data.insert(&name.text, cases), name)?;
                // No definition has this path, whose hash is the constructors' identity.
                let data = Name::new(self.identity, format!("data {}", name.text));
                cases.iter().zip(0..).try_for_each(|(case, index)| {
                    self.declare_constructor(case, Constructor::new(&data, index, &*case.name.text, case.fields))
                })
            }
            Item::Constructor(case, identity, shown, fields) => {
                self.declare_constructor(case, Constructor::with_identity(*identity, shown.clone(), fields))
            }
            Item::Format(name, _) if !self.constructors.contains_key(&*name.text) => {
                missing(name, "no earlier line declares the constructor", self.constructors.keys().copied())
            }
            Item::Format(..) | Item::ExportValue(_) | Item::ExportData(_) | Item::Renumber(_) => Ok(()),
        }
    }

    fn declare_constructor(&mut self, case: &'a Case, constructor: Constructor) -> Result<()> {
        let constructor = if case.is_mutable { constructor.into_mutable() } else { constructor };
        once(self.constructors.insert(&case.name.text, constructor), &case.name)
    }

    fn declare_global(&mut self, name: &'a Ident, stage: usize) -> Result<()> {
        once(self.globals.insert(&name.text, (self.own(name), stage)), name)
    }

    pub(super) fn export(&self, item: &Item<'_>, members: &mut Members) -> Result<()> {
        let own = &mut members.namespaces[0];
        match item {
            Item::ExportValue(name) => _ = own.values.insert(name.text.clone(), self.own_global(name)?.0.clone()),
            Item::ExportData(name) => {
                let Some(cases) = self.data.get(&*name.text) else {
                    return missing(name, "this module has no data type", self.data.keys().copied());
                };
                let declared =
                    |Case { name, .. }: &Case| Some((name.text.clone(), self.constructors.get(&*name.text)?.clone()));
                own.constructors.extend(cases.iter().filter_map(declared));
            }
            _ => {}
        }
        Ok(())
    }

    /// One in which no nested function can take the path of a definition.
    pub(super) fn builder(&self) -> Builder {
        let mut b = Builder::new(self.identity);
        if self.header.is_trusted {
            b.keep_blocks();
        }
        self.globals.values().for_each(|(name, _)| _ = b.fresh_name(name.path()));
        b
    }

    pub(super) fn finish(
        &self,
        b: Builder,
        items: &[Item<'_>],
    ) -> std::result::Result<(Module, SourceMap), (ast::Span, String)> {
        let span = self.header.name.span.clone();
        let (mut module, places) = b.finish().map_err(|error| match (&self.lines, &self.header.source) {
            (Some(lines), _) => (lines.offset(error.position)..lines.offset(error.position), error.message),
            (_, source) => (span.clone(), format!("{}:{error}", source.clone().unwrap_or_default().text)),
        })?;
        let (mut directives, mut formats) = (Vec::new(), BTreeMap::new());
        for item in items {
            match item {
                Item::Declare(name) => module.values.push(self.own(name)),
                Item::Renumber(directive) => directives.push(directive.clone()),
                Item::Format(name, format) => {
                    let header = self.constructors.get(&*name.text).and_then(crate::print::header_of);
                    formats.extend(header.map(|header| (header, format.clone())));
                }
                _ => {}
            }
        }
        directives.sort_by_key(|directive| directive.at);
        module.control = self.header.control;
        modc_ir::verify(&module)
            .map_err(|complaint| (span, format!("this module breaks a rule of Core: {complaint}")))?;
        Ok((module, places.renumbered(Renumbering::new(directives)).with_formats(formats)))
    }

    fn own_global(&self, name: &Ident) -> Result<&(Name, usize)> {
        let found = self.globals.get(&*name.text);
        found.map_or_else(|| missing(name, "this module has no function or value", self.globals.keys().copied()), Ok)
    }

    fn import(&self, module: &Ident) -> Result<&'a Members> {
        match self.imports.get(&*module.text) {
            Some(members) => members.ok_or(None),
            None => missing(module, "this module does not import", self.imports.keys().copied()),
        }
    }

    /// What a `$name` means to code that comes after so many values and initializers. Nothing calls a function before
    /// the next of those, so all the functions up to it are at hand.
    pub fn global(&self, Path { module, name }: &Path, after: usize) -> Result<Name> {
        let Some(module) = module else {
            let (found, stage) = self.own_global(name)?;
            if self.header.is_trusted || *stage <= after {
                return Ok(found.clone());
            }
            let help = "a function can name those that follow it only up to the next value or initializer";
            return advise(
                &name.span,
                format!("{} is used before it is defined", quote(&name.text)),
                Some(help.into()),
            );
        };
        let members = self.import(module)?;
        let known = members.namespaces[0].values.keys().map(SmolStr::as_str);
        let absent = || missing(name, &format!("{} exports no function or value", module.text), known);
        members.value(&name.text).cloned().map_or_else(absent, Ok)
    }

    pub fn shape(&self, shape: &ast::Shape) -> Result<Shape> {
        let Path { module, name } = match shape {
            ast::Shape::Tuple(fields) => return Ok(Shape::Tuple(*fields)),
            ast::Shape::Record(names) => return Ok(Shape::Record(names[..].into())),
            ast::Shape::Constructor(path) => path,
        };
        let found = match module {
            Some(module) => {
                let members = self.import(module)?;
                let known = members.namespaces[0].constructors.keys().map(SmolStr::as_str);
                let absent = || missing(name, &format!("{} exports no constructor", module.text), known);
                members.constructor(&name.text).cloned().map_or_else(absent, Ok)
            }
            None => {
                let sealed = Builtin::SEALED.into_iter().filter(|_| self.header.is_trusted);
                let builtin =
                    || Builtin::ALL.into_iter().chain(sealed).find(|it| crate::print::builtin_name(*it) == name.text);
                let found = self.constructors.get(&*name.text).cloned().or_else(|| builtin().map(Constructor::from));
                found.map_or_else(|| missing(name, "there is no constructor", self.constructors.keys().copied()), Ok)
            }
        };
        found.map(Shape::Constructor)
    }
}

fn once<T>(earlier: Option<T>, name: &Ident) -> Result<()> {
    earlier.map_or(Ok(()), |_| error(&name.span, format!("{} is defined twice", quote(&name.text))))
}

pub fn missing<'k, T>(name: &Ident, complaint: &str, known: impl Iterator<Item = &'k str>) -> Result<T> {
    let help = nearest(&name.text, known).map(|near| format!("did you mean `{near}`?"));
    advise(&name.span, format!("{complaint} {}", quote(&name.text)), help)
}
