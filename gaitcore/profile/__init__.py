"""How someone runs or walks: the means of both legs, each placed among healthy people at that speed."""
