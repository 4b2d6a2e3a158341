"""A result as one page that opens anywhere, offline."""

from markupsafe import Markup

from mlnb.core.wording import counted
from mlnb.model.communities import Communities
from mlnb.plotting import markup
from mlnb.plotting.summaries import community_label, figure_html, network_html, scores_html

MAX_LISTED = 2000
PAGE = Markup("""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<title>{title}</title>
<style>
  body {{ max-width: 860px; margin: 24px auto; padding: 0 16px; font: 14px sans-serif; background: white; }}
  h2 {{ margin-top: 28px; font-size: 17px; }}
  summary {{ cursor: pointer; padding: 3px 0; }}
</style>
</head>
<body>
<h1>{title}</h1>
{sections}
</body>
</html>
""")


def result_page(result: Communities) -> str:
    sections = {
        "Summary": result._repr_html_(),
        "Figure": figure_html(result.plot()),
        "Network": result.show()._repr_html_(),
        "Members": _all_members(result),
        "Scores": scores_html({result.method: result}, None),
        "Data": network_html(result._network),
        "Code": markup.block(markup.code(result.code())),
    }
    body = Markup("\n").join(Markup("<h2>{}</h2>{}").format(name, Markup(html)) for name, html in sections.items())
    return str(PAGE.format(title=f"Communities of {result._network.name or 'a multilayer network'}", sections=body))


def _all_members(result: Communities) -> str:
    folds = []
    for community in range(min(len(result), MAX_LISTED)):
        names = {kind: result._names(kind, community) for kind in result._members}
        lists = (markup.paragraph(markup.strong(kind), " · ".join(own)) for kind, own in names.items() if own)
        heading = f"{community_label(result, community, 90)} ({counted(result._sizes[community], 'member')})"
        folds.append(Markup("<details><summary>{}</summary>{}</details>").format(heading, Markup("").join(lists)))
    rest = len(result) - len(folds)
    return markup.block(
        *folds, *([markup.paragraph(f"… and {rest:,} more; a .csv file has them all.")] if rest else [])
    )
