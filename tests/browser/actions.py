"""What a user does in the browser."""

import re

from playwright.sync_api import expect


def upload(panel, name, content):
    with panel.page.expect_file_chooser() as chooser:
        panel.get_by_role("button", name="Choose a file").click()
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})


def pick(menu, words):
    """The first option whose label has these words."""
    option = menu.locator("option", has_text=re.compile(r"\s".join(map(re.escape, words.split())), re.IGNORECASE)).first
    menu.select_option(index=option.evaluate("option => option.index"))


def unfold(panel, title):
    header = panel.locator(".jupyter-widget-Collapse-header", has_text=title).first
    header.click()
    expect(header.locator("..")).to_have_class(re.compile("open"))


def downloaded(part, kind):
    box = part.locator(".mlnb-download:visible")
    pick(box.locator("select"), kind)
    box.get_by_role("button", name="Make the file").click()
    with part.page.expect_download() as download:
        box.get_by_role("link", name="Download").click()
    return download.value.path()
