#include "perceive/patch_network.h"

#include "core/bytes.h"
#include "core/parallel.h"
#include "onplan/error.h"
#include "perceive/matrix_product.h"
#include "perceive/weights.h"

namespace onplan {
namespace {

using Eigen::Index;
using Eigen::MatrixXf;

constexpr std::string_view kPatchSignature = "ONPLAN PATCH NETWORK 1\n";
constexpr Index kChunk = 8;  // Patches that one thread takes at a time.

// With no padding. Its values have a row for each channel, and a column for each place of each
// patch.
struct Convolution {
  Index side;
  Index inputs;
  Index kernel;
  Index stride;
  Index outputs;
  Index first = 0;  // Of its weights, which are a matrix whose last column is the bias.

  constexpr Index window() const { return kernel * kernel * inputs; }
  constexpr Index places() const { return (side - kernel) / stride + 1; }
  constexpr Index end() const { return first + outputs * (window() + 1); }

  template <typename Vector>
  auto weights_in(Vector& all) const {
    return MatrixXf::Map(all.data() + first, outputs, window() + 1);
  }

  // Calls `visit(in the values, in the windows)` for each row of each window, by its first number.
  template <typename Visit>
  void for_each_window_row(Index patches, Visit visit) const {
    Index in_windows = 0;
    for (Index patch = 0; patch < patches; ++patch) {
      for (Index y = 0; y < places(); ++y) {
        for (Index x = 0; x < places(); ++x) {
          for (Index row = 0; row < kernel; ++row, in_windows += kernel * inputs)
            visit(((patch * side + y * stride + row) * side + x * stride) * inputs, in_windows);
        }
      }
    }
  }
};

constexpr Convolution kFine{kKeypointPatchSide, 1, 4, 2, 16};
constexpr Convolution kCoarse{kFine.places(), kFine.outputs, 3, 2, 32, kFine.end()};
constexpr Convolution kWhole{
    kCoarse.places(), kCoarse.outputs, kCoarse.places(), 1, std::tuple_size_v<Descriptor>,
    kCoarse.end()};
constexpr std::array kConvolutions{kFine, kCoarse, kWhole};

// Some patches on their way through the network and back.
class Pass {
 public:
  Pass(const Eigen::VectorXf& weights, std::span<const KeypointPatch> patches) {
    const Index count = std::ssize(patches);
    MatrixXf values =
        Eigen::MatrixX<std::uint8_t>::Map(patches[0].data(), std::ssize(patches[0]), count)
            .cast<float>();
    for (auto patch : values.colwise()) {
      patch.array() -= patch.mean();
      patch /= patch.norm() / kKeypointPatchSide + 1;
    }
    for (const Convolution& layer : kConvolutions) {
      if (!windows_.empty()) values = values.cwiseMax(0);
      MatrixXf& windows =
          windows_.emplace_back(layer.window(), count * layer.places() * layer.places());
      const Index length = layer.kernel * layer.inputs;
      layer.for_each_window_row(count, [&](Index from, Index to) {
        Eigen::VectorXf::Map(windows.data() + to, length) =
            Eigen::VectorXf::Map(values.data() + from, length);
      });
      values = product_of(layer.weights_in(weights).leftCols(layer.window()), windows);
      values.colwise() += layer.weights_in(weights).col(layer.window());
    }
    lengths_ = values.colwise().norm().array() + 1e-6F;
    output = values.array().rowwise() / lengths_;
  }

  // Of the weights, from that of the output.
  Eigen::VectorXf gradient(const Eigen::VectorXf& weights, const MatrixXf& pull) const {
    Eigen::VectorXf result(weights.size());
    MatrixXf slopes =
        (pull - output * output.cwiseProduct(pull).colwise().sum().asDiagonal()).array().rowwise() /
        lengths_;
    for (size_t i = kConvolutions.size(); i-- > 0;) {
      const Convolution& layer = kConvolutions.at(i);
      layer.weights_in(result) << product_of(slopes, windows_[i], true), slopes.rowwise().sum();
      if (i == 0) break;
      MatrixXf spread = product_of(
          MatrixXf(layer.weights_in(weights).leftCols(layer.window()).transpose()), slopes);
      spread.array() *= windows_[i].array().sign();
      slopes.setZero(layer.inputs, output.cols() * layer.side * layer.side);
      const Index length = layer.kernel * layer.inputs;
      layer.for_each_window_row(output.cols(), [&](Index to, Index from) {
        Eigen::VectorXf::Map(slopes.data() + to, length) +=
            Eigen::VectorXf::Map(spread.data() + from, length);
      });
    }
    return result;
  }

  MatrixXf output;

 private:
  std::vector<MatrixXf> windows_;
  Eigen::Array<float, 1, Eigen::Dynamic> lengths_;
};

std::span<const KeypointPatch> chunk_of(std::span<const KeypointPatch> patches, size_t index,
                                        size_t size) {
  return patches.subspan(index * size, std::min(size, patches.size() - index * size));
}

// The output has all first patches, and then all second ones. Returns the loss's gradient.
MatrixXf compare_pairs(const MatrixXf& output, std::span<const PatchPair> pairs,
                       PatchNetwork::Lesson& lesson) {
  constexpr float kLead = 1;  // That a pair should have over the likest other patch.
  constexpr double kSameSpot = 6;
  const Index count = std::ssize(pairs);
  const MatrixXf likeness = output.leftCols(count).transpose() * output.rightCols(count);
  MatrixXf pull = MatrixXf::Zero(output.rows(), output.cols());
  const auto draw_together = [&](Index first, Index second, float sign) {
    const Eigen::VectorXf apart = output.col(first) - output.col(count + second);
    const Eigen::VectorXf way = sign * apart / (apart.norm() + 1e-3F) / static_cast<float>(count);
    pull.col(first) += way;
    pull.col(count + second) -= way;
  };
  const auto distance = [](float cosine) { return std::sqrt(std::max(2 - 2 * cosine, 0.0F)); };
  for (Index i = 0; i < count; ++i) {
    std::tuple<float, Index, Index> rival{-1, i, i};
    for (Index k = 0; k < count; ++k) {
      if ((pairs[i].place - pairs[k].place).squaredNorm() > square(kSameSpot))
        rival = std::max({rival, {likeness(i, k), i, k}, {likeness(k, i), k, i}});
    }
    const auto [cosine, first, second] = rival;
    const float loss = kLead + distance(likeness(i, i)) - distance(cosine);
    lesson.accuracy += (loss < kLead) / static_cast<double>(count);
    if (loss <= 0) continue;
    lesson.loss += loss / static_cast<double>(count);
    draw_together(i, i, 1);
    draw_together(first, second, -1);
  }
  return pull;
}

}  // namespace

PatchNetwork::PatchNetwork(const std::filesystem::path& file) : weights(kWhole.end()) {
  const std::string bytes = read_weights(Weights::kDescriptor, file);
  const size_t size = weights.size() * sizeof(float);
  const bool fits =
      bytes.starts_with(kPatchSignature) && bytes.size() == kPatchSignature.size() + size;
  if (fits) std::memcpy(weights.data(), &bytes[kPatchSignature.size()], size);
  if (!fits || !(weights.array().abs() < 1e3F).all())
    throw InputError(file, "",
                     "these are not a descriptor's weights of format 1, or they are damaged",
                     "Give the file that train_descriptor wrote");
}

PatchNetwork::PatchNetwork(Random& random) : weights(Eigen::VectorXf::Zero(kWhole.end())) {
  for (const Convolution& layer : kConvolutions) {
    for (float& weight : weights.segment(layer.first, layer.outputs * layer.window()))
      weight =
          static_cast<float>(random.normal(std::sqrt(2.0 / static_cast<double>(layer.window()))));
  }
}

std::string PatchNetwork::encode() const {
  ByteWriter out{std::string(kPatchSignature)};
  for (const float weight : weights) out.write<float>(weight);
  return std::move(out.bytes);
}

std::vector<Descriptor> PatchNetwork::describe(std::span<const KeypointPatch> patches) const {
  constexpr float kScale = 200;  // Outputs that are 0.9 apart then differ by about `kUnlike`.
  std::vector<Descriptor> descriptors(patches.size());
  parallel_for((patches.size() + kChunk - 1) / kChunk, [&](size_t i) {
    const MatrixXf output = Pass(weights, chunk_of(patches, i, kChunk)).output;
    Eigen::ArrayXX<std::uint8_t>::Map(descriptors[i * kChunk].data(), output.rows(),
                                      output.cols()) =
        (128.5F + kScale * output.array()).max(0).min(255).cast<std::uint8_t>();
  });
  return descriptors;
}

PatchNetwork::Lesson PatchNetwork::lesson_from(std::span<const PatchPair> pairs) const {
  constexpr Index kSize = 6 * kChunk;
  std::vector<KeypointPatch> patches(2 * pairs.size());
  for (size_t i = 0; i < pairs.size(); ++i)
    std::tie(patches[i], patches[pairs.size() + i]) = std::tie(pairs[i].first, pairs[i].second);
  std::vector<std::unique_ptr<Pass>> passes((patches.size() + kSize - 1) / kSize);
  MatrixXf output(kWhole.outputs, patches.size());
  const auto part_of = [&](auto& all, size_t i) {
    return all.middleCols(kSize * static_cast<Index>(i), passes[i]->output.cols());
  };
  parallel_for(passes.size(), [&](size_t i) {
    passes[i] = std::make_unique<Pass>(weights, chunk_of(patches, i, kSize));
    part_of(output, i) = passes[i]->output;
  });
  Lesson lesson{Eigen::VectorXf::Zero(weights.size())};
  const MatrixXf pull = compare_pairs(output, pairs, lesson);
  std::vector<Eigen::VectorXf> gradients(passes.size());
  parallel_for(passes.size(),
               [&](size_t i) { gradients[i] = passes[i]->gradient(weights, part_of(pull, i)); });
  for (const Eigen::VectorXf& each : gradients) lesson.gradient += each;
  return lesson;
}

Eigen::VectorXf Adam::step(const Eigen::VectorXf& gradient) {
  constexpr float kMeanMemory = 0.9F;
  constexpr float kPowerMemory = 0.99F;
  if (steps_++ == 0) mean_ = power_ = Eigen::ArrayXf::Zero(gradient.size());
  mean_ = kMeanMemory * mean_ + (1 - kMeanMemory) * gradient.array() + 1e-20F;  // No denormals.
  power_ = kPowerMemory * power_ + (1 - kPowerMemory) * gradient.array().square() + 1e-16F;
  const auto filled = [&](float memory) {
    return 1 - std::pow(memory, static_cast<float>(steps_));
  };
  return -mean_ / filled(kMeanMemory) / (power_ / filled(kPowerMemory)).sqrt();
}

void turn_at_random(PatchPair& pair, Random& random) {
  const size_t way = random.index(8);
  for (KeypointPatch* patch : {&pair.first, &pair.second}) {
    auto pixels =
        Eigen::Matrix<std::uint8_t, kKeypointPatchSide, kKeypointPatchSide>::Map(patch->data());
    if ((way & 1) != 0) pixels.colwise().reverseInPlace();
    if ((way & 2) != 0) pixels.rowwise().reverseInPlace();
    if ((way & 4) != 0) pixels.transposeInPlace();
  }
}

}  // namespace onplan
