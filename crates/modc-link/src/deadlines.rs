//! Finds the point in the program's run from which on each top-level value is never read.
//!
//! The functions that run once are cut into stages, and each object says what a stage is the last to use. From the
//! entry point, these give one sequence of all stages, in which a function that is called once stands at its call. A
//! slot expires at the stage after the last from which any path of references leads to it.
//!
//! ```text
//! A$init    stage 0 sets table   stage 1 calls build, which reads table
//! B$init    stage 0 calls find, which reads table   stage 1 calls print      table expires at B$init's stage 1
//! ```
//!
//! A function whose address is taken may be called at any time, even after the last stage, so the slots that it leads
//! to never expire. Since only linking looks at other modules' uses, no object depends on its clients.

use crate::area::Area;
use crate::parts::{Piece, TargetIndex};
use crate::resolve::{Import, Object};

/// A [`modc_abi::layout::Deadline`], with numbers among the pieces of all objects.
pub struct Deadline {
    pub function: usize,
    pub stage: u32,
    pub slot: Option<usize>,
}

/// An object, and one of its pieces.
type PieceId = (u32, u32);

enum Event {
    Stage(PieceId, u32),
    /// A call of a function that has no stages of its own here, or a use of a slot.
    Use(PieceId),
    Enter(PieceId),
}

struct Graph<'a>(&'a [Object<'a>]);

impl Graph<'_> {
    fn number(&self, (object, piece): PieceId) -> usize {
        self.0[object as usize].first + piece as usize
    }

    fn piece(&self, (object, piece): PieceId) -> &Piece {
        &self.0[object as usize].outline.pieces[piece as usize]
    }

    /// `None` for a symbol of the runtime or of C.
    fn resolve(&self, object: u32, target: TargetIndex) -> Option<PieceId> {
        let Object { outline, imports, .. } = &self.0[object as usize];
        match (target as usize).checked_sub(outline.pieces.len()).map(|import| imports[import]) {
            None => Some((object, target)),
            Some(Import::Piece { object, piece }) => Some((object, piece)),
            Some(Import::External(_)) => None,
        }
    }

    fn edges(&self, (object, piece): PieceId) -> impl Iterator<Item = PieceId> {
        self.0[object as usize].outline.edges(piece as usize).iter().filter_map(move |&to| self.resolve(object, to))
    }

    /// By number, how many other pieces that are reached refer to it, up to two.
    fn referrers(&self, reached: &[bool]) -> Vec<u8> {
        let mut counts = vec![0; reached.len()];
        let nodes = self
            .0
            .iter()
            .zip(0..)
            .flat_map(|(it, object)| (0..it.outline.pieces.len() as u32).map(move |piece| (object, piece)));
        for (node, _) in nodes.zip(reached).filter(|(_, is_reached)| **is_reached) {
            for number in self.edges(node).filter(|to| *to != node).map(|to| self.number(to)) {
                counts[number] = 2.min(counts[number] + 1);
            }
        }
        counts
    }

    /// The functions whose addresses the pieces that are reached take.
    fn escaping(&self, reached: &[bool]) -> Vec<PieceId> {
        let taken = self.0.iter().zip(0..).flat_map(|(it, object)| {
            let by_reached = it.outline.addresses.iter().filter(|(piece, _)| reached[it.first + *piece as usize]);
            by_reached.filter_map(move |&(_, target)| self.resolve(object, target))
        });
        taken.filter(|node| self.piece(*node).area == Area::Code).collect()
    }

    /// Visits the slots that `pending` lead to, unless they were seen before.
    fn flood(&self, pending: &mut Vec<PieceId>, seen: &mut [bool], mut visit: impl FnMut(usize)) {
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut seen[self.number(node)], true) {
                // One that holds an address from the start is a constant.
                if matches!(self.piece(node), Piece { area: Area::Slots, pointers: 0, .. }) {
                    visit(self.number(node));
                }
                pending.extend(self.edges(node));
            }
        }
    }
}

/// `reached` has the pieces that `main` leads to.
pub fn find(objects: &[Object<'_>], reached: &[bool], main: Import<'_>) -> Vec<Deadline> {
    let Import::Piece { object, piece } = main else { return Vec::new() };
    let (graph, mut seen) = (Graph(objects), vec![false; reached.len()]);
    let referrers = graph.referrers(reached);
    let mut pending = graph.escaping(reached);
    graph.flood(&mut pending, &mut seen, |_| {});

    // The run is followed backwards, so the stage that was met last is the next after each use.
    let (mut events, mut deadlines) = (vec![Event::Enter((object, piece))], Vec::<Deadline>::new());
    while let Some(event) = events.pop() {
        match event {
            Event::Stage(node, stage) => deadlines.push(Deadline { function: graph.number(node), stage, slot: None }),
            Event::Use(node) => {
                pending.push(node);
                graph.flood(&mut pending, &mut seen, |slot| match deadlines.last_mut() {
                    Some(next @ Deadline { slot: None, .. }) => next.slot = Some(slot),
                    Some(&mut Deadline { function, stage, .. }) => {
                        deadlines.push(Deadline { function, stage, slot: Some(slot) })
                    }
                    None => {}
                });
            }
            Event::Enter(node @ (object, piece)) => {
                let uses = objects[object as usize].outline.uses(piece);
                // Equal copies share an address, so their stages cannot be told apart.
                if uses.is_empty() || graph.piece(node).is_copy || referrers[graph.number(node)] > 1 {
                    events.push(Event::Use(node));
                    continue;
                }
                let mut stage = 0;
                for used in uses {
                    events.extend((stage + 1..=used.stage).map(|stage| Event::Stage(node, stage)));
                    stage = used.stage;
                    let event = if used.is_only_call { Event::Enter } else { Event::Use };
                    events.extend(graph.resolve(object, used.target).map(event));
                }
                events.push(Event::Stage(node, stage + 1));
            }
        }
    }
    deadlines.reverse();
    deadlines
}
