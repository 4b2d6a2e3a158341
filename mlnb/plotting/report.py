"""A result as one page that opens anywhere, offline."""

import base64
from collections.abc import Mapping, Sequence

from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup

from mlnb.explaining.names import names_of
from mlnb.measures.cover import Cover
from mlnb.plotting.explorer.payload import payload
from mlnb.plotting.explorer.source import script, styles
from mlnb.plotting.maps.community_map import map_of

PAGE = Markup("""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<title>{title}</title>
<style>
  body {{ max-width: 1280px; margin: 16px auto; padding: 0 16px; font: 14px system-ui, sans-serif; background: white; }}
  h1 {{ margin: 0 0 8px; font-size: 22px; }}
  h2 {{ margin-top: 28px; font-size: 17px; }}
  .mlnbx-title {{ display: none; }}
{styles}
</style>
</head>
<body>
<h1>{title}</h1>
<div id="explorer"><noscript>The map and the tables of members need JavaScript.</noscript></div>
{sections}
<script type="application/json" id="data">{data}</script>
<script type="module">{script}</script>
</body>
</html>
""")


def report_page(cover: Cover, title: str, notes: Sequence[str], sections: Mapping[str, str]) -> str:
    """The explorer comes first. `sections` has finished HTML by heading."""
    body = Markup("\n").join(Markup("<h2>{}</h2>{}").format(name, Markup(html)) for name, html in sections.items())
    scene = base64.b64encode(payload(map_of(cover), title, notes)).decode()
    data = htmlsafe_json_dumps({"bytes": scene, "names": names_of(cover)})
    code = {"styles": Markup(styles()), "script": Markup(script("page"))}
    return str(PAGE.format(title=title, sections=body, data=data, **code))
