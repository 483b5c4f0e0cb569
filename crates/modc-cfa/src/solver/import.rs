//! Reads other modules' summaries, an item at a time, as the analysis reaches into them.

use std::sync::Arc;

use modc_abi::value::MAX_ARITY;
use modc_ir::{Function, Name, Op, Role};
use smol_str::SmolStr;

use super::state::{Solver, World};
use crate::copying::{self, CopyInfo};
use crate::exported::Exported;
use crate::facts::{Escape, FunctionId, NodeId, ObjectId, ObjectKind};
use crate::summary::{ExportedKind, LinkError, SummaryItem, Use, body_key};
use crate::values::{Cause, Leak};

impl Solver<'_> {
    fn fail(&mut self, module: &SmolStr, message: String) {
        self.reader.error.get_or_insert(LinkError { module: module.clone(), message });
    }

    fn damaged(&mut self, name: &Name) {
        self.fail(name.module(), format!("the summary of {} is damaged at {name}", name.module()));
    }

    fn read(&mut self, module: &SmolStr, key: u64, what: &dyn std::fmt::Display) -> Option<SummaryItem> {
        let (World::Summaries(imports) | World::Holes(imports)) = self.world else { return None };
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

    fn is_library(&self, module: &str) -> bool {
        let (World::Summaries(imports) | World::Holes(imports)) = self.world else { return false };
        match self.reader.summaries.get(module) {
            Some(Some(summary)) => summary.is_library(),
            _ => imports.summary(module).is_some_and(|summary| summary.is_library()),
        }
    }

    /// The distance of something in the module `to`, which something at `distance` in `from` names.
    fn step(&self, distance: u8, from: &str, to: &str) -> u8 {
        if self.is_library(to) { 0 } else { self.horizon.step(distance, from, to) }
    }

    /// Makes another module's function or top-level value known, if summaries are at hand.
    pub(super) fn load_definition(&mut self, name: &Name, distance: u8) {
        let imported = !matches!(self.world, World::Unknown) && !self.own_modules.contains_key(name.module());
        if !imported || !self.reader.loaded.insert(name.clone()) {
            return;
        }
        let mut item = self.read(name.module(), name.digest(), name);
        let distance = if self.is_library(name.module()) { 0 } else { distance };
        if matches!(item, Some(SummaryItem::Entry { is_cloned: true, .. })) && self.horizon.shows_code(distance) {
            item = self.read(name.module(), body_key(name), name);
        }
        match item {
            Some(SummaryItem::Value(_, value)) => {
                let node = self.global_node(name);
                self.fill(node, &value, name.module(), distance);
            }
            Some(SummaryItem::Alias(_, target)) => {
                self.load_definition(&target, distance);
                if let Some(function) = self.facts.code.function_named(&target) {
                    self.facts.code.add_alias(name.clone(), function);
                }
            }
            Some(SummaryItem::Body { code, copy_info, has_entry }) if code.name == *name => {
                self.load_body(code, copy_info.into(), has_entry, distance);
            }
            Some(SummaryItem::Entry { arity, behaviour, unboxed, .. })
                if (1..=MAX_ARITY).contains(&arity.into())
                    && behaviour.suits(arity.into())
                    && unboxed.as_ref().is_none_or(|unboxed| unboxed.params.len() == arity.into()) =>
            {
                self.facts.code.add_opaque(name.clone(), arity.into(), behaviour, unboxed);
            }
            Some(_) => self.damaged(name),
            None => {}
        }
    }

    fn load_body(&mut self, code: Arc<Function>, copy_info: CopyInfo, has_entry: bool, distance: u8) {
        if self.horizon.is_limited {
            self.horizon.note_reading(distance, copying::size(&code));
            for name in code.ops().filter_map(Op::named) {
                match self.step(distance, code.name.module(), name.module()) {
                    further if further > distance => self.reader.named.push_back((name.clone(), further)),
                    near => self.reader.named.push_front((name.clone(), near)),
                }
            }
        }
        self.facts.code.add_body(code, copy_info, has_entry);
    }

    /// Reads all in sight that the bodies read so far lead to, and decides what to copy of it.
    pub(super) fn load_named(&mut self) {
        while let Some((name, distance)) = self.reader.named.pop_front() {
            self.load_definition(&name, distance);
        }
        if self.horizon.is_limited {
            copying::decide_imported(&mut self.facts.code);
        }
    }

    /// The function that a body makes a closure of.
    pub(super) fn load_nested(&mut self, name: &Name, captures: usize) -> Option<FunctionId> {
        self.load_definition(name, 0);
        let function = self.facts.code.function_named(name)?;
        let body = self.facts.function(function).body.as_ref();
        if !body.is_some_and(|body| matches!(body.role, Role::Nested { .. }) && body.captures as usize == captures) {
            self.damaged(name);
            return None;
        }
        Some(function)
    }

    /// `holder` is the module whose summary has the value, at `distance`.
    pub(super) fn fill(&mut self, node: NodeId, value: &Exported, holder: &str, distance: u8) {
        self.add_scalars_for(node, value.scalars, Cause::Summary);
        for shape in &value.atoms {
            let atom = self.atom(shape);
            self.add_object(node, atom);
        }
        for (module, key, further) in &value.objects {
            match self.load_object(module, *key, self.step(distance.saturating_add(*further), holder, module)) {
                Some(object) => self.add_object(node, object),
                None => self.add_unknown(node, Cause::TooFar),
            }
        }
    }

    fn load_object(&mut self, module: &SmolStr, key: u64, distance: u8) -> Option<ObjectId> {
        if let Some(object) = self.objects.get(&key) {
            return Some(*object);
        }
        if !self.horizon.shows_data(distance) {
            return None;
        }
        let item = self.read(module, key, &"an object that another summary names")?;
        let SummaryItem::Object { kind, fields, is_typed } = item else { return None };
        let kind = match kind {
            ExportedKind::Closure(name) => {
                if self.horizon.shows_closure(distance) && self.facts.code.function_named(&name).is_none() {
                    self.load_definition(&name, distance);
                    let body = &self.facts.function(self.facts.code.function_named(&name)?).body;
                    let size = body.as_deref().map_or(1, copying::size);
                    self.horizon.note_closure(distance, size);
                }
                ObjectKind::Closure(self.facts.code.function_named(&name)?)
            }
            ExportedKind::Partial => {
                let (other, key, further) = fields.first()?.objects.first()?;
                let distance = self.step(distance.saturating_add(*further), module, other);
                let callee = self.load_object(other, *key, distance)?;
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
        (object.escape, object.imported_from, object.distance) = (Escape::Fully, Some(module.clone()), distance);
        object.is_typed = is_typed;
        if let ObjectKind::Closure(_) = object.kind {
            let made_in = self.policy.import(key);
            self.policy.settle(id, made_in);
        }
        Some(id)
    }

    /// The node of an object's field.
    pub(super) fn field(&mut self, object: ObjectId, index: usize) -> NodeId {
        let node = self.facts.objects[object].fields[index];
        if let Some(holder) = self.facts.objects[object].imported_from.clone()
            && let Some(value) = self.reader.unread.remove(&node)
        {
            self.fill(node, &value, &holder, self.facts.objects[object].distance);
            self.load_named();
            // Other modules can read what this one stores in an imported cell.
            self.let_escape(node, Leak::Field(object));
        }
        node
    }
}
