// A depth picture, thinned out, and how two of them lie on each other (Newcombe and others, 2011).
#pragma once

#include "core/camera.h"
#include "core/image.h"
#include "core/motion.h"

namespace onplan::visual {

struct ColouredPoint {
  Eigen::Vector3f position{0, 0, 0};
  Rgb colour{};
};

struct DepthSheet {
  Camera camera;
  Grid<ColouredPoint> points;     ///< At the origin where there is no depth.
  Grid<Eigen::Vector3f> normals;  ///< Zero where there is none.

  bool empty() const { return points.width() == 0; }
};

/// The mean of the depths round a pixel, or 0 at a hole or at an edge.
float depth_about(const Grid<float>& depth, const Cell& pixel);

DepthSheet make_sheet(const Grid<float>& depth, const ColourImage& colour, const Camera& camera,
                      const Mask& usable);

/// The sheet's points, no closer together than a survey needs.
std::vector<ColouredPoint> cloud_of(const DepthSheet& sheet);

/// Normal equations for a step of the pose, as `nudged` takes it.
struct PoseEquations {
  Mat6 information = Mat6::Zero();
  Vec6 gradient = Vec6::Zero();
};

/// It has no information in a direction that flat surfaces leave free.
struct SheetFit : PoseEquations {
  double agreement = 0;  ///< The share of the points that both see, and see alike.
};

/// Points that miss their surface by more than `reach` metres count little.
SheetFit fit_sheets(const DepthSheet& sheet, const Rigid3& pose, const DepthSheet& other,
                    const Rigid3& other_pose, double reach);

}  // namespace onplan::visual
