//! Makes the module of a border: a definition for each value that crosses.

use modc_plugin::{Builder, Constructor, Module, Name, Namespace};
use modc_source::report::{count, nearest, quote};
use smol_str::SmolStr;

use super::convert::{Converter, To, other_exception};
use super::{Case, Description, Form, Member, Twin};

/// Gives the module of a [`Border`](super::Border) and what it offers to untyped code, or else what does not fit.
/// `imported` are the members of the module that it imports. All of its code stands at one line and column.
pub fn lower_border(
    identity: &str,
    description: &[u8],
    imported: &[Namespace],
    (line, column): (u32, u32),
) -> Result<(Module, Vec<Namespace>), Vec<String>> {
    let description: Description = postcard::from_bytes(description).map_err(|error| vec![error.to_string()])?;
    let complaints = misfits(&description, imported);
    if !complaints.is_empty() {
        return Err(complaints);
    }
    let (mut b, constructor) = (Builder::typed(identity), |path: &[SmolStr]| constructor(imported, path).cloned());
    b.at(line, column);
    let (called, due, in_line) = Default::default();
    let mut converter =
        Converter { b, module: identity, description: &description, imported: &constructor, called, due, in_line };
    let to = if description.is_import { To::Typed } else { To::Untyped };
    let mut values = Vec::new();
    for member @ Member { path, name, .. } in &description.values {
        let source = if description.is_import { value(imported, path).unwrap_or(name) } else { name };
        values.extend(converter.member(member, source, to));
    }
    converter.define_the_rest();
    let mut b = converter.b;
    for (name, function) in values {
        b.begin_value(name);
        let (function, unit) = (b.global(&function), b.unit());
        let value = b.apply(function, &[unit]);
        b.end_definition(value);
    }
    description.values.iter().for_each(|member| b.export(member.name.name()));
    let module = b.finish().map_err(|error| vec![error.to_string()])?;
    Ok((module, if description.is_import { Vec::new() } else { offered(identity, &description) }))
}

impl Converter<'_> {
    /// Defines a function. For any other value, gives its name and a function that computes it.
    fn member<'m>(&mut self, member: &'m Member, source: &Name, to: To) -> Option<(&'m str, Name)> {
        let name = member.name.name();
        if let Form::Function(from, result) = self.description.forms[member.form] {
            let (argument, function) = (self.begin(name, 1)[0], self.b.global(source));
            let unit = self.b.unit();
            // Each call may be at other types. The optimiser drops a seal that nothing uses.
            let seal = if to == To::Typed { self.b.operate("ref_new", &[unit]) } else { unit };
            let result = self.cross_call([from, result], to, function, argument, seal);
            self.b.end_definition(result);
            return None;
        }
        let function = format!("{name}-crossing");
        let (seal, value) = (self.begin(&function, 1)[0], self.b.global(source));
        let convert = |this: &mut Self| this.convert(member.form, to, value, seal);
        let result = if to == To::Typed { self.guarded(to, convert) } else { convert(self) };
        self.b.end_definition(result);
        Some((name, Name::new(self.module, &function)))
    }
}

/// The namespace that has the last name of a path.
fn owner<'n>(all: &'n [Namespace], path: &[SmolStr]) -> Option<&'n Namespace> {
    path.split_last()?.1.iter().try_fold(all.first()?, |outer, name| all.get(*outer.modules.get(name.as_str())?))
}

fn value<'n>(all: &'n [Namespace], path: &[SmolStr]) -> Option<&'n Name> {
    owner(all, path)?.values.get(path.last()?.as_str())
}

fn constructor<'n>(all: &'n [Namespace], path: &[SmolStr]) -> Option<&'n Constructor> {
    owner(all, path)?.constructors.get(path.last()?.as_str())
}

/// What the signature specifies and the imported module lacks.
fn misfits(description: &Description, imported: &[Namespace]) -> Vec<String> {
    let subject = quote(&description.subject);
    if description.is_missing {
        return vec![format!("this Standard ML declares no structure {subject}")];
    }
    let mut complaints = Vec::new();
    for Member { path, .. } in
        description.values.iter().filter(|it| description.is_import && value(imported, &it.path).is_none())
    {
        let known = owner(imported, path).into_iter().flat_map(|owner| owner.values.keys().map(String::as_str));
        let near = path.last().and_then(|name| nearest(name, known)).map(|near| format!(", but has `{near}`"));
        complaints.push(format!("{subject} exports no value {}{}", quote(&path.join(".")), near.unwrap_or_default()));
    }
    let data =
        description.forms.iter().filter_map(|form| if let Form::Data(cases) = form { Some(cases) } else { None });
    for Case { argument, untyped, .. } in data.flatten().chain(&description.exceptions) {
        let Twin::Imported(path) = untyped else { continue };
        let width = argument
            .map(|form| if let Form::Tuple(fields) = &description.forms[form] { fields.len().max(1) } else { 1 });
        let (name, wanted) = (quote(&path.join(".")), width.unwrap_or(0));
        let complaint = match constructor(imported, path).map(Constructor::fields) {
            None => format!("{subject} exports no constructor {name}"),
            Some(fields) if fields == wanted || fields == 1 && wanted > 0 => continue,
            Some(fields) => {
                format!("{name} has {} in {subject}, but {wanted} in the signature", count(fields, "field"))
            }
        };
        complaints.extend((!complaints.contains(&complaint)).then_some(complaint));
    }
    complaints
}

fn offered(identity: &str, description: &Description) -> Vec<Namespace> {
    fn place<'n>(all: &'n mut Vec<Namespace>, path: &[SmolStr]) -> (&'n mut Namespace, String) {
        let index = path[..path.len() - 1].iter().fold(0, |outer, name| {
            let new = all.len();
            let inner = *all[outer].modules.entry(name.to_string()).or_insert(new);
            all.resize_with(new.max(inner + 1), Namespace::default);
            inner
        });
        (&mut all[index], path[path.len() - 1].to_string())
    }
    let mut all = vec![Namespace::default()];
    all[0].constructors.insert(other_exception().name().to_owned(), other_exception());
    for Member { path, name, .. } in &description.values {
        let (owner, last) = place(&mut all, path);
        owner.values.insert(last, Name::new(identity, name.name()));
    }
    for (path, constructor) in &description.constructors {
        let (owner, last) = place(&mut all, path);
        owner.constructors.insert(last, constructor.clone());
    }
    all
}
