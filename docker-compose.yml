# A gateway, workers, RabbitMQ and PostgreSQL on one machine. docs/operations.md says what .env must hold.
#   docker compose up --build --scale worker=4
#   docker compose exec gateway pricinggrid key create acme

x-pricinggrid: &pricinggrid
  build:
    context: .
    dockerfile: deploy/Dockerfile
    args:
      SDK_IMAGE: ${SDK_IMAGE:?Name the .NET 10 SDK image in .env}
      RUNTIME_IMAGE: ${RUNTIME_IMAGE:?Name the ASP.NET Core 10 image in .env}
      REVISION: ${REVISION:-}
  environment:
    PRICINGGRID_HOST: 0.0.0.0
    PRICINGGRID_PORT: "5080"
    PRICINGGRID_GRPC_PORT: "5081"
    PRICINGGRID_REQUIRE_AUTH: "true"
    PRICINGGRID_LOG_FORMAT: json
    PRICINGGRID_BROKER: amqp://pricinggrid:${BROKER_PASSWORD:?Set it in .env}@broker:5672/
    PRICINGGRID_DATABASE: Host=database;Port=5432;Username=pricinggrid;Password=${DATABASE_PASSWORD:?Set it in .env};Database=pricinggrid;Maximum Pool Size=10
  depends_on:
    broker:
      condition: service_healthy
    database:
      condition: service_healthy
  healthcheck:
    test: ["CMD", "curl", "--fail", "--silent", "http://127.0.0.1:5080/readyz"]
    interval: 10s
    timeout: 5s
    start_period: 30s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  restart: unless-stopped
  stop_grace_period: 40s

services:
  gateway:
    <<: *pricinggrid
    command: ["serve"]
    ports: ["127.0.0.1:5080:5080", "127.0.0.1:5081:5081"]

  worker:
    <<: *pricinggrid
    command: ["worker", "--workers", "2"]

  broker:
    image: rabbitmq:4
    # RabbitMQ files its data under its host name.
    hostname: broker
    environment:
      RABBITMQ_DEFAULT_USER: pricinggrid
      RABBITMQ_DEFAULT_PASS: ${BROKER_PASSWORD:?Set it in .env}
    ports: ["127.0.0.1:5672:5672"]
    volumes: ["broker:/var/lib/rabbitmq"]
    healthcheck:
      # As root, the check could write the Erlang cookie before the server does, and lock it out.
      test: ["CMD", "gosu", "rabbitmq", "rabbitmq-diagnostics", "-q", "check_port_connectivity"]
      interval: 10s
      timeout: 10s
      start_period: 60s
    restart: unless-stopped

  database:
    image: postgres:17
    environment:
      POSTGRES_USER: pricinggrid
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?Set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=pricinggrid"]
      interval: 5s
      timeout: 5s
      start_period: 30s
    restart: unless-stopped

volumes:
  broker:
  database:
