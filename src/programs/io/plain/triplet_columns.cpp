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
    " im imag imaginary imagin ", " row rows rowindex rowidx rowind rowid irow i r ",
    " col cols column columns colindex columnindex colidx colind colid icol jcol j c ",
    " val vals value values data entry coefficient coef coeff aij re real v stiffness ",
    " id index idx no nr number line unnamed note notes comment comments remark label name unit units element source "};

/// Only its letters, without the units that stand in brackets.
std::vector<std::string> wordsOf(std::string heading) {
  heading.erase(std::min(heading.find_first_of("(["), heading.size()));
  std::replace_if(
      heading.begin(), heading.end(), [](char character) { return character < 'a' || character > 'z'; }, ' ');
  std::vector<std::string_view> words;
  splitWords(heading, words);
  return {words.begin(), words.end()};
}

bool isListed(std::string_view list, const std::string& word) {
  return list.find(" " + word + " ") != std::string_view::npos;
}

Role roleOf(const std::string& heading) {
  const std::vector<std::string> words = wordsOf(heading);
  for (int role = 0; role < kUnknown; ++role) {
    const auto shows = [&](const std::string& word) {
      // A letter beside other words, as in "a_i", says little.
      return (word.size() > 1 || words.size() == 1) && isListed(kWords[role], word);
    };
    if (std::any_of(words.begin(), words.end(), shows)) return static_cast<Role>(role);
  }
  return words.empty() ? kAside : kUnknown;
}

bool namesAnotherMatrix(const std::string& heading) {
  const std::vector<std::string> words = wordsOf(heading);
  return (!heading.empty() && isDigit(heading.back())) ||
         std::any_of(words.begin(), words.end(),
                     [](const std::string& word) { return isListed(" m mass damping weight ", word); });
}

}  // namespace

bool namesTriplets(const std::vector<std::string>& headings) {
  const auto count = [&](Role role) {
    return std::count_if(headings.begin(), headings.end(),
                         [=](const std::string& heading) { return roleOf(heading) == role; });
  };
  return count(kRow) == 1 && count(kColumn) == 1;
}

bool namesNumbering(const std::string& heading) {
  const std::vector<std::string> words = wordsOf(heading);
  return !words.empty() && std::all_of(words.begin(), words.end(), [](const std::string& word) {
    return isListed(" i row id index idx no nr number line unnamed node label dof equation unknown ", word);
  });
}

std::optional<TripletColumns> findColumns(const std::vector<std::string>& headings, const std::string& file) {
  std::array<std::vector<std::size_t>, kUnknown + 1> places;
  for (std::size_t k = 0; k < headings.size(); ++k) places[roleOf(headings[k])].push_back(k);
  const auto refuse = [&] {
    throw FileError(file,
                    "the headings leave in doubt which columns are meant; name them row, column and value, and any "
                    "imaginary part imag");
  };
  // Two values after the indices are the parts of a complex one, unless the second is that of another matrix.
  const auto asComplex = [&] {
    if (headings.size() != 4 || roleOf(headings[0]) == kAside || namesAnotherMatrix(headings[3])) refuse();
    return TripletColumns{4, 0, 1, 2, 3};
  };
  if (!namesTriplets(headings)) {
    // Other names for the indices will do where the value follows them.
    if (!places[kValue].empty() && places[kValue][0] != 2 && headings.size() > 2) refuse();
    if (headings.size() != 4) return {};
    if (roleOf(headings[3]) == kImaginary) return TripletColumns{4, 0, 1, 2, 3};
    if (roleOf(headings[3]) != kAside || roleOf(headings[0]) == kAside) return asComplex();
    return TripletColumns{4, 0, 1, 2, {}};
  }
  // Without its name, the value is the one column that is left.
  std::vector<std::size_t>& values = places[kValue];
  std::vector<std::size_t>& others = places[kUnknown];
  if (values.empty()) {
    values.swap(headings.size() == 3 && others.empty() ? places[kAside] : others);
  } else if (others.size() == 1 && headings.size() == 4 && places[kImaginary].empty() &&
             headings[values[0]].rfind("re", 0) == 0) {
    places[kImaginary] = others;
  }
  if (values.size() == 2 && places[kRow][0] == 0 && places[kColumn][0] == 1) return asComplex();
  if (values.size() != 1 || places[kImaginary].size() > 1) refuse();
  TripletColumns columns{headings.size(), places[kRow][0], places[kColumn][0], values[0], {}};
  if (!places[kImaginary].empty()) columns.imaginary = places[kImaginary][0];
  return columns;
}

}  // namespace dagchol::cli
