//! Environments: maps from names that are cheap to join and share.
//!
//! Names are numbered as they appear, and a map is a trie over the digits of those numbers. A join makes new nodes
//! only where the two tries overlap and differ, so adding a file's names to a large environment, or joining two
//! that share most of theirs, takes little time and space.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::Name;

const DIGIT_BITS: u32 = 4;
const WIDTH: usize = 1 << DIGIT_BITS;
const LEVELS: u32 = u32::BITS / DIGIT_BITS;

/// The default is empty.
#[derive(Clone, Copy, Default)]
pub struct Map(u32);

/// Holds every map. Both nodes and values are counted from 1, and 0 stands for none.
pub struct Maps<T> {
    numbers: FxHashMap<Name, u32>,
    nodes: Vec<[u32; WIDTH]>,
    values: Vec<T>,
}

fn digit(number: u32, level: u32) -> usize {
    (number >> (level * DIGIT_BITS)) as usize % WIDTH
}

impl<T> Maps<T> {
    pub fn new() -> Maps<T> {
        Maps { numbers: FxHashMap::default(), nodes: vec![[0; WIDTH]], values: Vec::new() }
    }

    fn push(&mut self, node: [u32; WIDTH]) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    pub fn of(&mut self, entries: impl IntoIterator<Item = (Name, T)>) -> Map {
        let root = self.push([0; WIDTH]);
        for (name, value) in entries {
            let fresh = self.numbers.len() as u32;
            let number = *self.numbers.entry(name).or_insert(fresh);
            let mut node = root as usize;
            for digit in (1..LEVELS).rev().map(|level| digit(number, level)) {
                if self.nodes[node][digit] == 0 {
                    self.nodes[node][digit] = self.push([0; WIDTH]);
                }
                node = self.nodes[node][digit] as usize;
            }
            self.values.push(value);
            self.nodes[node][digit(number, 0)] = self.values.len() as u32;
        }
        Map(root)
    }

    pub fn get(&self, map: Map, name: &Name) -> Option<&T> {
        let number = *self.numbers.get(name)?;
        let leaf = (0..LEVELS).rev().fold(map.0, |node, level| self.nodes[node as usize][digit(number, level)]);
        self.values.get((leaf as usize).checked_sub(1)?)
    }

    /// The names of both, with the values of `later` where they have the same.
    pub fn join(&mut self, earlier: Map, later: Map) -> Map {
        Map(self.join_nodes(earlier.0, later.0, LEVELS))
    }

    fn join_nodes(&mut self, earlier: u32, later: u32, levels: u32) -> u32 {
        if later == 0 {
            return earlier;
        } else if earlier == 0 || earlier == later || levels == 0 {
            return later;
        }
        let (first, second) = (self.nodes[earlier as usize], self.nodes[later as usize]);
        match std::array::from_fn(|digit| self.join_nodes(first[digit], second[digit], levels - 1)) {
            joined if joined == second => later,
            joined if joined == first => earlier,
            joined => self.push(joined),
        }
    }

    /// The names of one namespace, sorted.
    pub fn names(&self, map: Map, space: u8) -> Vec<SmolStr> {
        let names = self.numbers.keys().filter(|name| name.space == space && self.get(map, name).is_some());
        let mut names: Vec<_> = names.map(|name| name.text.clone()).collect();
        names.sort_unstable();
        names
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn name(number: usize) -> Name {
        Name { space: 0, text: number.to_string().into() }
    }

    #[test]
    fn joins_hide_earlier_names_and_share_their_nodes() {
        const FILES: usize = 10_000;
        let mut maps = Maps::new();
        // Each file sees what the two before it saw and declared, and hides the name 0.
        let mut seen = vec![Map::default(); 2];
        for file in 1..=FILES {
            let (own, both) = (maps.of([(name(0), file), (name(file), file)]), maps.join(seen[file - 1], seen[file]));
            seen.push(maps.join(both, own));
        }
        assert!(maps.nodes.len() < 40 * FILES);
        let found = [0, 1, 500, 501].map(|number| maps.get(seen[501], &name(number)).copied());
        assert_eq!(found, [Some(500), Some(1), Some(500), None]);
        assert_eq!(maps.names(seen[3], 0), ["0", "1", "2"]);
    }
}
