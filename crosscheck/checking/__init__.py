"""Whether an answer is right: verify and compare, the proof checker, and brute force."""
