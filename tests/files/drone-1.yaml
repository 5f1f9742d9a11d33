format: 1
planner: rrt_star
drone: {offset: [-0.4, 0.2, 2], tag: 7, tag_size: 0.2, tag_height: 0.4}
steps: [cover]
