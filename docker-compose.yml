# The team set-up: copy .env.example to .env, fill it in, and see docs/operations.md.
name: highground

x-highground: &highground
  build:
    context: .
    dockerfile: docker/Dockerfile
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-health: &health
  interval: 15s
  timeout: 10s
  retries: 5
  start_period: 3m

services:
  database:
    build:
      context: .
      dockerfile: docker/database.Dockerfile
    restart: unless-stopped
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    command: [serve, -h, "*", -c, shared_buffers=512MB, -c, max_wal_size=2GB]
    shm_size: 512mb
    stop_grace_period: 1m
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      HIGHGROUND_PASSWORD: ${HIGHGROUND_PASSWORD:?set it in .env}
      PREFECT_DATABASE_PASSWORD: ${PREFECT_DATABASE_PASSWORD:?set it in .env}
      METABASE_DATABASE_PASSWORD: ${METABASE_DATABASE_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    ports:
      - "127.0.0.1:${DATABASE_PORT:-5432}:5432"
    healthcheck:
      <<: *health
      # Over TCP, which the server opens only once databases.sql has run.
      test: [CMD, pg_isready, --host=127.0.0.1, --port=5432, --username=postgres]

  prefect:
    <<: *highground
    command: [prefect, server, start]
    environment:
      DO_NOT_TRACK: "1"
      PREFECT_SERVER_ANALYTICS_ENABLED: "false"
      PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT: "false"
      PREFECT_SERVER_API_HOST: 0.0.0.0
      PREFECT_SERVER_API_PORT: "4200"
      PREFECT_SERVER_API_AUTH_STRING: admin:${PREFECT_PASSWORD:?set it in .env}
      PREFECT_SERVER_UI_API_URL: /api
      # Prefect copies its pages at start-up, by default into a folder that only root may write.
      PREFECT_SERVER_UI_STATIC_DIRECTORY: /home/highground/prefect-ui
      PREFECT_SERVER_DATABASE_DRIVER: postgresql+asyncpg
      PREFECT_SERVER_DATABASE_HOST: database
      PREFECT_SERVER_DATABASE_PORT: "5432"
      PREFECT_SERVER_DATABASE_NAME: prefect
      PREFECT_SERVER_DATABASE_USER: prefect
      PREFECT_SERVER_DATABASE_PASSWORD: ${PREFECT_DATABASE_PASSWORD:?set it in .env}
    ports:
      - "127.0.0.1:${PREFECT_PORT:-4200}:4200"
    depends_on:
      database: {condition: service_healthy}
    healthcheck:
      <<: *health
      test:
        - CMD
        - python
        - -c
        - import urllib.request as web; web.urlopen("http://127.0.0.1:4200/api/health")

  worker:
    <<: *highground
    command: [sh, /opt/worker.sh, /studies]
    stop_grace_period: 1m
    environment:
      HIGHGROUND_HOME: /home/highground/data
      HIGHGROUND_DATABASE_URL: postgresql://highground_owner@database:5432/highground
      PGPASSWORD: ${HIGHGROUND_PASSWORD:?set it in .env}
      PREFECT_API_URL: http://prefect:4200/api
      PREFECT_API_AUTH_STRING: admin:${PREFECT_PASSWORD:?set it in .env}
      # For the health check, which fails once the worker stops asking for work.
      PREFECT_RUNNER_SERVER_ENABLE: "true"
      PREFECT_RUNNER_SERVER_HOST: 127.0.0.1
      PREFECT_RUNNER_SERVER_PORT: "8080"
      REFRESH_CRON: ${REFRESH_CRON:?set it in .env}
      REFRESH_TIMEZONE: ${REFRESH_TIMEZONE:-UTC}
    volumes:
      - worker:/home/highground
      - ${STUDIES_FOLDER:?set it in .env}:/studies:ro
    depends_on:
      database: {condition: service_healthy}
      prefect: {condition: service_healthy}
    healthcheck:
      <<: *health
      test:
        - CMD
        - python
        - -c
        - import urllib.request as web; web.urlopen("http://127.0.0.1:8080/health")

  metabase:
    # The release with long-term support. `docker compose pull` gets its newest patch.
    image: metabase/metabase:v0.64.x
    profiles: [metabase]
    restart: unless-stopped
    environment:
      MB_ANON_TRACKING_ENABLED: "false"
      MB_CHECK_FOR_UPDATES: "false"
      MB_DB_TYPE: postgres
      MB_DB_HOST: database
      MB_DB_PORT: "5432"
      MB_DB_DBNAME: metabase
      MB_DB_USER: metabase
      MB_DB_PASS: ${METABASE_DATABASE_PASSWORD:?set it in .env}
    ports:
      - "127.0.0.1:${METABASE_PORT:-3000}:3000"
    depends_on:
      database: {condition: service_healthy}
    healthcheck:
      <<: *health
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:3000/api/health"]

volumes:
  database:
  worker:
