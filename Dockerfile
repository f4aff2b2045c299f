FROM python:3.12-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/noiseapp \
    && /opt/noiseapp/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

FROM python:3.12-slim-bookworm
# proj-data holds the BeTA2007 grid for Gauß-Krüger, and Tesseract reads scanned reports.
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core proj-data \
        tesseract-ocr tesseract-ocr-deu \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home noiseapp \
    && install -d -o noiseapp -g noiseapp -m 700 /data
COPY --from=build /opt/noiseapp /opt/noiseapp
ENV PATH=/opt/noiseapp/bin:$PATH NOISEAPP_DATA_DIR=/data NUMBA_CACHE_DIR=/data/cache PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["noiseapp", "serve", "--host", "0.0.0.0", "--port", "8000"]
