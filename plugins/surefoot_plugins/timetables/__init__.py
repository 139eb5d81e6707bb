"""What the two timetable plugins share. It is no plugin itself."""
