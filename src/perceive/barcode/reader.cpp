#include "perceive/barcode/reader.h"

namespace onplan::barcode {
namespace {

std::optional<Reading> read_by_model(const Strip& strip, const Ballot& ballot) {
  std::vector<Code> suggested;
  suggested.reserve(ballot.unsure.size());
  for (const Reading& reading : ballot.unsure) suggested.push_back(reading.code);
  std::vector<BarFit> fits;
  Rectangle box;
  const auto fit_band = [&](int band, int width) {
    std::optional<BarFit> fit = fit_bars(strip.profile(band, width), strip.step());
    if (!fit || !(fit->layout->has_check || strip.shows_quiet_zones(fit->run))) return;
    if (std::ranges::all_of(fits,
                            [&](const BarFit& other) { return other.evidence < fit->evidence; }))
      box = strip.box_round(fit->run, band + width / 2.0);
    fits.push_back(std::move(*fit));
  };
  for (const int band : {1, 3, 5}) fit_band(band, 2);
  std::optional<Code> code = fuse(fits, suggested);
  // Glare and creases may leave only narrow bands whole.
  if (!code && (!suggested.empty() || std::ranges::any_of(fits, &BarFit::is_promising))) {
    fits.clear();
    for (int band = 0; band < Strip::kBands; ++band) fit_band(band, 1);
    code = fuse(fits, suggested);
  }
  return code ? std::optional<Reading>({*code, box}) : std::nullopt;
}

std::vector<Reading> read_bars(const GreyImage& image, const Patch& patch, const Stages& stages) {
  const Strip strip = strip_of(image, patch, stages);
  const Ballot ballot = read_by_edges(strip, false);
  std::vector<Reading> readings = ballot.sure;
  const std::optional<Run> run = strip.steady_run();
  // Of a label that runs off the picture, only what is plain to the libraries is taken.
  const auto is_shown = [&](const Vec2& corner) { return image.contains(floor_cell(corner)); };
  const bool is_cut =
      run && !std::ranges::all_of(strip.box_round(*run, Strip::kBands / 2.0).ring(), is_shown);
  if (is_cut && (readings.empty() || ballot.unsure.empty())) return readings;
  if (readings.empty() && stages.bar_model && (run || !ballot.unsure.empty())) {
    if (std::optional<Reading> reading = read_by_model(strip, ballot)) return {std::move(*reading)};
  }
  // A patch may hold several low codes, each of which fills too few bands to be sure of.
  for (const Reading& hint : ballot.unsure) {
    const Rectangle band{{hint.box.pose.translation(), patch.box.pose.angle()},
                         {hint.box.size.x(), hint.box.size.y() / 4}};
    const Strip closer(image, {band},
                       stages.direction ? std::optional(hint.box.pose.angle()) : std::nullopt);
    for (Reading& reading : read_by_edges(closer, false).sure) {
      const auto is_alike = [&](const Reading& known) {
        return are_alike(known.code, reading.code);
      };
      if (std::ranges::none_of(readings, is_alike)) readings.push_back(std::move(reading));
    }
  }
  return readings;
}

bool is_near(const Reading& one, const Reading& other) {
  const Vec2 offset = one.box.pose.inverse() * other.box.pose.translation();
  return std::abs(offset.x()) < one.box.size.x() / 2 &&
         std::abs(offset.y()) < one.box.size.y() + other.box.size.y();
}

}  // namespace

Strip strip_of(const GreyImage& image, Patch patch, const Stages& stages) {
  if (stages.direction) return {image, patch, direction_of(image, patch)};
  patch.box.pose = {patch.centre(), kPi / 2 * std::round(patch.box.pose.angle() / (kPi / 2))};
  return {image, patch, std::nullopt};
}

std::vector<Reading> read_whole(const GreyImage& image) {
  std::vector<Reading> readings = read_matrices(image, true);
  std::ranges::move(read_upright_bars(image), std::back_inserter(readings));
  return readings;
}

std::vector<Reading> read_barcodes(const GreyImage& image, const Stages& stages) {
  std::vector<Reading> readings;
  const auto add = [&](std::vector<Reading> more) {
    for (Reading& reading : more) {
      const auto is_same = [&](const Reading& known) {
        return known.code == reading.code && is_near(known, reading);
      };
      if (std::ranges::none_of(readings, is_same)) readings.push_back(std::move(reading));
    }
  };
  for (const Patch& patch : stages.regions ? find_patches(image) : std::vector<Patch>()) {
    const auto covers = [&](const Reading& known) { return known.box.contains(patch.centre()); };
    if (std::ranges::any_of(readings, covers)) continue;
    add(patch.is_matrix ? read_matrix(image, patch) : read_bars(image, patch, stages));
  }
  if (stages.regions) add(read_dark_shapes(image));
  std::vector<Reading> rest = read_whole(image);
  std::erase_if(rest, [&](const Reading& reading) {
    if (stages.regions && reading.code.symbology == Symbology::kItf) return true;  // It may be cut.
    return std::ranges::any_of(readings, [&](const Reading& known) {
      return known.box.contains(reading.box.pose.translation()) ||
             (known.code == reading.code && !is_matrix(known.code.symbology));
    });
  });
  add(std::move(rest));
  if (readings.empty())
    add(read_matrices(image.map([](std::uint8_t grey) -> std::uint8_t { return 255 - grey; }),
                      true));
  return readings;
}

}  // namespace onplan::barcode
