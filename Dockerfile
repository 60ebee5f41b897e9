# One image is both the web server and a job worker. See docs/administrators/installing.md.
# The base is any Debian or Ubuntu image that has Python 3.11 or newer, with venv.
ARG BASE_IMAGE=python:3.11-slim
FROM ${BASE_IMAGE}

# The solvers are compiled for any processor of this architecture, so that the image can travel.
ENV PATH=/opt/venv/bin:$PATH PYTHONPATH=/app PYTHONUNBUFFERED=1 LANG=C.UTF-8 \
    NUMBA_CACHE_DIR=/opt/numba NUMBA_CPU_NAME=generic \
    SEIRLAB_HOST=0.0.0.0 SEIRLAB_HOME=/data
WORKDIR /app

ARG PIP_INDEX_URL
COPY requirements-workers.txt .
RUN python3 -m venv /opt/venv \
    && pip install --no-cache-dir --only-binary :all: --no-deps -r requirements-workers.txt \
    && pip check

COPY . .
# Importing the app compiles the solvers. Numba reads its cache only where it may also write.
RUN chmod -R a+rX /app \
    && printf '%s\n' '#!/opt/venv/bin/python' 'from seirlab.cli.main import main' 'main()' \
        >/opt/venv/bin/seirlab \
    && chmod 755 /opt/venv/bin/seirlab \
    && python -m compileall -q /app \
    && SEIRLAB_HOME=/tmp/build python -c "import app, seirlab.workflows.jobs as j; j.warm_up_jobs()" \
    && rm -r /tmp/build \
    && useradd --uid 10001 --user-group --create-home --shell /usr/sbin/nologin seirlab \
    && install -d -m 700 /data && chown -R seirlab: /data /opt/numba

USER 10001:10001
VOLUME /data
EXPOSE 8050
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import http.client as h, os; c = h.HTTPConnection('127.0.0.1', os.getenv('SEIRLAB_PORT') or 8050); c.request('GET', '/health'); exit(c.getresponse().status != 200)"]
CMD ["gunicorn", "--no-control-socket", "app:server"]
