# See docs/operations.md. No secret has a default: put them in a file named .env beside this one.
name: ghgtracker

x-product: &product
  build: .
  init: true
  volumes:
    - data:/data

x-service: &service
  <<: *product
  restart: unless-stopped
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy
  environment:
    # This role owns no table, so it cannot switch off the ledger's guards.
    DATABASE_URL: postgres://ghgtracker_service_ghgtracker@db:5432/ghgtracker
    PGPASSWORD: ${DATABASE_SERVICE_PASSWORD:?set it in .env}
    REDIS_URL: redis://redis:6379/0
    SECRET_KEY: ${SECRET_KEY:?set it in .env}
    BASE_URL: ${BASE_URL:-http://127.0.0.1:8000}
    EMAIL_URL: ${EMAIL_URL:-}
    DEFAULT_FROM_EMAIL: ${DEFAULT_FROM_EMAIL:-}
    WEB_CONCURRENCY: ${WEB_CONCURRENCY:-}
    WORKER_CONCURRENCY: ${WORKER_CONCURRENCY:-}
    API_REQUESTS_PER_MINUTE: ${API_REQUESTS_PER_MINUTE:-}
    LOGIN_ATTEMPTS: ${LOGIN_ATTEMPTS:-}
    LOG_LEVEL: ${LOG_LEVEL:-}
    ALIVE_FILE: /tmp/alive

x-alive: &alive
  test: ["CMD-SHELL", "find \"$$ALIVE_FILE\" -mmin -1 | grep -q ."]
  interval: 15s
  start_period: 30s

services:
  db:
    image: postgres:15
    command: ["postgres", "-c", "jit=off", "-c", "log_min_error_statement=panic"]
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: ghgtracker
      POSTGRES_DB: ghgtracker
      POSTGRES_PASSWORD: ${DATABASE_OWNER_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--port=5432", "--username=ghgtracker"]
      interval: 5s
      start_period: 60s

  redis:
    image: redis:7
    # It holds nothing that cannot be lost, so it saves nothing.
    command: ["redis-server", "--save", "", "--maxmemory-policy", "noeviction"]
    restart: unless-stopped
    healthcheck:
      test: ["CMD", "redis-cli", "-p", "6379", "ping"]
      interval: 5s

  migrate:
    <<: *product
    command: ["migrate", "--no-input"]
    depends_on:
      db:
        condition: service_healthy
    environment:
      DATABASE_URL: postgres://ghgtracker@db:5432/ghgtracker
      PGPASSWORD: ${DATABASE_OWNER_PASSWORD:?set it in .env}
      DATABASE_SERVICE_PASSWORD: ${DATABASE_SERVICE_PASSWORD:?set it in .env}

  web:
    <<: *service
    command: ["serve", "web", "--host", "0.0.0.0", "--port", "8000"]
    ports:
      - "127.0.0.1:8000:8000"
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      start_period: 30s

  # Any number may run: docker compose up --detach --scale worker=3
  worker:
    <<: *service
    command: ["serve", "worker"]
    cpu_shares: 256
    healthcheck: *alive

  beat:
    <<: *service
    command: ["serve", "beat"]
    deploy:
      replicas: 1
    healthcheck: *alive

volumes:
  database:
  data:
