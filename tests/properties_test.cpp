// What is written is read back the same, for inputs that RapidCheck makes up from a fixed seed.
#include <fmt/core.h>
#include <rapidcheck.h>

#include "core/compression.h"
#include "core/ros_map.h"
#include "core/table.h"
#include "core/text.h"
#include "core/trajectory.h"
#include "core/zip.h"
#include "couple/messages/codec.h"
#include "support.h"

namespace onplan {
namespace {

template <typename Property>
bool holds(Property property) {
  setenv("RC_PARAMS", "seed=1 max_success=200", 0);
  return rc::check(property);
}

double any_between(double least, double most) {
  return least + (most - least) * *rc::gen::resize(100, rc::gen::inRange(0, 1 << 30)) / (1 << 30);
}

// With all that is special in a table.
std::string any_text() {
  const std::vector<std::string> pieces{"a", "Ü", "墙", "7",  ".", ",", ";", "\"",
                                        "'", " ", "\n", "\t", "#", "|", "=", "<"};
  std::string text = "x";
  for (const std::string& piece :
       *rc::gen::container<std::vector<std::string>>(rc::gen::elementOf(pieces)))
    text += piece;
  return text + "x";
}

TEST(RoundTrips, OfTimesKeepEveryNanosecond) {
  EXPECT_TRUE(holds([] {
    const auto time = *rc::gen::inRange<Nanoseconds>(-kSecond, 4'000'000'000 * kSecond);
    RC_ASSERT(parse_time(format_time(time)).value() == time);
    RC_PRE(time >= 0);
    RC_ASSERT(parse_date(format_date(time)).value() == time / kSecond * kSecond);
  }));
}

TEST(RoundTrips, OfCellsKeepTheirText) {
  const Scratch scratch;
  EXPECT_TRUE(holds([&] {
    const std::vector<std::string> cells{any_text(), any_text(), any_text()};
    const std::string row =
        fmt::format("{},{},{}\r\n", csv_cell(cells[0]), csv_cell(cells[1]), csv_cell(cells[2]));
    RC_ASSERT(Table(scratch.write("t.csv", row), false, ',').rows().at(0).cells == cells);
  }));
}

TEST(RoundTrips, OfPathsKeepAMicrometreEvenOnTheMap) {
  const Scratch scratch;
  EXPECT_TRUE(holds([&] {
    Trajectory path(*rc::gen::inRange(1, 20));
    for (Nanoseconds time = 0; TimedPose & each : path) {
      each.time = time += *rc::gen::inRange<Nanoseconds>(1, 1000 * kSecond);
      const Vec3 axis(any_between(-1, 1), any_between(-1, 1), any_between(0.01, 1));
      each.pose =
          Eigen::Translation3d(any_between(-6e6, 6e6), any_between(-9, 9), any_between(-9, 9)) *
          Eigen::AngleAxisd(any_between(-kPi, kPi), axis.normalized());
    }
    const Trajectory read = read_tum(scratch.write("t.tum", format_tum(path)));
    RC_ASSERT(read.size() == path.size());
    for (size_t i = 0; i < path.size(); ++i) {
      RC_ASSERT(read[i].time == path[i].time);
      RC_ASSERT((read[i].pose.matrix() - path[i].pose.matrix()).cwiseAbs().maxCoeff() < 1e-6);
    }
  }));
}

TEST(RoundTrips, OfMapsKeepEveryCellAndTheirFrame) {
  const Scratch scratch;
  EXPECT_TRUE(holds([&] {
    OccupancyMap map{Grid<Occupancy>(*rc::gen::inRange(1, 12), *rc::gen::inRange(1, 12)),
                     {*rc::gen::element(0.01, 0.025, 0.05),
                      {any_between(-1e6, 1e6), any_between(-9, 9), any_between(-3, 3)}}};
    for (Occupancy& cell : map.grid.cells())
      cell = static_cast<Occupancy>(*rc::gen::element(0, 1, 2));
    OutputFolder folder(scratch.path(), {});
    write_ros_map(map, folder);
    folder.commit();
    Warnings warnings;
    const OccupancyMap read = read_ros_map(scratch.path() / "map.yaml", warnings).map;
    RC_ASSERT((read.grid == map.grid && read.frame.resolution == map.frame.resolution));
    RC_ASSERT(static_cast<bool>(
        is_near(read.frame.world_from_grid, map.frame.world_from_grid, 1e-5, 1e-6)));
  }));
}

TEST(RoundTrips, OfPackedBytesKeepThemAndACutIsNoticed) {
  const Scratch scratch;
  EXPECT_TRUE(holds([&](const std::string& bytes) {
    const std::string packed = compress_zstd(bytes);
    RC_ASSERT(decompress(Codec::kZstd, packed).bytes == bytes);
    RC_ASSERT(
        !decompress(Codec::kZstd, packed.substr(0, *rc::gen::inRange<size_t>(1, packed.size())))
             .whole);
    RC_ASSERT(unzip_member(scratch.write("t.zip", zipped(std::array{ZipMember{"a.ifc", bytes}})),
                           ".ifc") == bytes);
  }));
}

TEST(RoundTrips, OfMessagesKeepEveryBit) {
  couple::Types types;
  types.read("struct t { int64_t step; int16_t n; double values[n]; string text; }", "t.lcm");
  types.link();
  EXPECT_TRUE(holds([&](std::int64_t step, const std::vector<double>& values) {
    const couple::Value message{
        {"step", step}, {"n", values.size()}, {"values", values}, {"text", any_text()}};
    RC_ASSERT(couple::decode(*types.find("t"), couple::encode(*types.find("t"), message)).dump() ==
              message.dump());
  }));
}

}  // namespace
}  // namespace onplan
