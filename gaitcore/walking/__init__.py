"""Walking: split one plate into two feet (Kimura and colleagues), measure each step and compare the legs."""
