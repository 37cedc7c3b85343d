# One image for every part and for the embedded form. Build it from the repository's root:
#   docker build --file docker/Dockerfile --tag notewarden:local .
# Nothing here names an architecture, so amd64 and arm64 build alike.
ARG NODE_IMAGE=node:24-alpine

# The package files alone, so that a change to the source installs nothing again.
FROM ${NODE_IMAGE} AS manifests
WORKDIR /app
COPY . .
RUN find . -type f ! -name package.json ! -name package-lock.json -delete \
  && find . -type d -empty -delete && chmod -R a+rX .

FROM ${NODE_IMAGE} AS dependencies
WORKDIR /app
COPY --from=manifests /app .
RUN npm ci --omit=dev --workspace packages/cli --ignore-scripts --no-audit --no-fund
# SQLite is compiled only for another NODE_IMAGE or architecture, for which it does not come ready-made.
RUN node -e "new (require('better-sqlite3-13'))(':memory:')" || { apk add --no-cache g++ make python3 \
  && npm_config_nodedir="$(node -p "path.resolve(process.execPath, '../..')")" npm rebuild better-sqlite3; }
RUN rm -rf node_modules/better-sqlite3*/deps \
  && find node_modules/better-sqlite3 -path '*/build/*' -type f ! -name better_sqlite3.node -delete \
  && find node_modules -type f \( -name '*.map' -o -name '*.d.ts' -o -name '*.d.[cm]ts' \) -delete

FROM ${NODE_IMAGE} AS build
WORKDIR /app
COPY --from=manifests /app .
RUN npm ci --include=dev --workspace packages/cli --workspace packages/web --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build
# The checkout may be readable by its owner alone.
RUN rm -rf node_modules packages/*/node_modules packages/*/src packages/testing/dist && chmod -R a+rX . && chmod 755 docker/notewarden

FROM ${NODE_IMAGE}
WORKDIR /app
COPY --from=dependencies /app .
COPY --from=build /app .
# A new volume takes the owner of the folder that it covers.
RUN ln -s /app/docker/notewarden /usr/local/bin/notewarden \
  && install -d -o node -g node /data /data/uploads /passwords/mysql /passwords/redis
ENV NODE_ENV=production DATA_DIR=/data NOTEWARDEN_HOME=/data NOTEWARDEN_IMAGE=true
# As in server.sh.
ENV MALLOC_ARENA_MAX=2 MALLOC_MMAP_THRESHOLD_=1048576 MALLOC_TRIM_THRESHOLD_=8388608 NODE_OPTIONS=--max-semi-space-size=8
WORKDIR /data
USER 1000:1000
VOLUME /data
EXPOSE 3000
HEALTHCHECK --interval=15s --timeout=10s --start-period=180s CMD ["node", "/app/packages/server/dist/containers/health.js"]
ENTRYPOINT ["notewarden"]
CMD ["run"]
