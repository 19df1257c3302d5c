# A gateway, workers, RabbitMQ and PostgreSQL on one machine.
#   docker compose up --build
# Calls need a key:
#   docker compose exec gateway pricinggrid key create acme
# The default passwords are for a machine that only you use. docs/operations.md says how to set your own.

x-pricinggrid: &pricinggrid
  build:
    context: .
    dockerfile: deploy/Dockerfile
    args:
      SDK_IMAGE: ${SDK_IMAGE:-mcr.microsoft.com/dotnet/sdk:10.0}
      RUNTIME_IMAGE: ${RUNTIME_IMAGE:-mcr.microsoft.com/dotnet/aspnet:10.0}
      REVISION: ${REVISION:-}
  environment:
    PRICINGGRID_HOST: 0.0.0.0
    PRICINGGRID_PORT: "5080"
    PRICINGGRID_GRPC_PORT: "5081"
    PRICINGGRID_REQUIRE_AUTH: "true"
    PRICINGGRID_LOG_FORMAT: json
    PRICINGGRID_BROKER: amqp://pricinggrid:${BROKER_PASSWORD:-pricinggrid}@broker:5672/
    PRICINGGRID_DATABASE: Host=database;Port=5432;Username=pricinggrid;Password=${DATABASE_PASSWORD:-pricinggrid};Database=pricinggrid;Maximum Pool Size=10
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
      RABBITMQ_DEFAULT_PASS: ${BROKER_PASSWORD:-pricinggrid}
      # A job with a file of 16 MiB is a third larger as JSON, and RabbitMQ 4 takes only 16 MiB by default.
      RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS: -rabbit max_message_size 25165824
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
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:-pricinggrid}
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
