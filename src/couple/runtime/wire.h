// Carries a C++ step function's structs to and from LCM's layout. onplan compiles this with the
// function, so it needs nothing but the standard library.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

struct Clock {
  std::int64_t step = 0;  ///< From 0.
  double time = 0;        ///< Seconds.
  double interval = 0;    ///< Seconds to this model's next step.
};

namespace onplan_wire {

template <int kDepth, typename Array>
std::size_t extent(const Array& array) {
  if constexpr (kDepth == 0) {
    return array.size();
  } else {
    return array.empty() ? 0 : extent<kDepth - 1>(array[0]);
  }
}

/// It reads or writes, so that a struct lists its fields once.
class Wire {
 public:
  Wire(const char* bytes, std::size_t size) : at_(bytes), end_(bytes + size) {}
  explicit Wire(std::string& bytes) : written_(&bytes) {}

  template <typename T>
  void carry(const char* /*name*/, T& value) {
    if constexpr (std::is_arithmetic_v<T>) {
      std::array<char, sizeof(T)> raw{};
      if (written_ != nullptr) {
        std::memcpy(raw.data(), &value, sizeof(T));
        written_->append(raw.rbegin(), raw.rend());
      } else {
        const char* bytes = take(sizeof(T));
        std::reverse_copy(bytes, bytes + sizeof(T), raw.begin());
        std::memcpy(&value, raw.data(), sizeof(T));
      }
    } else {
      value.onplan_carry(*this);
    }
  }

  void carry(const char* name, std::string& text) {
    auto size = static_cast<std::uint32_t>(text.size() + 1);
    carry(name, size);
    if (written_ != nullptr) {
      written_->append(text.c_str(), size);
    } else {
      text.assign(take(size), size - 1);
    }
  }

  template <typename T, std::size_t kSize, typename... Lengths>
  void carry(const char* name, std::array<T, kSize>& array, std::size_t /*length*/,
             Lengths... inner) {
    for (T& item : array) carry(name, item, inner...);
  }

  template <typename T, typename... Lengths>
  void carry(const char* name, std::vector<T>& array, std::size_t length, Lengths... inner) {
    if (written_ == nullptr && length > static_cast<std::size_t>(end_ - at_) + (1 << 16))
      throw std::length_error(std::string("a message gives `") + name +
                              "` a length that it cannot have");
    if (written_ == nullptr) array.resize(length);
    if (array.size() != length)
      throw std::length_error(std::string("`") + name + "` has " + std::to_string(array.size()) +
                              " items in place of " + std::to_string(length));
    for (T& item : array) carry(name, item, inner...);
  }

  template <typename Message>
  void message(std::uint64_t fingerprint, Message& message) {
    carry("", fingerprint);
    message.onplan_carry(*this);
  }

  /// Writes its size before it.
  template <typename Message>
  void sized_message(std::uint64_t fingerprint, Message& value) {
    const std::size_t start = written_->size();
    written_->append(sizeof(std::uint32_t), '\0');
    message(fingerprint, value);
    const auto size = static_cast<std::uint32_t>(written_->size() - start - sizeof(std::uint32_t));
    std::memcpy(written_->data() + start, &size, sizeof size);
  }

 private:
  const char* take(std::size_t size) {
    if (size == 0 || size > static_cast<std::size_t>(end_ - at_))
      throw std::length_error("a message is cut short");
    at_ += size;
    return at_ - size;
  }

  const char* at_ = nullptr;
  const char* end_ = nullptr;
  std::string* written_ = nullptr;
};

/// The first request has the parameters and the initial outputs, and each later one a step's clock
/// and inputs. The reply has the outputs, or else what went wrong.
template <typename Parameters, typename Inputs, typename Outputs, typename Function>
bool serve(Function step, const char* request, std::size_t size, const char** reply,
           std::size_t* reply_size) {
  static Parameters parameters;
  static Inputs inputs;
  static Outputs outputs;
  static std::string bytes;
  static bool has_started = false;
  bool is_done = false;
  bytes.clear();
  try {
    Wire reader(request, size);
    if (has_started) {
      Clock clock;
      reader.carry("", clock.step);
      reader.carry("", clock.time);
      reader.carry("", clock.interval);
      inputs.onplan_read(reader);
      step(clock, parameters, inputs, outputs);
      Wire writer(bytes);
      outputs.onplan_write(writer);
    } else {
      reader.message(0, parameters);
      outputs.onplan_read(reader);
    }
    has_started = is_done = true;
  } catch (const std::exception& error) {
    bytes = error.what();
  } catch (...) {
    bytes = "it threw what is no std::exception";
  }
  *reply = bytes.data();
  *reply_size = bytes.size();
  return is_done;
}

}  // namespace onplan_wire
