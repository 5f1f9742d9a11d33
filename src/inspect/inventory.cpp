#include "inspect/inventory.h"

#include <fmt/format.h>
#include <fnmatch.h>

#include <map>

#include "core/quantile.h"
#include "core/text.h"
#include "inspect/ticking_off.h"
#include "onplan/error.h"

namespace onplan {
namespace {

using barcode::LabelTrack;

// Pixels between two labels, were they in one frame. None if they were seen far apart in time,
// since the drift is then not known well enough.
std::optional<double> pixels_between(const LabelTrack& one, const LabelTrack& other) {
  constexpr Nanoseconds kLongestWait = 2 * kSecond;
  std::map<Nanoseconds, std::vector<double>> by_wait;
  for (const auto& [time, pixel, drift] : one.sightings) {
    auto near = std::ranges::lower_bound(other.sightings, time, {}, &barcode::LabelSighting::time);
    if (near == other.sightings.end()) --near;
    if (const Nanoseconds wait = std::abs(near->time - time); wait <= kLongestWait)
      by_wait[wait].push_back((pixel - drift - near->pixel + near->drift).norm());
  }
  return by_wait.empty() ? std::nullopt : std::optional(median_of(by_wait.begin()->second));
}

// For each location label nearby, its distance in lengths of that label's code.
using Surroundings = std::map<std::string, double>;

Surroundings surroundings_of(const LabelTrack& goods,
                             std::span<const LabelTrack* const> locations) {
  Surroundings near;
  for (const LabelTrack* location : locations) {
    if (const std::optional<double> pixels = pixels_between(goods, *location)) {
      double& distance = near.try_emplace(location->code.text, INFINITY).first->second;
      distance = std::min(distance, *pixels / std::max(location->length, 1.0));
    }
  }
  return near;
}

std::string nearest_in(const Surroundings& near) {
  const auto nearest = std::ranges::min_element(near, {}, &Surroundings::value_type::second);
  return nearest == near.end() ? "" : nearest->first;
}

// A label that is seen again with its own location out of view is much further from the nearest,
// and as far as before from the others.
bool is_same_spot(const Surroundings& one, const Surroundings& other) {
  if (one.empty() || other.empty() || nearest_in(one) == nearest_in(other)) return true;
  const auto lacks_its_own = [](const Surroundings& far, const Surroundings& near) {
    return !far.contains(nearest_in(near)) &&
           far.at(nearest_in(far)) > 1.5 * near.at(nearest_in(near));
  };
  if (lacks_its_own(one, other) || lacks_its_own(other, one)) return true;
  size_t shared = 0;
  for (const auto& [location, distance] : one) {
    if (!other.contains(location)) continue;
    if (std::abs(std::log(distance / other.at(location))) > 0.3) return false;
    ++shared;
  }
  return shared > 0;
}

// One label, in all the tracks that show it.
struct Whereabouts {
  size_t label = 0;
  Surroundings near;
  double room = 0;  // Pixels round it that some frame has shown.
};

// Goods that were seen at the edge only, and unusually far from any location, may have their own
// just outside the picture.
void drop_doubtful_locations(std::span<const Whereabouts> all, double location_length,
                             std::vector<Label>& labels) {
  constexpr double kUnusual = 1.5;
  std::vector<double> distances;
  for (const Whereabouts& each : all) {
    if (!each.near.empty()) distances.push_back(each.near.at(nearest_in(each.near)));
  }
  if (distances.empty()) return;
  const double usual = median_of(distances);
  for (const auto& [label, near, room] : all) {
    if (!near.empty() && near.at(nearest_in(near)) > kUnusual * usual &&
        room < usual * location_length)
      labels[label].location.clear();
  }
}

}  // namespace

Label Label::of(const LabelTrack& track) {
  return {.code = track.code,
          .seen = std::pair(track.sightings.front().time, track.sightings.back().time),
          .count = track.sightings.size(),
          .crop = track.crop,
          .clarity = track.clarity};
}

void Label::absorb(const Label& other) {
  if (seen && other.seen)
    seen = {std::min(seen->first, other.seen->first), std::max(seen->second, other.seen->second)};
  count += other.count;
  if (other.clarity > clarity) std::tie(crop, clarity) = std::tie(other.crop, other.clarity);
}

bool StockRules::is_location(const barcode::Code& code) const {
  return code.text.find('\0') == std::string::npos &&
         std::ranges::any_of(locations, [&](const std::string& pattern) {
           return fnmatch(pattern.c_str(), code.text.c_str(), 0) == 0;
         });
}

void check_patterns(std::span<const std::string> patterns) {
  for (const std::string& pattern : patterns) {
    const auto holds = [&](const char* part) { return pattern.find(part) != std::string::npos; };
    if (pattern.empty() || pattern.starts_with('^') ||
        std::ranges::any_of(std::array{"\\d", "\\w", ".*", "]{", "]+"}, holds))
      throw InputError(
          "", "--locations", excerpt(pattern) + " is not a pattern with wildcards",
          "Write * for any text, ? for one character and [A-C] for one of some, as in RM????[A-C]");
  }
}

std::vector<Label> labels_in_picture(const GreyImage& image,
                                     std::span<const barcode::Reading> readings,
                                     const StockRules& rules) {
  std::vector<LabelTrack> tracks;
  for (const auto& [code, box] : readings)
    tracks.push_back({code,
                      {{0, box.pose.translation()}},
                      box.size.x(),
                      box.size.x(),
                      barcode::crop_of(image, box)});
  std::vector<Label> labels = labels_in_video(tracks, {image.width(), image.height()}, rules);
  for (Label& label : labels) label.seen.reset();
  return labels;
}

std::vector<Label> labels_in_video(std::span<const LabelTrack> tracks, const Cell& frame_size,
                                   const StockRules& rules) {
  std::vector<const LabelTrack*> locations;
  std::vector<double> lengths{0};
  for (const LabelTrack& track : tracks) {
    if (rules.is_location(track.code)) lengths.push_back(locations.emplace_back(&track)->length);
  }
  std::vector<Label> labels;
  std::vector<Whereabouts> spots;
  for (const LabelTrack& track : tracks) {
    const bool is_location = rules.is_location(track.code);
    Surroundings near = is_location ? Surroundings() : surroundings_of(track, locations);
    auto spot = std::ranges::find_if(spots, [&](const Whereabouts& each) {
      return labels[each.label].code == track.code && is_same_spot(each.near, near);
    });
    if (spot == spots.end()) {
      spot = spots.insert(spot, {labels.size()});
      labels.push_back(Label::of(track));
    } else {
      labels[spot->label].absorb(Label::of(track));
    }
    spot->near.merge(near);
    for (const barcode::LabelSighting& each : track.sightings)
      spot->room = std::max(spot->room,
                            each.pixel.cwiseMin(frame_size.cast<double>() - each.pixel).minCoeff());
    labels[spot->label].is_location = is_location;
    labels[spot->label].location = nearest_in(spot->near);
  }
  drop_doubtful_locations(spots, median_of(lengths), labels);
  return labels;
}

Inventory take_stock(std::vector<Label> labels, const StockRules& rules, Warnings& warnings) {
  Inventory inventory{std::move(labels)};
  if (!rules.locations.empty() && !inventory.labels.empty() &&
      std::ranges::none_of(inventory.labels, &Label::is_location))
    warnings.push_back(fmt::format(
        "No label matches the pattern for locations, {}. It must match the whole text, such as {}.",
        excerpt(rules.locations[0]), excerpt(inventory.labels[0].code.text)));
  if (!rules.expected) return inventory;
  if (rules.locations.empty() && std::ranges::any_of(*rules.expected, [](const ListedItem& item) {
        return !item.location.empty();
      }))
    warnings.emplace_back(
        "The list names locations, which are checked only with a pattern for their labels "
        "(--locations).");
  inventory.missing = tick_off(inventory.labels, *rules.expected, !rules.locations.empty());
  doubt_list(inventory, rules, warnings);
  return inventory;
}

}  // namespace onplan
