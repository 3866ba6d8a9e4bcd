# A car for roads and yards. Its one lidar looks ahead, and sees nothing nearer than a metre.
# docs/profiles.md describes each key.
footprint: {length_m: 2.3, width_m: 1.37}
height_m: 0.75
drive:
  type: ackermann
  max_speed_mps: 1
  max_reverse_speed_mps: 0.5
  max_acceleration_mps2: 1
  command_delay_s: 0.1
  wheelbase_m: 1.5
  track_m: 1.1
  rear_axle_x_m: -0.75
  max_steering_rad: 0.7
  max_steering_rate_rps: 1
lidars:
  - {x_m: 1.15, height_m: 0.5, fov_deg: 180, beams: 361, range_min_m: 1, range_max_m: 20}
imu: true
gnss_antenna: [-0.3, 0]
planner: dwa
