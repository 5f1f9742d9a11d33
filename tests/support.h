// What the tests of several rooms share.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <fstream>

#include "core/files.h"
#include "core/grid.h"
#include "onplan/error.h"

namespace onplan {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Scratch : public ScratchFolder {
 public:
  std::filesystem::path write(const std::string& name, std::string_view content) const {
    std::ofstream(path() / name, std::ios::binary) << content;
    return path() / name;
  }
};

/// Of the real files, which may be absent.
inline std::filesystem::path data_folder() {
  const char* given = std::getenv("ONPLAN_DATA");  // NOLINT(concurrency-mt-unsafe)
  return given != nullptr ? given : ONPLAN_TEST_FILES "/../../../shared/data";
}

/// The message of the `InputError` that `action` raises.
inline std::string error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(no error)";
}

/// Top row first: '#' is occupied, '.' free and ' ' unknown.
inline Grid<Occupancy> drawn(const std::vector<std::string>& rows) {
  Grid<Occupancy> grid(static_cast<int>(rows[0].size()), static_cast<int>(rows.size()));
  for (int y = 0; y < grid.height(); ++y) {
    for (int x = 0; x < grid.width(); ++x) {
      grid(x, y) =
          static_cast<Occupancy>(std::string_view(" .#").find(rows[grid.height() - 1 - y].at(x)));
    }
  }
  return grid;
}

inline testing::AssertionResult is_near(const Rigid2& found, const Rigid2& expected, double metres,
                                        double angle) {
  const Rigid2 error = expected.inverse() * found;
  if (error.translation().norm() <= metres && std::abs(error.angle()) <= angle)
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << "off by " << error.translation().norm() << " m and "
                                     << degrees(error.angle()) << " degrees";
}

}  // namespace onplan
