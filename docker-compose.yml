# A whole site on one machine: a server, three simulated robots, Prometheus and Grafana. See docs/deployment.md.
#
#   docker compose up --build --detach
#   docker compose run --rm covey mission submit explore --wait
#
# The dashboard is at http://localhost:3000.

x-confined: &confined
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-covey: &covey
  <<: *confined
  image: covey:local
  pull_policy: never
  init: true
  read_only: true
  tmpfs: [/tmp]
  stop_grace_period: 30s
  depends_on:
    certificates: {condition: service_completed_successfully}

# The simulator puts each robot back at its start, so an agent must not remember where it was.
x-agent: &agent
  <<: *covey
  tmpfs: [/tmp, "/var/lib/covey:uid=7400,gid=7400"]

services:
  # The only service that sees the authority's key. Each of the others mounts its own certificate alone.
  certificates:
    <<: *confined
    image: covey:local
    build: {context: ., dockerfile: deploy/Dockerfile}
    read_only: true
    network_mode: none
    command: sh /make-certificates /var/lib/covey/pki /tls robot1 robot2 robot3
    volumes:
      - ./deploy/compose/make-certificates:/make-certificates:ro
      - authority:/var/lib/covey
      - tls-server:/tls/server
      - tls-robot1:/tls/robot1
      - tls-robot2:/tls/robot2
      - tls-robot3:/tls/robot3
      - tls-drivers:/tls/drivers
      - tls-operator:/tls/operator

  server:
    <<: *covey
    command: >-
      covey-server --db /var/lib/covey/covey.db --listen 0.0.0.0:7400 --tls /tls
      --metrics 0.0.0.0:7401 --insecure-metrics
    volumes: ["site:/var/lib/covey", "tls-server:/tls:ro"]
    ports: ["127.0.0.1:7400:7400", "127.0.0.1:7401:7401"]
    healthcheck:
      test: [CMD, curl, --fail, --silent, --noproxy, "*", "http://server:7401/healthz"]
      interval: 5s
      start_period: 60s

  robot1:
    <<: *agent
    command: >-
      covey-agent --name robot1 --start=9,8,0 --robot turtlebot --server server:7400 --state /var/lib/covey
      --listen 0.0.0.0:7410 --tls /tls --metrics 0.0.0.0:7411 --insecure-metrics
    volumes: ["tls-robot1:/tls:ro"]

  robot2:
    <<: *agent
    command: >-
      covey-agent --name robot2 --start=10,8,0 --robot turtlebot --server server:7400 --state /var/lib/covey
      --listen 0.0.0.0:7410 --tls /tls --metrics 0.0.0.0:7411 --insecure-metrics
    volumes: ["tls-robot2:/tls:ro"]

  robot3:
    <<: *agent
    command: >-
      covey-agent --name robot3 --start=8,8,0 --robot turtlebot --server server:7400 --state /var/lib/covey
      --listen 0.0.0.0:7410 --tls /tls --metrics 0.0.0.0:7411 --insecure-metrics
    volumes: ["tls-robot3:/tls:ro"]

  simulator:
    <<: *covey
    command: >-
      covey-sim --world office --robot turtlebot --speed ${COVEY_SPEED:-5}
      --agent robot1:7410@9,8,0 --tls /tls/robot1
      --agent robot2:7410@10,8,0 --tls /tls/robot2
      --agent robot3:7410@8,8,0 --tls /tls/robot3
    volumes: ["tls-drivers:/tls:ro"]
    depends_on: [robot1, robot2, robot3]

  # The operator's command, for `docker compose run`.
  covey:
    <<: *covey
    profiles: [operator]
    entrypoint: [covey]
    command: [--help]
    environment: {COVEY_SERVER: "server:7400", COVEY_TLS: /tls}
    volumes: ["tls-operator:/tls:ro"]
    depends_on:
      server: {condition: service_healthy}

  prometheus:
    <<: *confined
    image: prom/prometheus:v2.53.0
    command: >-
      --config.file=/etc/prometheus/prometheus.yml --storage.tsdb.path=/prometheus --web.listen-address=0.0.0.0:9090
    volumes:
      - ./deploy/compose/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./deploy/alerts.yml:/etc/prometheus/alerts.yml:ro
      - metrics:/prometheus
    ports: ["127.0.0.1:9090:9090"]

  # Anyone on this machine may look. There is no account, and so no default password.
  grafana:
    <<: *confined
    image: grafana/grafana:11.2.0
    environment:
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_BASIC_ENABLED: "false"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/covey.json
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: "true"
    volumes:
      - ./deploy/compose/grafana-datasources.yml:/etc/grafana/provisioning/datasources/covey.yml:ro
      - ./deploy/compose/grafana-dashboards.yml:/etc/grafana/provisioning/dashboards/covey.yml:ro
      - ./deploy/grafana/dashboard.json:/etc/grafana/dashboards/covey.json:ro
    ports: ["127.0.0.1:3000:3000"]
    depends_on: [prometheus]

volumes:
  authority:
  metrics:
  site:
  tls-drivers:
  tls-operator:
  tls-robot1:
  tls-robot2:
  tls-robot3:
  tls-server:
