//! Passes the Standard ML front end's questions about other files to the driver.

use std::ops::DerefMut;
use std::sync::Arc;

use modc_driver::Interface;
use modc_driver::project::{
    CheckedFiles, CheckedProject, FileToCheck, Lookup, LoweredGroup, Name, Names, Plan, Planner,
};
use modc_front_sml::{FoundExport, InputFile, Namespace, Project, Scope, Terms};
use modc_ir::{Module, SourceMap};
use modc_plugin::unstable::into_core;
use smol_str::SmolStr;

pub fn name(namespace: Namespace, text: &str) -> Name {
    Name { space: namespace as u8, text: text.into() }
}

pub fn namespace(name: &Name) -> Option<Namespace> {
    use Namespace::*;
    [Value, Type, Structure, Signature, Functor, Fixity].into_iter().find(|it| *it as u8 == name.space)
}

pub fn unit<'a>(&FileToCheck { identity, label, source, settings }: &FileToCheck<'a>) -> InputFile<'a> {
    InputFile { identity, label, source, dialect: postcard::from_bytes(settings).expect("the settings are a dialect") }
}

pub fn decode(interface: &Interface) -> Option<&Arc<modc_front_sml::Interface>> {
    interface.get()
}

fn found((interface, name): (Arc<Interface>, SmolStr)) -> Option<FoundExport> {
    Some(FoundExport { interface: decode(&interface)?.clone(), name })
}

/// For a file that is checked.
pub struct Outside<N>(pub N);

impl<'a, N: DerefMut<Target = dyn Names + 'a>> Outside<N> {
    fn ask(&mut self, lookup: Lookup, namespace: Namespace, text: &str) -> Option<FoundExport> {
        found(self.0.find(lookup, name(namespace, text))?)
    }
}

impl<'a, N: DerefMut<Target = dyn Names + 'a>> Scope for Outside<N> {
    fn find(&mut self, namespace: Namespace, name: &str) -> Option<FoundExport> {
        self.ask(Lookup::Any, namespace, name)
    }

    fn find_constructor(&mut self, name: &str) -> Option<FoundExport> {
        self.ask(Lookup::Constructor, Namespace::Value, name)
    }

    fn find_fallback(&mut self, namespace: Namespace, name: &str) -> Option<FoundExport> {
        self.ask(Lookup::Fallback, namespace, name)
    }

    fn find_anywhere(&mut self, namespace: Namespace, name: &str) -> Option<FoundExport> {
        self.ask(Lookup::Anywhere, namespace, name)
    }

    fn library_structure(&mut self, name: &str) -> Option<FoundExport> {
        self.ask(Lookup::Library, Namespace::Structure, name)
    }

    fn interface(&mut self, module: &str) -> Option<Arc<modc_front_sml::Interface>> {
        decode(&*self.0.interface(module)?).cloned()
    }

    fn names(&mut self, namespace: Namespace) -> Vec<SmolStr> {
        self.0.visible(namespace as u8)
    }

    fn may_lack_names(&self) -> bool {
        self.0.may_lack_names()
    }
}

/// For a project that has been checked.
pub struct Files<P>(pub P);

impl<P: CheckedProject> Project for Files<P> {
    fn open(&self, file: &str) -> Option<(InputFile<'_>, Box<dyn Scope + '_>)> {
        let (member, names) = self.0.open(file)?;
        Some((unit(&member), Box::new(Outside(names))))
    }

    fn interfaces(&self) -> Vec<Arc<modc_front_sml::Interface>> {
        self.0.interfaces().into_iter().filter_map(decode).cloned().collect()
    }
}

/// For a file that is lowered.
struct PlannerFiles<'a>(&'a mut dyn CheckedFiles);

impl modc_front_sml::CheckedFiles for PlannerFiles<'_> {
    fn interface(&mut self, file: &str) -> Option<Arc<modc_front_sml::Interface>> {
        decode(&*self.0.interface(file)?).cloned()
    }

    fn terms(&mut self, file: &str, of_top_level: bool) -> Option<Arc<Terms>> {
        self.0.terms(file, of_top_level)?.get().cloned()
    }

    fn library_structure(&mut self, text: &str) -> Option<FoundExport> {
        found(self.0.library(name(Namespace::Structure, text))?)
    }
}

pub struct Instances(pub modc_front_sml::Planner);

impl Planner for Instances {
    fn plan(&self, file: &SmolStr, sources: &mut dyn CheckedFiles) -> Option<Plan> {
        let plan = self.0.plan(file, &mut PlannerFiles(sources))?;
        Some(Plan {
            modules: plan.pieces.iter().map(|piece| (piece.identity.clone(), piece.source.clone())).collect(),
            groups: plan.groups.iter().map(|group| (group.identity.clone(), group.pieces.clone())).collect(),
            digests: plan.digests().collect(),
        })
    }

    fn lower(
        &self,
        file: &SmolStr,
        group: usize,
        is_main: bool,
        sources: &mut dyn CheckedFiles,
    ) -> Option<LoweredGroup> {
        let lowered = self.0.lower(file, group, is_main, &mut PlannerFiles(sources))?;
        let consulted = lowered.consulted.into_iter().map(|it| (it.file, it.key, it.digest)).collect();
        let pieces = lowered.pieces.into_iter().map(|(code, diagnostics)| (code.map(into_core), diagnostics)).collect();
        Some(LoweredGroup { pieces, consulted })
    }

    fn lower_unused(
        &self,
        files: &[SmolStr],
        sources: &mut dyn CheckedFiles,
    ) -> Option<Vec<(SmolStr, Module, SourceMap)>> {
        let modules = self.0.lower_unapplied(files, &mut PlannerFiles(sources))?.into_iter();
        Some(
            modules
                .map(|(file, module)| (file, into_core(module)))
                .map(|(file, (core, places))| (file, core, places))
                .collect(),
        )
    }
}
