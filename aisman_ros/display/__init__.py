"""What people look at: the bridge page, plots and HTML reports."""
