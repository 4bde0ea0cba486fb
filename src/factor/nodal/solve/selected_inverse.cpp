// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/solve/selected_inverse.h"

#include <optional>

#include "factor/nodal/solve/front_inversion.h"

namespace dagchol {
namespace {

/// Rows that one item takes from the parent: a multiple of every strip height.
constexpr Index kGatherPiece = 128;
/// Up to this size every top front has room for the largest, so that it need not grow and lies on huge pages.
constexpr Offset kCommonFrontBytes = 32 << 20;
/// The same for the smaller buffers.
constexpr Offset kCommonScratchBytes = 2 * kHugePage;

template <class Scalar>
struct Inversion {
  using Real = RealOf<Scalar>;
  struct alignas(64) Scratch {
    Buffer<Real> stack;
    Buffer<Real> memory;
    /// By position, the row in some node.
    Buffer<Index> rowAt;
    Array<Index> parentRow;
  };

  const NodalFactor<Scalar>& factor;
  Scalar* diagonal;
  Scalar* offDiagonal;
  /// The inverse on the rows of each node, while a child needs it.
  Array<Block<Scalar>> fronts;
  Array<Scratch> scratch;

  Offset storage(Index node) const {
    const NodeShape shape = factor.matrix(node).shape;
    return Block<Scalar>::storage(shape.rows(), shape.rows(), shape.shift);
  }

  void place(Index node, Real* memory) {
    const NodeShape shape = factor.matrix(node).shape;
    fronts[node] = Block<Scalar>::inStrips(memory, shape.rows(), shape.rows(), shape.shift);
  }

  const Index* mapRows(Index node, bool withBelow, int worker) {
    const NodeShape shape = factor.matrix(node).shape;
    Index* const rowAt = scratch[worker].rowAt.reserve(factor.symbolic.tree.size());
    for (Index row = 0; row < shape.own; ++row) rowAt[factor.positionOfRow(node, shape, row)] = row;
    for (Index k = 0; withBelow && k < shape.below; ++k) rowAt[factor.rows(node)[k]] = shape.firstBelow() + k;
    return rowAt;
  }

  /// For each row of the node, its row in the parent; kNone for pivots and padding.
  void findParentRows(Index node, Array<Index>& parentRow, int worker) {
    const AssemblyTree& tree = factor.symbolic.tree;
    const NodalMatrix<Scalar> matrix = factor.matrix(node);
    const NodeShape& shape = matrix.shape;
    parentRow.assign(shape.padded(shape.rows()), kNone);
    if (tree.parent[node] == kNone) return;
    if (!factor.pivoted) {
      std::copy_n(tree.relative(node), shape.below, parentRow.begin() + shape.firstBelow());
      return;
    }
    const Index* const rowAt = mapRows(tree.parent[node], true, worker);
    for (Index row = matrix.eliminated; row < shape.rows(); ++row) {
      if (row < shape.own || row >= shape.firstBelow()) parentRow[row] = rowAt[factor.positionOfRow(node, shape, row)];
    }
  }

  /// Fills the rows [first, end) of the node's front from its parent's, and with zeros where that has nothing.
  void gather(Index node, const Array<Index>& parentRow, Index first, Index end) const {
    const Index parent = factor.symbolic.tree.parent[node];
    factor.kernels.gather(fronts[node].rowRange(first, end), fronts[parent == kNone ? node : parent],
                          parentRow.data() + first, parentRow.data());
  }

  /// Copies out the entries that the analysis gave to this node.
  void extract(Index node, int worker) {
    const SymbolicFactor& symbolic = factor.symbolic;
    const Index first = symbolic.tree.first[node];
    const Index own = symbolic.tree.own(node);
    const NodeShape shape = factor.matrix(node).shape;
    const Index* const rowAt = factor.pivoted ? mapRows(node, false, worker) : nullptr;
    const auto actual = [&](Index row) {
      if (row >= own) return row + shape.firstBelow() - shape.padded(own);
      return rowAt ? rowAt[factor.finalPosition(first + row)] : row;
    };
    for (Index k = 0; k < own; ++k) diagonal[symbolic.tree.order[first + k]] = fronts[node].get(actual(k), actual(k));
    if (!offDiagonal) return;
    symbolic.load.forEachEntry(symbolic.tree, node, [&](Index row, Index col, Index source) {
      offDiagonal[entryOf(source)] =
          mirror(fronts[node].get(actual(row), actual(col)), source < 0 && factor.form.hermitian);
    });
  }
};

/// A task for each subtree, and a gang for each top node.
template <class Scalar>
class InversionTasks final : public TaskGraph {
  using Real = RealOf<Scalar>;

  class TopJob final : public StagedJob {
   public:
    Index advance(int worker) override {
      Inversion<Scalar>& all = tasks->m_all;
      if (!front) {
        front = tasks->m_fronts.take();
        all.place(node, front->reserve(std::max(all.storage(node), tasks->m_leastFront)));
        all.findParentRows(node, m_parentRow, worker);
        return ceilDiv(all.fronts[node].rows, kGatherPiece);
      }
      if (!m_inversion) {
        tasks->releaseParentOf(node);
        m_memory = tasks->m_panels.take();
        m_memory->reserve(tasks->leastScratch());
        m_inversion.emplace(all.factor, node, all.fronts[node], *m_memory);
      }
      const Index items = m_inversion->advance(worker);
      if (items > 0) return items;
      all.extract(node, worker);
      tasks->m_panels.give(m_memory);
      release();
      return 0;
    }

    void work(Index item, int worker) override {
      if (m_inversion) return m_inversion->work(item, worker);
      const Index first = item * kGatherPiece;
      tasks->m_all.gather(node, m_parentRow, first, std::min(first + kGatherPiece, tasks->m_all.fronts[node].rows));
    }

    void release() {
      if (--readers == 0) tasks->m_fronts.give(front);
    }

    InversionTasks* tasks = nullptr;
    Index node = 0;
    Buffer<Real>* front = nullptr;
    /// The node itself and its children.
    std::atomic<Index> readers{0};
    Gang gang;

   private:
    Array<Index> m_parentRow;
    Buffer<Real>* m_memory = nullptr;
    std::optional<FrontInversion<Scalar>> m_inversion;
  };

 public:
  InversionTasks(Inversion<Scalar>& all, int threads)
      : m_all(all),
        m_symbolic(all.factor.symbolic),
        m_subtrees(sizeOf(m_symbolic.subtrees.list)),
        m_jobs(m_symbolic.dag.tops.size()) {
    for (Index top = 0; top < sizeOf(m_jobs); ++top) {
      const Index node = m_symbolic.dag.tops[top].node;
      const Index members = std::min(threads, ceilDiv(all.factor.matrix(node).shape.rows(), m_symbolic.blockSize));
      m_leastFront = std::clamp(all.storage(node), m_leastFront, kCommonFrontBytes / Offset{sizeof(Real)});
      m_jobs[top].tasks = this;
      m_jobs[top].node = node;
      m_jobs[top].readers = 1 + m_symbolic.tree.children(node).size();
      m_jobs[top].gang.form(members, members, 2 * top + 1, 2 * top);
      m_topOfMember.insert(m_topOfMember.end(), members, top);
    }
  }

  Index tasks() const override { return m_subtrees + sizeOf(m_topOfMember); }
  Index events() const override { return 2 * sizeOf(m_jobs); }
  float home(Index task) const override { return m_symbolic.homeOf(nodeOf(task)); }

  Step start(Index task) override {
    const Index parent = m_symbolic.tree.parent[nodeOf(task)];
    return Step::wait({parent == kNone ? kNone : 2 * m_symbolic.dag.topOfNode[parent]}, priorityOf(task));
  }

  Step run(Index task, const EventCounts& /*counts*/, int worker) override {
    if (task < m_subtrees) {
      invertSubtree(m_symbolic.subtrees.list[task], worker);
      return Step::finish();
    }
    TopJob& job = m_jobs[m_topOfMember[task - m_subtrees]];
    return job.gang.step(job, priorityOf(task), worker);
  }

 private:
  Index nodeOf(Index task) const {
    return task < m_subtrees ? m_symbolic.subtrees.list[task].endNode - 1
                             : m_jobs[m_topOfMember[task - m_subtrees]].node;
  }
  Offset leastScratch() const { return std::min(m_leastFront, kCommonScratchBytes / Offset{sizeof(Real)}); }
  /// Depth first, which keeps few fronts alive.
  Index priorityOf(Index task) const { return m_symbolic.tree.nodes() - nodeOf(task); }

  void releaseParentOf(Index node) {
    const Index parent = m_symbolic.tree.parent[node];
    if (parent != kNone && m_symbolic.dag.topOfNode[parent] != kNone)
      m_jobs[m_symbolic.dag.topOfNode[parent]].release();
  }

  void invertSubtree(const Subtree& subtree, int worker) {
    auto& scratch = m_all.scratch[worker];
    // A node's front lies on the stack just above its parent's.
    Array<Offset> end(subtree.endNode - subtree.firstNode);
    for (Index node = subtree.endNode - 1; node >= subtree.firstNode; --node) {
      const Index parent = m_symbolic.tree.parent[node];
      const bool inside = parent != kNone && parent < subtree.endNode;
      end[node - subtree.firstNode] = (inside ? end[parent - subtree.firstNode] : 0) + m_all.storage(node);
    }
    Real* const stack = scratch.stack.reserve(std::max(*std::max_element(end.begin(), end.end()), leastScratch()));
    scratch.memory.reserve(leastScratch());
    for (Index node = subtree.endNode - 1; node >= subtree.firstNode; --node) {
      m_all.place(node, stack + end[node - subtree.firstNode] - m_all.storage(node));
      m_all.findParentRows(node, scratch.parentRow, worker);
      m_all.gather(node, scratch.parentRow, 0, m_all.fronts[node].rows);
      releaseParentOf(node);
      FrontInversion<Scalar>(m_all.factor, node, m_all.fronts[node], scratch.memory).runAlone(worker);
      m_all.extract(node, worker);
    }
  }

  Inversion<Scalar>& m_all;
  const SymbolicFactor& m_symbolic;
  Index m_subtrees;
  Array<TopJob> m_jobs;
  Array<Index> m_topOfMember;
  Offset m_leastFront = 0;
  Pool<Buffer<Real>> m_fronts;
  Pool<Buffer<Real>> m_panels;
};

}  // namespace

template <class Scalar>
void selectedInverse(const NodalFactor<Scalar>& factor, Scalar* diagonal, Scalar* offDiagonal,
                     const Executor& executor) {
  Inversion<Scalar> all{factor, diagonal, offDiagonal, {}, {}};
  all.fronts.resize(factor.symbolic.tree.nodes());
  all.scratch.resize(executor.threads());
  InversionTasks<Scalar> tasks(all, executor.threads());
  executor.run(tasks);
}

#define DAGCHOL_DEFINE(Scalar) \
  template void selectedInverse(const NodalFactor<Scalar>&, Scalar*, Scalar*, const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
