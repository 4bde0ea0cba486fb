// SPDX-License-Identifier: MPL-2.0
#include "programs/mpi_cli/job.h"

#include <charconv>

namespace dagchol::mpi_cli {

const char* usage() {
  return "Usage: mpirun -n RANKS dagchol-mpi FILE [OPTION...]\n"
         "Solves a sparse Hermitian system with a factor that is spread over the ranks. Rank 0 reads the files.\n\n"
         "  --rhs FILE              right-hand sides; the default is A times a vector of ones\n"
         "  --output FILE           write the solution as a Matrix Market array\n"
         "  --method auto|llt|ldlt  the factorization; auto tries llt first\n"
         "  --threads N             at most N workers in each rank\n"
         "  --help                  print this\n";
}

Job parseJob(const std::vector<std::string>& words) {
  Job job;
  for (std::size_t k = 0; k < words.size(); ++k) {
    const std::string& word = words[k];
    const std::string name = word.substr(0, word.find('='));
    const auto value = [&] {
      if (name != word) return word.substr(name.size() + 1);
      if (++k == words.size()) throw UsageError(name + " needs a value");
      return words[k];
    };
    if (word == "--help" || word == "-h") {
      job.help = true;
    } else if (name == "--rhs") {
      job.rhs = value();
    } else if (name == "--output") {
      job.output = value();
    } else if (name == "--method") {
      job.method = value();
      if (job.method != "auto" && job.method != "llt" && job.method != "ldlt")
        throw UsageError("--method must be auto, llt or ldlt");
    } else if (name == "--threads") {
      const std::string number = value();
      const char* const end = number.data() + number.size();
      job.threads = 0;
      if (std::from_chars(number.data(), end, job.threads).ptr != end || job.threads < 1)
        throw UsageError("--threads needs a positive whole number");
    } else if (word.size() > 1 && word[0] == '-') {
      throw UsageError("there is no option " + name);
    } else if (!job.matrix.empty()) {
      throw UsageError("there is more than one matrix file");
    } else {
      job.matrix = word;
    }
  }
  if (job.matrix.empty() && !job.help) throw UsageError("a matrix file is needed");
  return job;
}

}  // namespace dagchol::mpi_cli
