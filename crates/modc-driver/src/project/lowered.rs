//! Gives the Core of a project's modules to the rest of the driver.

use std::sync::Arc;

use modc_ir::{Module, SourceMap};
use smol_str::SmolStr;

use super::ask::Context;
use super::group::Group;
use super::module::ProjectModule;
use crate::graph::Node;
use crate::sync::lock;
use crate::{Driver, Error, Lowered, ProgramModule, Result};

impl Driver<'_> {
    /// See [`Planner::lower_unused`](super::Planner::lower_unused). Any module of the project leads to all of it.
    pub(crate) fn unused_code(&self, ProjectModule { pass, .. }: &ProjectModule) -> Vec<ProgramModule> {
        let mut reader = pass.reader(Context { driver: self, stores: Default::default() }, usize::MAX);
        let own = |module: &usize| pass.file(*module).is_some_and(|file| !file.is_shared);
        let files: Vec<_> =
            (pass.first_member()..pass.done.len()).filter(own).map(|it| pass.identities[it].clone()).collect();
        let is_library = |file: &str| pass.by_identity.get(file).is_some_and(|it| pass.is_library(*it));
        let module = |(file, mut core, mut places): (SmolStr, Module, SourceMap)| {
            core.mark_library(&mut places, is_library);
            let source = pass.file(pass.by_identity[&file])?.source.clone();
            Some(ProgramModule {
                whole: core.name.clone(),
                core,
                places: Arc::new(places),
                source,
                library: false,
                libraries: Vec::new(),
                imports: Vec::new(),
            })
        };
        pass.planner.lower_unused(&files, &mut reader).into_iter().flatten().filter_map(module).collect()
    }

    /// The Core that the pass made of a module, or else the same made again.
    pub(crate) fn lower_checked(&self, node: &Node, checked: &ProjectModule) -> Result<Lowered> {
        let take = |(group, index): &(Arc<Group>, usize)| {
            let mut codes = lock(&group.codes);
            if codes.get(*index).is_none_or(Option::is_none) {
                let context = Context { driver: self, stores: Default::default() };
                *codes = checked.pass.lower(context, group.module, group.index)?.1;
            }
            let bytes = codes.get_mut(*index)?.take()?;
            drop(codes);
            self.timed("lowering", || postcard::from_bytes(&bytes).ok())
        };
        let code = checked.group.as_ref().and_then(take);
        let code = code.ok_or_else(|| Error::Internal(format!("{} cannot be lowered again", node.identity)))?;
        Ok(Lowered { code: Some(code), interface: checked.interface.clone(), diagnostics: checked.diagnostics.clone() })
    }
}
