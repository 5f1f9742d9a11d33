// Says where on a plan a recording started. Usage: where PLAN RECORDING
#include <onplan/survey.h>

#include <iostream>

int main(int argc, char** argv) try {
  if (argc != 3) return 2;
  const onplan::SurveyResult result = onplan::survey(argv[1], argv[2]);
  if (result.status != onplan::Status::kLocated) {
    std::cout << result.reason << '\n';
    return 3;
  }
  const onplan::SurveyPlacement& best = result.placements.front();
  std::cout << "Located on " << best.storey << ", starting at " << best.plan_from_capture[0][3]
            << ", " << best.plan_from_capture[1][3] << '\n';
} catch (const onplan::InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
