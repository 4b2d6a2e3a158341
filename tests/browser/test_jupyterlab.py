import re

from playwright.sync_api import expect

import mlnb
from tests.browser.actions import pick, unfold, upload
from tests.helpers import CYCLE, HOSTILE, hostile_network

INKED_PIXELS = """canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height)
    .data.filter((value, index) => index % 4 === 3 && value > 0).length"""


def headline(result):
    total = result.elements["total"].sum()
    return f"{total} total and {len(result) - total} partial"


def drawing(panel, result):
    """The canvas as an image, once it shows `result`."""
    expect(panel.locator(".mlnbx-labels")).to_contain_text(result.names[0].split(" · ")[0])
    expect(panel.get_by_role("row").nth(1)).to_contain_text(f"{result.summary().loc[0, 'size']:,}")
    panel.page.evaluate("new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))")
    assert panel.locator("canvas").evaluate(INKED_PIXELS) > 5000
    return panel.locator("canvas").evaluate("canvas => canvas.toDataURL()")


def test_changing_the_pairing_changes_the_result_and_the_canvas(lab, films):
    before, after = (mlnb.k_communities(films, CYCLE, pairing=pairing) for pairing in ("mwm", "mwrm"))
    assert headline(before) != headline(after)
    panel = lab.run_code(f"import mlnb; mlnb.panels.KCommunitiesPanel(mlnb.datasets.load('films'), {CYCLE})")
    expect(panel).to_contain_text(headline(before))
    expect(panel).to_contain_text("Woody Allen")
    panel.get_by_role("tab", name="Map").click()
    first = drawing(panel, before)

    pick(panel.locator(".mlnb-pairing select"), "mwrm")
    assert drawing(panel, after) != first
    panel.get_by_role("tab", name="Summary").click()
    expect(panel).to_contain_text(headline(after))

    panel.locator(".mlnb-min_size input").fill("5000")
    lab.page.keyboard.press("Enter")
    expect(panel.get_by_role("alert")).to_contain_text("no community of 5,000 or more")
    expect(panel).to_contain_text(headline(after))


def test_a_dot_opens_its_community_and_names_stay_text(lab):
    page, dialogs = lab.page.context.new_page(), []
    page.on("dialog", lambda dialog: dialogs.append(dialog.message) or dialog.dismiss())
    page.set_content(mlnb.k_communities(hostile_network(), [HOSTILE[0], HOSTILE[2]]).show(max_nodes=3).html)

    def point_at(node):
        spot = page.evaluate(f"network.canvasToDOM(network.getPosition({node}))")
        page.locator("canvas").hover(position=spot)
        return spot

    page.locator("canvas").click(position=point_at(0))
    expect(page.locator("#title")).to_contain_text(HOSTILE[1])
    point_at(page.evaluate("title => current.nodes.findIndex(node => node.title.startsWith(title))", HOSTILE[1]))
    expect(page.locator(".vis-tooltip")).to_contain_text(HOSTILE[1])
    before = page.evaluate("edges.length")
    page.get_by_role("checkbox").first.uncheck()
    assert 0 < page.evaluate("edges.length") < before
    page.get_by_role("button", name="All communities").click()
    expect(page.locator("#caption")).to_contain_text("Click a community")
    assert (dialogs, page.locator("img").count()) == ([], 0)
    page.close()


def test_the_multiplex_panels_respond_to_clicks(lab, aucs):
    panel = lab.run_code("import mlnb; mlnb.panels.FlatteningPanel(mlnb.datasets.load('aucs'))")
    expect(panel).to_contain_text(f"graph is {mlnb.flatten(aucs).clustering:.3f}")
    panel.locator(".mlnb-layers input").nth(aucs.layers.index("leisure")).uncheck()
    layers = [name for name in aucs.layers if name != "leisure"]
    free, bound = (
        f"graph is {mlnb.flatten(aucs, layers, order=o).clustering:.3f}" for o in (None, ["facebook", "coauthor"])
    )
    assert free != bound
    expect(panel).to_contain_text(free)
    if not panel.get_by_role("button", name="Add").is_visible():
        unfold(panel, "More")
    panel.get_by_role("button", name="Add").click()
    expect(panel).to_contain_text("coauthor ≥ facebook")
    expect(panel).to_contain_text(bound)
    panel.get_by_role("button", name="×").click()
    expect(panel).to_contain_text(free)

    panel = lab.run_code("import mlnb; mlnb.panels.LicodPanel(mlnb.datasets.load('aucs'))")
    panel.locator(".mlnb-auto_delta input").uncheck()
    expect(panel).to_contain_text(f"{len(mlnb.mux_licod(aucs, delta=0.5))} communities")
    panel.get_by_role("tab", name="Map").click()
    expect(panel.locator(".mlnbx-legend")).to_contain_text("★ leader")


def test_moving_m_redraws_and_a_long_run_can_be_cancelled(lab):
    panel = lab.run_code("import mlnb; mlnb.panels.MessagePassingPanel(mlnb.datasets.linked_blocks(), penalty=10)")
    panel.get_by_role("tab", name="Figure").click()
    expect(panel.get_by_alt_text("Exemplars and bicliques at M = 10")).to_be_visible()
    panel.locator(".mlnb-penalty .noUi-handle").press("ArrowLeft")
    expect(panel.get_by_alt_text("Exemplars and bicliques at M = 5")).to_be_visible()

    endless = "patience=10**9, max_iterations=10**9"
    panel = lab.run_code(f"import mlnb; mlnb.panels.MessagePassingPanel(mlnb.datasets.linked_blocks(), {endless})")
    expect(panel).to_contain_text("choices changed")
    panel.get_by_role("button", name="Cancel").click()
    expect(panel).to_contain_text("Cancelled")


def test_mimetic_offers_tfidf_without_a_model_and_fine_tunes_with_one(lab):
    start = "import mlnb; mlnb.panels.MimeticPanel(mlnb.datasets.planted_topics(), k=8, {})"
    panel = lab.run_code(start.format("model='no/such-model'"))
    expect(panel.get_by_role("alert")).to_contain_text("MLNB_MODEL")
    panel.get_by_role("button", name="Compare by words instead").click()
    expect(panel).to_contain_text("8 of 8 proven")
    panel.locator(".mlnb-sigma input").fill("99")
    lab.page.keyboard.press("Enter")
    expect(panel).to_contain_text("No community has 99 members. Lower “Smallest group (σ)” to")

    panel = lab.run_code(start.format("nearest=10"))
    expect(panel).to_contain_text("8 of 8 proven")
    unfold(panel, "Train the language model")
    pick(panel.locator(".mlnb-epochs select"), "10")
    panel.get_by_role("button", name="Train, and use it if it helps").click()
    expect(panel).to_contain_text(re.compile(r"step \d+ of \d+, about .* left"))
    expect(panel.get_by_alt_text("error so far")).to_be_visible()
    panel.get_by_role("button", name="Cancel").click()
    expect(panel).to_contain_text("Cancelled")
    panel.locator(".mlnb-epochs select").select_option(label="1")
    panel.get_by_role("button", name="Train, and use it if it helps").click()
    expect(panel).to_contain_text(re.compile("Tuning (helped|did not help|was a trade)|no telling"))


def test_an_upload_is_previewed_and_its_columns_get_roles(lab):
    panel = lab.run_code("import mlnb; mlnb.panels.ImportPanel()")
    upload(panel, "films.csv", f"title;cast\n{HOSTILE[0]};Zoë|$a$\nHeat;Zoë|$b$\n".encode("utf-16"))
    expect(panel.locator(".mlnb-columns")).to_contain_text(HOSTILE[0])
    expect(panel.locator(".mlnb-columns")).to_contain_text("Zoë|$a$")
    panel.get_by_label("Kind of node in cast").fill("player")
    lab.page.keyboard.press("Enter")
    expect(panel).to_contain_text("linked to 3 players")
    panel.get_by_role("tab", name="Code").click()
    expect(panel).to_contain_text("links={'cast': 'player'}")
    upload(panel, "bad.csv", b"source,target,weight\na,b,heavy\n")
    expect(panel.get_by_role("alert")).to_contain_text("bad.csv, line 2")
