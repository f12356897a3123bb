"""Teaching by a few trees: self-training with a teacher, distilled into a latent PCFG."""
