#include "robot/team.h"

#include <fmt/core.h>

namespace onplan {

void Team::add(std::unique_ptr<Driver> teammate) {
  members_.push_back(teammate.get());
  auto& [driver, lookout] =
      teammates_.emplace_back(std::move(teammate), std::make_unique<Lookout>());
  driver->take_along(*lookout);
}

void Team::meet(size_t viewer, const TeammateSighting& sighting) {
  if (sighting.index >= members_.size() || sighting.index == viewer) return;
  if (!log_.first_meeting) log_.first_meeting = members_[0]->now().time;
  Estimator& one = members_[viewer]->estimator();
  Estimator& other = members_[sighting.index]->estimator();
  if (!pools_) return;
  one.meet(other, sighting.pose);
  other.meet(one, sighting.pose.inverse());
  members_[viewer]->part_from(sighting.pose.translation());
  members_[sighting.index]->part_from(sighting.pose.inverse().translation());
}

void Team::keep_up(const Sensing& sensing) {
  std::vector<Belief>& beliefs = members_[0]->crew().teammates;
  beliefs.clear();
  for (const auto& [driver, lookout] : teammates_) {
    const Journal::Moment& now = driver->now();
    driver->tick(is_searching_ && now.time != 0 && !now.belief.is_located() ? driver->exploring()
                                                                            : Velocity());
    Belief& shown = beliefs.emplace_back(now.belief);
    shown.rivals.resize(std::min<size_t>(shown.rivals.size(), 1));
  }
  for (const TeammateSighting& sighting : sensing.teammates) meet(0, sighting);
  for (size_t i = 0; i < teammates_.size(); ++i) {
    for (const TeammateSighting& sighting : teammates_[i].second->sightings) meet(i + 1, sighting);
  }
}

void Team::find_all(double metres) {
  Driver& leader = *members_[0];
  const auto is_located = [](const Driver* driver) { return driver->now().belief.is_located(); };
  const double deadline = leader.clock() + 60 + 3 * metres / leader.body().speed;
  std::vector<double> starts;
  std::ranges::transform(members_, std::back_inserter(starts),
                         [](const Driver* driver) { return driver->now().travelled; });
  for (is_searching_ = true; !std::ranges::all_of(members_, is_located);) {
    for (size_t i = 0; i < members_.size(); ++i) {
      const double driven = members_[i]->now().travelled - starts[i];
      if (is_located(members_[i]) || (driven <= metres && leader.clock() <= deadline)) continue;
      is_searching_ = false;
      throw MissionFailure(fmt::format("{} was not located after {:.0f} m",
                                       i == 0 ? "it" : fmt::format("robot {}", i + 1), driven));
    }
    leader.tick(is_located(&leader) ? Velocity() : leader.exploring());
  }
  is_searching_ = false;
}

}  // namespace onplan
