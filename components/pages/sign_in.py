"""The page that asks for the password. It stands alone, as every other file is behind it."""

from markupsafe import Markup

from seirlab.models.support.text import _, language_tag

_PAGE = Markup("""<!DOCTYPE html>
<html lang="{language}"><head><meta charset="utf-8"><title>SEIR Lab</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<style>
:root {{ color-scheme: light dark; font: 16px system-ui, sans-serif; }}
form {{ display: grid; gap: 10px; max-width: 320px; margin: 20vh auto; }}
input, button {{ padding: 8px; font: inherit; }}
button {{ border: 0; border-radius: 4px; background: #0072b2; color: #fff; }}
p {{ margin: 0; font-weight: 600; }}
</style></head><body><main><form method="post" action="{action}">
<h1>SEIR Lab</h1><p role="alert">{message}</p>
<label for="password">{password}</label>
<input id="password" name="password" type="password"
  autocomplete="current-password" required autofocus>
<input name="next" type="hidden" value="{wanted}"><button>{sign_in}</button>
</form></main></body></html>""")


def sign_in_page(action: str, wanted: str, message: str) -> str:
    """HTML whose form posts to `action`. `wanted` is where the visitor was going."""
    words = {"password": _("Password"), "sign_in": _("Sign in"), "message": message}
    return str(_PAGE.format(language=language_tag(), action=action, wanted=wanted, **words))
