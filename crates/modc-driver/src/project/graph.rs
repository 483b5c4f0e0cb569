//! From a project's outline to its graph.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::ask::{Asker, Context};
use super::group::Group;
use super::pass::{ProjectPass, Stores};
use super::questions::Questions;
use super::{Outline, Plan, ProjectModule};
use crate::cache::{Cache, LazyCache};
use crate::digest::Digest;
use crate::graph::{Graph, Node, start_order};
use crate::{Driver, Error, Message, Result};

impl Driver<'_> {
    /// The graph of the project in `file`, if that has no errors. Unless the front end `cuts`, each file is one module.
    /// The imports of its borders are not yet followed.
    pub(crate) fn project_graph(&self, file: &Path, stores: Stores<'_>, cuts: bool) -> Result<Graph> {
        let (pass, context) = (ProjectPass::new(self, cuts)?, Context { driver: self, stores });
        if let Some(files) = pass.library.files_at(file) {
            return pass.into_graph(context, files);
        }
        let required = pass.library.required();
        self.graph_of_outline(file, self.outline(file)?, pass, context, required)
    }

    /// The same of a project of which the program in `main` imports a structure. The last module is the border for that.
    pub(crate) fn imported_project(
        &self,
        main: &Path,
        file: &Path,
        structure: &str,
        stores: Stores<'_>,
    ) -> Result<Graph> {
        let mut outline = Outline::new(main, Some(file), &self.options)?;
        self.timed("finding modules", || self.projects().outline(file, Some(structure), &mut outline))?;
        // What every program has decides how it starts and ends, which is for the main module's language to say.
        let mut graph = self.graph_of_outline(
            file,
            outline,
            ProjectPass::new(self, true)?,
            Context { driver: self, stores },
            Vec::new(),
        )?;
        graph.nodes.iter_mut().for_each(|node| node.main = false);
        Ok(graph)
    }

    fn graph_of_outline(
        &self,
        file: &Path,
        mut outline: Outline,
        mut pass: ProjectPass,
        context: Context<'_>,
        required: Vec<usize>,
    ) -> Result<Graph> {
        let entries = 0..outline.entries.len();
        let files = self.timed("finding modules", || outline.read_files(entries))?;
        // With a file missing, most other errors would be about the names that it declares.
        if self.report_outline(&mut outline) {
            return Err(Error::Source);
        }
        pass.add_files(outline.identities(self.projects().source_extension(), &pass.identities));
        let unbound = pass.check_members(context, &outline.rules, files)?;
        unbound.into_iter().for_each(|(description, diagnostic)| outline.report(description, diagnostic));
        let is_faulty = self.report_outline(&mut outline);
        pass.report_errors(context, Some(&outline), is_faulty)?;
        self.tell(pass.unused_names());
        let mut graph = pass.into_graph(context, required)?;
        if graph.nodes.is_empty() {
            return Err(Error::new(format!("{} lists no source file", file.display())));
        }
        graph.descriptions = outline.descriptions();
        Ok(graph)
    }

    /// The descriptions and the sources of the project in `file`. The sources are not read, and need not exist yet.
    pub fn project_files(&self, file: &Path) -> Result<Vec<PathBuf>> {
        let mut outline = self.outline(file)?;
        if self.report_outline(&mut outline) {
            return Err(Error::Source);
        }
        let sources = outline.entries.iter().map(|entry| outline.shown(&entry.route));
        let mut listed = FxHashSet::default();
        Ok(outline.descriptions().into_iter().chain(sources).filter(|file| listed.insert(file.clone())).collect())
    }

    /// The graph of those of `modules` that are the library's, with what they need and what every program has.
    pub(crate) fn project_library<'a>(&self, modules: impl Iterator<Item = &'a str>, cache: &Cache) -> Result<Graph> {
        let pass = ProjectPass::new(self, false)?;
        let mut files = pass.library.required();
        files.extend(modules.filter_map(|module| pass.by_identity.get(module)));
        pass.into_graph(Context { driver: self, stores: Stores::of_library(cache) }, files)
    }

    pub(super) fn outline(&self, file: &Path) -> Result<Outline> {
        let mut outline = Outline::new(file, None, &self.options)?;
        self.timed("finding modules", || self.projects().outline(file, None, &mut outline)).map(|()| outline)
    }

    /// Reports what there is to say of an outline so far, and says whether any of that is an error.
    pub(super) fn report_outline(&self, outline: &mut Outline) -> bool {
        let failed = outline.has_errors();
        self.tell(std::mem::take(&mut outline.messages));
        failed
    }
}

/// Covers all that goes into a module of a shared library. It has none if the project has any part in that.
fn version(node: &Node, earlier: &[Node]) -> Option<Digest> {
    let imports = node.dependencies().map(|import| &earlier[import]).filter(|import| !import.library);
    let imports = imports.map(|import| import.shared).collect::<Option<Vec<_>>>()?;
    (!node.main).then(|| Digest::of((&node.identity, node.inputs(), imports)))
}

impl<'a> Stores<'a> {
    pub fn of(cache: &'a Cache) -> Stores<'a> {
        Stores { project: Some(&cache.project), library: Some(&cache.library) }
    }

    /// It opens the cache, if there is one.
    pub fn of_lazy(cache: Option<&'a LazyCache<'_>>) -> Result<Stores<'a>> {
        cache.map_or(Ok(Stores::default()), |cache| cache.get().map(Stores::of))
    }

    pub fn of_library(cache: &'a Cache) -> Stores<'a> {
        Stores { project: None, library: Some(&cache.library) }
    }
}

/// A file with all of its groups.
pub(super) struct LoweredFile {
    pub plan: Arc<Plan>,
    pub groups: Vec<Arc<Group>>,
    /// The files whose names it has asked for, which its last module is taken to import. Under cuts these are only the
    /// library's, whose code must run even where only another name for a value leads to it.
    pub asked: Vec<SmolStr>,
}

impl LoweredFile {
    /// Each module's identity and source, with its group and its index there.
    pub fn modules(&self) -> impl Iterator<Item = (&SmolStr, &SmolStr, (Arc<Group>, usize))> {
        let mut places = vec![None; self.plan.modules.len()];
        for ((_, modules), group) in self.plan.groups.iter().zip(&self.groups) {
            modules.iter().zip(0..).for_each(|(module, index)| places[*module] = Some((group.clone(), index)));
        }
        self.plan
            .modules
            .iter()
            .zip(places.into_iter().flatten())
            .map(|((identity, source), at)| (identity, source, at))
    }

    fn imports(&self) -> impl Iterator<Item = &SmolStr> {
        self.groups.iter().flat_map(|group| &group.record.pieces).flat_map(|piece| &piece.imports).chain(&self.asked)
    }
}

impl ProjectPass {
    /// It is `None` where [`ProjectPass::plan`] is.
    pub fn lower_file(&self, context: Context<'_>, module: usize) -> Option<LoweredFile> {
        let (plan, record) = (self.plan(context, module)?, self.record(module)?);
        let lower = |index| self.group(context, module, index).map(Arc::new);
        let groups: Vec<_> =
            (0..plan.groups.len()).into_par_iter().with_max_len(1).map(lower).collect::<Option<_>>()?;
        let questions = groups.iter().map(|group| &group.record.questions).chain([&record.questions]);
        let asked = questions.flat_map(Questions::answers).map(|(_, answer)| &answer.module);
        let is_kept =
            |file: &&SmolStr| !self.cuts || self.by_identity.get(*file).is_some_and(|it| self.is_library(*it));
        let asked = asked.filter(is_kept).collect::<FxHashSet<_>>().into_iter().cloned().collect();
        Some(LoweredFile { plan, groups, asked })
    }

    /// Lowers the members, the library's `files`, and those that any of these reach.
    fn lower_all(&self, context: Context<'_>, files: &[usize]) -> Result<Vec<Option<LoweredFile>>> {
        let mut lowered: Vec<Option<LoweredFile>> = self.identities.iter().map(|_| None).collect();
        let mut round: Vec<usize> = files.iter().copied().chain(self.first_member()..lowered.len()).collect();
        while !round.is_empty() {
            round.sort_unstable();
            round.dedup();
            round.iter().for_each(|&module| Asker::outside(self, context).load(module));
            self.report_errors(context, None, false)?;
            let results: Vec<_> = round.par_iter().with_max_len(1).map(|&it| self.lower_file(context, it)).collect();
            self.report_errors(context, None, false)?;
            self.report_lowering(context, results.iter().flatten())?;
            for (module, result) in round.iter().zip(results) {
                let fault = || Error::Internal(format!("{} cannot be lowered", self.identities[*module]));
                lowered[*module] = Some(result.ok_or_else(fault)?);
            }
            let imports = round.iter().flat_map(|&module| &lowered[module]).flat_map(LoweredFile::imports);
            round = imports
                .filter_map(|it| self.by_identity.get(it).copied())
                .filter(|&it| lowered[it].is_none())
                .collect();
        }
        Ok(lowered)
    }

    /// If any module has no code, reports all that there is to say.
    pub fn report_lowering<'f>(
        &self,
        context: Context<'_>,
        files: impl Iterator<Item = &'f LoweredFile> + Clone,
    ) -> Result<()> {
        if files.clone().flat_map(|file| &file.groups).flat_map(|it| &it.record.pieces).all(|it| it.core.is_some()) {
            return Ok(());
        }
        context.driver.tell(self.messages(context, None));
        let mut told = FxHashSet::default();
        for (_, source, (group, index)) in files.flat_map(LoweredFile::modules) {
            let Some(file) = self.file(self.by_identity[source]) else { continue };
            // Each application of a functor finds the same.
            let all = group.record.pieces[index].diagnostics.iter();
            let new = all.filter(|it| told.insert((source, it.span.start, it.message.clone())));
            context.driver.tell(new.map(|diagnostic| Message::located(&file.source, diagnostic.clone())));
        }
        Err(Error::Source)
    }

    /// The graph of the members. Before them come the library's `files`, and those that any of these reach.
    fn into_graph(mut self, context: Context<'_>, files: Vec<usize>) -> Result<Graph> {
        let lowered = self.lower_all(context, &files)?;
        self.forget_terms();
        let pass = Arc::new(self);
        let (mut nodes, mut imports, mut is_shared) = (Vec::new(), Vec::new(), Vec::new());
        for (module, file) in lowered.iter().enumerate().filter_map(|(module, file)| Some((module, file.as_ref()?))) {
            let first = nodes.len();
            for (identity, source, (group, index)) in file.modules() {
                let is_last = *identity == pass.identities[module];
                let mut names =
                    [&group.record.pieces[index].imports[..], if is_last { &file.asked[..] } else { &[] }].concat();
                names.sort_unstable();
                names.dedup();
                imports.push(names);
                is_shared.push(pass.file(module).is_some_and(|file| file.is_shared));
                let source = pass.file(pass.by_identity[source]).expect("a build has read every file").source.clone();
                nodes.push(Some(Node {
                    main: is_last && pass.is_main(module),
                    checked: Some(ProjectModule::new(pass.clone(), Some((group, index)), is_last.then_some(module))),
                    ..Node::new(identity.clone(), source, pass.is_library(module))
                }));
            }
            for border in pass.record(module).into_iter().flat_map(|record| &record.borders) {
                // What a file imports starts before it, even if its code names nothing of that.
                imports[first].extend(border.import.is_some().then(|| border.identity.clone()));
                imports.push(border.uses.clone());
                is_shared.push(false);
                nodes.push(pass.file(module).map(|file| Node::of_border(border, file.source.clone())));
            }
        }
        let by_identity: FxHashMap<_, _> = nodes.iter().flatten().map(|node| node.identity.clone()).zip(0..).collect();
        let edges: Vec<Vec<_>> =
            imports.iter().map(|all| all.iter().map(|it| by_identity.get(it).copied()).collect()).collect();
        let first_member = nodes.iter().flatten().take_while(|node| node.library).count();
        let roots = files.iter().map(|&file| by_identity[&pass.identities[file]]).chain(first_member..nodes.len());
        let mut order = start_order(&edges, roots, |_, _| {});
        order.sort_by_key(|&node| node >= first_member);
        let mut new_index = vec![0; edges.len()];
        order.iter().enumerate().for_each(|(new, &old)| new_index[old] = new);

        let mut ordered: Vec<Node> = Vec::new();
        for (old, mut node) in order.into_iter().filter_map(|old| Some((old, nodes[old].take()?))) {
            let imports = edges[old].iter().map(|import| import.map(|import| new_index[import]));
            if node.border.is_some() {
                node.earlier.extend(imports.flatten())
            } else {
                node.imports.extend(imports)
            }
            node.shared = is_shared[old].then(|| version(&node, &ordered)).flatten();
            ordered.push(node);
        }
        let control = context.driver.find_control(&ordered, context.stores)?;
        ordered.iter_mut().for_each(|node| node.control = control);
        Ok(Graph::new(ordered))
    }
}
