"""Synthetic layers with texts, over planted groups."""

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, check_int
from mlnb.model.network import MultilayerNetwork

TOPICS = {
    "astronomy": "galaxy telescope comet orbit nebula planet eclipse quasar asteroid supernova lunar cosmic",
    "cooking": "recipe oven sauce garlic pastry roast simmer spice dough kitchen soup butter",
    "football": "goalkeeper penalty striker league referee stadium midfield offside trophy coach derby dribble",
    "music": "melody orchestra violin chord concert rhythm piano choir sonata tempo guitar opera",
    "medicine": "patient vaccine surgery diagnosis clinic symptom therapy nurse infection dosage fever hospital",
    "finance": "bank dividend mortgage inflation stock loan currency investor budget audit credit equity",
    "sailing": "mast anchor harbour keel regatta rudder tide yacht deck buoy voyage hull",
    "gardening": "seedling compost tulip pruning soil hedge greenhouse blossom weed orchard lawn rose",
}
FILLERS = "notes new study review guide first short general report basic further open"
TOPIC_WORDS, FILLER_WORDS = 4, 2


def planted_topics(
    groups: int = 8, *, size: int = 30, layers: int = 12, members: int = 8, outsiders: int = 1, seed: int = 0
) -> MultilayerNetwork:
    """Groups that no single layer shows whole, but whose layers have texts on one topic: a test for `mimetic`.

    Nodes of type ``"member"`` are linked to nodes of type ``"layer"``, and both have a ``group`` attribute. A layer's
    ``text`` is four of its topic's twelve words and two words that any topic uses. The first eight topics are in
    English; later ones have made-up words, which only TF-IDF tells apart.

    Parameters
    ----------
    groups
        The number of groups.
    size, layers
        The nodes, and the layers, of each group.
    members, outsiders
        How many nodes a layer draws from its group, and how many from the others.
    seed
        Fixes the random choices.

    Returns
    -------
    MultilayerNetwork
        A new network.

    Examples
    --------
    >>> planted_topics()
    <MultilayerNetwork 'planted topics': 336 nodes of 2 types, 0 layers, 1 link set>
    """
    groups, size = check_int("groups", groups, minimum=1), check_int("size", size, minimum=1)
    layers, members = check_int("layers", layers, minimum=1), check_int("members", members, minimum=1)
    if members > size or check_int("outsiders", outsiders, minimum=0) > (groups - 1) * size:
        raise InputError(f"{groups} groups of {size} have no {members} members and {outsiders} outsiders to draw.")
    rng = np.random.default_rng(check_int("seed", seed, minimum=0))
    names = [*TOPICS, *(f"topic{number}" for number in range(len(TOPICS), groups))][:groups]
    node_ids, layer_ids = rng.permutation(groups * size), rng.permutation(groups * layers)
    links, texts, fillers = [], [], FILLERS.split()
    for place, layer in enumerate(layer_ids):
        group = place // layers
        words = TOPICS[names[group]].split() if group < len(TOPICS) else [f"{names[group]}w{i}" for i in range(12)]
        drawn = [*rng.choice(words, TOPIC_WORDS, replace=False), *rng.choice(fillers, FILLER_WORDS, replace=False)]
        texts.append(" ".join(rng.permutation(drawn)))
        inside = rng.choice(size, members, replace=False)
        outside = size + rng.choice((groups - 1) * size, outsiders, replace=False)
        links += [(node, layer) for node in node_ids[(group * size + np.append(inside, outside)) % (groups * size)]]
    net = MultilayerNetwork(name="planted topics", credit="Synthetic")
    net.add_nodes("member", pd.DataFrame({"group": np.repeat(names, size)}, index=node_ids).sort_index())
    about = pd.DataFrame({"text": texts, "group": np.repeat(names, layers)}, index=layer_ids)
    return net.add_nodes("layer", about.sort_index(), label="text").add_links("member", "layer", links)
