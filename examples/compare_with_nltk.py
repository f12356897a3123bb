"""One table of a learnt grammar beside NLTK's own n-gram models."""

from pathlib import Path

from nltk_bgi import compare, read_corpus

sentences = read_corpus(Path(__file__).parents[1] / "corpora/english/train.txt")
report = compare(sentences, methods=["bayesian", "kneser-ney"])
print(report)
print("Best:", min(report.rows, key=lambda row: row["entropy"])["model"])
