//! Finds the equal copies among a program's sections, so that the executable keeps one of each.
//!
//! Each object [lists](crate::object::copies) its copies with their digests. Two are equal if their digests are, and
//! their relocations lead to the same places or to equal copies:
//!
//! ```text
//! a.o   Map.add$1f3a -> Map.insert$07c2 -> itself, "full"
//! b.o   Map.add$9be0 -> Map.insert$55d1 -> itself, "full"      all three give way to those of a.o
//! ```
//!
//! So copies are hashed callees first, and those that lead to each other are hashed together. That takes linear
//! time, where refining a partition would take a round for each link of a chain.
//!
//! Every use of a constant moves to the one that stays, so two pointers that were equal still are.

use cranelift_object::object::read::elf::SectionHeader;
use cranelift_object::object::{LittleEndian as LE, elf};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use super::{Input, Target};
use crate::object::copies::{self, Digest};

/// The indices of an input and of one of its sections.
pub type Section = (u32, u32);

struct Candidate {
    section: Section,
    /// Of its digest and its relocations, without saying which candidates those lead to.
    key: u128,
    /// The candidates that they lead to, in order.
    uses: Vec<usize>,
}

/// Takes the copies that give way out of `kept`, and gives for each the section that stands in for it.
pub fn fold(inputs: &[Input<'_>], kept: &mut [Vec<bool>]) -> FxHashMap<Section, Section> {
    let candidates = candidates(inputs, kept);
    let mut folded = FxHashMap::default();
    for (candidate, first) in candidates.iter().zip(firsts(&candidates)) {
        let (section, first) = (candidate.section, candidates[first].section);
        if section == first {
            continue;
        }
        folded.insert(section, first);
        let (input, kept) = (&inputs[section.0 as usize], &mut kept[section.0 as usize]);
        kept[section.1 as usize] = false;
        for relocation in input.relocations[section.1 as usize].iter().filter(|it| leads_to_roots(it)) {
            if let Target::Defined { section: roots, .. } = input.target(relocation) {
                kept[roots as usize] = false;
            }
        }
    }
    folded
}

/// A function's table of roots goes with it, and is part of its digest.
fn leads_to_roots(relocation: &elf::Rela64<LE>) -> bool {
    relocation.r_type(LE, false) == elf::R_X86_64_NONE
}

/// The copies that an object lists.
fn listed<'a>(input: &Input<'a>) -> Option<impl Iterator<Item = (Section, &'a Digest)>> {
    // The flags rule out nearly all sections, and are much quicker to read than names.
    let mut excluded = input.sections.enumerate().filter(|(_, it)| it.sh_flags(LE) == elf::SHF_EXCLUDE.into());
    let (index, table) =
        excluded.find(|(_, it)| input.sections.section_name(LE, it) == Ok(copies::SECTION.as_bytes()))?;
    let (digests, _) = table.data(LE, input.bytes).ok()?.as_chunks();
    Some(input.relocations[index.0].iter().filter_map(move |relocation| {
        let Target::Defined { input, section, .. } = input.target(relocation) else { return None };
        Some(((input, section), digests.get(relocation.r_offset.get(LE) as usize / size_of::<Digest>())?))
    }))
}

fn candidates(inputs: &[Input<'_>], kept: &[Vec<bool>]) -> Vec<Candidate> {
    let listed = inputs.par_iter().flat_map_iter(|input| listed(input).into_iter().flatten());
    let listed: Vec<_> = listed.filter(|((input, section), _)| kept[*input as usize][*section as usize]).collect();
    let indices: FxHashMap<Section, usize> = listed.iter().enumerate().map(|(index, it)| (it.0, index)).collect();
    let describe = |bytes: &mut Vec<u8>, &(section, digest): &(Section, &Digest)| {
        let (input, mut uses) = (&inputs[section.0 as usize], Vec::new());
        bytes.clear();
        bytes.extend_from_slice(digest);
        for relocation in input.relocations[section.1 as usize].iter().filter(|it| !leads_to_roots(it)) {
            let (target, name): ([u64; 3], &[u8]) = match input.target(relocation) {
                Target::External(name) => ([0, name.len() as u64, 0], name),
                Target::Defined { input, section, offset } => match indices.get(&(input, section)) {
                    Some(&used) => {
                        uses.push(used);
                        ([1, 0, offset], &[])
                    }
                    None => ([2, u64::from(input) << 32 | u64::from(section), offset], &[]),
                },
            };
            let (r_type, addend) = (relocation.r_type(LE, false).into(), relocation.r_addend.get(LE) as u64);
            for words in [[relocation.r_offset.get(LE), r_type, addend], target] {
                bytes.extend_from_slice(words.map(u64::to_le_bytes).as_flattened());
            }
            bytes.extend_from_slice(name);
        }
        Candidate { section, key: xxh3_128(bytes), uses }
    };
    listed.par_iter().map_init(Vec::new, describe).collect()
}

/// For each candidate, the one that stays among those equal to it.
fn firsts(candidates: &[Candidate]) -> Vec<usize> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<NodeIndex> = candidates.iter().map(|_| graph.add_node(())).collect();
    for (candidate, &node) in candidates.iter().zip(&nodes) {
        graph.extend_with_edges(candidate.uses.iter().map(|&used| (node, nodes[used])));
    }

    // While a group is hashed, its members stand for their ranks in it, which are above all indices.
    let mut firsts = vec![0; candidates.len()];
    let (mut groups, mut bytes) = (FxHashMap::<u128, Vec<NodeIndex>>::default(), Vec::new());
    for mut group in kosaraju_scc(&graph) {
        // Members with one key may come in different orders. Equal groups then stay apart, which is safe.
        group.sort_unstable_by_key(|member| (candidates[member.index()].key, *member));
        for (rank, member) in group.iter().enumerate() {
            firsts[member.index()] = candidates.len() + rank;
        }
        bytes.clear();
        for candidate in group.iter().map(|member| &candidates[member.index()]) {
            bytes.extend(candidate.key.to_le_bytes());
            candidate.uses.iter().for_each(|&used| bytes.extend(firsts[used].to_le_bytes()));
        }
        let first = groups.entry(xxh3_128(&bytes)).or_insert_with(|| group.clone());
        for (member, first) in group.iter().zip(first) {
            firsts[member.index()] = first.index();
        }
    }
    firsts
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For each candidate, given as its key and its uses, the least that is equal to it.
    fn classes(candidates: &[(u128, &[usize])]) -> Vec<usize> {
        let candidate = |&(key, uses): &(u128, &[usize])| Candidate { section: (0, 0), key, uses: uses.to_vec() };
        let firsts = firsts(&candidates.iter().map(candidate).collect::<Vec<_>>());
        firsts.iter().map(|first| firsts.iter().position(|other| other == first).unwrap()).collect()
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
