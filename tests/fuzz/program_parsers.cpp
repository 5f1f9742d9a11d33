#include "fuzz/program_parsers.h"

#include "batch/index.h"
#include "core/bytes.h"
#include "core/files.h"
#include "core/zip.h"
#include "report/json_file.h"
#include "studio/workbench.h"
#include "survey/recipe.h"

namespace onplan {
namespace {

const Survey& stored_survey() {
  static const ScratchFolder kFolder;
  static const Survey kSurvey = [] {
    for (const char* name : {"works.ifc", "walk.txt"})
      write_file(kFolder.path() / name, unzip_member(ONPLAN_TEST_FILES "/studio-1.zip", name));
    return place_survey(kFolder.path() / "works.ifc", kFolder.path() / "walk.txt",
                        {.output = kFolder.path() / "result"});
  }();
  std::filesystem::remove_all(kSurvey.options.output);
  return kSurvey;
}

// The server answers each of these with status 400.
void answering(const std::function<void()>& answer) {
  try {
    answer();
  } catch (const InputError&) {       // NOLINT(bugprone-empty-catch)
  } catch (const Malformed&) {        // NOLINT(bugprone-empty-catch)
  } catch (const Json::exception&) {  // NOLINT(bugprone-empty-catch)
  }
}

}  // namespace

void read_as_manifest(const std::filesystem::path& file) {
  Warnings unused;
  batch::read_manifest(file, unused);
}

void read_as_ledger(const std::filesystem::path& file) {
  const batch::Ledger ledger(file.parent_path() / "batch");
  const batch::Manifest manifest{.jobs = {{.folder = "ended"}, {.folder = "entered"}}};
  if (!ledger.entry(manifest.jobs.front())) ledger.enter(manifest.jobs.front(), {});
  for (const char* name : {".batch/work.json", ".batch/entries/entered.json", "ended/result.json"})
    write_file(ledger.results() / name, read_file(file));
  for (const batch::Job& job : manifest.jobs) dump(batch::index_row(ledger, job));
  ledger.read_work();
}

void read_as_corrections(const std::filesystem::path& file) {
  const Survey& survey = stored_survey();
  write_file(survey.options.output / kCorrectionsFile, read_file(file));
  read_corrections(survey);
}

void read_as_request(const std::filesystem::path& file) {
  answering([&] {
    const Json request = parse_json(read_file(file));
    Workbench workbench(stored_survey());
    answering([&] { options_from(request); });
    answering([&] { workbench.snap(request); });
    answering([&] { workbench.route(request); });
    workbench.save(request);
  });
}

}  // namespace onplan
