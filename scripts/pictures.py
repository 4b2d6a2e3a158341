"""Draw the pictures at the top of the manual's pages: python -m scripts.pictures"""

from pathlib import Path

from PIL import Image

import mlnb

FOLDER = Path(__file__).parents[1] / "docs/images"


def main() -> None:
    films, papers, aucs = (mlnb.datasets.load(name) for name in ("films", "papers", "aucs"))
    faint = mlnb.datasets.linked_blocks(p_in=0.5, p_out=0.1, bicliques=40, aligned=True)
    figures = {
        "detect": mlnb.detect(papers).plot_map(),
        "k-communities": mlnb.k_communities(films, ["actors", "directors"], min_size=20).plot(max_elements=4),
        "message-passing": mlnb.message_passing(faint, penalty=10).plot(),
        "mimetic": mlnb.mimetic(papers, members="author", layers="paper", encoder="tfidf").plot(1),
        "flattening": mlnb.flatten(aucs).plot(),
        "mux-licod": mlnb.mux_licod(aucs).plot(),
        "multislice": mlnb.multislice(mlnb.datasets.drifting_groups()).plot(),
    }
    for name, figure in figures.items():
        figure.savefig(path := FOLDER / f"{name}.png", dpi=110)
        Image.open(path).convert("RGB").quantize(128).save(path, optimize=True)


if __name__ == "__main__":
    main()
