"""What knows all the methods: the catalogue, `load`, the workbench and the `mlnb` command."""
