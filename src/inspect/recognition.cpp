#include "inspect/recognition.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "core/parallel.h"

namespace onplan {
namespace {

constexpr double kReach = 0.42;  // Metres. Further off, it is one wall missing and another extra.
constexpr double kStation = 0.1;
// Cupboards and stacks are at least this deep, and seldom this long.
constexpr double kShallowestFurniture = 0.2;
constexpr double kLongestFurniture = 1.7;

// The gap at which each point was taken by a member, or NaN.
using Claims = std::vector<double>;

class Recogniser {
 public:
  Recogniser(const Member& member, const SurfaceMap& faces, const Sightings& sightings,
             const OpenSpace& open, const RecognitionOptions& options, const Claims& claims)
      : member_(member),
        faces_(faces),
        seen_(sightings.surface.points()),
        open_(open),
        options_(options) {
    for (size_t i = 0; i < member.sides.size(); ++i) add_side(i, sightings.surface, claims);
    std::ranges::stable_sort(candidates_, {}, [](const Candidate& c) { return c.pairing.point; });
  }

  Recognition run() const {
    Recognition as_planned = examine({0, 0, 0});
    as_planned.open = open_length(as_planned);
    as_planned.pairings.clear();
    std::optional<Recognition> best;
    double to_beat = 0;
    const double at_home = as_planned.found;
    for (const Vec3& motion : likely_motions()) {
      const Recognition trial = examine(motion);
      const bool stays = motion.head<2>().norm() <= home();
      // Recesses and openings that the plan lacks are common, so they cost the plan's place little.
      const double merit =
          stays ? (1.5 * trial.found - 0.5 * trial.clear)
                : (trial.found - 2 * trial.clear -
                   (motion.head<2>().norm() > home() + 1.5 * options_.band ? 2 * at_home : 0)) *
                      (1 - 0.3 * motion.head<2>().norm() / reach());
      if (merit <= to_beat ||
          trial.found <
              std::min(stays ? 0.2 : 0.4, (member_.is_post() && !stays ? 0.6 : 0.5) * trial.length))
        continue;
      // On a loose plan, a short stretch a long way off is as likely something else.
      if (!stays && member_.element->is_wall() && trial.found < 10 * options_.slack) continue;
      if (may_be_door_leaf(trial) ||
          (!stays && (is_too_small_to_tell(trial, as_planned) || is_oblique(trial))))
        continue;
      if (!stays && may_be_furniture(trial, as_planned)) {
        as_planned.screened = true;
        continue;
      }
      to_beat = merit;
      best = trial;
    }
    if (!best) return as_planned;
    Recognition found = with_other_side(*best);
    found.open = open_length(found);
    return found;
  }

 private:
  struct Candidate {
    Pairing pairing;
    Vec3 by_motion;
    Vec2 way;       // Of its side, in the member's frame.
    double along;   // From the start of its side.
    double weight;  // Less for a rough point.
  };
  // A spot on a side. Those that lie across a straight member from each other share a number.
  struct Station {
    Vec2 inside;
    size_t number;
    Segment across;  // Through the member, and some way into the space on both sides.
  };

  // How far from its place a member still stands as planned, and how far it is looked for.
  double home() const { return std::max(options_.band, options_.slack); }
  double reach() const { return std::clamp(2.5 * options_.resolves, kReach, 3 * kReach); }

  // A recess, or a wall that stands a little off, leaves the planned place empty too. And the
  // frames of a glass wall that a drawing does not mark break its place into short stretches.
  double open_length(const Recognition& trial) const {
    constexpr double kWidestPane = 1.2;  // Metres.
    if (trial.clear == 0) return 0;
    const Rigid2 moved = motion_of(member_, trial.motion);
    enum State { kUnknown, kBlocked, kOpen };
    std::vector<State> states(numbers_.size(), kUnknown);
    for (const auto& [inside, number, across] : stations_) {
      const Segment line{moved * across.from, moved * across.to};
      states[number] = std::max(states[number], open_.is_open(line) && open_.is_proven(line) ? kOpen
                                                : open_.is_blocked(line) ? kBlocked
                                                                         : kUnknown);
    }
    // Furniture breaks the place of a wall that is not there at all, too.
    const bool is_mostly_empty = trial.clear > 0.6 * trial.length && trial.clear > 2.5;
    const double doubt =
        member_.element->is_wall() ? (is_mostly_empty ? 3 : 8) * options_.slack : 0;
    const double shortest = std::min(kWidestPane, trial.length / 4) + doubt;
    std::vector<double> runs{0};
    for (const auto& [key, number] : numbers_) {
      if (states[number] == kBlocked) runs.push_back(0);
      if (states[number] == kOpen) runs.back() += kStation;
    }
    double length = 0;
    for (const double run : runs) length += run >= shortest ? run : 0;
    return std::min(length, trial.clear);
  }

  void add_side(size_t index, const SurfaceMap& seen, const Claims& claims) {
    constexpr double kDeepest =
        0.12;  // Metres behind a side at which it is asked whether it stands.
    const double beside = std::clamp(1.25 * options_.resolves, kShallowestFurniture,
                                     kShallowestFurniture + 3 * options_.slack);
    const Segment& side = member_.sides[index];
    const Vec2 normal = side.outwards();
    const Rigid2 member_from_plan = member_.box.pose.inverse();
    const std::vector<Segment> edges = edges_of(member_.element->outline);
    first_station_.push_back(stations_.size());
    for (const Vec2& spot : side.samples(kStation)) {
      const auto key = member_.is_straight
                           ? static_cast<int>(std::floor((member_from_plan * spot).x() / kStation))
                           : static_cast<int>(stations_.size());
      double depth = kDeepest;
      for (const Segment& edge : edges)
        depth = std::min(depth, edge.range_from(spot - 1e-3 * normal, -normal) / 2);
      stations_.push_back({spot - depth * normal,
                           numbers_.try_emplace(key, numbers_.size()).first->second,
                           {spot + beside * normal, spot - (2 * depth + beside) * normal}});
    }
    const double reach = member_.is_judged() ? this->reach() : home();
    const double overhang = member_.is_straight ? 0 : reach;
    for (const size_t i :
         seen.within(side.middle(), std::hypot(side.length() / 2 + overhang, reach))) {
      const SurfacePoint& point = seen.points()[i];
      const double gap = normal.dot(point.position - side.from);
      const double along = side.direction().dot(point.position - side.from);
      if (point.normal.dot(normal) < (point.flat ? 0.9 : 0.5) || std::abs(gap) > reach ||
          along < -overhang || along > side.length() + overhang ||
          std::abs(claims[i] - gap) > 0.005)
        continue;
      // Maps leak into hollow walls, where the far skin looks like this one set back.
      if (gap < -kShallowestFurniture &&
          open_.map().value_or(point.position - gap * normal, {}) != Occupancy::kFree)
        continue;
      // What lies on another wall's planned face is that wall.
      if (std::abs(gap) > 2 * (home() + options_.band) &&
          faces_.nearest(point, home() + options_.band) != nullptr)
        continue;
      candidates_.push_back({{i, index, gap},
                             gap_by_motion(member_, side, point.position),
                             member_from_plan.rotate(side.direction()),
                             along,
                             point.flat ? 1 : 0.5});
    }
  }

  double miss_of(const Candidate& candidate, const Vec3& motion) const {
    return candidate.pairing.gap - options_.swell - candidate.by_motion.dot(motion);
  }

  // As a share of its side's length.
  double place_of(const Candidate& candidate, const Vec3& motion) const {
    return (candidate.along - candidate.way.dot(motion.head<2>())) /
           member_.sides[candidate.pairing.side].length();
  }

  double votes_for(const Vec3& motion) const {
    double votes = 0;
    for (const Candidate& candidate : candidates_) {
      const double miss = miss_of(candidate, motion) / options_.band;
      if (std::abs(miss) < 1 && std::abs(place_of(candidate, motion) - 0.5) <= 0.5)
        votes += candidate.weight * square(1 - square(miss));
    }
    return votes;
  }

  // The best near the plan's place, and the few best elsewhere, by a Hough transform.
  std::vector<Vec3> likely_motions() const {
    constexpr size_t kMost = 5;
    constexpr double kFarthestTurn = 0.16;  // Metres at the lever.
    if (candidates_.empty()) return {};
    const double step = options_.band / (member_.is_straight ? 3 : 2);
    const auto steps = [&](double metres) { return static_cast<int>(metres / step); };
    const int across = steps(member_.is_judged() ? reach() - options_.band : 0);
    const int along = member_.is_straight ? 0 : across;
    const int turns = member_.is_straight && member_.is_judged()
                          ? steps(std::min(kFarthestTurn, radians(3) * member_.lever()))
                          : 0;
    std::vector<std::pair<double, Vec3>> all;
    for (int x = -along; x <= along; ++x) {
      for (int y = -across; y <= across; ++y) {
        for (int turn = -turns; turn <= turns; ++turn) {
          const Vec3 motion = step * Vec3(x, y, turn);
          const double votes = votes_for(motion) * (1 - 0.5 * motion.lpNorm<1>());
          if (votes > 0) all.emplace_back(votes, motion);
        }
      }
    }
    std::ranges::stable_sort(all, std::greater(), [](const auto& entry) { return entry.first; });
    std::vector<Vec3> motions;
    bool has_near = false;
    for (const auto& entry : all) {
      const Vec3& motion = entry.second;
      const bool near = motion.head<2>().norm() <= home();
      const bool distinct = std::ranges::none_of(motions, [&](const Vec3& other) {
        return (motion - other).head<2>().norm() < 2 * options_.band;
      });
      if (distinct && (near ? !has_near : motions.size() < kMost)) {
        motions.push_back(motion);
        has_near |= near;
      }
    }
    return motions;
  }

  // Calls `visit` for the stations that a point stands for.
  template <typename Visit>
  void for_each_station(size_t side, double place, Visit visit) const {
    const size_t first = first_station_[side];
    const auto count = static_cast<int>(
        (side + 1 < first_station_.size() ? first_station_[side + 1] : stations_.size()) - first);
    for (const double nudge : {-0.25, 0.25})
      visit(stations_[first + std::clamp(static_cast<int>(place * count + nudge), 0, count - 1)]);
  }

  Recognition examine(const Vec3& motion, double proud = 0) const {
    enum State { kUnknown, kClear, kFound };
    std::vector<State> states(numbers_.size(), kUnknown);
    const auto raise = [&](State state) {
      return [&states, state](const Station& at) {
        states[at.number] = std::max(states[at.number], state);
      };
    };
    const Rigid2 moved = motion_of(member_, motion);
    for (const Station& station : stations_) {
      if (open_.is_clear(moved * station.inside)) raise(kClear)(station);
    }
    Recognition result{
        .motion = motion, .proud = proud, .length = kStation * static_cast<double>(states.size())};
    for (const Candidate& candidate : candidates_) {
      const double miss = (miss_of(candidate, motion) - proud) / options_.band;
      const double place = place_of(candidate, motion);
      const bool taken =
          !result.pairings.empty() && result.pairings.back().point == candidate.pairing.point;
      if (place < 0 || place > 1 || miss > 1 || taken) continue;
      if (miss > -1) {
        result.pairings.push_back(candidate.pairing);
        for_each_station(candidate.pairing.side, place, raise(kFound));
      } else if (miss < -2 && candidate.weight == 1 && member_.is_straight) {
        for_each_station(candidate.pairing.side, place, raise(kClear));  // It was seen through.
      }
    }
    result.found = kStation * static_cast<double>(std::ranges::count(states, kFound));
    result.clear = kStation * static_cast<double>(std::ranges::count(states, kClear));
    return result;
  }

  struct Hand {
    double found = 0;  // Metres.
    double gap = 0;    // The mean.
  };

  // Of the side that looks to the member's left (1) or right (-1).
  Hand hand_of(int hand, const Recognition& trial) const {
    std::set<size_t> numbers;
    double gaps = 0;
    int count = 0;
    for (const auto& [point, side, gap] : trial.pairings) {
      const Segment& line = member_.sides[side];
      if (hand * member_.box.pose.inverse().rotate(line.outwards()).y() < 0) continue;
      for_each_station(side,
                       line.direction().dot(seen_[point].position - line.from) / line.length(),
                       [&](const Station& at) { numbers.insert(at.number); });
      gaps += gap - options_.swell;
      ++count;
    }
    return {kStation * static_cast<double>(numbers.size()), gaps / std::max(count, 1)};
  }

  // A wall that is thicker or thinner than planned is at first found by one side alone.
  Recognition with_other_side(Recognition found) const {
    constexpr double kLargestChange = 0.16;  // Metres: less than any furniture is deep.
    if (!member_.is_straight || !member_.is_judged() || found.length < 1.5) return found;
    const int lost = hand_of(1, found).found < hand_of(-1, found).found ? 1 : -1;
    double to_beat = std::max(0.6 * found.length, 2 * hand_of(lost, found).found);
    const Vec3 motion = found.motion;
    const double step = options_.band / 2;
    for (int i = 2; i * step < kLargestChange && to_beat < found.length; ++i) {
      for (const double proud : {i * step / 2, -i * step / 2}) {
        Recognition trial = examine(motion + Vec3(0, lost * proud, 0), proud);
        const Hand other = hand_of(lost, trial);
        trial.proud = (other.gap + hand_of(-lost, trial).gap) / 2;
        const bool is_one_sheet = -2 * trial.proud > 0.7 * member_.box.size.y();
        if (other.found <= to_beat || 2 * std::abs(trial.proud) > kLargestChange || is_one_sheet)
          continue;
        to_beat = other.found;
        found = std::move(trial);
      }
    }
    return found;
  }

  // A door that stands open where a wall was left out.
  static bool may_be_door_leaf(const Recognition& trial) {
    return trial.found < 1.5 && trial.clear > std::max(trial.found, 1.0);
  }

  // Any corner looks like a stub or a post, so one is elsewhere only if its own place is empty, or
  // if nothing else stands near.
  bool is_too_small_to_tell(const Recognition& trial, const Recognition& as_planned) const {
    if (member_.box.size.x() >= 0.35 || as_planned.clear >= 0.5 * as_planned.length) return false;
    const Rectangle found{motion_of(member_, trial.motion) * member_.box.pose,
                          member_.box.size.array() + 2 * options_.band};
    const auto within = std::ranges::count_if(candidates_, [&](const Candidate& c) {
      return found.contains(seen_[c.pairing.point].position);
    });
    return !member_.is_post() || 4 * within < 3 * std::ssize(candidates_);
  }

  // Something that crosses the line at an angle, such as a board that leans there.
  bool is_oblique(const Recognition& trial) const {
    constexpr double kSineOfLargestTurn = 0.12;
    double turns = 0;
    for (const Pairing& pairing : trial.pairings)
      turns += cross(member_.sides[pairing.side].outwards(), seen_[pairing.point].normal) *
               seen_[pairing.point].flat;
    return member_.is_straight &&
           std::abs(turns) > kSineOfLargestTurn * static_cast<double>(trial.pairings.size());
  }

  // Metres along a straight member from the first point to the last.
  double span_of(const Recognition& trial) const {
    Box2 spread;
    for (const Pairing& pairing : trial.pairings)
      spread.extend(member_.box.pose.inverse() * seen_[pairing.point].position);
    return member_.is_straight ? spread.sizes().x() + kStation : trial.found;
  }

  // A surface before a wall's planned place may hide it. One behind that place cannot.
  bool may_be_furniture(const Recognition& trial, const Recognition& as_planned) const {
    const auto count = static_cast<double>(trial.pairings.size());
    double behind = 0;
    double depth = 0;
    for (const Pairing& pairing : trial.pairings) {
      behind += pairing.gap - options_.swell < -options_.band / 2;
      depth += (pairing.gap - options_.swell) / count;
    }
    if (behind >= std::min(3.0, count / 2)) return false;
    const double share = trial.found / trial.length;
    // Between two cupboards the wall would show. In a wall's own niches nothing does.
    const bool shows_at_home = as_planned.found >= 0.1 * trial.found;
    if (trial.clear > (shows_at_home || trial.found < kLongestFurniture ? 0.1 : 0.45) * trial.found)
      return true;
    if (depth < kShallowestFurniture) return share < 0.4 && trial.found < 2 * kLongestFurniture;
    const bool fills_its_place = share > 0.7 && trial.found >= 1;
    // Things stand before a moved wall too, which then shows between them, and never where it
    // should.
    const double span = !shows_at_home && trial.found > 0.7 ? span_of(trial) : 0;
    const bool runs_its_length =
        span > 0.75 * trial.length || (span > kLongestFurniture && share > 0.4);
    // No cupboard is as long as a long wall.
    const bool is_whole_wall = share > 0.6 && span > std::max(0.75 * trial.length, 2.1);
    const double deepest = is_whole_wall ? std::max(0.33, 2.5 * options_.resolves) : 0.33;
    return depth > deepest || !(fills_its_place || runs_its_length ||
                                (share > 0.5 && trial.found > kLongestFurniture));
  }

  const Member& member_;
  const SurfaceMap& faces_;  // Of the whole storey.
  const Surface& seen_;
  const OpenSpace& open_;
  const RecognitionOptions& options_;
  std::vector<Candidate> candidates_;
  std::vector<Station> stations_;
  std::vector<size_t> first_station_;  // Of each side.
  std::map<int, size_t> numbers_;
};

}  // namespace

Rigid2 motion_of(const Member& member, const Vec3& motion) {
  const Rigid2& pose = member.box.pose;
  return motion_about(pose.translation(), pose.rotate(motion.head<2>()),
                      motion.z() / member.lever());
}

Vec3 gap_by_motion(const Member& member, const Segment& side, const Vec2& spot) {
  const Rigid2 member_from_plan = member.box.pose.inverse();
  const Vec2 normal = member_from_plan.rotate(side.outwards());
  return {member.is_straight ? 0 : normal.x(), normal.y(),
          cross(member_from_plan * spot, normal) / member.lever()};
}

std::vector<Recognition> recognise(std::span<const Member> members, const SurfaceMap& faces,
                                   const Sightings& sightings, const OpenSpace& open,
                                   const RecognitionOptions& options) {
  Claims claims(sightings.piece_of.size(), NAN);
  std::vector<Recognition> all(members.size());
  const auto run = [&](size_t i) {
    all[i] = Recogniser(members[i], faces, sightings, open, options, claims).run();
  };
  parallel_for(members.size(), run);

  // Those that stand as planned have the first claim, and then the best seen.
  std::vector<size_t> order(members.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](size_t i) {
    return std::pair(all[i].motion.head<2>().norm() > options.band, -all[i].found);
  });
  for (const size_t i : order) {
    const auto is_lost = [&](const Pairing& pairing) {
      return std::abs(claims[pairing.point] - pairing.gap) > 0.005;
    };
    if (std::ranges::any_of(all[i].pairings, is_lost)) run(i);
    for (const Pairing& pairing : all[i].pairings) claims[pairing.point] = pairing.gap;
  }
  return all;
}

}  // namespace onplan
