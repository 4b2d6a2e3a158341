"""The workbench that `explore` opens."""
