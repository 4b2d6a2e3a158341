"""Load every sample, run every method and draw each result, with whichever mlnb is installed. Prints JSON."""

import json
import sys
import zlib
from importlib.util import find_spec

import mlnb
from mlnb.app.catalogue import catalogue
from mlnb.model.base import store_of


def digest(result: mlnb.Communities) -> int:
    result.plot()
    result.show(0)
    return zlib.crc32(result.to_frame().to_csv(lineterminator="\n").encode())


def with_bert(topics: mlnb.MultilayerNetwork) -> str:
    if not find_spec("torch"):
        try:
            mlnb.mimetic(topics)
        except mlnb.InputError as error:
            return str(error)
    f1 = mlnb.mimetic(topics, k=8, delta=0.2, nearest=10).scores("group")["f1"]
    return f"F1 {f1:.1f}; {len(mlnb.fine_tune(topics, epochs=0.3).history)} steps"


def main() -> None:
    samples = {name: mlnb.datasets.load(name) for name in mlnb.datasets.catalog().index}
    aucs, topics = samples["aucs"], mlnb.datasets.planted_topics()
    results = {}
    for entry in catalogue():
        net = next(net for net in [aucs, topics, mlnb.datasets.linked_blocks()] if not entry.obstacle(store_of(net)))
        results |= {call.func.__name__: call(net) for call in entry.examples(store_of(net))}
    results["with louvain"] = mlnb.k_communities(samples["papers"], ["papers", "authors"], detector="louvain")
    results["given_communities"] = mlnb.given_communities(aucs, "group")
    found = {name: repr(net) for name, net in samples.items()} | {name: digest(x) for name, x in results.items()}
    found["panel"] = digest(mlnb.panels.LicodPanel(aucs).result)
    bert = with_bert(topics) if "--bert" in sys.argv else None
    print(json.dumps({"package": mlnb.__file__, "results": found, "bert": bert}))


if __name__ == "__main__":
    main()
