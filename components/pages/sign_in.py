"""The page that asks for the password. It stands alone, as every other file is behind it."""

from base64 import b64encode
from hashlib import sha256

from markupsafe import Markup

from seirlab.models.support.text import _, language_tag

# The server never sees an address's anchor, but a redirect keeps that of the form's action.
_SCRIPT = Markup("document.forms[0].action += location.hash")
SCRIPT_HASH = f"'sha256-{b64encode(sha256(_SCRIPT.encode()).digest()).decode()}'"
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
</form></main><script>{script}</script></body></html>""")


def sign_in_page(action: str, wanted: str, message: str) -> str:
    """HTML whose form posts to `action`. `wanted` is where the visitor was going."""
    words = {"password": _("Password"), "sign_in": _("Sign in"), "message": message}
    parts = {"language": language_tag(), "action": action, "wanted": wanted, "script": _SCRIPT}
    return str(_PAGE.format(**parts, **words))
