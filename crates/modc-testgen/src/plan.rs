//! Which trial each seed stands for. The quick tests and the long runs differ only in their plans.

use fastrand::Rng;

use crate::batch::Batch;
use crate::functors::Functors;
use crate::peer::Peer;
use crate::recipe::{Dialect, Language, Size};
use crate::setting::Setting;
use crate::trial::{Subject, Trial};

/// The most programs in a batch for an analysis other than `auto`, since its time may grow far faster than the batch.
/// The same goes for mixed programs: each is a project of its own, for which the interpreter checks the library again.
const COSTLY_BATCH: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Programs(Dialect),
    Functors,
}

#[derive(Clone, Debug)]
pub struct Plan {
    /// Consecutive seeds take these in turn.
    pub kinds: Vec<Kind>,
    /// Each kind takes these groups in turn, and is built under every setting of its group.
    pub settings: Vec<Vec<Setting>>,
    /// Each program's size is drawn from these.
    pub sizes: Vec<Size>,
    /// The most programs in one build.
    pub batch: usize,
    /// How often a project of functors is edited and built again.
    pub edits: usize,
    /// The share of the builds that have `--verify`.
    pub percent_verified: u8,
    pub peer: Option<Peer>,
}

impl Kind {
    pub fn language(self) -> Language {
        if let Kind::Programs(dialect) = self { dialect.language() } else { Language::Sml }
    }

    /// Whether the peer can run it.
    pub fn suits(self, peer: &Peer) -> bool {
        match peer {
            Peer::PolyMl => matches!(self, Kind::Programs(Dialect::PortableSml) | Kind::Functors),
            Peer::Mlton(_) => self.language() == Language::Sml,
        }
    }
}

impl Default for Plan {
    /// That of a long run.
    fn default() -> Plan {
        use Dialect::*;
        let dialects =
            [Mod, PortableSml, Mod, ExtendedSml, Mod, ThreadedSml, Mod, ExtendedSml, Mod, ThreadedSml, PureMod];
        let sizes = [(Size::Small, 43), (Size::Medium, 6), (Size::Large, 1)];
        let dialects = [&dialects[..], &[Mixed, Core]].concat().repeat(2);
        Plan {
            kinds: dialects.into_iter().map(Kind::Programs).chain([Kind::Functors]).collect(),
            settings: Setting::rotation().into_iter().map(|setting| vec![setting]).collect(),
            sizes: sizes.into_iter().flat_map(|(size, weight)| vec![size; weight]).collect(),
            batch: 100,
            edits: 0,
            percent_verified: 10,
            peer: None,
        }
    }
}

impl Plan {
    pub fn trial(&self, seed: u64) -> Trial {
        let (kinds, groups) = (self.kinds.len(), self.settings.len());
        let (round, turn) = ((seed / kinds as u64) as usize, (seed % kinds as u64) as usize);
        // The kinds start at different settings, so that few seeds reach them all.
        let settings = self.settings[(round % groups + turn * groups / kinds) % groups].clone();
        let mut rng = Rng::with_seed(seed);
        let verifies = rng.u8(..100) < self.percent_verified;
        let subject = match self.kinds[turn] {
            Kind::Functors => Subject::History(Functors::history(seed, self.edits)),
            Kind::Programs(dialect) => {
                // In a large batch the flows of many programs meet in the modules that they share, so some are small.
                let most = match rng.u8(..6) {
                    0 => rng.usize(1..=self.batch.div_ceil(10)),
                    _ => self.batch,
                };
                let is_cheap = dialect != Dialect::Mixed && settings.iter().all(Setting::is_auto);
                let count = if is_cheap { most } else { most.min(COSTLY_BATCH) };
                Subject::Batch(Batch::new(rng.u64(..), dialect, count, &self.sizes))
            }
        };
        Trial { subject, settings, verifies, peer: self.peer.clone(), skipped: 0 }
    }
}
