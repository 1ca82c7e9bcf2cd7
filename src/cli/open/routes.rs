//! The page's files, and the questions that it can ask. Each question and its answer are JSON.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::body::Bytes;
use axum::extract::{self, DefaultBodyLimit, State};
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use axum::{Router, middleware};
use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::guard::{Owner, guard};
use crate::cli::write::{Existing, delete, write_whole};
use crate::embed::workbench::{Choice, Direction, Refusal, STYLE_SHEET, Wanted, Workbench};
use crate::embed::{Session, with_large_stack};

const LARGEST_REQUEST: usize = 64 << 10;

const PAGE: &str = include_str!("page/index.html");
const ASSETS: &[(&str, &str)] = &[
    ("report.css", STYLE_SHEET),
    ("workbench.css", include_str!("page/workbench.css")),
    ("choice.js", include_str!("page/choice.js")),
    ("effect.js", include_str!("page/effect.js")),
    ("explain.js", include_str!("page/explain.js")),
    ("grid.js", include_str!("page/grid.js")),
    ("main.js", include_str!("page/main.js")),
    ("page.js", include_str!("page/page.js")),
    ("server.js", include_str!("page/server.js")),
];

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "snake_case")]
enum Question {
    Version,
    View(Wanted),
    Preview(Choice),
    Choose(Choice),
    Undo(Shown),
    Redo(Shown),
    Explain { figure: usize },
    Diff,
    Bridge,
}

/// What the page that asks is showing.
#[derive(Deserialize)]
struct Shown {
    version: u64,
    class: Option<String>,
}

struct Server {
    session: Session,
    workbench: Mutex<Workbench>,
}

pub fn router(session: Session, workbench: Workbench, owner: Owner) -> Router {
    let workbench = Mutex::new(workbench);
    Router::new()
        .route("/{token}/", get(async || Html(PAGE)).post(answer))
        .route("/{token}/{name}", get(asset))
        .layer(DefaultBodyLimit::max(LARGEST_REQUEST))
        .layer(middleware::from_fn_with_state(Arc::new(owner), guard))
        .with_state(Arc::new(Server { session, workbench }))
}

async fn asset(extract::Path((_, name)): extract::Path<(String, String)>) -> Response {
    let Some((_, content)) = ASSETS.iter().find(|(own, _)| *own == name) else {
        return StatusCode::NOT_FOUND.into_response();
    };
    let kind = if name.ends_with(".css") {
        "text/css"
    } else {
        "text/javascript"
    };
    ([(header::CONTENT_TYPE, kind)], *content).into_response()
}

async fn answer(State(server): State<Arc<Server>>, body: Bytes) -> Response {
    let question = match serde_json::from_slice(&body) {
        Ok(question) => question,
        Err(error) => return (StatusCode::BAD_REQUEST, error.to_string()).into_response(),
    };
    let work = move || with_large_stack(|| server.answer(question));
    let (status, answer) = match tokio::task::spawn_blocking(work).await {
        Ok(Ok(answer)) => (StatusCode::OK, answer),
        Ok(Err(Refusal::OutOfDate)) => (StatusCode::CONFLICT, json!({})),
        Ok(Err(Refusal::Problems(html))) => (
            StatusCode::UNPROCESSABLE_ENTITY,
            json!({ "problems": html }),
        ),
        Err(_) => (StatusCode::INTERNAL_SERVER_ERROR, json!({})),
    };
    (
        status,
        [(header::CONTENT_TYPE, "application/json")],
        answer.to_string(),
    )
        .into_response()
}

impl Server {
    fn workbench(&self) -> MutexGuard<'_, Workbench> {
        self.workbench
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn answer(&self, question: Question) -> Result<Json, Refusal> {
        let write = |path: &Path, content: Option<&[u8]>| match content {
            Some(content) => write_whole(&self.session, path, content, Existing::Replace),
            None => delete(&self.session, path),
        };
        let step = |direction, Shown { version, class }| {
            self.workbench()
                .step(direction, version, class.as_deref(), &write)
        };
        // The lock is let go before the slow work starts.
        let changes = || self.workbench().changes();
        match question {
            Question::Version => Ok(self.workbench().follow_files().into()),
            Question::View(wanted) => Ok(self.workbench().view(&wanted)),
            Question::Preview(choice) => self.workbench().preview(&choice),
            Question::Choose(choice) => self.workbench().choose(&choice, &write),
            Question::Undo(shown) => step(Direction::Undo, shown),
            Question::Redo(shown) => step(Direction::Redo, shown),
            Question::Explain { figure } => self.workbench().explain(figure),
            Question::Diff => changes().diff().map(Json::from),
            Question::Bridge => changes().bridge().map(Json::from),
        }
    }
}
