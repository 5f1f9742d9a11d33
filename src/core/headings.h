// What the heading of a table's column says about its numbers.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/time.h"

namespace onplan {

class Heading {
 public:
  explicit Heading(std::string_view text);

  /// "p_RS_R_x [m]" has the words p, rs, r, x and m.
  bool has(std::initializer_list<std::string_view> any) const;

  /// 0, 1 or 2 for such as "X [m]", "Northing" or "elevation".
  std::optional<size_t> axis() const;

  bool is_time() const;
  bool is_latitude() const;

  /// The unit that it names, if any.
  std::optional<double> metres() const;
  std::optional<Nanoseconds> tick() const;

 private:
  std::vector<std::string> words_;
};

}  // namespace onplan
