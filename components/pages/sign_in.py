"""The sign-in page, which is plain HTML since Dash itself is behind it, and the notes on a server's rules."""

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from analysis.core import wording
from components.shared.controls import attributes, menu
from components.shared.palette import css_variables

_PAGE = Markup("""<!DOCTYPE html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Sign in · Hypnotrace</title><link rel="icon" href="{prefix}assets/icons/logo.svg">
<style>{colours}</style>
<link rel="stylesheet" href="{prefix}assets/styles/0-base.css">
<link rel="stylesheet" href="{prefix}assets/styles/1-controls.css">
<link rel="stylesheet" href="{prefix}assets/styles/sign-in.css"></head>
<body><main><form method="post" class="card centred sign-in">
<h1 class="brand"><i class="logo"></i>Hypnotrace</h1>
<label>User name <input name="name" value="{name}" autocomplete="username" required autofocus></label>
<label>Password <input name="password" type="password" autocomplete="current-password" required></label>
<p class="refusal" role="alert">{refusal}</p>
<button class="button primary large">Sign in</button>
<p class="hint">Ask your administrator for a new password.</p>
</form></main></body>
</html>""")


def sign_in_page(prefix: str, name: str = "", refusal: str = "") -> str:
    return _PAGE.format(prefix=prefix, colours=Markup(css_variables()), name=name, refusal=refusal)


def account_menu(
    name: str, sign_out_url: str | None, retention_days: float | None, idle_minutes: float | None = None
) -> Component:
    """With `idle_minutes` the session is this server's own, and `session.js` watches over it."""
    content = [html.P(["Signed in as ", html.B(name)])]
    if retention_days:
        content.append(
            html.P(f"Studies are deleted {_period(retention_days)} after their upload.", className="hint")
        )
    if idle_minutes:
        hint = html.P(
            f"You are signed out after {wording.duration(idle_minutes * 60)} without use.", className="hint"
        )
        form = html.Form(html.Button("Sign out", className="button"), action=sign_out_url, method="POST")
        return menu("Account", *content, hint, html.Div(form, **attributes(data_idle_s=idle_minutes * 60)))
    leave = [html.A("Sign out", href=sign_out_url, className="button")] if sign_out_url else []
    return menu("Account", *content, *leave)


def demo_banner(retention_days: float, storage_gb: float) -> str:
    return (
        "Public demo: please upload no patient data. Your workspace is private to this browser and holds "
        f"{storage_gb:g} GB. Uploads are deleted after {_period(retention_days)}."
    )


def _period(days: float) -> str:
    return f"{days:g} days" if days >= 2 else wording.duration(days * wording.DAY_S)
