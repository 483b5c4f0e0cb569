//! `modc compile`: one module, from its source and its imports' summaries.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use smol_str::SmolStr;

use super::catalog::Catalog;
use super::{Given, Resolved};
use crate::artifact::{Header, SummaryFile};
use crate::decode::read;
use crate::graph::search::Layout;
use crate::graph::{Language, Node, identity};
use crate::message::import_error;
use crate::pipeline::{Summaries, Written};
use crate::{Driver, Error, ModuleReport, Report, Result, calls, files, project};

/// The summaries of a module's imports, direct and indirect, each with its path.
type Loaded = BTreeMap<SmolStr, (PathBuf, SummaryFile)>;

impl Driver<'_> {
    /// Compiles `file` to the object `output` and a summary beside it. As the `main` module it exports nothing.
    /// If its names are `resolved` already, nothing is searched for. It may be one file of a `project`.
    pub fn compile(
        &self,
        file: &Path,
        project: Option<&Path>,
        output: &Path,
        main: bool,
        resolved: Option<&Resolved>,
    ) -> Result<Report> {
        self.check_scope_is_separate()?;
        let summary_path = output.with_extension(SummaryFile::EXTENSION);
        if summary_path == output {
            return Err(Error::Usage("`-o` names the object; its summary is written beside it".to_owned()));
        }
        let text = read(file)?;
        self.check_outputs([output, &summary_path], [file].into_iter().chain(project))?;
        let layout = Layout::new(project.unwrap_or(file), &self.options)?;
        let mut catalog = match resolved {
            Some(_) => Catalog::exact(&summary_path),
            None => Catalog::new(&summary_path, &self.options.include),
        };
        let (mut node, names, resolution) = if self.is_project(project.unwrap_or(file)) {
            let mut offered = Offered { driver: self, catalog: &mut catalog, resolved, importer: file };
            let identity = resolved.map(|resolved| resolved.identity.as_str());
            let (node, names, resolution) = self.lone_member(file, project.unwrap_or(file), identity, &mut offered)?;
            (node, names, Some(resolution))
        } else if let Some(project) = project {
            return Err(Error::Usage(format!("`--project` takes a list of files, which {} is not", project.display())));
        } else {
            let (node, names) = self.lone_node(&files::absolute(file)?, text, main, resolved, &layout, &mut catalog)?;
            (node, names, None)
        };
        let (loaded, library) = self.load_summaries(&node, &names, &mut catalog)?;

        let language = |import: &Option<usize>| Some(loaded.get(&names[(*import)?])?.1.header.language);
        node.import_languages = node.imports.iter().map(|import| language(import).unwrap_or_default()).collect();
        let is_library = |module: &str| loaded.get(module).is_some_and(|(_, summary)| summary.header.is_library);
        let front = self.lower(&node, |index| Some(&loaded.get(&names[index])?.1.interface), is_library)?;
        let findings = front.findings;
        let Some(mut core) = front.core else {
            self.tell(findings.messages(&node.text));
            return Err(Error::Source);
        };
        if node.main {
            core.module.exports.clear();
        }
        let summaries = Summaries(|identity: &str| loaded.get(identity)?.1.summary());
        let library = Summaries(|identity: &str| loaded.get(library.get(identity)?)?.1.summary());
        let solution = self.fill_holes(&node.identity, self.analyze_with_holes(&core.module, &library), &summaries)?;
        self.tell(findings.messages(&node.text));

        let imports = names.iter().map(|name| (name.clone(), loaded[name].1.header.interface)).collect();
        let summary = self.summarize(Header { imports, ..self.header(&node) }, front.interface, &solution);
        let program = self.optimise(&node.identity, &solution)?;
        let written = Written::of(&core.module, &core.places, &node.source.label);
        let (header, coarsened) = (summary.header.with_resolution(resolution), solution.warning().is_some());
        let object = self.generate(&program, header, coarsened, &node.source.label, &written, None)?;
        // An unchanged summary keeps its time, so that a build tool need not compile the clients again.
        let discarded = output.metadata().is_ok_and(|old| !old.is_file());
        if !discarded && !files::read(&summary_path).is_ok_and(|old| old == summary.bytes) {
            files::write(&summary_path, &summary.bytes)?;
        }
        let object = object.write(files::absolute(output)?)?;

        let graph = &calls::CallGraph::of(&program);
        Ok(Report {
            modules: vec![ModuleReport::new(&object, &node.source.relative, &layout.main.real)],
            calls: calls::count(&[graph], None, graph.exports().map(|(_, name)| name)),
            linked: false,
        })
    }

    pub(super) fn check_scope_is_separate(&self) -> Result<()> {
        match self.options.flags.scope {
            scope if scope.whole_program().is_some() => Err(Error::Usage(format!(
                "`--scope {scope}` needs the whole program, and `compile` sees one module; use `modc build`"
            ))),
            _ => Ok(()),
        }
    }

    /// The module in `file`, and the identities of its dependencies, which its indices refer to.
    fn lone_node(
        &self,
        file: &Path,
        text: String,
        main: bool,
        resolved: Option<&Resolved>,
        layout: &Layout,
        catalog: &mut Catalog,
    ) -> Result<(Node, Vec<SmolStr>)> {
        let language = Language::of(file);
        let mut parts = self.frontend_of(language).parts(&text);
        let declared: Vec<SmolStr> = parts.iter().filter_map(|part| Some(part.name.clone()?.0)).collect();
        let index = match resolved.and_then(|it| declared.iter().position(|name| *name == it.identity)) {
            Some(index) if declared.len() == parts.len() => index,
            _ if parts.len() == 1 => 0,
            _ => {
                let message =
                    format!("{} has {} modules, and `compile` takes one", layout.shown(file).display(), parts.len());
                return Err(Error::with_help(message, "choose it with `--identity`, as the steps of `modc deps` do"));
            }
        };
        let (is_last, part) = (index + 1 == parts.len(), parts.swap_remove(index));
        if !self.flags().control.includes(part.control) {
            let message = format!("{} needs `--control {}`", layout.shown(file).display(), part.control);
            return Err(Error::with_help(message, "give it to every step of the program"));
        }
        let name = resolved.map(|it| it.identity.clone()).or_else(|| Some(part.name.as_ref()?.0.to_string()));
        let name = name.unwrap_or_else(|| identity::of_path(&layout.label(file)));
        let name = self.second_identity(&name).unwrap_or(name);
        let mut names: Vec<_> = self.frontend_of(language).prelude().map(identity::of_library).into_iter().collect();
        let prelude = (!names.is_empty()).then_some(0);
        names.extend(declared.iter().take(if is_last { index } else { 0 }).cloned());
        let (mut imports, mut errors) = (Vec::new(), Vec::new());
        for import in &part.imports {
            let found = match resolved {
                Some(resolved) => resolved.import(&import.path),
                None => self.resolve(&name, &import.path, layout, catalog),
            };
            match found {
                Ok(found) => {
                    imports.push(Some(names.len()));
                    names.push(found);
                }
                Err(error) => {
                    imports.push(None);
                    errors.push(import_error(import.span.clone(), error));
                }
            }
        }
        let mut node = Node::new(name.into(), Arc::new(layout.source_file(file, text)), false);
        node.set_part(part, file, layout);
        Ok((Node { main, language, imports, prelude, errors, ..node }, names))
    }

    /// What a file is called instead, if its path spells the identity of a library module.
    fn second_identity(&self, identity: &str) -> Option<String> {
        identity::library_index(self.frontend, identity).map(|_| format!("{identity}_2"))
    }

    /// The identity that an import means. It follows the search for sources: the importer's folder, the root, each
    /// `-I` folder, the library. Last comes any one module whose identity ends as the import does.
    fn resolve(&self, importer: &str, path: &[SmolStr], layout: &Layout, catalog: &mut Catalog) -> Result<SmolStr> {
        let name = path.join(".");
        let beside = importer.rsplit_once('.').map(|(folder, _)| format!("{folder}.{name}"));
        let included = layout.include.iter().filter_map(|folder| folder.real.strip_prefix(&layout.root).ok());
        let included = included.map(|folder| identity::of_path(&folder.join(path.join("/"))));
        for candidate in beside.into_iter().chain([name.clone()]).chain(included) {
            if identity::fold(&candidate) == identity::fold(importer) {
                return Err(Error::new(format!("the imports form a cycle: {importer} imports itself")));
            }
            if let Some((found, _)) = catalog.find(&candidate)? {
                return Ok(found);
            }
            if let Some(second) = self.second_identity(&candidate)
                && catalog.find_exactly(&second)?.is_some()
            {
                return Ok(second.into());
            }
        }
        catalog.check_intact(path.last().map(SmolStr::as_str))?;
        if let Some(index) = identity::find_in_library(self.frontend, path) {
            return Ok(identity::of_library(self.frontend.library()[index].0));
        }
        if let Some(found) = catalog.ending_with(&name) {
            return Ok(found);
        }
        catalog.check_intact(None)?;
        Err(Error::with_help(
            format!(
                "cannot find the summary of `{name}`, such as {}",
                identity::file_name(path, SummaryFile::EXTENSION)
            ),
            "compile that module first, and put its summary beside the output or under a `-I` folder",
        ))
    }

    /// Reads the summaries of `names` and of all that they import, and checks that they fit together.
    /// Also says which of them are the library's.
    fn load_summaries(
        &self,
        node: &Node,
        names: &[SmolStr],
        catalog: &mut Catalog,
    ) -> Result<(Loaded, BTreeSet<SmolStr>)> {
        let mut loaded = Loaded::new();
        let mut library = Vec::new();
        let of_project = node
            .checked
            .as_ref()
            .map(|_| self.projects().library(self.flags().target))
            .transpose()?
            .map(|it| it.identities());
        let is_library = |name: &SmolStr| match &of_project {
            Some(identities) => identities.contains(name),
            None => identity::library_index(self.frontend, name).is_some(),
        };
        let mut work: Vec<_> = names.iter().map(|name| (name.clone(), node.text.path.clone())).collect();
        while let Some((name, importer)) = work.pop() {
            if name == node.identity {
                return Err(Error::new(format!("the imports form a cycle: {} imports {name}", importer.display())));
            } else if is_library(&name) {
                library.push(name);
            } else if let Entry::Vacant(entry) = loaded.entry(name) {
                let (path, summary) = self.load_summary(entry.key(), &importer, of_project.is_some(), catalog)?;
                work.extend(summary.header.imports.iter().map(|(import, _)| (import.clone(), path.clone())));
                entry.insert((path, summary));
            }
        }
        let mut of_library = BTreeSet::new();
        for (summary, object) in
            self.library(library.iter().map(SmolStr::as_str), of_project.is_some(), &self.open_cache(None)?)?
        {
            of_library.insert(summary.header.identity.clone());
            loaded.insert(summary.header.identity.clone(), (object.path, summary));
        }
        let find = |name: &str| loaded.get(name).map(|(path, summary)| Given { path, header: &summary.header });
        loaded.keys().filter_map(|name| find(name)).try_for_each(|given| given.check_imports(find))?;
        Ok((loaded, of_library))
    }

    fn load_summary(
        &self,
        name: &str,
        importer: &Path,
        of_project: bool,
        catalog: &mut Catalog,
    ) -> Result<(PathBuf, SummaryFile)> {
        let Some(path) = catalog.find_exactly(name)? else {
            catalog.check_intact(None)?;
            return Err(Error::with_help(
                format!("cannot find the summary of {name}, which {} needs", importer.display()),
                "the summaries of indirect imports must be beside the output or under a `-I` folder too",
            ));
        };
        let summary = SummaryFile::read(&path)?;
        if summary.header.linkage.is_some() != of_project {
            return Err(Error::with_help(
                format!("{} is in another language than {}", path.display(), importer.display()),
                "only `modc build` mixes Standard ML with other languages; give each program its own folder for summaries",
            ));
        }
        let given = Given { path: &path, header: &summary.header };
        given.check_flags(self.options.flags, "this module is being compiled with")?;
        if summary.header.main { Err(given.not_importable()) } else { Ok((path, summary)) }
    }
}

/// The summaries that the command line names, or else all that can be found.
struct Offered<'a> {
    driver: &'a Driver<'a>,
    catalog: &'a mut Catalog,
    resolved: Option<&'a Resolved>,
    importer: &'a Path,
}

impl project::EarlierSummaries for Offered<'_> {
    fn is_offered(&mut self, identity: &str) -> Result<bool> {
        match self.resolved {
            Some(resolved) => Ok(resolved.imports.iter().any(|(_, import)| import == identity)),
            None if self.catalog.find_exactly(identity)?.is_some() => Ok(true),
            None => self.catalog.check_intact(Some(identity)).map(|()| false),
        }
    }

    fn read(&mut self, identity: &str) -> Result<SummaryFile> {
        Ok(self.driver.load_summary(identity, self.importer, true, self.catalog)?.1)
    }
}
