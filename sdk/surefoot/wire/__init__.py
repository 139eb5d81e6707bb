"""The model to and from the messages of `surefoot.v1`.

Decoding trusts nothing: what is malformed raises `InvalidProblem`. Encoding gives `Chunks` where a
message may be large, so that its arrays are copied only once.
"""
