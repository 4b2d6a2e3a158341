from functools import partial

from mlnb.methods import Entry
from mlnb.methods.coclustering.method import linked_pairs, spectral_coclustering

ENTRY = Entry(
    name="co-clustering",
    finds="Groups from links alone",
    position=11,
    use_when="You want to see what the links between two node types say without any layer, to compare with.",
    obstacle=lambda store: None if linked_pairs(store) else "It needs links between two node types.",
    examples=lambda store: [partial(spectral_coclustering)],
    public=[spectral_coclustering],
    panel="mlnb.methods.coclustering.panel:CoclusteringPanel",
    exports_panel=False,
)
