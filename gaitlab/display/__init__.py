"""How a result looks: as `text`, as a `card` and as a `page`. Each takes plain values."""
