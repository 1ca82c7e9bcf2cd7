//! What a piece of script means, as a text that layout, comments and reasons do not change.

use super::ast::{
    Acceptance, Amendment, AmendmentKind, Entry, Expr, ExprKind, Input, Statement, StatementKind,
    Word,
};

fn comma_separated<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> String {
    let texts: Vec<String> = exprs.into_iter().map(Expr::canonical).collect();
    texts.join(",")
}

fn word_list<'a>(words: impl IntoIterator<Item = &'a Word>) -> String {
    let texts: Vec<&str> = words.into_iter().map(|word| &*word.text).collect();
    format!("{texts:?}")
}

/// Empty for data that is typed in.
fn file_name(input: &Input) -> &str {
    match input {
        Input::File {
            table: Some(name), ..
        }
        | Input::File { path: name, .. }
        | Input::Source { name, .. } => &name.text,
        Input::Grid { .. } | Input::Entries(_) => "",
    }
}

impl Expr {
    pub fn canonical(&self) -> String {
        match &self.kind {
            ExprKind::List(items) => format!("[{}]", comma_separated(items)),
            ExprKind::Unary(operator, inner) => format!("{operator:?}({})", inner.canonical()),
            ExprKind::Binary(operator, left, right) => {
                format!("{operator:?}({},{})", left.canonical(), right.canonical())
            }
            ExprKind::Range(first, last) => {
                let first = first.as_deref().map(Expr::canonical).unwrap_or_default();
                let last = last.as_deref().map(Expr::canonical).unwrap_or_default();
                format!("({first}..{last})")
            }
            ExprKind::Field(owner, name) => format!("{}.{}", owner.canonical(), name.text),
            ExprKind::Index(target, keys) => {
                format!("{}[{}]", target.canonical(), comma_separated(keys))
            }
            ExprKind::Call(function, arguments) => {
                let mut call = format!("{}(", function.text);
                for argument in arguments {
                    let name = argument.name.as_ref().map_or("", |name| &name.text);
                    call += &format!("{name}:{},", argument.value.canonical());
                }
                call + ")"
            }
            leaf => format!("{leaf:?}"),
        }
    }
}

impl Entry {
    pub fn canonical_key(&self) -> String {
        format!("{:?}{}", self.key, word_list(&self.segment))
    }

    pub fn canonical(&self) -> String {
        let value = self.value.canonical();
        format!("{}{}:{value}", self.canonical_key(), self.level)
    }
}

impl Statement {
    /// All but the entries and the cells of a grid.
    pub fn canonical_head(&self) -> String {
        let kind = std::mem::discriminant(&self.kind);
        let name = self.name().map(|name| &name.text);
        let settings = self.canonical_settings();
        let expressions = comma_separated(self.head_expressions());
        format!("{kind:?} {name:?} {settings} {expressions}")
    }

    /// What the head says besides its name and its expressions.
    fn canonical_settings(&self) -> String {
        match &self.kind {
            StatementKind::Triangle {
                form,
                measure,
                basis,
                input,
                ..
            } => {
                format!("{form} {measure:?} {basis} {}", file_name(input))
            }
            StatementKind::Series { along, input, .. } => {
                format!("{along:?} {}", file_name(input))
            }
            StatementKind::Table { input, .. } | StatementKind::Source { input, .. } => {
                file_name(input).into()
            }
            StatementKind::Function { parameters, .. }
            | StatementKind::Method { parameters, .. } => word_list(parameters),
            StatementKind::Apply {
                method, arguments, ..
            } => {
                let names = arguments.iter().flat_map(|argument| &argument.name);
                word_list(std::iter::once(method).chain(names))
            }
            StatementKind::Include { path } | StatementKind::Review { path, .. } => {
                path.text.to_string()
            }
            StatementKind::Valuation(date) => date.to_string(),
            StatementKind::Show {
                title,
                scale,
                leads,
                ..
            } => format!("{} {scale:?} {leads}", word_list(title)),
            StatementKind::Assert { within, .. } => {
                format!("{:?}", within.as_ref().map(|within| within.relative))
            }
            StatementKind::Accept(acceptance) => acceptance.canonical(),
            _ => String::new(),
        }
    }

    /// All but the cells of a grid.
    pub fn canonical(&self) -> String {
        let mut parts = vec![self.canonical_head()];
        parts.extend(self.entries().iter().map(Entry::canonical));
        parts.extend(self.body().iter().map(Statement::canonical));
        parts.extend(self.amendments().iter().map(Amendment::canonical));
        format!("{{{}}}", parts.join(";"))
    }
}

impl Acceptance {
    fn canonical(&self) -> String {
        let code = std::iter::once(&self.code);
        word_list(code.chain(&self.owner).chain(&self.segment))
    }
}

impl Amendment {
    pub fn canonical(&self) -> String {
        let mut parts = Vec::new();
        match &self.kind {
            AmendmentKind::Block { name, segment, .. } => {
                parts.push(format!("{}{}", name.text, word_list(segment)));
            }
            AmendmentKind::Segment {
                segment,
                amendments,
            } => {
                parts.push(word_list(segment));
                parts.extend(amendments.iter().map(Amendment::canonical));
            }
            AmendmentKind::Include(path) => parts.push(word_list([path])),
            AmendmentKind::Accept(acceptance) => parts.push(acceptance.canonical()),
            AmendmentKind::Value(_) => {}
        }
        parts.extend(self.entries().iter().map(Entry::canonical));
        format!("{{{}}}", parts.join(";"))
    }
}
