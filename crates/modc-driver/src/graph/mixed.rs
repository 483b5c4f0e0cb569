//! Joins projects with the modules that import them and that they import, through their borders.

use std::sync::Arc;

use modc_ir::Members;

use super::discover::Discovery;
use super::resolve::Request;
use super::{Graph, Language, Node};
use crate::message::import_error;
use crate::project::{Border, Stores};
use crate::{Driver, Error, Imported, Interface, Lowered, ModuleInput, Result, files};

impl Discovery<'_> {
    /// Adds the modules of a project, and gives their nodes in its order.
    pub fn add_project(&mut self, project: Graph) -> Result<Vec<usize>> {
        let (Some(projects), mut indices) = (&mut self.projects, Vec::<usize>::new()) else { return Ok(Vec::new()) };
        projects.descriptions.extend(project.descriptions);
        for mut node in project.nodes {
            let index = *projects.by_identity.entry(node.identity.clone()).or_insert(self.nodes.len());
            let inputs = |node: &Node| node.checked.as_ref().map(|checked| checked.inputs);
            if self.nodes.get(index).is_some_and(|known| inputs(known) != inputs(&node)) {
                let message = format!(
                    "{} is in two projects of this program, and differs between them",
                    node.source.path.display()
                );
                return Err(Error::with_help(message, "list it in one `.mlb` file, and have both projects list that"));
            } else if index == self.nodes.len() {
                node.imports.iter_mut().flatten().chain(&mut node.earlier).for_each(|edge| *edge = indices[*edge]);
                self.routes.push(node.border.as_ref().map(|_| files::absolute(&node.text.path)).transpose()?);
                self.nodes.push(node);
            }
            indices.push(index);
        }
        Ok(indices)
    }

    /// The border for the structure that an import names, if there is a project of that name.
    pub fn import_project(&mut self, importer: usize, request: &Request) -> Result<Option<usize>> {
        let (Some(layout), Some(projects)) = (self.layout, &mut self.projects) else { return Ok(None) };
        let Some(language) = projects.driver.project_frontend().filter(|_| request.language != Language::Border) else {
            return Ok(None);
        };
        // A description goes before the source of the same name, which it may list.
        let found = self.resolver.find(request, &[language.description_extension(), language.source_extension()])?;
        let (Some(file), Some(structure)) = (found, request.path.last()) else { return Ok(None) };
        if files::absolute(projects.main).is_ok_and(|main| main == file) {
            let message = format!("the imports form a cycle: {} is the program itself", layout.shown(&file).display());
            return Err(Error::with_help(message, "move what they share into a project of its own"));
        }
        let key = (file, structure.clone());
        if let Some(known) = projects.imported.get(&key) {
            return known.map(Some).ok_or(Error::Source);
        }
        let stores = Stores::of_lazy(projects.cache);
        let project =
            stores.and_then(|stores| projects.driver.imported_project(projects.main, &key.0, structure, stores));
        let border = project.and_then(|project| self.add_project(project)).map(|mut modules| {
            let border = modules.pop()?;
            // It stands at the first import of it, since no file has its text.
            let (file, from) = (self.nodes[importer].text.clone(), &self.nodes[importer]);
            let span = from.part.imports[from.imports.len()].span.clone();
            let node = &mut self.nodes[border];
            (node.earlier, node.source, node.text) = (modules, file.clone(), file);
            node.border.as_mut()?.span = span;
            Some(border)
        });
        let projects = self.projects.as_mut().ok_or(Error::Source)?;
        let border = border.unwrap_or_else(|error| {
            projects.failure.get_or_insert(error);
            None
        });
        projects.imported.insert(key, border);
        border.map(Some).ok_or(Error::Source)
    }
}

impl Driver<'_> {
    pub(crate) fn lower_border(&self, node: &Node, border: &Border, unit: &ModuleInput<'_>) -> Lowered {
        let lower = |imported| self.projects().lower_border(border, imported, node.text.position(border.span.start));
        let lowered = match unit.imports.first() {
            Some(Some(Imported::Members(members))) => lower(Some(members)),
            Some(_) => Err(Vec::new()),
            None => lower(None),
        };
        let (code, members, complaints) = match lowered {
            Ok((code, members)) => (Some(code), Some(members), Vec::new()),
            Err(complaints) => (None, None, complaints),
        };
        let diagnostics = complaints.into_iter().map(|it| import_error(border.span.clone(), Error::new(it))).collect();
        Lowered { code, interface: Arc::new(Interface::new::<Option<Members>>(members)), diagnostics }
    }
}
