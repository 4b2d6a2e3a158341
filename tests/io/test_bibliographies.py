"""The same two made-up papers in every export, and the habits of each format."""

import json
import shutil
from pathlib import Path

import pytest

import mlnb
from mlnb.io.bibliography.authors import as_authors, author_nodes, split_names
from mlnb.io.bibliography.references import split_references
from tests.io.tables.test_tables import workbook

FOLDER = Path(__file__).parent / "fixtures" / "papers"
EXPORTS = sorted(path.name for path in FOLDER.iterdir())
MOSS, FERN = "Mosses, stones and shade", "Ferns by the old mill pond"


def linked(net, kind):
    """What each paper is linked to, by its title."""
    titles, found = net.nodes("paper")["title"], {}
    for paper, other, _ in net.links("paper", kind).itertuples(index=False):
        found.setdefault(titles[paper], set()).add(other)
    return found


def lower(found):
    return {title: {word.lower() for word in words} for title, words in found.items()}


@pytest.mark.parametrize("name", EXPORTS)
def test_every_export_gives_the_same_network(read, name):
    net = read((FOLDER / name).read_bytes(), "download.txt")
    papers, authors = net.nodes("paper"), linked(net, "author")
    assert not net.warned
    assert papers[["title", "year", "doi"]].to_numpy().tolist() == [
        [MOSS, 2020, "10.1000/moss"],
        [FERN, 2021, "10.1000/fern"],
    ]
    (first,), (both,), (last,) = (
        authors[MOSS] - authors[FERN],
        authors[MOSS] & authors[FERN],
        authors[FERN] - authors[MOSS],
    )
    assert ("Roy" in first, "Müller" in both, "van Dam" in last) == (True, True, True)
    assert lower(linked(net, "venue")) == {MOSS: {"journal of moss"}, FERN: {"fern letters"}}
    if name != "pubmed.csv":
        assert papers["text"].tolist() == [f"{MOSS}. Moss grows on 50% of stones.", FERN]
        assert lower(linked(net, "keyword")) == {MOSS: {"moss", "shade"}, FERN: {"moss", "fern"}}
        assert len(net.nodes("keyword")) == 3
    if name not in ("pubmed.csv", "pubmed.nbib"):
        assert [len(linked(net, "reference")[title]) for title in (MOSS, FERN)] == [1, 2]
        assert len(net.nodes("reference")) == 2
        assert net.edges("citations").to_numpy().tolist() == [[*papers.index, 1]]
    if not name.startswith("pubmed"):
        assert papers["cited_by"].iloc[0] == 4


def test_exports_of_several_databases_join(read, tmp_path):
    for name in ["scopus.csv", "savedrecs.txt", "pubmed.nbib", "library.bib"]:
        shutil.copy(FOLDER / name, tmp_path)
    net = read(tmp_path)
    assert [len(net.nodes(kind)) for kind in ["paper", "author", "keyword", "venue"]] == [2, 3, 3, 2]
    assert "6 records joined" in str(net.report)


def test_a_citation_beside_an_edge_list_is_no_data_unless_it_is_named(read, put, tmp_path):
    files = [put("ties.csv", "source,target\na,b\n"), shutil.copy(FOLDER / "library.bib", tmp_path)]
    assert read(tmp_path).node_types == ["node"]
    assert "paper" in read(files).node_types


def test_detect_groups_the_papers_though_there_are_far_more_references(read):
    rows = ["PT\tAU\tTI\tCR\tUT"]
    for at in range(24):
        topic = ["moss on stones", "ferns by ponds"][at % 2]
        cited = [f"Old O, 1950, {topic}", *(f"Own O, 2000, WORK {at} {number}" for number in range(40))]
        rows.append(f"J\tWriter{at % 6}, A\tOf {topic}, part {at}\t{'; '.join(cited)}\tW{at}")
    result = mlnb.detect(read("\n".join(rows)), k=2)
    assert result.params["node_type"] == "paper"
    groups = result.to_frame().query("node_type == 'paper'").groupby("community")["node"].agg(frozenset)
    assert set(groups) == {frozenset(f"W{at}" for at in range(first, 24, 2)) for first in (0, 1)}


def test_web_of_sciences_workbook(read):
    header = ["Authors", "Article Title", "Source Title", "Keywords Plus", "UT (Unique WOS ID)", "Included"]
    net = read(workbook(savedrecs=[header, ["Roy, Ana", MOSS, "J", "A; B", "WOS:1", "yes"]]), "savedrecs.xlsx")
    assert linked(net, "author") == {MOSS: {"Roy, Ana"}}
    assert net.nodes("paper").loc["WOS:1", "Included"] == "yes"


def test_a_quote_in_web_of_sciences_table_swallows_nothing(read):
    net = read('PT\tAU\tTI\tUT\nJ\tRoy, A\t"Moss\tW1\nJ\tLee, B\tOn "ferns"\tW2\nJ\tFox, C\tReeds 5"\tW3\n')
    assert net.nodes("paper")["title"].tolist() == ['"Moss', 'On "ferns"', 'Reeds 5"']


def test_arguments_about_columns_keep_an_export_a_table(read):
    net = read(FOLDER / "scopus.csv", id="EID", links={"Authors": "person"})
    assert net.node_types == ["scopus", "person"]
    assert "paper" not in read(FOLDER / "scopus.csv", format="table").node_types
    assert "paper" in read(FOLDER / "scopus.csv", text="Abstract").node_types


def test_openalex_a_work_a_line(read):
    works = json.loads((FOLDER / "openalex.json").read_text(encoding="utf-8"))["results"]
    for text in ["\n".join(map(json.dumps, works)), json.dumps(works), json.dumps([{"results": [x]} for x in works])]:
        assert read(text, "works.json").nodes("paper").index.tolist() == ["W1", "W2"]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("Roy, A.B., Lee, C.", ["Roy, A.B.", "Lee, C."]),
        ("Roy A.B., Lee C.-D., van Dam D.", ["Roy A.B.", "Lee C.-D.", "van Dam D."]),
        ("Roy, Ana; Lee, Cy;", ["Roy, Ana", "Lee, Cy"]),
        ("Roy, Ana", ["Roy, Ana"]),
        ("García López, Á., Lee, C., Jr., LI X.", ["García López, Á.", "Lee, C., Jr.", "LI X."]),
        ("Ana Roy, Cy Lee and Di Fox", ["Ana Roy", "Cy Lee", "Di Fox"]),
        ("Roy AB, Lee C; Moss Study Group.", ["Roy AB", "Lee C", "Moss Study Group."]),
        ("Roy AB, Lee C, et al.", ["Roy AB", "Lee C"]),
        ("[No author name available]", []),
    ],
)
def test_lists_of_authors(cell, expected):
    assert [author.name for author in as_authors(split_names(cell))] == expected


@pytest.mark.parametrize(
    ("names", "people"),
    [
        (["Roy, Ana B.", "Roy AB", "A. B. Roy", "ROY, ANA B", "Ana B. Roy"], 1),
        (["van Dam, Dí", "Di van Dam", "van Dam D."], 1),
        (["Wang, Li", "Wang, Lei", "Wang, L."], 3),
        (["Roy, Ana", "Roy, Ana, Jr.", "Roy, Ana B."], 3),
        (["Li, Wei (1000001)", "Li, Wei (1000002)", "Li, W. (1000001)"], 2),
        (["王伟", "李伟"], 2),
    ],
)
def test_which_spellings_are_one_person(names, people):
    teams = [as_authors([name, "Their Coauthor"]) for name in names]
    assert len(set(author_nodes(teams).values())) == people + 1


def test_initials_alone_do_not_make_one_person():
    teams = [as_authors(["Roy, Ana", "Lee, Ben"]), as_authors(["Roy, A.", "Fox, Cy"])]
    assert len(set(author_nodes(teams).values())) == 4


def test_semicolons_inside_a_reference():
    first = "Roy A.; Lee B., Moss, (1997), 10.1002/(sici)1097(199708)18:7<509::aid>3.0.co;2-z"
    assert split_references(f"{first}; Fox C., Ferns, (2001);") == [first, "Fox C., Ferns, (2001)"]


def test_latex_becomes_text(read):
    names = r"Fran\c cois, Mar{\'\i}a and {\O}st, {\L}. and {Moss and Fern Society}"
    net = read(rf"@book{{a, author = {{{names}}}, title = {{R\&D of $\alpha$ -- 5% & {{\em more}}}}}}", "a.bib")
    assert linked(net, "author") == {"R&D of α – 5% & more": {"François, María", "Øst, Ł.", "Moss and Fern Society"}}  # noqa: RUF001


def test_records_that_only_look_alike_stay_apart(read):
    records = [("Editorial", "", page) for page in "12"] + [(title, "10.1000/all", "1") for title in (MOSS, FERN)]
    text = "".join(
        f"TY  - JOUR\nTI  - {x}\nAU  - Roy, A.\nDO  - {doi}\nSP  - {page}\nER  - \n" for x, doi, page in records
    )
    assert len(read(text, "a.ris").nodes("paper")) == len(read(text * 2, "a.ris").nodes("paper")) == 4


def test_one_databases_ids_keep_papers_of_two_exports_apart(read, put):
    files = [put(f"{at}.txt", f"PT\tAU\tTI\tUT\nJ\tRoy, A\tEditorial\tWOS:{at}\n") for at in (1, 2)]
    assert len(read(files, format="wos").nodes("paper")) == 2


def test_authors_that_were_typed_without_and(read):
    net = read("@book{a, title={A}, author={Ana Roy, Ben Lee, Cy Fox and Poe, Jr., Eli}}", "a.bib")
    assert linked(net, "author") == {"A": {"Ana Roy", "Ben Lee", "Cy Fox", "Poe, Jr., Eli"}}


def test_damage_is_named(read):
    broken = "@article{a, title = {Moss}}\n@article{b, title = {Fern,\n@article{c, title = {Reed}}\n"
    assert "line 2: this entry is not valid BibTeX" in read(broken, "a.bib").warned
    with pytest.raises(mlnb.InputError, match="line 2"):
        read(broken, "a.bib", incomplete="error")
    assert "may be cut off" in read("TY  - JOUR\nTI  - Moss\n", "a.ris").warned
    with pytest.raises(mlnb.InputError, match="no record"):
        read("Your session has expired.", "a.ris")
