//! The decisions behind a project.
//!
//! Each has a name, and is drawn from the project's seed, that name and the number of times that it was edited. So an
//! edit changes one decision and what follows from it, and leaves the rest of the text alone.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

/// What an edit changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edit {
    /// The numbers inside a function.
    Constant,
    /// A new line of comment.
    Comment,
    /// A new function in a structure or functor, and in its signature.
    Function,
    /// What a structure's type stands for.
    Type,
    /// How a function takes its tuple or its curried arguments.
    Convention,
    /// A new constructor.
    Constructor,
    /// An application comes or goes.
    Application,
    /// The order of declarations, specifications or constructors.
    Order,
    /// Anything else: a parameter's form, an ascription, an argument, or where a file ends.
    Form,
}

impl Edit {
    pub const ALL: [Edit; 9] = [
        Edit::Constant,
        Edit::Type,
        Edit::Function,
        Edit::Application,
        Edit::Comment,
        Edit::Convention,
        Edit::Constructor,
        Edit::Order,
        Edit::Form,
    ];
}

#[derive(Clone, Debug, Default)]
pub struct Choices {
    pub seed: u64,
    pub edits: BTreeMap<String, usize>,
    /// The declarations that shrinking took out.
    pub dropped: BTreeSet<String>,
    /// The decisions that the text depends on.
    pub made: BTreeSet<(Edit, String)>,
    /// The declarations that shrinking may take out, each before its parts.
    pub optional: Vec<String>,
}

/// FNV-1a, since the standard library's hash may change between releases.
fn hashed(seed: u64, name: &str) -> Rng {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    Rng::with_seed(name.bytes().fold(Rng::with_seed(seed).u64(..), step))
}

impl Choices {
    /// How often this was edited.
    pub fn edits(&mut self, edit: Edit, owner: &str, aspect: &str) -> usize {
        let name = format!("{owner} {aspect}");
        let count = self.edits.get(&name).copied().unwrap_or(0);
        self.made.insert((edit, name));
        count
    }

    pub fn rng(&mut self, edit: Edit, owner: &str, aspect: &str) -> Rng {
        let count = self.edits(edit, owner, aspect);
        hashed(self.seed, &format!("{owner} {aspect} {count}"))
    }

    /// A number below `bound` that no edit changes.
    pub fn fixed(&self, owner: &str, aspect: &str, bound: usize) -> usize {
        hashed(self.seed, &format!("{owner} {aspect}")).usize(..bound)
    }

    pub fn form(&mut self, owner: &str, aspect: &str, bound: usize) -> usize {
        self.rng(Edit::Form, owner, aspect).usize(..bound)
    }

    /// Each candidate draws a lot by its name, and later ones draw more. A new candidate thus seldom changes the winner.
    pub fn pick<'a, T>(&mut self, owner: &str, aspect: &str, among: &'a [T], name: fn(&T) -> &str) -> Option<&'a T> {
        let seed = self.rng(Edit::Form, owner, aspect).u64(..);
        let best_lot = |(age, candidate): &(usize, &T)| {
            let mut rng = hashed(seed, name(candidate));
            (0..if *age < 3 { 6 } else { 1 }).map(|_| rng.u32(..)).max()
        };
        among.iter().rev().enumerate().max_by_key(best_lot).map(|(_, candidate)| candidate)
    }

    pub fn keeps(&mut self, declaration: &str) -> bool {
        let is_kept = !self.dropped.contains(declaration);
        self.optional.extend(is_kept.then(|| declaration.to_owned()));
        is_kept
    }
}
