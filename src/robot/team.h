// Robots that look for themselves at the same time. Once one has seen another, the two pool all
// that they see, as Zhao and Cheah (2023, section 5) propose.
#pragma once

#include "robot/driver.h"

namespace onplan {

class Team : public Companion {
 public:
  Team(Driver& leader, bool pools, MissionLog& log) : members_{&leader}, pools_(pools), log_(log) {}

  void add(std::unique_ptr<Driver> teammate);

  /// Until all are located. Each may drive so many metres.
  void find_all(double metres);

  /// The teammates take a step for each of the leader's.
  void keep_up(const Sensing& sensing) override;

 private:
  struct Lookout : Companion {
    std::vector<TeammateSighting> sightings;

    void keep_up(const Sensing& sensing) override { sightings = sensing.teammates; }
  };

  void meet(size_t viewer, const TeammateSighting& sighting);

  std::vector<Driver*> members_;
  std::vector<std::pair<std::unique_ptr<Driver>, std::unique_ptr<Lookout>>> teammates_;
  bool pools_;
  MissionLog& log_;
  bool is_searching_ = false;
};

}  // namespace onplan
