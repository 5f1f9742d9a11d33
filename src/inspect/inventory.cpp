#include "inspect/inventory.h"

#include <fmt/format.h>
#include <fnmatch.h>

#include "core/text.h"
#include "inspect/shelving.h"
#include "inspect/ticking_off.h"
#include "onplan/error.h"

namespace onplan {

using barcode::LabelTrack;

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
  std::vector<const LabelTrack*> goods;
  std::vector<const LabelTrack*> locations;
  for (const LabelTrack& track : tracks)
    (rules.is_location(track.code) ? locations : goods).push_back(&track);
  std::vector<NearbyLocations> of_goods = locations_near(goods, locations, frame_size);
  std::vector<Label> labels;
  std::vector<NearbyLocations> spots;  // Of each label, from all the tracks that show it.
  for (auto next = of_goods.begin(); const LabelTrack& track : tracks) {
    const bool is_location = rules.is_location(track.code);
    NearbyLocations near = is_location ? NearbyLocations() : std::move(*next++);
    size_t i = 0;
    while (i < labels.size() && !(labels[i].code == track.code && spots[i].is_same_spot(near))) ++i;
    if (i == labels.size()) {
      labels.push_back(Label::of(track));
      spots.emplace_back();
    } else {
      labels[i].absorb(Label::of(track));
    }
    spots[i].offsets.merge(near.offsets);
    labels[i].is_location = is_location;
    labels[i].location = spots[i].nearest();
  }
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
