#include "arm/kinematics.h"
#include "arm/motions.h"
#include "support.h"

namespace onplan {
namespace {

const Rigid3 kHandDown = Eigen::Translation3d(0.6, 0, 0.2) * Eigen::AngleAxisd(kPi, Vec3::UnitX());

std::string bundled_urdf() {
  return read_file(ONPLAN_TEST_FILES "/../../examples/missions/arm.urdf");
}

std::string with(std::string text, std::string_view old, std::string_view fresh) {
  return text.replace(text.find(old), old.size(), fresh);
}

TEST(Arms, TheToolIsWhereTheLinksOfTheFileAddUpTo) {
  const ArmDescription arm = read_arm("");
  Joints joints;
  joints << kPi / 2, 0, kPi / 2, 0, 0, 0;  // To the left, with the forearm level.
  const Rigid3 tool = posture_at(arm, joints).tool;
  EXPECT_LT((tool.translation() - Vec3(0, 0.42 + 0.12, 0.32 + 0.2 + 0.45 - 0.07 - 0.138)).norm(),
            1e-5);
  EXPECT_NEAR(tool.linear()(2, 2), -1, 1e-6);
  EXPECT_DOUBLE_EQ(arm.widest(), 0.14);
}

TEST(Arms, MjcfGivesTheSameArmAsUrdf) {
  const Scratch scratch;
  const ArmDescription urdf = read_arm("");
  const ArmDescription mjcf = read_arm(scratch.write("arm.xml", urdf.mjcf));
  const Joints joints = Joints::Constant(0.7);
  EXPECT_TRUE(posture_at(mjcf, joints).camera.isApprox(posture_at(urdf, joints).camera, 1e-4));
  EXPECT_TRUE(make_collider(mjcf)->is_free(joints));
}

TEST(Arms, InverseKinematicsFindsAHiddenPostureWithinTheLimits) {
  const ArmDescription arm = read_arm("");
  MotionPlanner planner(arm, 1);
  const auto collider = make_collider(arm);
  Random random(2);
  for (int found = 0; found < 30;) {
    Joints hidden;
    for (int i = 0; i < 6; ++i) hidden[i] = random.uniform(0.9 * arm.low[i], 0.9 * arm.high[i]);
    if (!collider->is_free(hidden)) continue;
    const std::array tools{posture_at(arm, hidden).tool, posture_at(arm, hidden).tool};
    const std::vector<Joints> postures = planner.postures_for(tools, Joints::Zero());
    ASSERT_FALSE(postures.empty()) << hidden.transpose();
    EXPECT_TRUE(posture_at(arm, postures[0]).tool.isApprox(tools[0], 1e-5));
    EXPECT_TRUE(
        (postures[0].array() >= arm.low.array() && postures[0].array() <= arm.high.array()).all());
    ++found;
  }
  EXPECT_FALSE(solve_for_tool(arm, Eigen::Translation3d(1, 0, 0) * kHandDown, Joints::Zero()));
}

TEST(Arms, AMotionGoesRoundAPost) {
  const ArmDescription arm = read_arm("");
  MotionPlanner planner(arm, 1);
  const auto posture_towards = [&](double angle) {
    const std::array tools{Rigid3(Eigen::AngleAxisd(angle, Vec3::UnitZ()) * kHandDown)};
    return planner.postures_for(tools, Joints::Zero()).at(0);
  };
  const Joints from = posture_towards(-1);
  const Joints to = posture_towards(1);
  const Vec3 post(0.6, 0, 0.4);
  planner.surround({{{Rigid3(Eigen::Translation3d(post)), {0.2, 0.2, 0.8}}}});
  const ArmMotion motion = planner.between(from, to).value_or(ArmMotion{{from}});
  EXPECT_TRUE(motion.postures.back().isApprox(to));
  for (const Joints& joints : motion.postures) {
    const Vec3 off = (posture_at(arm, joints).tool.translation() - post).cwiseAbs();
    EXPECT_GT((off - Vec3(0.1, 0.1, 0.4)).maxCoeff(), 0);
  }
  EXPECT_FALSE(planner.shifted(from, {0, 0, -0.25})) << "That is in the floor.";
}

TEST(Arms, AWheelOnTheFloorIsPartOfTheBase) {
  const Scratch scratch;
  const ArmDescription arm = read_arm(scratch.write("arm.urdf", with(bundled_urdf(), "</robot>", R"(
    <joint name="axle" type="continuous"><parent link="base_link"/><child link="wheel"/></joint>
    <link name="wheel"><collision><geometry><sphere radius="0.05"/></geometry></collision></link></robot>)")));
  EXPECT_TRUE(make_collider(arm)->is_free(Joints::Zero()));
}

TEST(Arms, WhatADescriptionLacksIsNamed) {
  const Scratch scratch;
  const std::string urdf = bundled_urdf();
  for (const auto& [text, message] : std::initializer_list<std::pair<std::string, const char*>>{
           {"<robot>\n<link", "line 2"},
           {with(urdf, "<axis xyz=\"0 -1 0\"/>", "<axis xyz=\"0 1 0\"/>"),
            "opens towards the other"},
           {with(urdf, R"("elbow" type="revolute")", R"("elbow" type="revolve")"),
            "'elbow': URDF has no joint of the type 'revolve'"},
           {"<sdf/>", "neither URDF nor MJCF"},
           {"<robot><xacro:macro/></robot>", "xacro"},
           {with(with(urdf, "link=\"tool\"", "link=\"tip\""), "name=\"tool\"", "name=\"tip\""),
            "called `tool`"},
           {with(urdf, R"("elbow" type="revolute")", R"("elbow" type="fixed")"),
            "5 joints lead to it"},
           {with(urdf, "<axis xyz=\"0 -1 0\"/>", "<axis xyz=\"1 0 0\"/>"),
            "'right_finger': a finger must"},
           {with(urdf, "<box size=\"0.04 0.012 0.09\"/>", "<mesh filename=\"pad.stl\"/>"),
            "MuJoCo refuses"}}) {
    const std::filesystem::path file = scratch.write("arm.urdf", text);
    EXPECT_THAT(error_of([&] { read_arm(file); }), HasSubstr(message));
  }
}

}  // namespace
}  // namespace onplan
