//! The layers as a tree of functors under one application, in the style of MLton's source.
//!
//! Each functor has a file of its own and the same parameter signature. It applies its children in order, and passes
//! each result to the next child. Children come before their parent, so the calls still run through the whole chain.

use std::path::Path;
use std::{fs, io};

use fastrand::Rng;

use super::{LINES, Layers, name};
use crate::recipe::Language;
use crate::template::{draw, sections};

const CHILDREN: usize = 6;
/// About how many lines a functor has more than a structure.
const MORE_LINES: usize = 14;

fn section(name: &str) -> &'static str {
    sections(include_str!("../../layers/nested.txt"), name)[0]
}

impl Layers {
    /// A project of about this many lines when it is [nested](Layers::write_nested).
    pub fn for_nesting(seed: u64, lines: usize) -> Layers {
        Layers::new(seed, (lines * LINES / (LINES + MORE_LINES)).max(1))
    }

    pub fn write_nested(&self, folder: &Path) -> io::Result<()> {
        let (sml, last) = (|name, seed| Language::Sml.section(name, seed), self.0.len() - 1);
        let fixed = |name: &str| (name.to_owned(), section(name).to_owned());
        let base = section("base-start").replace("$SELF", &name(0)) + &sml("base", self.0[0].head);
        let mut files = vec![("layer.sig".to_owned(), sml("signature", 0))];
        files.extend(["atoms.sig", "pass.sig", "atoms.fun"].map(fixed));
        files.push(("layer0.fun".into(), base));
        self.subtree(1, last, &mut files);
        let main = [section("main-start"), &sml("main", 0), section("main-end")].concat();
        files.extend([("main.fun".into(), main.replace("$PREV", &name(last))), fixed("call-main.sml")]);
        let listed: String = files.iter().map(|(name, _)| format!("{name}\n")).collect();
        files.push((Language::Sml.main_file().into(), format!("$(SML_LIB)/basis/basis.mlb\n{listed}")));
        fs::create_dir_all(folder)?;
        files.iter().try_for_each(|(name, text)| fs::write(folder.join(name), text))
    }

    /// Adds the files of the layers from `first` to `root`.
    fn subtree(&self, first: usize, root: usize, files: &mut Vec<(String, String)>) {
        let layer = &self.0[root];
        let mut rng = Rng::with_seed(layer.imports);
        let mut text = "\n".repeat(layer.blank_lines) + &section("start").replace("$SELF", &name(root));
        let mut known = ["Far", "Near", "Prev"].map(String::from).to_vec();
        let size = (root - first).div_ceil(CHILDREN).max(1);
        for start in (first..root).step_by(size) {
            let child = root.min(start + size) - 1;
            self.subtree(start, child, files);
            let (near, far) = (&known[rng.usize(1..known.len())], &known[rng.usize(..2)]);
            let application = section("application").replace("$NEAR", near).replace("$FAR", far);
            text += &application.replace("$CHILD", &name(child)).replace("$PREV", &known[known.len() - 1]);
            known.push(name(child));
        }
        text += &draw(section("rewrite"), &mut rng).replace("$PREV", &known[known.len() - 1]);
        files.push((format!("layer{root}.fun"), text + &layer.body(Language::Sml)));
    }
}
