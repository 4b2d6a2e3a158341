"""The layers that timed rows give, against pandas, and their order."""

import io
from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mlnb
from tests.app.clicking import set_role

from_pandas = mlnb.MultilayerNetwork.from_pandas
YEARS = "source,target,year\nAna,Cy,2022\nAna,Ben,2020\nBen,Ana,2020\nBen,Cy,2019\n"
PAPERS = "id,title,authors,year\np1,Trees,Ana;Ben,2020\np2,Paths,Ana;Ben;Cy,2020\np3,Cuts,Cy;Di,2022\n"
COAUTHORS = {"2020": {"AnaBen": 2, "AnaCy": 1, "BenCy": 1}, "2021": {}, "2022": {"CyDi": 1}}


def ties(net):
    """Each layer's weights by pair, as a list, so that the order counts."""
    rows = {name: net.edges(name).itertuples(index=False) for name in net.layers}
    return [(name, {"".join(sorted(map(str, (u, v)))): weight for u, v, weight in own}) for name, own in rows.items()]


def contacts(seed, hours):
    rng = np.random.default_rng(seed)
    ends = np.array([rng.choice(list("abcde"), 2, replace=False) for _ in range(40)])
    seconds = 1_700_000_000 + 900 * rng.integers(0, 4 * hours, 40)
    frame = pd.DataFrame({"source": ends[:, 0], "target": ends[:, 1], "weight": rng.integers(1, 4, 40)})
    return frame.assign(t=seconds - seconds % 900, pair=["".join(sorted(pair)) for pair in ends])


@settings(max_examples=16, deadline=None, derandomize=True)
@given(
    st.integers(0, 1000),
    st.sampled_from(
        [
            *[("1h", "1h", 20), ("7h", "7h", 100), ("1D", "1D", 300), ("3 days", "72h", 900), ("1W", "W-MON", 2000)],
            *[("month", "MS", 9000), ("quarter", "QS", 30_000), ("2 years", "2YS", 90_000)],
        ]
    ),
)
def test_periods_agree_with_resample(seed, case):
    every, rule, hours = case
    frame = contacts(seed, hours)
    dated = frame.assign(t=pd.to_datetime(frame["t"], unit="s"))
    groups = dated.set_index("t").sort_index().resample(rule, closed="left", label="left")
    expected = [rows.groupby("pair")["weight"].sum().to_dict() for _, rows in groups]
    read = mlnb.read(io.StringIO(frame.drop(columns="pair").to_csv(index=False)), time="t", every=every)
    assert [weights for _, weights in ties(read)] == expected
    assert ties(from_pandas(dated.drop(columns="pair"), time="t", every=every)) == ties(read)
    assert read.layers == sorted(read.layers)


@pytest.mark.parametrize("count", [1, 3, 7])
def test_windows_agree_with_a_histogram(count):
    frame = contacts(count, 500).drop(columns="pair")
    net = from_pandas(frame, time="t", every=f"{count} windows")
    expected = np.histogram(frame["t"], count, weights=frame["weight"])[0]
    assert [sum(weights.values()) for _, weights in ties(net)] == expected.tolist()


def test_years_keep_their_gaps_and_add_up_contacts(read):
    net = read(YEARS, time="year")
    assert ties(net) == [("2019", {"BenCy": 1}), ("2020", {"AnaBen": 2}), ("2021", {}), ("2022", {"AnaCy": 1})]
    assert not net.warned
    assert read(YEARS, time="year", directions="max").edges("2020")["weight"].tolist() == [1]


@pytest.mark.parametrize("ending", [".mlnb", ".csv", ".xlsx", ".mpx", ".net", ".graphml", ".gexf"])
def test_files_keep_the_order_and_the_empty_periods(read, tmp_path, ending):
    net = read("source,target,wave\na,b,11\nc,d,8\nb,c,10\n", time="wave")
    path = tmp_path / f"waves{ending}"
    (net.save if ending == ".mlnb" else net.write)(path)
    again = mlnb.load(path) if ending == ".mlnb" else read(path)
    assert ties(again) == ties(net)
    assert net.layers == ["wave 8", "wave 9", "wave 10", "wave 11"]


def test_copies_and_conversions_keep_the_order(read):
    net = read(YEARS, time="year")
    others = [net.copy(), net.subnetwork(["Ana", "Cy"]), mlnb.MultilayerNetwork.from_networkx(net.to_networkx())]
    assert [other.layers for other in others] == [["2019", "2020", "2021", "2022"]] * 3


@pytest.mark.parametrize(
    ("title", "names", "ordered"),
    [
        ("layer", ["2021", "2019", "2020"], ["2019", "2020", "2021"]),
        ("layer", ["Jan 2021", "Dec 2020"], ["Dec 2020", "Jan 2021"]),
        ("layer", ["13/02/2020", "1/12/2019"], ["1/12/2019", "13/02/2020"]),
        ("wave", ["10", "2"], ["2", "10"]),
        ("layer", ["10", "2"], ["10", "2"]),
        ("layer", ["2021", "work", "2019"], ["2021", "work", "2019"]),
    ],
)
def test_a_layer_column_of_times_is_put_in_order(read, title, names, ordered):
    frame = pd.DataFrame({"source": "a", "target": "b", title: names})
    assert read(frame.to_csv(index=False), layer=title).layers == from_pandas(frame, layer=title).layers == ordered


def test_layers_with_ambiguous_dates_stay_as_they_come(read):
    net = read("source,target,layer\na,b,03/01/2020\na,b,01/02/2020\n")
    assert net.layers == ["03/01/2020", "01/02/2020"]
    assert "stay in the order of the rows" in net.warned


def test_a_layer_column_is_kept_only_if_it_is_named(read):
    text = "source,target,layer,year\na,b,work,2021\na,b,lunch,2020\na,b,work,2020\n"
    joined, apart = read(text, time="year"), read(text, time="year", layer="layer")
    assert ties(joined) == [("2020", {"ab": 2}), ("2021", {"ab": 1})]
    assert "'work', 'lunch' are joined" in joined.warned
    assert apart.layers == ["2020 work", "2020 lunch", "2021 work", "2021 lunch"]
    assert not apart.warned + read(text, time="year", layer=None).warned
    frame = pd.read_csv(io.StringIO(text))
    assert ties(from_pandas(frame, time="year", layer="layer")) == ties(apart)
    assert ties(from_pandas(frame, time="year", layer=None)) == ties(joined)
    with pytest.warns(mlnb.InputWarning, match="are joined"):
        from_pandas(frame, time="year")


def test_a_column_for_each_relation_is_cut_too(read):
    text = "ego,alter,trust,advice,wave\na,b,1,0,1\na,b,1,1,2\n"
    net = read(text, time="wave", weight=["trust", "advice"])
    assert net.summary()["edges"].to_dict() == {
        "wave 1 trust": 1,
        "wave 1 advice": 0,
        "wave 2 trust": 1,
        "wave 2 advice": 1,
    }


def test_files_share_their_periods_and_their_order_of_day_and_month(read, put):
    files = [put("b.csv", "from,to,date\na,b,01/02/2024\n"), put("a.csv", "from,to,date\nb,c,20/01/2024\n")]
    net = read(files, time="date", every="month")
    assert (ties(net), net.warned) == ([("2024-01", {"bc": 1}), ("2024-02", {"ab": 1})], "")


def test_direction_and_sign_are_kept_in_each_period(read):
    text = "source,target,weight,year\nb,a,-1,2022\na,b,2,2020\na,b,1,2020\nb,a,5,2020\nb,c,-2,2020\n"
    framed = from_pandas(pd.read_csv(io.StringIO(text)), time="year", directed=True, negative="layer")
    for net in (read(text, time="year", directions="keep", negative="layer"), framed):
        assert net.layers == [f"{year} ({sign})" for year in (2020, 2021, 2022) for sign in ("positive", "negative")]
        summary = net.summary()
        assert summary["negative"].tolist() == [False, True] * 3
        assert summary["directed"].all()
        assert summary["edges"].tolist() == [2, 1, 0, 0, 0, 1]
        assert sorted(net.edges("2020 (positive)").to_numpy().tolist()) == [["a", "b", 3], ["b", "a", 5]]


GEXF = """<gexf><graph mode="dynamic"><nodes><node id="a"/><node id="b"/><node id="c"/></nodes><edges>
<edge source="a" target="b" timestamp="2021"/>
<edge source="b" target="c"><spells><spell start="2020"/></spells></edge></edges></graph></gexf>"""
GML = 'graph [ node [ id 1 label "a" ] node [ id 2 label "b" ] node [ id 3 label "c" ]\n'
GML += "edge [ source 1 target 2 year 2021 ] edge [ source 2 target 3 year 2020 ] ]"


@pytest.mark.parametrize(
    ("name", "text", "time"),
    [
        ("bare.txt", "a b 1620000000\nb c 1600000000\n", 2),
        ("bare.txt", "a 2021 b\nb 2020 c\n", 1),
        ("bare.txt", "1620000000 a b\n1600000000 b c\n", "time"),
        ("out.chat", "% sym positive\na b 1 1620000000\nb c 1 1600000000\n", "auto"),
        ("log.csv", "Date,Time,From,To\n2021-05-03,9:00,a,b\n2020-09-13,10:00,b,c\n", None),
        ("log.csv", "y,m,d,from,to\n2021,5,3,a,b\n2020,9,13,b,c\n", ["y", "m", "d"]),
        (
            "log.json",
            '[{"from": "a", "to": "b", "at": "2021-05-03"}, {"from": "b", "to": "c", "at": "2020-09-13"}]',
            "at",
        ),
        ("cites.csv", "id,year,cites\na,2021,b\nb,2020,c\nc,2020,\n", "year"),
        ("dynamic.gexf", GEXF, "time"),
        ("old.gml", GML, "year"),
    ],
)
def test_formats_that_carry_times(read, name, text, time):
    options = {"links": {"cites": "cites"}} if name == "cites.csv" else {}
    assert ties(read(text, name, time=time, every="year", **options)) == [("2020", {"bc": 1}), ("2021", {"ab": 1})]


@pytest.mark.parametrize(("layout", "time"), [("{u} {v} {t}", 2), ("{u} {v} 1.0 {t}", 3), ("{t} {u} {v} 4A 4B", 0)])
def test_a_bare_column_of_small_numbers_is_the_time_if_it_is_named(read, layout, time):
    frame = contacts(0, 1).assign(t=np.arange(40) % 3 + 1).replace({x: str(at) for at, x in enumerate("abcde", 1)})
    net = read("".join(layout.format(u=x.source, v=x.target, t=x.t) + "\n" for x in frame.itertuples()), time=time)
    assert [(name, sum(own.values())) for name, own in ties(net)] == [("time 1", 14), ("time 2", 13), ("time 3", 13)]


def test_each_weight_of_a_dynamic_gexf_edge_is_in_its_period(read):
    values = '<attvalue for="weight" value="9" start="2020" end="2021"/><attvalue for="weight" value="2" start="2021"/>'
    net = read(GEXF.replace('timestamp="2021"/>', f"><attvalues>{values}</attvalues></edge>"), "a.gexf", time="auto")
    assert ties(net) == [("2020", {"ab": 9, "bc": 1}), ("2021", {"ab": 2})]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (YEARS, {"time": "yaer"}, "Did you mean 'year'"),
        (YEARS, {"time": "source", "source": "source", "target": "target"}, "holds an end"),
        (YEARS, {"time": True}, "time must be a column"),
        ("source,target\na,b\n", {"every": "1D"}, "no column looks like a time"),
        ("*Vertices 2\n*Edges\n1 2\n", {"time": "t"}, "No tie of this file .* has a time"),
    ],
)
def test_a_time_that_is_not_there_is_refused(read, text, options, message):
    with pytest.raises(mlnb.InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "advice"),
    [(YEARS, "time='year'"), (PAPERS, "time='year'"), ("1 2 1600000000\n2 3 1600000500\n", "time=2 and a period")],
)
def test_the_report_points_out_a_time_that_is_not_used(read, text, advice):
    assert advice in str(read(text).report)


def test_an_amount_is_not_pointed_out_as_a_time(read):
    assert "time=" not in str(read("from,to,travel_time,price\na,b,5,1999\nb,c,7,2000\n").report)


def test_papers_give_coauthors_however_they_are_listed(read):
    papers = pd.read_csv(io.StringIO(PAPERS))
    pairs = papers.assign(author=papers["authors"].str.split(";")).explode("author").rename(columns={"id": "paper"})
    entries = [
        f"@article{{{x.id}, title={{{x.title}}}, year={x.year}, author={{{x.authors}}}}}" for x in papers.itertuples()
    ]
    built = mlnb.MultilayerNetwork.from_table(papers, "paper", id="id", links={"authors": "author"})
    for net in [
        read(PAPERS, time="year", links={"authors": "author"}),
        read(pairs[["paper", "author", "year"]].to_csv(index=False), time="year"),
        read("\n".join(entries).replace(";", " and "), "library.bib", time="year"),
        built.add_time_layers("year"),
    ]:
        assert ties(net) == list(COAUTHORS.items())
        assert set(net.summary()["node_type"]) == {"author"}


def test_the_papers_sample_agrees_with_counting_pairs():
    net = mlnb.datasets.load("papers").add_time_layers("year", every="2 years", keep_layers=False)
    papers, expected = mlnb.datasets.table("papers"), []
    for start, rows in papers.groupby(papers["year"] // 2 * 2):
        lists = (sorted({name.strip() for name in cell.split("|")}) for cell in rows["authors"].dropna())
        expected.append((f"{start}-{start + 1}", Counter(a + b for own in lists for a, b in combinations(own, 2))))
    assert ties(net) == expected


def test_the_options_and_errors_of_the_builder(read):
    net = read(PAPERS, node_type="paper", links={"authors": "author"}).add_time_layers("year", every=5)
    net.add_time_layers("year", at_least=2, weighted=False, prefix="close ")
    assert ties(net)[1:] == [("close 2020", {"AnaBen": 1}), ("close 2021", {}), ("close 2022", {})]
    for options, message in [
        ({"time": "year", "every": 5}, "There is a layer '2020-2024' already"),
        ({"time": "yaer"}, "Did you mean 'year'"),
        ({"time": "title", "every": "1D"}, "paper 'p1': the time 'Trees'"),
        ({"time": "year", "node_type": "autor"}, "Did you mean 'author'"),
    ]:
        with pytest.raises(mlnb.InputError, match=message):
            net.add_time_layers(**options)
    assert len(net.layers) == 4
    with pytest.raises(mlnb.InputError, match=r"pass time= to mlnb\.read"):
        read(YEARS).add_time_layers("year")


def test_the_import_panel_offers_time_for_other_formats_too(put):
    panel = mlnb.panels.ImportPanel(put("dynamic.gexf", GEXF))
    assert "time='auto'" in str(panel.network.report)
    panel._options.fields["time"].value = "auto"
    assert panel.network.layers == ["2020", "2021"]


def test_the_import_panel_cuts_by_time_and_gives_the_code(put):
    panel = mlnb.panels.ImportPanel(put("log.csv", "from,to,sent\na,b,01/02/2024\nb,c,01/04/2024\n"))
    fields = panel._options.fields
    set_role(panel, "sent", role="time")
    assert "day or the month first" in panel.error
    fields["time_format"].value, fields["every"].value = "day first", "quarter"
    made = {"mlnb": mlnb}
    exec(panel.code(), made)
    assert panel.network.layers == made["net"].layers == ["2024-Q1", "2024-Q2"]
