"""From a path or a stream to bytes and text: opened, unpacked and decoded."""
