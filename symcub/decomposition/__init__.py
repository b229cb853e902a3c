"""Meng and Luo's decomposition: constants, levels, splits and the proof."""
