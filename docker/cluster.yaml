# A coordinator and two workers under mutual TLS. The folder $INPUT holds the file rows.libsvm and the key cluster.p12,
# made as docs/cluster.md shows, both readable by the user 10001:
#   INPUT=$PWD PAWL_TLS_PASSWORD=... docker compose -f docker/cluster.yaml up --build
#   docker compose -f docker/cluster.yaml cp coordinator:/data/model.json .
x-node: &node
  build: {context: .., dockerfile: docker/Dockerfile}
  environment:
    PAWL_TLS_PASSWORD: ${PAWL_TLS_PASSWORD:?give the password of the key}
  healthcheck: {disable: true}

services:
  coordinator:
    <<: *node
    command: ["fit", "/input/rows.libsvm", "--l2", "1e-4", "--model", "/data/model.json", "--checkpoint", "/data/checkpoint", "--listen", "coordinator:2552", "--min-nodes", "2", "--keystore", "/input/cluster.p12"]
    volumes: ["${INPUT:?give the folder}:/input:ro", "data:/data"]
  worker:
    <<: *node
    command: ["worker", "--join", "coordinator:2552", "--keystore", "/input/cluster.p12"]
    volumes: ["${INPUT:?give the folder}:/input:ro"]
    depends_on: [coordinator]
    deploy: {replicas: 2}
volumes:
  data:
