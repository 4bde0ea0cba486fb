// SPDX-License-Identifier: MPL-2.0
#include "programs/io/plain/triplet_columns.h"

#include <algorithm>
#include <array>

#include "programs/io/common/file_error.h"
#include "programs/io/common/text.h"

namespace dagchol::cli {
namespace {

enum Role { kImaginary, kRow, kColumn, kValue, kAside, kUnknown };

/// By role, the words that show it, between blanks. The first role that fits a heading is its role.
constexpr std::array<const char*, kUnknown> kWords{
    " im imag imaginary ", " row rows rowindex rowidx rowind rowid irow i r ",
    " col cols column columns colindex columnindex colidx colind colid icol jcol j c ",
    " val vals value values data entry coefficient coef coeff aij re real v ",
    " id index idx no nr number line unnamed note notes comment comments remark label name unit units element source "};

Role roleOf(std::string heading) {
  // Units stand in brackets.
  heading.erase(std::min(heading.find_first_of("(["), heading.size()));
  std::replace_if(
      heading.begin(), heading.end(), [](char character) { return character < 'a' || character > 'z'; }, ' ');
  std::vector<std::string_view> words;
  splitWords(heading, words);
  for (int role = 0; role < kUnknown; ++role) {
    const auto shows = [&](std::string_view word) {
      // A letter beside other words, as in "a_i", says little.
      return (word.size() > 1 || words.size() == 1) &&
             std::string_view(kWords[role]).find(" " + std::string(word) + " ") != std::string_view::npos;
    };
    if (std::any_of(words.begin(), words.end(), shows)) return static_cast<Role>(role);
  }
  return words.empty() ? kAside : kUnknown;
}

}  // namespace

bool namesTriplets(const std::vector<std::string>& headings) {
  const auto count = [&](Role role) {
    return std::count_if(headings.begin(), headings.end(),
                         [=](const std::string& heading) { return roleOf(heading) == role; });
  };
  return count(kRow) == 1 && count(kColumn) == 1;
}

std::optional<TripletColumns> findColumns(const std::vector<std::string>& headings, const std::string& file) {
  std::array<std::vector<std::size_t>, kUnknown + 1> places;
  for (std::size_t k = 0; k < headings.size(); ++k) places[roleOf(headings[k])].push_back(k);
  const auto refuse = [&] {
    throw FileError(file, "the headings leave in doubt which columns are meant; name them row, column and value");
  };
  if (!namesTriplets(headings)) {
    // Other names for the indices will do where the value follows them.
    if (!places[kValue].empty() && places[kValue][0] != 2 && headings.size() > 2) refuse();
    return {};
  }
  // Without its name, the value is the one column that is left. Two are the parts of a complex one.
  std::vector<std::size_t>& values = places[kValue];
  std::vector<std::size_t>& others = places[kUnknown];
  if (values.empty()) {
    values.swap(headings.size() == 3 && others.empty() ? places[kAside] : others);
    if (values.size() == 2 && headings.size() == 4 && values[0] == 2) {
      places[kImaginary] = {3};
      values.pop_back();
    }
  } else if (others.size() == 1 && headings.size() == 4 && places[kImaginary].empty() &&
             headings[values[0]].rfind("re", 0) == 0) {
    places[kImaginary] = others;
  }
  if (values.size() != 1 || places[kImaginary].size() > 1) refuse();
  TripletColumns columns{headings.size(), places[kRow][0], places[kColumn][0], values[0], {}};
  if (!places[kImaginary].empty()) columns.imaginary = places[kImaginary][0];
  return columns;
}

}  // namespace dagchol::cli
