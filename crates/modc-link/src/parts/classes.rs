//! Gives each copy a hash that only equal copies share, so that the executable can keep one of each.
//!
//! An object lists its copies with their digests. Two are equal if their digests are, and their relocations lead to
//! the same places or to equal copies:
//!
//! ```text
//! a.o   Map.add$1f3a -> Map.insert$07c2 -> itself, "full"
//! b.o   Map.add$9be0 -> Map.insert$55d1 -> itself, "full"      all three give way to those of a.o
//! ```
//!
//! So copies are hashed callees first, and those that lead to each other are hashed together. That takes linear
//! time, where refining a partition would take a round for each link of a chain. No copy is exported, and all else
//! that two objects can both refer to has a name, so each object is hashed alone.
//!
//! Every use of a constant moves to the one that stays, so two pointers that were equal still are.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use xxhash_rust::xxh3::{xxh3_128, xxh3_128_with_seed};

use super::{Contents, Outline, Relocation};

struct Candidate {
    /// Of its digest and its relocations, without saying which candidates those lead to.
    key: u128,
    /// The candidates that they lead to, in order.
    uses: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Leads {
    ToCandidate(usize),
    /// To the one thing in the program that has this hash.
    To(u128),
}

/// `digests` has one for each piece that is a copy. `object` tells this object from all others.
pub fn assign(outline: &mut Outline, contents: &Contents, digests: &[Option<&[u8; 16]>], object: u128) {
    let private = (0..digests.len()).map(|piece| xxh3_128_with_seed(&object.to_le_bytes(), 1 + piece as u64));
    let mut targets: Vec<Leads> = private.chain(outline.imports.iter().map(xxh3_128)).map(Leads::To).collect();
    for (name, &piece) in outline.exports.iter().zip(&outline.exported) {
        targets[piece as usize] = Leads::To(xxh3_128(name));
    }
    for (candidate, piece) in (0..digests.len()).filter(|&piece| digests[piece].is_some()).enumerate() {
        targets[piece] = Leads::ToCandidate(candidate);
        outline.pieces[piece].is_copy = true;
    }
    let copies = digests.iter().zip(contents.of(outline.pieces.iter()));
    let candidates = copies.filter_map(|(digest, (.., relocations))| Some(describe((*digest)?, relocations, &targets)));
    let hashes = hashes(&candidates.collect::<Vec<_>>());
    outline.classes.extend(hashes.into_iter().flat_map(u128::to_le_bytes));
}

fn describe(digest: &[u8; 16], relocations: &[Relocation], targets: &[Leads]) -> Candidate {
    let (mut bytes, mut uses) = (digest.to_vec(), Vec::new());
    for &Relocation { kind, offset, target, addend } in relocations {
        let target = match targets[target as usize] {
            Leads::To(hash) => hash,
            Leads::ToCandidate(used) => {
                uses.push(used);
                0
            }
        };
        bytes.extend_from_slice([kind as u32, offset, addend as u32].map(u32::to_le_bytes).as_flattened());
        bytes.extend(target.to_le_bytes());
    }
    Candidate { key: xxh3_128(&bytes), uses }
}

/// For each candidate, a hash of it and of all that it leads to.
fn hashes(candidates: &[Candidate]) -> Vec<u128> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<NodeIndex> = candidates.iter().map(|_| graph.add_node(())).collect();
    for (candidate, &node) in candidates.iter().zip(&nodes) {
        graph.extend_with_edges(candidate.uses.iter().map(|&used| (node, nodes[used])));
    }

    let (mut hashes, mut bytes) = (vec![0; candidates.len()], Vec::new());
    for mut group in kosaraju_scc(&graph) {
        // Members with one key may come in different orders. Equal groups then stay apart, which is safe.
        group.sort_unstable_by_key(|member| (candidates[member.index()].key, *member));
        // While a group is hashed, its members stand for their ranks in it.
        group.iter().zip(0..).for_each(|(member, rank)| hashes[member.index()] = rank);
        bytes.clear();
        for candidate in group.iter().map(|member| &candidates[member.index()]) {
            bytes.extend(candidate.key.to_le_bytes());
            candidate.uses.iter().for_each(|&used| bytes.extend(u128::to_le_bytes(hashes[used])));
        }
        let whole = xxh3_128(&bytes).to_le_bytes();
        group.iter().zip(0..).for_each(|(member, rank)| hashes[member.index()] = xxh3_128_with_seed(&whole, rank));
    }
    hashes
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For each candidate, given as its key and its uses, the least that is equal to it.
    fn classes(candidates: &[(u128, &[usize])]) -> Vec<usize> {
        let candidate = |&(key, uses): &(u128, &[usize])| Candidate { key, uses: uses.to_vec() };
        let hashes = hashes(&candidates.iter().map(candidate).collect::<Vec<_>>());
        hashes.iter().map(|hash| hashes.iter().position(|other| other == hash).unwrap()).collect()
    }

    #[test]
    fn callers_are_equal_only_if_their_callees_are() {
        assert_eq!(classes(&[(1, &[3]), (1, &[4]), (1, &[5]), (2, &[]), (2, &[]), (3, &[])]), [0, 0, 2, 3, 3, 5]);
        assert_eq!(classes(&[(1, &[2, 3]), (1, &[3, 2]), (2, &[]), (3, &[])]), [0, 1, 2, 3]);
    }

    #[test]
    fn cycles_are_equal_member_by_member() {
        assert_eq!(classes(&[(1, &[0]), (1, &[1])]), [0, 0]);
        assert_eq!(classes(&[(1, &[1]), (2, &[0]), (2, &[3]), (1, &[2])]), [0, 1, 1, 0]);
    }

    #[test]
    fn cycles_differ_by_their_own_calls_and_by_what_they_lead_to() {
        assert_eq!(classes(&[(1, &[0, 1]), (2, &[0]), (1, &[3, 2]), (2, &[2])]), [0, 1, 2, 3]);
        assert_eq!(
            classes(&[(1, &[1]), (2, &[0, 4]), (1, &[3]), (2, &[2, 5]), (3, &[]), (4, &[])]),
            [0, 1, 2, 3, 4, 5]
        );
    }
}
