#include "sim/exposure.h"

#include <algorithm>

namespace onplan {
namespace {

constexpr double kStretch = 0.1;  // Metres.
constexpr int kEnoughBeams = 5;

double share_reached(std::span<const int> counts) {
  return static_cast<double>(
             std::ranges::count_if(counts, [](int n) { return n >= kEnoughBeams; })) /
         static_cast<double>(std::max<size_t>(counts.size(), 1));
}

}  // namespace

std::pair<int, int> Exposure::Tally::key(const Vec2& point) const {
  const Cell cell = floor_cell(part_from_plan * point / kStretch);
  return {cell.x(), is_slender ? 0 : cell.y()};
}

void Exposure::Tally::count(const Vec2& point) {
  if (const auto found = beams.find(key(point)); found != beams.end()) ++found->second;
}

Exposure::Exposure(const Site& site) {
  for (const Part& part : site.parts) {
    const auto [pose, size] = rectangle_round(part.element.outline);
    Tally tally{pose.inverse(), size.x() > 2 * size.y() && size.y() < 0.8};
    for (const Segment& edge : edges_of(part.element.outline)) {
      for (const Vec2& point : edge.samples(kStretch / 2)) tally.beams[tally.key(point)] = 0;
    }
    if (part.missing)
      missing_.push_back(
          {tallies_.size(), {pose * Vec2(-size.x() / 2, 0), pose * Vec2(size.x() / 2, 0)}});
    tallies_.push_back(std::move(tally));
  }
  for (const auto& [door, gap, walls] : site.doorways) {
    for (const int end : {0, 1}) {
      jambs_.emplace(
          walls[end],
          Jamb{door, {gap.pose * Rigid2((end - 0.5) * gap.size.x(), 0, 0), {0.01, gap.size.y()}}});
    }
  }
}

void Exposure::add(const Vec2& origin, const Vec2& end, int part) {
  for (const auto& [index, axis] : missing_) {
    if (const double along = axis.range_from(origin, end - origin); along < 1)
      tallies_[index].count(origin + along * (end - origin));
  }
  if (part == Echo::kNoPart) return;
  tallies_[part].count(end);
  for (auto [entry, last] = jambs_.equal_range(part); entry != last; ++entry) {
    auto& [door, zone, beams] = entry->second;
    if (zone.contains(end))
      ++beams.at(
          static_cast<size_t>(3.999 * ((zone.pose.inverse() * end).y() / zone.size.y() + 0.5)));
  }
}

std::vector<double> Exposure::shares() const {
  std::vector<double> shares;
  shares.reserve(tallies_.size());
  for (const Tally& tally : tallies_) {
    std::vector<int> counts(tally.beams.size());
    std::ranges::transform(tally.beams, counts.begin(),
                           [](const auto& entry) { return entry.second; });
    shares.push_back(share_reached(counts));
  }
  for (const auto& [wall, jamb] : jambs_) shares[jamb.door] = 1;
  for (const auto& [wall, jamb] : jambs_)
    shares[jamb.door] = std::min(shares[jamb.door], share_reached(jamb.beams));
  return shares;
}

}  // namespace onplan
