FROM python:3.12-slim

# Compiled for a generic processor, the cached code is valid on whichever machine runs the image.
ENV PATH=/opt/tss-advisor/bin:$PATH \
    NUMBA_CACHE_DIR=/var/cache/tss-advisor \
    NUMBA_CPU_NAME=generic

# The user has no home, so what must outlive a restart goes under /data: mount a volume there.
ENV XDG_STATE_HOME=/data/state

COPY pyproject.toml README.md .ci/constraints.txt /src/
COPY advisor /src/advisor
COPY ingest /src/ingest
COPY config /src/config

# The versions are pinned in constraints.txt, which `make pins` writes.
# hadolint ignore=DL3013
RUN python -m venv /opt/tss-advisor \
    && pip install --no-cache-dir --constraint /src/constraints.txt "/src[enc,serial]" \
    && useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin advisor \
    && install -d -o advisor "$NUMBA_CACHE_DIR" /data

USER 10001
WORKDIR /data

# Compiles the planner and the detector, and proves that the installed program runs.
RUN tss-advisor demo --duration 5 > /dev/null

# To publish the page, set TSS_HTTP=0.0.0.0:8080. Keep the port, as the health check looks there.
ENV TSS_HTTP=127.0.0.1:8080
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8080/healthz')"]

ENTRYPOINT ["tss-advisor"]
CMD ["run"]
