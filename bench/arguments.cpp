// SPDX-License-Identifier: MPL-2.0
#include "arguments.h"

#include <charconv>
#include <sstream>
#include <stdexcept>

#include "contenders/field.h"
#include "runtime/topology.h"

namespace dagchol::bench {
namespace {

Names splitAtCommas(const std::string& list) {
  Names names;
  std::istringstream stream(list);
  for (std::string name; std::getline(stream, name, ',');) names.push_back(name);
  return names;
}

std::string joined(const Names& names) {
  std::string list;
  for (const std::string& name : names) list += (list.empty() ? "" : ",") + name;
  return list;
}

int positiveNumber(const std::string& word) {
  int number = 0;
  const char* end = word.data() + word.size();
  if (std::from_chars(word.data(), end, number).ptr != end || number < 1) {
    throw std::invalid_argument(word + " is not a positive number");
  }
  return number;
}

}  // namespace

std::string usage(const Names& sections) {
  return R"(Usage: ./run bench [OPTION...] [FILE...]

Measures the generated problems, or else the real symmetric matrices in the files.

  --catamari DIR     also run the built copy of BlockCatamari in DIR
  --pardiso DIR      also run PARDISO, from the MKL in DIR
  --revision REV     also build and run this git revision
  --sections LIST    some of )" +
         joined(sections) + R"(
  --problems LIST    only these, by the names in the tables
  --contenders LIST  none, or some of )" +
         joined(kContenders) + R"(
  --generated        the generated problems as well as the files
  --small            tiny problems and few repetitions, to see that everything works
  --threads N        default: every core that is allowed
  --rounds N         repeat the comparisons with peers N times as often, and keep the best of each (default 1)
  --avx2             no AVX-512 in our kernels or OpenBLAS's
  --chart FILE       draw the speed-ups of the definite section as SVG
  --update FILE      rewrite the tables between the markers in a Markdown page
)";
}

void requireKnown(const std::string& kind, const Names& chosen, const Names& known) {
  const auto unknown =
      std::find_if(chosen.begin(), chosen.end(), [&](const std::string& name) { return !contains(known, name); });
  if (unknown == chosen.end()) return;
  throw std::invalid_argument("there is no " + kind + " '" + *unknown + "'; choose from " + joined(known));
}

Arguments parseArguments(const Names& words, const Names& sections) {
  Arguments arguments;
  arguments.sections = sections;
  arguments.contenders = kContenders;
  arguments.machine.threads = static_cast<int>(allowedCpus().size());
  for (std::size_t k = 0; k < words.size(); ++k) {
    const auto takes = [&](const char* name) { return words[k] == name && k + 1 < words.size(); };
    if (takes("--sections")) {
      arguments.sections = splitAtCommas(words[++k]);
    } else if (takes("--problems")) {
      arguments.problems = splitAtCommas(words[++k]);
    } else if (takes("--contenders")) {
      arguments.contenders = splitAtCommas(words[++k]);
    } else if (takes("--chart")) {
      arguments.chart = words[++k];
    } else if (takes("--update")) {
      arguments.page = words[++k];
    } else if (takes("--threads")) {
      arguments.machine.threads = positiveNumber(words[++k]);
    } else if (takes("--rounds")) {
      arguments.machine.rounds = positiveNumber(words[++k]);
    } else if (words[k] == "--small") {
      arguments.machine.scale = Scale::Small;
    } else if (words[k] == "--generated") {
      arguments.generated = true;
    } else if (words[k] == "--avx2") {
      arguments.avx2 = true;
    } else if (words[k] == "--help") {
      arguments.help = true;
    } else if (words[k].rfind("--", 0) == 0) {
      throw std::invalid_argument(words[k] + " is no option, or lacks its value\n\n" + usage(sections));
    } else {
      arguments.files.push_back(words[k]);
    }
  }
  if (arguments.contenders == Names{"none"}) arguments.contenders.clear();
  requireKnown("section", arguments.sections, sections);
  requireKnown("contender", arguments.contenders, kContenders);
  arguments.generated |= arguments.files.empty();
  return arguments;
}

}  // namespace dagchol::bench
