// SPDX-License-Identifier: MPL-2.0
#include "storage/stored_solver.h"

#include <array>

#include "storage/stored_matrix.h"
#include "storage/stored_structure.h"
#include "update/stored_terms.h"

namespace dagchol {
namespace {

/// What follows the analysis. With only the matrix, loading factorizes it.
enum class Contents { Analysis = 0, Factor = 1, Matrix = 2 };

constexpr std::array<const char*, 4> kScalarNames{"float", "double", "complex<float>", "complex<double>"};

template <class Scalar>
constexpr int kScalarCode = 2 * kIsComplex<Scalar> + std::is_same_v<RealOf<Scalar>, double>;

std::string className(Form form) {
  return std::string(form.hermitian ? "Dag" : "DagNonHermitian") + (form.withDiagonal ? "LDLT" : "LLT");
}

void checkKind(FrameReader& in, int scalarCode, Form form) {
  const int stored = in.getByte(sizeOf(kScalarNames) - 1);
  if (stored != scalarCode)
    throw BadInput(std::string("the stream has another scalar type: ") + kScalarNames[stored] + ", not " +
                   kScalarNames[scalarCode]);
  const Form theirs{in.getFlag(), in.getFlag()};
  if (theirs.withDiagonal != form.withDiagonal || theirs.hermitian != form.hermitian)
    throw BadInput("the stream is of another class: " + className(theirs) + ", not " + className(form));
}

void writeSettings(FrameWriter& out, const CallerState& caller, const Settings& settings) {
  const Eigen::DagOptions& options = settings.options;
  out.putByte(settings.pivoting);
  out.putByte(options.ordering);
  out.putByte(options.kernels);
  out.putByte(caller.order);
  out.putByte(settings.singular);
  for (const bool flag : {options.manyFactorizations, options.mixedPrecision, options.reuseOrdering}) out.putByte(flag);
  for (const std::int32_t count : {options.blockSize, options.maxRefinementSteps}) out.put(count);
  for (const double value :
       {options.amalgamation, options.pivotThreshold, options.refinementTarget, caller.shiftOffset, caller.shiftScale})
    out.put(value);
  out.putByte(options.lowRank);
  out.put(options.lowRankTolerance);
}

/// Version 1 has a flag, which cannot tell the default from setAllowSingular(false). The loading solver's choice does.
Singular readSingular(FrameReader& in, Singular own) {
  if (in.version() > 1) return in.getByte(Singular::Refuse);
  return in.getFlag() ? Singular::Reveal : own == Singular::Refuse ? own : Singular::Keep;
}

void readSettings(FrameReader& in, CallerState& caller, Settings& settings) {
  Eigen::DagOptions& options = settings.options;
  settings.pivoting = in.getByte(Eigen::DagPivoting::Threshold);
  options.ordering = in.getByte(Eigen::DagOrderingMethod::Metis);
  options.kernels = in.getByte(Eigen::DagKernels::Blas);
  caller.order = in.getByte(CallerState::Order::Set);
  settings.singular = readSingular(in, settings.singular);
  for (bool* flag : {&options.manyFactorizations, &options.mixedPrecision, &options.reuseOrdering})
    *flag = in.getFlag();
  for (int* count : {&options.blockSize, &options.maxRefinementSteps}) *count = in.get<std::int32_t>();
  for (double* value : {&options.amalgamation, &options.pivotThreshold, &options.refinementTarget, &caller.shiftOffset,
                        &caller.shiftScale})
    *value = in.get<double>();
  options.lowRank = in.version() > 2 && in.getFlag();
  options.lowRankTolerance = in.version() > 2 ? in.get<double>() : 0;
  checkSettings(settings);
}

void writeRules(FrameWriter& out, const FactorRules& rules) {
  out.putByte(rules.pivoting);
  out.putByte(rules.singular);
  out.putByte(rules.ordering);
  out.putByte(rules.kernels);
  out.put<std::int32_t>(rules.blockSize);
  out.put(rules.amalgamation);
  out.put(rules.pivotThreshold);
}

/// Changes `settings` to those of the factorization.
void readRules(FrameReader& in, Settings& settings) {
  FactorRules rules(settings);
  rules.pivoting = in.getByte(Eigen::DagPivoting::Threshold);
  rules.singular = readSingular(in, settings.singular);
  if (in.version() > 1) {
    rules.ordering = in.getByte(Eigen::DagOrderingMethod::Metis);
    rules.kernels = in.getByte(Eigen::DagKernels::Blas);
    rules.blockSize = in.get<std::int32_t>();
    rules.amalgamation = in.get<double>();
    rules.pivotThreshold = in.get<double>();
  }
  rules.applyTo(settings);
  checkSettings(settings);
}

Outline readAnalysis(FrameReader& in, const Problem& problem, std::size_t scalarBytes, const Job& job) {
  const auto executor = job.executorFor(cost::kEntry * problem.pattern->entries());
  Outline outline = readOutline(in, *problem.pattern, *problem.constraints, ForkJoin(*executor));
  requireValid(outline.origin.pairs == 0 || problem.form.withDiagonal, "an LLT factor has pairs");
  double entries = 0;
  for (Index node = 0; node < outline.tree.nodes(); ++node)
    entries += outline.tree.own(node) * (outline.tree.own(node) / 2.0 + outline.tree.below(node));
  checkMemory(entries * static_cast<double>(scalarBytes), job.settings.options.memoryLimit);
  return outline;
}

/// Version 1 ends in the updates since the factorization, which the matrix that it holds does not have yet.
template <class Scalar>
Outcome applyUpdatesOfVersion1(FrameReader& in, SymmetricMatrix<Scalar>& matrix, Policy<Scalar>& policy,
                               const Job& job) {
  Array<RankUpdate<Scalar>> updates;
  for (auto left = in.get<std::uint32_t>(); left > 0; --left) updates.push_back(readUpdate<Scalar>(in, matrix.size()));
  in.finish();
  Outcome outcome;
  for (const RankUpdate<Scalar>& update : updates) outcome = policy.update(matrix, update, !outcome.failed(), job);
  return outcome;
}

}  // namespace

template <class Scalar>
void saveSolver(ByteSink sink, const SymmetricMatrix<Scalar>& matrix, const Policy<Scalar>& policy, bool factorized,
                const CallerState& caller, const Settings& settings) {
  const Problem& problem = policy.factorizer().problem();
  checkSettings(settings);
  FrameWriter out(sink);
  out.putByte(kScalarCode<Scalar>);
  for (const bool flag : {problem.form.withDiagonal, problem.form.hermitian}) out.putByte(flag);
  out.putByte(!factorized ? Contents::Analysis : policy.bordered() ? Contents::Matrix : Contents::Factor);
  out.putByte(policy.kind());
  writeSettings(out, caller, settings);
  writePattern(out, *problem.pattern);
  writeConstraints(out, *problem.constraints);
  writeOutline(out, policy.factorizer().outline());
  if (factorized) {
    writeRules(out, policy.rules());
    writeMatrix(out, matrix, *problem.pattern);
    if (!policy.bordered()) policy.writeNumbers(out);
  }
  out.finish();
}

template <class Scalar>
StoredExtras loadSolver(ByteSource source, Heap::Owner& heap, SymmetricMatrix<Scalar>& matrix, Policy<Scalar>& policy,
                        const Job& job) {
  FrameReader in(source);
  checkKind(in, kScalarCode<Scalar>, policy.form());
  const Contents contents = in.getByte(in.version() > 1 ? Contents::Matrix : Contents::Factor);
  const Kind kind = in.getByte(in.version() > 2 ? Kind::Last : Kind::SinglePrecision);
  StoredExtras stored{{}, borrowed(job.settings), {}};
  readSettings(in, stored.caller, stored.settings);
  matrix.setPattern(std::make_shared<const Pattern>(readPattern(in)));
  heap.suit(2.0 * matrix.size() + matrix.pattern()->entries());
  const Problem problem{policy.form(), matrix.pattern(),
                        std::make_shared<const OrderConstraints>(readConstraints(in, matrix.size()))};
  policy.restore(kind, problem, readAnalysis(in, problem, leastBytesPerEntry<Scalar>(kind), job),
                 job.with(stored.settings));
  if (contents == Contents::Analysis) {
    in.finish();
    return stored;
  }

  Settings then = stored.settings;
  readRules(in, then);
  readMatrix(in, matrix);
  const bool isWhole = contents == Contents::Factor && policy.readNumbers(in, matrix, job.with(then));
  if (in.version() == 1) {
    stored.outcome = applyUpdatesOfVersion1(in, matrix, policy, job.with(then));
  } else {
    in.finish();
    if (contents == Contents::Matrix) {
      stored.outcome = policy.restoreBordered(matrix, job.with(then));
    } else {
      stored.outcome = isWhole ? Outcome() : policy.refactorize(matrix, job.with(then));
    }
  }
  return stored;
}

#define DAGCHOL_DEFINE(Scalar)                                                                                        \
  template void saveSolver(ByteSink, const SymmetricMatrix<Scalar>&, const Policy<Scalar>&, bool, const CallerState&, \
                           const Settings&);                                                                          \
  template StoredExtras loadSolver(ByteSource, Heap::Owner&, SymmetricMatrix<Scalar>&, Policy<Scalar>&, const Job&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
