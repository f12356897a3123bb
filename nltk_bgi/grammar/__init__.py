"""The grammar object, its parser, its sampler and its file formats."""
