"""The numbers of Kubelík, Kurbatov and Kurbatova's paper, recomputed."""
