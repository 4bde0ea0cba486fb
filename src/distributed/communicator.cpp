// SPDX-License-Identifier: MPL-2.0
#include "distributed/communicator.h"

#include <chrono>
#include <cstdio>
#include <thread>

#include "factor/monitor.h"
#include "matrix/input.h"
#include "platform/launcher.h"
#include "runtime/topology.h"
#include "support/memory.h"

namespace dagchol::distributed {
namespace {

/// MPI counts in an int, and buffers a reduction whole.
constexpr Offset kBytesPerCall = Offset{1} << 22;

bool isMpiRunning() {
  int initialized = 0;
  int finalized = 0;
  MPI_Initialized(&initialized);
  MPI_Finalized(&finalized);
  return initialized != 0 && finalized == 0;
}

int threadLevel() {
  int level = MPI_THREAD_SINGLE;
  MPI_Query_thread(&level);
  return level;
}

bool threadMayCallMpi() {
  int isMain = 0;
  MPI_Is_thread_main(&isMain);
  return isMain != 0 || threadLevel() >= MPI_THREAD_SERIALIZED;
}

/// MPI's own wait polls, which takes the core from a rank that is still at work.
void waitPolitely(MPI_Request& request) {
  constexpr int kPollsBeforeNaps = 100;
  int done = 0;
  for (Offset polls = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && done == 0; ++polls) {
    if (polls > kPollsBeforeNaps) std::this_thread::sleep_for(std::chrono::microseconds(50));
  }
}

template <class Call>
void inPieces(void* data, Offset bytes, const Call& call) {
  for (Offset done = 0; done < bytes; done += kBytesPerCall)
    call(static_cast<char*>(data) + done, static_cast<int>(std::min(kBytesPerCall, bytes - done)));
}

}  // namespace

/// An exception in a form that can be sent. Thrown itself, it means that the ranks have agreed on it.
struct Communicator::Failure {
  enum Kind { kNoFailure, kBadInput, kCancelled, kOutOfMemory, kOther } kind = kNoFailure;
  double bytes = 0;
  double limit = 0;
  char message[sizeof Report::message] = {};

  static Failure current() noexcept {
    Failure failure{kOther};
    const auto quote = [&](const char* text) { std::snprintf(failure.message, sizeof failure.message, "%s", text); };
    try {
      throw;
    } catch (const Cancelled&) {
      failure.kind = kCancelled;
    } catch (const OutOfMemory& error) {
      failure = {kOutOfMemory, error.bytes, error.limit};
    } catch (const std::bad_alloc&) {
      failure.kind = kOutOfMemory;
    } catch (const BadInput& error) {
      failure.kind = kBadInput;
      quote(error.what());
    } catch (const std::exception& error) {
      quote(error.what());
    } catch (...) {
      quote("another rank threw an exception");
    }
    return failure;
  }

  [[noreturn]] void raise() const {
    if (kind == kBadInput) throw BadInput(message);
    if (kind == kCancelled) throw Cancelled();
    if (kind == kOutOfMemory) throw OutOfMemory(bytes, limit);
    throw std::runtime_error(message);
  }
};

Communicator::Communicator(MPI_Comm given) {
  int twoGroups = 0;
  if (!isMpiRunning() || given == MPI_COMM_NULL || !threadMayCallMpi()) return;
  MPI_Comm_test_inter(given, &twoGroups);
  if (twoGroups != 0) return;
  static Array<Communicator> copies;
  for (const Communicator& copy : copies) {
    int likeness = MPI_UNEQUAL;
    MPI_Comm_compare(given, copy.m_comm, &likeness);
    if (likeness != MPI_CONGRUENT) continue;
    *this = copy;
    return;
  }
  if (MPI_Comm_dup(given, &m_comm) != MPI_SUCCESS) return;
  // Ranks cannot agree about a failure of the means by which they agree.
  MPI_Comm_set_errhandler(m_comm, MPI_ERRORS_ARE_FATAL);
  MPI_Comm_rank(m_comm, &m_rank);
  MPI_Comm_size(m_comm, &m_size);
  int* highest = nullptr;
  int isSet = 0;
  MPI_Comm_get_attr(MPI_COMM_WORLD, MPI_TAG_UB, static_cast<void*>(&highest), &isSet);
  m_highestTag = isSet != 0 ? *highest : INT16_MAX;
  countProcessors();
  copies.push_back(*this);
}

void Communicator::countProcessors() {
  // A launcher gives ranks on one machine either the same processors or none in common.
  const CpuList cpus = allowedCpus();
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm sharers = MPI_COMM_NULL;
  int sharing = 1;
  MPI_Comm_split_type(m_comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_split(machine, cpus.empty() ? 0 : cpus.front(), 0, &sharers);
  MPI_Comm_size(sharers, &sharing);
  MPI_Comm_free(&sharers);
  MPI_Comm_free(&machine);
  // The communicator may have only some of them.
  m_processors = sizeOf(cpus) / std::max(sharing, platform::ranksOnTheseProcessors());
}

int Communicator::agree(Failure& failure) const {
  int lowest = failure.kind == Failure::kNoFailure ? m_size : m_rank;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, &lowest, 1, MPI_INT, MPI_MIN, m_comm, &request);
  waitPolitely(request);
  if (lowest < m_size) MPI_Bcast(&failure, sizeof failure, MPI_BYTE, lowest, m_comm);
  return lowest;
}

void Communicator::rollCall() const {
  Failure failure;
  if (agree(failure) < m_size) throw Failure(failure);
}

void Communicator::together(FunctionRef<void()> call) const {
  if (isMpiRunning() && !threadMayCallMpi())
    throw BadInput("below MPI_THREAD_SERIALIZED, only the thread that has initialized MPI may make and use the solver");
  if (m_comm == MPI_COMM_NULL || !isMpiRunning())
    throw BadInput(
        "the solver needs an intracommunicator, and must be made and used between MPI_Init and MPI_Finalize");
  try {
    if (threadLevel() < MPI_THREAD_FUNNELED)
      throw BadInput(
          "the solver has threads, and MPI gives only MPI_THREAD_SINGLE: ask MPI_Init_thread for MPI_THREAD_FUNNELED "
          "or more");
    call();
    rollCall();
  } catch (const Failure& agreed) {
    agreed.raise();
  } catch (...) {
    Failure failure = Failure::current();
    if (agree(failure) == m_rank && failure.kind == Failure::kOther) throw;
    failure.raise();
  }
}

void Communicator::broadcast(void* data, Offset bytes, int root) const {
  rollCall();
  inPieces(data, bytes, [&](char* piece, int count) { MPI_Bcast(piece, count, MPI_BYTE, root, m_comm); });
}

void Communicator::overlay(void* data, Offset bytes) const {
  rollCall();
  inPieces(data, bytes,
           [&](char* piece, int count) { MPI_Allreduce(MPI_IN_PLACE, piece, count, MPI_BYTE, MPI_BOR, m_comm); });
}

Array<Offset> Communicator::gather(Offset mine) const {
  Array<Offset> all(m_size);
  rollCall();
  MPI_Allgather(&mine, 1, MPI_INT64_T, all.data(), 1, MPI_INT64_T, m_comm);
  return all;
}

}  // namespace dagchol::distributed
