# A rectangular robot with a long-range lidar that is blind behind. docs/profiles.md describes each key.
footprint: {length_m: 0.46, width_m: 0.38}
height_m: 0.45
drive:
  type: differential
  max_speed_mps: 0.7
  max_reverse_speed_mps: 0.2
  max_turn_rate_rps: 1.5
  max_acceleration_mps2: 1
  max_turn_acceleration_rps2: 2
  command_delay_s: 0.1
lidars:
  - {height_m: 0.3, fov_deg: 270, beams: 541, range_min_m: 0.05, range_max_m: 20}
planner: dwa
