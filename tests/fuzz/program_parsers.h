// What the program reads besides the library: a batch's files, and what the studio is given.
#pragma once

#include <filesystem>

namespace onplan {

void read_as_manifest(const std::filesystem::path& file);
/// As the work in hand, as a survey's entry, and as the result of a survey that has ended.
void read_as_ledger(const std::filesystem::path& file);

// Both are of the survey in files/studio-1.zip.
void read_as_corrections(const std::filesystem::path& file);
void read_as_request(const std::filesystem::path& file);

}  // namespace onplan
