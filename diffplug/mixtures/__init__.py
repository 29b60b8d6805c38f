"""Many components: the matrix of pairs, and one state of the mixture."""
