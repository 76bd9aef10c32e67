# The official Neo4j image with Python and the SimpleLocal plugin. Build it from the top of the repository.
# The trixie variant is the one whose Python is new enough.
ARG NEO4J_TAG=5.26.30-trixie
FROM neo4j:${NEO4J_TAG}

# Debian drops superseded versions, so a pinned one would soon stop the build.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends python3 python3-venv \
    && rm -rf /var/lib/apt/lists/*

COPY pyproject.toml README.md /opt/simplelocal/source/
COPY neo4j_simplelocal /opt/simplelocal/source/neo4j_simplelocal
COPY plugin /opt/simplelocal/source/plugin

# The server runs as uid 7474, and numba uses only a cache that it could also write to.
ENV NUMBA_CACHE_DIR=/var/cache/simplelocal
RUN python3 -m venv /opt/simplelocal \
    && /opt/simplelocal/bin/pip install --no-cache-dir "/opt/simplelocal/source[sandbox,fast]" \
    && ln -s /opt/simplelocal/bin/simplelocal /usr/local/bin/simplelocal \
    && SIMPLELOCAL_CACHE=/tmp/downloads simplelocal plugin install "${NEO4J_HOME}" \
    && rm -rf /tmp/downloads \
    && chmod -R a+rwX "${NUMBA_CACHE_DIR}"

HEALTHCHECK --interval=10s --timeout=5s --start-period=90s \
    CMD ["python3", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:7474')"]
