# Cases for alerts.yml, in which each alert should fire and in which it should not. A value is given for each 30 s.
#
#   promtool test rules deploy/alerts_test.yml
rule_files: [alerts.yml]
evaluation_interval: 30s

tests:
  - name: A robot is silent after a minute, and not for a gap in the Wi-Fi
    interval: 30s
    input_series:
      - {series: 'covey_robot_link_age_seconds{robot="gone"}', values: 0+30x10}
      - {series: 'covey_robot_link_age_seconds{robot="back"}', values: 0 30 60 0x7}
    alert_rule_test:
      - {alertname: CoveyRobotSilent, eval_time: 1m, exp_alerts: []}
      - alertname: CoveyRobotSilent
        eval_time: 90s
        exp_alerts:
          - exp_labels: {severity: warning, robot: gone}
            exp_annotations: {summary: "The server has not heard gone for a minute or more."}

  - name: A robot is stuck if it rocks between goals or stays halted, and not if it travels or has nothing to do
    interval: 30s
    input_series:
      - {series: 'covey_missions{state="running"}', values: 1x20}
      - {series: 'covey_robot_link_age_seconds{robot="rocks"}', values: 0x20}
      - {series: 'covey_robot_position_meters{robot="rocks",axis="x"}', values: 0 0.2 0 0.2 0 0.2 0 0.2 0}
      - {series: 'covey_robot_state{robot="rocks",state="driving"}', values: 1 1 1 0 1 1 1 0 1}
      - {series: 'covey_robot_link_age_seconds{robot="bumped"}', values: 0x20}
      - {series: 'covey_robot_position_meters{robot="bumped",axis="x"}', values: 3x20}
      - {series: 'covey_robot_state{robot="bumped",state="halted"}', values: 1x20}
      - {series: 'covey_robot_link_age_seconds{robot="travels"}', values: 0x20}
      - {series: 'covey_robot_position_meters{robot="travels",axis="x"}', values: 0x20}
      - {series: 'covey_robot_position_meters{robot="travels",axis="y"}', values: 0+5x20}
      - {series: 'covey_robot_state{robot="travels",state="driving"}', values: 1x20}
      - {series: 'covey_robot_link_age_seconds{robot="rests"}', values: 0x20}
      - {series: 'covey_robot_position_meters{robot="rests",axis="x"}', values: 0x20}
      - {series: 'covey_robot_state{robot="rests",state="driving"}', values: 0x20}
    alert_rule_test:
      - {alertname: CoveyRobotStuck, eval_time: 30s, exp_alerts: []}
      - alertname: CoveyRobotStuck
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: warning, robot: rocks}
            exp_annotations: {summary: "rocks should be moving, and has stayed within half a metre for minutes."}
          - exp_labels: {severity: warning, robot: bumped}
            exp_annotations: {summary: "bumped should be moving, and has stayed within half a metre for minutes."}

  - name: A robot that an operator has stopped is not stuck, nor one that is silent
    interval: 30s
    input_series:
      - {series: 'covey_missions{state="running"}', values: 1x20}
      - {series: 'covey_robot_link_age_seconds{robot="held"}', values: 0x20}
      - {series: 'covey_robot_position_meters{robot="held",axis="x"}', values: 0x20}
      - {series: 'covey_robot_state{robot="held",state="driving"}', values: 1x6 0x13}
      - {series: 'covey_robot_state{robot="held",state="stopped"}', values: 0x6 1x13}
      - {series: 'covey_robot_link_age_seconds{robot="gone"}', values: 0+30x20}
      - {series: 'covey_robot_position_meters{robot="gone",axis="x"}', values: 0x20}
      - {series: 'covey_robot_state{robot="gone",state="driving"}', values: 1x20}
    alert_rule_test:
      - alertname: CoveyRobotStuck
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: warning, robot: held}
            exp_annotations: {summary: "held should be moving, and has stayed within half a metre for minutes."}
      - {alertname: CoveyRobotStuck, eval_time: 210s, exp_alerts: []}

  - name: A paused mission is not stalled, and its robots are not stuck
    interval: 30s
    input_series:
      - {series: 'covey_missions{state="running"}', values: 1 0x39}
      - {series: 'covey_frontiers', values: 4 0x39}
      - {series: 'covey_explored_square_meters', values: 80x40}
      - {series: 'covey_robot_link_age_seconds{robot="waits"}', values: 0x40}
      - {series: 'covey_robot_position_meters{robot="waits",axis="x"}', values: 0x40}
      - {series: 'covey_robot_state{robot="waits",state="halted"}', values: 1x40}
    alert_rule_test:
      - {alertname: CoveyRobotStuck, eval_time: 4m, exp_alerts: []}
      - {alertname: CoveyMissionStalled, eval_time: 20m, exp_alerts: []}

  - name: An outbox grows only if it is deep and getting deeper
    interval: 30s
    input_series:
      - {series: 'covey_agent_outbox_keyframes{robot="fills"}', values: 0+20x10}
      - {series: 'covey_agent_outbox_keyframes{robot="drains"}', values: 900-50x10}
      - {series: 'covey_agent_outbox_keyframes{robot="shallow"}', values: 0+1x10}
    alert_rule_test:
      - {alertname: CoveyOutboxGrowing, eval_time: 2m, exp_alerts: []}
      - alertname: CoveyOutboxGrowing
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: warning, robot: fills}
            exp_annotations: {summary: "fills makes keyframes faster than the server stores them."}

  - name: A mission stalls five minutes after its last robot stands
    interval: 30s
    input_series:
      - {series: 'covey_missions{state="running"}', values: 1x30}
      - {series: 'covey_robot_position_meters{robot="one",axis="x"}', values: 0x30}
      - {series: 'covey_robot_position_meters{robot="two",axis="x"}', values: 0+5x10 50x19}
    alert_rule_test:
      - {alertname: CoveyMissionStalled, eval_time: 0m, exp_alerts: []}
      - {alertname: CoveyMissionStalled, eval_time: 9m, exp_alerts: []}
      - alertname: CoveyMissionStalled
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "A mission is running, and is getting nowhere."}

  - name: Exploring stalls when robots drive and the map does not grow
    interval: 30s
    input_series:
      - {series: 'covey_missions{state="running"}', values: 1x50}
      - {series: 'covey_robot_position_meters{robot="one",axis="x"}', values: 0+5x50}
      - {series: 'covey_frontiers', values: 3x50}
      - {series: 'covey_explored_square_meters', values: 0+10x10 100x39}
    alert_rule_test:
      - {alertname: CoveyMissionStalled, eval_time: 19m, exp_alerts: []}
      - alertname: CoveyMissionStalled
        eval_time: 21m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "A mission is running, and is getting nowhere."}

  - name: A patrol is not stalled, though the map does not grow
    interval: 30s
    input_series:
      - {series: 'covey_missions{state="running"}', values: 1x50}
      - {series: 'covey_robot_position_meters{robot="one",axis="x"}', values: 0+5x50}
      - {series: 'covey_frontiers', values: 0x50}
      - {series: 'covey_explored_square_meters', values: 100x50}
    alert_rule_test:
      - {alertname: CoveyMissionStalled, eval_time: 21m, exp_alerts: []}

  - name: A certificate is expiring from two weeks before its end, which here is at 2 minutes
    interval: 30s
    input_series:
      - {series: 'covey_certificate_expiry_timestamp_seconds{role="robot",name="one"}', values: 1209720x10}
    alert_rule_test:
      - {alertname: CoveyCertificateExpiring, eval_time: 1m, exp_alerts: []}
      - alertname: CoveyCertificateExpiring
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: warning, role: robot, name: one}
            exp_annotations: {summary: "The certificate of robot/one has less than two weeks left."}

  - name: A server is down after a minute, and not for a restart
    interval: 30s
    input_series:
      - {series: 'up{job="covey-server"}', values: 1 0 1 0x7}
      - {series: 'up{job="covey-agent"}', values: 0x10}
    alert_rule_test:
      - {alertname: CoveyServerDown, eval_time: 30s, exp_alerts: []}
      - alertname: CoveyServerDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, job: covey-server}
            exp_annotations: {summary: "covey-server does not answer."}

  - name: A disk is unwritable if it stays so
    interval: 30s
    input_series:
      - {series: 'covey_database_writable', values: 1 0 1 0x7}
      - {series: 'covey_agent_outbox_writable{robot="one"}', values: 1 0 1 0x7}
    alert_rule_test:
      - {alertname: CoveyDatabaseUnwritable, eval_time: 30s, exp_alerts: []}
      - {alertname: CoveyOutboxUnwritable, eval_time: 30s, exp_alerts: []}
      - alertname: CoveyDatabaseUnwritable
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "covey-server cannot write its database."}
      - alertname: CoveyOutboxUnwritable
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, robot: one}
            exp_annotations: {summary: "one cannot write its outbox."}
