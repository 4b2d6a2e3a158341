"""A result as one page that opens anywhere, offline."""

from collections.abc import Mapping

from markupsafe import Markup

from mlnb.core.wording import counted
from mlnb.measures.cover import Cover
from mlnb.plotting import markup
from mlnb.plotting.summaries import community_label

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


def report_page(title: str, sections: Mapping[str, str]) -> str:
    """`sections` has finished HTML by heading."""
    body = Markup("\n").join(Markup("<h2>{}</h2>{}").format(name, Markup(html)) for name, html in sections.items())
    return str(PAGE.format(title=title, sections=body))


def all_members_html(cover: Cover) -> str:
    folds = []
    for community in range(min(len(cover), MAX_LISTED)):
        names = {kind: cover.member_names(kind, community) for kind in cover.members}
        lists = (markup.paragraph(markup.strong(kind), " · ".join(own)) for kind, own in names.items() if own)
        heading = f"{community_label(cover, community, 90)} ({counted(cover.sizes[community], 'member')})"
        folds.append(markup.folded(heading, *lists))
    if rest := len(cover) - len(folds):
        folds.append(markup.paragraph(f"… and {rest:,} more; a .csv file has them all."))
    return markup.block(*folds)
