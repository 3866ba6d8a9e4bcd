# Scrapes a covey-server that was started with --metrics 127.0.0.1:7401.
#
#   prometheus --config.file deploy/prometheus.yml
global:
  scrape_interval: 5s

scrape_configs:
  - job_name: covey-server
    static_configs:
      - targets: ["127.0.0.1:7401"]
