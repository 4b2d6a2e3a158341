from functools import partial

from mlnb.algorithms.multiplex_input import main_layers, needs_multiplex
from mlnb.methods import Entry
from mlnb.methods.flattening.method import flatten
from mlnb.methods.flattening.result import Flattening

ENTRY = Entry(
    name="flattening",
    position=2,
    use_when="Layers differ in worth or scale, and you want to know by how much.",
    obstacle=needs_multiplex,
    examples=lambda store: [partial(flatten, layers=main_layers(store))],
    public=[flatten, Flattening],
    results=[Flattening],
    panel="mlnb.methods.flattening.panel:FlatteningPanel",
)
