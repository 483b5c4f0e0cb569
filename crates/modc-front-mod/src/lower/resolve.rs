//! Looks names up, and explains those that are missing.

use modc_plugin::Constructor;
use modc_source::report::{nearest, quote};
use smol_str::SmolStr;

use super::Lowerer;
use super::scope::{BROKEN, ModuleId, Value};
use crate::interface::Extent;
use crate::library::LIBRARY;
use crate::syntax::ast::{Ident, Path};

#[derive(Clone, Copy, PartialEq)]
enum Space {
    Value,
    Constructor,
    Module,
}

impl Space {
    fn noun(self) -> &'static str {
        match self {
            Space::Value => "name",
            Space::Constructor => "constructor",
            Space::Module => "module",
        }
    }
}

/// Where a name is sought: in a module, or else in the scope.
type Within = Option<ModuleId>;

impl Lowerer {
    /// Like the next two, it reports what it cannot find, unless a missing module may have it.
    pub(super) fn resolve_value(&mut self, path: &Path) -> Option<Value> {
        self.resolve(path, Space::Value, Self::value_in, |this| this.hole_value(path))
    }

    /// One from a missing module gets `fields` fields.
    pub(super) fn resolve_constructor(&mut self, path: &Path, fields: usize) -> Option<Constructor> {
        self.resolve(path, Space::Constructor, Self::constructor_in, |this| this.hole_constructor(path, fields))
    }

    pub(super) fn resolve_module(&mut self, path: &Path) -> ModuleId {
        if path.modules.is_empty() {
            self.note_use(&path.name);
        }
        self.resolve(path, Space::Module, Self::module_in, |this| this.hole_module(path)).unwrap_or(BROKEN)
    }

    /// Like the next, it has no effect.
    pub(super) fn peek_value(&self, path: &Path) -> Option<Value> {
        self.value_in(self.follow(&path.modules).ok()?, &path.name.text)
    }

    pub(super) fn peek_constructor(&self, path: &Path) -> Option<Constructor> {
        self.constructor_in(self.follow(&path.modules).ok()?, &path.name.text)
    }

    fn value_in(&self, within: Within, name: &str) -> Option<Value> {
        within.map_or_else(|| self.scope.values.get(name), |module| self.signatures[module].values.get(name)).cloned()
    }

    fn constructor_in(&self, within: Within, name: &str) -> Option<Constructor> {
        let in_module = |module: ModuleId| self.signatures[module].constructors.get(name);
        within.map_or_else(|| self.scope.constructors.get(name), in_module).cloned()
    }

    fn module_in(&self, within: Within, name: &str) -> Option<ModuleId> {
        match within {
            Some(module) => self.signatures[module].modules.get(name).copied(),
            None => self.scope.modules.get(name).map(|(module, _)| *module),
        }
    }

    /// The module that a path leads to; or the index of the name that is missing, and where it was sought.
    pub(super) fn follow(&self, modules: &[Ident]) -> Result<Within, (usize, Within)> {
        modules
            .iter()
            .enumerate()
            .try_fold(None, |within, (index, name)| self.module_in(within, &name.text).map(Some).ok_or((index, within)))
    }

    fn resolve<T>(
        &mut self,
        path: &Path,
        space: Space,
        find: fn(&Self, Within, &str) -> Option<T>,
        in_hole: impl Fn(&mut Self) -> Option<T>,
    ) -> Option<T> {
        if let Some(first) = path.modules.first() {
            self.note_use(first);
        }
        match self.follow(&path.modules) {
            Ok(within) if let Some(found) = find(self, within, &path.name.text) => return Some(found),
            _ if let Some(found) = in_hole(self) => return Some(found),
            Ok(within) => self.missing(&path.modules, within, &path.name, space),
            Err((index, within)) => self.missing(&path.modules[..index], within, &path.modules[index], Space::Module),
        }
        None
    }

    fn note_use(&mut self, module: &Ident) {
        if let Some(&(_, Some(import))) = self.scope.modules.get(&module.text) {
            self.used_imports[import] = true;
        }
    }

    /// Reports that the module at `prefix` lacks a name, unless an earlier error may be the cause.
    fn missing(&mut self, prefix: &[Ident], within: Within, name: &Ident, space: Space) {
        let extent = within.map(|module| self.signatures[module].extent);
        let excused = extent.map_or(self.scope.is_uncertain, |extent| extent == Extent::Broken);
        let is_told = within.is_none() && space == Space::Module && !self.unknown_modules.insert(name.text.clone());
        if excused || is_told || self.doubtful.contains(&name.text) || self.report.is_full() {
            self.incomplete = true;
            return;
        }
        self.unknown.extend(within.is_none().then_some(name.span));
        let module = quote(&prefix.iter().map(|part| part.text.as_str()).collect::<Vec<_>>().join("."));
        let (noun, quoted) = (space.noun(), quote(&name.text));
        let mut help = self.advice(within, &name.text, space);
        let message = match extent {
            None => format!("unknown {noun} {quoted}"),
            Some(Extent::Exported) => {
                help.get_or_insert_with(|| format!("if {module} defines it, add it to the `export` there"));
                format!("{module} does not export {quoted}")
            }
            Some(_) if space == Space::Value => format!("{module} does not define {quoted}"),
            Some(_) => format!("{module} has no {noun} {quoted}"),
        };
        self.report.error(name.span, message).maybe_help(help);
    }

    fn advice(&self, within: Within, name: &str, space: Space) -> Option<String> {
        if within.is_none() {
            if name == "_" {
                return Some("`_` can only stand in a pattern".to_owned());
            }
            if space == Space::Module && LIBRARY.iter().any(|(library, _)| *library == name) {
                return Some(format!("add `import {name}` at the top of the file"));
            }
            let owners = self
                .scope
                .modules
                .iter()
                .filter(|(_, (module, _))| self.names(Some(*module), space).any(|it| it == name));
            if let Some(owner) = owners.map(|(owner, _)| owner).min() {
                return Some(format!("did you mean {}?", quote(&format!("{owner}.{name}"))));
            }
        }
        if space == Space::Constructor && self.module_in(within, name).is_some() {
            return Some(format!("{} is a module, and modules are not values", quote(name)));
        }
        let literals = ["true", "false"].into_iter().filter(|_| within.is_none() && space != Space::Module);
        let near = nearest(name, self.names(within, space).map(SmolStr::as_str).chain(literals))?;
        Some(format!("did you mean {}?", quote(near)))
    }

    fn names(&self, within: Within, space: Space) -> Box<dyn Iterator<Item = &SmolStr> + '_> {
        match (within.map(|module| &self.signatures[module]), space) {
            (Some(signature), Space::Value) => Box::new(signature.values.keys()),
            (Some(signature), Space::Constructor) => Box::new(signature.constructors.keys()),
            (Some(signature), Space::Module) => Box::new(signature.modules.keys()),
            (None, Space::Value) => Box::new(self.scope.values.iter().map(|(name, _)| name)),
            (None, Space::Constructor) => Box::new(self.scope.constructors.iter().map(|(name, _)| name)),
            (None, Space::Module) => Box::new(self.scope.modules.iter().map(|(name, _)| name)),
        }
    }
}
