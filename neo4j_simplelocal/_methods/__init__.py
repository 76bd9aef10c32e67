"""The methods: improve, detect and explore, pagerank, and batches."""
