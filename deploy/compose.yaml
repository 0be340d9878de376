# A fleet on one machine. See docs/fleet.md.
#   export POSTGRES_PASSWORD=… REDIS_PASSWORD=…   (letters and digits, since they go into URLs)
#   docker compose -f deploy/compose.yaml up --build --detach --scale worker=4
#   docker compose -f deploy/compose.yaml exec controller deepdive token create --role operator
x-deepdive: &deepdive
  image: deepdive
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  restart: unless-stopped
  environment:
    DEEPDIVE_CATALOG_URL: postgresql://deepdive:${POSTGRES_PASSWORD:?}@postgres/catalog
    DEEPDIVE_REDIS_URL: redis://:${REDIS_PASSWORD:?}@redis
    DEEPDIVE_HOST: 0.0.0.0
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_started

services:
  controller:
    <<: *deepdive
    command: [controller]
    ports: ['127.0.0.1:7350:7350']
    healthcheck:
      test:
        - CMD
        - node
        - --eval
        - "fetch('http://127.0.0.1:7350/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"
  worker:
    <<: *deepdive
    command: [worker]
    stop_grace_period: 10m
  inference-worker:
    <<: *deepdive
    command: [inference-worker]
    stop_grace_period: 10m
  postgres:
    image: postgres:18
    restart: unless-stopped
    command: [-c, max_connections=300, -c, work_mem=32MB]
    shm_size: 1gb
    environment:
      POSTGRES_USER: deepdive
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
      POSTGRES_DB: catalog
    volumes: ['postgres:/var/lib/postgresql']
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1]
      interval: 2s
      retries: 30
  # Redis needs no volume: if it loses its data, runs and schedules resume from PostgreSQL.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [--save, '', --requirepass, '${REDIS_PASSWORD:?}']

volumes:
  postgres:
