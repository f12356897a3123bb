"""The student: a latent-variable PCFG that is fitted to the gold and silver trees."""
