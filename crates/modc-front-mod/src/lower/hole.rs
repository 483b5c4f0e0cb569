//! Names in a module that does not exist yet, which has whatever its clients ask of it.
//!
//! A value or a constructor there is a global that nothing sets. After `with` on such a module, a name is taken to be
//! its own only if nothing else in scope has that name.

use modc_plugin::{Constructor, Name};
use smol_str::format_smolstr;

use super::Lowerer;
use super::scope::{ModuleId, Value};
use crate::interface::{Extent, Signature};
use crate::syntax::ast::Path;

impl Lowerer {
    /// What a path that means nothing else would name in a missing module.
    fn hole(&self, path: &Path) -> Option<Name> {
        let (known, within) = self.follow(&path.modules).map_or_else(|lost| lost, |it| (path.modules.len(), it));
        let prefix = self.signatures[within.or(self.scope.open_hole)?].hole.as_ref()?;
        let rest: Vec<&str> = path.modules[known..].iter().chain([&path.name]).map(|it| it.text.as_str()).collect();
        Some(Name::new(prefix.module(), &format_smolstr!("{}{}", prefix.name(), rest.join("."))))
    }

    pub(super) fn hole_value(&self, path: &Path) -> Option<Value> {
        Some(Value::Global { name: self.hole(path)?, arity: 0, primitive: None })
    }

    /// A constructor with as many fields as its pattern has.
    pub(super) fn hole_constructor(&self, path: &Path, fields: usize) -> Option<Constructor> {
        let name = self.hole(path)?;
        let data = Name::new(name.module(), &format_smolstr!("{}/{fields}", name.name()));
        Some(Constructor::new(&data, 0, &path.name.text, fields as u32))
    }

    pub(super) fn hole_module(&mut self, path: &Path) -> Option<ModuleId> {
        let name = self.hole(path)?;
        let hole = Some(Name::new(name.module(), &format_smolstr!("{}.", name.name())));
        self.signatures.push(Signature { hole, ..Signature::new(Extent::Everything) });
        Some(self.signatures.len() - 1)
    }
}
