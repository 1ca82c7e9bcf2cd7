"""An index labels the rows, unless it only numbers them."""

import pandas as pd
import pytest

import runoff

SERIES = 'declare series found from "frame"'
YEARS = [2022, 2023, 2024]


@pytest.mark.parametrize("figures", [[3, 5, 4], [1985, 2040, 2011], [0.6, 0.7, 0.65]])
@pytest.mark.parametrize(
    "index",
    [pd.Index(YEARS), pd.Index(YEARS, name="Year"), pd.RangeIndex(2022, 2025)],
)
def test_a_series_is_labelled_by_its_index(run, index, figures):
    for name in [None, "Claims"]:
        review = run(SERIES, files={"frame": pd.Series(figures, index=index, name=name)})
        assert review["found"].to_python() == dict(zip(map(str, YEARS), figures, strict=True))


def test_row_numbers_left_by_sorting_are_ignored(run):
    frame = pd.DataFrame({"Year": [2023, 2022, 2024], 12: [110, 100, 120], 24: [160, 150, None]})
    frame = frame.sort_values("Year")
    wide = run('declare triangle found cumulative from "frame"', files={"frame": frame})
    assert wide["latest(found)"].to_python() == {"2022": 150, "2023": 160, "2024": 120}

    two_columns = {"frame": frame[["Year", 12]].rename(columns={12: "Premium"})}
    premium = run(SERIES, files=two_columns)["found"].to_python()
    assert premium == {"2022": 100, "2023": 110, "2024": 120}
    table = run('declare table found from "frame"', files=two_columns)["found"].to_pandas()
    assert list(table.columns) == ["Year", "Premium"]


def test_a_series_without_labels_is_refused(run):
    with pytest.raises(runoff.RunoffError):
        run(SERIES, files={"frame": pd.Series([2020.0, 2050.0])})
