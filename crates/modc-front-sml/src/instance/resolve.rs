//! Fills the holes of a body for one instance: finds the value that each late access stands for, and each type.
//!
//! A hole leads out to the argument of the application, which is in the parent's terms, or in to the result of an
//! application, which is in the child's. So a value is followed through the application table until it is some
//! instance's own.

use std::collections::BTreeSet;
use std::sync::Arc;

use modc_plugin::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};
use xxhash_rust::xxh3::xxh3_64;

use super::plan::{Aspect, Instance};
use super::{CheckedFiles, Consulted, Plan, Planner};

use crate::env::{Access, Con, Datatype, Directory, EnvEntry, Hole, Late, Location, Source, Step, Variant};
use crate::types::{Generation, Inference, Realisation, Type};
use crate::{Namespace, primitive};

/// An instance, by the resolver's number for its plan and its own index there.
pub(super) type At = (usize, usize);

/// What a location turns out to be.
#[derive(Clone)]
enum Destination {
    /// Its accesses are in the terms of that instance.
    Directory(At, Arc<Directory>),
    /// The part at this path of the parameter of a functor that nothing applies.
    Open(SmolStr),
}

/// Each method gives `None` if the interfaces do not fit together.
pub(super) struct Resolver<'a> {
    planner: &'a Planner,
    pub sources: &'a mut dyn CheckedFiles,
    /// Each with its file. The first is that of the group at hand.
    plans: Vec<(SmolStr, Arc<Plan>)>,
    by_file: FxHashMap<SmolStr, usize>,
    group: usize,
    /// While this is set, nothing is followed out of the group.
    is_fenced: bool,
    /// Each as a plan and a key.
    consulted: BTreeSet<(usize, u64)>,
    visited: FxHashSet<At>,
    holes: FxHashMap<(At, u64), Destination>,
    realisations: FxHashMap<At, Realisation>,
    /// By the digest of the datatype's identity.
    variants: FxHashMap<(At, u64), Arc<[Variant]>>,
    library: FxHashMap<(SmolStr, SmolStr), Option<Access>>,
}

impl<'a> Resolver<'a> {
    pub fn new(
        planner: &'a Planner,
        sources: &'a mut dyn CheckedFiles,
        file: &SmolStr,
        plan: Arc<Plan>,
        group: usize,
    ) -> Self {
        let (consulted, visited, holes, realisations, variants, library) = Default::default();
        let (plans, by_file) = (vec![(file.clone(), plan)], [(file.clone(), 0)].into_iter().collect());
        let is_fenced = false;
        Resolver {
            planner,
            sources,
            plans,
            by_file,
            group,
            is_fenced,
            consulted,
            visited,
            holes,
            realisations,
            variants,
            library,
        }
    }

    pub fn consulted(&self) -> Vec<Consulted> {
        let describe = |&(plan, key): &(usize, u64)| {
            let (file, plan) = &self.plans[plan];
            Some(Consulted { file: file.clone(), key, digest: plan.digest(key)? })
        };
        self.consulted.iter().filter_map(describe).collect()
    }

    fn instance(&self, (plan, index): At) -> &Instance {
        &self.plans[plan].1.instances[index]
    }

    /// Notes that the result depends on the application table of an instance's group.
    pub fn enter(&mut self, at: At) -> Option<At> {
        let group = self.instance(at).group;
        if self.is_fenced && (at.0, group) != (0, self.group) {
            return None;
        } else if self.visited.insert(at) {
            self.consulted.insert((at.0, self.plans[at.0].1.groups[group].key(Aspect::Inside)));
        }
        Some(at)
    }

    /// The instance that has a name of this body, as `at` sees it: itself, or else the top level of a file.
    fn owner(&mut self, at: At, body: &str) -> Option<At> {
        if self.instance(at).body == *body {
            return Some(at);
        } else if !self.by_file.contains_key(body) {
            let body = SmolStr::new(body);
            let plan = self.planner.plan(&body, self.sources).filter(|_| !self.is_fenced)?;
            self.by_file.insert(body.clone(), self.plans.len());
            self.plans.push((body, plan));
        }
        self.enter((self.by_file[body], 0))
    }

    /// What a definition is called in its module.
    pub fn name(&mut self, at: At, name: &Name) -> Option<Name> {
        // A file of the library is never cut, so its names are final.
        if self.instance(at).body != *name.module() && self.sources.interface(name.module())?.is_library {
            return Some(name.clone());
        }
        let owner = self.owner(at, name.module())?;
        let instance = self.instance(owner);
        let piece = self.plans[owner.0].1.pieces.get(instance.pieces[instance.outline().segment_of(name)])?;
        if instance.prefix.is_empty() && piece.identity == *name.module() {
            return Some(name.clone());
        }
        Some(Name::new(&piece.identity, &format_smolstr!("{}{}", instance.prefix, name.name())))
    }

    pub fn access(&mut self, at: At, access: &Access) -> Option<Access> {
        Some(match access {
            Access::Global(name) => Access::Global(self.name(at, name)?),
            Access::Border(name) => Access::Global(name.clone()),
            Access::Function(name, passing) => Access::Function(self.name(at, name)?, passing.clone()),
            Access::CallsUnoffered(name, passing, want) => {
                Access::CallsUnoffered(self.name(at, name)?, passing.clone(), want.clone())
            }
            Access::Converted(it) => it.conversion.clone().around(&self.access(at, &it.access)?, it.owner),
            Access::Late(late) => self.late(at, late)?,
            other => other.clone(),
        })
    }

    fn late(&mut self, at: At, Late { source, model }: &Late) -> Option<Access> {
        let identity = |this: &Self, name: &Name| Name::new(&this.instance(at).path, name.name());
        Some(match (source, model) {
            (Source::Member(hole, key, variant), _) => match self.hole(at, hole)? {
                Destination::Directory(owner, directory) => match (directory.value(key)?, variant) {
                    (Access::Overloaded(_, all), Some(index)) => self.access(owner, all.get(*index as usize)?)?,
                    (access, _) => self.access(owner, access)?,
                },
                Destination::Open(_) if let Some(con) = model => Access::Constructor(con.clone()),
                Destination::Open(path) => {
                    let parameter = self.instance((0, 0)).outline().parameter_name.as_deref();
                    Access::Global(Name::new(parameter.unwrap_or("parameter"), &format_smolstr!("{path}{key}")))
                }
            },
            (Source::Data(datatype), Some(Con::Data(_, index))) => {
                let key = (at, datatype.identity.digest());
                if !self.variants.contains_key(&key) {
                    let realise =
                        |(name, ty): &(SmolStr, Option<Type>)| Some((name.clone(), self.argument(at, ty.as_ref())?));
                    let constructors = datatype.constructors.iter().map(realise).collect::<Option<_>>()?;
                    let own = Datatype { identity: identity(self, &datatype.identity), constructors };
                    self.variants.insert(key, own.variants(&Inference::default()));
                }
                Access::Constructor(Con::Data(self.variants[&key].clone(), *index))
            }
            (Source::Exception(name, ty), Some(Con::Exception(variant, token))) => {
                let ty = self.argument(at, ty.as_ref())?;
                Access::Constructor(Con::exception(&identity(self, name), &variant.name, ty.as_ref(), *token))
            }
            (Source::Primitive(name, ty), _) => {
                Access::Primitive(primitive::at_type(name, &self.ty(at, ty)?, &Inference::default()))
            }
            (Source::Data(_) | Source::Exception(..), _) => return None,
        })
    }

    fn argument(&mut self, at: At, ty: Option<&Type>) -> Option<Option<Type>> {
        ty.map_or(Some(None), |ty| self.ty(at, ty).map(Some))
    }

    fn location(&mut self, at: At, location: &Location) -> Option<Destination> {
        match location {
            Location::Hole(hole) => self.hole(at, hole),
            Location::Directory(directory) => Some(Destination::Directory(at, directory.clone())),
        }
    }

    fn location_of_node(&mut self, at: At, node: u32) -> Option<Destination> {
        let interface = self.instance(at).interface.clone();
        self.location(at, interface.application_table.graph()?.location(node)?)
    }

    fn hole(&mut self, at: At, hole: &Hole) -> Option<Destination> {
        if let Some(found) = self.holes.get(&(at, hole.digest)) {
            return Some(found.clone());
        }
        let found = match &hole.step {
            Step::Parameter => match self.instance(at).parent {
                Some((parent, index)) => {
                    let parent = self.enter((at.0, parent))?;
                    self.location_of_node(parent, self.instance(parent).outline().applications[index].argument)?
                }
                None => Destination::Open(SmolStr::default()),
            },
            Step::Result(name) => {
                let owner = self.owner(at, name.module())?;
                let child = *self.instance(owner).children.get(self.instance(owner).outline().application(name)?)?;
                self.result((owner.0, child))?
            }
            Step::Inside(outer, name) => match self.hole(at, outer)? {
                Destination::Directory(owner, directory) => self.location(owner, directory.structures.get(name)?)?,
                Destination::Open(path) => Destination::Open(format_smolstr!("{path}{name}.")),
            },
        };
        self.holes.insert((at, hole.digest), found.clone());
        Some(found)
    }

    fn result(&mut self, at: At) -> Option<Destination> {
        let group = self.enter(at).map(|at| &self.plans[at.0].1.groups[self.instance(at).group])?;
        if group.instances[0] == at.1 {
            self.consulted.insert((at.0, group.key(Aspect::Result)));
        }
        self.location_of_node(at, self.instance(at).outline().result?)
    }

    pub fn ty(&mut self, at: At, ty: &Type) -> Option<Type> {
        let Some((parent, index)) = self.instance(at).parent.filter(|_| ty.is_open()) else { return Some(ty.clone()) };
        if !self.realisations.contains_key(&at) {
            // The parent's application table is read here even where no value may be followed there.
            let (parent, plan) = ((at.0, parent), self.plans[at.0].1.clone());
            let (own, outer) = (&plan.instances[at.1], &plan.instances[parent.1]);
            self.consulted.insert((at.0, plan.groups[outer.group].key(Aspect::Inside)));
            let (applied, graph) = (&outer.outline().applications[index], outer.interface.application_table.graph()?);
            let types: Vec<_> =
                applied.types.iter().map(|it| self.ty(parent, graph.ty(*it)?)).collect::<Option<_>>()?;
            let (functor, seed) = (applied.functor.digest().max(1), xxh3_64(own.path.as_bytes()));
            let generation = Generation { functor, seed, owner_functor: 0, prefix: SmolStr::default(), born: 0 };
            let functions = own.outline().parameters.iter().copied().zip(types);
            self.realisations.insert(at, Realisation::of_application(functions, generation));
        }
        Some(self.realisations.get_mut(&at)?.apply(ty))
    }

    /// A value of one of the Basis Library's structures, whatever is in scope.
    pub fn library_value(&mut self, structure: &str, name: &str) -> Option<Access> {
        let key = (structure.into(), name.into());
        if !self.library.contains_key(&key) {
            let found = self.sources.library_structure(structure)?;
            let entry =
                found.interface.entry(Namespace::Structure, &found.name, &mut |it| self.sources.interface(it))?;
            let EnvEntry::Structure(env) = entry else { return None };
            let access = env.value(name).and_then(|value| self.access((0, 0), &value.access));
            self.library.insert(key.clone(), access);
        }
        self.library[&key].clone()
    }

    /// The group's definitions that are at these locations, at any depth. `None` stands for an instance's result.
    pub fn definitions_at(&mut self, locations: Vec<(At, Option<Location>)>) -> Vec<Name> {
        // What comes back from another group was passed to it, and so is at one of the locations too.
        self.is_fenced = true;
        let find = |(at, location): (At, Option<Location>)| match location {
            Some(location) => self.location(at, &location),
            None => self.result(at),
        };
        let mut work: Vec<Destination> = locations.into_iter().filter_map(find).collect();
        let (mut seen, mut names) = (FxHashSet::default(), Vec::new());
        while let Some(found) = work.pop() {
            if let Destination::Directory(at, directory) = found
                && self.enter(at).is_some()
                && seen.insert((at, Arc::as_ptr(&directory)))
            {
                directory.values.values().for_each(|access| _ = self.add_definitions(at, access, &mut names));
                work.extend(directory.structures.values().filter_map(|inner| self.location(at, inner)));
            }
        }
        self.is_fenced = false;
        names
    }

    fn add_definitions(&mut self, at: At, access: &Access, names: &mut Vec<Name>) -> Option<()> {
        match access.unconverted() {
            Access::Global(name) | Access::Function(name, _) | Access::CallsUnoffered(name, ..) => {
                names.push(self.name(at, name)?)
            }
            Access::Overloaded(_, variants) => variants.iter().for_each(|it| _ = self.add_definitions(at, it, names)),
            Access::Late(late) if let Source::Member(hole, key, _) = &late.source => {
                let Destination::Directory(owner, directory) = self.hole(at, hole)? else { return None };
                self.enter(owner)?;
                self.add_definitions(owner, directory.value(key)?, names)?;
            }
            _ => {}
        }
        Some(())
    }
}
