#include "perceive/tags.h"

#include <apriltag/apriltag.h>
#include <apriltag/tag36h11.h>

namespace onplan {
namespace {

using Family = std::unique_ptr<apriltag_family_t, decltype(&tag36h11_destroy)>;

Family make_family() { return {tag36h11_create(), tag36h11_destroy}; }

}  // namespace

struct TagFinder::Detector {
  Family family = make_family();
  std::unique_ptr<apriltag_detector_t, decltype(&apriltag_detector_destroy)> detector{
      apriltag_detector_create(), apriltag_detector_destroy};
};

TagFinder::TagFinder() : detector_(std::make_unique<Detector>()) {
  constexpr int kMendedBits = 1;
  apriltag_detector_add_family_bits(detector_->detector.get(), detector_->family.get(),
                                    kMendedBits);
}

TagFinder::~TagFinder() = default;

std::vector<Tag> TagFinder::find(const GreyImage& image) {
  std::vector<std::uint8_t> pixels = image.cells();
  image_u8_t view{image.width(), image.height(), image.width(), pixels.data()};
  const std::unique_ptr<zarray_t, decltype(&apriltag_detections_destroy)> found(
      apriltag_detector_detect(detector_->detector.get(), &view), apriltag_detections_destroy);
  std::vector<Tag> tags;
  for (int i = 0; i < zarray_size(found.get()); ++i) {
    apriltag_detection_t* detection = nullptr;
    zarray_get(found.get(), i, static_cast<void*>(&detection));
    Tag& tag = tags.emplace_back();
    tag.id = detection->id;
    // The library counts from the first pixel's corner.
    for (size_t k = 0; k < 4; ++k) tag.corners.at(k) = Vec2(detection->p[k]).array() - 0.5;
  }
  return tags;
}

GreyImage draw_tag(int id) {
  const Family family = make_family();
  GreyImage image(family->total_width, family->total_width, 255);
  for (int y = 1; y <= family->width_at_border; ++y)
    std::fill_n(&image(1, y), family->width_at_border, 0);
  for (size_t bit = 0; bit < family->nbits; ++bit) {
    if ((family->codes[id] >> (family->nbits - 1 - bit) & 1) != 0)
      image(static_cast<int>(family->bit_x[bit]) + 1, static_cast<int>(family->bit_y[bit]) + 1) =
          255;
  }
  return image;
}

}  // namespace onplan
