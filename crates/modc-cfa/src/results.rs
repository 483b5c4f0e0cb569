//! Works out how the result of an opaque function is made, for its [`Behaviour`].
//!
//! The walk goes back from each return through joins, known calls, data and fields, all of which happen within one
//! call of the function. It stops at anything that may be older, such as a cell or a capture, and takes the flow
//! there. What holds neither an argument nor a function is left as `unknown`, so that most edits change no summary.

use modc_ir::{Exit, Op, Shape, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::behaviour::{Behaviour, MAX_SETS, Set};
use crate::definers::{Definer, definers};
use crate::exported::Exported;
use crate::facts::{CallTarget, Described, Facts, FunctionId, InstanceId, NodeId, ObjectKind, Scalars};

/// How many variables one walk may visit.
const MAX_TERMS: usize = 400;
/// How deep in data, and among how many objects at a node, a function is looked for.
const DEPTH: usize = 3;
const WIDTH: usize = 16;

/// Remembers where the variables of each function are defined.
pub(crate) struct Describer<'a> {
    facts: &'a Facts,
    /// The solver has yet to give the nodes their classes, which count as unknown here.
    has_class: &'a dyn Fn(NodeId) -> bool,
    definers: FxHashMap<FunctionId, Vec<Definer<'a>>>,
}

/// A variable. If only its fields are returned, it is a *holder*, whose own objects have not escaped.
type Point = (InstanceId, Var, bool);

/// What one point may be, in terms of other points.
#[derive(Clone, Default)]
struct Term {
    joins: Vec<usize>,
    value: Exported,
    node: Option<NodeId>,
    params: u16,
    made: Vec<(Shape, Vec<usize>)>,
    parts: Vec<(usize, Shape, u32)>,
}

struct Walk<'a, 'd> {
    describer: &'d mut Describer<'a>,
    facts: &'a Facts,
    entry: InstanceId,
    terms: Vec<Term>,
    points: FxHashMap<Point, usize>,
    work: Vec<(usize, Point)>,
    /// By instance: the calls on the walk that enter it, and the terms of its parameters.
    calls: FxHashMap<InstanceId, Vec<(InstanceId, &'a [Var])>>,
    params: FxHashMap<InstanceId, Vec<(usize, usize, bool)>>,
}

impl<'a> Describer<'a> {
    pub fn new(facts: &'a Facts, has_class: &'a dyn Fn(NodeId) -> bool) -> Describer<'a> {
        Describer { facts, has_class, definers: FxHashMap::default() }
    }

    fn is_open(&self, node: NodeId) -> bool {
        self.facts.values[node].scalars.is_unknown() || (self.has_class)(node)
    }

    pub fn describe(&mut self, entry: InstanceId) -> Described {
        let facts = self.facts;
        let kinds =
            if self.is_open(facts.instances[entry].result) { Scalars::UNKNOWN } else { facts.plain_result(entry) };
        let plain = Described { behaviour: Behaviour::giving(kinds), nodes: Vec::new() };
        if !kinds.is_unknown() {
            return plain;
        }
        let (points, work, calls, params) = Default::default();
        let mut walk =
            Walk { describer: self, facts, entry, terms: vec![Term::default()], points, work, calls, params };
        walk.add_returns(0, entry, false);
        while let Some((term, point)) = walk.work.pop() {
            if walk.terms.len() > MAX_TERMS {
                return plain;
            }
            walk.visit(term, point);
        }
        simplify(&walk.terms, facts.instances[entry].body.is_typed).unwrap_or(plain)
    }

    fn definer(&mut self, instance: InstanceId, var: Var) -> Definer<'a> {
        let instance = &self.facts.instances[instance];
        self.definers.entry(instance.function).or_insert_with(|| definers(&instance.body))[var.index()]
    }
}

impl<'a> Walk<'a, '_> {
    fn term(&mut self, point: Point) -> usize {
        *self.points.entry(point).or_insert_with(|| {
            self.work.push((self.terms.len(), point));
            self.terms.push(Term::default());
            self.terms.len() - 1
        })
    }

    fn join(&mut self, term: usize, point: Point) {
        let other = self.term(point);
        self.terms[term].joins.push(other);
    }

    fn exits(&self, id: InstanceId) -> impl Iterator<Item = &'a Exit> + use<'a> {
        let instance = &self.facts.instances[id];
        instance.body.blocks.iter().filter(|(block, _)| instance.reaches(*block)).map(|(_, block)| &block.exit)
    }

    fn add_returns(&mut self, term: usize, instance: InstanceId, is_holder: bool) {
        for exit in self.exits(instance) {
            if let Exit::Return(var) = exit {
                self.join(term, (instance, *var, is_holder));
            }
        }
    }

    fn visit(&mut self, term: usize, point @ (instance, var, is_holder): Point) {
        let node = self.facts.instances[instance].node(var);
        let value = &self.facts.values[node];
        if !self.describer.is_open(node) && value.objects.iter().all(|id| self.facts.objects[*id].is_atom()) {
            return self.stop(term, node, is_holder);
        }
        match self.describer.definer(instance, var) {
            Definer::Parameter(index) => {
                self.terms[term].params = u16::from(instance == self.entry) << index;
                self.params.entry(instance).or_default().push((term, index, is_holder));
                for (caller, args) in self.calls.get(&instance).cloned().unwrap_or_default() {
                    self.join(term, (caller, args[index], is_holder));
                }
            }
            Definer::Join(block, index) => self.exits(instance).for_each(|exit| match exit {
                Exit::Jump(target, args) if *target == block => self.join(term, (instance, args[index], is_holder)),
                _ => {}
            }),
            Definer::Statement { op: Op::Make(shape, fields), .. }
                if !shape.is_mutable() && self.is_own_language(self.facts.instances[instance].body.is_typed) =>
            {
                let fields = fields.iter().map(|field| self.term((instance, *field, is_holder))).collect();
                self.terms[term].made.push((shape.clone(), fields));
            }
            // A field that is stored without its tuple comes back as a new one.
            Definer::Statement { op: Op::Field(holder, shape, index), .. }
                if value.scalars.is_unknown() && !shape.is_mutable() && shape.columns(*index as usize).is_none() =>
            {
                let holder = self.term((instance, *holder, true));
                self.terms[term].parts.push((holder, shape.clone(), *index));
            }
            Definer::Statement { op: Op::Apply(_, args), .. } if self.is_plain_call(node) => {
                self.call(term, point, args)
            }
            _ => self.stop(term, node, is_holder),
        }
    }

    /// A behaviour says once whether all the data that it describes is typed, which decides the layout of tuples. At a
    /// border between languages, what the other one makes is therefore left to its flow.
    fn is_own_language(&self, is_typed: bool) -> bool {
        is_typed == self.facts.instances[self.entry].body.is_typed
    }

    /// Whether an application gives all its arguments, and no others, to known functions that the walk can enter.
    fn is_plain_call(&self, result: NodeId) -> bool {
        self.facts.call(result, 0).is_some_and(|call| {
            let takes_all = |id| {
                matches!(self.facts.objects[id].kind, ObjectKind::Closure(_))
                    && self.facts.missing(id) == Some(call.args.len())
            };
            let can_enter = |target| {
                let CallTarget::Opaque(function) = target else { return true };
                let makes_nothing = |it: &Behaviour| it.sets.iter().all(|set| set.made.is_empty());
                let mut behaviour = self.facts.function(function).behaviour.iter();
                behaviour.all(|it| self.is_own_language(it.is_typed) || makes_nothing(it))
            };
            !self.facts.values[call.callee].scalars.is_unknown()
                && call.dispatcher.is_none()
                && call.targets.iter().all(|(id, target)| takes_all(*id) && can_enter(*target))
        })
    }

    fn call(&mut self, term: usize, (caller, var, is_holder): Point, args: &'a [Var]) {
        let facts = self.facts;
        for (_, target) in facts.steps(facts.instances[caller].node(var)).take(1).flat_map(|call| &call.targets) {
            match *target {
                CallTarget::Enter(callee) => {
                    self.calls.entry(callee).or_default().push((caller, args));
                    for (param, index, is_holder) in self.params.get(&callee).cloned().unwrap_or_default() {
                        self.join(param, (caller, args[index], is_holder));
                    }
                    self.add_returns(term, callee, is_holder);
                }
                CallTarget::Opaque(function) => self.splice(term, function, (caller, args), is_holder),
                CallTarget::Partial(_) => unreachable!("the arguments are enough"),
            }
        }
    }

    /// Takes in what another module's summary says of a callee.
    fn splice(&mut self, term: usize, callee: FunctionId, (caller, args): (InstanceId, &[Var]), is_holder: bool) {
        let (first, sets) = (self.terms.len(), self.facts.function(callee).behaviour.iter().flat_map(|it| &it.sets));
        self.terms[term].joins.push(first);
        self.terms.extend(sets.clone().map(|set| {
            let at = |set: &u8| first + usize::from(*set);
            let made = set.made.iter().map(|(shape, fields)| (shape.clone(), fields.iter().map(at).collect()));
            let parts = set.parts.iter().map(|(holder, shape, index)| (at(holder), shape.clone(), *index));
            Term { value: set.value.clone(), made: made.collect(), parts: parts.collect(), ..Term::default() }
        }));
        for (offset, set) in sets.enumerate() {
            // An argument of which the callee returns any part has escaped.
            for index in (0..args.len()).filter(|index| set.params >> index & 1 != 0) {
                self.join(first + offset, (caller, args[index], is_holder));
            }
        }
    }

    /// Takes the flow at a node.
    fn stop(&mut self, term: usize, node: NodeId, is_holder: bool) {
        let (value, term) = (&self.facts.values[node], &mut self.terms[term]);
        let atoms = value.objects.iter().map(|id| match &self.facts.objects[*id].kind {
            ObjectKind::Data(shape) if shape.fields() == 0 => Some(shape.clone()),
            _ => None,
        });
        term.value.scalars = value.scalars.widened();
        match atoms.collect() {
            _ if self.describer.is_open(node) => term.value.scalars = Scalars::UNKNOWN,
            Some(atoms) => term.value.atoms = atoms,
            None if !is_holder && carries_function(self.facts, node, DEPTH) => term.node = Some(node),
            None => term.value.scalars = Scalars::UNKNOWN,
        }
    }
}

fn carries_function(facts: &Facts, node: NodeId, depth: usize) -> bool {
    let value = &facts.values[node];
    !value.scalars.is_unknown()
        && value.objects.len() <= WIDTH
        && value.objects.iter().map(|id| &facts.objects[*id]).any(|object| match object.kind {
            ObjectKind::Closure(_) | ObjectKind::Partial { .. } => true,
            ObjectKind::Data(_) => depth > 0 && object.fields.iter().any(|it| carries_function(facts, *it, depth - 1)),
            _ => false,
        })
}

/// The terms that `root` leads to by `next`, itself included, in order.
fn closure<'t, I: Iterator<Item = usize>>(terms: &'t [Term], root: usize, next: impl Fn(&'t Term) -> I) -> Vec<usize> {
    let (mut found, mut seen, mut done) = (vec![root], FxHashSet::from_iter([root]), 0);
    while let Some(term) = found.get(done).map(|index| &terms[*index]) {
        found.extend(next(term).filter(|other| seen.insert(*other)));
        done += 1;
    }
    found.sort_unstable();
    found
}

/// Takes the joins out, and numbers the sets as they are met. `None` if they say nothing or are too many.
fn simplify(terms: &[Term], is_typed: bool) -> Option<Described> {
    let matters = |root: usize| {
        let inner = |term: &Term| {
            let (fields, holders) = (term.made.iter().flat_map(|it| &it.1), term.parts.iter().map(|it| &it.0));
            term.joins.iter().chain(fields).chain(holders).copied().collect::<Vec<_>>().into_iter()
        };
        let mut reached = closure(terms, root, inner).into_iter().map(|index| &terms[index]);
        reached.any(|term| term.params != 0 || term.node.is_some() || !term.value.objects.is_empty())
    };
    let (mut roots, mut sets, mut nodes) = (vec![0], Vec::new(), Vec::new());
    while let Some(&root) = roots.get(sets.len()) {
        let joined = closure(terms, root, |term| term.joins.iter().copied());
        let members = || joined.iter().map(|index| &terms[*index]);
        let has_data = members().any(|term| !term.made.is_empty() || !term.parts.is_empty());
        if members().any(|term| term.value.scalars.is_unknown()) || has_data && !matters(root) {
            sets.push(Set::of_scalars(Scalars::UNKNOWN));
            continue;
        }
        let mut number = |term: usize| {
            let known = roots.iter().position(|root| *root == term);
            roots.extend(known.is_none().then_some(term));
            u8::try_from(known.unwrap_or(roots.len() - 1)).ok().filter(|index| usize::from(*index) < MAX_SETS)
        };
        let mut set = Set::default();
        for term in members() {
            set.value.join(term.value.clone());
            set.params |= term.params;
            nodes.extend(term.node.map(|node| (sets.len(), node)));
            for (shape, fields) in &term.made {
                set.made.push((shape.clone(), fields.iter().map(|field| number(*field)).collect::<Option<_>>()?));
            }
            for (holder, shape, index) in &term.parts {
                set.parts.push((number(*holder)?, shape.clone(), *index));
            }
        }
        sets.push(set);
    }
    let says_something = !nodes.is_empty() || sets.iter().any(|set| set.params != 0 || !set.value.objects.is_empty());
    says_something
        .then_some(Described { behaviour: Behaviour { only_reads: 0, sets, is_typed, may_capture: false }, nodes })
}
