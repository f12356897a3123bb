"""Kernels for dense and factored cores, in float32."""
