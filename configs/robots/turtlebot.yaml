# A small round robot whose lidar sees all the way round. docs/profiles.md describes each key.
footprint: {radius_m: 0.18}
height_m: 0.45
drive:
  type: differential
  max_speed_mps: 0.5
  max_reverse_speed_mps: 0.2
  max_turn_rate_rps: 1.5
  max_acceleration_mps2: 1
  max_turn_acceleration_rps2: 2
  command_delay_s: 0.1
lidars:
  - {height_m: 0.3, fov_deg: 360, beams: 360, range_min_m: 0.05, range_max_m: 8}
planner: dwa
