// Renders labelled pictures of simulated sites.
// Usage: stills landmarks|ground|low-things FOLDER SITES
// Beside each picture are rows of `class x y width height plainness`, as shares of its size, or a
// mask of the ground.
#include <fmt/core.h>

#include "core/files.h"
#include "core/parallel.h"
#include "core/picture.h"
#include "plan/plan.h"
#include "plan/seen_landmarks.h"
#include "sim/corridor_model.h"
#include "sim/demo_model.h"
#include "sim/film.h"

namespace onplan {
namespace {

constexpr int kStillsOfSite = 16;

enum class Subject { kLandmarks, kGround, kLowThings };

struct Outlooks {
  std::vector<Vec2> targets;
  Vec2 ranges;   // Metres from the target: the least and the most.
  Vec2 heights;  // Of the camera.
  double reach;  // Metres about the target's middle that it may fill.
};

Outlooks onto_landmarks(const Storey& storey) {
  Outlooks outlooks{{}, {1.2, 7}, {0.5, 1.6}, 0.6};
  for (const Landmark& landmark : seen_landmarks(storey))
    outlooks.targets.push_back(landmark.position);
  return outlooks;
}

// They fill few pixels of a picture taken at random, and matter most to a robot.
Outlooks onto_low_things(const Site& site) {
  Outlooks outlooks{{}, {0.5, 2.8}, {0.35, 0.8}, 0.9};
  for (const Part& part : site.parts) {
    if (part.height < 0.3) outlooks.targets.emplace_back(bounds_of(part.element.outline).center());
  }
  return outlooks;
}

// Most look roughly at a target.
Rigid3 any_viewpoint(const Outlooks& outlooks, const Site& site, Random& random) {
  for (;;) {
    const Vec2& target = outlooks.targets[random.index(outlooks.targets.size())];
    const Vec2 back = random.uniform(outlooks.ranges[0], outlooks.ranges[1]) *
                      unit_vector(random.uniform(-kPi, kPi));
    const Vec2 spot = target + back;
    const auto is_floor = [&](const Vec2& point) {
      return site.ground.value_or(point, {}) == Ground::kFloor;
    };
    const Polyline sight =
        Segment{spot, target + std::min(outlooks.reach, back.norm()) * back.normalized()}.samples(
            0.04);
    if (!std::ranges::all_of(arc(spot, 0.25, 0, 2 * kPi, 0.01), is_floor) ||
        !(std::ranges::all_of(sight, is_floor) || random.chance(0.03)))
      continue;
    const Vec3 place(spot.x(), spot.y(), random.uniform(outlooks.heights[0], outlooks.heights[1]));
    const Vec3 turns{angle_of(-back) + random.normal(0.35), random.normal(0.08),
                     random.normal(0.02)};
    return Eigen::Translation3d(place) * Eigen::AngleAxisd(turns[0], Vec3::UnitZ()) *
           Eigen::AngleAxisd(turns[1], Vec3::UnitY()) * Eigen::AngleAxisd(turns[2], Vec3::UnitX()) *
           kBaseFromOptical;
  }
}

// 1 for ground, 2 for objects, 3 for people and 4 for sky.
std::string ground_mask(const Scene& scene, const Camera& camera, const Rigid3& pose,
                        std::span<const Person> people) {
  Grid<std::uint8_t> mask(camera.width, camera.height);
  for (int y = 0; y < camera.height; ++y) {
    for (int x = 0; x < camera.width; ++x) {
      const Vec3 way = pose.linear() * camera.bearing(Vec2(x, y));
      const Echo echo = scene.cast(pose.translation(), way, people);
      const bool is_floor =
          echo.normal.z() > 0.9 && pose.translation().z() + echo.range * way.z() < 0.02;
      mask(x, camera.height - 1 - y) = std::isinf(echo.range)      ? 4
                                       : !echo.carried_by.isZero() ? 3
                                       : is_floor                  ? 1
                                                                   : 2;
    }
  }
  return encode_png(mask, std::array<Rgba, 5>{{{0, 0, 0, 255},
                                               {0, 160, 0, 255},
                                               {90, 90, 90, 255},
                                               {220, 0, 0, 255},
                                               {90, 160, 255, 255}}});
}

void render_site(std::uint64_t seed, Subject subject, const std::filesystem::path& folder) {
  const bool of_ground = subject != Subject::kLandmarks;
  Random random(seed);
  const ScratchFolder scratch;
  write_file(scratch.path() / "site.ifc",
             seed % 2 == 0 ? demo_model() : corridor_model({30, 14, 5, 2, seed}));
  Warnings warnings;
  const Plan plan = read_plan(scratch.path() / "site.ifc", {.sensor_height = 0.3}, warnings);
  const Storey& storey = plan.storeys[random.index(plan.storeys.size())];
  const SimOptions options{.seed = seed,
                           .moved_walls = 0,
                           .missing_walls = 0,
                           .clutter = of_ground ? 20.0 : 8.0,
                           .low_clutter = of_ground ? 0.35 : 0,
                           .shut_doors = 0.55,
                           .moved_fittings = 0,
                           .film = SimOptions::Film::kColour,
                           .picture_width = 320,
                           .exposure = 0,
                           .texture = random.uniform(0, 1.3)};
  Site site = build_site(storey, options);
  shut_lifts(storey, site);
  const auto scene = std::make_shared<Scene>(site, 0.3, storey.elevation);
  const auto fittings = std::make_shared<Fittings>(storey, site, seed);
  const Outlooks landmarks = onto_landmarks(storey);
  const Outlooks low_things = onto_low_things(site);
  for (int i = 0; i < kStillsOfSite; ++i) {
    const bool seeks_low =
        subject == Subject::kLowThings && !low_things.targets.empty() && i % 4 > 0;
    Rigid3 pose = any_viewpoint(seeks_low ? low_things : landmarks, site, random);
    const std::filesystem::path name = folder / fmt::format("{}-{}", seed, i);
    if (of_ground) {
      const Rigid2 ahead(pose.translation().head<2>(), angle_of(pose.linear().col(2).head<2>()));
      const std::vector<Person> people(
          random.chance(seeks_low ? 0.15 : 0.3),
          {ahead * Rigid2(Vec2{random.uniform(1, 3), random.normal(0.5)}, i), 0.15});
      pose = Eigen::Translation3d(pose.translation()) *
             Eigen::AngleAxisd((seeks_low ? i % 4 == 1 : i % 2) * random.uniform(-kPi, kPi),
                               Vec3::UnitZ()) *
             Rigid3(pose.linear());
      pose.rotate(Eigen::AngleAxisd(-random.uniform(seeks_low ? 0.25 : 0.05, 0.65), Vec3::UnitX()));
      const Film film(scene, {{0, pose}}, {people}, options,
                      i % 4 < 2 || seeks_low ? fittings : nullptr);
      write_file(name.string() + ".jpg", encode_jpeg(film.frame(0).colour));
      write_file(name.string() + ".png", ground_mask(*scene, film.camera(), pose, people));
      continue;
    }
    const Film film(scene, {{0, pose}}, {{}}, options, fittings);
    const Vec2 size(film.camera().width, film.camera().height);
    std::string labels;
    for (const auto& [seen, position] : fittings->in_view(*scene, {}, film.camera(), pose)) {
      const Vec2 middle = seen.box.center().cwiseQuotient(size);
      const Vec2 extent = seen.box.sizes().cwiseQuotient(size);
      labels += fmt::format("{} {:.4f} {:.4f} {:.4f} {:.4f} {:.2f}\n",
                            std::ranges::find(kSeenKinds, seen.kind) - kSeenKinds.begin(),
                            middle.x(), middle.y(), extent.x(), extent.y(), seen.confidence);
    }
    write_file(name.string() + ".jpg", encode_jpeg(film.frame(0).colour));
    write_file(name.string() + ".txt", labels);
  }
}

}  // namespace
}  // namespace onplan

int main(int count, char** arguments) try {
  constexpr std::uint64_t kFirstSeed = 1'000'000;  // Far from those of the benchmarks.
  constexpr std::array<std::string_view, 3> kSubjects{"landmarks", "ground", "low-things"};
  const auto* const subject = std::ranges::find(kSubjects, count == 4 ? arguments[1] : "");
  if (subject == kSubjects.end())
    throw std::runtime_error(
        "give landmarks, ground or low-things, a folder and a number of sites");
  onplan::parallel_for(std::stoul(arguments[3]), [&](size_t i) {
    onplan::render_site(kFirstSeed + i, static_cast<onplan::Subject>(subject - kSubjects.begin()),
                        arguments[2]);
  });
} catch (const std::exception& error) {
  std::fprintf(stderr, "stills: %s\n", error.what());
  return 1;
}
