"""What a notebook shows in reply to one question."""


class Answer:
    """Figures, tables and sentences, shown in turn. A part that is None is left out."""

    def __init__(self, *parts: object) -> None:
        self.parts = [part for part in parts if part is not None]

    def __repr__(self) -> str:
        return "\n".join(map(str, self.parts))

    def _ipython_display_(self) -> None:
        from IPython.display import display

        for part in self.parts:
            if isinstance(part, str):
                print(part)
            else:
                display(part)
