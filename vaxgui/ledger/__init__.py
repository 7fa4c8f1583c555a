"""The kernels that keep count of doses and people. They take plain arrays, and know no scenario."""
