# Needs NOISEAPP_URL and POSTGRES_PASSWORD, and a TLS proxy in front of port 8000: see docs/operation.md.
x-noiseapp: &noiseapp
  build: .
  init: true
  restart: unless-stopped
  environment:
    NOISEAPP_URL: ${NOISEAPP_URL:?the public address, such as https://noiseapp.example.org}
    DATABASE_URL: postgres://noiseapp@db:5432/noiseapp
    PGPASSWORD: ${POSTGRES_PASSWORD:?a password for the database}
    REDIS_URL: redis://redis:6379/0
  env_file:
    - path: .env
      required: false
  volumes:
    - data:/data

x-worker: &worker
  <<: *noiseapp
  stop_grace_period: 1m
  depends_on:
    web:
      condition: service_healthy
  healthcheck:
    test: ["CMD", "noiseapp", "worker", "--ping"]
    interval: 1m
    timeout: 30s

services:
  # It applies the migrations before it answers, and the workers wait for that.
  web:
    <<: *noiseapp
    command: ["noiseapp", "serve", "--host", "0.0.0.0", "--port", "8000"]
    ports:
      - 127.0.0.1:8000:8000
    depends_on:
      db:
        condition: service_healthy
      redis:
        condition: service_healthy
    healthcheck:
      # The empty ProxyHandler keeps the request from going to a proxy that .env names.
      test: ["CMD", "python", "-c", "import urllib.request as u; u.build_opener(u.ProxyHandler({})).open('http://127.0.0.1:8000/health/')"]
      interval: 15s
      timeout: 10s
      start_period: 2m

  worker-short:
    <<: *worker
    command: ["noiseapp", "worker", "--queue", "short", "--concurrency", "2"]

  worker-long:
    <<: *worker
    command: ["noiseapp", "worker", "--queue", "long", "--concurrency", "2"]

  db:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: noiseapp
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?a password for the database}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "noiseapp"]
      interval: 5s

  # No volume: the jobs live in the database, and Redis only carries their ids.
  redis:
    image: redis:7
    restart: unless-stopped
    command: ["redis-server", "--save", ""]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

volumes:
  data:
  database:
