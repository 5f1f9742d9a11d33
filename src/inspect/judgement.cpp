// From a member's figures to its condition.
#include <fmt/core.h>

#include "inspect/comparison.h"

namespace onplan {
namespace {

bool is_gone(const Recognition& recognition) {
  return recognition.pairings.empty() && recognition.clear > 1.5 * recognition.found &&
         recognition.open >= std::max(0.3, std::min(0.25 * recognition.length, 3.0));
}

// Of a column that was seen from one side, only the offset towards that side is known.
void set_offset(const Member& member, const std::array<std::optional<Measured>, 3>& motion,
                double shared_sigma, Deviation& deviation) {
  constexpr double kUseless = 5;  // Times the sigma of the better direction.
  const Measured unknown{0, std::numeric_limits<double>::infinity()};
  const std::array parts{motion[0].value_or(unknown), motion[1].value_or(unknown)};
  const double best = std::hypot(std::min(parts[0].sigma, parts[1].sigma), shared_sigma);
  if (std::isinf(best)) return;
  Vec2 shift(0, 0);
  Vec2 sigmas(0, 0);
  for (const int axis : {0, 1}) {
    if (parts[axis].sigma > kUseless * best) continue;
    shift[axis] = parts[axis].value + 1e-12;  // Even no offset has a direction.
    sigmas[axis] = parts[axis].sigma;
  }
  deviation.direction = member.box.pose.rotate(shift.normalized());
  deviation.offset = {shift.norm(),
                      std::hypot(sigmas.cwiseProduct(shift.normalized()).norm(), shared_sigma)};
}

// How far the ends of the stretch that was seen are moved, across a straight member.
bool is_askew(const Comparison& comparison, size_t index, const Measured& turn) {
  const Member& member = comparison.members[index];
  const Rigid2 motion = comparison.motion_of(index);
  double farthest = 0;
  for (const Pairing& pairing : comparison.recognitions[index].pairings) {
    const Vec2& point = comparison.sightings.surface.points()[pairing.point].position;
    farthest = std::max(farthest, (motion * point - point).norm());
  }
  return member.is_straight && turn.exceeds(comparison.options.tolerance / 2, 4) &&
         Measured{farthest, turn.sigma}.is_fault(comparison.options.tolerance);
}

void note_thickness_and_gaps(const Recognition& recognition, bool is_exact, Deviation& deviation) {
  constexpr double kWiderThanDoor = 1.2;  // Metres.
  if (recognition.proud != 0) {
    deviation.remark = fmt::format(
        "It is some {:.0f} cm {} than planned; the offset is that of its middle.",
        200 * std::abs(recognition.proud), recognition.proud > 0 ? "thicker" : "thinner");
  }
  // A loose drawing leaves out double doors and glazing.
  const double widest = is_exact ? kWiderThanDoor : 3.0;
  const bool has_gap =
      recognition.open > std::clamp(recognition.length / 4, kWiderThanDoor, widest) - 1e-6;
  if (has_gap) deviation.condition = Condition::kMissing;
  if (has_gap || (recognition.clear >= 1 && deviation.remark.empty()))
    deviation.remark = fmt::format("{:.1f} m of it are open or set back.", recognition.clear);
}

}  // namespace

Rigid2 Comparison::motion_of(size_t member) const {
  Vec3 motion(0, 0, 0);
  for (int k = 0; k < 3; ++k) {
    // What is barely measured is drawn as planned.
    const Measured part = adjustment.motions[member][k].value_or(Measured());
    if (part.sigma < 0.01 || part.exceeds(0)) motion[k] = part.value;
  }
  return onplan::motion_of(members[member], motion);
}

void judge_offset(double tolerance, Deviation& deviation) {
  const Measured offset = deviation.offset.value_or(Measured());
  deviation.resolves = offset.least_fault(tolerance);
  deviation.condition = offset.is_fault(tolerance) ? Condition::kMoved : Condition::kOk;
  if (deviation.condition == Condition::kOk && offset.exceeds(tolerance)) {
    deviation.condition = Condition::kUnseen;
    deviation.remark = "It stands, and may be out of tolerance, but that is not certain.";
  }
}

Deviation judge_member(const Comparison& comparison, size_t index) {
  const Member& member = comparison.members[index];
  const Recognition& recognition = comparison.recognitions[index];
  const Element& element = *member.element;
  Deviation deviation{.id = element.id,
                      .name = element.name,
                      .kind = element.kind,
                      .box = member.box,
                      .planned = element.outline};
  if (member.sides.empty()) {
    deviation.remark = "Other elements cover it.";
    return deviation;
  }
  const bool gone = member.is_judged() && is_gone(recognition);
  if (gone || !recognition.pairings.empty())
    deviation.seen =
        (recognition.found + (member.is_judged() ? recognition.clear : 0)) / recognition.length;
  if (gone) deviation.condition = Condition::kMissing;
  if (recognition.pairings.empty()) {
    if (gone && recognition.found >= 0.5) {
      deviation.remark = fmt::format(
          "{:.1f} m of its place are empty; {:.1f} m hold a part of it, or something else.",
          recognition.clear, recognition.found);
    }
    if (element.glass) deviation.remark = "It is glass, which returns no beams.";
    if (recognition.screened && !gone) deviation.remark = "Something stands before it.";
    return deviation;
  }
  if (deviation.seen < 0.2 && recognition.found < 1.5) return deviation;
  if (!member.is_judged()) {
    deviation.condition = Condition::kOk;
    deviation.built = element.outline;
    return deviation;
  }

  const auto& motion = comparison.adjustment.motions[index];
  // Every point of a small post is near a corner, which the fusing of points rounds off.
  constexpr double kBlurOfCorners = 0.018;  // Metres.
  const bool small = std::ranges::max(member.sides, {}, &Segment::length).length() < 0.25;
  const double shared = std::hypot(comparison.shared_sigma(), small ? kBlurOfCorners : 0);
  set_offset(member, motion, shared, deviation);
  if (!deviation.offset) return deviation;
  bool askew = false;
  if (const auto& found = motion[2]) {
    const Measured turn{found->value, std::hypot(found->sigma, shared)};
    if (turn.sigma < radians(2) * member.lever())
      deviation.rotation = {turn.value / member.lever(), turn.sigma / member.lever()};
    askew = is_askew(comparison, index, turn);
  }
  deviation.built = comparison.motion_of(index) * element.outline;
  judge_offset(comparison.options.tolerance, deviation);
  if (askew && deviation.condition != Condition::kMoved) {
    deviation.condition = Condition::kMoved;
    deviation.fault = Fault::kRotation;
    deviation.remark = "One end is past the tolerance.";
  }
  if (deviation.condition == Condition::kOk && recognition.clear > recognition.found)
    deviation.condition = Condition::kUnseen;
  note_thickness_and_gaps(recognition, comparison.is_exact(), deviation);
  return deviation;
}

}  // namespace onplan
