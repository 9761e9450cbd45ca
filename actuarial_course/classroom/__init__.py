"""Running a class: workspaces, editions of the lessons, assignments and marking. The commands are the interface."""

__all__: list[str] = []
