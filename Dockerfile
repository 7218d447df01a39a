FROM python:3.11-slim-bookworm

# The kernels are compiled for any processor of this architecture. Numba would otherwise
# compile them again wherever the processor differs from the one that built the image.
ENV NUMBA_CACHE_DIR=/var/cache/hypnotrace \
    NUMBA_CPU_NAME=generic \
    HYPNOTRACE_DATA_DIR=/data \
    HYPNOTRACE_PORT=8050 \
    PYTHONUNBUFFERED=1

COPY requirements.txt /opt/hypnotrace/
RUN pip install --no-cache-dir --only-binary :all: --requirement /opt/hypnotrace/requirements.txt

# Draft stages need YASA, and its LightGBM needs OpenMP. All else works without them.
COPY requirements-staging.txt /opt/hypnotrace/
# hadolint ignore=DL3008,SC2015
RUN apt-get update && apt-get install --yes --no-install-recommends libgomp1 && rm -rf /var/lib/apt/lists/* \
    && pip install --no-cache-dir --only-binary :all: --requirement /opt/hypnotrace/requirements-staging.txt \
    || echo "This image has no draft stages. Build it with --no-cache to try again." >&2

COPY . /opt/hypnotrace
RUN pip install --no-cache-dir --no-deps /opt/hypnotrace \
    && useradd --uid 10001 --create-home hypnotrace \
    && install --directory --mode 700 --owner hypnotrace --group hypnotrace "$HYPNOTRACE_DATA_DIR" "$NUMBA_CACHE_DIR"

USER 10001
WORKDIR /home/hypnotrace
RUN python -m analysis.warm_up

# Numba reads only a cache that it could also write, and a volume stays writable under --read-only.
VOLUME ["/data", "/var/cache/hypnotrace"]
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=60s CMD ["python", "-c", \
    "import os, http.client as h; c = h.HTTPConnection('127.0.0.1', int(os.environ['HYPNOTRACE_PORT']), timeout=4); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]

ENTRYPOINT ["hypnotrace"]
CMD ["serve", "--demo", "--host", "0.0.0.0"]
