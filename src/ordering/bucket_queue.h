// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>

#include "graph/raw_array.h"
#include "support/types.h"

namespace dagchol {

/// Items by small integer keys; among equal keys, the last in is the first out. Each bucket is a ring through a
/// sentinel, so that inserting and removing take no branch.
class BucketQueue {
 public:
  BucketQueue(Index items, Index buckets)
      : m_links(static_cast<Offset>(items) + buckets),
        m_firstBucket(items),
        m_lastKey(buckets - 1),
        m_lowest(m_firstBucket),
        m_highest(m_firstBucket + m_lastKey) {
    clear();
  }

  void clear() {
    for (Link bucket = m_lowest; bucket <= m_highest; ++bucket) m_links[bucket] = {bucket, bucket};
    m_lowest = m_firstBucket + m_lastKey;
    m_highest = m_firstBucket;
  }

  /// Makes remove() harmless for an item that is never inserted.
  void keepOut(Index item) { m_links[item] = {static_cast<Link>(item), static_cast<Link>(item)}; }

  /// Keys beyond the last bucket share it.
  void insert(Index item, Index key) {
    const Link bucket = m_firstBucket + std::min(key, m_lastKey);
    const Link next = m_links[bucket].next;
    m_links[item] = {next, bucket};
    m_links[next].previous = m_links[bucket].next = item;
    m_lowest = std::min(m_lowest, bucket);
    m_highest = std::max(m_highest, bucket);
  }

  void remove(Index item) {
    const Links links = m_links[item];
    m_links[links.previous].next = links.next;
    m_links[links.next].previous = links.previous;
  }

  /// The queue must not be empty.
  Index popLowest() {
    while (m_links[m_lowest].next == m_lowest) ++m_lowest;
    const auto item = static_cast<Index>(m_links[m_lowest].next);
    remove(item);
    return item;
  }

 private:
  using Link = std::uint32_t;
  struct Links {
    Link next;
    Link previous;
  };

  RawArray<Links> m_links;
  Link m_firstBucket;
  Index m_lastKey;
  /// All buckets outside these two are empty.
  Link m_lowest;
  Link m_highest;
};

}  // namespace dagchol
