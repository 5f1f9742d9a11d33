#include "places.h"

#include "core/text.h"

namespace onplan {
namespace {

SurveyOptions::Circle parse_circle(const std::string& text) {
  std::vector<double> numbers = numbers_in(text);
  if (numbers.size() == 2) numbers.push_back(SurveyOptions::Circle().radius);
  if (numbers.size() != 3 || std::isnan(numbers[0] + numbers[1] + numbers[2])) {
    throw InputError("", "--near", excerpt(text) + " is not X,Y or X,Y,RADIUS",
                     "Give metres in the plan's frame, such as --near 12.5,-3");
  }
  return {numbers[0], numbers[1], numbers[2]};
}

}  // namespace

std::vector<double> numbers_in(const std::string& text) {
  std::vector<double> numbers;
  for (const std::string& part : CLI::detail::split(text, ','))
    numbers.push_back(parse_number(trim(part)).value_or(NAN));
  return numbers;
}

Vec2 parse_point(const std::string& text, const char* flag) {
  const std::vector<double> numbers = numbers_in(text);
  if (numbers.size() != 2 || !std::isfinite(numbers[0] + numbers[1]))
    throw InputError("", flag, excerpt(text) + " is not X,Y",
                     "Give metres in the plan's frame, such as 12.5,-3");
  return {numbers[0], numbers[1]};
}

void add_near_flag(CLI::App& command, SurveyOptions& options, const char* help) {
  command
      .add_option_function<std::string>(
          "--near", [&options](const std::string& text) { options.near = parse_circle(text); },
          help)
      ->type_name("X,Y[,RADIUS]");
}

}  // namespace onplan
