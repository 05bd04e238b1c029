"""The one way the core says no."""


class Refusal(Exception):
    """Something that can't be done, as a key into the locales and the facts that its sentence needs."""

    def __init__(self, key: str, /, **facts: object) -> None:
        super().__init__(key)
        self.key = key
        self.facts = facts

    def __str__(self) -> str:
        return f"{self.key} {self.facts}"
