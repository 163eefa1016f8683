//! An OWL 2 reasoner that classifies with a tableau and materialises with rules.
