//! A growing tree that answers questions of ancestry in logarithmic time.

/// Nodes are numbered in the order in which they were added.
#[derive(Default)]
pub struct Tree {
    nodes: Vec<Node>,
}

#[derive(Clone, Copy)]
struct Node {
    depth: usize,
    parent: usize,
    /// A further ancestor. Its distance depends on the depth alone, as the digits of a skew binary number do.
    leap: usize,
}

impl Tree {
    pub fn add(&mut self, parent: Option<usize>) -> usize {
        let id = self.nodes.len();
        self.nodes.push(parent.map_or(Node { depth: 0, parent: id, leap: id }, |parent| {
            let near = self.nodes[parent];
            let far = self.nodes[near.leap];
            let equal_leaps = near.depth - far.depth == far.depth - self.nodes[far.leap].depth;
            Node { depth: near.depth + 1, parent, leap: if equal_leaps { far.leap } else { parent } }
        }));
        id
    }

    pub fn parent(&self, node: usize) -> Option<usize> {
        Some(self.nodes[node].parent).filter(|&parent| parent != node)
    }

    /// Whether `node` is `ancestor` or lies below it.
    pub fn contains(&self, ancestor: usize, node: usize) -> bool {
        self.climb(node, self.nodes[ancestor].depth) == ancestor
    }

    /// The lowest node that contains all of these, if there are any. They must have one root.
    pub fn common_ancestor(&self, nodes: &[usize]) -> Option<usize> {
        nodes.iter().copied().reduce(|a, b| {
            let (mut a, mut b) = (self.climb(a, self.nodes[b].depth), self.climb(b, self.nodes[a].depth));
            while a != b {
                let (left, right) = (self.nodes[a], self.nodes[b]);
                (a, b) = if left.leap == right.leap { (left.parent, right.parent) } else { (left.leap, right.leap) };
            }
            a
        })
    }

    fn climb(&self, mut node: usize, depth: usize) -> usize {
        while self.nodes[node].depth > depth {
            let Node { parent, leap, .. } = self.nodes[node];
            node = if self.nodes[leap].depth >= depth { leap } else { parent };
        }
        node
    }
}
