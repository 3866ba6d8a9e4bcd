# A tall robot that drives in any direction, with lidars at opposite corners and a depth camera on a mast.
# docs/profiles.md describes each key.
footprint: {length_m: 0.82, width_m: 0.52}
height_m: 1.4
drive:
  type: omnidirectional
  max_speed_mps: 0.8
  max_turn_rate_rps: 1
  max_acceleration_mps2: 1
  max_turn_acceleration_rps2: 2
  command_delay_s: 0.1
lidars:
  - {x_m: 0.41, y_m: 0.26, yaw_deg: 45, height_m: 0.2, fov_deg: 270, beams: 541, range_max_m: 20}
  - {x_m: -0.41, y_m: -0.26, yaw_deg: -135, height_m: 0.2, fov_deg: 270, beams: 541, range_max_m: 20}
cameras:
  - {x_m: 0.2, height_m: 1.2, pitch_deg: 20, horizontal_fov_deg: 87, vertical_fov_deg: 58}
planner: dwa
