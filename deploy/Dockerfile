# The `deepdive` command, with Python for UDFs. From the repository's root:
#   docker build -f deploy/Dockerfile -t deepdive .
#   docker run --rm -v "$PWD/my-app:/app" -e DEEPDIVE_DB_URL=postgresql://… deepdive run
# The same image runs each process of a fleet: see compose.yaml.
FROM node:24-bookworm-slim AS build
WORKDIR /opt/deepdive
COPY . .
RUN npm run build && npm prune --omit=dev

FROM node:24-bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends python3 tini \
  && rm -rf /var/lib/apt/lists/*
COPY --from=build /opt/deepdive /opt/deepdive
ENV PATH=/opt/deepdive/bin:$PATH
USER node
WORKDIR /app
ENTRYPOINT ["tini", "--", "deepdive"]
