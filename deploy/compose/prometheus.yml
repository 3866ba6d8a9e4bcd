# Scrapes the fleet of docker-compose.yml.
global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: covey-server
    static_configs:
      - targets: ["server:7401"]
  - job_name: covey-agent
    static_configs:
      - targets: ["robot1:7411", "robot2:7411", "robot3:7411"]
