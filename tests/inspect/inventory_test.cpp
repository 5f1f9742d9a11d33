#include "inspect/inventory.h"

#include <gtest/gtest.h>

namespace onplan {
namespace {

// A video of 1920 by 1080 pixels whose view does not drift.
struct RackFilm {
  std::vector<barcode::LabelTrack> tracks;

  void show(const std::string& text, int second, const Vec2& pixel, double length = 100) {
    tracks.push_back({{barcode::Symbology::kCode128, text}, {{second * kSecond, pixel}}, length});
  }

  // Each for a moment, with its goods 200 pixels above the location label.
  void show_full_shelves(int count) {
    for (int i = 0; i < count; ++i) {
      show("RM" + std::to_string(i), 100 + 10 * i, {900, 700});
      show("box" + std::to_string(i), 100 + 10 * i, {900, 500});
    }
  }

  std::vector<std::string> locations_of(const std::string& text) const {
    std::vector<std::string> found;
    for (const Label& label : labels_in_video(tracks, {1920, 1080}, {{"RM*"}})) {
      if (label.code.text == text) found.push_back(label.location);
    }
    return found;
  }
};

using Texts = std::vector<std::string>;

TEST(Stock, GoodsGlimpsedFromTheShelfAboveAreNotListedThereToo) {
  RackFilm film;
  film.show("RM-upper", 0, {1500, 600});
  film.show("soap", 0, {1500, 1000});
  film.show("RM-upper", 1, {1500, 600}, 160);  // From closer by.
  film.show("soap", 10, {900, 500});
  film.show("RM-lower", 10, {900, 700});
  EXPECT_EQ(film.locations_of("soap"), Texts{"RM-lower"});
}

TEST(Stock, GoodsAtTheEdgeDoNotGetALocationOnTheUnusualSide) {
  RackFilm film;
  film.show_full_shelves(5);
  film.show("RM-upper", 0, {900, 760});
  film.show("cut off", 0, {900, 1000});
  film.show("RM-middle", 10, {900, 260});
  film.show("in full view", 10, {900, 500});
  EXPECT_EQ(film.locations_of("cut off"), Texts{""});
  EXPECT_EQ(film.locations_of("in full view"), Texts{"RM-middle"});
}

TEST(Stock, LikeGoodsOnTwoShelvesAreTwoRows) {
  RackFilm film;
  for (const auto& [location, x] : {std::pair("RM-left", 400.0), std::pair("RM-right", 1300.0)}) {
    film.show(location, 0, {x, 700});
    film.show("soap", 0, {x, 500});
  }
  EXPECT_EQ(film.locations_of("soap"), (Texts{"RM-left", "RM-right"}));
}

TEST(Stock, GoodsWhoseLocationWasNotReadDoNotGetTheNeighbours) {
  RackFilm film;
  film.show_full_shelves(5);
  film.show("RM-next", 0, {100, 700});
  film.show("near", 0, {400, 500});
  film.show("far", 0, {1000, 500});
  EXPECT_EQ(film.locations_of("near"), Texts{"RM-next"});
  EXPECT_EQ(film.locations_of("far"), Texts{""});
}

TEST(Stock, AFewGoodsDoNotTellWhatDistanceIsUsual) {
  RackFilm film;
  film.show_full_shelves(2);
  film.show("RM-wide", 0, {100, 700});
  film.show("far", 0, {1000, 500});
  EXPECT_EQ(film.locations_of("far"), Texts{"RM-wide"});
}

TEST(Stock, GoodsBetweenTwoFarLocationsAreOneRow) {
  RackFilm film;
  film.show_full_shelves(5);
  film.show("RM-left", 0, {100, 700});
  film.show("soap", 0, {1000, 500});
  film.show("soap", 5, {900, 500});
  film.show("RM-right", 5, {1800, 700});
  EXPECT_EQ(film.locations_of("soap"), Texts{""});
}

TEST(Stock, GoodsWithNoLocationAreNotAtLocationZero) {
  const StockRules rules{{"[0-9][0-9]"}, std::vector<ListedItem>{{"soap", "00"}}};
  Warnings warnings;
  const Inventory inventory =
      take_stock({Label{.code = {barcode::Symbology::kCode128, "soap"}}}, rules, warnings);
  EXPECT_EQ(inventory.labels[0].listing, Label::Listing::kUnlocated);
}

}  // namespace
}  // namespace onplan
