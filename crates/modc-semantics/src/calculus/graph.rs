//! Edges between nodes, in the style of Heintze and McAllester: `n → m` says that `n` may have the values of `m`.

use std::collections::{BTreeMap, BTreeSet};

use super::{Flows, Label, Point, Terms};

/// A variable or an expression, in a context.
pub(super) type Node<C> = (Point, C);

/// `C` is a context, and `E` is what a closure holds beside its lambda.
#[derive(Clone)]
pub(super) struct Graph<C, E> {
    edges: BTreeSet<(Node<C>, Node<C>)>,
    values: BTreeMap<Node<C>, BTreeSet<(Label, E)>>,
    /// How many edges there are, to nodes and to values.
    pub size: usize,
}

impl<C: Ord + Clone, E: Ord + Clone> Graph<C, E> {
    pub fn new() -> Self {
        Graph { edges: BTreeSet::new(), values: BTreeMap::new(), size: 0 }
    }

    /// `n → m`
    pub fn edge(&mut self, n: Node<C>, m: Node<C>) {
        self.size += usize::from(self.edges.insert((n, m)));
    }

    /// `n → (λx.e, σ)`
    pub fn value(&mut self, n: Node<C>, closure: (Label, E)) {
        self.size += usize::from(self.values.entry(n).or_default().insert(closure));
    }

    pub fn values(&self, n: &Node<C>) -> BTreeSet<(Label, E)> {
        self.values.get(n).cloned().unwrap_or_default()
    }

    /// Rule Tr, once for each edge.
    pub fn propagate(&mut self) {
        for (n, m) in &self.edges {
            let (incoming, own) = (self.values(m), self.values.entry(n.clone()).or_default());
            self.size += incoming.into_iter().map(|closure| usize::from(own.insert(closure))).sum::<usize>();
        }
    }

    pub fn add_to(&self, flows: &mut Flows, terms: &Terms) {
        for ((point, _), closures) in &self.values {
            closures.iter().for_each(|(lambda, _)| flows.add(point.clone(), terms.lambda(*lambda).0.clone()));
        }
    }

    pub fn flows(&self, terms: &Terms) -> Flows {
        let mut flows = Flows::default();
        self.add_to(&mut flows, terms);
        flows
    }
}
