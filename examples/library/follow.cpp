// Says where a robot is at each scan. Usage: follow PLAN < SCANS
// A line of input has seconds, the odometry's x, y and heading, the first beam's angle, the angle
// between beams, and the ranges.
#include <onplan/localizer.h>

#include <cmath>
#include <iostream>
#include <sstream>

int main(int argc, char** argv) try {
  if (argc != 2) return 2;
  onplan::Localizer localizer(argv[1]);
  for (std::string line; std::getline(std::cin, line);) {
    std::istringstream numbers(line);
    double seconds = 0;
    onplan::Pose2 wheels;
    onplan::LaserScan scan;
    numbers >> seconds >> wheels.x >> wheels.y >> wheels.heading >> scan.first_angle >>
        scan.angle_step;
    for (float range = 0; numbers >> range;) scan.ranges.push_back(range);
    scan.time = std::llround(seconds * 1e9);
    scan.odometry = wheels;

    const onplan::Localization now = localizer.update(scan);
    if (now.state == onplan::RobotState::kLocated) {
      const onplan::Pose2& pose = now.rivals.front().pose;
      std::cout << pose.x << ' ' << pose.y << ' ' << pose.heading << '\n';
    } else {
      std::cout << now.rivals.size() << " rivals\n";
    }
  }
} catch (const onplan::InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
