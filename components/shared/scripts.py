"""How the page loads the ES modules of `assets/scripts`."""

from html import escape
from pathlib import Path

FOLDER = "scripts"

# Modules run after the document is parsed. Dash waits for them, since they hold its clientside callbacks.
START_DASH = 'addEventListener("DOMContentLoaded", () => new DashRenderer());'


def script_tags(assets: Path, assets_url: str) -> str:
    """Return the entry point's tag, and a preload of each module, so that none waits for its importer.

    The addresses carry no version, since an import could not name it. The browser asks at each load
    whether a file has changed.
    """
    paths = sorted(path.relative_to(assets).as_posix() for path in (assets / FOLDER).rglob("*.js"))
    preloads = "".join(f'<link rel="modulepreload" href="{escape(assets_url + path)}">' for path in paths)
    return f'{preloads}<script type="module" src="{escape(assets_url)}{FOLDER}/main.js"></script>'
