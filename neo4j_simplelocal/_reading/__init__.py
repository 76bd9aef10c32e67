"""What is asked of any graph (a reader, its budget, a result's subgraph), and the graph in memory."""
