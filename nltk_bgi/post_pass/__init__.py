"""The post-passes, which put latent symbols on top of the first pass's phrases.

``dense`` is the paper's. The default is the factored one: begin reading at ``growth``.
"""
