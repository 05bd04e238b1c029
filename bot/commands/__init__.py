"""Each command once, for every platform: a Turn in, a Reply out."""
