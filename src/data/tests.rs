//! What cannot be seen from a script: passes over a file, and a run as at an earlier date.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use chrono::NaiveDate;

use super::*;
use crate::diagnostic::Sources;
use crate::reserving::Form;

const CUMULATIVE: Target = Target::Triangle(Form::Cumulative, None);
const BY_ORIGIN: Target = Target::Series { by_calendar: false };

#[derive(Default)]
struct Counting {
    opened: AtomicUsize,
}

impl Files for Counting {
    fn open(&self, path: &Path) -> std::io::Result<Box<dyn Bytes>> {
        self.opened.fetch_add(1, Ordering::Relaxed);
        Disk.open(path)
    }

    fn matching(&self, folder: &Path, pattern: &str) -> std::io::Result<Vec<PathBuf>> {
        Disk.matching(folder, pattern)
    }
}

fn span() -> Span {
    Span {
        file: Sources::default().add("s", PathBuf::new(), ""),
        start: 0,
        end: 0,
    }
}

/// `options` are written `name=text name=true`.
fn request(target: Target, options: &str, known_at: Option<&str>) -> Request {
    let choice = |(name, text): (&str, &str)| {
        let setting = text
            .parse()
            .map_or(Setting::Text(text.into()), Setting::Truth);
        Choice {
            name: name.into(),
            setting,
            span: span(),
        }
    };
    let choices = options
        .split(' ')
        .filter_map(|option| option.split_once('='))
        .map(choice)
        .collect();
    Request {
        target,
        choices,
        known_at: known_at.map(|date| date.parse::<NaiveDate>().unwrap()),
        valuation: None,
        only_currency: None,
        table: None,
    }
}

fn load(files: &dyn Files, text: &str, requests: &[Request]) -> Vec<Loaded> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("d.csv"), text).unwrap();
    read(files, folder.path(), "d.csv", requests)
        .into_iter()
        .map(Result::unwrap)
        .collect()
}

fn figures(loaded: &Loaded) -> String {
    let each = |part: &Part| -> Vec<String> {
        match &part.content {
            Content::Triangle(triangle) => {
                assert!(
                    triangle
                        .origins()
                        .iter()
                        .all(|&origin| triangle.latest_age(origin).is_some())
                );
                triangle
                    .cells()
                    .map(|(origin, age, value)| format!("{origin}@{age}={}", value.unwrap()))
                    .collect()
            }
            Content::Series(series) => series
                .labels()
                .iter()
                .map(|&label| format!("{label}={}", series.get(label).unwrap()))
                .collect(),
            Content::Table(table) => vec![format!("{} rows", table.rows)],
            Content::ByAge(series) => vec![format!("{} ages", series.labels().len())],
        }
    };
    loaded
        .parts
        .iter()
        .flat_map(each)
        .collect::<Vec<_>>()
        .join(" ")
}

fn known(target: Target, options: &str, text: &str, date: &str) -> String {
    figures(&load(&Disk, text, &[request(target, options, Some(date))])[0])
}

#[test]
fn declarations_of_one_file_share_a_pass() {
    let files = Counting::default();
    let requests = [
        request(CUMULATIVE, "origin=Year valuation=At value=Paid", None),
        request(CUMULATIVE, "origin=Year valuation=At value=Case", None),
        request(BY_ORIGIN, "origin=Year value=Premium", None),
        request(Target::Table, "", None),
    ];
    let loaded = load(
        &files,
        "Year,At,Paid,Case,Premium\n2021,2021,1,2,3\n",
        &requests,
    );
    assert_eq!(
        loaded.iter().map(figures).collect::<Vec<_>>(),
        ["2021@12=1", "2021@12=2", "2021=3", "1 rows"]
    );
    assert_eq!(files.opened.into_inner(), 1);
}

#[test]
fn every_layout_gives_only_what_was_known() {
    let long = "Line,Year,At,Lag,Paid\nA,2021,2021,1,1\nA,2021,2022,2,3\nA,2021,2023,3,7\n\
        A,2022,2022,1,8\nA,2022,2023,2,24\nA,2023,2023,1,32\nB,2023,2023,1,64\n";
    let dated = "Claim,Accident,Date,Paid,Total\na,2021-02-03,2021-04-05,1,1\n\
        a,2021-02-03,2022-04-05,2,3\na,2021-02-03,2023-01-05,4,7\nb,2022-02-03,2022-04-05,8,8\n\
        b,2022-02-03,2023-04-05,16,24\nc,2023-02-03,2023-12-05,32,32\n";
    let wide = "Year,12,24,36\n2021,1,3,7\n2022,8,24\n2023,32\n";
    // Part of a later development period adds nothing.
    for date in ["2022-12-31", "2023-06-30", "2023-12-30"] {
        let expected = "2021@12=1 2021@24=3 2022@12=8";
        for (options, text) in [
            ("", wide),
            (
                "",
                "Year,2021,2022,2023\n2021,1,3,7\n2022,,8,24\n2023,,,32\n",
            ),
            ("origin=Year valuation=At value=Paid segments=Line", long),
            ("origin=Year age=Lag value=Paid segments=Line", long),
            (
                "origin=Accident valuation=Date value=Paid movements=true",
                dated,
            ),
            (
                "origin=Accident valuation=Date value=Total balances=true claim=Claim",
                dated,
            ),
        ] {
            assert_eq!(
                known(CUMULATIVE, options, text, date),
                expected,
                "{options} at {date}"
            );
        }
        let grid: Vec<Vec<_>> = wide
            .lines()
            .map(|line| line.split(',').map(|cell| (cell, span())).collect())
            .collect();
        assert_eq!(
            figures(&read_grid(&grid, span(), &request(CUMULATIVE, "", Some(date))).unwrap()),
            expected
        );
    }
}

#[test]
fn a_later_settlement_does_not_reach_back() {
    let text = "Claim,Accident,Date,Closed\na,2021-02-03,2021-04-05,2021-06-07\n\
        a,2021-02-03,2022-04-05,2022-12-07\nb,2021-02-03,2021-04-05,2022-01-02\n";
    let options = "origin=Accident valuation=Date count=open settled=Closed claim=Claim";
    assert_eq!(known(CUMULATIVE, options, text, "2021-12-31"), "2021@12=1");
}

#[test]
fn a_series_loses_its_later_periods_and_revisions() {
    let by_calendar = Target::Series { by_calendar: true };
    for target in [BY_ORIGIN, by_calendar] {
        assert_eq!(
            known(target, "", "2021,1\n2022,2\n", "2021-12-31"),
            "2021=1"
        );
    }
    let revised = "Year,At,Premium\n2021,2021,10\n2021,2022,11\n2022,2022,20\n";
    assert_eq!(
        known(
            BY_ORIGIN,
            "origin=Year valuation=At value=Premium repeats=latest",
            revised,
            "2021-12-31"
        ),
        "2021=10"
    );
    let dated = "Date,Paid\n2021-03-04,1\n2021-09-10,2\n2022-01-05,4\n";
    assert_eq!(
        known(
            by_calendar,
            "period=Date value=Paid repeats=sum",
            dated,
            "2021-06-30"
        ),
        "2021=1"
    );
}

#[test]
fn a_table_with_later_dates_gets_a_warning() {
    let loaded = load(
        &Disk,
        "Date,Paid\n2022-01-05,4\n",
        &[request(Target::Table, "", Some("2021-12-31"))],
    );
    assert!(
        loaded[0].warnings[0]
            .headline()
            .contains("\"Date\" has dates after 2021-12-31")
    );
}
