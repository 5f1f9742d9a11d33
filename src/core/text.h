// Text as people save it: encodings, line ends, words and numbers.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace onplan {

inline constexpr std::string_view kNoBreakSpace = "\xC2\xA0";

/// None if the bytes are not valid in the encoding, which has the name that iconv knows it by.
std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding);

/// The bytes as UTF-8 with "\n" line ends. Understands byte-order marks and unmarked UTF-16;
/// whatever else is not UTF-8 is taken as Windows-1252.
std::string decode_text(std::string_view bytes);

/// Whether text that starts so is in UTF-16 or UTF-32.
bool is_wide_text(std::string_view bytes);

/// `decode_text` of a whole file.
std::string read_text(const std::filesystem::path& file);

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);

/// The runs of characters between blanks.
std::vector<std::string_view> split_words(std::string_view text);

/// The cells of one row of plain numbers or headings, whose separator is told from the row alone.
/// Decimal commas become points.
std::vector<std::string> split_cells(std::string_view row);

/// The number that the whole of `text` spells, in any locale. "nan" and "inf" count as numbers.
std::optional<double> parse_number(std::string_view text);

/// A short piece of a user's file in quotes, safe to print on a terminal.
std::string excerpt(std::string_view text);

}  // namespace onplan
