//! What each name stands for, as far as writing methods out needs to know.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::diagnostic::Span;
use crate::syntax::ast::{Entry, Statement, Word};

#[derive(Clone, Default)]
pub struct Definitions(FxHashMap<Arc<str>, Definition>);

#[derive(Clone)]
pub struct Definition {
    /// Where its name is bound.
    pub place: Span,
    pub meaning: Meaning,
}

#[derive(Clone)]
pub enum Meaning {
    Value,
    Function,
    Method(Arc<Method>),
    /// The result of a use of a method, with the names of its fields.
    Use(Arc<[Arc<str>]>),
    /// A file, the table of which it may be an extract, and its options.
    Source(Word, Option<Word>, Arc<[Entry]>),
}

pub struct Method {
    pub parameters: Vec<Word>,
    pub body: Vec<Statement>,
    pub outer_names: Vec<OuterName>,
}

/// A name that a method uses and does not bind.
#[derive(Clone)]
pub struct OuterName {
    pub name: Word,
    pub is_called: bool,
    /// Where the script had bound it when the method was defined, if it had.
    pub place: Option<Span>,
}

impl Definitions {
    pub fn bind(&mut self, name: &Word, meaning: Meaning) {
        let place = name.span;
        self.0
            .insert(name.text.clone(), Definition { place, meaning });
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// A value never hides a function, nor a function a value.
    pub fn find(&self, name: &str, is_called: bool) -> Option<&Definition> {
        self.0.get(name).filter(|definition| {
            matches!(definition.meaning, Meaning::Function | Meaning::Method(_)) == is_called
        })
    }

    pub fn method(&self, name: &str) -> Option<(Span, Arc<Method>)> {
        match self.0.get(name)? {
            Definition {
                place,
                meaning: Meaning::Method(method),
            } => Some((*place, method.clone())),
            _ => None,
        }
    }

    pub fn method_names(&self) -> Vec<&str> {
        let names = self.0.keys().map(|name| &**name);
        let mut methods: Vec<&str> = names.filter(|name| self.method(name).is_some()).collect();
        methods.sort_unstable();
        methods
    }
}

/// One use of a method, with the names that it has bound so far.
#[derive(Clone)]
pub struct Locals {
    /// The use's name, and the place of the call.
    pub owner: Word,
    pub names: IndexSet<Arc<str>>,
}

impl Locals {
    /// `gross.dev`, for `dev`.
    pub fn qualified(&self, name: &str) -> Arc<str> {
        format!("{}.{name}", self.owner.text).into()
    }
}
