"""The dashboard. `python app.py` serves it, and so does `gunicorn app:server`."""

import sys

from seirlab.cli.main import main  # before NumPy loads: see cli/__init__.py

if __name__ == "__main__":
    main(["serve", *sys.argv[1:]])
elif __name__ != "__mp_main__":  # a job worker that is started without fork needs no app
    from seirlab.callbacks.start import ready_app

    app = ready_app()
    server = app.server
