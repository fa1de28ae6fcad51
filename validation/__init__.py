"""Each method against public recordings with known answers. A module binds `SECTION` to add its part."""
