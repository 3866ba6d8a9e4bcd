# One block of a large building, 38 m square: two corridors of rooms, and one across. All three run on into the
# next block, so copies of it join into one floor. Its north and east walls are those blocks' south and west.
bounds: [0, 0, 38, 38]
boxes:
  # The south row of rooms
  - {x: 8.9, y: 0.1, length: 17.8, width: 0.2, z_max: 2.6}
  - {x: 0.1, y: 4.1, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 7.7, y: 4.1, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 17.7, y: 4.1, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 0.7, y: 8.1, length: 1.4, width: 0.2, z_max: 2.6}
  - {x: 3.5, y: 3.3, yaw: 0.2, length: 1.4, width: 0.8, z_max: 0.75}
  - {x: 8.75, y: 8.1, length: 11.9, width: 0.2, z_max: 2.6}
  - {x: 14.3, y: 4.7, yaw: 0.7, length: 1.5, width: 0.8, z_max: 0.75}
  - {x: 16.95, y: 8.1, length: 1.7, width: 0.2, z_max: 2.6}
  - {x: 29.2, y: 0.1, length: 17.6, width: 0.2, z_max: 2.6}
  - {x: 20.5, y: 4.1, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 28.2, y: 4.1, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 21.25, y: 8.1, length: 1.7, width: 0.2, z_max: 2.6}
  - {x: 23.2, y: 3.5, yaw: 2.8, length: 1.8, width: 0.8, z_max: 0.75}
  - {x: 28.85, y: 8.1, length: 10.7, width: 0.2, z_max: 2.6}
  - {x: 34.5, y: 3.4, yaw: 0.9, length: 1.6, width: 0.8, z_max: 0.75}
  - {x: 36.8, y: 8.1, length: 2.4, width: 0.2, z_max: 2.6}
  # The second row of rooms
  - {x: 0.1, y: 14.9, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 9.9, y: 14.9, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 17.7, y: 14.9, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 3.15, y: 10.9, length: 6.3, width: 0.2, z_max: 2.6}
  - {x: 6.7, y: 14.0, yaw: 1.8, length: 1.7, width: 0.8, z_max: 0.75}
  - {x: 10.35, y: 10.9, length: 5.3, width: 0.2, z_max: 2.6}
  - {x: 12.8, y: 14.8, yaw: 0.3, length: 1.9, width: 0.8, z_max: 0.75}
  - {x: 16.1, y: 10.9, length: 3.4, width: 0.2, z_max: 2.6}
  - {x: 20.5, y: 14.9, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 30.9, y: 14.9, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 22.75, y: 10.9, length: 4.7, width: 0.2, z_max: 2.6}
  - {x: 24.5, y: 15.8, yaw: 1.7, length: 1.9, width: 0.8, z_max: 0.75}
  - {x: 30.7, y: 10.9, length: 8.4, width: 0.2, z_max: 2.6}
  - {x: 34.4, y: 14.7, yaw: 1.8, length: 1.4, width: 0.8, z_max: 0.75}
  - {x: 37.15, y: 10.9, length: 1.7, width: 0.2, z_max: 2.6}
  # The third row of rooms
  - {x: 8.9, y: 19.1, length: 17.8, width: 0.2, z_max: 2.6}
  - {x: 0.1, y: 23.1, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 7.3, y: 23.1, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 17.7, y: 23.1, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 1.05, y: 27.1, length: 2.1, width: 0.2, z_max: 2.6}
  - {x: 4.3, y: 22.1, yaw: 0.1, length: 1.6, width: 0.8, z_max: 0.75}
  - {x: 6.85, y: 27.1, length: 6.7, width: 0.2, z_max: 2.6}
  - {x: 12.7, y: 23.0, yaw: 1.0, length: 2.0, width: 0.8, z_max: 0.75}
  - {x: 14.7, y: 27.1, length: 6.2, width: 0.2, z_max: 2.6}
  - {x: 29.2, y: 19.1, length: 17.6, width: 0.2, z_max: 2.6}
  - {x: 20.5, y: 23.1, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 27.9, y: 23.1, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 21.7, y: 27.1, length: 2.6, width: 0.2, z_max: 2.6}
  - {x: 23.4, y: 23.4, yaw: 0.8, length: 1.4, width: 0.8, z_max: 0.75}
  - {x: 29.05, y: 27.1, length: 9.3, width: 0.2, z_max: 2.6}
  - {x: 32.0, y: 23.2, yaw: 2.7, length: 1.1, width: 0.8, z_max: 0.75}
  - {x: 36.55, y: 27.1, length: 2.9, width: 0.2, z_max: 2.6}
  # The north row of rooms
  - {x: 0.1, y: 33.9, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 6.9, y: 33.9, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 17.7, y: 33.9, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 0.85, y: 29.9, length: 1.7, width: 0.2, z_max: 2.6}
  - {x: 3.9, y: 34.2, yaw: 0.7, length: 1.3, width: 0.8, z_max: 0.75}
  - {x: 6.1, y: 29.9, length: 6, width: 0.2, z_max: 2.6}
  - {x: 12.1, y: 32.9, yaw: 2.1, length: 1.9, width: 0.8, z_max: 0.75}
  - {x: 14.15, y: 29.9, length: 7.3, width: 0.2, z_max: 2.6}
  - {x: 20.5, y: 33.9, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 31.3, y: 33.9, length: 0.2, width: 8.2, z_max: 2.6}
  - {x: 23.55, y: 29.9, length: 6.3, width: 0.2, z_max: 2.6}
  - {x: 28.5, y: 32.8, yaw: 0.9, length: 2.0, width: 0.8, z_max: 0.75}
  - {x: 31.4, y: 29.9, length: 6.6, width: 0.2, z_max: 2.6}
  - {x: 34.4, y: 34.9, yaw: 1.9, length: 1.8, width: 0.8, z_max: 0.75}
  - {x: 37.05, y: 29.9, length: 1.9, width: 0.2, z_max: 2.6}
