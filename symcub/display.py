"""The notebook display hook: the one place that reaches forward, to the output layer."""


class Displayed:
    """Shows itself in Jupyter as mathematics."""

    __slots__ = ()

    def _repr_latex_(self) -> str:
        from symcub.output.latex import for_notebook

        return for_notebook(self)
