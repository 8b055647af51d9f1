"""The models of real mixtures and their flashes, as functions on arrays that Numba compiles."""
