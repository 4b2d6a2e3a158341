"""How the cells of a time column are understood, and what is refused."""

import datetime as dt

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mlnb
from mlnb.io.times.periods import periods_of
from mlnb.io.times.timing import checked_timing


def table(cells, title="when"):
    return f"source\ttarget\t{title}\n" + "".join(f"hub\tn{at}\t{cell}\n" for at, cell in enumerate(cells))


@pytest.fixture
def cut(read):
    """The period of each cell, and all that the reader said."""

    def cut(cells, title="when", **options):
        net = read(table(cells, title), time=title, **options)
        period = {node: name for name in net.layers for node in net.edges(name)["target"]}
        return [period.get(f"n{at}") for at in range(len(cells))], net

    return cut


@pytest.mark.parametrize(
    "cell",
    [
        *("2024-03-15 14:30", "2024-03-15T14:30:59.9999999Z", "2024/3/15 14:30:00", "2024-03-15 14:30:00+05:30"),
        *("15/03/2024 14:30", "3/15/2024 2:30 PM", "3/15/24, 2:30\u202fp.m.", "15.03.2024 14.30.00", "15-03-24 14:30"),
        *("15 March 2024 14:30", "March 15th, 2024 at 2:30pm", "15-Mar-24 14:30", "15MAR2024:14:30:00"),
        *("Fri, 15 Mar 2024 14:30:00 -0700 (PDT)", "Fri Mar 15 14:30:00 +0000 2024", "Fri Mar 15 14:30:00 CET 2024"),
        *("15/Mar/2024:14:30:00 +0100", "Freitag, 15. März 2024 um 14:30 Uhr", "15 mars 2024 à 14h30"),
        *("15 de marzo de 2024 14:30", "2024年3月15日 14:30", "20240315T143000", "20240315143000", "202403151430"),
        *("1710513000", "1710513000.25", "1710513000000", "1710513000000000000", "1.710513e9", "1,710,513,000"),
        "Fri Mar 15 2024 14:30:00 GMT+0100 (Central European Standard Time)",
    ],
)
def test_one_moment_in_many_spellings(cut, cell):
    assert cut([cell], every="1min")[0] == ["2024-03-15 14:30"]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.lists(st.datetimes(dt.datetime(2001, 1, 1), dt.datetime(2001, 4, 1)), max_size=8),
    st.sampled_from(["%d/%m/%Y %H:%M", "%m/%d/%y %I:%M:%S %p", "%A %d %B %Y, %H:%M", "%b %d, %Y %I %p", "%Y%m%d%H%M"]),
)
def test_what_strftime_writes_is_read_back(moments, pattern):
    moments = [dt.datetime(2001, 2, 20), *moments]
    cells = [moment.strftime(pattern) for moment in moments]
    timing = checked_timing("1h", None, None)
    found = periods_of("t", list(range(len(cells))), cells, timing, str, lambda _: None, lambda _: None)
    assert [found.names[at] for at in found.of_row] == [moment.strftime("%Y-%m-%d %H:00") for moment in moments]


@pytest.mark.parametrize(
    ("title", "cells", "options", "periods"),
    [
        ("year", [2021, "2019.0"], {}, ["2021", "2019"]),
        ("year", [1994, 1999, 2003], {"every": "5 years"}, ["1994-1998", "1999-2003", "1999-2003"]),
        ("t", [1994, 2003], {"every": "decade"}, ["1990-1999", "2000-2009"]),
        ("year", [1994, 2003], {"every": "2 windows"}, ["1994-1998", "1999-2003"]),
        ("year", [812, 815.5], {}, ["812", "815"]),
        ("when", ["2024-03", "2023-11"], {}, ["2024-03", "2023-11"]),
        ("when", ["Jan-24", "Dec-23"], {}, ["2024-01", "2023-12"]),
        ("when", ["03.2024", "11.2023"], {"every": "quarter"}, ["2024-Q1", "2023-Q4"]),
        ("when", [202403, 202311], {}, ["2024-03", "2023-11"]),
        ("when", ["Q1 2024", "2023Q3"], {}, ["2024-Q1", "2023-Q3"]),
        ("when", ["2024-W02", "2023-W52"], {}, ["2024-01-08", "2023-12-25"]),
        ("when", ["2019-01-01", "2021-01-01"], {}, ["2019", "2021"]),
        ("when", ["9:05", "1:30 pm"], {"every": "30 minutes"}, ["09:00", "13:30"]),
        ("when", ["01/02/2024", "03/04/2025"], {"every": "year"}, ["2024", "2025"]),
        ("when", ["24-02-01"], {"time_format": "year first", "every": "1D"}, ["2024-02-01"]),
        ("when", ["032 of 2024"], {"time_format": "%j of %Y", "every": "1D"}, ["2024-02-01"]),
        ("when", [86_400], {"time_format": "unix", "every": "1D"}, ["1970-01-02"]),
        ("when", [1710545400], {"time_zone": "Europe/Paris", "every": "1D"}, ["2024-03-16"]),
        ("when", [1710513000], {"every": 3600}, ["2024-03-15 14:00"]),
        ("wave", [10, 2], {}, ["wave 10", "wave 2"]),
        ("round", [1, 5, 6], {"every": 5}, ["round 1-5", "round 1-5", "round 6-10"]),
        ("day", [0, 7], {"every": "1W"}, ["day 0-6", "day 7-13"]),
        ("t", [-3, 12], {"every": 10}, ["t -10 to -1", "t 10 to 19"]),
        ("t", ["0,1", "0,3"], {"every": 0.1}, ["t 0.1", "t 0.3"]),
        ("time_ms", [10, 90_000_000], {"every": dt.timedelta(hours=12)}, ["day 1 00:00", "day 2 00:00"]),
        ("when", ["T10", "T2"], {}, ["T10", "T2"]),
        ("season", ["2011/12", "2010/11"], {}, ["2011/12", "2010/11"]),
    ],
)
def test_periods_and_their_names(cut, title, cells, options, periods):
    found, net = cut(cells, title, **options)
    assert (found, net.warned) == (periods, "")


@pytest.mark.parametrize(
    ("title", "cells", "every", "periods", "note"),
    [
        ("date", [45366, 45367], None, ["2024-03-15", "2024-03-16"], "Excel's dates, so 45366 is 2024-03-15"),
        ("time", [45366.333333, 45367.5], "1h", ["2024-03-15 08:00", "2024-03-16 12:00"], "Excel's dates"),
        ("time", [31220, 45366], "1h", ["08:00", "12:00"], "taken to count seconds"),
        ("when", ["01.02.2024"], "1D", ["2024-02-01"], "read with the day first"),
        ("when", ["24/02/01", "24/02/03"], "year", ["2001", "2003"], "time_format='year first'"),
        ("when", ["2024-03-15 23:30-02:00", "2024-03-15 12:00Z"], "1D", ["2024-03-16", "2024-03-15"], "clock of UTC"),
        ("when", ["2024-03-15", "2024"], "month", ["2024-03", "2024-01"], "gives only a year"),
        ("when", ["2024-03-15", "2024-09-15"], None, ["2024-03-11", "2024-09-09"], "periods of every='1 week'"),
        ("year", [2020, "", "n/a"], None, ["2020", None, None], "line 3: the time is missing (2 ties"),
        ("year", [2020, 2021, 0], None, ["2020", "2021", None], "0 is taken to mean"),
        ("year", [2020, 2021, 202], None, ["2020", "2021", "202"], "line 4: the time '202' is next to a gap"),
        ("when", ["before", "after"], None, ["before", "after"], "in the order 'before', 'after'"),
    ],
)
def test_a_guess_is_warned_of(cut, title, cells, every, periods, note):
    found, net = cut(cells, title, every=every)
    assert found == periods
    assert note in net.warned


def test_words_are_ordered_by_their_numbers_or_as_months(cut):
    assert cut(["wave 10", "wave 2"])[1].layers == ["wave 2", "wave 10"]
    assert cut(["March", "Jan", "Feb"])[1].layers == ["Jan", "Feb", "March"]
    assert cut(["Fall 2019", "Spring 2020", "Spring 2019"])[1].layers == ["Spring 2019", "Fall 2019", "Spring 2020"]


def test_the_report_says_what_the_cells_settled(cut):
    assert "month first, as '3/15/2024' shows" in str(cut(["3/4/2024", "3/15/2024"])[1].report)
    assert "Unix time in milliseconds, on the clock of UTC" in str(cut([1710513000000], every="1D")[1].report)


def test_offsets_are_moved_to_the_named_zone(cut):
    cells = ["2024-03-30 23:30+01:00", "2024-03-31 22:30Z"]
    assert cut(cells, every="1D", time_zone="Europe/Paris")[0] == ["2024-03-30", "2024-04-01"]


def test_ambiguous_dates_are_refused_with_both_readings(cut):
    cells = ["01/02/2024", "03/02/2024"]
    with pytest.raises(mlnb.InputError, match="line 2: the time '01/02/2024' could have the day or the month") as error:
        cut(cells, every="month")
    found = [cut(cells, every="month", **reading.arguments)[0] for reading in error.value.readings]
    assert found == [["2024-02", "2024-02"], ["2024-01", "2024-03"]]


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        (["13/01/2024", "01/13/2024"], {}, r"line 2.*has the day first, but '01/13/2024' \(team.csv, line 3\)"),
        (["2024-01-05", "2024-02-30"], {}, "line 3: the time '2024-02-30' is no day of the calendar"),
        (["2024-01-05 10:00", "2024-01-05 10:61"], {}, "line 3.*is not a date"),
        (["2024-01-05", "2024-01-06", "soon"], {}, "line 4: the time 'soon' is not a date"),
        ([2019, 2020, "20x1"], {}, "line 4: the time '20x1' is not a number"),
        (["13/01/2024"], {"time_format": "month first"}, "no day of the calendar with time_format='month first'"),
        (["2024-01-05"], {"time_format": "%d.%m.%Y"}, "does not fit"),
        (["2024-01-05"], {"time_format": "%Q"}, "is no pattern"),
        (["2024-01-05"], {"time_format": "dayfirst"}, "Did you mean 'day first'"),
        (["2024-01-05"], {"time_zone": "Paris"}, "Unknown time_zone"),
        (["2024-01-05 10:00 IST", "2024-01-05 10:00 UTC"], {}, "unknown time zone 'IST'"),
        (["2024-01-05"], {"every": 7}, "needs a unit"),
        (["2024-01-05"], {"every": "1h"}, "holds whole days"),
        ([2019, 2020], {"every": "month"}, "holds whole years"),
        ([2019, 2020], {"every": "3 windows"}, "no more than 2 windows"),
        ([1, 500], {"every": "month"}, "holds plain numbers"),
        (["early", "late"], {"every": "1D"}, "neither a date nor a number"),
        (["", ""], {}, "No row has a time"),
        ([2019, ""], {"incomplete": "error"}, "line 3: the time is missing"),
        ([1e9, 1.7e9], {"every": "1ms"}, "makes 700,000,000,001 layers, and the limit is 10,000"),
        ([1e9, 1.7e9], {"every": "1000000000000 windows"}, "limit is 10,000"),
        ([1], {"every": "5m"}, "minutes or months"),
        ([1], {"every": "1.5 months"}, "whole number of months"),
        *(([1], {"every": x}, "every must be a period") for x in [0, -1, "0h", "soon", "", True, float("nan"), [1]]),
    ],
)
def test_bad_times_and_periods_are_refused_with_their_cause(cut, cells, options, message):
    with pytest.raises(mlnb.InputError, match=message):
        cut(cells, **options)


@pytest.mark.filterwarnings("ignore::mlnb.InputWarning")
@settings(max_examples=300, deadline=None, derandomize=True)
@given(
    st.lists(st.text("0123459-/.: TZ+ajnpmq²", max_size=20) | st.floats() | st.integers(), min_size=1, max_size=3),
    st.sampled_from([None, "1D", "month", "3 windows", 7, 0.3, "2 years", "1W"]),
)
def test_any_cells_give_periods_or_an_input_error(cells, every):
    timing, cells = checked_timing(every, None, None), [str(cell).strip() for cell in cells]
    try:
        found = periods_of("t", list(range(len(cells))), cells, timing, str, lambda _: None, lambda _: None)
    except mlnb.InputError:
        return
    assert len(set(found.names)) == len(found.names) > found.of_row.max() >= 0


@pytest.mark.parametrize(
    ("column", "every", "layers"),
    [
        (
            pd.to_datetime(["2024-03-16 00:30", "2024-03-15 12:00"]).tz_localize("Asia/Tokyo"),
            "1D",
            ["2024-03-15", "2024-03-16"],
        ),
        ([dt.date(2024, 2, 1), dt.date(2024, 1, 9)], "month", ["2024-01", "2024-02"]),
        (pd.PeriodIndex(["2024Q2", "2024Q1"], freq="Q"), None, ["2024-Q1", "2024-Q2"]),
        (pd.PeriodIndex(["2024-01-09", "2024-01-02"], freq="W"), "1W", ["2024-01-01", "2024-01-08"]),
        (pd.to_timedelta([90, 10], "min"), "1h", ["00:00", "01:00"]),
        (pd.array([2021, 2020], "Int64"), None, ["2020", "2021"]),
        (pd.Categorical(["after", "before"], ["before", "after"], ordered=True), None, ["before", "after"]),
    ],
)
def test_the_types_of_pandas(column, every, layers):
    edges = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "when": column})
    net = mlnb.MultilayerNetwork.from_pandas(edges, time="when", every=every)
    assert net.layers == layers
    assert [net.edges(name)["target"].tolist() for name in layers] == [["c"], ["b"]]
