#include "robot/mission_run.h"
#include "scenes.h"
#include "sim/corridor_model.h"
#include "sim/sim_robot.h"
#include "sketch.h"
#include "support.h"

namespace onplan {
namespace {

using Outcome = StepResult::Outcome;

SimOptions as_planned(std::uint64_t seed) {
  return {.seed = seed,
          .moved_walls = 0,
          .missing_walls = 0,
          .extra_walls = 0,
          .shut_doors = 0,
          .moved_fittings = 0,
          .leaning = 0};
}

MissionLog carry_out(
    const Mission& mission, const Plan& plan, Robot& robot,
    const MissionWatch& watch = [](const Step&) { return true; }) {
  return run_mission(mission, plan, Chart(plan, {}), robot, 1, watch);
}

Vec2 place_of(const TimedPose& pose) { return pose.pose.translation().head<2>(); }

// Two ways lead from the west hall to the east one, by doors at y = 1.5 and y = 7.
Sketch two_halls(std::initializer_list<double> doors) {
  Sketch sketch({14, 9});
  sketch.hall({0, 0}, {14, 9});
  sketch.wall({8, 0}, {8, 9}, doors);
  sketch.wall({0, 5}, {3, 5});
  sketch.column({11, 5}, 0.5);
  return sketch;
}

TEST(Missions, GoRoundADoorThatIsBrickedUp) {
  const Plan plan = plan_of(two_halls({1.5, 7}).drawing());
  SimRobot robot(plan_of(two_halls({7}).drawing()).storeys[0], as_planned(1));
  const MissionLog log = carry_out({.steps = {{step::FindYourself()},
                                              {step::VisitPoint{{5, 1.5}}},
                                              {step::VisitPoint{{10, 1.5}}},
                                              {step::Read()}}},
                                   plan, robot);
  ASSERT_TRUE(log.is_done());
  EXPECT_GT(log.steps[2].metres, 11);
  EXPECT_LT((place_of(robot.truth().back()) - log.readings.at(0).place.pose.translation()).norm(),
            0.05);
  EXPECT_LT((place_of(robot.truth().back()) - Vec2(10, 1.5)).norm(), 1);
  EXPECT_EQ(robot.collisions(), 0);
}

TEST(Missions, APlaceWithNoWayToItFailsItsStepAlone) {
  const Plan plan = plan_of(two_halls({1.5}).drawing());
  SimRobot robot(plan_of(two_halls({}).drawing()).storeys[0], as_planned(1));
  const MissionLog log = carry_out(
      {.steps = {{step::FindYourself()}, {step::VisitPoint{{12, 2}}}, {step::VisitPoint{{5, 7}}}}},
      plan, robot);
  EXPECT_EQ(log.steps[1].outcome, Outcome::kFailed);
  EXPECT_THAT(log.steps[1].remark, HasSubstr("no way"));
  EXPECT_EQ(log.steps[2].outcome, Outcome::kDone);
}

TEST(Missions, CoverTheStoreyAndKeepOffAHoleThatNoBeamShows) {
  Plan plan = plan_of(two_halls({1.5, 7}).drawing());
  plan.storeys[0].hazards = {Rectangle{{5.5, 4.5, 0}, {1.5, 3}}.ring()};
  SimRobot robot(plan.storeys[0], as_planned(2));
  EXPECT_TRUE(
      carry_out({.steps = {{step::FindYourself()}, {step::CoverFloor()}}}, plan, robot).is_done());
  EXPECT_GT(robot.coverage(), 0.97);
  EXPECT_EQ(robot.collisions(), 0);
}

// It is told where it starts, and after five seconds it is carried away.
struct CarriedRobot : SimRobot {
  static constexpr size_t kCarriedAt = 50;

  using SimRobot::SimRobot;

  std::optional<Sensing> sense() override {
    if (truth().size() == kCarriedAt) carry_away();
    std::optional<Sensing> sensing = SimRobot::sense();
    const Rigid2 pose = to_rigid2(truth().back().pose);
    if (sensing && truth().size() == 1) sensing->hint = {pose.translation(), 1, pose.angle()};
    return sensing;
  }
};

TEST(Missions, ARobotThatStaysLostStopsUnlessItMayExplore) {
  const Plan plan = plan_of(half_turn_building());
  for (const bool explores : {false, true}) {
    CarriedRobot robot(plan.storeys[0], as_planned(1));
    const MissionLog log =
        carry_out({.explores_when_lost = explores, .steps = {{step::CoverFloor()}}}, plan, robot,
                  [&](const Step&) { return robot.truth().size() < 400; });
    const Vec2 put_down = place_of(robot.truth().at(CarriedRobot::kCarriedAt));
    EXPECT_EQ((place_of(robot.truth().back()) - put_down).norm() > 0.5, explores);
    EXPECT_THAT(log.steps[0].remark, HasSubstr(explores ? "interrupted" : "lost its pose"));
  }
}

TEST(Missions, EveryMethodOfFindingItselfWorksInACorridorOfDoors) {
  const Scratch scratch;
  Warnings warnings;
  const Plan plan = read_plan(scratch.write("site.ifc", corridor_model({45, 18, 3})),
                              {.sensor_height = 0.3}, warnings);
  Detector detector;
  for (const auto& [method, exploration, eyes] :
       {std::tuple<Method, Exploration, Detector*>{Method::kJoint, Exploration::kRivals, &detector},
        {Method::kLandmarks, Exploration::kWalls, nullptr}}) {
    SimOptions site = as_planned(3);
    site.shut_doors = 1;
    SimRobot robot(plan.storeys[0], site, eyes);
    const MissionLog log =
        carry_out({.method = method, .exploration = exploration, .steps = {{step::FindYourself()}}},
                  plan, robot);
    ASSERT_TRUE(log.is_done());
    EXPECT_TRUE(is_near(log.journal.last().belief.rivals[0].pose,
                        to_rigid2(robot.truth().back().pose), 0.4, 0.05));
    EXPECT_TRUE(std::ranges::any_of(log.journal.moments(), [](const Journal::Moment& moment) {
      return moment.belief.landmarks > 0;
    }));
  }
}

// On this site the detector takes a lift for a door, and the search then ranks more than 150
// places above the true one.
TEST(Missions, AMistakenLandmarkDoesNotPutTheRobotAtALookAlikePlace) {
  const Scratch scratch;
  Warnings warnings;
  SimOptions site = as_planned(13);
  site.shut_doors = 0.8;
  const Plan plan = read_plan(scratch.write("site.ifc", corridor_model({})),
                              {.sensor_height = site.laser_position.z()}, warnings);
  Detector detector;
  SimRobot robot(plan.storeys[0], site, &detector);
  const MissionLog log = run_mission({.steps = {{step::FindYourself{100}}}}, plan, Chart(plan, {0}),
                                     robot, site.seed, [](const Step&) { return true; });
  ASSERT_TRUE(log.is_done());
  EXPECT_TRUE(is_near(log.journal.last().belief.rivals[0].pose,
                      to_rigid2(robot.truth().back().pose), 0.4, 0.05));
}

TEST(Missions, FaultsInTheFileAreNamedWithTheirLine) {
  const Scratch scratch;
  for (const auto& [text, message] : std::initializer_list<std::pair<const char*, const char*>>{
           {"", "no steps"},
           {"steps:\n- visit: [1,5, 2]", "line 2: 'visit' does not have two numbers"},
           {"steps:\n- cover\n- fly", "line 3: 'fly' is not a step"},
           {"radius: 22\nsteps: [cover]", "line 1: 'radius' is '22'"},
           {"speed: 0,5\nsteps: [cover]", "decimal point"},
           {"steps: [cover]\nsteps: [read]", "line 2: 'steps' is given twice"},
           {"steps:\n- visit: A\n  read:", "shares a step"},
           {"plam: a.ifc\nsteps: [cover]", "is not a setting"},
           {"steps: [cover]\n---\nsteps: [read]", "second document"},
           {"format: 2\nsteps: [cover]", "Upgrade"}}) {
    const std::filesystem::path file = scratch.write("m.yaml", text);
    EXPECT_THAT(error_of([&] { read_mission(file); }), HasSubstr(message));
  }
}

TEST(Missions, AFileOfFormatOneIsReadWhole) {
  const Mission mission = read_mission(ONPLAN_TEST_FILES "/mission-1.yaml");
  EXPECT_EQ(mission.plan, ONPLAN_TEST_FILES "/office.ifc");
  EXPECT_EQ(std::tuple(mission.storey, mission.body.radius, mission.body.speed, mission.read_every),
            std::tuple("02", 0.3, 0.4, 5.0));
  EXPECT_EQ(std::pair(mission.method, mission.exploration),
            std::pair(Method::kLandmarks, Exploration::kWalls));
  EXPECT_TRUE(mission.explores_when_lost && mission.survey);
  EXPECT_THAT(mission.sensors, ElementsAre("/co2"));
  std::vector<std::string> steps;
  steps.reserve(mission.steps.size());
  for (const Step& step : mission.steps) steps.push_back(describe(step));
  EXPECT_THAT(steps, ElementsAre("find yourself", "visit 1.10", "visit 2.5, -3", "read", "cover"));
}

}  // namespace
}  // namespace onplan
