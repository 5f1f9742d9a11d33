// Runs a detector on one core. Prints `picture class confidence left top right bottom` for each
// box, as shares of the picture's size, and last the frames a second.
// Usage: detect NETWORK PICTURE...      with "" for the shipped network
#include <fmt/core.h>

#include <chrono>
#include <opencv2/core.hpp>

#include "core/files.h"
#include "perceive/detector.h"

int main(int count, char** arguments) try {
  using namespace onplan;
  if (count < 3) return 2;
  cv::setNumThreads(1);
  Detector detector(arguments[1]);
  std::chrono::duration<double> spent{};
  for (int i = 2; i < count; ++i) {
    const ColourImage image = decode_colour(read_file(arguments[i]), arguments[i]);
    const Vec2 size(image.width(), image.height());
    const auto start = std::chrono::steady_clock::now();
    const std::vector<Detection> found = detector.detect(image, 0.01);
    spent += std::chrono::steady_clock::now() - start;
    for (const auto& [kind, box, confidence] : found) {
      const Vec2 low = box.min().cwiseQuotient(size);
      const Vec2 high = box.max().cwiseQuotient(size);
      fmt::print("{} {} {} {} {} {} {}\n", i - 2,
                 std::ranges::find(kSeenKinds, kind) - kSeenKinds.begin(), confidence, low.x(),
                 low.y(), high.x(), high.y());
    }
  }
  fmt::print("{}\n", (count - 2) / spent.count());
} catch (const std::exception& fault) {
  std::fputs(fault.what(), stderr);
  return 1;
}
