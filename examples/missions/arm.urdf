<?xml version="1.0"?>
<!-- The robot of a mission that picks and names no `arm`. It is no real product. -->
<robot name="onplan_picker">
  <!-- The root's origin is on the floor, and its x points ahead. -->
  <link name="base_link">
    <collision><origin xyz="0 0 0.17"/><geometry><cylinder radius="0.28" length="0.3"/></geometry></collision>
  </link>

  <joint name="waist" type="revolute">
    <parent link="base_link"/><child link="turret"/><origin xyz="0 0 0.32"/><axis xyz="0 0 1"/>
    <limit lower="-3" upper="3" effort="150" velocity="2"/>
  </joint>
  <link name="turret">
    <collision><origin xyz="0 0 0.11"/><geometry><cylinder radius="0.06" length="0.22"/></geometry></collision>
  </link>

  <joint name="shoulder" type="revolute">
    <parent link="turret"/><child link="upper_arm"/><origin xyz="0 0 0.2"/><axis xyz="0 1 0"/>
    <limit lower="-1.2" upper="2" effort="150" velocity="2"/>
  </joint>
  <link name="upper_arm">
    <collision><origin xyz="0 0 0.225"/><geometry><cylinder radius="0.045" length="0.45"/></geometry></collision>
  </link>

  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/><child link="forearm"/><origin xyz="0 0 0.45"/><axis xyz="0 1 0"/>
    <limit lower="0" upper="2.7" effort="150" velocity="2"/>
  </joint>
  <link name="forearm">
    <collision><origin xyz="0 0 0.21"/><geometry><cylinder radius="0.035" length="0.42"/></geometry></collision>
  </link>

  <joint name="wrist_pitch" type="revolute">
    <parent link="forearm"/><child link="wrist"/><origin xyz="0 0 0.42"/><axis xyz="0 1 0"/>
    <limit lower="-2.2" upper="2" effort="30" velocity="3"/>
  </joint>
  <link name="wrist">
    <collision><origin xyz="0 0 0.04"/><geometry><cylinder radius="0.033" length="0.08"/></geometry></collision>
  </link>

  <joint name="wrist_roll" type="revolute">
    <parent link="wrist"/><child link="flange"/><origin xyz="0 0 0.12"/><axis xyz="0 0 1"/>
    <limit lower="-1.6" upper="1.6" effort="30" velocity="3"/>
  </joint>
  <link name="flange">
    <collision><origin xyz="0.015 0 0"/><geometry><box size="0.1 0.065 0.065"/></geometry></collision>
  </link>

  <joint name="hand_turn" type="revolute">
    <parent link="flange"/><child link="hand"/><origin xyz="0.07 0 0" rpy="0 1.5707963 0"/><axis xyz="0 0 1"/>
    <limit lower="-3.2" upper="3.2" effort="30" velocity="3"/>
  </joint>
  <link name="hand">
    <collision><origin xyz="0 0 0.03"/><geometry><box size="0.06 0.17 0.06"/></geometry></collision>
    <collision><origin xyz="0.06 0 0.02"/><geometry><box size="0.08 0.05 0.03"/></geometry></collision>
  </link>

  <!-- The fingers are shut at 0. -->
  <joint name="left_finger" type="prismatic">
    <parent link="hand"/><child link="left_pad"/><origin xyz="0 0 0.06"/><axis xyz="0 1 0"/>
    <limit lower="0" upper="0.07" effort="100" velocity="0.1"/>
  </joint>
  <link name="left_pad">
    <collision><origin xyz="0 0.006 0.045"/><geometry><box size="0.04 0.012 0.09"/></geometry></collision>
  </link>
  <joint name="right_finger" type="prismatic">
    <parent link="hand"/><child link="right_pad"/><origin xyz="0 0 0.06"/><axis xyz="0 -1 0"/>
    <limit lower="0" upper="0.07" effort="100" velocity="0.1"/>
  </joint>
  <link name="right_pad">
    <collision><origin xyz="0 -0.006 0.045"/><geometry><box size="0.04 0.012 0.09"/></geometry></collision>
  </link>

  <!-- Where the middle of a thing is held: z points out of the hand, and the fingers move along y. -->
  <joint name="tool_mount" type="fixed">
    <parent link="hand"/><child link="tool"/><origin xyz="0 0 0.138"/>
  </joint>
  <link name="tool"/>

  <!-- The depth camera's optical frame: z ahead, x to the right of the picture, and y down. -->
  <joint name="camera_mount" type="fixed">
    <parent link="hand"/><child link="camera"/><origin xyz="0.085 0 0.036" rpy="0 0 1.5707963"/>
  </joint>
  <link name="camera"/>
</robot>
