// The table that lists a batch's surveys.
#pragma once

#include <filesystem>

#include "core/feedback.h"

namespace onplan::batch {

struct Job {
  int line = 0;
  std::string site;
  std::string visit;
  std::string folder;  ///< Of its result, within the batch's.
  std::string base;    ///< The manifest's folder, from which its files are counted.
  std::string plan;
  std::string capture;
  std::vector<std::string> flags;  ///< Of `onplan survey`.
  std::string fault;               ///< Of its row, which keeps it from running and no other.
};

struct Manifest {
  std::filesystem::path file;  ///< Absolute.
  std::vector<Job> jobs;
};

Manifest read_manifest(const std::filesystem::path& file, Warnings& warnings);

}  // namespace onplan::batch
