//! What the items of a crate promise, from rustdoc's JSON.

use super::{
    listing::{Promises, SAME_AS},
    names::Names,
    syntax::Scope,
};
use rustdoc_types::{
    Crate, Enum, Function, FunctionSignature, GenericBound, Id, Impl, Item, ItemEnum, StructKind,
    Trait, Type, VariantKind,
};
use std::collections::BTreeSet;

/// No stable program can tell that a type has lost one of these.
const UNSEEN_TRAITS: [&str; 2] = ["::Freeze", "::Drop"];

/// An item with several paths goes by the one in `preferred`.
pub fn promises(docs: &Crate, preferred: &BTreeSet<String>) -> Promises {
    let names = Names::new(docs, preferred);
    let mut reader = Reader { names: &names, promises: Promises::default() };
    for (id, paths) in &names.paths {
        let name = names.foreign(*id).unwrap_or_else(|| paths[0].clone());
        for path in paths {
            match docs.index.get(id) {
                Some(Item { inner: ItemEnum::Module(_), .. }) => reader.promises.add(path, "mod"),
                Some(item) if *path == name => reader.item(path, item, &Scope::new(&names)),
                _ => reader.promises.add(path, format!("{SAME_AS} {name}")),
            }
        }
    }
    for item in docs.index.values() {
        if let ItemEnum::Impl(block) = &item.inner {
            reader.impl_block(block);
        }
    }
    reader.promises
}

struct Reader<'a> {
    names: &'a Names<'a>,
    promises: Promises,
}

/// The fields of a struct or a variant.
struct Fields {
    /// Braces, parentheses or neither, which a pattern has to match.
    shape: &'static str,
    public: Vec<Id>,
    has_private: bool,
}

impl Fields {
    const UNIT: Self = Self { shape: "unit", public: Vec::new(), has_private: false };

    fn tuple(fields: &[Option<Id>]) -> Self {
        let public = fields.iter().flatten().copied().collect();
        Self { shape: "tuple", public, has_private: fields.contains(&None) }
    }

    fn named(fields: &[Id], has_private: bool) -> Self {
        Self { shape: "fields", public: fields.into(), has_private }
    }
}

fn is_exhaustive(item: &Item) -> bool {
    !item.attrs.iter().any(|attribute| attribute == "#[non_exhaustive]")
}

fn name(item: &Item) -> &str {
    item.name.as_deref().unwrap_or_default()
}

impl<'a> Reader<'a> {
    fn members(&self, ids: &[Id]) -> Vec<&'a Item> {
        ids.iter().filter_map(|id| self.names.docs.index.get(id)).collect()
    }

    fn item(&mut self, path: &str, item: &'a Item, outer: &Scope<'a>) {
        let mut declare = |keyword: &str, generics| {
            let scope = outer.with(generics);
            let what = format!("{keyword}{}", scope.parameters(generics));
            self.promises.add_if(path, what, scope.bounds.clone());
            scope
        };
        match &item.inner {
            ItemEnum::Struct(found) => {
                let scope = declare("struct", &found.generics);
                let fields = match &found.kind {
                    StructKind::Unit => Fields::UNIT,
                    StructKind::Tuple(fields) => Fields::tuple(fields),
                    StructKind::Plain { fields, has_stripped_fields } => {
                        Fields::named(fields, *has_stripped_fields)
                    }
                };
                self.fields(path, item, &fields, &scope);
            }
            ItemEnum::Union(found) => {
                let scope = declare("union", &found.generics);
                self.fields(path, item, &Fields::named(&found.fields, true), &scope);
            }
            ItemEnum::Enum(found) => {
                let scope = declare("enum", &found.generics);
                self.variants(path, item, found, &scope);
            }
            ItemEnum::Trait(found) => {
                let scope = declare("trait", &found.generics);
                self.trait_(path, found, &scope);
            }
            ItemEnum::TypeAlias(alias) => {
                let scope = declare("type", &alias.generics);
                self.promises.add(path, format!("= {}", scope.type_(&alias.type_)));
            }
            ItemEnum::Static(found) => {
                let keyword = if found.is_mutable { "static mut" } else { "static" };
                self.promises.add(path, format!("{keyword} {}", outer.type_(&found.type_)));
            }
            ItemEnum::Macro(text) => {
                let rules = text.lines().filter_map(|line| line.split_once(" => "));
                rules.for_each(|(rule, _)| {
                    self.promises.add(path, format!("rule {}", matcher(rule)))
                });
                self.promises.add(path, "macro");
            }
            _ => self.member(path, item, outer, ""),
        }
        for layout in item.attrs.iter().filter(|attribute| attribute.starts_with("#[repr(")) {
            self.promises.add(path, layout.as_str());
        }
    }

    /// An item that may stand in a trait or an `impl`. `place` tells one `impl` from another.
    fn member(&mut self, path: &str, item: &'a Item, scope: &Scope<'a>, place: &str) {
        let what = match &item.inner {
            ItemEnum::Function(function) => return self.function(path, function, scope, place),
            ItemEnum::Constant { type_, .. } | ItemEnum::AssocConst { type_, .. } => {
                format!("const {}{place}", scope.type_(type_))
            }
            ItemEnum::AssocType { generics, bounds, .. } => {
                let scope = scope.with(generics);
                format!("type{}: {{{}}}", scope.parameters(generics), scope.bounds(bounds))
            }
            _ => "item".into(),
        };
        self.promises.add_if(path, what, scope.bounds.clone());
    }

    fn function(&mut self, path: &str, function: &'a Function, outer: &Scope<'a>, place: &str) {
        let Function { sig, generics, header, .. } = function;
        let scope = outer.with(generics);
        let mut signature = scope.signature(sig);
        // An opaque result may gain traits.
        if let Some(Type::ImplTrait(bounds)) = &sig.output {
            signature =
                scope.signature(&FunctionSignature { output: None, ..sig.clone() }) + " -> impl";
            for bound in bounds {
                self.promises.add(path, format!("gives {}", scope.bound(bound)));
            }
        }
        let asynchronous = if header.is_async { " async" } else { "" };
        let what = format!("fn{}{signature}{asynchronous}{place}", scope.parameters(generics));
        let limits = [(header.is_unsafe, "unsafe"), (!header.is_const, "not const")];
        let limits = limits.into_iter().filter(|(holds, _)| *holds).map(|(_, limit)| limit.into());
        self.promises.add_if(path, what, limits.chain(scope.bounds));
    }

    fn fields(&mut self, path: &str, item: &Item, fields: &Fields, scope: &Scope<'a>) {
        let public = self.members(&fields.public);
        for field in &public {
            if let ItemEnum::StructField(type_) = &field.inner {
                let what = format!("field {}", scope.type_(type_));
                self.promises.add(&format!("{path}.{}", name(field)), what);
            }
        }
        if is_exhaustive(item) && !fields.has_private {
            let all = Vec::from_iter(public.into_iter().map(name).collect::<BTreeSet<_>>());
            self.promises.add(path, format!("exhaustive {} {{{}}}", fields.shape, all.join(", ")));
        }
    }

    fn variants(&mut self, path: &str, item: &Item, found: &Enum, scope: &Scope<'a>) {
        let variants = self.members(&found.variants);
        let (mut numbers, mut next, mut can_be_cast) = (Vec::new(), 0_i128, true);
        for item in &variants {
            let ItemEnum::Variant(variant) = &item.inner else { continue };
            let path = format!("{path}::{}", name(item));
            let fields = match &variant.kind {
                VariantKind::Plain => Fields::UNIT,
                VariantKind::Tuple(fields) => Fields::tuple(fields),
                VariantKind::Struct { fields, has_stripped_fields } => {
                    Fields::named(fields, *has_stripped_fields)
                }
            };
            self.promises.add(&path, "variant");
            self.fields(&path, item, &fields, scope);
            can_be_cast &= variant.kind == VariantKind::Plain && is_exhaustive(item);
            let given = variant.discriminant.as_ref().and_then(|it| it.value.parse().ok());
            next = given.unwrap_or(next);
            numbers.push((path, next));
            next += 1;
        }
        for (path, number) in numbers.into_iter().filter(|_| can_be_cast) {
            self.promises.add(&path, format!("= {number}"));
        }
        if is_exhaustive(item) && !found.has_stripped_variants {
            let all = Vec::from_iter(variants.into_iter().map(name).collect::<BTreeSet<_>>());
            self.promises.add(path, format!("exhaustive {{{}}}", all.join(", ")));
        }
    }

    fn trait_(&mut self, path: &str, found: &'a Trait, scope: &Scope<'a>) {
        let is_open = !self.is_sealed(found);
        let mut duties = BTreeSet::from_iter(found.is_unsafe.then(|| "unsafe".to_owned()));
        for bound in found.bounds.iter().map(|bound| scope.bound(bound)) {
            if !bound.starts_with("(private)") {
                self.promises.add(path, format!("extends {bound}"));
            }
            duties.insert(format!("Self: {bound}"));
        }
        for item in self.members(&found.items) {
            let member = format!("{path}::{}", name(item));
            self.member(&member, item, scope, "");
            let is_provided = match &item.inner {
                ItemEnum::Function(function) => function.has_body,
                ItemEnum::AssocConst { value, .. } => value.is_some(),
                _ => false,
            };
            duties.extend((!is_provided).then(|| format!("has {}", name(item))));
            // An `impl` repeats a method's bounds and its `unsafe`, so those cannot be eased either.
            if let (ItemEnum::Function(function), true) = (&item.inner, is_open) {
                let mut asked = scope.with(&function.generics).bounds;
                asked.extend(function.header.is_unsafe.then(|| "unsafe".to_owned()));
                asked
                    .into_iter()
                    .for_each(|it| self.promises.add(&member, format!("assumes {it}")));
            }
        }
        if is_open {
            self.promises.add_if(path, "can be implemented", duties);
        }
        if found.is_dyn_compatible {
            self.promises.add(path, "dyn-compatible");
        }
    }

    fn is_sealed(&self, found: &Trait) -> bool {
        found.bounds.iter().any(|bound| {
            let GenericBound::TraitBound { trait_, .. } = bound else { return false };
            let parent = self.names.docs.index.get(&trait_.id).map(|item| &item.inner);
            self.names.is_hidden(trait_.id)
                || matches!(parent, Some(ItemEnum::Trait(parent)) if self.is_sealed(parent))
        })
    }

    fn impl_block(&mut self, block: &'a Impl) {
        if block.is_negative || block.blanket_impl.is_some() {
            return;
        }
        let mut scope = Scope::new(self.names).with(&block.generics);
        let (target, scope) = (scope.target(&block.for_), scope.for_type(&block.for_));
        let own = match &block.for_ {
            Type::ResolvedPath(path) => self.names.own(path.id),
            _ => None,
        };
        let place = if own == Some(&target) { String::new() } else { format!(" for {target}") };
        let Some(trait_) = &block.trait_ else {
            for (own, item) in own.into_iter().cycle().zip(self.members(&block.items)) {
                self.member(&format!("{own}::{}", name(item)), item, &scope, &place);
            }
            return;
        };
        let trait_name = scope.path(trait_);
        let what = format!("impl {trait_name}{place}");
        if what.contains("(private)") || UNSEEN_TRAITS.contains(&trait_name.as_str()) {
            return;
        }
        let path = own.or(self.names.own(trait_.id)).unwrap_or(&trait_name);
        for item in self.members(&block.items) {
            if let ItemEnum::AssocType { type_: Some(type_), .. } = &item.inner {
                let (name, type_) = (name(item), scope.type_(type_));
                self.promises.add(path, format!("{what} has {name} = {type_}"));
            }
        }
        self.promises.add_if(path, what, scope.bounds);
    }
}

/// A macro's rule without the names of its variables.
fn matcher(rule: &str) -> String {
    let unnamed = rule.trim().split('$').enumerate().map(|(place, part)| match place {
        0 => part,
        _ => part.trim_start_matches(|letter: char| letter.is_alphanumeric() || letter == '_'),
    });
    unnamed.collect::<Vec<_>>().join("$")
}
