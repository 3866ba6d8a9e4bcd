# One floor of a small firm, 24 m by 16 m: nine rooms and a lobby, off a corridor that makes a loop.
bounds: [0, 0, 24, 16]
boxes:
  # The walls of the three offices and the kitchen, to the north
  - {x: 1.6, y: 12, length: 3.2, width: 0.2, z_max: 2.6}
  - {x: 5.05, y: 12, length: 1.5, width: 0.2, z_max: 2.6}
  - {x: 9.85, y: 12, length: 5.9, width: 0.2, z_max: 2.6}
  - {x: 15.2, y: 12, length: 2.6, width: 0.2, z_max: 2.6}
  - {x: 21.15, y: 12, length: 5.7, width: 0.2, z_max: 2.6}
  - {x: 5, y: 14.05, length: 0.2, width: 3.9, z_max: 2.6}
  - {x: 9.6, y: 14.05, length: 0.2, width: 3.9, z_max: 2.6}
  - {x: 14.6, y: 14.05, length: 0.2, width: 3.9, z_max: 2.6}
  # The walls of the workshop, the store and the meeting room, to the south
  - {x: 2.8, y: 4.6, length: 5.6, width: 0.2, z_max: 2.6}
  - {x: 8.8, y: 4.6, length: 3.2, width: 0.2, z_max: 2.6}
  - {x: 13.05, y: 4.6, length: 3.1, width: 0.2, z_max: 2.6}
  - {x: 17.4, y: 4.6, length: 3.4, width: 0.2, z_max: 2.6}
  - {x: 9, y: 1.3, length: 0.2, width: 2.6, z_max: 2.6}
  - {x: 9, y: 4.1, length: 0.2, width: 0.8, z_max: 2.6}
  - {x: 13.4, y: 2.25, length: 0.2, width: 4.5, z_max: 2.6}
  - {x: 19, y: 0.8, length: 0.2, width: 1.6, z_max: 2.6}
  - {x: 19, y: 3.6, length: 0.2, width: 1.8, z_max: 2.6}
  # The core, which the corridor goes round: a print room, and the lift and stairs
  - {x: 6.45, y: 6.6, length: 1.1, width: 0.2, z_max: 2.6}
  - {x: 9.55, y: 6.6, length: 2.9, width: 0.2, z_max: 2.6}
  - {x: 8.45, y: 10, length: 5.1, width: 0.2, z_max: 2.6}
  - {x: 6, y: 8.3, length: 0.2, width: 3.2, z_max: 2.6}
  - {x: 13.5, y: 8.3, length: 5, width: 3.6, z_max: 2.6}
  # The library, to the west
  - {x: 2.9, y: 6.05, length: 0.2, width: 2.7, z_max: 2.6}
  - {x: 2.9, y: 10.55, length: 0.2, width: 2.7, z_max: 2.6}
  - {x: 0.2, y: 8.3, length: 0.4, width: 7.2, z_max: 2}
  - {x: 1.6, y: 11.7, length: 2.4, width: 0.4, z_max: 2}
  - {x: 1.6, y: 5.1, length: 2.4, width: 0.8, z_max: 0.8}
  # Desks and cabinets in the offices
  - {x: 1, y: 15.6, length: 2, width: 0.8, z_max: 0.75}
  - {x: 0.4, y: 12.9, length: 0.8, width: 1.6, z_max: 0.75}
  - {x: 4.65, y: 15.3, length: 0.5, width: 1.4, z_max: 1.8}
  - {x: 7.5, y: 14.2, yaw: 0.5, length: 1.6, width: 0.8, z_max: 0.75}
  - {x: 5.35, y: 15.4, length: 0.5, width: 1.2, z_max: 1.8}
  - {x: 10.1, y: 13.3, length: 0.8, width: 2.4, z_max: 0.75}
  - {x: 13.6, y: 15.6, length: 1.8, width: 0.8, z_max: 0.75}
  # The kitchen's counter and table tops
  - {x: 17.4, y: 15.7, length: 5.4, width: 0.6, z_max: 0.9}
  - {x: 21.8, y: 14, length: 1.6, width: 1.6, z_min: 0.7, z_max: 0.75}
  # Benches and a crate in the workshop, and shelves in the store
  - {x: 2.5, y: 0.4, length: 5, width: 0.8, z_max: 0.9}
  - {x: 3, y: 2.6, length: 2.6, width: 1, z_max: 0.9}
  - {x: 7.2, y: 1.3, yaw: 0.4, length: 0.9, width: 0.9, z_max: 0.8}
  - {x: 11.2, y: 0.3, length: 4.2, width: 0.6, z_max: 2}
  - {x: 13, y: 2.55, length: 0.6, width: 3.9, z_max: 2}
  # The meeting table and the printer
  - {x: 16.2, y: 1.9, length: 2.4, width: 1, z_max: 0.75}
  - {x: 10.6, y: 9.3, length: 0.8, width: 1.2, z_max: 1.1}
  # The lobby's desk and sofas
  - {x: 21.4, y: 10.2, length: 2.6, width: 0.7, z_max: 1.1}
  - {x: 23.55, y: 5, length: 0.9, width: 2.2, z_max: 0.8}
  - {x: 21, y: 0.45, length: 2.2, width: 0.9, z_max: 0.8}
cylinders:
  # Pillars in the lobby
  - {x: 21, y: 7.4, radius: 0.25, z_max: 2.6}
  - {x: 21, y: 3.6, radius: 0.25, z_max: 2.6}
  # The foot of the kitchen table
  - {x: 21.8, y: 14, radius: 0.3, z_max: 0.7}
  # Plants
  - {x: 23.7, y: 11.6, radius: 0.3, z_max: 1.4}
  - {x: 23.7, y: 0.3, radius: 0.3, z_max: 1.4}
  - {x: 13.8, y: 0.3, radius: 0.3, z_max: 1.4}
  - {x: 9.2, y: 15.7, radius: 0.3, z_max: 1.4}
