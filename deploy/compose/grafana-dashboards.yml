apiVersion: 1
providers:
  - name: covey
    type: file
    options:
      path: /etc/grafana/dashboards
