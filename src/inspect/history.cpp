#include "inspect/history.h"

#include <algorithm>
#include <map>
#include <utility>

namespace onplan {
namespace {

// Two figures contradict each other if even their difference would be a fault. An element that lies
// at the tolerance would otherwise be corrected and shifted by turns.
bool differ(const Deviation& a, const Deviation& b) {
  const auto apart = [](const std::optional<Measured>& first, const std::optional<Measured>& second,
                        const Vec2& first_way = {1, 0}, const Vec2& second_way = {1, 0}) {
    return first && second &&
           Measured{(first->value * first_way - second->value * second_way).norm(),
                    std::hypot(first->sigma, second->sigma)}
               .is_fault(0);
  };
  return apart(a.offset, b.offset, a.direction, b.direction) || apart(a.rotation, b.rotation) ||
         apart(a.width, b.width) || apart(a.lean, b.lean, a.lean_direction, b.lean_direction);
}

// Lines across an element that reach as far as a visit may have misplaced it. Its ends may be
// misplaced too, and get none.
std::vector<Segment> lines_across(const Rectangle& box, double slack) {
  const double half = box.size.y() / 2 + slack;
  const double end = box.size.x() / 2 - slack / 2;
  std::vector<Segment> lines;
  if (end <= 0.05) return lines;
  for (const Vec2& spot : Segment{{-end, 0}, {end, 0}}.samples(0.1))
    lines.push_back({box.pose * Vec2(spot.x(), -half), box.pose * Vec2(spot.x(), half)});
  return lines;
}

// Whether one visit saw open space where the other saw something stand. Two visits that saw
// different stretches of a half-built wall, or saw it a little apart, agree.
bool contradict(const Deviation& found, const Visit::Floor& absent, const Visit::Floor& standing) {
  constexpr int kDoorway = 12;  // In lines.
  const Vec2 shift = found.offset.value_or(Measured()).value * found.direction;
  const Rectangle box{Rigid2(shift, 0) * found.box.pose, found.box.size};
  int against = 0;
  int alike = 0;
  for (const Segment& line :
       lines_across(box, 0.1 + std::hypot(absent.resolves, standing.resolves))) {
    const bool stands = standing.open.is_blocked(line);
    against += stands && absent.open.is_open(line);
    alike += stands ? absent.open.is_blocked(line)
                    : standing.open.is_open(line) && absent.open.is_open(line);
  }
  return against > std::min(alike, kDoorway);
}

bool was_empty(const Rectangle& wall, const Visit::Floor& empty, const Visit::Floor& standing) {
  const std::vector<Segment> lines =
      lines_across(wall, 0.1 + std::hypot(empty.resolves, standing.resolves));
  return 10 * std::ranges::count_if(lines,
                                    [&](const Segment& line) { return empty.open.is_open(line); }) >
         6 * std::ssize(lines);
}

Change change_between(const Deviation& before, const Visit::Floor& then, const Deviation& after,
                      const Visit::Floor& now) {
  using enum Condition;
  if (before.condition == after.condition && after.condition != kMoved) return Change::kNone;
  if (before.condition == kMissing)
    return contradict(after, then, now) ? Change::kBuilt : Change::kNone;
  if (after.condition == kMissing)
    return contradict(before, now, then) ? Change::kRemoved : Change::kNone;
  if (!differ(before, after)) return Change::kNone;
  return after.condition == kOk ? Change::kCorrected : Change::kShifted;
}

class Biographer {
 public:
  explicit Biographer(std::span<const Visit> visits) : visits_(visits) {}

  std::vector<Biography> run() {
    for (now_ = 0; now_ < visits_.size(); ++now_) {
      for (Biography& each : all_) each.states[now_] = each.states[now_ - 1];
      for (const Visit::Floor& floor : visits_[now_].floors) add(floor);
    }
    return std::move(all_);
  }

 private:
  Biography& begin(const std::string& storey, const Deviation& first) {
    all_.push_back({storey, first, std::vector(visits_.size(), Condition::kUnseen),
                    std::vector(visits_.size(), Change::kNone)});
    all_.back().latest.condition = Condition::kUnseen;
    judged_on_.push_back(nullptr);
    return all_.back();
  }

  const Visit::Floor*& witness_of(const Biography& element) {
    return judged_on_[&element - all_.data()];
  }

  void add(const Visit::Floor& floor) {
    for (Biography& each : all_) {
      if (each.storey == floor.storey && each.states[now_] == Condition::kExtra &&
          was_empty(each.latest.box, floor, *witness_of(each))) {
        each.states[now_] = Condition::kMissing;
        each.changes[now_] = Change::kRemoved;
      }
    }
    for (const Deviation& deviation : floor.deviations) {
      if (deviation.condition == Condition::kExtra) {
        add_extra(floor, deviation);
      } else {
        add_planned(floor, deviation);
      }
    }
  }

  void add_planned(const Visit::Floor& floor, const Deviation& deviation) {
    const auto [entry, is_new] = index_of_.try_emplace({floor.storey, deviation.id}, all_.size());
    Biography& element = is_new ? begin(floor.storey, deviation) : all_[entry->second];
    if (deviation.condition == Condition::kUnseen) {
      // A door that format 1 has as missing with its wall may be shut, and so unmeasured, later.
      if (deviation.kind == ElementKind::kDoor && element.states[now_] == Condition::kMissing)
        element.states[now_] = Condition::kUnseen;
      return;
    }
    if (const Visit::Floor* then = std::exchange(witness_of(element), &floor))
      element.changes[now_] = change_between(element.latest, *then, deviation, floor);
    element.states[now_] = deviation.condition;
    element.latest = deviation;
  }

  // Extras have no names that last, so they are known by their place.
  void add_extra(const Visit::Floor& found_on, const Deviation& deviation) {
    const std::string& storey = found_on.storey;
    const auto is_same = [&](const Biography& each) {
      const Rectangle& box = each.latest.box;
      return each.storey == storey && each.is_extra() &&
             std::abs(std::sin(box.pose.angle() - deviation.box.pose.angle())) < 0.2 &&
             Rectangle{box.pose, box.size + Vec2(deviation.box.size.x(), 0.3)}.contains(
                 deviation.box.pose.translation());
    };
    const auto saw_nothing_there = [&](const Visit& visit) {
      return std::ranges::any_of(visit.floors, [&](const Visit::Floor& floor) {
        return floor.storey == storey && was_empty(deviation.box, floor, found_on);
      });
    };
    const auto known = std::ranges::find_if(all_, is_same);
    const bool is_new = known == all_.end();
    Biography& extra = is_new ? begin(storey, deviation) : *known;
    if (is_new ? std::ranges::any_of(visits_.first(now_), saw_nothing_there)
               : extra.states[now_] == Condition::kMissing)
      extra.changes[now_] = Change::kAdded;
    extra.states[now_] = Condition::kExtra;
    extra.latest = deviation;
    witness_of(extra) = &found_on;
  }

  std::span<const Visit> visits_;
  size_t now_ = 0;
  std::vector<Biography> all_;
  std::vector<const Visit::Floor*> judged_on_;  // Where each has its `latest` from.
  std::map<std::pair<std::string, std::string>, size_t> index_of_;
};

}  // namespace

std::vector<Biography> follow_elements(std::span<const Visit> visits) {
  return Biographer(visits).run();
}

std::vector<Share> shares_at(std::span<const Biography> elements, size_t visit) {
  std::vector<Share> shares;
  for (const Biography& element : elements) {
    if (element.is_extra()) continue;
    auto share = std::ranges::find_if(shares, [&](const Share& each) {
      return each.storey == element.storey && each.kind == element.latest.kind;
    });
    if (share == shares.end()) share = shares.insert(share, {element.storey, element.latest.kind});
    ++share->total;
    ++share->states.at(static_cast<size_t>(element.states[visit]));
    ++share->changes.at(static_cast<size_t>(element.changes[visit]));
  }
  return shares;
}

}  // namespace onplan
