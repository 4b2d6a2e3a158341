"""The data model. `MultilayerNetwork` is its public face; the rest of mlnb reads its `Store`."""
