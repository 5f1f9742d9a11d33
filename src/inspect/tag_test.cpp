#include "inspect/tag_test.h"

#include <fmt/core.h>

#include <Eigen/Eigenvalues>
#include <algorithm>

#include "core/headings.h"
#include "core/parallel.h"
#include "core/table.h"
#include "core/text.h"
#include "onplan/error.h"
#include "perceive/tags.h"

namespace onplan {
namespace {

struct TagRay {
  size_t frame = 0;
  Vec3 origin{0, 0, 0};
  Vec3 way{0, 0, 1};
  double size = 0;  // The angle across the tag, which tells how near it is.
};

// Its middle is where its diagonals cross, through any lens.
TagRay ray_to(const Tag& tag, const Camera& camera, const Rigid3& pose, size_t frame) {
  const auto corner = [&](size_t i) { return camera.bearing(tag.corners.at(i)); };
  const Vec3 middle = corner(0).cross(corner(2)).cross(corner(1).cross(corner(3))).normalized();
  return {frame, pose.translation(),
          pose.linear() * (middle.dot(corner(0)) > 0 ? middle : Vec3(-middle)),
          std::max((corner(0) - corner(2)).norm(), (corner(1) - corner(3)).norm())};
}

std::optional<Vec3> meeting_of(std::span<const TagRay> rays) {
  constexpr double kLeastSpread = radians(1.5);
  Mat3 weights = Mat3::Zero();
  Vec3 sum(0, 0, 0);
  for (const TagRay& ray : rays) {
    const Mat3 across = square(ray.size) * (Mat3::Identity() - ray.way * ray.way.transpose());
    weights += across;
    sum += across * (ray.origin - rays[0].origin);
  }
  const Vec3 spreads = Eigen::SelfAdjointEigenSolver<Mat3>(weights).eigenvalues();
  if (!(spreads[0] > square(kLeastSpread) * spreads[2])) return std::nullopt;
  return rays[0].origin + weights.inverse() * sum;
}

std::map<int, std::vector<TagRay>> rays_in(const Footage& footage, const Trajectory& trajectory,
                                           Warnings& warnings, const Progress& progress) {
  constexpr size_t kBatch = 16;
  constexpr Nanoseconds kSameFrame = kSecond / 500;
  std::array<TagFinder, 4> finders;
  std::map<int, std::vector<TagRay>> rays;
  std::vector<std::pair<PendingShot, size_t>> batch;
  const auto work = [&] {
    std::vector<std::vector<Tag>> found(batch.size());
    parallel_for(finders.size(), [&](size_t k) {
      for (size_t i = k; i < batch.size(); i += finders.size())
        found[i] = finders.at(k).find(grey_of(batch[i].first.develop().colour));
    });
    for (size_t i = 0; i < batch.size(); ++i) {
      for (const Tag& tag : found[i])
        rays[tag.id].push_back(ray_to(tag, footage.summary().rig.camera,
                                      trajectory[batch[i].second].pose, batch[i].second));
    }
    batch.clear();
  };
  footage.for_each_shot(
      [&](PendingShot shot) {
        const auto pose =
            std::ranges::lower_bound(trajectory, shot.time - kSameFrame, {}, &TimedPose::time);
        if (pose == trajectory.end() || pose->time > shot.time + kSameFrame) return true;
        progress("Finding tags", static_cast<double>(pose - trajectory.begin()) /
                                     static_cast<double>(trajectory.size()));
        batch.emplace_back(std::move(shot), pose - trajectory.begin());
        if (batch.size() == kBatch) work();
        return true;
      },
      warnings);
  work();
  return rays;
}

}  // namespace

SurveyedTags read_surveyed_tags(const std::filesystem::path& file) {
  const Table table(file);
  std::array<size_t, 3> columns{0, 1, 2};  // Of the id, x and y.
  SurveyedTags tags;
  for (const Table::Row& row : table.rows()) {
    const auto is_number = [&](size_t column) { return table.is_number(row, column); };
    if (tags.empty() && std::ranges::none_of(columns, is_number)) {
      for (size_t i = row.cells.size(); i-- > 0;) {
        const std::string heading = lower_case(row.cells[i]);
        if (const auto axis = Heading(heading).axis(); axis && *axis < 2) columns.at(*axis + 1) = i;
        if (heading == "id" || heading.starts_with("tag")) columns[0] = i;
      }
      continue;
    }
    const double id = table.number(row, columns[0]);
    if (!(id >= 0 && id < kTagCount && id == std::floor(id)))
      table.fail(row, "the id is not that of a 36h11 tag", "Give rows of id,x,y");
    if (!tags.emplace(id, Vec2(table.number(row, columns[1]), table.number(row, columns[2])))
             .second)
      table.fail(row, "this tag is listed twice", "Keep one row for each");
  }
  if (tags.empty()) throw InputError(file, "", "there are no tags", "Give rows of id,x,y");
  return tags;
}

TagPasses locate_tags(const Footage& footage, const Trajectory& trajectory, Warnings& warnings,
                      const Progress& progress) {
  constexpr size_t kLongestGap = 30;  // Frames within one pass.
  TagPasses passes;
  for (const auto& [id, rays] : rays_in(footage, trajectory, warnings, progress)) {
    for (size_t first = 0, end = 1; first < rays.size(); first = end++) {
      while (end < rays.size() && rays[end].frame - rays[end - 1].frame <= kLongestGap) ++end;
      if (const auto middle = meeting_of(std::span(rays).subspan(first, end - first)))
        passes[id].push_back(*middle);
    }
  }
  return passes;
}

std::vector<TagError> tag_errors(TagPasses passes, const SurveyedTags& surveyed, TagFit alignment) {
  std::erase_if(passes, [&](const auto& entry) { return !surveyed.contains(entry.first); });
  std::vector<Vec2> means;
  std::vector<Vec2> truths;
  for (const auto& [id, middles] : passes) {
    means.emplace_back(0, 0);
    for (const Vec3& middle : middles) means.back() += middle.head<2>() / middles.size();
    truths.emplace_back(surveyed.at(id));
  }
  const Similarity2 fit = alignment == TagFit::kNone || means.size() < 2
                              ? Similarity2()
                              : fit_similarity(means, truths, alignment == TagFit::kSimilarity);
  std::vector<TagError> errors;
  for (const auto& [id, middles] : passes) {
    const size_t i = errors.size();
    double sum = 0;
    for (const Vec3& middle : middles)
      sum += (fit * Vec2(middle.head<2>()) - truths[i]).squaredNorm();
    errors.push_back({id, middles.size(), std::sqrt(sum / static_cast<double>(middles.size()))});
    if (i > 0)
      errors.back().distance =
          fit.scale * (means[i] - means[i - 1]).norm() - (truths[i] - truths[i - 1]).norm();
  }
  return errors;
}

}  // namespace onplan
