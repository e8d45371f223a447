"""From a program to an answer: a solver proposes, and a tree is grown to prove it."""
