// Sparse grids of cubes.
#pragma once

#include <tsl/robin_map.h>

#include <cstdint>

#include "core/geometry.h"

namespace onplan {

using Voxel = Eigen::Vector3i;

inline Voxel voxel_at(const Vec3& point, double size) {
  const Vec3 scaled = point * (1 / size);
  return {whole_below(scaled.x()), whole_below(scaled.y()), whole_below(scaled.z())};
}

struct VoxelHash {
  size_t operator()(const Voxel& voxel) const {
    constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;  // Knuth's multiplier.
    std::uint64_t hash = 0;
    for (const int part : voxel) hash = (hash + static_cast<std::uint32_t>(part)) * kGoldenRatio;
    return hash ^ (hash >> 32);
  }
};

/// Keeps its values in the order in which their voxels were first asked for.
template <typename T>
class VoxelMap {
 public:
  T& operator[](const Voxel& voxel) {
    const auto [entry, is_new] = index_.try_emplace(voxel, values_.size());
    if (is_new) values_.emplace_back();
    return values_[entry->second];
  }

  const T* find(const Voxel& voxel) const {
    const auto entry = index_.find(voxel);
    return entry == index_.end() ? nullptr : &values_[entry->second];
  }

  const std::vector<T>& values() const { return values_; }

  void reserve(size_t count) {
    index_.reserve(count);
    values_.reserve(count);
  }

 private:
  tsl::robin_map<Voxel, std::uint32_t, VoxelHash> index_;
  std::vector<T> values_;
};

}  // namespace onplan
