//! Gathers a function's table of origins from the program's.

use modc_abi::origins::{ExceptionPlace, NodeId, OriginNode, Origins, Reservation};
use modc_low::{Derivation, OriginId};
use rustc_hash::FxHashMap;

pub struct Gatherer<'a> {
    program: &'a modc_low::Origins,
    /// It has no rows yet.
    pub table: Origins,
    /// The nodes whose places have been asked for.
    pub placed: Vec<NodeId>,
    /// By node.
    places: Vec<ExceptionPlace>,
    /// The node of an origin under a caller.
    known: FxHashMap<(OriginId, Option<NodeId>), NodeId>,
}

impl<'a> Gatherer<'a> {
    pub fn new(program: &'a modc_low::Origins) -> Gatherer<'a> {
        Gatherer {
            program,
            table: Origins::default(),
            placed: Vec::new(),
            places: Vec::new(),
            known: FxHashMap::default(),
        }
    }

    pub fn node(&mut self, id: OriginId) -> NodeId {
        self.node_under(id, None)
    }

    pub fn place(&mut self, node: Option<NodeId>) -> ExceptionPlace {
        self.placed.extend(node);
        node.map_or(ExceptionPlace::UNKNOWN, |node| self.places[node as usize])
    }

    /// It recurs only as often as the inliner has come back to one function.
    fn node_under(&mut self, id: OriginId, outer: Option<NodeId>) -> NodeId {
        if let Some(&node) = self.known.get(&(id, outer)) {
            return node;
        }
        let (mut inner, mut caller) = (id, outer);
        let node = loop {
            match self.program.get(inner) {
                Derivation::Inlined { code, call } => (inner, caller) = (code, Some(self.node_under(call, caller))),
                Derivation::Written(_) if inner != id => break self.node_under(inner, caller),
                Derivation::Written(site) => break self.add(OriginNode { site, caller }),
            }
        };
        self.known.insert((id, outer), node);
        node
    }

    fn add(&mut self, node: OriginNode) -> NodeId {
        self.places.push(ExceptionPlace::new(node.site, node.caller.map(|caller| self.places[caller as usize])));
        self.table.nodes.push(node);
        self.table.nodes.len() as NodeId - 1
    }

    /// The node for a collection that makes room for these objects, of which there is at least one.
    pub fn reservation(&mut self, objects: &[(NodeId, u32)]) -> NodeId {
        let first = objects[0].0;
        if objects.iter().all(|(node, _)| *node == first) {
            return first;
        }
        let node = self.add(self.table.nodes[first as usize]);
        self.table.reservations.push(Reservation { node, objects: objects.into() });
        node
    }
}
