//! The names in force. The checker holds kinds in one of these, and the evaluator values.

use std::sync::Arc;

use indexmap::IndexMap;

use crate::diagnostic::{Code, Problem, Result, Span, nearest};
use crate::library::{self, Function, Need};
use crate::syntax::ast::{Argument, Expr, ExprKind, Word};

#[derive(Clone)]
pub enum Item<T> {
    Value(T),
    Function(Arc<Defined<T>>),
    Template(Template),
}

/// What loading has written out at each of its uses, so that only a misuse is left to find.
#[derive(Clone)]
pub enum Template {
    /// With its parameters.
    Method(Vec<Word>),
    Source,
}

impl Template {
    /// "the method house(paid, premium)"
    pub fn describe(&self, name: &str) -> String {
        match self {
            Template::Method(parameters) => format!("the method {}", signature(name, parameters)),
            Template::Source => "a source of data".into(),
        }
    }

    fn misused(&self, name: &str) -> Problem {
        let (what, help) = match self {
            Template::Method(parameters) => (
                "a method",
                format!(
                    "Name its result on a line of its own, as in `let result = {}`. A function \
                     cannot use a method, but another method can.",
                    signature(name, parameters)
                ),
            ),
            Template::Source => (
                "a source",
                format!(
                    "Read figures from it, as in `declare triangle paid cumulative from {name} {{ … }}`."
                ),
            ),
        };
        let message = format!("`{name}` is {what}, and cannot stand here");
        Problem::error(Code::WrongKind, message).help(help)
    }
}

fn signature(name: &str, parameters: &[Word]) -> String {
    let names: Vec<&str> = parameters.iter().map(|name| &*name.text).collect();
    format!("{name}({})", names.join(", "))
}

/// A function that a script defines.
pub struct Defined<T> {
    pub parameters: Vec<Word>,
    pub body: Expr,
    /// What its body's names meant where it was defined. It cannot see itself, so it cannot recur.
    captured: Scope<T>,
}

#[derive(Clone)]
pub struct Scope<T> {
    values: IndexMap<Arc<str>, (T, Span)>,
    functions: IndexMap<Arc<str>, (Arc<Defined<T>>, Span)>,
    templates: IndexMap<Arc<str>, (Template, Span)>,
}

pub enum Meaning<'a, T> {
    Value(&'a T),
    /// A rule that is written without brackets.
    Rule(&'static Function),
}

pub enum Callee<'a, T> {
    Defined(&'a Arc<Defined<T>>),
    Library(&'static Function),
}

impl<T> Default for Scope<T> {
    fn default() -> Scope<T> {
        Scope {
            values: IndexMap::new(),
            functions: IndexMap::new(),
            templates: IndexMap::new(),
        }
    }
}

impl<T: Clone> Scope<T> {
    pub fn bind(&mut self, name: &Word, item: Item<T>) {
        self.values.shift_remove(&name.text);
        self.functions.shift_remove(&name.text);
        self.templates.shift_remove(&name.text);
        match item {
            Item::Template(template) => drop(
                self.templates
                    .insert(name.text.clone(), (template, name.span)),
            ),
            Item::Value(value) => drop(self.values.insert(name.text.clone(), (value, name.span))),
            Item::Function(function) => drop(
                self.functions
                    .insert(name.text.clone(), (function, name.span)),
            ),
        }
    }

    pub fn value(&self, name: &str) -> Option<&T> {
        self.values.get(name).map(|bound| &bound.0)
    }

    /// The value or the function that a name is bound to.
    pub fn item(&self, name: &str) -> Option<Item<T>> {
        let function = || Some(Item::Function(self.functions.get(name)?.0.clone()));
        self.value(name).cloned().map(Item::Value).or_else(function)
    }

    pub fn values(&self) -> impl Iterator<Item = (&str, &T)> {
        self.values.iter().map(|(name, bound)| (&**name, &bound.0))
    }

    pub fn functions(&self) -> impl Iterator<Item = (&str, &Defined<T>)> {
        self.functions
            .iter()
            .map(|(name, bound)| (&**name, &*bound.0))
    }

    pub fn templates(&self) -> impl Iterator<Item = (&str, &Template)> {
        self.templates
            .iter()
            .map(|(name, bound)| (&**name, &bound.0))
    }

    pub fn template(&self, name: &str) -> Option<&Template> {
        self.templates.get(name).map(|bound| &bound.0)
    }

    /// Where a name was bound.
    pub fn place(&self, name: &str) -> Option<Span> {
        self.values
            .get(name)
            .map(|bound| bound.1)
            .or_else(|| self.functions.get(name).map(|bound| bound.1))
            .or_else(|| self.templates.get(name).map(|bound| bound.1))
    }

    pub fn define(&self, parameters: &[Word], body: &Expr) -> Arc<Defined<T>> {
        let mut captured = Scope::default();
        body.walk(&mut |expr| {
            if let ExprKind::Name(name) | ExprKind::Call(Word { text: name, .. }, _) = &expr.kind {
                captured.values.extend(
                    self.values
                        .get(name)
                        .map(|bound| (name.clone(), bound.clone())),
                );
                let template = self.templates.get(name).cloned();
                captured
                    .templates
                    .extend(template.map(|bound| (name.clone(), bound)));
                captured.functions.extend(
                    self.functions
                        .get(name)
                        .map(|bound| (name.clone(), bound.clone())),
                );
            }
        });
        Arc::new(Defined {
            parameters: parameters.to_vec(),
            body: body.clone(),
            captured,
        })
    }

    /// This scope with some more values in it.
    pub fn with(&self, values: impl IntoIterator<Item = (Word, T)>) -> Scope<T> {
        let mut scope = self.clone();
        scope.values.extend(
            values
                .into_iter()
                .map(|(name, value)| (name.text, (value, name.span))),
        );
        scope
    }

    pub fn meaning(&self, name: &str) -> Result<Meaning<'_, T>> {
        if let Some(value) = self.value(name) {
            return Ok(Meaning::Value(value));
        }
        let signature = match (self.functions.get(name), library::find(name)) {
            (Some((defined, _)), _) => defined.signature(name),
            (None, Some(function)) if function.stands_alone() => {
                return Ok(Meaning::Rule(function));
            }
            (None, _) if let Some(template) = self.template(name) => {
                return Err(template.misused(name));
            }
            (None, Some(function)) => function.signature(),
            (None, None) => {
                let rules = library::functions()
                    .filter(|function| function.stands_alone())
                    .map(|function| function.name);
                let near = nearest(name, self.values().map(|value| value.0).chain(rules));
                let help = near.map_or_else(
                    || {
                        "Declare it on an earlier line, or put it in double quotes if it is a \
                         text."
                            .into()
                    },
                    |near| format!("Did you mean `{near}`?"),
                );
                return Err(Problem::error(
                    Code::UnknownName,
                    format!("nothing is called `{name}`"),
                )
                .help(help));
            }
        };
        Err(Problem::error(
            Code::WrongKind,
            format!("`{name}` is a function, and no value has that name"),
        )
        .help(format!("It is written `{signature}`.")))
    }

    /// A value never hides a function here.
    pub fn callee(&self, name: &Word) -> Result<Callee<'_, T>> {
        let text = &*name.text;
        if let Some(method @ Template::Method(_)) = self.template(text) {
            return Err(method.misused(text).at(name.span));
        }
        let found = self
            .functions
            .get(text)
            .map(|bound| Callee::Defined(&bound.0))
            .or_else(|| library::find(text).map(Callee::Library));
        found.ok_or_else(|| {
            let familiar = match text.to_lowercase().as_str() {
                "sum" => Some("total"),
                "avg" => Some("average"),
                "log" => Some("ln"),
                _ => None,
            };
            let known = self
                .functions()
                .map(|function| function.0)
                .chain(self.templates().map(|template| template.0))
                .chain(library::functions().map(|function| -> &str { function.name }));
            let help = match (self.value(text), familiar.or_else(|| nearest(text, known))) {
                (Some(_), _) => format!(
                    "`{text}` is a value. To look a figure up, use square brackets: \
                     `{text}[2004]`."
                ),
                (None, Some(near)) => format!("Did you mean `{near}`?"),
                (None, None) => {
                    "`:help` in the REPL lists the functions. Define your own above its first \
                     use, with `let name(x) = …`."
                        .into()
                }
            };
            Problem::error(Code::UnknownName, format!("there is no function `{text}`"))
                .at(name.span)
                .help(help)
        })
    }
}

impl<T: Clone> Defined<T> {
    pub fn signature(&self, name: &str) -> String {
        signature(name, &self.parameters)
    }

    /// The scope in which the body is worked out for one call.
    pub fn enter(&self, name: &Word, arguments: &[Argument], values: Vec<T>) -> Result<Scope<T>> {
        let parameters: Vec<_> = self
            .parameters
            .iter()
            .map(|parameter| (&*parameter.text, Need::Required))
            .collect();
        let positions =
            library::bind(name, &parameters, arguments, &|| self.signature(&name.text))?;
        Ok(self.captured.with(
            positions
                .into_iter()
                .map(|position| self.parameters[position].clone())
                .zip(values),
        ))
    }
}

/// Shows, on a problem inside a function, which call led to it.
pub fn in_call(problem: Problem, name: &Word) -> Problem {
    if problem.labels.len() < 3 {
        problem.label(name.span, "in this call")
    } else {
        problem
    }
}
