"""The parts, colours and wording from which every page is made."""
