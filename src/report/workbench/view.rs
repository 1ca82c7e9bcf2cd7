//! One class's tabs, and the one that is open.

use std::sync::Arc;

use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use super::classes::{ClassList, class_list, concerns};
use super::parts::{drawn, problems};
use super::{assumptions, factors, ultimates};
use crate::diagnostic::Problem;
use crate::edit::Subject;
use crate::eval::{Run, Script, Session, Shown};
use crate::report::charts::charts;
use crate::report::exhibits::{self, Detail};
use crate::report::html::{Numbering, escape, tables};
use crate::syntax::ast::StatementKind;
use crate::value::{SegmentKey, Value};

/// Each has a space, so that no block can have its name.
const ASSUMPTIONS: &str = "Assumptions and loss ratios";
const RESULTS: &str = "The reserve";

/// A script that has run to its end.
pub struct Review<'a> {
    pub script: &'a Script,
    pub session: &'a Session,
    pub run: &'a Run,
    /// What the effect of a choice is measured on.
    pub measured: &'a [Shown],
    /// The names that those results rest on.
    pub needed: &'a IndexSet<Arc<str>>,
}

/// Whatever is absent or has gone gives way to the first.
#[derive(Default, Deserialize)]
pub struct Wanted {
    pub class: Option<String>,
    pub tab: Option<String>,
}

#[derive(Serialize)]
pub struct View {
    #[serde(flatten)]
    list: ClassList,
    pub class: Option<String>,
    tabs: Vec<Tab>,
    tab: String,
    /// The warnings and failed checks of this class, and those of no class.
    problems: String,
    html: String,
}

#[derive(Serialize)]
struct Tab {
    name: String,
    kind: &'static str,
    /// Whether the reserve does not rest on it.
    is_aside: bool,
}

impl View {
    pub fn of(review: &Review, wanted: &Wanted, numbering: &mut dyn Numbering) -> View {
        let &Review {
            script,
            session,
            run,
            measured,
            needed,
        } = review;
        let list = class_list(script, session, run);
        let named = list
            .classes
            .iter()
            .find(|class| Some(&class.name) == wanted.class.as_ref());
        let class = named.or(list.classes.first());
        let key: SegmentKey = class.map(|class| class.key.clone()).unwrap_or_default();
        let subjects = Subject::all(script, session, &key);

        // Blocks for a comparison or a roll-forward would bury those that set the reserve.
        let moves_reserve = |subject: &Subject| needed.is_empty() || needed.contains(subject.name);
        let (main, others): (Vec<&Subject>, Vec<&Subject>) =
            subjects.iter().partition(|it| moves_reserve(it));
        let mut tabs: Vec<Tab> = main.iter().filter_map(|it| Tab::of(it, false)).collect();
        tabs.extend([ASSUMPTIONS, RESULTS].map(|name| Tab {
            name: name.into(),
            kind: "",
            is_aside: false,
        }));
        tabs.extend(others.iter().filter_map(|it| Tab::of(it, true)));
        let open = tabs
            .iter()
            .find(|tab| Some(&tab.name) == wanted.tab.as_ref());
        let tab = open.unwrap_or(&tabs[0]).name.clone();
        let html = match subjects.iter().find(|subject| subject.name == tab) {
            Some(subject) => block(subject, numbering),
            None if tab == ASSUMPTIONS => assumptions::view(&main, &others, numbering),
            None => measured
                .iter()
                .map(|shown| result(shown, &key, session, numbering))
                .collect(),
        };
        let is_relevant = |problem: &&Problem| {
            problem.segments.is_empty() || key.is_empty() || concerns(problem, &key)
        };
        View {
            class: class.map(|class| class.name.clone()),
            problems: problems(run.problems.iter().filter(is_relevant), &session.sources),
            list,
            tabs,
            tab,
            html,
        }
    }
}

impl Tab {
    fn of(subject: &Subject, is_aside: bool) -> Option<Tab> {
        let kind = match subject.statement.kind {
            StatementKind::Factors { .. } => "Factors",
            StatementKind::Ultimates { .. } => "Ultimates",
            _ => return None,
        };
        Some(Tab {
            name: subject.name.into(),
            kind,
            is_aside,
        })
    }
}

fn block(subject: &Subject, numbering: &mut dyn Numbering) -> String {
    match (subject.value, subject.value.ultimates()) {
        (Value::Factors(selected), _) => factors::view(subject, selected, numbering),
        (_, Ok(selected)) => ultimates::view(subject, selected, numbering),
        _ => String::new(),
    }
}

/// The class's part of a result, and then the summary of every class.
fn result(
    whole: &Shown,
    class: &SegmentKey,
    session: &Session,
    numbering: &mut dyn Numbering,
) -> String {
    let parts = whole.value.parts().into_iter();
    let own = parts
        .filter(|(key, _)| *key == Some(class))
        .map(|(_, part)| part);
    let mut html = format!("<h3>{}</h3>", escape(whole.heading()));
    for value in own.chain([&whole.value]) {
        let shown = Shown {
            value: value.clone(),
            ..whole.clone()
        };
        let exhibit = match value.segmented() {
            Some(_) => exhibits::overview(&shown, &session.sources),
            None => exhibits::exhibit(&shown, &session.sources, Detail::Summary),
        };
        html += &format!("<p class=subtitle>{}</p>", escape(&exhibit.subtitle));
        for table in &exhibit.tables {
            html += &format!("<div class=grid>{}</div>", tables::table(table, numbering));
        }
        html += &drawn(charts(value));
    }
    html
}
