#include <fmt/core.h>

#include <sstream>

#include "capture/cloud/formats.h"
#include "core/files.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {

CloudInput::CloudInput(std::filesystem::path file) : file_(std::move(file)) {
  // Text that a spreadsheet saved is small enough to be converted whole.
  const std::string head = read_file(file_, 1024);
  const bool is_wide = head.size() > 3 && (head[0] == 0 || head[1] == 0 || (head[0] & 0x80) != 0);
  if (is_wide || (head.find('\r') != std::string::npos && head.find('\n') == std::string::npos &&
                  !head.starts_with("LASF"))) {
    stream_ = std::make_unique<std::istringstream>(read_text(file_));
  } else {
    stream_ = std::make_unique<std::ifstream>(open_file(file_));
  }
}

std::optional<std::string_view> CloudInput::next_line() {
  while (std::getline(*stream_, line_)) {
    ++line_number_;
    if (line_.size() > 1'000'000) fail("the line is longer than 1 MB, the limit for a cloud");
    if (const std::string_view text = trim(line_); !text.empty()) return text;
  }
  return std::nullopt;
}

void CloudInput::fail(const std::string& cause, const std::string& remedy) const {
  throw InputError(file_, line_number_ > 0 ? fmt::format("line {}", line_number_) : "header", cause,
                   remedy);
}

double CloudInput::number(std::string_view word) const {
  const std::optional<double> value = parse_number(word);
  if (!value) fail(excerpt(word) + " is not a number");
  return *value;
}

std::uint64_t CloudInput::count(std::string_view word) const {
  const double value = number(word);
  if (!(value >= 0 && value < 1e15) || value != std::floor(value))
    fail(excerpt(word) + " is not a count");
  return static_cast<std::uint64_t>(value);
}

void CloudInput::read_records(std::uint64_t count, size_t length,
                              const std::function<void(const char*)>& visit) {
  constexpr size_t kBlock = 1 << 20;
  if (length == 0 || length > kBlock) fail(fmt::format("a point cannot be {} bytes long", length));
  std::string block(kBlock, '\0');
  while (count > 0 && *stream_) {
    stream_->read(block.data(),
                  static_cast<std::streamsize>(std::min(count, kBlock / length) * length));
    for (size_t i = 0; i < stream_->gcount() / length; ++i, --count) visit(&block[i * length]);
  }
}

void CloudInput::read_text_points(std::uint64_t count, const PointLayout& layout,
                                  const std::function<void(const Vec3&)>& visit) {
  for (std::optional<std::string_view> line; count > 0 && (line = next_line()); --count) {
    const std::vector<std::string_view> words = split_words(*line);
    if (words.size() != layout.length) {
      if (stream_->eof()) return;  // Cut off in this line.
      fail(fmt::format("the point has {} numbers, and the header says {}", words.size(),
                       layout.length));
    }
    const auto& [x, y, z] = layout.axes;
    visit({number(words[x.offset]), number(words[y.offset]), number(words[z.offset])});
  }
}

}  // namespace onplan
