// Labels pictures with the ground network, and times it beside another network.
// Usage: ground PEER.onnx FOLDER PICTURE...
// It writes each picture's classes into the folder, and prints the two rates in frames a second.
#include "perceive/ground.h"

#include <fmt/core.h>

#include <chrono>

#include "core/files.h"
#include "core/picture.h"

namespace onplan {
namespace {

double rate_of(const std::function<void()>& work) {
  constexpr int kFrames = 40;
  work();
  const auto start = std::chrono::steady_clock::now();
  for (int i = 0; i < kFrames; ++i) work();
  return kFrames / std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

void label_and_time(std::span<char*> arguments) {
  GroundNetwork network;
  ColourImage image;
  for (size_t i = 3; i < arguments.size(); ++i) {
    image = decode_colour(read_file(arguments[i]), arguments[i]);
    const Grid<Cover> cover = network.label(image);
    write_file(fmt::format("{}/{}.pgm", arguments[2], i - 3),
               encode_pgm(cover.map([](Cover each) { return static_cast<std::uint8_t>(each); })));
  }
  constexpr Network::Shape kPicture{3, GroundNetwork::kHeight, GroundNetwork::kWidth};
  Network peer(Weights::kGround, arguments[1], kPicture, {4, kPicture.height, kPicture.width});
  const Layers input = Layers::Random(Eigen::Index{kPicture.height} * kPicture.width, 3);
  fmt::print("{:.1f} {:.1f}\n", rate_of([&] { network.label(image); }),
             rate_of([&] { peer.run(input); }));
}

}  // namespace
}  // namespace onplan

int main(int count, char** arguments) try {
  if (count < 4) throw std::runtime_error("give a network, a folder and pictures");
  onplan::label_and_time({arguments, static_cast<size_t>(count)});
} catch (const std::exception& error) {
  std::fprintf(stderr, "ground: %s\n", error.what());
  return 1;
}
