"""The ids that several views, or the scripts in `assets`, rely on. A view keeps its own to itself."""

# Fixed for other people's programs.
UPLOAD = "upload"
HYPNOGRAM = "hypnogram"
SYNCHROGRAM = "synchrogram"
SELECTION_SUMMARY = "selection-summary"
LAG_BARS = "lag-bars"

LOCATION = "location"
PAGE = "page"
PAGE_RELOAD = "page-reload"
"""A store. Setting it draws the current page again."""
TOAST = "toast"

STUDY = "study"
"""A store with the open study's `StudyRef`. It changes with every edit, and all results follow it."""
SELECTION = "selection"
"""A store with the `SelectionData`. The scripts set it when the pointer is released."""
AT_REST = "at-rest"
"""A store that the scripts set once, when a study's first bars are up and nothing moves."""
COUPLING_SETTINGS = "coupling-settings"
VIEW = "view"
VIEW_BODY = "view-body"
