// A ROS 1 or ROS 2 bag as one stream of messages, however it is split and compressed.
#pragma once

#include <optional>
#include <vector>

#include "capture/bag/container.h"
#include "core/files.h"

namespace onplan {

class Bag {
 public:
  /// `path` is a bag file, a `metadata.yaml`, or a folder of parts with or without one.
  Bag(const std::filesystem::path& path, Warnings& warnings);

  const std::string& format() const { return format_; }
  std::vector<std::filesystem::path> files() const;

  /// In the order of recording. `losses` is told of whatever cannot be read.
  void read(const MessageVisitor& visit, Warnings& losses) const;

 private:
  struct Part {
    BagFile file;
    void (*read)(const BagFile&, const MessageVisitor&, Warnings&);
  };

  void add_part(const std::filesystem::path& file, Warnings& warnings);

  std::optional<ScratchFolder> unpacked_;
  std::vector<Part> parts_;
  std::string format_;
};

}  // namespace onplan
