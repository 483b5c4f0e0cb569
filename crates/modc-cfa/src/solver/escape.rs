//! What unknown code can reach, and what clients need to know.
//!
//! An object *escapes* if code that this analysis does not see may get hold of it. Then all that data or a cell holds
//! escapes, a cell may be given anything, and a closure needs a generic copy of its function, for any arguments.
//! Under `auto` that copy still knows the captures, since only a client that has the body can read or make them.
//!
//! An object or function is *published* if the summary describes it. These are the rules Sig and ExportFn, which
//! define Lee and Yi's `Needed`. What is published has escaped, since two clients may never see each other. A published
//! closure whose body the summary lacks is *sealed*: clients call it directly, and its captures stay here.

use std::collections::hash_map::Entry;

use modc_ir::{Name, Op};

use super::rule::Rule;
use super::state::Solver;
use crate::context::ClosureContext;
use crate::facts::{Escape, FunctionId, Instance, InstanceId, NodeId, ObjectId, ObjectKind};
use crate::values::{Cause, Leak};

impl Solver<'_> {
    pub(super) fn let_escape(&mut self, node: NodeId, leak: Leak) {
        if let Entry::Vacant(entry) = self.facts.leaks.entry(node) {
            entry.insert(leak);
            self.include(node, self.sinks.escaped);
        }
    }

    pub(super) fn escape(&mut self, id: ObjectId, how: Escape) {
        let object = &mut self.facts.objects[id];
        let is_cell = object.kind.is_cell();
        let how = if is_cell { how } else { Escape::Fully };
        if object.escape >= how {
            return;
        }
        object.escape = how;
        let (kind, fields, is_typed) = (object.kind.clone(), object.fields.clone(), object.is_typed);
        if how == Escape::Fully && is_typed && kind.is_array() && self.policy.analysis.splits() {
            self.add_rule(fields[0], Rule::Overwrite(id));
        } else if how == Escape::Fully {
            fields[..kind.mutable_fields()].iter().for_each(|field| self.add_unknown(*field, Cause::EscapedCell(id)));
        }
        let ObjectKind::Closure(function) = kind else {
            return fields.into_iter().for_each(|field| self.let_escape(field, Leak::Field(id)));
        };
        self.need_entry(function);
        if self.keeps_captures(function) {
            let entry = self.entry(function);
            self.enter_frame(self.facts.instances[entry].frame, id);
        } else {
            self.release_captures(id, function);
        }
    }

    /// Whether the generic copy of a function gets its captures from the closures that escape here.
    fn keeps_captures(&self, function: FunctionId) -> bool {
        self.policy.analysis.splits() && !self.facts.function(function).has_imported_entry
    }

    /// Lets another module's copy of a function have what a closure of it holds.
    fn release_captures(&mut self, id: ObjectId, function: FunctionId) {
        // A cell that only ties a knot, or a table that is only consulted, keeps what it is known to hold.
        let usage = self.facts.function(function).copy_info.usage;
        for (index, field) in self.facts.objects[id].fields.clone().into_iter().enumerate() {
            if self.policy.analysis.splits() && usage.only_reads_capture(index) {
                self.include(field, self.sinks.read_only);
            } else {
                self.let_escape(field, Leak::Field(id));
            }
        }
    }

    /// Code out of sight reads an object and all that it holds, and may call the functions there.
    pub(super) fn show_deeply(&mut self, id: ObjectId, node: NodeId) {
        if self.facts.missing(id).is_some() {
            self.state.pass_object(node, self.sinks.escaped, id);
        } else if self.facts.objects[id].escape < Escape::ReadOnly {
            self.show(id);
            self.facts.objects[id].fields.clone().into_iter().for_each(|field| self.include(field, self.sinks.shown));
        }
    }

    /// The instance that the code pointers of a function's closures lead to.
    pub(super) fn entry(&mut self, function: FunctionId) -> InstanceId {
        if let Some(entry) = self.sinks.entries.get(&function) {
            return *entry;
        }
        let entry = self.state.instance(function, self.policy.shared(true));
        self.facts.entries.push(entry);
        self.sinks.entries.insert(function, entry);
        entry
    }

    /// Analyses a function's generic copy, unless another module has one.
    fn need_entry(&mut self, function: FunctionId) {
        if self.facts.function(function).has_imported_entry || !self.sinks.generic.insert(function) {
            return;
        }
        let entry = self.entry(function);
        let instance = &self.facts.instances[entry];
        let Instance { result, raises, .. } = *instance;
        let params: Vec<NodeId> = instance.body.params.iter().map(|param| instance.node(*param)).collect();
        params.into_iter().for_each(|param| self.add_unknown(param, Cause::Input(entry)));
        self.let_escape(result, Leak::Output(entry));
        self.let_escape(raises, Leak::Output(entry));
        if !self.keeps_captures(function) || self.sinks.open.contains(&function) {
            self.open_frame(entry);
        }
    }

    /// Lets a generic copy run with closures that this analysis has not seen.
    fn open_frame(&mut self, entry: InstanceId) {
        let frame = self.facts.instances[entry].frame;
        let frame = &mut self.facts.frames[frame];
        frame.is_generic = true;
        frame.captures.clone().into_iter().for_each(|capture| self.add_unknown(capture, Cause::Input(entry)));
    }

    /// The closure by which clients call a top-level function.
    pub(super) fn export_function(&mut self, function: FunctionId) -> ObjectId {
        let made_in = ClosureContext { context: self.policy.shared(true), is_running: false };
        let closure = self.closure_object(function, made_in, &[]);
        self.escape(closure, Escape::Fully);
        closure
    }

    /// Rule Sig.
    pub(super) fn publish_exports(&mut self) {
        self.facts.published_functions = vec![false; self.facts.code.own_functions().len()];
        let exports: Vec<Name> = self.facts.modules.iter().flat_map(|module| module.exports.clone()).collect();
        for name in exports {
            if let Some(function) = self.facts.code.function_named(&name) {
                let closure = self.export_function(function);
                self.facts.exported_functions.push((name.clone(), closure));
            }
            self.publish_names(vec![name]);
        }
    }

    pub(super) fn publish_object(&mut self, id: ObjectId) {
        let object = &mut self.facts.objects[id];
        if object.imported_from.is_some() {
            return;
        }
        object.published = true;
        let (kind, fields) = (object.kind.clone(), object.fields.clone());
        if let ObjectKind::Closure(function) = kind {
            let info = self.facts.function(function);
            if self.keeps_captures(function)
                && self.facts.code.is_own(function)
                && info.is_nested()
                && !info.copy_info.cloned
            {
                (self.facts.objects[id].is_sealed, self.facts.published_functions[function.index()]) = (true, true);
                return self.need_entry(function);
            }
            let name = self.facts.function(function).name.clone();
            self.publish_names(vec![name]);
            self.release_captures(id, function);
        }
        fields.into_iter().for_each(|field| self.include(field, self.sinks.published));
    }

    /// Rule ExportFn: a client that analyses a body needs all that the body names.
    fn publish_names(&mut self, mut names: Vec<Name>) {
        while let Some(name) = names.pop() {
            if !self.own_modules.contains_key(name.module()) {
                continue;
            }
            let function = self.facts.code.function_named(&name);
            if function.is_none_or(|function| self.facts.function(function).name != name) {
                let node = self.global_node(&name);
                let global = self.facts.globals.get_mut(&name).expect("it was just made");
                if !std::mem::replace(&mut global.published, true) && function.is_none() {
                    self.let_escape(node, Leak::Exported);
                    self.include(node, self.sinks.published);
                }
            }
            let Some(function) = function.filter(|function| self.facts.code.is_own(*function)) else { continue };
            if !self.sinks.open.insert(function) {
                continue;
            }
            self.facts.published_functions[function.index()] = true;
            if let Some(entry) = self.sinks.entries.get(&function) {
                self.open_frame(*entry);
            }
            if !self.facts.function(function).copy_info.cloned {
                self.need_entry(function);
                continue;
            }
            names.extend(self.facts.code.body(function).ops().filter_map(Op::named).cloned());
        }
    }
}
