"""The menus and panels in a study's toolbars."""
