# SIMPLELOCAL_PASSWORD=... docker compose -f docker/compose.yaml up --build
name: simplelocal

x-build: &build
  context: ..
  dockerfile: docker/Dockerfile

services:
  # The official image reads NEO4J_AUTH as user/password, and does not say what is wrong with one that it cannot use.
  password:
    build: *build
    entrypoint: [sh, -c]
    command:
      - |
        case "$$PASSWORD" in
          */*) echo "SIMPLELOCAL_PASSWORD holds a /, which the Neo4j image cannot take. Choose one without." >&2; exit 1 ;;
          -*) echo "SIMPLELOCAL_PASSWORD begins with -, which the Neo4j image takes for an option. Choose another." >&2; exit 1 ;;
          ????????*) ;;
          *) echo "SIMPLELOCAL_PASSWORD is too short for Neo4j. Choose one of at least 8 characters." >&2; exit 1 ;;
        esac
    environment:
      PASSWORD: ${SIMPLELOCAL_PASSWORD:?choose a password of at least 8 characters, without a slash}
    healthcheck:
      disable: true

  neo4j:
    build: *build
    environment:
      # Every NEO4J_* variable here becomes a server setting, so NEO4J_PASSWORD would stop the server.
      NEO4J_AUTH: neo4j/${SIMPLELOCAL_PASSWORD:?choose a password of at least 8 characters, without a slash}
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      # A volume at /plugins would hide the plugin that is built into the image.
      - data:/data
    depends_on:
      password:
        condition: service_completed_successfully
    healthcheck:
      test: [CMD, python3, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:7474')"]
      interval: 10s
      timeout: 5s
      start_period: 90s
    restart: unless-stopped

  worker:
    build: *build
    entrypoint: [simplelocal, worker]
    command: []
    user: "7474:7474"
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_USERNAME: neo4j
      NEO4J_PASSWORD: ${SIMPLELOCAL_PASSWORD:?choose a password of at least 8 characters, without a slash}
    depends_on:
      neo4j:
        condition: service_healthy
    healthcheck:
      disable: true
    restart: unless-stopped

volumes:
  data:
