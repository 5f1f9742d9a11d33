// The labels that were read, as a stocktaking: what lies where, and what is missing.
#pragma once

#include "core/feedback.h"
#include "perceive/barcode/tracks.h"

namespace onplan {

struct LabelPlace {
  Vec3 position{0, 0, 0};  ///< In the plan's frame.
  double sigma = 0;        ///< Metres, in the direction in which it is least sure.
  std::string storey;
  std::string room;
};

struct Label {
  enum class Listing : std::uint8_t { kNone, kExpected, kMisplaced, kUnexpected, kUnlocated };

  barcode::Code code;
  std::string file;
  std::optional<std::pair<Nanoseconds, Nanoseconds>> seen;  ///< First and last, in a video.
  size_t count = 0;                                         ///< Of sightings.
  std::string crop;                                         ///< A JPEG file.
  double clarity = 0;                                       ///< Of the crop.
  bool is_location = false;
  std::string location;  ///< Of goods: the text of the nearest location label.
  std::optional<LabelPlace> place;
  Listing listing = Listing::kNone;
  std::string listed_location;

  static Label of(const barcode::LabelTrack& track);
  /// Adds the sightings of another that has turned out to be the same.
  void absorb(const Label& other);
};

struct ListedItem {
  std::string text;
  std::string location;  ///< Empty if it may be anywhere.
  int line = 0;
};

struct StockRules {
  std::vector<std::string> locations;  ///< Patterns, with `*`, `?` and `[A-C]`.
  std::optional<std::vector<ListedItem>> expected;

  bool is_location(const barcode::Code& code) const;
};

/// Raises an error for what looks like a regular expression.
void check_patterns(std::span<const std::string> patterns);

/// One label for each code and location.
std::vector<Label> labels_in_picture(const GreyImage& image,
                                     std::span<const barcode::Reading> readings,
                                     const StockRules& rules);
std::vector<Label> labels_in_video(std::span<const barcode::LabelTrack> tracks,
                                   const Cell& frame_size, const StockRules& rules);

struct Inventory {
  std::vector<Label> labels;
  std::optional<std::vector<ListedItem>> missing;  ///< If there is a list.

  size_t count(Label::Listing listing) const {
    return std::ranges::count(labels, listing, &Label::listing);
  }
};

Inventory take_stock(std::vector<Label> labels, const StockRules& rules, Warnings& warnings);

}  // namespace onplan
