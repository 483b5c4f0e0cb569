//! Puts the modules that imports have found in the order in which they start, and cuts the cycles.

use modc_ir::Control;

use super::{Graph, Node, identity, start_order};
use crate::digest::Digest;
use crate::message::import_error;
use crate::{Error, Frontend};

/// The copies of a library's modules are kept in the user's cache if the build `may_share`.
pub fn finish(mut nodes: Vec<Node>, roots: Vec<usize>, frontend: &dyn Frontend, may_share: bool) -> Graph {
    let edges: Vec<Vec<_>> = nodes.iter().map(|node| node.edges().collect()).collect();
    let order = start_order(&edges, roots, |cycle, edge| cut(&mut nodes, cycle, edge, frontend));
    let mut new_index = vec![0; nodes.len()];
    order.iter().enumerate().for_each(|(new, &old)| new_index[old] = new);
    let control = nodes.iter().fold(Control::NONE, |all, node| all | node.control | node.part.control);
    let (mut nodes, mut ordered): (Vec<_>, Vec<Node>) = (nodes.into_iter().map(Some).collect(), Vec::new());
    for mut node in order.iter().filter_map(|&old| nodes[old].take()) {
        let edges = node.imports.iter_mut().chain([&mut node.prelude]).flatten();
        edges.chain(&mut node.earlier).for_each(|index| *index = new_index[*index]);
        // Only where a cycle was cut at another of its edges.
        node.earlier.retain(|index| *index < ordered.len());
        node.imports.iter_mut().for_each(|import| *import = import.filter(|index| *index < ordered.len()));
        let language = |import: &Option<usize>| import.map(|import| ordered[import].language).unwrap_or_default();
        (node.import_languages, node.control) = (node.imports.iter().map(language).collect(), control);
        let is_copy = node.part.is_library && !node.main && may_share;
        if is_copy && node.dependencies().all(|import| ordered[import].library) {
            let imports: Vec<_> = node.dependencies().map(|import| ordered[import].shared).collect();
            let version = Digest::of((&node.identity, node.inputs(), imports));
            (node.library, node.shared) = (true, Some(version));
        }
        ordered.push(node);
    }
    Graph::new(ordered)
}

/// `edge` is among those of the last node of the cycle.
fn cut(nodes: &mut [Node], cycle: &[usize], edge: usize, frontend: &dyn Frontend) {
    const MAX_SHOWN: usize = 20;
    if edge == 0 {
        // What the prelude itself imports cannot see the prelude.
        nodes[cycle[cycle.len() - 1]].prelude = None;
        return;
    }
    // The error is at the last import that is written, which the edges inside a project are not.
    let written = |(index, &importer): (usize, &usize)| {
        let (node, next) = (&nodes[importer], cycle[(index + 1) % cycle.len()]);
        Some((importer, node.imports.iter().take(node.part.imports.len()).position(|import| *import == Some(next))?))
    };
    let Some((importer, import)) = cycle.iter().enumerate().rev().find_map(written) else { return };
    let path = |&index: &usize| match &nodes[index].part.name {
        Some((name, _)) => name.to_string(),
        None => nodes[index].text.path.display().to_string(),
    };
    // A border stands in the file of its importer.
    let cycle: Vec<_> = cycle.iter().copied().filter(|&node| nodes[node].border.is_none()).collect();
    let mut shown: Vec<_> = cycle.iter().take(MAX_SHOWN).map(path).collect();
    if cycle.len() > MAX_SHOWN {
        shown.push(format!("({} more)", cycle.len() - MAX_SHOWN));
    }
    let message = format!("the imports form a cycle: {} -> {}", shown.join(" -> "), path(&cycle[0]));
    let name = nodes[importer].identity.rsplit('.').next().unwrap_or_default();
    let help = match identity::find_in_library(frontend, &[name.into()]) {
        Some(_) if cycle.len() == 1 => {
            format!("this file hides the library's module; write `import {}`", identity::of_library(name))
        }
        _ if cycle.len() == 1 => "a module cannot import itself".to_owned(),
        _ => "move what they share into a module of its own".to_owned(),
    };
    let node = &mut nodes[importer];
    node.errors.push(import_error(node.part.imports[import].span.clone(), Error::with_help(message, help)));
    node.imports[import] = None;
}
