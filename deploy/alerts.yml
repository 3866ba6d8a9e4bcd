# Prometheus's alerts for a site. docs/monitoring.md says what to do about each.
#
#   promtool test rules deploy/alerts_test.yml
groups:
  - name: covey-robots
    rules:
      - alert: CoveyRobotSilent
        expr: covey_robot_link_age_seconds > 30
        for: 30s
        labels: {severity: warning}
        annotations:
          summary: "The server has not heard {{ $labels.robot }} for a minute or more."

      # It goes by position, since a robot that rocks to and fro adds to its distance. One that is stuck fails goals and
      # is given others, so it need only be trying for most of the time.
      - alert: CoveyRobotStuck
        expr: |
          max without (axis) (
            max_over_time(covey_robot_position_meters[2m]) - min_over_time(covey_robot_position_meters[2m])
          ) < 0.5
          and sum without (state) (avg_over_time(covey_robot_state{state=~"driving|halted"}[2m])) > 0.5
          and covey_robot_link_age_seconds <= 30
          and on (job, instance) covey_missions{state="running"} > 0
          unless ignoring (state) covey_robot_state{state=~"offline|stopped|by_hand"} == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.robot }} should be moving, and has stayed within half a metre for minutes."

      - alert: CoveyOutboxGrowing
        expr: covey_agent_outbox_keyframes > 50 and delta(covey_agent_outbox_keyframes[2m]) > 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.robot }} makes keyframes faster than the server stores them."

      - alert: CoveyOutboxUnwritable
        expr: covey_agent_outbox_writable == 0
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.robot }} cannot write its outbox."

  - name: covey-site
    rules:
      # A mission of any kind in which no robot moves, or one with frontiers whose map does not grow.
      - alert: CoveyMissionStalled
        expr: |
          max by (job, instance) (
            min_over_time(covey_missions{state="running"}[5m]) > 0 and covey_missions{state="running"} offset 5m
            unless on (job, instance)
            max_over_time(covey_robot_position_meters[5m]) - min_over_time(covey_robot_position_meters[5m]) >= 1
          )
          or max by (job, instance) (
            abs(covey_explored_square_meters - covey_explored_square_meters offset 15m) < 1
            and min_over_time(covey_frontiers[15m]) > 0
          )
        labels: {severity: warning}
        annotations:
          summary: "A mission is running, and is getting nowhere."

      - alert: CoveyCertificateExpiring
        expr: covey_certificate_expiry_timestamp_seconds - time() < 14 * 86400
        labels: {severity: warning}
        annotations:
          summary: "The certificate of {{ $labels.role }}/{{ $labels.name }} has less than two weeks left."

      - alert: CoveyServerDown
        expr: up{job="covey-server"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "covey-server does not answer."

      - alert: CoveyDatabaseUnwritable
        expr: covey_database_writable == 0
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: "covey-server cannot write its database."
