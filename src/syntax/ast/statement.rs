//! Statements.

use std::sync::Arc;

use chrono::NaiveDate;

use super::amendment::{Acceptance, Amendment};
use super::entry::Entry;
use super::expression::{Argument, Binary, Expr, ExprKind, Word};
use crate::diagnostic::Span;
use crate::reserving::figures::Axis;
use crate::reserving::{Basis, Form, Measure};

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    /// Covers the statement and each entry that has no reason of its own.
    pub reason: Option<Word>,
    /// From the first word to the end of the reason.
    pub span: Span,
    /// The use of a method that it was written out for, by its name and the place of the call.
    pub within: Option<Word>,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Triangle {
        name: Word,
        form: Form,
        measure: Option<Measure>,
        basis: Basis,
        input: Input,
    },
    Series {
        name: Word,
        along: Axis,
        input: Input,
    },
    Table {
        name: Word,
        input: Input,
    },
    /// Options written once for many declarations.
    Source {
        name: Word,
        input: Input,
    },
    /// The latest book that the path matches, of those dated before the valuation.
    Review {
        name: Word,
        path: Word,
    },
    Treaty {
        name: Word,
        entries: Vec<Entry>,
    },
    Valuation(NaiveDate),
    Adjust {
        name: Word,
        from: Expr,
        entries: Vec<Entry>,
    },
    Factors {
        name: Word,
        from: Option<Expr>,
        entries: Vec<Entry>,
    },
    Trend {
        name: Word,
        over: Expr,
        entries: Vec<Entry>,
    },
    Blend {
        name: Word,
        from: Expr,
        entries: Vec<Entry>,
    },
    Ultimates {
        name: Word,
        entries: Vec<Entry>,
    },
    Tabulate {
        name: Word,
        entries: Vec<Entry>,
    },
    Assume {
        name: Word,
        value: Expr,
        /// In a use of a method, other values for some segments.
        amendments: Vec<Entry>,
        /// The first of these that is split gives those segments.
        segments_from: Vec<Expr>,
    },
    Let {
        name: Word,
        value: Expr,
    },
    Function {
        name: Word,
        parameters: Vec<Word>,
        body: Expr,
    },
    Method {
        name: Word,
        parameters: Vec<Word>,
        body: Vec<Statement>,
    },
    /// Loading writes the method's statements out in its place, and ends them with `Fields`.
    Apply {
        name: Word,
        method: Word,
        arguments: Vec<Argument>,
        amendments: Vec<Amendment>,
    },
    /// The result of a use of a method. No script can write it.
    Fields {
        name: Word,
        fields: Vec<(Arc<str>, Expr)>,
    },
    Include {
        path: Word,
    },
    Show {
        value: Expr,
        title: Option<Word>,
        scale: Option<Scale>,
        /// Whether it is `lead with`, and so opens the report.
        leads: bool,
        /// Whether it is an expression typed alone at the prompt.
        bare: bool,
    },
    Assert {
        condition: Expr,
        within: Option<Tolerance>,
    },
    Accept(Acceptance),
}

/// Where declared data comes from.
#[derive(Clone, Debug)]
pub enum Input {
    File {
        path: Word,
        /// `from table "finance.claims"`. The path is then that of the table's extract.
        table: Option<Word>,
        options: Vec<Entry>,
    },
    /// `from claims`. Loading puts the source's file and options in its place.
    Source { name: Word, options: Vec<Entry> },
    /// A triangle or a table typed in. Options, such as `age_unit`, stand above the header.
    Grid {
        rows: Vec<GridRow>,
        options: Vec<Entry>,
    },
    /// A series typed in.
    Entries(Vec<Entry>),
}

/// One line of a grid. The cells are raw text, less any quotes; an empty tab field is an empty
/// word.
#[derive(Clone, Debug)]
pub struct GridRow {
    pub cells: Vec<Word>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Tolerance {
    pub amount: Expr,
    pub relative: bool,
}

/// `in thousands` or `in millions`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    Thousands,
    Millions,
}

impl Scale {
    pub fn named(word: &str) -> Option<Scale> {
        match word {
            "thousands" => Some(Scale::Thousands),
            "millions" => Some(Scale::Millions),
            _ => None,
        }
    }

    /// Parts `board in thousands`, which parses as one expression, into its value and its scale.
    pub fn split_from(expr: Expr) -> (Expr, Option<Scale>) {
        if let ExprKind::Binary(Binary::In, value, last) = &expr.kind
            && let ExprKind::Name(word) = &last.kind
            && let Some(scale) = Scale::named(word)
        {
            return (Expr::clone(value), Some(scale));
        }
        (expr, None)
    }
}

// Each of these finds a part that several kinds of statement have, for reading or for changing.
macro_rules! name_in {
    ($kind:expr) => {{
        use StatementKind::*;
        match $kind {
            Triangle { name, .. }
            | Series { name, .. }
            | Table { name, .. }
            | Source { name, .. }
            | Review { name, .. }
            | Treaty { name, .. }
            | Adjust { name, .. }
            | Factors { name, .. }
            | Trend { name, .. }
            | Blend { name, .. }
            | Ultimates { name, .. }
            | Tabulate { name, .. }
            | Assume { name, .. }
            | Let { name, .. }
            | Function { name, .. }
            | Method { name, .. }
            | Apply { name, .. }
            | Fields { name, .. } => Some(name),
            Include { .. } | Show { .. } | Assert { .. } | Accept(_) | Valuation(_) => None,
        }
    }};
}

macro_rules! input_in {
    ($kind:expr) => {{
        use StatementKind::*;
        match $kind {
            Triangle { input, .. }
            | Series { input, .. }
            | Table { input, .. }
            | Source { input, .. } => Some(input),
            _ => None,
        }
    }};
}

macro_rules! entries_in {
    ($kind:expr) => {{
        use StatementKind::*;
        match $kind {
            Adjust { entries, .. }
            | Factors { entries, .. }
            | Trend { entries, .. }
            | Blend { entries, .. }
            | Treaty { entries, .. }
            | Ultimates { entries, .. }
            | Tabulate { entries, .. } => Some(entries),
            Assume { amendments, .. } => Some(amendments),
            other => input_in!(other).map(|input| match input {
                Input::File { options, .. }
                | Input::Source { options, .. }
                | Input::Grid { options, .. } => options,
                Input::Entries(entries) => entries,
            }),
        }
    }};
}

/// The expressions that stand outside a statement's block.
macro_rules! head_in {
    ($kind:expr) => {{
        use StatementKind::*;
        match $kind {
            Adjust { from: head, .. }
            | Factors {
                from: Some(head), ..
            }
            | Trend { over: head, .. }
            | Blend { from: head, .. }
            | Assume { value: head, .. }
            | Let { value: head, .. }
            | Function { body: head, .. }
            | Show { value: head, .. }
            | Assert {
                condition: head,
                within: None,
            } => vec![head],
            Assert {
                condition,
                within: Some(Tolerance { amount, .. }),
            } => vec![condition, amount],
            Apply { arguments, .. } => IntoIterator::into_iter(arguments)
                .map(|Argument { value, .. }| value)
                .collect(),
            Fields { fields, .. } => IntoIterator::into_iter(fields)
                .map(|(_, value)| value)
                .collect(),
            _ => Vec::new(),
        }
    }};
}

impl Statement {
    pub fn new(kind: StatementKind, span: Span) -> Statement {
        Statement {
            kind,
            reason: None,
            span,
            within: None,
        }
    }

    /// The name that the statement binds.
    pub fn name(&self) -> Option<&Word> {
        name_in!(&self.kind)
    }

    pub fn name_mut(&mut self) -> Option<&mut Word> {
        name_in!(&mut self.kind)
    }

    /// Where a declaration's data comes from.
    pub fn input(&self) -> Option<&Input> {
        input_in!(&self.kind)
    }

    pub fn input_mut(&mut self) -> Option<&mut Input> {
        input_in!(&mut self.kind)
    }

    pub fn entries(&self) -> &[Entry] {
        entries_in!(&self.kind).map_or(&[], Vec::as_slice)
    }

    pub fn entries_mut(&mut self) -> Option<&mut Vec<Entry>> {
        entries_in!(&mut self.kind)
    }

    /// A statement's reason covers its own entries, but no amendment of them.
    pub fn reason_for<'a>(&'a self, entry: &'a Entry) -> Option<&'a Word> {
        let shared = self.reason.as_ref().filter(|_| !entry.is_amendment());
        entry.reason.as_ref().or(shared)
    }

    /// The statements of a method.
    pub fn body(&self) -> &[Statement] {
        match &self.kind {
            StatementKind::Method { body, .. } => body,
            _ => &[],
        }
    }

    /// The amendments of an `apply`.
    pub fn amendments(&self) -> &[Amendment] {
        match &self.kind {
            StatementKind::Apply { amendments, .. } => amendments,
            _ => &[],
        }
    }

    /// Those of a function or a method.
    pub fn parameters(&self) -> &[Word] {
        match &self.kind {
            StatementKind::Function { parameters, .. }
            | StatementKind::Method { parameters, .. } => parameters,
            _ => &[],
        }
    }

    /// Whether its name is used with brackets. Such a name and a value's never hide each other.
    pub fn is_callable(&self) -> bool {
        matches!(
            self.kind,
            StatementKind::Function { .. } | StatementKind::Method { .. }
        )
    }

    /// The rows of a typed triangle or table.
    pub fn grid(&self) -> &[GridRow] {
        match self.input() {
            Some(Input::Grid { rows, .. }) => rows,
            _ => &[],
        }
    }

    /// An expression on its own.
    pub fn showing(expr: Expr) -> Statement {
        let span = expr.span;
        let (value, scale) = Scale::split_from(expr);
        let kind = StatementKind::Show {
            value,
            title: None,
            scale,
            leads: false,
            bare: true,
        };
        Statement::new(kind, span)
    }

    /// Every expression that stands directly in the statement, those of its head first.
    pub fn expressions(&self) -> Vec<&Expr> {
        let mut expressions = self.head_expressions();
        expressions.extend(self.entries().iter().map(|entry| &entry.value));
        if let StatementKind::Assume { segments_from, .. } = &self.kind {
            expressions.extend(segments_from);
        }
        expressions
    }

    /// The expressions that stand outside the statement's block.
    pub fn head_expressions(&self) -> Vec<&Expr> {
        head_in!(&self.kind)
    }

    pub fn head_expressions_mut(&mut self) -> Vec<&mut Expr> {
        head_in!(&mut self.kind)
    }
}
