#include "studio/scene.h"

#include "survey/by_hand.h"

namespace onplan {
namespace {

// A capture that fits nowhere starts in the middle of a storey.
Layout layout_adrift(const Survey& survey, const Evidence& evidence, const Marks& marks) {
  const Plan& plan = survey.findings.plan;
  const size_t storey = storeys_to_search(plan, survey.settings).at(0);
  Box2 own;
  for (const Mark& mark : marks.all) own.extend(mark.in_capture);
  const Vec2 shift = bounds_of(plan.storeys[storey].faces.points()).center() - own.center();
  return layout_of(evidence, marks, rigid_placement(evidence, storey, {Rigid2(shift, 0)}));
}

Json part_scene(const Survey& survey, size_t index, const Corrections::Part& part,
                const PageFrame& on_page) {
  const Evidence& evidence = evidence_of_part(survey.findings, index);
  const Verdict& verdict = verdict_on_part(survey.findings, index);
  Json times = Json::array();
  for (size_t i = 0; i < part.marks.on_path; ++i)
    times.push_back(to_seconds(part.marks.all[i].time));
  Json rivals = Json::array();
  for (const auto& [refined, probability] : verdict.placements) {
    rivals.push_back(
        {{"probability", probability},
         {"layout", layout_json(layout_of(evidence, part.marks, refined.placement), on_page)}});
  }
  return {
      {"status", status_name(verdict.status)},
      {"bends", evidence.walk.has_value()},
      {"stretches", evidence.walk || survey.settings.free_scale},
      {"times", times},
      {"rivals", rivals},
      {"adrift",
       rivals.empty() ? layout_json(layout_adrift(survey, evidence, part.marks), on_page) : Json()},
      {"by_hand", part.by_hand ? layout_json(*part.by_hand, on_page) : Json()}};
}

}  // namespace

Json layout_json(const Layout& layout, const PageFrame& on_page) {
  Json points = Json::array();
  for (const Vec2& point : layout.points)
    points.push_back(to_json(Vec2(point - on_page.origin), 4));
  return {{"storey", layout.storey},
          {"turned_over", layout.turned_over},
          {"points", points},
          {"pivots", layout.pivots}};
}

Layout layout_from(const Json& json, const PageFrame& on_page) {
  Layout layout{json.at("storey"), json.at("turned_over"), {}, json.at("pivots")};
  for (const Json& point : json.at("points"))
    layout.points.emplace_back(on_page.origin +
                               Vec2(point.at(0).get<double>(), point.at(1).get<double>()));
  return layout;
}

Json scene_json(const Survey& survey, const Corrections& corrections,
                std::span<const Frame> frames) {
  const Findings& findings = survey.findings;
  const PageFrame on_page(findings.plan);
  Json scene{{"plan", findings.plan.files.front().filename()},
             {"capture", findings.capture.filename()},
             {"folder", std::filesystem::absolute(survey.options.output).lexically_normal()},
             {"origin", to_json(on_page.origin, 0)},
             {"metric", findings.plan.metric},
             {"revision", corrections.revision},
             {"notes", notes_json(corrections.notes, findings.plan)},
             {"frames", Json::array()}};
  for (const auto& [time, file] : frames)
    scene["frames"].push_back({{"time", to_seconds(time)}, {"file", file}});
  for (const Storey& storey : findings.plan.storeys)
    scene["storeys"].push_back(storey_drawing(storey, on_page));
  for (size_t i = 0; i < corrections.parts.size(); ++i)
    scene["parts"].push_back(part_scene(survey, i, corrections.parts[i], on_page));
  return scene;
}

}  // namespace onplan
