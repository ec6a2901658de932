"""Results to files: matrices, tables and Newick."""
