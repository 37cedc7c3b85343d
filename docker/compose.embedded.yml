# One container on SQLite, with its settings in docker/.env. See docs/containers.md.
#   docker compose --file docker/compose.embedded.yml up --detach --build --wait
name: notewarden-embedded

services:
  notewarden:
    image: notewarden:local
    pull_policy: never
    build: { context: .., dockerfile: docker/Dockerfile }
    command: [run]
    restart: unless-stopped
    stop_grace_period: 30s
    init: true
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ['no-new-privileges:true']
    logging:
      driver: json-file
      options: { max-size: 10m, max-file: '5' }
    ports:
      - target: 3000
        published: ${EXPOSED_PORT:-3000}
        host_ip: ${BIND_ADDRESS:-0.0.0.0}
    env_file:
      - path: .env
        required: false
    environment:
      DATA_DIR: /data
      FILE_UPLOAD_PATH: ''
      HOST_UPLOAD_PATH: ${FILE_UPLOAD_PATH:-}
      EXPOSED_PORT: '3000'
      BIND_ADDRESS: ''
      PUBLISHED_ADDRESS: ${BIND_ADDRESS:-0.0.0.0}
      REDIS_URL: ''
    volumes:
      - data:/data

volumes:
  data:
