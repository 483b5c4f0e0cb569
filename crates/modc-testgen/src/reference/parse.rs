//! A recursive-descent parser, which drops types and expands derived forms.

use super::syntax::{Dec, Exp, Functor, Pat, Rule, Spec, Str, numbered};
use super::tokens::{Tokens, is_word};

const INFIXES: [&[&str]; 5] = [&[":="], &["=", "<>", "<"], &["::"], &["+", "-", "^"], &["*", "/", "div", "mod"]];
/// Names for the arguments of a curried function, which no program can write.
const ARGUMENTS: [&str; 3] = ["%1", "%2", "%3"];

pub fn program(text: &str) -> Vec<Dec<'_>> {
    let mut tokens = Tokens::new(text);
    let decs = tokens.decs();
    assert_eq!(tokens.peek(), "", "no declaration starts so, in:\n{text}");
    decs
}

fn apply<'a>(function: Exp<'a>, argument: Exp<'a>) -> Exp<'a> {
    Exp::Apply(function.into(), argument.into())
}

fn binary<'a>(name: &'a str, left: Exp<'a>, right: Exp<'a>) -> Exp<'a> {
    apply(Exp::Name(name), Exp::Record(numbered([left, right])))
}

fn conditional<'a>(test: Exp<'a>, yes: Exp<'a>, no: Exp<'a>) -> Exp<'a> {
    apply(Exp::Fn(vec![(Pat::Name("true"), yes), (Pat::Name("false"), no)]), test)
}

fn starts_atom(token: &str) -> bool {
    ["(", "[", "{", "#", "let", "!"].contains(&token) || is_word(token) && token != "div" && token != "mod"
}

fn constant(token: &str) -> Exp<'_> {
    if let Some(text) = token.strip_prefix('"') {
        Exp::Text(text.trim_end_matches('"').replace("\\n", "\n"))
    } else if let Some(digits) = token.strip_prefix("0w") {
        Exp::Int(digits.parse::<u64>().expect("a decimal word").cast_signed())
    } else if token.starts_with(char::is_numeric) {
        token.parse().map_or_else(|_| Exp::Real(token.parse().expect("a real")), Exp::Int)
    } else {
        Exp::Name(token)
    }
}

impl<'a> Tokens<'a> {
    fn after<T>(&mut self, token: &str, part: impl FnOnce(&mut Self) -> T) -> T {
        self.expect(token);
        part(self)
    }

    fn before<T>(&mut self, token: &str, part: impl FnOnce(&mut Self) -> T) -> T {
        let parsed = part(self);
        self.expect(token);
        parsed
    }

    fn decs(&mut self) -> Vec<Dec<'a>> {
        std::iter::from_fn(|| self.dec()).collect()
    }

    fn dec(&mut self) -> Option<Dec<'a>> {
        Some(if self.eat("val") {
            Dec::Val(self.pat(), self.after("=", Self::exp))
        } else if self.eat("fun") {
            self.function()
        } else if self.eat("type") {
            let name = self.skip_type();
            self.skip_type_after("=");
            Dec::Type(name, Vec::new())
        } else if self.eat("datatype") {
            let name = self.before("=", Self::skip_type);
            if self.eat("datatype") { Dec::Replicate(name, self.take()) } else { Dec::Type(name, self.constructors()) }
        } else if self.eat("exception") {
            Dec::Exception(self.constructor(), self.eat("=").then(|| self.take()))
        } else if self.eat("open") {
            Dec::Open(self.take())
        } else if self.eat("local") {
            Dec::Local(self.before("in", Self::decs), self.before("end", Self::decs))
        } else if self.eat("structure") {
            Dec::Structure(self.take(), self.binding())
        } else if self.eat("signature") {
            Dec::Signature(self.take(), self.after("=", Self::signature))
        } else if self.eat("functor") {
            let name = self.before("(", Self::take);
            let parameter = is_word(self.peek()).then(|| self.before(":", Self::take));
            let specs = self.before(")", if parameter.is_some() { Self::signature } else { Self::specs });
            Dec::Functor(name, Functor { parameter, specs, body: self.binding() })
        } else {
            return None;
        })
    }

    fn constructor(&mut self) -> &'a str {
        let name = self.take();
        self.skip_type_after("of");
        name
    }

    fn constructors(&mut self) -> Vec<&'a str> {
        self.separated("|", Self::constructor)
    }

    fn function(&mut self) -> Dec<'a> {
        let (name, mut arity) = (self.peek(), 0);
        let clauses = self.separated("|", |tokens| {
            tokens.expect(name);
            let patterns = numbered(std::iter::from_fn(|| starts_atom(tokens.peek()).then(|| tokens.atomic_pat())));
            arity = patterns.len();
            tokens.skip_type_after(":");
            (Pat::Record(patterns), tokens.after("=", Self::exp))
        });
        let arguments = Exp::Record(numbered(ARGUMENTS[..arity].iter().map(|name| Exp::Name(name))));
        let curry = |body, name: &&'a str| Exp::Fn(vec![(Pat::Name(name), body)]);
        let body = ARGUMENTS[1..arity].iter().rev().fold(apply(Exp::Fn(clauses), arguments), curry);
        Dec::Fun(name, vec![(Pat::Name(ARGUMENTS[0]), body)])
    }

    fn ascription(&mut self) -> Option<Vec<Spec<'a>>> {
        (self.eat(":") || self.eat(":>")).then(|| self.signature())
    }

    /// What follows the name of a structure, or the parameter of a functor.
    fn binding(&mut self) -> Str<'a> {
        match (self.ascription(), self.after("=", Self::structure)) {
            (Some(specs), body) => Str::Ascribe(body.into(), specs),
            (None, body) => body,
        }
    }

    fn structure(&mut self) -> Str<'a> {
        let mut structure = match self.take() {
            "struct" => Str::Struct(self.before("end", Self::decs)),
            "let" => Str::Let(self.before("in", Self::decs), self.before("end", Self::structure).into()),
            name if self.eat("(") => {
                let is_whole = is_word(self.peek()) || ["struct", "let"].contains(&self.peek());
                let argument = if is_whole { self.structure() } else { Str::Struct(self.decs()) };
                self.expect(")");
                Str::Apply(name, argument.into())
            }
            name => Str::Name(name),
        };
        while let Some(specs) = self.ascription() {
            structure = Str::Ascribe(structure.into(), specs);
        }
        structure
    }

    fn signature(&mut self) -> Vec<Spec<'a>> {
        let specs = if self.eat("sig") { self.before("end", Self::specs) } else { vec![Spec::Include(self.take())] };
        while self.eat("where") {
            self.skip_equation();
        }
        specs
    }

    fn skip_equation(&mut self) {
        self.eat("type");
        self.skip_type();
        self.after("=", Self::skip_type);
    }

    fn specs(&mut self) -> Vec<Spec<'a>> {
        let mut specs = Vec::new();
        loop {
            if self.eat("val") {
                specs.push(Spec::Val(self.take()));
                self.skip_type_after(":");
            } else if self.eat("type") || self.eat("eqtype") {
                specs.push(Spec::Type(self.separated("=", Self::skip_type)[0]));
            } else if self.eat("datatype") {
                specs.push(Spec::Datatype(self.before("=", Self::skip_type)));
                self.eat("datatype");
                self.constructors();
            } else if self.eat("exception") {
                specs.push(Spec::Exception(self.constructor()));
            } else if self.eat("structure") {
                specs.push(Spec::Structure(self.take(), self.after(":", Self::signature)));
            } else if self.eat("include") {
                specs.extend(self.signature());
            } else if self.eat("sharing") {
                self.skip_equation();
            } else {
                return specs;
            }
        }
    }

    fn pat(&mut self) -> Pat<'a> {
        let mut pat = match self.atomic_pat() {
            Pat::Name(name) if starts_atom(self.peek()) => Pat::Construct(name, self.atomic_pat().into()),
            pat => pat,
        };
        if self.eat("::") {
            pat = Pat::Construct("::", Pat::Record(numbered([pat, self.pat()])).into());
        }
        self.skip_type_after(":");
        pat
    }

    fn atomic_pat(&mut self) -> Pat<'a> {
        match self.take() {
            "(" => match self.listed(")", Self::pat) {
                mut items if items.len() == 1 => items.remove(0),
                items => Pat::Record(numbered(items)),
            },
            "{" => Pat::Record(self.listed("}", |tokens| (tokens.take(), tokens.after("=", Self::pat)))),
            "[" => self.before("]", |_| Pat::Name("nil")),
            token => token.parse().map_or(Pat::Name(token), Pat::Int),
        }
    }

    fn rules(&mut self) -> Vec<Rule<'a>> {
        self.separated("|", |tokens| (tokens.pat(), tokens.after("=>", Self::exp)))
    }

    fn exp(&mut self) -> Exp<'a> {
        if self.eat("fn") {
            return Exp::Fn(self.rules());
        } else if self.eat("raise") {
            return Exp::Raise(self.exp().into());
        } else if self.eat("if") {
            return conditional(self.exp(), self.after("then", Self::exp), self.after("else", Self::exp));
        } else if self.eat("case") {
            let subject = self.before("of", Self::exp);
            return apply(Exp::Fn(self.rules()), subject);
        }
        let mut exp = self.infix(0);
        self.skip_type_after(":");
        while self.eat("andalso") {
            exp = conditional(exp, self.infix(0), Exp::Name("false"));
        }
        if self.eat("handle") { Exp::Handle(exp.into(), self.rules()) } else { exp }
    }

    fn infix(&mut self, level: usize) -> Exp<'a> {
        let Some(operators) = INFIXES.get(level) else {
            let function = self.atom();
            return std::iter::from_fn(|| starts_atom(self.peek()).then(|| self.atom())).fold(function, apply);
        };
        let mut left = self.infix(level + 1);
        while operators.contains(&self.peek()) {
            let operator = self.take();
            left = binary(operator, left, self.infix(if operator == "::" { level } else { level + 1 }));
        }
        left
    }

    fn sequence(&mut self) -> Exp<'a> {
        let first = self.exp();
        if self.eat(";") { Exp::Let(vec![Dec::Val(Pat::Name("_"), first)], self.sequence().into()) } else { first }
    }

    fn atom(&mut self) -> Exp<'a> {
        match self.take() {
            "(" => match self.listed(")", Self::sequence) {
                mut items if items.len() == 1 => items.remove(0),
                items => Exp::Record(numbered(items)),
            },
            "[" => self.listed("]", Self::exp).into_iter().rfold(Exp::Name("nil"), |rest, it| binary("::", it, rest)),
            "{" => Exp::Record(self.listed("}", |tokens| (tokens.take(), tokens.after("=", Self::exp)))),
            "#" => Exp::Fn(vec![(Pat::Record(vec![(self.take(), Pat::Name("it"))]), Exp::Name("it"))]),
            "let" => Exp::Let(self.before("in", Self::decs), self.before("end", Self::sequence).into()),
            token => constant(token),
        }
    }
}
