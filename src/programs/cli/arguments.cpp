// SPDX-License-Identifier: MPL-2.0
#include "programs/cli/arguments.h"

#include <charconv>
#include <filesystem>
#include <map>
#include <sstream>

namespace dagchol::cli {
namespace {

// Each list is in the order of its enumeration.
const std::vector<const char*> kMethods{"auto", "llt", "ldlt"};
const std::vector<const char*> kOrderings{"auto", "natural", "minimum-degree", "nested-dissection", "metis"};
const std::vector<const char*> kPivotings{"auto", "none", "threshold"};
const std::vector<const char*> kRuntimes{"tbb", "openmp", "starpu"};

template <class Enum>
Enum choose(const std::string& option, const std::string& value, const std::vector<const char*>& names) {
  std::string all;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (value == names[k]) return static_cast<Enum>(k);
    all.append(k == 0 ? "" : ", ").append(names[k]);
  }
  throw UsageError(option + " takes one of " + all + ", not '" + value + "'");
}

int threadCount(const std::string& value) {
  int count = -1;
  const auto [end, error] = std::from_chars(value.data(), value.data() + value.size(), count);
  if (error != std::errc() || end != value.data() + value.size() || count < 0) {
    throw UsageError("--threads takes a whole number that is not negative, not '" + value + "'");
  }
  return count;
}

double tolerance(const std::string& value) {
  std::istringstream stream(value);
  stream.imbue(std::locale::classic());
  double number = 0;
  if (!(stream >> number) || !stream.eof() || number <= 0 || number >= 1)
    throw UsageError("--low-rank-tolerance takes a number between 0 and 1, not '" + value + "'");
  return number;
}

bool isSameFile(const std::string& a, const std::string& b) {
  if (a.empty() || b.empty() || a == "-" || b == "-") return false;
  std::error_code missing;
  if (std::filesystem::exists(a, missing))
    return std::filesystem::is_regular_file(a, missing) && std::filesystem::equivalent(a, b, missing);
  return std::filesystem::absolute(a).lexically_normal() == std::filesystem::absolute(b).lexically_normal();
}

void checkLoading(const Arguments& arguments) {
  if (arguments.loadFactor == "-") throw UsageError("--load-factor needs a file, not standard input");
  if (arguments.matrix.empty() && arguments.rhs.empty())
    throw UsageError("--load-factor needs --rhs, or the matrix file");
  if (arguments.method != Method::Auto || arguments.ordering != Eigen::DagOrderingMethod::Auto ||
      arguments.pivoting != Eigen::DagPivoting::Auto || arguments.allowSingular || arguments.mixedPrecision ||
      arguments.lowRank || arguments.compare || !(arguments.trace + arguments.report + arguments.saveFactor).empty()) {
    throw UsageError("--load-factor factorizes nothing, so the options of a factorization do not go with it");
  }
}

void checkTogether(const Arguments& arguments) {
  if (arguments.subject().empty()) throw UsageError("no matrix file is given");
  if (!arguments.loadFactor.empty()) checkLoading(arguments);
  if (arguments.matrix == "-" && arguments.rhs == "-") throw UsageError("only one input can be standard input");
  if (arguments.rhs.empty() && !arguments.rhsVariable.empty()) throw UsageError("--rhs-variable needs --rhs");
  std::vector<std::string> taken{arguments.matrix, arguments.rhs, arguments.loadFactor};
  int onStandardOutput = arguments.json ? 1 : 0;
  for (const std::string& output : {arguments.output, arguments.trace, arguments.report, arguments.saveFactor}) {
    for (const std::string& other : taken) {
      if (isSameFile(output, other)) throw UsageError("'" + output + "' is named twice, and would be overwritten");
    }
    taken.push_back(output);
    onStandardOutput += output == "-" ? 1 : 0;
  }
  if (onStandardOutput > 1) throw UsageError("only one of --json and the output files can go to standard output");
  if (arguments.method == Method::Llt && (arguments.allowSingular || arguments.pivoting != Eigen::DagPivoting::Auto)) {
    throw UsageError("--allow-singular and --pivoting do not go with --method llt");
  }
}

}  // namespace

const char* usage() {
  return R"(Usage: dagchol [OPTION...] FILE
       dagchol [OPTION...] --load-factor FACTOR --rhs FILE

Solves A x = b for the sparse symmetric or Hermitian matrix in FILE, and prints what that took.
FILE is Matrix Market, Harwell-/Rutherford-Boeing, a table of row, column and value, or an export of SciPy, MATLAB,
Octave or Abaqus. It may be compressed, or a .tar.gz of the SuiteSparse collection; - is standard input.

  --rhs FILE           right-hand sides, in those formats or as plain columns (default: A times a vector of ones)
  --variable NAME      the variable of a MATLAB, Octave or NumPy file that is the matrix
  --rhs-variable NAME  the one that holds the right-hand sides
  --output FILE        write the solution as a Matrix Market array; - is standard output
  --save-factor FILE   write the factor
  --load-factor FILE   solve with a saved factor; with a matrix file, check the result against that
  --threads N          at most N threads (default 0: every core that is allowed)
  --runtime R          tbb, openmp or starpu (default tbb)
  --method M           auto, llt or ldlt (default auto: llt if the matrix is positive definite)
  --ordering O         auto, natural, minimum-degree, nested-dissection or metis
  --pivoting P         auto, none or threshold; implies ldlt
  --allow-singular     solve a consistent singular system, and find its rank; implies ldlt
  --mixed-precision    factorize in single precision where that is enough, and refine to double
  --low-rank           compress the factor of a large 3D problem, and iterate to full accuracy
  --low-rank-tolerance T  the same with this tolerance, even where it promises no gain
  --compare            solve with Eigen's simplicial solver too
  --json               print the results as JSON
  --trace FILE         write the tasks of the factorization for Perfetto
  --report FILE        write an HTML page with the patterns of A and L and the threads' timeline
  --help               print this
  --version            print the version

Exit status: 0 if solved; 1 for a bad file, a failed factorization or a result that is no solution;
2 for a bad command line.
)";
}

const char* nameOf(Eigen::DagOrderingMethod method) {
  const auto index = static_cast<std::size_t>(method);
  return index < kOrderings.size() ? kOrderings[index] : "given";
}

Arguments parseArguments(const std::vector<std::string>& words) {
  Arguments result;
  const std::map<std::string, bool*> flags{{"--allow-singular", &result.allowSingular},
                                           {"--mixed-precision", &result.mixedPrecision},
                                           {"--low-rank", &result.lowRank},
                                           {"--compare", &result.compare},
                                           {"--json", &result.json},
                                           {"--help", &result.help},
                                           {"-h", &result.help},
                                           {"--version", &result.version}};
  const std::map<std::string, std::string*> texts{{"--rhs", &result.rhs},
                                                  {"--variable", &result.variable},
                                                  {"--rhs-variable", &result.rhsVariable},
                                                  {"--output", &result.output},
                                                  {"--trace", &result.trace},
                                                  {"--report", &result.report},
                                                  {"--save-factor", &result.saveFactor},
                                                  {"--load-factor", &result.loadFactor}};
  bool optionsEnded = false;
  for (std::size_t k = 0; k < words.size(); ++k) {
    const std::string& word = words[k];
    const std::string option = word.substr(0, word.find('='));
    const auto value = [&] {
      std::string text = option != word ? word.substr(option.size() + 1) : "";
      if (option == word && k + 1 < words.size() && words[k + 1].rfind("--", 0) != 0) text = words[++k];
      if (text.empty()) throw UsageError(option + " needs a value");
      return text;
    };
    if (optionsEnded || word.size() < 2 || word[0] != '-') {
      if (!result.matrix.empty()) throw UsageError("more than one matrix file is given; right-hand sides follow --rhs");
      result.matrix = word;
    } else if (word == "--") {
      optionsEnded = true;
    } else if (flags.count(word) > 0) {
      *flags.at(word) = true;
    } else if (texts.count(option) > 0) {
      *texts.at(option) = value();
    } else if (option == "--threads") {
      result.threads = threadCount(value());
    } else if (option == "--low-rank-tolerance") {
      result.lowRankTolerance = tolerance(value());
      result.lowRank = true;
    } else if (option == "--method") {
      result.method = choose<Method>(option, value(), kMethods);
    } else if (option == "--ordering") {
      result.ordering = choose<Eigen::DagOrderingMethod>(option, value(), kOrderings);
    } else if (option == "--runtime") {
      result.runtime = choose<Eigen::DagRuntime>(option, value(), kRuntimes);
    } else if (option == "--pivoting") {
      result.pivoting = choose<Eigen::DagPivoting>(option, value(), kPivotings);
    } else {
      throw UsageError("unknown option '" + word + "'");
    }
  }
  if (!result.help && !result.version) checkTogether(result);
  return result;
}

}  // namespace dagchol::cli
