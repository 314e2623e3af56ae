//! Types and bounds as text that is blind to what a user cannot tell: the names of parameters,
//! private modules, `Self` for a type's name, and whether a bound stands in a `where` clause.

use super::names::Names;
use rustdoc_types::{
    AssocItemConstraintKind, FunctionSignature, GenericArg, GenericArgs, GenericBound,
    GenericParamDefKind as Param, Generics, Path, PreciseCapturingArg, Term, TraitBoundModifier,
    Type, WherePredicate,
};
use std::collections::BTreeSet;

/// The generic parameters that are in force at one place.
#[derive(Clone)]
pub struct Scope<'a> {
    names: &'a Names<'a>,
    types: Vec<&'a str>,
    lifetimes: Vec<&'a str>,
    own_type: Option<&'a Type>,
    /// What the parameters must meet. Being `Sized` is spelled out, so `?Sized` asks less.
    pub bounds: BTreeSet<String>,
}

fn list(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<_>>().join(", ")
}

fn is_parameter(word: &str) -> bool {
    word.strip_prefix('T').is_some_and(|place| place.parse::<usize>().is_ok())
}

impl<'a> Scope<'a> {
    pub fn new(names: &'a Names<'a>) -> Self {
        let bounds = BTreeSet::new();
        Self { names, types: Vec::new(), lifetimes: Vec::new(), own_type: None, bounds }
    }

    /// The scope within an `impl` for this type.
    pub fn for_type(self, own_type: &'a Type) -> Self {
        Self { own_type: Some(own_type), ..self }
    }

    /// The type of an `impl`. Each `'_` in it is a parameter of the scope that has no name.
    pub fn target(&mut self, type_: &Type) -> String {
        let mut target = self.type_(type_);
        while target.contains("'_") {
            target = target.replacen("'_", &format!("'{}", self.lifetimes.len()), 1);
            self.lifetimes.push("");
        }
        target
    }

    /// The scope within an item that has these generics.
    pub fn with(&self, generics: &'a Generics) -> Self {
        let (mut scope, mut bounded) = (self.clone(), Vec::new());
        for param in &generics.params {
            match param.kind {
                Param::Lifetime { .. } => scope.lifetimes.push(&param.name),
                Param::Type { is_synthetic: true, .. } => {}
                _ => scope.types.push(&param.name),
            }
        }
        let outlive = |lifetime, others: &[String]| -> Vec<_> {
            let lifetime = scope.lifetime(lifetime);
            others.iter().map(|other| format!("{lifetime}: {}", scope.lifetime(other))).collect()
        };
        let mut bounds = self.bounds.clone();
        for param in &generics.params {
            match &param.kind {
                Param::Lifetime { outlives } => bounds.extend(outlive(&param.name, outlives)),
                Param::Type { bounds: own, is_synthetic: false, .. } => {
                    bounds.insert(format!("{}: ::Sized", scope.parameter(&param.name)));
                    bounded.push((scope.parameter(&param.name), own));
                }
                _ => {}
            }
        }
        for predicate in &generics.where_predicates {
            match predicate {
                WherePredicate::BoundPredicate { type_, bounds, .. } => {
                    // A derive may bound the type of each private field. The compiler checks those.
                    let subject = scope.type_(type_);
                    let mut words = subject.split(|letter: char| !letter.is_alphanumeric());
                    if words.any(|word| word == "Self" || is_parameter(word)) {
                        bounded.push((subject, bounds));
                    }
                }
                WherePredicate::LifetimePredicate { lifetime, outlives } => {
                    bounds.extend(outlive(lifetime, outlives));
                }
                WherePredicate::EqPredicate { lhs, rhs } => {
                    bounds.insert(format!("{} = {}", scope.type_(lhs), scope.term(rhs)));
                }
            }
        }
        for (subject, own) in bounded {
            for bound in own.iter().map(|bound| scope.bound(bound)) {
                match bound.strip_prefix('?') {
                    Some(waived) => bounds.remove(&format!("{subject}: {waived}")),
                    None => bounds.insert(format!("{subject}: {bound}")),
                };
            }
        }
        Self { bounds, ..scope }
    }

    /// The parameters that a user can give, such as `<'0, T0 = u8>`.
    pub fn parameters(&self, generics: &Generics) -> String {
        let given = list(generics.params.iter().filter_map(|param| {
            let name = self.parameter(&param.name);
            Some(match &param.kind {
                Param::Lifetime { .. } => self.lifetime(&param.name),
                Param::Type { is_synthetic: true, .. } => return None,
                Param::Type { default: Some(usual), .. } => {
                    format!("{name} = {}", self.type_(usual))
                }
                Param::Type { .. } => name,
                Param::Const { type_, default } => {
                    let usual = default.as_ref().map_or(String::new(), |it| format!(" = {it}"));
                    format!("const {name}: {}{usual}", self.type_(type_))
                }
            })
        }));
        if given.is_empty() { given } else { format!("<{given}>") }
    }

    fn parameter(&self, name: &str) -> String {
        let place = self.types.iter().position(|known| *known == name);
        place.map_or(name.into(), |place| format!("T{place}"))
    }

    fn lifetime(&self, name: &str) -> String {
        let place = self.lifetimes.iter().position(|known| *known == name);
        place.map_or(name.into(), |place| format!("'{place}"))
    }

    /// Such as `(self: &Self, u8) -> bool`.
    pub fn signature(&self, signature: &FunctionSignature) -> String {
        let inputs = list(signature.inputs.iter().map(|(name, type_)| {
            format!("{}{}", if name == "self" { "self: " } else { "" }, self.type_(type_))
        }));
        format!("({inputs}){}", self.output(signature.output.as_ref()))
    }

    fn output(&self, output: Option<&Type>) -> String {
        output.map_or(String::new(), |output| format!(" -> {}", self.type_(output)))
    }

    pub fn type_(&self, type_: &Type) -> String {
        let text = self.spelled_out(type_);
        let is_own = self.own_type.is_some_and(|own| match (own, type_) {
            (Type::ResolvedPath(own), Type::ResolvedPath(path)) => {
                own.id == path.id && self.path(own) == text
            }
            _ => false,
        });
        if is_own { "Self".into() } else { text }
    }

    fn spelled_out(&self, type_: &Type) -> String {
        match type_ {
            Type::ResolvedPath(path) => self.path(path),
            Type::DynTrait(object) => {
                let traits = object.traits.iter().map(|it| self.path(&it.trait_));
                let lifetime = object.lifetime.iter().map(|name| self.lifetime(name));
                format!("dyn {}", sum(traits.chain(lifetime)))
            }
            Type::Generic(name) => self.parameter(name),
            Type::Primitive(name) => name.clone(),
            Type::FunctionPointer(pointer) => {
                let safety = if pointer.header.is_unsafe { "unsafe " } else { "" };
                format!("{safety}fn{}", self.signature(&pointer.sig))
            }
            Type::Tuple(types) => format!("({})", list(types.iter().map(|it| self.type_(it)))),
            Type::Slice(element) => format!("[{}]", self.type_(element)),
            Type::Array { type_, len } => {
                format!("[{}; {}]", self.type_(type_), self.parameter(len))
            }
            Type::Pat { type_, .. } => self.type_(type_),
            Type::ImplTrait(bounds) => format!("impl {}", self.bounds(bounds)),
            Type::Infer => "_".into(),
            Type::RawPointer { is_mutable, type_ } => {
                format!("*{} {}", if *is_mutable { "mut" } else { "const" }, self.type_(type_))
            }
            Type::BorrowedRef { lifetime, is_mutable, type_ } => {
                let lifetime =
                    lifetime.as_ref().map_or(String::new(), |it| self.lifetime(it) + " ");
                format!("&{lifetime}{}{}", if *is_mutable { "mut " } else { "" }, self.type_(type_))
            }
            Type::QualifiedPath { name, args, self_type, .. } => {
                format!("{}::{name}{}", self.type_(self_type), self.arguments(args))
            }
        }
    }

    pub fn path(&self, path: &Path) -> String {
        let name =
            self.names.own(path.id).map(String::from).or_else(|| self.names.foreign(path.id));
        let arguments = path.args.as_ref().map_or(String::new(), |args| self.arguments(args));
        name.unwrap_or_else(|| "(private)".into()) + &arguments
    }

    fn arguments(&self, arguments: &GenericArgs) -> String {
        match arguments {
            GenericArgs::AngleBracketed { args, constraints } => {
                let given = args.iter().map(|argument| match argument {
                    GenericArg::Lifetime(name) => self.lifetime(name),
                    GenericArg::Type(type_) => self.type_(type_),
                    GenericArg::Const(value) => self.parameter(&value.expr),
                    GenericArg::Infer => "_".into(),
                });
                let constrained = constraints.iter().map(|it| match &it.binding {
                    AssocItemConstraintKind::Equality(term) => {
                        format!("{} = {}", it.name, self.term(term))
                    }
                    AssocItemConstraintKind::Constraint(bounds) => {
                        format!("{}: {}", it.name, self.bounds(bounds))
                    }
                });
                let all = list(given.chain(constrained));
                if all.is_empty() { all } else { format!("<{all}>") }
            }
            GenericArgs::Parenthesized { inputs, output } => {
                let inputs = list(inputs.iter().map(|input| self.type_(input)));
                format!("({inputs}){}", self.output(output.as_ref()))
            }
            GenericArgs::ReturnTypeNotation => "(..)".into(),
        }
    }

    fn term(&self, term: &Term) -> String {
        match term {
            Term::Type(type_) => self.type_(type_),
            Term::Constant(value) => value.expr.clone(),
        }
    }

    pub fn bounds(&self, bounds: &[GenericBound]) -> String {
        sum(bounds.iter().map(|bound| self.bound(bound)))
    }

    pub fn bound(&self, bound: &GenericBound) -> String {
        match bound {
            GenericBound::TraitBound { trait_, modifier: TraitBoundModifier::Maybe, .. } => {
                format!("?{}", self.path(trait_))
            }
            GenericBound::TraitBound { trait_, .. } => self.path(trait_),
            GenericBound::Outlives(lifetime) => self.lifetime(lifetime),
            GenericBound::Use(captured) => {
                let captured = captured.iter().map(|it| match it {
                    PreciseCapturingArg::Lifetime(name) => self.lifetime(name),
                    PreciseCapturingArg::Param(name) => self.parameter(name),
                });
                format!("use<{}>", list(captured))
            }
        }
    }
}

/// Bounds in an order of their own, with `+` between them.
fn sum(bounds: impl Iterator<Item = String>) -> String {
    Vec::from_iter(bounds.collect::<BTreeSet<_>>()).join(" + ")
}
