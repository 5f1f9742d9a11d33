#include "place/live/pool.h"
#include "robot/mission_run.h"
#include "robot/rrt_star.h"
#include "scenes.h"
#include "sim/sim_mission.h"
#include "sketch.h"
#include "support.h"

namespace onplan {
namespace {

// A hall with two rooms off it.
Sketch workshop() {
  Sketch sketch({11, 7});
  sketch.hall({0, 0}, {11, 7});
  sketch.wall({7, 0}, {7, 7}, {1.5, 5.5});
  sketch.wall({7, 3}, {11, 3});
  sketch.wall({0, 4}, {2, 4});
  return sketch;
}

struct Outing {
  Outing(const Mission& mission, const std::function<void(SimOptions&)>& adjust,
         std::vector<Outage> outages = {})
      : plan(plan_of(workshop().drawing())),
        chart(plan, {}),
        crew(mission, plan, adjusted(site_for(mission, chart, 3), adjust), nullptr,
             std::move(outages)),
        log(run_mission(mission, plan, chart, crew.leader(), 1, [](const Step&) { return true; })) {
  }

  static SimOptions adjusted(SimOptions site, const std::function<void(SimOptions&)>& adjust) {
    site.moved_walls = site.missing_walls = site.extra_walls = 0;
    adjust(site);
    return site;
  }

  std::vector<std::string_view> flight_states() const {
    std::vector<std::string_view> names;
    names.reserve(log.flight.changes.size());
    for (const auto& [time, state] : log.flight.changes) names.push_back(name_of(state));
    return names;
  }

  Plan plan;
  Chart chart;
  SimMission crew;
  MissionLog log;
};

Mission escorted(const Vec3& offset = EscortOptions().offset) {
  return {.escort = EscortOptions{offset}, .steps = {{step::FindYourself()}, {step::CoverFloor()}}};
}

void unfenced(SimOptions& site) { site.barriers = 0; }

TEST(Escorts, HoldAnOffsetWhereThereIsRoom) {
  Mission mission = escorted({-0.4, 0.2, 2});
  mission.steps = {{step::FindYourself()}, {step::VisitPoint{{4, 2.5}}}, {step::Read{8}}};
  const Outing outing(mission, [](SimOptions& site) { site.clutter = site.barriers = 0; });
  ASSERT_TRUE(outing.log.is_done());
  const SimRobot& robot = outing.crew.leader();
  const Nanoseconds end = outing.log.steps[2].end;
  const Rigid3 base = std::ranges::find(robot.truth(), end, &TimedPose::time)->pose;
  const Rigid3 drone = std::ranges::find(robot.escort()->score().path, end, &TimedPose::time)->pose;
  EXPECT_LT((base.inverse() * drone.translation() - Vec3(-0.4, 0.2, 2)).norm(), 0.15);
  EXPECT_TRUE(robot.escort()->score().is_down);
  EXPECT_EQ(outing.crew.collisions(), 0);
}

TEST(Escorts, HoverSearchAndLandWhenTheTagOrTheLinkIsLost) {
  const Outing blind(escorted(), unfenced, {{Outage::kTag, 15, 2.5}, {Outage::kTag, 25}});
  EXPECT_THAT(blind.flight_states(), ElementsAre("taking_off", "following", "hovering", "following",
                                                 "hovering", "searching", "landing", "landed"));
  EXPECT_THAT(blind.log.steps[1].remark, HasSubstr("lost sight of the robot's tag"));
  const Outing deaf(escorted(), unfenced, {{Outage::kLink, 25}});
  EXPECT_THAT(deaf.log.steps[1].remark, HasSubstr("link to the drone was lost"));
  for (const Outing* outing : {&blind, &deaf}) {
    const SimRobot& robot = outing->crew.leader();
    EXPECT_TRUE(robot.escort()->score().is_down);
    EXPECT_LT(robot.escort()->score().path.back().pose.translation().z(), 0.06);
    EXPECT_LT(
        (robot.truth().at(270).pose.translation() - robot.truth().back().pose.translation()).norm(),
        0.01);
    EXPECT_EQ(outing->crew.collisions(), 0);
  }
}

SimOptions bare_site() {
  return {.seed = 2,
          .moved_walls = 0,
          .missing_walls = 0,
          .extra_walls = 0,
          .clutter = 0,
          .shut_doors = 0,
          .moved_fittings = 0,
          .leaning = 0,
          .passers_by = 0};
}

// Both in that room, and two metres apart or more.
void put_in_sight(SimRobot& first, SimRobot& second, const Box2& room) {
  while (!room.contains(first.true_pose().translation())) first.carry_away();
  const auto is_fit = [&] {
    const Vec2& place = second.true_pose().translation();
    return room.contains(place) && (place - first.true_pose().translation()).norm() > 2;
  };
  while (!is_fit()) second.carry_away();
}

TEST(Teams, TrailsAreJoinedFromARoughSightingAndNothingCountsTwice) {
  const Plan plan = plan_of(workshop().drawing());
  const SimMission crew({.team = {"a", "b"}}, plan, bare_site(), nullptr);
  put_in_sight(*crew.robots[0], *crew.robots[1], {Vec2(1, 1), Vec2(6, 3)});
  std::array<Trail, 2> trails;
  std::vector<Look> looks;
  looks.reserve(2);
  for (size_t i = 0; i < 2; ++i)
    trails.at(i).add(looks.emplace_back(crew.robots[i]->sense().value_or(Sensing()).scan), {});
  const Rigid2 truth = crew.robots[0]->true_pose().inverse() * crew.robots[1]->true_pose();
  const auto joined = [&](const Rigid2& error) {
    return join_trails(trails[0], looks[0], trails[1], looks[1], truth * error);
  };
  EXPECT_TRUE(
      is_near(joined({0.1, -0.05, radians(5)}).value_or(Rigid2()), truth, 0.03, radians(0.5)));
  EXPECT_FALSE(joined({0, 0, radians(140)}));
  const size_t own = trails[0].evidence().surface().size();
  trails[0].share_in(&trails[1], trails[1], truth);
  EXPECT_GT(trails[0].evidence().surface().size(), own + 10);
  EXPECT_LT(trails[0].evidence().surface().size(),
            own + trails[1].evidence().surface().size() - 25);
}

struct ToldRobot : SimRobot {
  using SimRobot::SimRobot;

  std::optional<Sensing> sense() override {
    std::optional<Sensing> sensing = SimRobot::sense();
    if (sensing && truth().size() == 1)
      sensing->hint = {true_pose().translation(), 1, true_pose().angle()};
    return sensing;
  }
};

TEST(Teams, ALocatedRobotTellsOneThatCouldNeverKnow) {
  const Plan plan = plan_of(half_turn_building());
  const Chart chart(plan, {});
  for (const bool pools : {true, false}) {
    ToldRobot first(plan.storeys[0], bare_site());
    SimRobot second(plan.storeys[0], bare_site(), nullptr, 1);
    first.join({&first, &second});
    second.join({&first, &second});
    put_in_sight(first, second, {Vec2(7, 5), Vec2(13, 7)});
    const std::array<Robot*, 1> others{&second};
    const MissionLog log = run_mission(
        {.pools_evidence = pools, .steps = {{step::FindYourself{5}}}}, plan, chart, first, 1,
        [](const Step&) { return true; }, others);
    ASSERT_EQ(log.is_done(), pools);
    if (!pools) continue;
    EXPECT_TRUE(is_near(log.teammates[0].journal.last().belief.rivals[0].pose, second.true_pose(),
                        0.1, 0.02));
  }
}

TEST(Routes, RrtStarTakesTheDoorAndIsNearlyAsShortAsTheGridsRoute) {
  const Clearance clearance = clearance_of(workshop().drawing());
  Random random(1);
  const Vec2 from(9, 1.5);
  const Vec2 to(9, 5);
  const Polyline route = rrt_star_route(clearance, from, to, 0.3, random).value_or(Polyline{from});
  EXPECT_EQ(route.back(), to);
  EXPECT_GT(clearance_along(clearance, route), 0.26);
  // Straight from door to door would be 2 + 4 + 2.06 m, and less by the doors' widths.
  EXPECT_NEAR(length_of(route), 8.6, 1);
  EXPECT_FALSE(rrt_star_route(clearance, from, to, 0.6, random));
}

TEST(Missions, CrewsOfFormatOneAreReadWhole) {
  const Mission air = read_mission(ONPLAN_TEST_FILES "/drone-1.yaml");
  const auto& [offset, tag] = air.escort.value();
  EXPECT_EQ(air.planner, RoutePlanner::kRrtStar);
  EXPECT_EQ(offset, Vec3(-0.4, 0.2, 2));
  EXPECT_EQ(std::tuple(tag.id, tag.size, tag.height), std::tuple(7, 0.2, 0.4));
  EXPECT_THAT(read_mission(ONPLAN_TEST_FILES "/team-1.yaml").team, ElementsAre("first", "second"));
  const Mission arm = read_mission(ONPLAN_TEST_FILES "/pick-1.yaml");
  EXPECT_EQ(arm.arm, ONPLAN_TEST_FILES "/own.urdf");
  EXPECT_EQ(arm.picks().at(0).within, 0.8);
  EXPECT_THAT(arm.picks().at(0).places(),
              ElementsAre(Vec2(6.5, 8.5), Vec2(2, 5.8), Vec2(3, 9), Vec2(10.5, 8.5)));
}

TEST(Missions, FaultsInACrewsSettingsAreNamed) {
  const Scratch scratch;
  for (const auto& [text, message] : std::initializer_list<std::pair<const char*, const char*>>{
           {"drone: {offset: [0, 2]}\nsteps: [cover]", "three numbers"},
           {"drone: {offset: [1.5, 0, 1.5]}\nsteps: [cover]", "too far aside"},
           {"drone: {tag: 1.5}\nsteps: [cover]", "whole number"},
           {"drone: no\nsteps: [cover]", "'drone' is 'no'"},
           {"team: [a, a]\nsteps: [cover]", "a name twice"},
           {"team: [a, b]\ndrone:\nsteps: [cover]", "only one of"},
           {"arm: a.urdf\nsteps: [cover]", "no step uses it"},
           {"steps:\n- pick: {brick: [1, 1]}", "line 2: 'pick' needs an area"},
           {"steps:\n- pick: {from: [0, 0], tile: [5, 5]}", "'tile' is not a part"},
           {"steps:\n- pick: {from: [0, 0], pipe: [1, 1]}", "take up again"}}) {
    const std::filesystem::path file = scratch.write("m.yaml", text);
    EXPECT_THAT(error_of([&] { read_mission(file); }), HasSubstr(message));
  }
}

}  // namespace
}  // namespace onplan
