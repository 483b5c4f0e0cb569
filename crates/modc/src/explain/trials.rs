//! Tries other flags on a program, so that no advice is a guess.

use std::collections::BTreeMap;

use modc_cfa::Analysis;
use modc_driver::{Driver, Flags, Program, Result, Scope};
use modc_ir::Position;

use super::{Counts, Kind, Survey};
use crate::place::Place;

/// What one choice of flags gives.
pub struct Trial {
    pub flags: Flags,
    pub sites: Counts,
    kinds: BTreeMap<String, BTreeMap<Position, Kind>>,
}

pub struct Trials<'a> {
    driver: &'a Driver<'a>,
    program: &'a Program,
    done: Vec<Trial>,
}

impl<'a> Trials<'a> {
    pub fn new(driver: &'a Driver<'a>, program: &'a Program) -> Trials<'a> {
        Trials { driver, program, done: Vec::new() }
    }

    pub fn get(&mut self, flags: Flags) -> Result<&Trial> {
        if let Some(index) = self.done.iter().position(|trial| trial.flags == flags) {
            return Ok(&self.done[index]);
        }
        let study = self.driver.with_flags(flags).study(self.program)?;
        let survey = Survey::new(self.program, &study);
        let mut kinds = BTreeMap::<String, BTreeMap<Position, Kind>>::new();
        for place in survey.calls.keys() {
            kinds.entry(place.path.to_owned()).or_default().insert(place.position, survey.kind(*place));
        }
        Ok(self.done.push_mut(Trial { flags, sites: Counts::of(&study), kinds }))
    }

    /// The flags under which a call that is now of this kind is cheaper, each better than the one before.
    pub fn remedies(&mut self, place: Place<'_>, mut kind: Kind) -> Result<Vec<(Flags, Kind)>> {
        let mut remedies = Vec::new();
        for flags in alternatives(self.driver.flags()) {
            if kind <= Kind::Direct {
                break;
            }
            let found = self.get(flags)?.kinds.get(place.path).and_then(|file| file.get(&place.position));
            if let Some(&better) = found.filter(|found| **found < kind) {
                remedies.push((flags, better));
                kind = better;
            }
        }
        Ok(remedies)
    }
}

/// What is worth trying in place of `flags`, the smallest change first.
fn alternatives(flags: Flags) -> Vec<Flags> {
    let scopes = match flags.scope {
        Scope::Module => vec![Scope::Module, Scope::Imports, Scope::Program],
        Scope::Imports | Scope::Merged => vec![flags.scope, Scope::Program],
        Scope::Program => vec![Scope::Program],
    };
    let mut all = vec![flags];
    for analyses in [[flags.analysis, Analysis::Auto], [Analysis::K(1), Analysis::K(2)]] {
        for (&scope, analysis) in scopes.iter().flat_map(|scope| analyses.map(|analysis| (scope, analysis))) {
            let other = Flags { analysis, scope, ..flags };
            all.extend((!all.contains(&other)).then_some(other));
        }
    }
    all.split_off(1)
}
