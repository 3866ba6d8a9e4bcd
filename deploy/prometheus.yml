# Scrapes a covey-server that was started with --metrics 127.0.0.1:7401, and a covey-agent with --metrics 127.0.0.1:7411.
#
#   prometheus --config.file deploy/prometheus.yml --web.listen-address 127.0.0.1:9090
global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: covey-server
    static_configs:
      - targets: ["127.0.0.1:7401"]
  - job_name: covey-agent
    static_configs:
      - targets: ["127.0.0.1:7411"] # One for each robot.
