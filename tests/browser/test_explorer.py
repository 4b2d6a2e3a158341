"""The explorer as a file, and in JupyterLab, Notebook 7 and Voilà."""

import itertools
import re

import nbformat
import pandas as pd
import pytest
from playwright.sync_api import expect

import mlnb
from tests.helpers import HOSTILE, hostile_network

BOXES = "labels => labels.map((label) => label.getBoundingClientRect().toJSON())"
PAINTED = "new Promise((resolve) => setTimeout(() => requestAnimationFrame(() => setTimeout(resolve)), 200))"
LIVE = """
import ipywidgets, mlnb
result = mlnb.detect(mlnb.datasets.load("aucs"))
explorer, echo, button = result.explore(), ipywidgets.Label(), ipywidgets.Button(description="Pick")
def tell(change):
    echo.value = f"Python has {sorted(change.new.get('person', []))}"
explorer.observe(tell, "selected")
button.on_click(lambda _: setattr(explorer, "selected", result[1]))
ipywidgets.VBox([echo, button, explorer]).add_class("mlnb-panel")
"""


@pytest.fixture
def exported(lab, tmp_path):
    """Opens a result's page from a file, and fails on any error or dialog in it."""
    page, faults = lab.page.context.new_page(), []
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: faults.append(dialog.message) or dialog.dismiss())

    def open_page(result):
        page.goto(result.write(tmp_path / "page.html")[0].as_uri())
        return ready(page)

    yield open_page
    page.close()
    assert faults == []


def ready(page):
    explorer = page.locator(".mlnbx-explorer")
    expect(explorer).to_have_attribute("aria-busy", "false")
    return explorer


def search(explorer, text):
    explorer.locator("input[type=search]").fill(text)
    explorer.page.keyboard.press("Enter")
    return explorer.locator(".mlnbx-card")


def picture(explorer):
    explorer.page.evaluate(PAINTED)
    return explorer.locator("canvas").evaluate("canvas => canvas.toDataURL()")


def click_label(explorer, text):
    explorer.page.evaluate(PAINTED)
    box = explorer.locator(".mlnbx-label").get_by_text(text, exact=True).first.bounding_box()
    explorer.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def test_search_cards_and_tables_agree_with_python(exported, aucs):
    aucs.add_nodes("person", pd.DataFrame({"name": ["Zoë Ångström-Łøk"]}, index=["U4"]))
    result = mlnb.detect(aucs)
    explorer, why = exported(result), result.explain_node("U4")
    card = search(explorer, "ANGSTROM-lok")
    expect(card.locator("h3")).to_have_text("Zoë Ångström-Łøk")
    expect(card).to_contain_text(f"{why['pull'].iloc[0]:.0%} of this node's connections")
    expect(card).to_contain_text(f"Second best#{why.index[1]} {why['name'].iloc[1]}")
    expect(card).to_contain_text("roleAdmin")
    expect(card).to_contain_text(f"lunch ({(aucs.edges('lunch').iloc[:, :2] == 'U4').sum().sum()})")
    communities, members = (explorer.get_by_role("grid", name=name) for name in ("Communities", "Members"))
    expect(communities.get_by_role("row", selected=True)).to_contain_text(why["name"].iloc[0])

    communities.get_by_role("row", name=result.names[2]).click()
    feature, inside = result.explain(2).loc[0, ["feature", "inside"]]
    expect(card.get_by_role("row").nth(1)).to_contain_text(f"{feature}{inside:.0%}")
    expect(members).to_have_attribute("aria-rowcount", str(len(result[2]["person"]) + 1))
    members.get_by_role("button", name="confidence").click()
    expect(members.get_by_role("row").nth(1)).to_contain_text(f"{result.members(2)['confidence'].min():.2f}")
    members.press("ArrowDown")
    expect(card.locator("h3")).to_have_text(members.get_by_role("gridcell").first.inner_text())
    members.press("Escape")
    expect(card).to_be_hidden()

    seen = {picture(explorer)}
    explorer.get_by_role("checkbox", name="work").uncheck()
    seen.add(picture(explorer))
    for colouring in ("confidence", "role"):
        explorer.get_by_label("Colour by").select_option(colouring)
        seen.add(picture(explorer))
    expect(explorer.locator(".mlnbx-legend")).to_contain_text("Postdoc")
    assert len(seen) == 4


def test_zooming_brings_parts_and_then_nodes_and_labels_never_overlap(exported, papers):
    result = mlnb.detect(papers)
    explorer, kinds = exported(result), []
    explorer.page.set_viewport_size({"width": 800, "height": 900})
    assert explorer.evaluate("element => element.scrollWidth <= element.clientWidth")
    search(explorer, "#0")
    explorer.get_by_role("application").press("Escape")
    for keys in ("0", "+++", "++", "++"):
        explorer.get_by_role("application").press_sequentially(keys)
        picture(explorer)
        kinds += [kind for kind in ("community", "part", "node") if explorer.locator(f".mlnbx-label-{kind}").count()]
        for a, b in itertools.combinations(explorer.locator(".mlnbx-label").evaluate_all(BOXES), 2):
            assert (
                a["right"] <= b["left"] or b["right"] <= a["left"] or a["bottom"] <= b["top"] or b["bottom"] <= a["top"]
            )
    assert list(dict.fromkeys(kinds)) == ["community", "part", "node"]
    members = explorer.get_by_role("grid", name="Members")
    members.press("End")
    expect(members.get_by_role("row", selected=True)).to_have_attribute(
        "aria-rowindex", str(len(result.to_frame()) + 1)
    )


def test_names_stay_text_and_overlap_and_strays_are_shown(exported):
    net = hostile_network()
    result = mlnb.given_communities(net, [set(HOSTILE[:3]), set(HOSTILE[2:5])], [HOSTILE[0]])
    explorer = exported(result.rename({0: "</script><img src=x>"}))
    expect(explorer.locator(".mlnbx-legend")).to_contain_text(re.compile("in no community.*in several communities"))
    expect(search(explorer, "</script><img").locator("h3")).to_have_text("#0 </script><img src=x>")
    expect(search(explorer, HOSTILE[1]).locator("h3")).to_have_text(HOSTILE[1])
    assert explorer.locator("img, script").count() == 0


def test_the_slider_shows_each_layers_communities(exported):
    result = mlnb.multislice(mlnb.datasets.drifting_groups(60, groups=2, layers=3, drift=0.5))
    explorer, mover = exported(result), result.flexibility.idxmax()
    expect(search(explorer, str(mover))).to_contain_text(f"Community by layer#{result.labels.loc[mover, 't1']} ")
    card, seen = search(explorer, "#0"), {picture(explorer)}
    expect(card).to_contain_text(f"{len(result[0]['node'])} members in all layers")
    for name, labels in result.labels.items():
        explorer.get_by_role("slider").press("ArrowRight")
        expect(card).to_contain_text(f"{(labels == 0).sum()} members in {name}")
        expect(explorer.get_by_role("checkbox", checked=True)).to_have_accessible_name(name)
        seen.add(picture(explorer))
    assert len(seen) == 4


def test_a_result_without_communities_opens(exported, aucs):
    explorer = exported(mlnb.k_communities(aucs, ["work", "lunch"], weight=lambda pair: 0))
    expect(search(explorer, "U110")).to_contain_text("It is in no community")


@pytest.mark.parametrize("front_end", ["notebooks", "voila/render", "lab/tree"])
def test_the_selection_goes_both_ways(lab, aucs, front_end):
    result, name = mlnb.detect(aucs), f"{front_end[:3]}.ipynb"
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    nbformat.write(
        nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(LIVE)], metadata=kernel), lab.folder / name
    )
    if front_end == "lab/tree":
        box = lab.run_code(LIVE)
    else:
        lab.open(f"{front_end}/{name}")
        box = lab.page.locator(".mlnb-panel") if front_end.startswith("voila") else lab.run_current()
    explorer = ready(lab.page)
    click_label(explorer, result.names[2].split(" · ")[0])
    expect(box).to_contain_text(f"Python has {sorted(result[2]['person'])}")
    box.get_by_role("button", name="Pick").click()
    expect(explorer.locator(".mlnbx-card h3")).to_have_text(f"#1 {result.names[1]}")

    surface = explorer.get_by_role("application")
    for key in ("Escape", "d", "d", "0"):  # Jupyter would delete the cell on "d d"
        surface.press(key)
    expect(box).to_contain_text("Python has []")
    explorer.get_by_role("button", name="Lasso").click()
    x, y, width, height = surface.bounding_box().values()
    lab.page.mouse.move(x + width - 2, y + 2)
    lab.page.mouse.down()
    for right, down in [(width - 2, height - 2), (2, height - 2), (2, 2)]:
        lab.page.mouse.move(x + right, y + down)
    lab.page.mouse.up()
    expect(box).to_contain_text(f"Python has {sorted(aucs.nodes().index)}")
    if front_end.startswith("voila"):  # its own page asks for icons and for MathJax
        lab.outside_requests[:] = [x for x in lab.outside_requests if not re.search("font-?awesome|mathjax", x)]


def test_a_panel_updates_its_map_in_place_and_keeps_a_typed_name(lab, aucs):
    result = mlnb.detect(aucs)
    finer = result.at(len(result) + 1)
    number = next(i for i, members in enumerate(result) if members in list(finer))
    panel = lab.run_code("import mlnb; mlnb.panels.DetectPanel(mlnb.datasets.load('aucs'))")
    explorer = ready(lab.page)
    for key in ("Escape", "Enter"):
        search(explorer, f"#{number}").get_by_role("button", name="Rename").click()
        lab.page.keyboard.press(key)
        expect(explorer.locator("h3")).to_have_text(f"#{number} {result.names[number]}")
        expect(explorer.get_by_role("button", name="Close")).to_be_focused()
    search(explorer, f"#{number}").get_by_role("button", name="Rename").click()
    lab.page.keyboard.type("My group\n")
    expect(explorer.get_by_role("row", selected=True)).to_contain_text("My group")
    explorer.get_by_role("application").press_sequentially("+++")
    explorer.evaluate("element => element.dataset.first = true")
    picture(explorer)
    named, colour = explorer.locator(".mlnbx-label-node").count(), explorer.locator("h3 span").get_attribute("style")

    panel.locator(".mlnb-k .noUi-handle").press("ArrowRight")
    expect(explorer).to_contain_text(f"{len(finer)} communities of aucs")
    expect(explorer.locator("h3")).to_contain_text("My group")
    picture(explorer)
    assert (explorer.get_attribute("data-first"), explorer.locator("h3 span").get_attribute("style")) == (
        "true",
        colour,
    )
    assert explorer.locator(".mlnbx-label").count() < 25 > named  # the whole map would show far more

    light = explorer.evaluate("element => getComputedStyle(element).backgroundColor")
    lab.command("apputils:change-theme", theme="JupyterLab Dark")
    expect(explorer).not_to_have_css("background-color", light)
    lab.command("apputils:change-theme", theme="JupyterLab Light")
    expect(explorer).to_have_css("background-color", light)


def test_members_come_before_strays_and_missing_columns_are_counted(exported):
    net = mlnb.MultilayerNetwork().add_layer("x", [("hub", "a"), ("hub", "b")])
    net.add_nodes("node", pd.DataFrame({f"c{at}": [1] for at in range(62)}, index=["a"]))
    explorer = exported(mlnb.given_communities(net, [{"a", "b"}]))
    expect(explorer.get_by_role("grid", name="Members").get_by_role("row").last).to_contain_text("hub")
    expect(explorer.locator(".mlnbx-limits")).to_contain_text("Left out: 2 attributes.")
