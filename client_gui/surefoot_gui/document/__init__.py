"""The problem being edited, its edits and their undoing. Nothing here imports Qt."""
