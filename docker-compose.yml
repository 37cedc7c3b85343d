# The gateway, three services and three workers, on MySQL and Redis. See docs/containers.md.
# Put your own changes in docker-compose.override.yml.
# Start it with "./server.sh start --docker" or "docker compose up --detach --build --wait" (Compose 2.24 or later).
name: notewarden

x-logging: &logging
  driver: json-file
  options: { max-size: 10m, max-file: '5' }

x-image: &image
  image: notewarden:local
  pull_policy: never
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  logging: *logging

# These win over .env. An empty value means the setting's default.
x-wiring: &wiring
  DATA_DIR: /data
  FILE_UPLOAD_PATH: ''
  HOST_UPLOAD_PATH: ${FILE_UPLOAD_PATH:-}
  EXPOSED_PORT: '3000'
  BIND_ADDRESS: ''
  PORT: ''
  SERVICE_BIND_ADDRESS: 0.0.0.0
  AUTH_SERVER_URL: http://auth:3101
  SYNCING_SERVER_JS_URL: http://syncing-server:3102
  FILES_SERVICE_URL: http://files:3103
  REDIS_URL: redis://redis:6379
  REDIS_PASSWORD_FILE: /passwords/redis/password
  DB_TYPE: mysql
  DB_HOST: ''
  DB_PORT: ''
  DB_REPLICA_HOST: ''
  DB_DATABASE: ''
  DB_USERNAME: ''
  DB_PASSWORD: ''

x-part: &part
  <<: *image
  restart: unless-stopped
  stop_grace_period: 30s
  env_file:
    - path: ${NOTEWARDEN_ENV_FILE:-.env}
      required: false
  environment:
    <<: *wiring
    DB_HOST: mysql
    DB_PORT: '3306'
    DB_DATABASE: notewarden
    DB_USERNAME: notewarden
    DB_PASSWORD_FILE: /passwords/mysql/password
    # Where a command in one of these containers finds the admin API.
    NOTEWARDEN_GATEWAY: http://api-gateway:3000
  volumes:
    - data:/data
    - mysql-password:/passwords/mysql:ro
    - redis-password:/passwords/redis:ro
  depends_on:
    mysql: { condition: service_healthy }
    redis: { condition: service_healthy }

services:
  api-gateway:
    <<: *part
    command: [serve, api-gateway]
    ports:
      - target: 3000
        published: ${EXPOSED_PORT:-3000}
        host_ip: ${BIND_ADDRESS:-0.0.0.0}
    environment:
      <<: *wiring
      PUBLISHED_ADDRESS: ${BIND_ADDRESS:-0.0.0.0}
      S3_ACCESS_KEY_ID: ''
      S3_SECRET_ACCESS_KEY: ''
    volumes:
      - data:/data
      - redis-password:/passwords/redis:ro
    depends_on:
      auth: { condition: service_healthy }
      syncing-server: { condition: service_healthy }
      files: { condition: service_healthy }

  auth:
    <<: *part
    command: [serve, auth]
  syncing-server:
    <<: *part
    command: [serve, syncing-server]
  files:
    <<: *part
    command: [serve, files]

  auth-worker:
    <<: *part
    command: [work, auth]
  syncing-server-worker:
    <<: *part
    command: [work, syncing-server]
  files-worker:
    <<: *part
    command: [work, files]

  mysql:
    image: mysql:8.4
    restart: unless-stopped
    stop_grace_period: 60s
    logging: *logging
    command: [mysqld, --skip-log-bin, --performance-schema=OFF]
    environment:
      MYSQL_DATABASE: notewarden
      MYSQL_USER: notewarden
      MYSQL_PASSWORD_FILE: /passwords/mysql/password
      MYSQL_ROOT_HOST: localhost
      MYSQL_RANDOM_ROOT_PASSWORD: 'yes'
    volumes:
      - mysql:/var/lib/mysql
      - mysql-password:/passwords/mysql:ro
    healthcheck:
      # Over TCP, because the server that sets up a new database listens on a socket only.
      test:
        - CMD-SHELL
        - MYSQL_PWD=$$(cat /passwords/mysql/password) mysql -h 127.0.0.1 -u notewarden -e 'SELECT 1' notewarden
      interval: 5s
      start_period: 300s
    depends_on:
      passwords: { condition: service_completed_successfully }

  redis:
    image: redis:7.2-alpine
    restart: unless-stopped
    logging: *logging
    command: [redis-server, /passwords/redis/redis.conf]
    volumes:
      - redis:/data
      - redis-password:/passwords/redis:ro
    healthcheck:
      test: [CMD-SHELL, 'REDISCLI_AUTH=$$(cat /passwords/redis/password) redis-cli ping | grep -q PONG']
      interval: 5s
      start_period: 30s
    depends_on:
      passwords: { condition: service_completed_successfully }

  # Generates the two passwords on the first start, and ends. The image that it builds serves all parts.
  passwords:
    <<: *image
    build: { context: ., dockerfile: docker/Dockerfile }
    entrypoint: [node, /app/packages/server/dist/containers/passwords.js, /passwords/mysql, /passwords/redis]
    network_mode: none
    healthcheck: { disable: true }
    volumes:
      - data:/data
      - mysql-password:/passwords/mysql
      - redis-password:/passwords/redis

  # For any other command: docker compose run --rm cli COMMAND
  cli:
    <<: *part
    profiles: [cli]
    restart: 'no'
    command: [help]
    healthcheck: { disable: true }

volumes:
  data:
  mysql:
  redis:
  mysql-password:
  redis-password:
