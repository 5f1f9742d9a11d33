#include "core/yaml.h"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>

#include <map>
#include <sstream>
#include <utility>

#include "core/files.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

// Counts the values as a reader would meet them, with each alias written out.
class YamlSizer : public YAML::EventHandler {
 public:
  using Mark = const YAML::Mark&;
  using Text = const std::string&;
  using Anchor = YAML::anchor_t;
  using Style = YAML::EmitterStyle::value;

  explicit YamlSizer(const std::filesystem::path& file) : file_(file) {}

  // At a stray comma, yaml-cpp finds empty documents until memory runs out.
  void OnDocumentStart(Mark mark) override {
    if (std::exchange(document_at_, mark.pos) == mark.pos)
      throw YAML::ParserException(mark, "this cannot start a setting");
    sizes_.clear();
  }
  void OnDocumentEnd() override {}
  void OnNull(Mark mark, Anchor anchor) override { add_leaf(mark, anchor); }
  void OnScalar(Mark mark, Text, Anchor anchor, Text) override { add_leaf(mark, anchor); }
  void OnSequenceStart(Mark mark, Text, Anchor anchor, Style) override { open(mark, anchor); }
  void OnSequenceEnd() override { close(); }
  void OnMapStart(Mark mark, Text, Anchor anchor, Style) override { open(mark, anchor); }
  void OnMapEnd() override { close(); }

  void OnAlias(Mark mark, Anchor anchor) override {
    if (!sizes_.contains(anchor)) refuse(mark, "this alias is part of what it stands for");
    count(mark, sizes_[anchor]);
  }

 private:
  static constexpr size_t kDeepest = 64;
  static constexpr size_t kMostValues = 200'000;

  [[noreturn]] void refuse(Mark mark, const std::string& cause) const {
    throw InputError(file_, line_at(mark), cause, "Check that it is the right file");
  }

  void count(Mark mark, size_t values) {
    if ((values_ += values) > kMostValues)
      refuse(mark, fmt::format("there are over {} values, the limit for YAML", kMostValues));
  }

  void open(Mark mark, Anchor anchor) {
    if (open_.size() == kDeepest)
      refuse(mark, fmt::format("this is nested over {} deep, the limit for YAML", kDeepest));
    open_.emplace_back(anchor, values_);
    count(mark, 1);
  }

  void close() {
    sizes_[open_.back().first] = values_ - open_.back().second;
    open_.pop_back();
  }

  void add_leaf(Mark mark, Anchor anchor) {
    sizes_[anchor] = 1;
    count(mark, 1);
  }

  const std::filesystem::path& file_;
  std::vector<std::pair<Anchor, size_t>> open_;  // With the count before each.
  std::map<Anchor, size_t> sizes_;
  size_t values_ = 0;
  int document_at_ = -1;
};

// Text that is copied from a web page has no-break spaces. Between two letters, one is kept.
std::string with_plain_blanks(std::string_view text) {
  constexpr std::string_view kBorders = " \t\n:,-[]{}#";
  std::string plain;
  for (size_t at = 0; (at = text.find(kNoBreakSpace)) != std::string_view::npos;) {
    plain += text.substr(0, at);
    text.remove_prefix(at + kNoBreakSpace.size());
    const bool is_blank = plain.empty() || kBorders.find(plain.back()) != std::string_view::npos ||
                          text.empty() || kBorders.find(text[0]) != std::string_view::npos ||
                          text.starts_with(kNoBreakSpace);
    plain += is_blank ? " " : kNoBreakSpace;
  }
  return plain += text;
}

}  // namespace

std::string line_at(const YAML::Mark& mark) { return fmt::format("line {}", mark.line + 1); }

std::vector<YAML::Node> parse_yaml(std::string text, const std::filesystem::path& file) {
  text = with_plain_blanks(text);
  if (text.starts_with("%YAML:")) text[0] = '#';  // OpenCV's first line is not YAML.
  try {
    std::istringstream stream(text);
    YamlSizer sizer(file);
    for (YAML::Parser parser(stream); parser.HandleNextDocument(sizer);) {
    }
    // Assigning to a node would change the one that it refers to, so none is erased in place.
    std::vector<YAML::Node> documents;
    for (const YAML::Node& document : YAML::LoadAll(text)) {
      if (!document.IsNull()) documents.push_back(document);
    }
    return documents;
  } catch (const YAML::Exception& error) {
    throw InputError(file, line_at(error.mark), "this is not valid YAML: " + error.msg,
                     error.msg.find("anchor") != std::string::npos ||
                             error.msg.find("alias") != std::string::npos
                         ? "Put a text that starts with * or & in quotes"
                         : "Check that line and the one before: indent with spaces, and put a "
                           "blank after each colon and dash");
  }
}

YAML::Node read_yaml(const std::filesystem::path& file) {
  // yaml-cpp looks ahead to the end of a bracket, at 200 bytes of memory for each that it passes.
  require_no_larger(file, 2, "YAML");
  const std::vector<YAML::Node> documents = parse_yaml(read_text(file), file);
  if (documents.size() > 1)
    throw InputError(file, line_at(documents[1].Mark()), "a second document starts here",
                     "Give each a file of its own");
  return documents.empty() ? YAML::Node() : documents[0];
}

}  // namespace onplan
