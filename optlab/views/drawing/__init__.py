"""From a frame, which is plain data, to pixels. Nothing here knows about methods."""
