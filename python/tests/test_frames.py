"""A data frame stands in wherever a file can."""

import gc
import struct
import subprocess
import sys
from datetime import date
from hashlib import sha256
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import runoff

LONG = """
declare triangle paid incremental from "claims.csv" {
  origin: "Accident", valuation: "Date", value: "Paid", segments: "Line", as_at: 2024-12-31
}
"""
SERIES = 'declare series premium from "premium.csv" { origin: "Year", value: "Premium" }'
WIDE = 'declare triangle paid cumulative from "paid.csv"'
LINES = ["home", "motor", "twelve bytes", "thirteen byte", "employers' liability", "Zürich"]


def payments(rows, seed=1):
    random = np.random.default_rng(seed)
    accident = random.integers(0, 1826, rows)
    paid_on = random.integers(accident, 1827)
    start = np.datetime64("2020-01-01")
    return pl.DataFrame(
        {
            "Claim": [f"C{number}" for number in range(rows)],
            "Line": random.choice(LINES, rows),
            "Accident": start + accident,
            "Date": start + paid_on,
            "Paid": random.gamma(2, 500, rows).round(2),
        }
    )


def added_up_by_pandas(frame):
    rows = frame.to_pandas()
    origin = rows["Accident"].dt.year
    age = (rows["Date"].dt.year - origin + 1) * 12
    return rows.groupby(["Line", origin, age])["Paid"].sum().to_dict()


def cells(review):
    rows = review["paid"].to_polars().rows()
    return {tuple(row[:-1]): row[-1] for row in rows if row[-1]}


def in_chunks(frame, *ends):
    starts = [0, *ends]
    return [frame[start:end].rechunk() for start, end in zip(starts, [*ends, None], strict=True)]


def with_own_dictionaries(frame):
    """Code 0 means another line in each chunk."""
    tables = [part.to_arrow() for part in in_chunks(frame, 3, 4100, 4101, 9000)]
    encoded = [it.set_column(1, "Line", it["Line"].dictionary_encode()) for it in tables]
    return pa.concat_tables(encoded)


def with_uneven_columns(frame):
    first, second = (pl.concat(in_chunks(frame, end), rechunk=False) for end in (77, 5001))
    return pl.DataFrame([first["Claim"], first["Line"], second["Accident"], *frame[:, 3:]])


def padded_and_sliced(frame):
    blank = frame.clear(13)
    return pl.concat([blank, frame, blank], rechunk=True).slice(13, len(frame))


LAYOUTS = {
    "string views": lambda frame: frame,
    "lazy": lambda frame: frame.lazy(),
    "categorical": lambda frame: frame.cast({"Line": pl.Categorical}),
    "enum": lambda frame: frame.cast({"Line": pl.Enum(["unused", *LINES])}),
    "categorical chunks": lambda frame: pl.concat(
        in_chunks(frame.cast({"Line": pl.Categorical}), 2, 5000), rechunk=False
    ),
    "uneven chunks": with_uneven_columns,
    "sliced": padded_and_sliced,
    "sliced in Arrow": lambda frame: pl.concat([frame.clear(5), frame]).to_arrow().slice(5),
    "own dictionaries": with_own_dictionaries,
    "stream": lambda frame: frame.to_arrow().to_reader(max_chunksize=999),
    "times": lambda frame: frame.cast({"Date": pl.Datetime("ns"), "Accident": pl.Datetime("ms")}),
    "decimals": lambda frame: frame.cast({"Paid": pl.Decimal(12, 2)}),
    "pandas": lambda frame: frame.to_pandas(),
    "pandas objects": lambda frame: frame.to_pandas(date_as_object=True).astype(object),
    "pandas categorical": lambda frame: frame.to_pandas().astype(
        {"Line": "category", "Date": "category"}
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_figures_and_hash(run, layout):
    frame = payments(12_000)
    plain = run(LONG, files={"claims.csv": frame})
    review = run(LONG, files={"claims.csv": LAYOUTS[layout](frame)})
    assert cells(review) == pytest.approx(added_up_by_pandas(frame), rel=1e-12)
    assert cells(review) == cells(plain)
    assert review.hashes == plain.hashes


@pytest.mark.parametrize("seed", range(3))
def test_a_frame_shared_among_threads_agrees_with_its_csv(run, seed):
    """There are more claims than get codes, and some cells are null."""
    frame = payments(40_000, seed).with_columns(
        Paid=pl.when(pl.int_range(pl.len()) % 11 != 3).then("Paid"),
        Cat=pl.when(pl.int_range(pl.len()) % 7 == 0).then(pl.lit("flood")),
    )
    script = LONG.replace("as_at", 'claim: "Claim", cap: 900, where: Cat == "", as_at')
    script = script.replace("as_at", 'absent: "zero", as_at')
    frame.write_csv("claims.csv")
    from_file = cells(run(script))
    ends = sorted(np.random.default_rng(seed).integers(1, 40_000, 6).tolist())
    chunked = pl.concat(in_chunks(frame, *ends), rechunk=False)
    assert cells(run(script, files={"claims.csv": chunked})) == pytest.approx(from_file)
    kept = frame.filter(pl.col("Cat").is_null()).with_columns(pl.col("Paid").clip(None, 900))
    assert from_file == pytest.approx(added_up_by_pandas(kept))


def test_a_column_with_too_many_texts_for_codes_is_still_read(run):
    frame = payments(300_000)
    script = LONG.replace("as_at", 'where: Claim in ["C5", "C22000", "C299999"], as_at')
    review = run(script, files={"claims.csv": frame})
    assert sum(cells(review).values()) == pytest.approx(frame["Paid"][[5, 22000, 299999]].sum())


def test_the_hash_follows_every_cell_and_heading(run):
    frame = payments(50)
    changed = [
        frame,
        frame.reverse(),
        frame[:-1],
        frame.rename({"Claim": "Number"}),
        frame.with_columns(pl.col("Claim").replace("C49", "C50")),
        frame.with_columns(frame["Paid"].clone().scatter(7, 0.01)),
    ]
    reviews = [run(LONG, files={"claims.csv": it}) for it in changed]
    assert len({review.hashes["claims.csv"] for review in reviews}) == len(changed)
    reviews[0].report("report.html")
    assert reviews[0].hashes["claims.csv"] in Path("report.html").read_text()


def test_the_bytes_that_are_hashed_stay_as_books_have_them(run):
    def text(words):
        return b"T" + words.encode() + b"\xff"

    def number(figure):
        return b"N" + struct.pack("<d", figure)

    year = sha256(text("Year") + number(0) + number(2024)).digest()
    premium = sha256(text("Premium") + number(0) + number(7.5)).digest()
    whole = sha256(text("Runoff data frame 1") + text("") + year + premium)
    review = run(SERIES, files={"premium.csv": pl.DataFrame({"Year": [2024], "Premium": [7.5]})})
    assert review.hashes["premium.csv"] == whole.hexdigest()


def test_a_later_edit_does_not_reach_the_review(run):
    frame = pd.DataFrame({"Year": [2023, 2024], "Premium": [10.0, 20.0]})
    before = run(SERIES, files={"premium.csv": frame.copy()}).hashes
    review = run(SERIES, files={"premium.csv": frame})
    frame.loc[0, "Premium"] = 99.0
    del frame
    gc.collect()
    assert review.hashes == before


def test_a_frame_of_many_chunks_is_not_copied(run):
    frame = pl.concat(in_chunks(payments(9000), 3000, 6000), rechunk=False)
    exported = [pa.table(chunk) for chunk in runoff._polars.chunks_of(frame)]
    own = [chunk.to_arrow().buffers()[1].address for chunk in frame["Paid"].get_chunks()]
    assert [table["Paid"].chunk(0).buffers()[1].address for table in exported] == own
    assert len(own) == 3


PIVOTED = pd.DataFrame({12: [100, 200], 24: [150, None]}, index=[2023, 2024])


@pytest.mark.parametrize(
    "frame",
    [
        PIVOTED,
        PIVOTED.rename_axis("Year"),
        PIVOTED.rename_axis("Year").reset_index(),
        PIVOTED.set_axis(pd.RangeIndex(2023, 2025)),
        PIVOTED.set_axis(pd.period_range("2023", periods=2, freq="Y")),
        PIVOTED.set_axis(pd.CategoricalIndex(pd.period_range("2023", periods=2, freq="Y"))),
        pl.DataFrame({"Year": [2023, 2024], "12": [100, 200], "24": [150, None]}),
    ],
)
def test_a_wide_triangle(run, frame):
    review = run(WIDE, files={"paid.csv": frame})
    assert review["paid"].to_python() == {"2023": {"12": 100, "24": 150}, "2024": {"12": 200}}


def test_a_series_from_a_groupby(run):
    rows = pd.DataFrame({"Year": [2023, 2023, 2024], "Premium": [1, 2, 4]})
    review = run(SERIES, files={"premium.csv": rows.groupby("Year")["Premium"].sum()})
    assert review["premium"].to_python() == {"2023": 3, "2024": 4}


def test_a_source_in_an_included_file(run):
    Path("parts").mkdir()
    Path("parts/data.runoff").write_text(
        'declare source rows from "../data/rows.csv" { origin: "Year" }\n'
        'declare series premium from rows { value: "Premium" }'
    )
    frame = pl.DataFrame({"Year": [2024], "Premium": [7]})
    assert run('include "parts/data.runoff"', files={"data/rows.csv": frame})["premium[2024]"] == 7


def test_a_frame_stands_for_a_pattern_or_for_one_of_its_files(run):
    script = SERIES.replace("premium.csv", "years/*.csv")
    frame = pl.DataFrame({"Year": [2024], "Premium": [20]})
    assert run(script, files={"years/2024.csv": frame})["total(premium)"] == 20
    Path("years").mkdir()
    Path("years/2023.csv").write_text("Year,Premium\n2023,1")
    Path("years/2024.csv").write_text("Year,Premium\n2024,300")
    assert run(script, files={"years/2024.csv": frame})["total(premium)"] == 21
    assert run(script, files={"years/*.csv": frame})["total(premium)"] == 20


def test_a_name_starts_from_the_folder_of_the_script():
    Path("motor").mkdir()
    Path("motor/a.runoff").write_text(SERIES)
    frame = pl.DataFrame({"Year": [2024], "Premium": [20]})
    assert runoff.run("motor/a.runoff", files={"premium.csv": frame})["total(premium)"] == 20


def test_a_frame_that_is_never_read_is_an_error(run):
    Path("premium.csv").write_text("Year,Premium\n2024,1")
    frame = pl.DataFrame({"Year": [2024], "Premium": [20]})
    with pytest.raises(runoff.RunoffError, match="given for premiums.csv") as raised:
        run(SERIES, files={"premiums.csv": frame})
    assert "It reads premium.csv." in raised.value.help
    with pytest.raises(runoff.RunoffError, match="are one file"):
        run(SERIES, files={"premium.csv": frame, "./premium.csv": frame})


def test_a_fault_names_the_row_and_the_column(run):
    frame = payments(10_000)
    frame = frame.with_columns(frame["Date"].clone().scatter(9000, date(2001, 1, 1)), Notes=[1])
    with pytest.raises(runoff.RunoffError) as raised:
        run(LONG, files={"claims.csv": pl.concat(in_chunks(frame, 50), rechunk=False)})
    assert 'row 9001, column "Date" of the data frame for claims.csv' in raised.value.message
    assert "C9000" in str(raised.value)


def test_an_explanation_says_that_its_rows_are_a_frames(run):
    added_up = run(LONG, files={"claims.csv": payments(5000)})['paid["home"][2020, 60]']
    assert "rows of the data frame for claims.csv" in " ".join(added_up.explain().split())
    one_cell = run(WIDE, files={"paid.csv": PIVOTED})["paid[2023, 24]"]
    assert "the data frame for paid.csv" in one_cell.explain()


def test_options_for_a_sheet_are_refused(run):
    with pytest.raises(runoff.RunoffError, match="does not apply to a data frame"):
        run(WIDE + ' { sheet: "Paid" }', files={"paid.csv": PIVOTED})


def test_a_frame_is_no_script(run):
    with pytest.raises(runoff.RunoffError, match="only for a file of data"):
        run('include "more.runoff"', files={"more.runoff": PIVOTED})


def test_what_is_no_frame_is_refused(run):
    with pytest.raises(TypeError, match="not a data frame"):
        run(WIDE, files={"paid.csv": [[100, 150]]})


def test_a_stream_that_breaks_off_is_an_error(run):
    [batch] = pa.table({"Year": [2024], "Premium": [1]}).to_batches()

    def batches():
        yield batch
        raise OSError("the connection was lost")

    stream = pa.RecordBatchReader.from_batches(batch.schema, batches())
    with pytest.raises(runoff.RunoffError, match="connection was lost"):
        run(SERIES, files={"premium.csv": stream})


def test_without_pyarrow_polars_works_and_pandas_says_what_it_needs():
    Path("a.runoff").write_text(SERIES)
    program = """
import sys
sys.modules["pyarrow"] = None
import pandas, polars, runoff
rows = {"Year": [2024], "Premium": [20]}
review = runoff.run("a.runoff", files={"premium.csv": polars.DataFrame(rows)})
print(review["premium"].to_polars().rows(), review["premium"].to_pandas().shape)
runoff.run("a.runoff", files={"premium.csv": pandas.DataFrame(rows)})
"""
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, check=False)
    assert ran.stdout == b"[(2024, 20.0)] (1, 2)\n"
    assert b"needs pyarrow. Install it with `pip install pyarrow`" in ran.stderr
