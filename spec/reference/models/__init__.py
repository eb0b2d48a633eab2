"""The models, by section of models.md.

1   arithmetic
2   decoder
3   mixer, counters, match
4   predictor
5   profiles, tree, past, pairs, network, echoes, questions, item_model
"""
