from functools import partial

from mlnb.algorithms.multiplex_input import main_layers, needs_multiplex
from mlnb.methods import Entry
from mlnb.methods.abacus.method import abacus
from mlnb.methods.abacus.result import Abacus
from mlnb.text.layer_types import needs_multiplex_or_layer_type

ENTRY = Entry(
    name="ABACUS",
    finds="Groups that share layers",
    position=9,
    use_when="You want the groups that stay together in several layers, and to know in which.",
    obstacle=needs_multiplex_or_layer_type,
    examples=lambda store: [partial(abacus, layers=None if needs_multiplex(store) else main_layers(store))],
    public=[abacus, Abacus],
    results=[Abacus],
    panel="mlnb.methods.abacus.panel:AbacusPanel",
)
