"""The input of `load`, checked whole and staged: edges with bare nodes, or a property graph."""
