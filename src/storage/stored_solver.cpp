// SPDX-License-Identifier: MPL-2.0
#include "storage/stored_solver.h"

#include <array>

#include "analysis/cost_model.h"
#include "storage/stored_factor.h"
#include "storage/stored_structure.h"

namespace dagchol {
namespace {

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
  for (const bool flag :
       {settings.allowSingular, options.manyFactorizations, options.mixedPrecision, options.reuseOrdering})
    out.putByte(flag);
  for (const std::int32_t count : {options.blockSize, options.maxRefinementSteps}) out.put(count);
  for (const double value :
       {options.amalgamation, options.pivotThreshold, options.refinementTarget, caller.shiftOffset, caller.shiftScale})
    out.put(value);
}

void readSettings(FrameReader& in, CallerState& caller, Settings& settings) {
  Eigen::DagOptions& options = settings.options;
  settings.pivoting = in.getByte(Eigen::DagPivoting::Threshold);
  options.ordering = in.getByte(Eigen::DagOrderingMethod::Metis);
  options.kernels = in.getByte(Eigen::DagKernels::Blas);
  caller.order = in.getByte(CallerState::Order::Set);
  for (bool* flag :
       {&settings.allowSingular, &options.manyFactorizations, &options.mixedPrecision, &options.reuseOrdering})
    *flag = in.getFlag();
  for (int* count : {&options.blockSize, &options.maxRefinementSteps}) *count = in.get<std::int32_t>();
  for (double* value : {&options.amalgamation, &options.pivotThreshold, &options.refinementTarget, &caller.shiftOffset,
                        &caller.shiftScale})
    *value = in.get<double>();
  checkSettings(settings);
}

template <class Real>
Array<Real> readScale(FrameReader& in, Index size) {
  Array<Real> scale = in.getAll<Real>(size);
  requireValid(std::all_of(scale.begin(), scale.end(), [](Real value) { return value > 0 && std::isnormal(value); }),
               "a scale is not a positive number");
  return scale;
}

template <class Scalar>
void writeNumbers(FrameWriter& out, const Factorizer<Scalar>& factorizer) {
  out.putByte(factorizer.isPivoted());
  out.put(factorizer.findings.doubtfulPivots);
  if (factorizer.isPivoted()) out.put(factorizer.scale(), factorizer.pattern().size());
  factorizer.plan->columns ? writeFactor(out, *factorizer.plan->columns) : writeFactor(out, *factorizer.plan->nodal);
}

template <class Scalar>
void readNumbers(FrameReader& in, Factorizer<Scalar>& factorizer, const Settings& settings) {
  Plan<Scalar>& plan = *factorizer.plan;
  const bool pivoted = in.getFlag();
  const auto doubtful = in.get<Index>();
  requireValid(pivoted ? plan.nodal && factorizer.form.withDiagonal : plan.pairs == 0,
               "this factor cannot have pivoted so");
  requireValid(doubtful >= 0 && doubtful <= factorizer.pattern().size(),
               "the count of doubtful pivots is out of range");
  Array<RealOf<Scalar>> scale = readScale<RealOf<Scalar>>(in, pivoted ? factorizer.pattern().size() : 0);
  if (plan.columns) readFactor(in, *plan.columns);
  if (plan.nodal)
    readFactor(in, *plan.nodal, pivoted, settings.options.memoryLimit,
               *factorizer.executorFor(plan.seconds(), settings));
  factorizer.resume(std::move(scale), doubtful, settings);
}

template <class Scalar>
void readAnalysis(FrameReader& in, Factorizer<Scalar>& factorizer, const Settings& settings) {
  const auto executor = factorizer.executorFor(cost::kEntry * factorizer.pattern().entries(), settings);
  PlanOutline outline = readOutline(in, factorizer.pattern(), factorizer.constraints, ForkJoin(*executor));
  requireValid(outline.pairs == 0 || factorizer.form.withDiagonal, "an LLT factor has pairs");
  double entries = 0;
  for (Index node = 0; node < outline.tree.nodes(); ++node)
    entries += outline.tree.own(node) * (outline.tree.own(node) / 2.0 + outline.tree.below(node));
  checkMemory(entries * sizeof(Scalar), settings.options.memoryLimit);
  const Array<Index> rows = outline.inColumns ? std::move(outline.tree.rowList) : Array<Index>();
  factorizer.restore(std::move(outline), settings);
  requireValid(!factorizer.plan->columns || factorizer.plan->columns->structure.row == rows,
               "its columns are not those of the factor");
}

template <class Scalar>
typename RankUpdates<Scalar>::Call readUpdate(FrameReader& in, Index size) {
  typename RankUpdates<Scalar>::Call call{{}, in.get<RealOf<Scalar>>()};
  SparseColumns<Scalar>& w = call.w;
  const auto columns = in.get<Index>();
  requireValid(columns >= 0 && columns <= kMostUnknowns, "an update has too many columns");
  w.start = in.getAll<Offset>(columns + 1);
  requireValid(w.start[0] == 0 && std::is_sorted(w.start.begin(), w.start.end()),
               "the columns of an update are out of order");
  w.row = in.getAll<Index>(w.start.back());
  w.value = in.getAll<Scalar>(w.start.back());
  for (Index col = 0; col < columns; ++col) {
    for (Offset p = w.start[col]; p < w.start[col + 1]; ++p) {
      requireValid(w.row[p] > (p == w.start[col] ? -1 : w.row[p - 1]) && w.row[p] < size,
                   "the rows of an update do not ascend");
    }
  }
  return call;
}

}  // namespace

template <class Scalar>
void saveSolver(ByteSink sink, const Factors<Scalar>& factors, bool factorized, const CallerState& caller,
                const Settings& settings) {
  const Factorizer<Scalar>& matrix = factors.matrix();
  checkSettings(settings);
  FrameWriter out(sink);
  out.putByte(kScalarCode<Scalar>);
  for (const bool flag : {matrix.form.withDiagonal, matrix.form.hermitian, factorized, factors.single.has_value()})
    out.putByte(flag);
  writeSettings(out, caller, settings);
  writePattern(out, matrix.pattern());
  writeConstraints(out, matrix.constraints);
  writeOutline(out, factors.single ? factors.single->factorizer.plan->outline() : matrix.plan->outline());
  if (!factorized) return out.finish();

  out.putByte(factors.pivoting);
  out.putByte(factors.allowSingular);
  Values<Scalar> before;
  if (!factors.updates.empty()) factors.updates.modification.undo(before = matrix.values);
  const Values<Scalar>& values = factors.updates.empty() ? matrix.values : before;
  out.putAll(values.diagonal);
  out.putAll(values.offDiagonal);
  if (factors.single) out.putAll(factors.single->scale);
  factors.single ? writeNumbers(out, factors.single->factorizer) : writeNumbers(out, matrix);
  out.put(sizeOf(factors.updates.calls));
  for (const auto& call : factors.updates.calls) {
    out.put(call.sigma);
    out.put(call.w.count());
    out.putAll(call.w.start);
    out.putAll(call.w.row);
    out.putAll(call.w.value);
  }
  out.finish();
}

template <class Scalar>
std::optional<Outcome> loadSolver(ByteSource source, Heap::Owner& heap, Factors<Scalar>& factors, CallerState& caller,
                                  Settings& settings) {
  Factorizer<Scalar>& matrix = factors.matrix();
  FrameReader in(source);
  checkKind(in, kScalarCode<Scalar>, matrix.form);
  const bool factorized = in.getFlag();
  const bool single = in.getFlag();
  readSettings(in, caller, settings);
  matrix.sharedPattern = std::make_shared<const Pattern>(readPattern(in));
  const Index size = matrix.pattern().size();
  heap.suit(2.0 * size + matrix.pattern().entries());
  matrix.constraints = readConstraints(in, size);
  requireValid(!single || (!std::is_same_v<Scalar, SingleOf<Scalar>> && matrix.constraints.schur.empty()),
               "this factor cannot be in single precision");
  if (single) factors.single.emplace(matrix.form).follow(matrix);
  single ? readAnalysis(in, factors.single->factorizer, settings) : readAnalysis(in, matrix, settings);
  if (!factorized) {
    in.finish();
    return std::nullopt;
  }

  Settings then = settings;
  then.pivoting = in.getByte(Eigen::DagPivoting::Threshold);
  then.allowSingular = in.getFlag();
  matrix.values = {in.getAll<Scalar>(size), in.getAll<Scalar>(matrix.pattern().entries())};
  if (single) {
    factors.single->scale = readScale<double>(in, size);
    factors.single->convert(matrix.values, Executor::serial());
  }
  single ? readNumbers(in, factors.single->factorizer, then) : readNumbers(in, matrix, then);
  Array<typename RankUpdates<Scalar>::Call> calls;
  for (auto left = in.get<std::uint32_t>(); left > 0; --left) calls.push_back(readUpdate<Scalar>(in, size));
  in.finish();

  factors.finish(then);
  SolveMemory<Scalar> memory;
  Outcome outcome;
  for (auto& call : calls) outcome = factors.rankUpdate(std::move(call), !outcome.failed(), then, memory);
  return outcome;
}

#define DAGCHOL_DEFINE(Scalar)                                                                           \
  template void saveSolver(ByteSink, const Factors<Scalar>&, bool, const CallerState&, const Settings&); \
  template std::optional<Outcome> loadSolver(ByteSource, Heap::Owner&, Factors<Scalar>&, CallerState&, Settings&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
