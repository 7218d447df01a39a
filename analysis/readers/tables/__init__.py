"""Text, sheets and other containers of tables, and the numbers and times in their cells."""
