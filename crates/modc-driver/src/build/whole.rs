//! Builds a program as a whole: `--scope program` and `--scope merged`.
//!
//! Any change to a source file means analysing and optimising everything again. The result is split by module,
//! and only a part that differs from last time goes through the code generator.

use modc_cfa::Variance;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::artifact::Object;
use crate::digest::Digest;
use crate::findings::Findings;
use crate::graph::{Graph, Node};
use crate::notes::Notes;
use crate::pipeline::Written;
use crate::store::Store;
use crate::{Driver, ProgramModule, Result};

/// What the last build of a program gave.
#[derive(Serialize, Deserialize)]
struct LastBuild {
    /// The key of each module's entry, and its warnings.
    modules: Vec<(Digest, Findings)>,
}

impl Driver<'_> {
    pub(super) fn build_whole(&self, graph: &Graph, store: &Store, variance: Variance) -> Result<Vec<Object>> {
        let identities = graph.identities();
        let (name, key) = self.entry_of_whole(graph);
        if let Some(objects) = self.timed("reading the cache", || self.unchanged(graph, store, &name, key)) {
            return Ok(objects);
        }

        let (mut program, findings) = self.lower_graph(graph)?;
        graph.check_defined(&program.cores())?;
        program.hide_main_exports();
        self.progress.working_on("analysing the program");
        let solution = self.analyze_whole(&program.cores(), variance)?;
        self.progress.working_on("optimising the program");
        let places = program.modules.iter().map(|module| module.places.clone()).collect();
        let (optimised, mut notes) = self.optimise_with_notes("the program", &solution, places)?;
        let parts = self.timed("split", || modc_defun::split(&optimised, &identities));
        let (keys, objects): (Vec<Digest>, Vec<Object>) = (graph.nodes.par_iter().zip(&program.modules).zip(&parts))
            .with_max_len(1)
            .map(|((node, module), part)| self.part_object(node, module, part, notes.coarsened, store))
            .collect::<Result<_>>()?;
        let modules = keys.into_iter().zip(findings).collect();
        self.timed("notes", || {
            let contents: Vec<_> = objects.iter().map(Object::contents).collect::<Result<_>>()?;
            notes.measure(&optimised, &contents.iter().map(Vec::as_slice).collect::<Vec<_>>());
            notes.save(store, &name, key)
        })?;
        store.remember(&name, key, LastBuild { modules })?;
        Ok(objects)
    }

    /// The name under which a whole program is kept, and the digest of all that goes into it.
    fn entry_of_whole(&self, graph: &Graph) -> (String, Digest) {
        let describe = |node: &Node| Digest::of((self.header(node), node.inputs(), &node.imports));
        let key = Digest::of(graph.nodes.iter().map(describe).collect::<Vec<_>>());
        (format!("{}-program", graph.nodes[graph.nodes.len() - 1].identity), key)
    }

    /// The last build's notes, if no source has changed. It also repeats the warnings.
    pub(crate) fn notes_of_whole(&self, graph: &Graph, store: &Store) -> Option<Notes> {
        let (name, key) = self.entry_of_whole(graph);
        let (outcome, notes) = (store.recall(&name, key)?, Notes::load(store, &name, key)?);
        self.warn_again(graph, outcome);
        Some(notes)
    }

    fn warn_again(&self, graph: &Graph, outcome: LastBuild) {
        for (node, (_, findings)) in graph.nodes.iter().zip(outcome.modules) {
            self.tell(findings.messages(&node.text));
        }
    }

    /// The last build's objects, if they are intact and no source has changed.
    fn unchanged(&self, graph: &Graph, store: &Store, name: &str, key: Digest) -> Option<Vec<Object>> {
        let outcome: LastBuild = store.recall(name, key)?;
        let objects = (graph.nodes.par_iter().zip(&outcome.modules))
            .map(|(node, (key, _))| Some(store.load(&node.identity, *key)?.object))
            .collect::<Option<_>>()?;
        self.warn_again(graph, outcome);
        Some(objects)
    }

    /// With the key of its entry.
    fn part_object(
        &self,
        node: &Node,
        module: &ProgramModule,
        part: &modc_low::Program,
        coarsened: bool,
        store: &Store,
    ) -> Result<(Digest, Object)> {
        let (header, label) = (self.header(node), &node.source.label);
        let written = Written::of(&module.core, &module.places, label);
        let key = Digest::of((&header, coarsened, label, part, part.attributions(), &written));
        let object = match store.load(&node.identity, key) {
            Some(entry) => entry.object,
            None => {
                self.progress.working_on(&node.identity);
                let object = self.generate(part, header, coarsened, label, &written, Some(store))?;
                store.save(&node.identity, key, object, None, Findings::default())?
            }
        };
        self.progress.module_done();
        Ok((key, object))
    }
}
