"""The one gait classifier: Humphreys' comb, checked stride by stride. Every method and the activity analysis use it."""
