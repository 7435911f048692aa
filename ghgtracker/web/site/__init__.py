"""What site staff use: the Today page, a form for each kind of activity, and working offline."""
