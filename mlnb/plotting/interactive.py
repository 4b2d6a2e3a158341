"""Interactive views: a pyvis page from our own template, with nothing to load from elsewhere."""

import html
from functools import cache
from os import PathLike
from pathlib import Path

import pyvis
from jinja2 import Environment, FileSystemLoader, Template
from markupsafe import Markup
from pyvis.network import Network

from mlnb.core.atomic import atomic_write
from mlnb.core.errors import check_int
from mlnb.core.memberships import hard_labels
from mlnb.measures.cover import Cover
from mlnb.plotting.scenes import Scene, all_nodes_scene, community_scene, overview_scene

NODES_OF_ONE, NODES_OF_ALL, MAX_DOTS = 45, 1500, 50
HEIGHT = 660
OPTIONS = {
    "physics": {"enabled": False},
    "layout": {"improvedLayout": False},
    "nodes": {"size": 7, "borderWidth": 0, "font": {"size": 13, "color": "#1A1A1A", "strokeWidth": 4, "vadjust": -3}},
    "edges": {"smooth": False, "width": 0.8, "selectionWidth": 2.5, "hoverWidth": 1.5},
    "interaction": {"hover": True, "tooltipDelay": 150},
}


class NetworkView:
    """A page that shows itself in a notebook.

    Attributes
    ----------
    html : str
        The whole page, with its drawing library.
    """

    def __init__(self, title: str, page: str) -> None:
        self._title = title
        self.html = page

    def save(self, path: str | PathLike[str]) -> None:
        """Write the page to a file that opens in a browser, offline. If that fails, an earlier file stays whole.

        Parameters
        ----------
        path
            The file to write.

        Examples
        --------
        >>> import mlnb
        >>> result = mlnb.flatten(mlnb.datasets.load("aucs"))
        >>> result.show(0).save("community.html")
        """
        with atomic_write(path) as file:
            file.write(self.html.encode(errors="replace"))

    def __repr__(self) -> str:
        return f"<Interactive view: {self._title}>"

    def _repr_html_(self) -> str:
        return (
            f'<iframe sandbox="allow-scripts" title="{html.escape(self._title)}" srcdoc="{html.escape(self.html)}" '
            f'style="display:block;width:100%;height:{HEIGHT}px;box-sizing:border-box;border:1px solid #8884"></iframe>'
        )


def result_view(cover: Cover, community: int | None, max_nodes: int | None) -> NetworkView:
    community = None if community is None else cover.checked(community)
    limit = None if max_nodes is None else check_int("max_nodes", max_nodes, minimum=1)
    if community is not None:
        return scene_view(community_scene(cover, community, limit or NODES_OF_ONE), [])
    if sum(int((labels >= 0).sum()) for labels in hard_labels(cover.members).values()) <= (limit or NODES_OF_ALL):
        return scene_view(all_nodes_scene(cover), [])
    count = min(len(cover), MAX_DOTS)
    return scene_view(overview_scene(cover, count), [community_scene(cover, i, NODES_OF_ONE) for i in range(count)])


def scene_view(scene: Scene, inner: list[Scene]) -> NetworkView:
    """A view of `scene`, in which a click on node i opens `inner[i]` if there is one."""
    network = Network()
    # Set directly: pyvis's add_edge takes quadratic time, and its add_node changes ids.
    network.nodes, network.edges, network.options, network.heading = scene.nodes, scene.edges, OPTIONS, scene.title
    network.template = _PageTemplate(
        caption=scene.caption, legend=scene.legend, layers=scene.layers, inner=[vars(one) for one in inner]
    )
    return NetworkView(scene.title, network.generate_html(notebook=True))


class _PageTemplate:
    """Our template as pyvis calls it, with the values that pyvis does not know of."""

    def __init__(self, **values: object) -> None:
        self._values = values

    def render(self, **from_pyvis: object) -> str:
        return _template().render(**from_pyvis, **self._values)


@cache
def _template() -> Template:
    environment = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True)
    library = max((Path(pyvis.__file__).parent / "lib").glob("vis-*/vis-network.min.js"))
    return environment.get_template("page.html", globals={"library": Markup(library.read_text(encoding="utf-8"))})
