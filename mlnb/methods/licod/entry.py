from functools import partial

from mlnb.algorithms.multiplex_input import main_layers, needs_multiplex
from mlnb.methods import Entry
from mlnb.methods.licod.method import mux_licod
from mlnb.methods.licod.result import Licod

ENTRY = Entry(
    name="mux-LICOD",
    finds="Groups around leaders",
    position=3,
    use_when="You want to know who holds each community together.",
    obstacle=needs_multiplex,
    examples=lambda store: [partial(mux_licod, layers=main_layers(store))],
    public=[mux_licod, Licod],
    results=[Licod],
    panel="mlnb.methods.licod.panel:LicodPanel",
)
