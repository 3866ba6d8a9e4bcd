# A canteen and two rooms, 18 m by 12 m, full of what a lidar misses: table tops, chairs, low boxes and a stairwell.
# The straight way from 1.5,4 to 16.5,4 runs through a table, over a box and down the stairs.
bounds: [0, 0, 18, 12]
boxes:
  # The walls of the two rooms to the north
  - {x: 1.5, y: 8, length: 3, width: 0.2, z_max: 2.6}
  - {x: 8.7, y: 8, length: 8.6, width: 0.2, z_max: 2.6}
  - {x: 16.2, y: 8, length: 3.6, width: 0.2, z_max: 2.6}
  - {x: 9, y: 10.05, length: 0.2, width: 3.9, z_max: 2.6}
  # Table tops
  - {x: 5, y: 4, length: 1, width: 2.2, z_min: 0.7, z_max: 0.75}
  - {x: 8.5, y: 6.4, length: 1.8, width: 0.9, z_min: 0.7, z_max: 0.75}
  - {x: 8.2, y: 1.3, yaw: 0.3, length: 1.6, width: 0.8, z_min: 0.7, z_max: 0.75}
  - {x: 15.6, y: 6.2, yaw: -0.5, length: 1.4, width: 0.8, z_min: 0.7, z_max: 0.75}
  - {x: 6.8, y: 10.6, length: 2, width: 1, z_min: 0.7, z_max: 0.75}
  - {x: 16.4, y: 10.8, length: 1.6, width: 0.8, z_min: 0.7, z_max: 0.75}
  # Chairs: a seat and a back
  - {x: 5, y: 5.55, yaw: -1.57, length: 0.45, width: 0.45, z_min: 0.43, z_max: 0.47}
  - {x: 5, y: 5.75, yaw: -1.57, length: 0.04, width: 0.45, z_min: 0.47, z_max: 0.9}
  - {x: 7.2, y: 6.4, length: 0.45, width: 0.45, z_min: 0.43, z_max: 0.47}
  - {x: 7, y: 6.4, length: 0.04, width: 0.45, z_min: 0.47, z_max: 0.9}
  - {x: 9.8, y: 6.5, yaw: 3, length: 0.45, width: 0.45, z_min: 0.43, z_max: 0.47}
  - {x: 10, y: 6.47, yaw: 3, length: 0.04, width: 0.45, z_min: 0.47, z_max: 0.9}
  - {x: 9.4, y: 1.7, yaw: -2.8, length: 0.45, width: 0.45, z_min: 0.43, z_max: 0.47}
  - {x: 9.59, y: 1.77, yaw: -2.8, length: 0.04, width: 0.45, z_min: 0.47, z_max: 0.9}
  - {x: 5.3, y: 10.6, length: 0.45, width: 0.45, z_min: 0.43, z_max: 0.47}
  - {x: 5.1, y: 10.6, length: 0.04, width: 0.45, z_min: 0.47, z_max: 0.9}
  - {x: 16.4, y: 9.9, yaw: 1.57, length: 0.45, width: 0.45, z_min: 0.43, z_max: 0.47}
  - {x: 16.4, y: 9.7, yaw: 1.57, length: 0.04, width: 0.45, z_min: 0.47, z_max: 0.9}
  # Boxes 10 cm high, which are below the lidar
  - {x: 8.3, y: 4, length: 0.4, width: 0.4, z_max: 0.1}
  - {x: 9.6, y: 3.1, yaw: 0.6, length: 0.3, width: 0.5, z_max: 0.1}
  - {x: 4.6, y: 1.6, length: 0.5, width: 0.3, z_max: 0.1}
  - {x: 11.6, y: 6.3, length: 0.1, width: 0.1, z_max: 0.1}
  - {x: 14.4, y: 2.2, yaw: 0.8, length: 0.3, width: 0.3, z_max: 0.1}
  - {x: 1.6, y: 10.4, length: 0.6, width: 0.4, z_max: 0.1}
  - {x: 11.4, y: 10.4, yaw: 1.2, length: 0.4, width: 0.3, z_max: 0.1}
cylinders:
  # Table legs
  - {x: 4.6, y: 3, radius: 0.025, z_max: 0.7}
  - {x: 4.6, y: 5, radius: 0.025, z_max: 0.7}
  - {x: 5.4, y: 3, radius: 0.025, z_max: 0.7}
  - {x: 5.4, y: 5, radius: 0.025, z_max: 0.7}
  - {x: 7.7, y: 6.05, radius: 0.025, z_max: 0.7}
  - {x: 7.7, y: 6.75, radius: 0.025, z_max: 0.7}
  - {x: 9.3, y: 6.05, radius: 0.025, z_max: 0.7}
  - {x: 9.3, y: 6.75, radius: 0.025, z_max: 0.7}
  - {x: 7.62, y: 0.81, radius: 0.025, z_max: 0.7}
  - {x: 7.44, y: 1.38, radius: 0.025, z_max: 0.7}
  - {x: 8.96, y: 1.22, radius: 0.025, z_max: 0.7}
  - {x: 8.78, y: 1.79, radius: 0.025, z_max: 0.7}
  - {x: 14.93, y: 6.22, radius: 0.025, z_max: 0.7}
  - {x: 15.22, y: 6.75, radius: 0.025, z_max: 0.7}
  - {x: 15.98, y: 5.65, radius: 0.025, z_max: 0.7}
  - {x: 16.27, y: 6.18, radius: 0.025, z_max: 0.7}
  - {x: 5.9, y: 10.2, radius: 0.025, z_max: 0.7}
  - {x: 5.9, y: 11, radius: 0.025, z_max: 0.7}
  - {x: 7.7, y: 10.2, radius: 0.025, z_max: 0.7}
  - {x: 7.7, y: 11, radius: 0.025, z_max: 0.7}
  - {x: 15.7, y: 10.5, radius: 0.025, z_max: 0.7}
  - {x: 15.7, y: 11.1, radius: 0.025, z_max: 0.7}
  - {x: 17.1, y: 10.5, radius: 0.025, z_max: 0.7}
  - {x: 17.1, y: 11.1, radius: 0.025, z_max: 0.7}
  # Chair legs
  - {x: 4.81, y: 5.74, radius: 0.015, z_max: 0.43}
  - {x: 5.19, y: 5.74, radius: 0.015, z_max: 0.43}
  - {x: 4.81, y: 5.36, radius: 0.015, z_max: 0.43}
  - {x: 5.19, y: 5.36, radius: 0.015, z_max: 0.43}
  - {x: 7.01, y: 6.21, radius: 0.015, z_max: 0.43}
  - {x: 7.01, y: 6.59, radius: 0.015, z_max: 0.43}
  - {x: 7.39, y: 6.21, radius: 0.015, z_max: 0.43}
  - {x: 7.39, y: 6.59, radius: 0.015, z_max: 0.43}
  - {x: 10.01, y: 6.66, radius: 0.015, z_max: 0.43}
  - {x: 9.96, y: 6.29, radius: 0.015, z_max: 0.43}
  - {x: 9.64, y: 6.71, radius: 0.015, z_max: 0.43}
  - {x: 9.59, y: 6.34, radius: 0.015, z_max: 0.43}
  - {x: 9.52, y: 1.94, radius: 0.015, z_max: 0.43}
  - {x: 9.64, y: 1.58, radius: 0.015, z_max: 0.43}
  - {x: 9.16, y: 1.82, radius: 0.015, z_max: 0.43}
  - {x: 9.28, y: 1.46, radius: 0.015, z_max: 0.43}
  - {x: 5.11, y: 10.41, radius: 0.015, z_max: 0.43}
  - {x: 5.11, y: 10.79, radius: 0.015, z_max: 0.43}
  - {x: 5.49, y: 10.41, radius: 0.015, z_max: 0.43}
  - {x: 5.49, y: 10.79, radius: 0.015, z_max: 0.43}
  - {x: 16.59, y: 9.71, radius: 0.015, z_max: 0.43}
  - {x: 16.21, y: 9.71, radius: 0.015, z_max: 0.43}
  - {x: 16.59, y: 10.09, radius: 0.015, z_max: 0.43}
  - {x: 16.21, y: 10.09, radius: 0.015, z_max: 0.43}
holes:
  # The stairwell
  - {x: 12.3, y: 3.9, length: 1.4, width: 2.4}
