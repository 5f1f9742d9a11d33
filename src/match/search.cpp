#include "match/search.h"

#include <algorithm>
#include <atomic>
#include <mutex>

#include "core/parallel.h"
#include "match/score_pyramid.h"

namespace onplan {
namespace {

// Blocks of more than four cells reach a wall almost anywhere indoors, and so rule nothing out.
constexpr int kMostLevels = 3;

// A tile of positions at one heading with a bound on its scores, or one position with its score.
struct Node {
  int score = 0;
  int heading = 0;
  Cell position{0, 0};

  bool operator<(const Node& other) const {
    return std::tuple(other.score, heading, position.y(), position.x()) <
           std::tuple(score, other.heading, other.position.y(), other.position.x());
  }
};

class Search {
 public:
  Search(const ScoreField& field, const Probes& probes, const SearchOptions& options)
      : field_(field),
        probes_(probes),
        options_(options),
        headings_(search_headings(probes, field.cell, options)),
        top_score_(static_cast<double>(probes.size()) * ScoreField::kTopScore),
        size_(field.channels[0].width(), field.channels[0].height()),
        needed_(static_cast<int>(std::ceil(options.least_score * top_score_))) {
    if (options.region) {
      const auto cell_at = [&](const Vec2& point) {
        return floor_cell(((point - field.corner) / field.cell).cwiseMax(-1e6).cwiseMin(1e6));
      };
      first_ = cell_at(options.region->min()).cwiseMax(0);
      size_ = (cell_at(options.region->max()) + Cell(1, 1)).cwiseMin(size_) - first_;
    }
  }

  std::vector<Match> run() {
    if (size_.minCoeff() <= 0 || probes_.size() == 0) return {};
    prepare();
    const int top = static_cast<int>(pyramid_.size()) - 1;
    const std::vector<Node> branches = expand_roots(top);
    // The most promising go first, so that the bar rises early.
    constexpr size_t kChunk = 16;
    parallel_for((branches.size() + kChunk - 1) / kChunk, [&](size_t chunk) {
      for (size_t i = chunk * kChunk; i < std::min(branches.size(), (chunk + 1) * kChunk); ++i) {
        descend(branches[i], top - 1);
      }
    });
    return distinct_matches();
  }

 private:
  void prepare() {
    int reach = 0;
    for (const auto& landing : probes_.landings(0, field_.cell)) {
      reach = std::max(reach, static_cast<int>(landing.offset.cast<double>().norm()) + 2);
    }
    const int levels = size_.maxCoeff() > kTileWidth ? kMostLevels : 2;
    pyramid_ = score_pyramid(field_, first_, size_, reach, levels);
    offsets_.assign(levels, std::vector<std::vector<int>>(headings_.size()));
    parallel_for(headings_.size(), [&](size_t heading) {
      const auto landings = probes_.landings(headings_[heading], field_.cell);
      for (int level = 0; level < levels; ++level) {
        std::vector<int>& offsets = offsets_[level][heading];
        offsets.reserve(landings.size());
        for (const auto& landing : landings) offsets.push_back(pyramid_[level].offset_of(landing));
      }
    });
  }

  // The number of positions of a level.
  Cell size_at(int level) const {
    return (size_ + Cell::Constant((1 << level) - 1)) / (1 << level);
  }

  // Of the probes' centre.
  Rigid2 pose_of(const Node& node) const {
    const Vec2 in_cells = (first_ + node.position).cast<double>() + Vec2(0.5, 0.5);
    return {field_.corner + field_.cell * in_cells, headings_[node.heading]};
  }

  bool sum(const Node& node, int level, Tile& tile) const {
    const ScoreLevel& scores = pyramid_[level];
    return options_.sum_tile(scores.at(node.position), scores.stride, offsets_[level][node.heading],
                             needed_, tile);
  }

  // Each quarter of a tile is a tile of the next finer level.
  template <typename Visit>
  void for_each_quarter(const Node& node, int level, Visit visit) const {
    Tile tile;
    if (!sum(node, level, tile)) return;
    for (int y = 0; y < kTileHeight; y += kTileHeight / 2) {
      for (int x = 0; x < kTileWidth; x += kTileWidth / 2) {
        const Cell position = 2 * (node.position + Cell(x, y));
        if ((position.array() >= size_at(level - 1).array()).any()) continue;
        std::uint16_t bound = 0;
        for (int i = x; i < x + kTileWidth / 2; ++i) {
          bound = std::max(bound, std::max(tile[y][i], tile[y + 1][i]));
        }
        if (bound >= needed_) visit(Node{bound, node.heading, position});
      }
    }
  }

  std::vector<Node> expand_roots(int top) const {
    std::vector<std::vector<Node>> by_heading(headings_.size());
    parallel_for(headings_.size(), [&](size_t heading) {
      for (int y = 0; y < size_at(top).y(); y += kTileHeight) {
        for (int x = 0; x < size_at(top).x(); x += kTileWidth) {
          for_each_quarter({0, static_cast<int>(heading), {x, y}}, top,
                           [&](const Node& quarter) { by_heading[heading].push_back(quarter); });
        }
      }
    });
    std::vector<Node> branches;
    for (const auto& nodes : by_heading)
      branches.insert(branches.end(), nodes.begin(), nodes.end());
    std::ranges::sort(branches, std::greater(), &Node::score);
    return branches;
  }

  void descend(const Node& node, int level) {
    if (node.score < needed_) return;
    if (level == 0) return collect(node);
    for_each_quarter(node, level, [&](const Node& quarter) { descend(quarter, level - 1); });
  }

  // Keeps the best position of each square of the tile; its neighbours could not be rivals.
  void collect(const Node& node) {
    Tile tile;
    if (!sum(node, 0, tile)) return;
    const Cell end = (size_ - node.position).cwiseMin(Cell(kTileWidth, kTileHeight));
    for (int left = 0; left < end.x(); left += kTileHeight) {
      Node best{-1, node.heading};
      for (int y = 0; y < end.y(); ++y) {
        for (int x = left; x < std::min(left + kTileHeight, end.x()); ++x) {
          if (tile[y][x] > best.score)
            best = {tile[y][x], node.heading, node.position + Cell(x, y)};
        }
      }
      if (best.score < needed_) continue;
      if (options_.admits && !options_.admits(pose_of(best) * Rigid2(-probes_.centre(), 0)))
        continue;
      const std::scoped_lock lock(mutex_);
      found_.push_back(best);
      needed_ = std::max<int>(
          needed_, static_cast<int>(top_score_ * options_.rival_score(best.score / top_score_)));
    }
  }

  std::vector<Match> distinct_matches() {
    std::erase_if(found_, [&](const Node& node) { return node.score < needed_; });
    std::sort(found_.begin(), found_.end());
    std::vector<Rigid2> taken;
    std::vector<Match> matches;
    for (const Node& node : found_) {
      if (matches.size() == options_.most_matches) break;
      const Rigid2 centre = pose_of(node);
      const auto is_same = [&](const Rigid2& other) {
        return probes_.distance_between(centre, other) < options_.separation;
      };
      if (std::ranges::any_of(taken, is_same)) continue;
      taken.push_back(centre);
      matches.push_back({centre * Rigid2(-probes_.centre(), 0), node.score / top_score_});
    }
    return matches;
  }

  const ScoreField& field_;
  const Probes& probes_;
  const SearchOptions& options_;
  std::vector<double> headings_;
  double top_score_;
  Cell first_{0, 0};
  Cell size_;
  std::vector<ScoreLevel> pyramid_;
  std::vector<std::vector<std::vector<int>>> offsets_;  // By level, heading and probe.

  std::mutex mutex_;
  std::atomic<int> needed_;  // The score below which a pose is neither the best nor a rival.
  std::vector<Node> found_;
};

}  // namespace

std::vector<double> search_headings(const Probes& probes, double cell,
                                    const SearchOptions& options) {
  const double reach = std::min(options.heading_reach, kPi);
  const double widest_step = std::min(cell / std::max(probes.radius(), cell), radians(5));
  // An even number of steps to either side, so that a full turn includes the right angles.
  const int steps = 2 * static_cast<int>(std::ceil(reach / widest_step / 2));
  std::vector<double> headings{options.heading};
  for (int i = 1; i <= steps; ++i) {
    headings.push_back(options.heading + reach * i / steps);
    if (i < steps || reach < kPi) headings.push_back(options.heading - reach * i / steps);
  }
  return headings;
}

std::vector<Match> search(const ScoreField& field, const Probes& probes,
                          const SearchOptions& options) {
  return Search(field, probes, options).run();
}

}  // namespace onplan
