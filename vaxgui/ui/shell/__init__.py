"""What surrounds the editor and the results: start page, menus, files, recovery and errors."""
