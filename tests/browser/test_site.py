"""The manual's site, opened from its files with no network."""

import pytest
from mkdocs.exceptions import Abort
from playwright.sync_api import expect

from scripts.site.__main__ import build_site, gather


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    gather(folder := tmp_path_factory.mktemp("source"))
    return folder


def test_it_can_be_searched_and_has_formulas_references_and_a_live_map(lab, source, tmp_path):
    build_site(source, tmp_path)
    page = lab.page.context.new_page()
    page.goto((tmp_path / "index.html").as_uri())
    page.get_by_role("textbox", name="Search").press_sequentially("biclique")
    expect(page.locator(".md-search-result")).to_contain_text("Message passing")
    page.goto((tmp_path / "docs/multislice.html").as_uri())
    expect(page.locator("math").first).to_be_visible()
    page.goto((tmp_path / "reference/networks.html").as_uri())
    expect(page.locator("article")).to_contain_text("Link nodes of type left to nodes of type right")
    page.goto((tmp_path / "demo.html").as_uri())
    expect(page.frame_locator("article iframe").locator(".mlnbx-labels")).to_contain_text("Horror")
    page.close()


def test_a_broken_link_fails_the_build(source, tmp_path):
    for page in source.glob("reference/*.md"):
        page.write_text("# Left out, to save time\n")
    build_site(source, tmp_path)
    (source / "demo.md").write_text("[gone](docs/detect.md#no-such-heading)\n")
    with pytest.raises(Abort):
        build_site(source, tmp_path)
