#include "inspect/registration.h"

#include <Eigen/Cholesky>
#include <algorithm>

#include "core/motion.h"
#include "perceive/vanishing.h"

namespace onplan {
namespace {

constexpr double kWorkmanship = 0.009;  // Metres by which an edge as built may miss the model's.
constexpr double kArcSigma = radians(0.12);

// An arc, in the plan's axes, with the nearest points of the edges that it may show.
struct Suspect {
  Arc arc;
  std::vector<std::pair<Vec3, const ModelEdge*>> edges;  // From the camera.
};

std::vector<Arc> turned_by(const Mat3& turn, std::span<const Arc> arcs) {
  std::vector<Arc> all(arcs.size());
  std::ranges::transform(arcs, all.begin(), [&](const Arc& arc) {
    return Arc{turn * arc.from, turn * arc.to};
  });
  return all;
}

std::vector<Vec3> directions_of(std::span<const ModelEdge> edges) {
  std::vector<Vec3> directions{Vec3::UnitZ()};
  for (const auto& [from, to] : edges) {
    const Vec3 way = (to - from).normalized();
    const auto is_same = [&](const Vec3& other) { return way.cross(other).norm() < radians(2); };
    if ((to - from).norm() > 0.5 && std::ranges::none_of(directions, is_same))
      directions.insert(directions.end(), {way, Vec3::UnitZ().cross(way)});
  }
  return directions;
}

std::vector<Suspect> suspects_among(std::span<const Arc> arcs, std::span<const ModelEdge> edges,
                                    const Rigid3& pose, double reach) {
  constexpr double kLargestSlant = radians(2.5);
  std::vector<Suspect> suspects;
  for (const Arc& arc : turned_by(pose.linear(), arcs)) {
    Suspect suspect{arc};
    const Vec3 middle = arc.middle();
    for (const ModelEdge& edge : edges) {
      const Vec3 way = (edge.to - edge.from).normalized();
      if (slant_of(arc, way) > kLargestSlant) continue;
      const Vec3 start = edge.from - pose.translation();
      const double along = (middle.dot(start) * middle.dot(way) - way.dot(start)) /
                           (1.0001 - square(middle.dot(way)));
      const Vec3 point = start + std::clamp(along, 0.0, (edge.to - edge.from).norm()) * way;
      if (point.dot(middle) > 0.2 && point.cross(middle).norm() < reach + 0.01 * point.norm())
        suspect.edges.emplace_back(point, &edge);
    }
    if (!suspect.edges.empty()) suspects.push_back(std::move(suspect));
  }
  return suspects;
}

// Each pairing of an arc with an edge puts the camera on a plane. Most planes meet where it is.
std::vector<Vec3> likely_shifts(std::span<const Suspect> suspects, double reach) {
  constexpr size_t kTried = 6;
  constexpr int kSteps = 10;  // To each side.
  constexpr int kSide = 2 * kSteps + 1;
  const double step = reach / kSteps;
  Eigen::MatrixX3f shifts(kSide * kSide * kSide, 3);
  for (int i = 0; i < shifts.rows(); ++i)
    shifts.row(i) =
        (step *
         (Eigen::Array3i(i % kSide, i / kSide % kSide, i / kSide / kSide) - kSteps).cast<double>())
            .cast<float>();
  Eigen::ArrayXf scores = Eigen::ArrayXf::Zero(shifts.rows());
  for (const auto& [arc, edges] : suspects) {
    const Eigen::ArrayXf offsets = shifts.lazyProduct(arc.normal().cast<float>());
    Eigen::ArrayXf best = Eigen::ArrayXf::Zero(shifts.rows());
    for (const auto& [point, edge] : edges) {
      const auto width = static_cast<float>(step + 3 * kArcSigma * point.norm());
      best =
          best.max(1 - ((offsets - static_cast<float>(arc.normal().dot(point))) / width).square());
    }
    scores += static_cast<float>(arc.length()) * best;
  }
  scores *= 1 - 0.25F * shifts.rowwise().squaredNorm().array() / static_cast<float>(square(reach));
  std::vector<Vec3> likely(kTried);
  for (Vec3& shift : likely) {
    Eigen::Index index = 0;
    scores.maxCoeff(&index);
    shift = shifts.row(index).cast<double>();
    scores *=
        ((shifts.rowwise() - shifts.row(index)).rowwise().norm().array() > 3 * step).cast<float>();
  }
  return likely;
}

struct EdgeFit {
  Mat6 information = Mat6::Zero();
  Vec6 gradient = Vec6::Zero();
  double length = 0;  // Of the arcs that agree, in radians.
  double log_likelihood = 0;
};

EdgeFit fit_edges(std::span<const Suspect> suspects, const Vec3& centre, double slack) {
  constexpr double kUsualLength = 0.2;  // Radians.
  constexpr double kWorthOfRadian = 25;
  EdgeFit fit;
  for (const Suspect& suspect : suspects) {
    const Arc& arc = suspect.arc;
    const auto& [point, edge] = std::ranges::min(suspect.edges, {}, [&](const auto& each) {
      return std::abs(arc.normal().dot(each.first)) / each.first.norm();
    });
    const Vec3 along = (edge->to - edge->from).normalized();
    const Vec3 across = (edge->from - centre).cross(along);
    const Vec3 normal = across.normalized();
    const double sigma = std::hypot(kArcSigma, kWorkmanship / point.norm());
    const double worst = std::max(std::abs(normal.dot(arc.from)), std::abs(normal.dot(arc.to)));
    const double weight = std::min(arc.length() / kUsualLength, 2.0) / square(sigma) /
                          square(1 + square(worst / (slack * sigma)));
    for (const Vec3& end : {arc.from, arc.to}) {
      const Vec6 row = (Vec6() << -along.cross(end) / across.norm(), end.cross(normal)).finished();
      fit.information += weight * row * row.transpose();
      fit.gradient += weight * normal.dot(end) * row;
    }
    fit.log_likelihood += kWorthOfRadian * arc.length() / (1 + square(worst / (1.5 * sigma)));
    fit.length += worst < 2.5 * sigma ? arc.length() : 0;
  }
  return fit;
}

// `expected` has the rough place, and the turn that the vanishing points give.
std::pair<Rigid3, EdgeFit> settle(std::span<const Arc> arcs, std::span<const ModelEdge> edges,
                                  Rigid3 pose, const Rigid3& expected, double reach) {
  const Vec6 prior = (Vec6() << Vec3::Constant(reach / 2), Vec3::Constant(radians(0.3)))
                         .finished()
                         .cwiseAbs2()
                         .cwiseInverse();
  EdgeFit fit;
  for (const double slack : {6.0, 4.0, 3.0, 2.0, 2.0, 2.0}) {
    fit = fit_edges(suspects_among(arcs, edges, pose, 0.15), pose.translation(), slack);
    fit.gradient.head<3>() += prior[0] * (pose.translation() - expected.translation());
    fit.gradient.tail<3>() += prior[3] * turn_of(pose.linear() * expected.linear().transpose());
    pose = nudged(pose, -(fit.information + Mat6(prior.asDiagonal())).ldlt().solve(fit.gradient));
  }
  fit.log_likelihood -= prior[0] * (pose.translation() - expected.translation()).squaredNorm() / 2;
  return {pose, fit};
}

}  // namespace

std::optional<Rigid3> register_picture(std::span<const Arc> arcs, const Camera& camera,
                                       const ModelView& model, const Rigid3& rough, double reach) {
  constexpr size_t kMostArcs = 200;
  constexpr double kLargestTurn = radians(6);
  constexpr double kLeastLength = 0.4;  // Radians.
  // Edges just beyond the picture's rim may be in it.
  Camera wider = camera;
  wider.focal *= camera.sees_all_round() ? 1 : 0.75;
  const std::vector<ModelEdge> edges = model.edges_seen(wider, rough);
  Rigid3 turned = rough;
  turned.linear() =
      turn_onto(turned_by(rough.linear(), arcs), directions_of(edges), kLargestTurn / 2) *
      rough.linear();
  arcs = arcs.first(std::min(arcs.size(), kMostArcs));
  std::vector<std::pair<Rigid3, EdgeFit>> found;
  for (const Vec3& shift : likely_shifts(suspects_among(arcs, edges, turned, reach), reach)) {
    const Rigid3 start = Eigen::Translation3d(shift) * turned;
    found.push_back(settle(arcs, model.edges_seen(wider, start), start, turned, reach));
  }
  auto [pose, fit] =
      std::ranges::max(found, {}, [](const auto& each) { return each.second.log_likelihood; });
  // Where few edges show, several places fit, and their mean is the least wrong.
  Eigen::Vector4d sum = Eigen::Vector4d::Zero();
  for (const auto& [other, its] : found)
    sum += std::exp(its.log_likelihood - fit.log_likelihood) *
           Vec3(other.translation()).homogeneous().eval();
  pose.translation() = sum.hnormalized();
  const Rigid3 change = rough.inverse() * pose;
  const bool holds = fit.length > kLeastLength && change.translation().norm() < 1.2 * reach &&
                     turn_of(change.linear()).norm() < kLargestTurn;
  return holds ? std::optional(pose) : std::nullopt;
}

}  // namespace onplan
