from functools import partial

from mlnb.algorithms.multiplex_input import main_layers, needs_multiplex
from mlnb.methods import Entry
from mlnb.methods.flattening.method import flatten
from mlnb.methods.flattening.result import Flattening

ENTRY = Entry(
    name="flattening",
    finds="Groups from weighed layers",
    position=2,
    use_when="Your layers differ in scale or worth, and you want the data to decide how much each counts.",
    obstacle=needs_multiplex,
    examples=lambda store: [partial(flatten, layers=main_layers(store))],
    public=[flatten, Flattening],
    results=[Flattening],
    panel="mlnb.methods.flattening.panel:FlatteningPanel",
)
