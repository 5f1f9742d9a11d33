#include "core/camera.h"

#include <gtest/gtest.h>

#include <opencv2/calib3d.hpp>

namespace onplan {
namespace {

const cv::Matx33d kMatrix(460, 0, 370, 0, 455, 250, 0, 0, 1);
const std::vector<cv::Point3d> kPoints{{0.1, -0.2, 3}, {-1.4, 0.8, 2}, {0.7, 0.45, 1}};

void expect_as_opencv(const Camera& camera, const std::vector<cv::Point2d>& pixels) {
  for (size_t i = 0; i < kPoints.size(); ++i) {
    const Vec3 point(kPoints[i].x, kPoints[i].y, kPoints[i].z);
    const Vec2 pixel(pixels[i].x, pixels[i].y);
    EXPECT_LT((camera.project(point).value_or(Vec2(0, 0)) - pixel).norm(), 1e-6);
    EXPECT_LT((camera.bearing(pixel) - point.normalized()).norm(), 1e-6);
  }
}

TEST(Camera, ADistortedPinholeProjectsAsOpenCvDoes) {
  const std::array<double, 8> k{-0.28, 0.07, 0.002, -0.001, 0.01, 0.02, 0, 0.003};
  std::vector<cv::Point2d> pixels;
  cv::projectPoints(kPoints, cv::Vec3d(), cv::Vec3d(), kMatrix, k, pixels);
  expect_as_opencv({Lens::kPinhole, 752, 480, {460, 455}, {370, 250}, k}, pixels);
}

TEST(Camera, AFisheyeProjectsAsOpenCvDoes) {
  std::vector<cv::Point2d> pixels;
  cv::fisheye::projectPoints(kPoints, pixels, cv::Vec3d(), cv::Vec3d(), kMatrix,
                             cv::Vec4d(0.03, -0.02, 0.003, -0.0005));
  expect_as_opencv(
      {Lens::kFisheye, 752, 480, {460, 455}, {370, 250}, {0.03, -0.02, 0.003, -0.0005}}, pixels);
}

TEST(Camera, BarrelDistortionDoesNotFoldFarPointsIntoThePicture) {
  const Camera camera{Lens::kPinhole, 752, 480, {460, 455}, {370, 250}, {-0.28}};
  EXPECT_FALSE(camera.project({1.8, 0, 1}));
  EXPECT_FALSE(camera.project({0, 0, -1}));
}

TEST(Camera, APanoramaHasAheadInItsMiddleAndRightAtThreeQuarters) {
  const Camera camera = Camera::equirectangular(400, 200).resized(800, 400);
  EXPECT_LT((camera.bearing({399.5, 199.5}) - Vec3(0, 0, 1)).norm(), 1e-9);
  EXPECT_LT((camera.project({1, -1, 0}).value_or(Vec2(0, 0)) - Vec2(599.5, 99.5)).norm(), 1e-9);
}

}  // namespace
}  // namespace onplan
