# tests/system/test_installing.py runs the first stage's commands, CMD and HEALTHCHECK without Docker.
FROM python:3.11-slim AS build
WORKDIR /src
COPY requirements/runtime.txt requirements/runtime.txt
RUN python -m venv /opt/wearline \
    && /opt/wearline/bin/pip install --no-cache-dir --only-binary :all: -r requirements/runtime.txt
COPY pyproject.toml README.md ./
COPY service service
RUN /opt/wearline/bin/pip install --no-cache-dir --no-deps . && /opt/wearline/bin/pip check

FROM python:3.11-slim
RUN useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin wearline
COPY --from=build /opt/wearline /opt/wearline
# Matplotlib keeps a list of fonts, and /tmp is the only place where this user can write.
ENV PATH=/opt/wearline/bin:$PATH MPLCONFIGDIR=/tmp/matplotlib
USER 10001
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import httpx; httpx.get('http://127.0.0.1:8000/health', trust_env=False).raise_for_status()"]
CMD ["wearline", "serve", "--host", "0.0.0.0", "--port", "8000"]
