# A small, fast robot: that of the BARN benchmark. docs/profiles.md describes each key.
footprint: {length_m: 0.42, width_m: 0.33}
height_m: 0.4
drive:
  type: differential
  max_speed_mps: 2
  max_reverse_speed_mps: 0.5
  max_turn_rate_rps: 4
  max_acceleration_mps2: 10
  max_turn_acceleration_rps2: 20
  command_delay_s: 0.1
lidars:
  - {height_m: 0.3, fov_deg: 270, beams: 720, range_min_m: 0.05, range_max_m: 10}
planner: teb
