"""How a use case talks to whoever runs it while it works."""


class Listener:
    """This one collects the messages. The command line prints them as they come."""

    def __init__(self) -> None:
        self.messages: list[str] = []

    def warn(self, *texts: str) -> None:
        """Something that limits how far the result can be trusted."""
        self.messages += texts

    def note(self, text: str) -> None:
        """Something that was assumed, or changed on the user's behalf."""
        self.warn(text)

    def progress(self, share: float, doing: str) -> None:
        """`share` runs from 0 to 1."""
