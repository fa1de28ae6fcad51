"""Speed and memory, as ratios to a peer in the same run. A module binds `SECTION` to add its part."""
