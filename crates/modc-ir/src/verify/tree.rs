//! Ancestry in a tree, in constant time.

/// A tree whose root is node 0, and in which each node comes after its parent.
pub(super) struct Tree {
    /// By node: its number in preorder, and how many nodes its subtree has.
    spans: Vec<(usize, usize)>,
}

impl Tree {
    /// The root's parent is ignored.
    pub fn new(parents: &[usize]) -> Tree {
        let mut spans = vec![(0, 1); parents.len()];
        for node in (1..parents.len()).rev() {
            spans[parents[node]].1 += spans[node].1;
        }
        let mut next_child = vec![1; parents.len()];
        for (node, &parent) in parents.iter().enumerate().skip(1) {
            spans[node].0 = next_child[parent];
            next_child[parent] += spans[node].1;
            next_child[node] = spans[node].0 + 1;
        }
        Tree { spans }
    }

    /// Whether `node` is `ancestor` or lies below it.
    pub fn contains(&self, ancestor: usize, node: usize) -> bool {
        let (start, size) = self.spans[ancestor];
        (start..start + size).contains(&self.spans[node].0)
    }
}
