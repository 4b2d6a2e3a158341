from functools import partial

from mlnb.algorithms.multiplex_input import main_layers, needs_multiplex
from mlnb.methods import Entry
from mlnb.methods.multislice.method import multislice
from mlnb.methods.multislice.result import LayerOfMultislice, Multislice

ENTRY = Entry(
    name="multislice",
    finds="Groups that change",
    position=8,
    use_when="The layers are periods, or you want to see who changes community between them.",
    obstacle=needs_multiplex,
    examples=lambda store: [partial(multislice, layers=main_layers(store), coupling="categorical")],
    public=[multislice, Multislice],
    results=[Multislice, LayerOfMultislice],
    panel="mlnb.methods.multislice.panel:MultislicePanel",
)
