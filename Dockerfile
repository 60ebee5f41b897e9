ARG BASE_IMAGE=python:3.11-slim
FROM ${BASE_IMAGE}

ENV PATH=/opt/venv/bin:$PATH PYTHONUNBUFFERED=1 SEIRLAB_HOST=0.0.0.0 SEIRLAB_HOME=/data \
    NUMBA_CACHE_DIR=/opt/numba NUMBA_CPU_NAME=generic
WORKDIR /app
COPY requirements.txt .
RUN python3 -m venv /opt/venv && pip install --no-cache-dir -r requirements.txt
COPY . .
RUN useradd --system --create-home seirlab && install -d -o seirlab /opt/numba /data
USER seirlab
# Importing the app compiles the solvers, for any processor of this architecture.
RUN SEIRLAB_HOME=/tmp/build python -c "import app" && rm -r /tmp/build

EXPOSE 8050
CMD ["gunicorn", "app:server"]
