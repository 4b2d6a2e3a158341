"""The public classes, `MultilayerNetwork` and `Communities` above all. They are thin over the packages below."""
