//! An OWL 2 reasoner that is fast on data and says whether its answers are complete.
