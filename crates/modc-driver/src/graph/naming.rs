//! Gives the modules that imports have found their identities.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::search::Layout;
use super::{Node, identity};
use crate::message::import_error;
use crate::{Error, Frontend};

/// If two want the same, the library's comes first, then one that is declared, then the one under the root. The other
/// takes its folder's name in front, or failing that a number behind. `routes` has the path of each that has no name yet.
pub fn name_files(nodes: &mut [Node], routes: &[Option<PathBuf>], frontend: &dyn Frontend, layout: &Layout) {
    let mut taken: FxHashSet<SmolStr> = frontend.library().iter().map(|(name, _)| identity::of_library(name)).collect();
    taken.extend(nodes.iter().map(|node| node.identity.clone()));
    let mut files: Vec<_> =
        nodes.iter_mut().zip(routes).filter_map(|(node, route)| Some((node, route.as_ref()?))).collect();
    files.retain(|(node, _)| node.identity.is_empty());
    files.sort_by_cached_key(|(node, route)| (node.part.name.is_none(), !route.starts_with(&layout.root)));
    for (node, route) in files {
        if let Some((name, span)) = &node.part.name {
            if taken.insert(name.clone()) {
                node.identity = name.clone();
                continue;
            }
            let error = Error::with_help(format!("the program has another module named {name}"), "rename one of them");
            node.errors.push(import_error(span.clone(), error));
        }
        let plain = identity::of_path(Path::new(&node.text.label));
        let folder = (!route.starts_with(&layout.root)).then(|| layout.anchor(route).file_name()).flatten();
        let qualified = folder.map(|name| format!("{}.{plain}", identity::module_name(&name.to_string_lossy())));
        let mut choices = [plain.clone()].into_iter().chain(qualified).chain((2..).map(|n| format!("{plain}_{n}")));
        node.identity = choices.find(|choice| taken.insert(choice.into())).unwrap_or_default().into();
    }
}
