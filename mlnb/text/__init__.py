"""Texts as vectors: TF-IDF, BERT and its fine-tuning. Only this package imports torch, and only when used."""
