#include "core/image.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"

namespace onplan {

GreyImage grey_of(const ColourImage& image) {
  GreyImage grey(image.width(), image.height());
  cv::cvtColor(view_of(image), view_of(grey), cv::COLOR_RGB2GRAY);
  return grey;
}

ColourImage resized(ColourImage image, int width, int height) {
  if (image.width() == width && image.height() == height) return image;
  ColourImage result(width, height);
  cv::resize(view_of(image), view_of(result), {width, height}, 0, 0, cv::INTER_AREA);
  return result;
}

}  // namespace onplan
