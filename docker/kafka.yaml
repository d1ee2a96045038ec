# The service beside a Kafka broker, which its models know as "main". Only the service is published, on loopback:
#   PAWL_TOKEN=$(openssl rand -hex 16) docker compose -f docker/kafka.yaml up --build
#   docker compose -f docker/kafka.yaml exec -T kafka /opt/kafka/bin/kafka-console-producer.sh \
#     --bootstrap-server kafka:9092 --topic houses < docs/examples/houses.csv
services:
  pawl:
    extends: {file: service.yaml, service: pawl}
    environment:
      PAWL_OPTS: -Dpawl.service.kafka.main.bootstrap.servers=kafka:9092
    depends_on: [kafka]
  kafka:
    image: apache/kafka:4.0.0
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://kafka:9092,CONTROLLER://127.0.0.1:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@127.0.0.1:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
    volumes: ["records:/var/lib/kafka/data"]
    restart: unless-stopped
volumes:
  data:
  records:
