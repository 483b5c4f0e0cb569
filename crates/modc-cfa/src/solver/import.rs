//! Reads other modules' summaries, an item at a time, as the analysis reaches into them.

use std::collections::BTreeSet;
use std::sync::Arc;

use modc_abi::value::MAX_ARITY;
use modc_ir::{Name, Role};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::{Solver, World};
use crate::facts::{Escape, FunctionId, NodeId, ObjectId, ObjectKind};
use crate::summary::{Exported, ExportedKind, Item, LinkError, Summary, Use};
use crate::values::{Cause, Leak};

#[derive(Default)]
pub(super) struct Reader {
    summaries: FxHashMap<SmolStr, Option<Arc<Summary>>>,
    loaded: FxHashSet<Name>,
    /// The fields of imported objects that nothing has read yet.
    unread: FxHashMap<NodeId, Exported>,
    pub uses: BTreeSet<Use>,
    /// The first thing that went wrong. The analysis goes on without the item.
    pub error: Option<LinkError>,
}

impl Solver<'_> {
    fn fail(&mut self, module: &SmolStr, message: String) {
        self.reader.error.get_or_insert(LinkError { module: module.clone(), message });
    }

    fn read(&mut self, module: &SmolStr, key: u64, what: &dyn std::fmt::Display) -> Option<Item> {
        let World::Summaries(imports) = self.world else { return None };
        let summary = self.reader.summaries.entry(module.clone()).or_insert_with(|| imports.summary(module)).clone();
        let Some(summary) = summary else {
            self.fail(module, format!("the summary of {module} is missing"));
            return None;
        };
        let (Some(item), Some(fingerprint)) = (summary.item(key), summary.fingerprint(key)) else {
            self.fail(module, format!("the summary of {module} lacks {what}"));
            return None;
        };
        self.reader.uses.insert(Use { module: module.clone(), item: key, fingerprint });
        Some(item)
    }

    /// Makes another module's function or top-level value known, if summaries are at hand.
    pub(super) fn load_definition(&mut self, name: &Name) {
        let imported = matches!(self.world, World::Summaries(_)) && !self.own_modules.contains_key(name.module());
        if !imported || !self.reader.loaded.insert(name.clone()) {
            return;
        }
        match self.read(name.module(), name.digest(), name) {
            Some(Item::Value(_, value)) => {
                let node = self.global_node(name);
                self.fill(node, &value);
            }
            Some(Item::Alias(_, target)) => {
                self.load_definition(&target);
                if let Some(function) = self.facts.code.function_named(&target) {
                    self.facts.code.add_alias(name.clone(), function);
                }
            }
            Some(Item::Body { code, profile, has_entry }) if code.name == *name => {
                self.facts.code.add_body(code, profile, has_entry);
            }
            Some(Item::Opaque { arity, result, .. }) if (1..=MAX_ARITY).contains(&arity.into()) => {
                self.facts.code.add_opaque(name.clone(), arity.into(), result);
            }
            Some(_) => self.fail(name.module(), format!("the summary of {} is damaged at {name}", name.module())),
            None => {}
        }
    }

    /// The function that a body makes a closure of.
    pub(super) fn load_nested(&mut self, name: &Name, captures: usize) -> Option<FunctionId> {
        self.load_definition(name);
        let function = self.facts.code.function_named(name)?;
        let body = self.facts.function(function).body.as_ref();
        if !body.is_some_and(|body| matches!(body.role, Role::Nested { .. }) && body.captures as usize == captures) {
            self.fail(name.module(), format!("the summary of {} is damaged at {name}", name.module()));
            return None;
        }
        Some(function)
    }

    fn fill(&mut self, node: NodeId, value: &Exported) {
        self.add_scalars_for(node, value.scalars, Cause::Summary);
        for shape in &value.atoms {
            let atom = self.atom(shape);
            self.add_object(node, atom);
        }
        for (module, key) in &value.objects {
            match self.load_object(module, *key) {
                Some(object) => self.add_object(node, object),
                None => self.add_unknown(node, Cause::Summary),
            }
        }
    }

    fn load_object(&mut self, module: &SmolStr, key: u64) -> Option<ObjectId> {
        if let Some(object) = self.objects.get(&key) {
            return Some(*object);
        }
        let Item::Object(kind, fields) = self.read(module, key, &"an object that another summary names")? else {
            return None;
        };
        let kind = match kind {
            ExportedKind::Closure(name) => {
                self.load_definition(&name);
                ObjectKind::Closure(self.facts.code.function_named(&name)?)
            }
            ExportedKind::Partial => {
                let (module, key) = fields.first()?.objects.first()?;
                let callee = self.load_object(module, *key)?;
                ObjectKind::Partial { callee, missing: self.facts.missing(callee)? - 1 }
            }
            ExportedKind::Data(shape) => ObjectKind::Data(shape),
            ExportedKind::Ref => ObjectKind::Ref,
            ExportedKind::Array => ObjectKind::Array,
            ExportedKind::Vector => ObjectKind::Vector,
        };
        let id = self.object(key, kind, |state| {
            let unread = |field: Exported| {
                let node = state.new_cut();
                state.reader.unread.insert(node, field);
                node
            };
            fields.into_iter().map(unread).collect()
        });
        let object = &mut self.facts.objects[id];
        (object.escape, object.imported_from) = (Escape::Fully, Some(module.clone()));
        if let ObjectKind::Closure(_) = object.kind {
            let home = self.policy.import(key);
            self.policy.settle(id, home);
        }
        Some(id)
    }

    /// The node of an object's field.
    pub(super) fn field(&mut self, object: ObjectId, index: usize) -> NodeId {
        let node = self.facts.objects[object].fields[index];
        if self.facts.objects[object].imported_from.is_some()
            && let Some(value) = self.reader.unread.remove(&node)
        {
            self.fill(node, &value);
            // Other modules can read what this one stores in an imported cell.
            self.let_escape(node, Leak::Field(object));
        }
        node
    }
}
