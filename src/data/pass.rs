//! One pass over a file or a glob, which serves every declaration that reads it in the same way.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicUsize;

use rayon::prelude::*;

use super::data_files::DataFile;
use super::fault::{Fault, ReadError, clipped};
use super::files::Files;
use super::final_checks;
use super::loaded::{Cells, Content, Loaded};
use super::long::{BatchParser, LongReader, checked_plan, is_long};
use super::parsing::{Parsed, Parsing};
use super::request::{Request, Target};
use super::row::Line;
use super::settings::Settings;
use super::sheet::{self, Page, Sheet};
use super::source::{Access, Batch, LARGE_FILE, Source, in_order};
use crate::diagnostic::progress::Progress;
use crate::diagnostic::{Code, Problem, Result, interrupt};
use crate::reserving::Form;

/// Steps of the progress bar.
const STEPS_A_FILE: u64 = 1000;

pub struct Pass<'a> {
    pub files: &'a dyn Files,
    /// The path or pattern that the script gave.
    pub name: &'a str,
    pub data_files: &'a [DataFile],
    pub access: &'a Access,
    pub requests: Vec<&'a Request>,
}

/// How one request is served.
enum Job<'a> {
    Streamed(Box<LongReader<'a>>),
    Held,
    Failed(Problem),
}

/// What a pass collects besides the streamed jobs' figures.
#[derive(Default)]
struct Collected {
    /// One for each file, with its rows if any job holds them.
    pages: Vec<Page>,
    held_cells: AtomicUsize,
    bytes: u64,
    guessed_encoding: bool,
    warnings: Vec<Problem>,
}

/// A column turned out to have been misread, so the pass must start again.
struct Restart;

impl Pass<'_> {
    pub fn run(&self) -> Vec<Result<Loaded>> {
        let plan_of = |request: &&Request| is_long(request).then(|| checked_plan(request));
        let plans: Vec<_> = self.requests.iter().map(plan_of).collect();
        let mut jobs: Vec<Job> = plans
            .iter()
            .map(|plan| match plan {
                None => Job::Held,
                Some(Ok(plan)) => Job::Streamed(Box::new(LongReader::new(plan))),
                Some(Err(problem)) => Job::Failed(problem.clone()),
            })
            .collect();
        let mut collected = loop {
            match self.read_files(&mut jobs) {
                Ok(ControlFlow::Continue(collected)) => break collected,
                Ok(ControlFlow::Break(Restart)) => {
                    streamed(&mut jobs).for_each(LongReader::restart)
                }
                Err(problem) => {
                    return self.requests.iter().map(|_| Err(problem.clone())).collect();
                }
            }
        };
        let sheet = Sheet {
            name: self.name.into(),
            pages: std::mem::take(&mut collected.pages),
            spans: None,
        };
        let finish =
            |(job, request): (Job, &&Request)| self.finish(job, request, &sheet, &collected);
        if collected.bytes < LARGE_FILE {
            jobs.into_iter().zip(&self.requests).map(finish).collect()
        } else {
            jobs.into_par_iter()
                .zip(&self.requests)
                .map(finish)
                .collect()
        }
    }

    fn open(&self, file: &DataFile) -> Result<Source> {
        Source::open(self.files, file, self.access, self.requests[0])
    }

    fn read_files(&self, jobs: &mut [Job]) -> Result<ControlFlow<Restart, Collected>> {
        let mut collected = Collected::default();
        let steps = self.data_files.len() as u64 * STEPS_A_FILE;
        let progress = Progress::new(format!("Reading {}", clipped(self.name)), steps);
        for file in self.data_files {
            let mut source = self.open(file)?;
            let parsers = start_file(jobs, &mut source)?;
            if jobs.iter().all(|job| matches!(job, Job::Failed(_))) {
                break;
            }
            let outcome = self.read_file(source, &parsers, jobs, &mut collected, &progress)?;
            if outcome.is_break() {
                return Ok(ControlFlow::Break(Restart));
            }
        }
        let mut was_misread = false;
        for reader in streamed(jobs) {
            was_misread |= reader.revise_at_end();
        }
        Ok(if was_misread {
            ControlFlow::Break(Restart)
        } else {
            ControlFlow::Continue(collected)
        })
    }

    /// `parsers` has one for each of the streamed jobs.
    fn read_file(
        &self,
        mut source: Source,
        parsers: &[BatchParser],
        jobs: &mut [Job],
        collected: &mut Collected,
        progress: &Progress,
    ) -> Result<ControlFlow<Restart>> {
        let holds_rows = jobs.iter().any(|job| matches!(job, Job::Held));
        if !holds_rows {
            source.want_only(parsers.iter().flat_map(BatchParser::columns).collect());
        }
        let size = source.size;
        let steps_done = collected.pages.len() as u64 * STEPS_A_FILE;
        let mut held_lines = Vec::new();
        let mut was_misread = false;
        let mut unreadable = None;
        let parsing = Parsing::new(parsers, holds_rows, &collected.held_cells);
        let parse = |batch: Batch| parsing.parse(&batch);
        in_order(&mut source, parse, |outcome, position| {
            match outcome {
                Ok(Parsed { for_jobs, lines }) => {
                    for (reader, parsed) in streamed(jobs).zip(for_jobs) {
                        reader.merge(parsed);
                        was_misread |= reader.revise();
                    }
                    held_lines.extend(lines);
                }
                Err(why) => unreadable = Some(why),
            }
            let steps = position.min(size).saturating_mul(STEPS_A_FILE) / size.max(1);
            progress.show(steps_done + steps);
            if was_misread || unreadable.is_some() {
                parsing.abandon();
            }
            !parsing.is_over() && interrupt::check().is_ok()
        })?;
        interrupt::check()?;
        if let Some(why) = unreadable {
            return Err(source.document.unreadable(&why));
        }
        if parsing.holds_too_much() {
            return Err(too_many_cells(self.name));
        }
        if was_misread {
            return Ok(ControlFlow::Break(Restart));
        }
        collected.guessed_encoding |= source.guessed_encoding();
        for warning in source.warnings() {
            warning.add_once(&mut collected.warnings);
        }
        collected.bytes += size;
        collected.pages.push(Page {
            document: source.document,
            lines: held_lines,
        });
        Ok(ControlFlow::Continue(()))
    }

    fn finish(
        &self,
        job: Job,
        request: &Request,
        sheet: &Sheet,
        collected: &Collected,
    ) -> Result<Loaded> {
        check_form(sheet, request)?;
        let mut loaded = match job {
            Job::Failed(problem) => return Err(problem),
            Job::Held => {
                check_year_ends(sheet, request)?;
                sheet::read(sheet, request)?
            }
            Job::Streamed(mut reader) => match reader.finish(request, self.name) {
                Ok(loaded) => loaded,
                Err(ReadError::Other(problem)) => return Err(problem),
                Err(ReadError::Cell(fault)) => return Err(self.with_its_row(fault, &reader)),
            },
        };
        if collected.guessed_encoding {
            loaded.warnings.extend(guessed_text(&loaded));
        }
        loaded.warnings.extend(collected.warnings.iter().cloned());
        final_checks::check(loaded, request)
    }

    /// Goes back to the file for the row at fault.
    fn with_its_row(&self, fault: Fault, reader: &LongReader) -> Problem {
        let location = fault.location;
        let Some(file) = self.data_files.get(location.file as usize) else {
            return fault.problem(&Line::default());
        };
        match self.open(file) {
            Ok(source) => {
                let document = source.document.clone();
                document.problem(
                    &fault,
                    &source.line(location.row),
                    reader.header(location.file),
                )
            }
            Err(problem) => problem,
        }
    }
}

fn streamed<'j, 'a>(jobs: &'j mut [Job<'a>]) -> impl Iterator<Item = &'j mut LongReader<'a>> {
    jobs.iter_mut().filter_map(|job| match job {
        Job::Streamed(reader) => Some(&mut **reader),
        _ => None,
    })
}

/// Finds each streamed job's columns in a file. A job fails if they are not there.
fn start_file<'a>(jobs: &mut [Job<'a>], source: &mut Source) -> Result<Vec<BatchParser<'a>>> {
    let mut parsers = Vec::new();
    for job in jobs {
        let Job::Streamed(reader) = job else { continue };
        let head = source.head(reader.header_row())?;
        match reader.start_file(&head, &source.document) {
            Ok(parser) => parsers.push(parser),
            Err(problem) => *job = Job::Failed(problem),
        }
    }
    Ok(parsers)
}

/// Any column of periods in a wide file may be that of the origins. A table's are only labels.
fn check_year_ends(sheet: &Sheet, request: &Request) -> Result<()> {
    if matches!(request.target, Target::Table | Target::SeriesByAge) {
        return Ok(());
    }
    let documents = sheet.pages.iter().map(|page| &page.document);
    let mut columns = documents.flat_map(|document| &document.period_columns);
    columns.try_for_each(|periods| periods.check(Settings::of(request)?.year_end))
}

/// A triangle from another program may know whether it is cumulative.
fn check_form(sheet: &Sheet, request: &Request) -> Result<()> {
    let Target::Triangle(declared, _) = request.target else {
        return Ok(());
    };
    for Page { document, .. } in &sheet.pages {
        let Some(form) = document.form else { continue };
        let takes_movements = declared == Form::Incremental || request.truth("movements")?;
        let (held, help) = match form {
            Form::Cumulative if takes_movements => (
                "cumulative",
                "Declare it `cumulative`, with no `movements`.",
            ),
            Form::Incremental if declared == Form::Cumulative && !takes_movements => (
                "incremental",
                "Declare it `incremental`, or add `movements: true`.",
            ),
            _ => continue,
        };
        let message = format!("{} holds {held} figures", document.title());
        return Err(Problem::error(Code::BadOption, message).help(help));
    }
    Ok(())
}

fn too_many_cells(name: &str) -> Problem {
    let message =
        format!("{name} has over 30 million cells, too many for a table or a wide triangle");
    let help =
        "To stream it into a triangle, name its columns with `origin`, `valuation` and `value`.";
    Problem::error(Code::OverLimit, message).help(help)
}

/// A code page cannot be told from the bytes. That matters only if accented text reaches the
/// result.
fn guessed_text(loaded: &Loaded) -> Option<Problem> {
    let keys = loaded.parts.iter().flat_map(|part| part.key.iter());
    let columns = loaded.parts.iter().flat_map(|part| match &part.content {
        Content::Table(table) => table.columns.as_slice(),
        _ => &[],
    });
    let cells = columns.flat_map(|column| match &column.cells {
        Cells::Texts(texts) => texts.as_slice(),
        _ => &[],
    });
    let text = clipped(keys.chain(cells.flatten()).find(|text| !text.is_ascii())?);
    let message =
        format!("the file is not UTF-8, so text such as \"{text}\" was read as Western European");
    let help = "Confirm it with `encoding: \"windows-1252\"`, or name the right encoding.";
    Some(Problem::warning(Code::NotUtf8, message).help(help))
}
