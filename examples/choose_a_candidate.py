"""Choose between a speech recogniser's or a spelling corrector's candidates."""

from pathlib import Path

from nltk_bgi import BayesianTrainer, read_corpus

sentences = read_corpus(Path(__file__).parents[1] / "corpora/english/train.txt")
grammar = BayesianTrainer().train(sentences)

# Each candidate has log2 of how well it fits the sound. The grammar adds how likely it is.
candidates = {
    "the old dog seas Mary": -1.0,
    "the old dog sees Mary": -2.0,
    "the old dog sleeps Mary": -1.5,
}
scores = {text: fit + grammar.logprob(text.split()) for text, fit in candidates.items()}
for text, score in scores.items():
    print(f"{score:7.1f}  {text}")
print("Chosen:", max(scores, key=scores.get))
